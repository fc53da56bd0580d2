"""The A4 layout."""

import html
import json
import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from driving import (
    add_criterion,
    choose_district,
    close_designer,
    command_line,
    layers,
    memory_layer,
    project,
    run,
    square,
)
from qgis import core
from qgis.PyQt.QtCore import QPointF, QSize
from qgis.PyQt.QtGui import QFont, qGray


def printed(panel, tmp_path):
    """The layout that the button opens, and the texts on its exported page."""
    panel.ranking.print.click()
    layout = close_designer()
    settings = core.QgsLayoutExporter.SvgExportSettings()
    settings.textRenderFormat = core.QgsRenderContext.TextFormatAlwaysText
    assert core.QgsLayoutExporter(layout).exportToSvg(str(tmp_path / "page.svg"), settings) == 0
    svg = (tmp_path / "page.svg").read_text(encoding="utf-8")
    return layout, [html.unescape(text).strip() for text in re.findall(r">([^<]+)</text>", svg)]


def keys_of(layout):
    model = layout.itemById("Legend").model()
    nodes = model.rootGroup().findLayers()
    return [key.data(0) for node in nodes for key in model.layerLegendNodes(node)]


def pixels_at(layout, item, lon, lat, reach=0):
    """The colours of the printed page around a place on one of its maps, at 10 dots a mm."""
    page = core.QgsLayoutExporter(layout).renderPageToImage(0, QSize(2100, 2970))
    shown = layout.itemById(item)
    to_map = core.QgsCoordinateTransform(layers()["Districts"].crs(), shown.crs(), project)
    point = to_map.transform(lon, lat)
    at = shown.layoutToMapCoordsTransform().inverted()[0].map(QPointF(point.x(), point.y())) * 10
    steps = range(-reach, reach + 1)
    return [page.pixelColor(round(at.x()) + i, round(at.y()) + j) for i in steps for j in steps]


def commonest(colours):
    return Counter(colour.name() for colour in colours).most_common(1)[0][0]


def assert_nothing_overlaps(layout):
    names = ("Map", "Colour bar", "Legend", "Best", "Locator", "Notes", "Credits")
    items = [item for item in map(layout.itemById, names) if item is not None]
    boxes = [item.mapRectToScene(item.rect()).adjusted(0.1, 0.1, -0.1, -0.1) for item in items]
    page = layout.pageCollection().page(0).sceneBoundingRect()
    assert len(boxes) >= 5 and all(page.contains(box) for box in boxes)
    assert not any(a.intersects(b) for i, a in enumerate(boxes) for b in boxes[:i])
    assert 1 <= len(layout.itemById("Notes").text().splitlines()) <= 3


def test_the_northern_region_is_printed_in_its_surroundings(panel, tmp_path):
    panel.map.regions.setCheckedItems(["Northern"])
    run(panel)
    layout, texts = printed(panel, tmp_path)
    size, words = layout.pageCollection().page(0).pageSize(), " ".join(texts)
    assert (size.width(), size.height()) == (210, 297)
    assert_nothing_overlaps(layout)
    assert layers()["Bands"].featureCount() == panel.map.bands.value() == 8

    districts = [feature["district"] for feature in layers()["Districts"].getFeatures()]
    assert sum(name in texts for name in districts[10:]) > 0.8 * len(districts[10:])
    times_named = Counter(texts) - Counter(districts[:10])  # which the table names too
    assert [name for name in districts if times_named[name] > 1] == []
    assert all(times_named[town["town"]] == 1 for town in layers()["Towns"].getFeatures())

    assert {"32°E", "3°N", "SPP, W/m²", "kWh/m²/day", "5.90"} <= set(texts)
    for part in ("Northern", " km", "concentrated area", "CC BY 4.0", "GeoNames"):
        assert part in words
    assert {"Concentrated area", "Isodose", "Not selected"} <= set(keys_of(layout))
    across = layout.itemById("Map").scale() * 0.186 / 1000
    assert 1 < across / (111.2 * layers()["Districts"].extent().width()) < 1.15  # km
    step_km = layout.itemById("Scale").unitsPerSegment()
    assert step_km % 10 == 0 and 18 <= 2 * step_km * 186 / across <= 42  # mm
    assert layout.itemById("North arrow").linkedMap() is layout.itemById("Map")

    assert project.write(str(tmp_path / "saved.qgz")) and project.read(str(tmp_path / "saved.qgz"))
    (layout,) = project.layoutManager().layouts()
    nakaseke, congo, gulu, mbarara = (32.1, 1.15), (30.6, 3.3), (32.3, 2.8), (30.6, -0.5)
    assert commonest(pixels_at(layout, "Map", *congo, 9)) == "#ffffff"
    assert commonest(pixels_at(layout, "Map", *nakaseke, 9)) == "#f3f3f3"
    assert commonest(pixels_at(layout, "Locator", *gulu)) == "#b00020"
    assert commonest(pixels_at(layout, "Locator", *mbarara)) == "#d6d6d6"


