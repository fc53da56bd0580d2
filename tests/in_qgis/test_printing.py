"""The A4 layout."""

import html
import re

from driving import close_designer, layers, memory_layer, project, run, square
from qgis import core


def printed(panel, tmp_path):
    """The layout that the button opens, and the texts on its exported page."""
    panel.ranking.print.click()
    layout = close_designer()
    settings = core.QgsLayoutExporter.SvgExportSettings()
    settings.textRenderFormat = core.QgsRenderContext.TextFormatAlwaysText
    assert core.QgsLayoutExporter(layout).exportToSvg(str(tmp_path / "page.svg"), settings) == 0
    svg = (tmp_path / "page.svg").read_text(encoding="utf-8")
    return layout, [html.unescape(text).strip() for text in re.findall(r">([^<]+)</text>", svg)]


def test_the_northern_region_is_printed_with_its_names(panel, tmp_path):
    panel.map.regions.setCheckedItems(["Northern"])
    run(panel)
    layout, texts = printed(panel, tmp_path)
    size, words = layout.pageCollection().page(0).pageSize(), " ".join(texts)
    assert (size.width(), size.height()) == (210, 297)
    districts = [feature["district"] for feature in layers()["Districts"].getFeatures()]
    assert sum(name in texts for name in districts[10:]) > 0.8 * len(districts[10:])
    assert texts.count(districts[0]) >= 2  # on the map, and first in the table
    assert any(texts.count(town["town"]) >= 2 for town in layers()["Towns"].getFeatures())
    for part in ("Northern", "W/m²", " km", "The error is about", "CC BY 4.0", "GeoNames"):
        assert part in words
    page = layout.pageCollection().page(0).sceneBoundingRect()
    boxes = [
        layout.itemById(name).sceneBoundingRect() for name in ("Map", "Legend", "Best", "Notes")
    ]
    assert all(page.contains(box) for box in boxes)
    assert not any(a.intersects(b) for i, a in enumerate(boxes) for b in boxes[:i])
    across = layout.itemById("Map").scale() * 0.186 / 1000
    assert 1 < across / (111.2 * layers()["Districts"].extent().width()) < 1.15  # km
    assert layout.itemById("North arrow").linkedMap() is layout.itemById("Map")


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
