"""The dock panel, driven through its widgets."""

import json

import pytest
from driving import (
    children,
    column,
    command_line,
    layers,
    memory_layer,
    message,
    press,
    project,
    reload_plugin,
    rows_of,
    run,
    script,
    square,
    wait,
)
from qgis import core
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.utils import iface


def test_panel_matches_the_command_line_and_survives_reopening(panel, tmp_path, monkeypatch):
    panel.map.regions.setCheckedItems(["Eastern"])
    panel.map.period.setCurrentText("Jul")
    panel.map.variable.setCurrentIndex(2)
    panel.map.bands.setValue(5)
    panel.map.rule.setCurrentText("The best")
    run(panel)
    command_line(
        "map", "-o", tmp_path / "cli", "--region=Eastern", "--period=jul", "--variable=ghi",
        "--bands=5", "--top-percent=10", "--resolution=0.05",
    )  # fmt: skip
    expected = rows_of(tmp_path / "cli" / "districts.csv")
    bands = json.loads((tmp_path / "cli" / "isodose_bands.geojson").read_bytes())["features"]

    def check():
        assert column(panel.ranking.table, 1) == [row["district"] for row in expected]
        assert column(panel.ranking.table, 2) == [f"{float(row['mean']):.2f}" for row in expected]
        areas = [feature["area_km2"] for feature in layers()["Bands"].getFeatures()]
        assert areas == pytest.approx([band["properties"]["area_km2"] for band in bands])
        colours = {part.symbol().color().name() for part in layers()["Bands"].renderer().ranges()}
        assert len(colours) == 5
        assert layers()["Isodoses"].labelsEnabled()

    check()
    assert project.write(str(tmp_path / "saved.qgz"))
    project.clear()
    wait(lambda: panel.ranking.table.rowCount() == 0)
    assert project.read(str(tmp_path / "saved.qgz"))
    wait(lambda: panel.ranking.table.rowCount() > 0)
    check()

    table = panel.ranking.table
    table.sortByColumn(3, Qt.DescendingOrder)
    largest = max(expected, key=lambda row: float(row["area_km2"]))["district"]
    assert table.item(0, 1).text() == largest
    QTest.mouseClick(
        table.viewport(), Qt.LeftButton, pos=table.visualItemRect(table.item(0, 1)).center()
    )
    box = (
        next(f for f in layers()["Districts"].getFeatures() if f["district"] == largest)
        .geometry()
        .boundingBox()
    )
    assert iface.mapCanvas().extent().center().distance(box.center()) < 1e-3

    monkeypatch.setattr(
        QtWidgets.QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path / "export")
    )
    panel.ranking.export.click()
    (copy,) = (tmp_path / "export").iterdir()
    assert {"ghi.tif", "isodose_bands.geojson", "districts.csv"} <= {f.name for f in copy.iterdir()}

    again = reload_plugin()
    assert again.map.regions.checkedItems() == ["Eastern"]
    assert (again.map.period.currentText(), again.map.bands.value()) == ("Jul", 5)


def test_selected_memory_features_give_the_same_numbers_in_utm(panel, monkeypatch):
    for leaked in ("PYTHONHOME", "PYTHONPATH", "PROJ_DATA", "PROJ_LIB", "GDAL_DATA"):
        monkeypatch.setenv(leaked, "/nowhere")
    shapes = {"it's <b>": square(32, 2), "other": square(33, 2)}
    found = []
    for crs in ("EPSG:4326", "EPSG:32636"):
        project.setCrs(core.QgsCoordinateReferenceSystem(crs))
        layer = memory_layer("Polygon", "my zones", shapes, crs)
        layer.selectByIds([1])
        panel.map.area.setCurrentText("Polygon layer")
        panel.map.layer.setLayer(layer)
        panel.map.selected.setChecked(True)
        run(panel)
        (zone,) = layers()["Districts"].getFeatures()
        assert zone["district"] == "it's <b>"
        found.append([zone["area_km2"], zone["mean"], zone["concentrated_km2"]])
    assert found[1] == pytest.approx(found[0], rel=1e-5)
    assert iface.mapCanvas().extent().width() > 10_000  # metres
    assert len(project.layerTreeRoot().findGroups()) == 2
    assert all(layer.isValid() for layer in project.mapLayers().values())


