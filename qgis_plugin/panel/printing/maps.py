"""The page's map with its graticule, scale and arrow, and the locator that says where it lies."""

from __future__ import annotations

import math

from qgis import core
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ... import compat
from .items import ALERT, MUTED, add_item, new_label, text_format

_WITH_MARGIN = 1.1  # times the extent of what a map shows
_LEAST_STEPS_ACROSS = 3.5  # of the graticule
_SCALE_BAR_LEAST_MM = 18
_SCALE_BAR_MOST_MM = 42
_EPSG_OF_UTM_1_NORTH = 32601
_IS_NEIGHBOUR = "kind = 'neighbour'"
_IS_BORDER = "kind = 'border'"
# Numbers a line of the graticule, as in 32°E, 0° and 1°S.
_DEGREES_EXPRESSION = (
    "abs(round(@grid_number, 4)) || '°' || CASE WHEN round(@grid_number, 4) = 0 THEN '' "
    "WHEN @grid_axis = 'x' THEN if(@grid_number > 0, 'E', 'W') "
    "ELSE if(@grid_number > 0, 'N', 'S') END"
)


def add_map(
    layout: core.QgsLayout,
    layers: list[core.QgsMapLayer],
    area: core.QgsVectorLayer,
    box: QRectF,
) -> core.QgsLayoutItemMap:
    """Draw the layers so that ``area`` fills the box, with a margin."""
    page_map = _add_framed_map(layout, "Map", layers, utm_zone_of(area), box)
    extent = _extent_on_map(area.extent(), area.crs(), page_map)
    page_map.zoomToExtent(extent.scaled(_WITH_MARGIN))
    layout.setReferenceMap(page_map)
    _add_graticule(page_map, area.crs())
    for item in (_add_scale_bar(page_map, box), *_add_north_arrow(page_map, box)):
        page_map.addLabelBlockingItem(item)
    return page_map


