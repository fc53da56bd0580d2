"""The official borders: fetched by one button, and then used by every tab."""

import json
from pathlib import Path

import pytest
from driving import (
    children,
    choose_district,
    column,
    layers,
    listening,
    memory_layer,
    message,
    press,
    project,
    reload_plugin,
    run,
    square,
)
from qgis import core
from qgis.PyQt.QtGui import QDesktopServices

SHIFT = 0.3  # degrees east of the bundled districts, so that a result shows which it used
IN_LIRA_ONLY_IF_SHIFTED = "2.25, 33.25"


def shifted_districts(name_field):
    """The bundled districts, moved east, as geoBoundaries writes its own."""
    from ugsolar_qgis import toolkit

    bundled = core.QgsVectorLayer(str(toolkit.SOURCE / "boundaries/districts.geojson"))
    features = []
    for district in bundled.getFeatures():
        shape = district.geometry()
        shape.translate(SHIFT, 0)
        name = {"shapeName": district[name_field]}
        features.append(
            {"type": "Feature", "properties": name, "geometry": json.loads(shape.asJson())}
        )
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.fixture
def file(panel, monkeypatch, tmp_path):
    """Where the official borders are kept. No test finds them there, or in the cache."""
    from ugsolar_qgis import toolkit

    monkeypatch.setenv("UGSOLAR_CACHE", str(tmp_path / "cache"))
    path = toolkit.official_borders_file()
    yield path
    for left in path.parent.glob("*.geojson"):
        left.unlink()


@pytest.fixture
def service(file, monkeypatch):
    with listening(200) as server:
        for level, name_field in (("ADM2", "district"), ("ADM1", "region")):
            about = {"gjDownloadURL": f"{server.url}/{level}.geojson"}
            server.pages[f"/gbHumanitarian/UGA/{level}/"] = json.dumps(about)
            server.pages[f"/{level}.geojson"] = shifted_districts(name_field)
        monkeypatch.setenv("UGSOLAR_GEOBOUNDARIES_URL", server.url)
        yield server


def run_tab(panel, tab):
    panel.tabs.setCurrentWidget(tab)
    run(panel)


def west_edge():
    return layers()["Districts"].extent().xMinimum()


def test_one_click_serves_every_tab_and_outlasts_a_restart(panel, service, file, monkeypatch):
    choose_district(panel, "Gulu")  # which has no lake to move its edge
    run(panel)
    bundled_edge = west_edge()
    press(panel.borders.download, panel.runner)
    assert "official borders" in message() and len(service.seen) == 4
    stored = json.loads(core.QgsSettings().value("ugsolar/choices"))
    assert stored["choices"]["borders"] == "official"  # even if QGIS should crash now

    panel = reload_plugin()
    assert panel.borders.choice.value() == "official"
    panel.sites.goal.setValue("zones")
    for tab in (panel.map, panel.sites):
        run_tab(panel, tab)
        assert west_edge() == pytest.approx(bundled_edge + SHIFT)
    record = json.loads(Path(layers()["Districts"].source()).with_name("run.json").read_bytes())
    assert "CC BY 3.0 IGO" in " ".join(record["credits"])
    assert str(file) in [each["path"] for each in record["inputs"]]

    panel.place.place.setText(IN_LIRA_ONLY_IF_SHIFTED)
    run_tab(panel, panel.place)
    assert panel.place.caption.text().startswith("Lira,")
    panel.sizing.size_for.setValue("place")
    run_tab(panel, panel.sizing)
    (system,) = project.mapLayersByName("Off-grid systems")[0].getFeatures()
    assert system["district"] == "Lira"

    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: not opened.append(url))
    panel.place.place.setText("Gulu town")
    for button in (panel.place.brief, panel.place.hours):
        press(button, panel.runner)
    brief, hours = (Path(url.toLocalFile()) for url in opened)
    assert file.name in brief.with_name("run.json").read_text("utf-8") and hours.is_file()

    panel.borders.choice.setValue("bundled")
    run_tab(panel, panel.map)
    assert west_edge() == bundled_edge
    panel.place.place.setText(IN_LIRA_ONLY_IF_SHIFTED)
    run_tab(panel, panel.place)
    assert not panel.place.caption.text().startswith("Lira,")
    assert reload_plugin().borders.choice.value() == "bundled" and len(service.seen) == 4


def test_a_file_that_has_gone_is_never_replaced_by_the_bundled_borders(panel, service, file):
    press(panel.borders.download, panel.runner)
    file.unlink()
    panel.run.click()
    assert "not on this computer" in message() and not children()
    assert panel.borders.download.text() == "Get official"

    panel.map.area.setValue("layer")  # which needs no districts
    panel.map.layer.setLayer(memory_layer("Polygon", "plots", {"Plot": square(33, 2.5)}))
    press(panel.run, panel.runner)
    assert column(panel.ranking.table, 1) == ["Plot"]

    press(panel.borders.download, panel.runner)
    assert file.is_file() and panel.borders.download.text() == "Get again"


def test_a_damaged_file_is_named_and_can_be_fetched_again(panel, service, file):
    press(panel.borders.download, panel.runner)
    whole = file.read_bytes()
    file.write_bytes(whole[:1000])
    press(panel.run, panel.runner)
    assert file.name in message() and not project.mapLayers()
    press(panel.borders.download, panel.runner)
    assert file.read_bytes() == whole and len(service.seen) == 8


def test_a_failed_download_leaves_the_bundled_borders_chosen(panel, file, monkeypatch):
    with listening(404) as server:
        monkeypatch.setenv("UGSOLAR_GEOBOUNDARIES_URL", server.url)
        press(panel.borders.download, panel.runner)
    assert "404" in message() and not file.exists()
    assert panel.borders.choice.value() == "bundled" and panel.borders.download.isEnabled()