def test_the_shading_follows_the_field_and_matches_its_bar(panel, tmp_path):
    """Two places in one band must not look alike, even in grey."""
    run(panel)
    layout, _ = printed(panel, tmp_path)
    shading = layers()["Shading"]
    bar = json.loads((folder_of_run() / "run.json").read_bytes())["colour_bar"]
    ticks = [(float(text), share) for text, share in bar["axes"][0]["ticks"].items()]
    shader = shading.renderer().shader()
    colours = np.array([list(bytes.fromhex(colour[1:])) for colour in bar["colours"]])
    for value, share in ticks:
        on_bar = [np.interp(share, np.linspace(0, 1, len(each)), each) for each in colours.T]
        assert list(shader.shade(value)[1:4]) == pytest.approx(on_bar, abs=4)

    def greys(lon, lat):
        return sorted(qGray(colour.rgb()) for colour in pixels_at(layout, "Map", lon, lat, 15))

    dull, bright = (31.0, -0.2), (31.9, 0.75)
    (band,) = (
        band
        for band in layers()["Bands"].getFeatures()
        if band.geometry().contains(core.QgsPointXY(*dull))
    )
    assert band.geometry().contains(core.QgsPointXY(*bright))
    assert greys(*dull)[480] > greys(*bright)[480] + 5
    hatched, plain = greys(31.9, 1.95), greys(31.65, 2.65)
    assert hatched[480] - hatched[100] > 25 > plain[480] - plain[100]


def test_labels_name_no_weight_that_qt_6_would_read_as_light(panel):
    choose_district(panel, "Gulu")
    run(panel)
    (town,) = layers()["Towns"].labeling().rootRule().children()
    assert town.settings().format().font().weight() == QFont().weight()
    styles = "".join(path.read_text("utf-8") for path in folder_of_run().glob("*.qml"))
    assert set(re.findall(r'fontWeight="(.*?)"', styles)) == {"-1"}


def folder_of_run():
    return Path(layers()["Districts"].source()).parent


def test_a_page_of_sites_draws_its_inputs_once_and_keeps_other_layers(panel, tmp_path):
    choose_district(panel, "Soroti")
    lines = memory_layer("LineString", "Lines", {"Main, 132 kV": "LINESTRING(33.4 1.9, 33.9 1.9)"})
    parks = memory_layer("Polygon", "Parks (2007)", {"P": square(33.5, 1.7, 0.05)})
    clinics = memory_layer("Point", "Clinics", {"C": "POINT(33.6 1.8)"})
    panel.tabs.setCurrentWidget(panel.sites)
    panel.sites.count.setValue(1)
    add_criterion(panel, "Connect to grid", lines)
    add_criterion(panel, "Exclude", parks)
    run(panel)
    layout, texts = printed(panel, tmp_path)
    assert_nothing_overlaps(layout)
    on_page, keys = layout.itemById("Map").layers(), keys_of(layout)
    assert clinics in on_page and lines not in on_page and parks not in on_page
    dot = clinics.renderer().symbol().color().name()
    assert commonest(pixels_at(layout, "Map", 33.6, 1.8, 3)) == dot
    assert {"Plants", "Protected areas", "Clinics"} <= set(keys) and len(set(keys)) == len(keys)
    assert [text for text in texts if text.startswith("Line")] == ["Line, 66 kV or more"]
    assert "_2007_" not in " ".join(texts) + (folder_of_run() / "exclusions.csv").read_text("utf-8")
    assert "Parks (2007)" in (folder_of_run() / "exclusions.csv").read_text("utf-8")
    assert "SPP" not in layout.itemById("Notes").text()


def test_a_folder_of_an_older_version_is_loaded_and_printed(panel, tmp_path):
    from ugsolar_qgis import results

    folder = tmp_path / "old"
    command_line("map", "-o", folder, "--region=Teso", "--resolution=0.05")
    record = json.loads((folder / "run.json").read_bytes())
    newer = ("contours.", "ground.", "outlines.", "landmarks.", "spp.qml")
    for name in [name for name in record["files"] if name.startswith(newer)]:
        record["files"].remove(name)
        (folder / name).unlink()
    del record["footer"], record["colour_bar"], record["credits"]
    (folder / "run.json").write_text(json.dumps(record))
    results.load(folder, project)
    panel.ranking.refresh()
    layout, _ = printed(panel, tmp_path)
    assert_nothing_overlaps(layout)
    assert "Isodoses" in layers() and sum("kWh/m²/day" in key for key in keys_of(layout)) == 8


def test_a_page_of_sites_warns_of_parks_and_evaluates_no_name(panel, tmp_path):
    panel.map.area.setCurrentText("Polygon layer")
    panel.map.layer.setLayer(
        memory_layer("Polygon", "[% 6 * 7 %]", {"[% 6 * 7 %]": square(33, 2.5)})
    )
    panel.tabs.setCurrentWidget(panel.sites)
    run(panel)
    layout, texts = printed(panel, tmp_path)
    assert "PARKS ARE NOT EXCLUDED" in " ".join(texts) and "Plants, cheapest first" in texts
    assert "6 * 7" in layout.itemById("Title").currentText()
    panel.ranking.print.click()
    close_designer()
    assert len({each.name() for each in project.layoutManager().layouts()}) == 2