def utm_zone_of(area: core.QgsVectorLayer) -> core.QgsCoordinateReferenceSystem:
    """Choose the UTM zone, where a scale bar holds in every direction.

    Northern zones serve the south too.
    """
    longitude = area.extent().center().x()
    zones_to_the_west = int((longitude + 180) // 6) % 60  # of 60, each 6° wide
    return core.QgsCoordinateReferenceSystem(f"EPSG:{_EPSG_OF_UTM_1_NORTH + zones_to_the_west}")


def neighbours_of(layers: dict[str, core.QgsVectorLayer]) -> list[core.QgsFeature]:
    """List the zones that were not selected. Runs of older versions do not have them."""
    return list(layers["ground"].getFeatures(_IS_NEIGHBOUR)) if "ground" in layers else []


def add_locator(
    page_map: core.QgsLayoutItemMap, layers: dict[str, core.QgsVectorLayer], box: QRectF
) -> None:
    """Show the selection among all the zones, and the frame of the page's map."""
    outlines = layers["outlines"]
    ground = layers["ground"]
    locator = _add_framed_map(page_map.layout(), "Locator", [outlines, ground], page_map.crs(), box)
    locator.setKeepLayerStyles(True)
    selection_style = _plain_style(ALERT, _IS_BORDER)
    neighbour_style = _plain_style("#d6d6d6", _IS_NEIGHBOUR)
    locator.setLayerStyleOverrides({outlines.id(): selection_style, ground.id(): neighbour_style})

    whole = core.QgsRectangle(outlines.extent())
    for neighbour in neighbours_of(layers):
        whole.combineExtentWith(neighbour.geometry().boundingBox())
    whole = _extent_on_map(whole, ground.crs(), locator)
    whole.combineExtentWith(page_map.extent())
    locator.zoomToExtent(whole.scaled(_WITH_MARGIN))

    view = locator.overview()
    view.setLinkedMap(page_map)
    outline = {"style": "no", "outline_color": ALERT, "outline_width": "0.2"}
    view.setFrameSymbol(core.QgsFillSymbol.createSimple(outline))


def _plain_style(colour: str, condition: str) -> str:
    """Write a style that fills the polygons that meet a condition, and labels none."""
    fill = {"color": colour, "outline_color": colour, "outline_width": "0.1"}
    renderer = core.QgsRuleBasedRenderer(core.QgsFillSymbol.createSimple(fill))
    renderer.rootRule().children()[0].setFilterExpression(condition)
    stand_in = core.QgsVectorLayer("MultiPolygon", "", "memory")
    stand_in.setRenderer(renderer)
    style = core.QgsMapLayerStyle()
    style.readFromLayer(stand_in)
    return style.xmlData()


def _add_framed_map(
    layout: core.QgsLayout,
    name: str,
    layers: list[core.QgsMapLayer],
    crs: core.QgsCoordinateReferenceSystem,
    box: QRectF,
) -> core.QgsLayoutItemMap:
    item = add_item(core.QgsLayoutItemMap(layout), name, box)
    item.setCrs(crs)
    item.setLayers(layers)
    item.setKeepLayerSet(True)  # a later run must not slip in under this one's title
    item.setFrameEnabled(True)
    item.setFrameStrokeColor(QColor(MUTED))
    item.setFrameStrokeWidth(core.QgsLayoutMeasurement(0.2))
    return item


def _extent_on_map(
    extent: core.QgsRectangle, crs: core.QgsCoordinateReferenceSystem, item: core.QgsLayoutItemMap
) -> core.QgsRectangle:
    to_page = core.QgsCoordinateTransform(crs, item.crs(), item.layout().project())
    return to_page.transformBoundingBox(extent)


def _round_down(length: float) -> float:
    """Give the largest of 1, 2 and 5 times a power of ten that is no longer.

    The plugin cannot import the toolkit's round steps, and QGIS's own include 0.3° and 0.8°,
    which suit a scale bar but not a graticule.
    """
    power = 10 ** math.floor(math.log10(length))
    return max(step * power for step in (0.5, 1, 2, 5) if step * power <= length)


def _add_graticule(
    page_map: core.QgsLayoutItemMap, degrees: core.QgsCoordinateReferenceSystem
) -> None:
    to_degrees = core.QgsCoordinateTransform(page_map.crs(), degrees, page_map.layout().project())
    degrees_across = to_degrees.transformBoundingBox(page_map.extent()).width()
    step = _round_down(degrees_across / _LEAST_STEPS_ACROSS)
    grid = page_map.grid()
    grid.setName("Graticule")
    grid.setCrs(degrees)
    grid.setIntervalX(step)
    grid.setIntervalY(step)
    grid.setLineSymbol(core.QgsLineSymbol.createSimple({"color": "60,60,60,60", "width": "0.1"}))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationFormat(compat.GRID_OWN_FORMAT)
    grid.setAnnotationExpression(_DEGREES_EXPRESSION)
    grid.setAnnotationTextFormat(text_format(7, MUTED))
    grid.setAnnotationDirection(compat.GRID_UPWARDS, compat.GRID_LEFT)
    grid.setAnnotationDisplay(compat.GRID_LATITUDES, compat.GRID_LEFT)
    grid.setAnnotationDisplay(compat.GRID_LONGITUDES, compat.GRID_BOTTOM)
    for side in (compat.GRID_RIGHT, compat.GRID_TOP):
        grid.setAnnotationDisplay(compat.GRID_NOTHING, side)
    grid.setEnabled(True)
    page_map.updateBoundingRect()


def _add_scale_bar(page_map: core.QgsLayoutItemMap, box: QRectF) -> core.QgsLayoutItemScaleBar:
    bar = core.QgsLayoutItemScaleBar(page_map.layout())
    bar.setLinkedMap(page_map)
    bar.setUnits(compat.KILOMETRES)
    bar.setUnitLabel("km")
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    # QGIS chooses a round length, and chooses again if the user changes the map's scale.
    bar.setMinimumBarWidth(_SCALE_BAR_LEAST_MM)
    bar.setMaximumBarWidth(_SCALE_BAR_MOST_MM)
    bar.setSegmentSizeMode(compat.FIT_WIDTH)
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.8)
    bar.setTextFormat(text_format(7))
    bar.setBackgroundEnabled(True)
    bar.setBackgroundColor(QColor(255, 255, 255, 215))
    add_item(bar, "Scale", QRectF(box.left() + 1.5, box.top() + 1.5, 55, 6))
    bar.resizeToMinimumWidth()
    return bar


def _add_north_arrow(page_map: core.QgsLayoutItemMap, box: QRectF) -> list[core.QgsLayoutItem]:
    layout = page_map.layout()
    left = box.right() - 7.5
    arrow = core.QgsLayoutItemPicture(layout)
    arrow.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    arrow.setLinkedMap(page_map)
    letter = new_label(layout, "N", text_format(8, bold=True), Qt.AlignmentFlag.AlignHCenter)
    return [
        add_item(arrow, "North arrow", QRectF(left, box.top() + 5.3, 5, 6.5)),
        add_item(letter, "North", QRectF(left, box.top() + 1.5, 5, 4)),
    ]