def test_a_raster_layer_is_mapped(panel, tmp_path):
    command_line("map", "-o", tmp_path / "é a", "--district=Gulu", "--variable=ghi")
    panel.map.area.setCurrentText("Districts")
    panel.map.districts.setCheckedItems(["Gulu"])
    panel.map.source.setCurrentText("Raster layer")
    panel.map.raster.setLayer(
        project.addMapLayer(core.QgsRasterLayer(str(tmp_path / "é a/ghi.tif")))
    )
    run(panel)
    (zone,) = layers()["Districts"].getFeatures()
    assert zone["mean"] == pytest.approx(float(rows_of(tmp_path / "é a/districts.csv")[0]["mean"]))


def test_the_map_tool_shows_a_point_and_its_months(panel):
    canvas = iface.mapCanvas()
    project.setCrs(core.QgsCoordinateReferenceSystem("EPSG:32636"))
    canvas.setExtent(core.QgsRectangle(488_870, 248_680, 488_890, 248_700))  # 2.25 N, 32.9 E
    panel.probe.pick.click()
    QTest.mouseClick(canvas.viewport(), Qt.LeftButton)
    wait(lambda: panel.probe.table.rowCount() == 13)
    expected = json.loads(
        command_line("point", "--lat=2.25", "--lon=32.9", "--monthly", "--format=json")
    )
    assert column(panel.probe.table, 1) == [f"{row['ghi']:.2f}" for row in expected]
    assert panel.probe.caption.text().startswith("Lira")


def test_sites_tab_takes_project_layers(panel):
    panel.map.area.setCurrentText("Polygon layer")
    panel.map.layer.setLayer(memory_layer("Polygon", "area", {"A": square(33, 2.5)}))
    panel.map.rule.setCurrentText("At or above")
    panel.map.threshold.setValue(500)
    parks = memory_layer("Polygon", "Parks", {"P": square(33, 2.5, 0.25)}, "EPSG:32636")
    grid = memory_layer("LineString", "grid", {"L": "LINESTRING(33 3, 33.5 3)"})
    panel.forms.setCurrentWidget(panel.sites)
    for role, layer, km in (("Exclude", parks, 0), ("Stay near", grid, 100)):
        panel.sites.role.setCurrentText(role)
        panel.sites.layer.setLayer(layer)
        panel.sites.distance.setValue(km)
        panel.sites.add.click()
    run(panel)
    zones = list(layers()["Zones, by LCOE"].getFeatures())
    (whole,) = layers()["Districts"].getFeatures()
    assert sum(zone["area_km2"] for zone in zones) == pytest.approx(0.75 * whole["area_km2"], 1e-3)
    assert panel.ranking.table.rowCount() == len(zones)
    assert all(zone["distance_grid_km"] > 0 for zone in zones)
    assert [(item.title(), item.text()) for item in iface.messageBar().items()] == []


@pytest.mark.parametrize(
    ("body", "expected"),
    [(None, "Did you mean published?"), ("kill -SEGV $$", "stopped unexpectedly")],
)
def test_errors_reach_the_message_bar(panel, tmp_path, monkeypatch, body, expected):
    if body:
        monkeypatch.setenv("UGSOLAR_PYTHON", script(tmp_path, body))
    panel.map.model.setCurrentText("publshed")
    press(panel.run, panel.runner)
    assert expected in message()
    assert "Traceback" not in message() and "Exception" not in message()
    assert panel.run.isEnabled() and not project.mapLayers()


@pytest.mark.parametrize("how", ["cancel", "unload"])
def test_stopping_leaves_no_process_and_no_layers(panel, tmp_path, how):
    panel.map.resolution.setValue(0.001)
    panel.run.click()
    wait(lambda: panel.bar.format() == "Computing the field")
    assert children()
    if how == "cancel":
        press(panel.cancel, panel.runner)
    else:
        panel = reload_plugin()
    assert not children() and not project.mapLayers()
    assert not list(tmp_path.glob("*/map-*"))
    panel.map.resolution.setValue(0.1)
    run(panel)
    assert panel.ranking.table.rowCount() == 136
