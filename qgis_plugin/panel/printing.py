"""An A4 print layout of a run, made of ordinary items that the user can edit."""

from __future__ import annotations

import itertools
import math
from typing import TypeVar

from qgis import core
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

from .. import compat, results
from ..child import Failure
from .ranking import Ranked, ranked

Item = TypeVar("Item", bound=core.QgsLayoutItem)
# In mm.
_PAGE, _LEFT, _WIDTH, _MAP_TOP, _FOOT = (210, 297), 12, 186, 27, 287
_LEGEND_WIDTH, _KEYS_HEIGHT, _GAP = 92, 56, 3
_BEST, _SMALL = 10, 6.5  # rows, and points


def make_layout(project: core.QgsProject) -> core.QgsPrintLayout:
    """Of the newest run, with any other layers that are shown."""
    layers = results.newest(project)
    folder = results.folder_of(layers["districts"])
    run = results.record(folder)
    if not run:
        raise Failure(f"The results in {folder} are gone. Run the map again.")
    layout = core.QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(core.QgsLayoutSize(*_PAGE))
    names = (results.title(run) + f" ({i})" * (i > 1) for i in itertools.count(1))
    layout.setName(next(n for n in names if project.layoutManager().layoutByName(n) is None))

    crs = _utm(layers["districts"].extent().center())
    top = _foot(layout, run, crs) - _KEYS_HEIGHT
    _heading(layout, "Title", results.title(run), 10, 15, bold=True)
    _heading(layout, "Summary", run.get("summary", ""), 19, 9.5)
    shown = _shown(project, layers)
    page_map = _map(layout, shown, layers["districts"], crs, top - _GAP)
    _legend(layout, page_map, shown, top)
    _best(layout, ranked(layers), top)
    project.layoutManager().addLayout(layout)
    return layout


def _placed(layout: core.QgsLayout, item: Item, name: str, *box: float) -> Item:
    item.setId(name)
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(QRectF(*box))
    return item


def _font(size: float, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(size)
    font.setBold(bold)
    return font


def _format(size: float, bold: bool = False, colour: str = "#222222") -> core.QgsTextFormat:
    style = core.QgsTextFormat.fromQFont(_font(size, bold))
    style.setSize(size)
    style.setColor(QColor(colour))
    return style


def _label(layout: core.QgsLayout, text: str, style: core.QgsTextFormat) -> core.QgsLayoutItemLabel:
    label = core.QgsLayoutItemLabel(layout)
    label.setText(text.replace("[%", "[ %"))  # or QGIS would evaluate a name from a file
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(style)
    else:
        label.setFont(style.toQFont())
        label.setFontColor(style.color())
    return label


def _heading(
    layout: core.QgsLayout, name: str, text: str, top: float, size: float, bold: bool = False
) -> None:
    """One line, in smaller letters if it is long."""
    wide = core.QgsLayoutUtils.textWidthMM(_font(size, bold), text)
    size = max(min(size, 0.96 * size * _WIDTH / (wide or 1)), _SMALL)
    _placed(layout, _label(layout, text, _format(size, bold)), name, _LEFT, top, _WIDTH, 7.5)


def _foot(layout: core.QgsLayout, run: dict, crs: core.QgsCoordinateReferenceSystem) -> float:
    """The credits, notes and warnings, from the bottom up. Returns where they start."""
    made = f"{crs.description()}. Made with ugsolar-gis {run['version']}, {run['created'][:10]}."
    blocks = {
        "Credits": (f"Sources: {'. '.join(run['sources'])}. {made}", "#555555"),
        "Notes": (" ".join([*run.get("findings", ()), *run["notes"]]), "#222222"),
        "Warnings": (" ".join(run["warnings"]), "#b00020"),
    }
    top, font = float(_FOOT), _font(_SMALL)
    for name, (text, colour) in blocks.items():
        if text:
            lines = math.ceil(core.QgsLayoutUtils.textWidthMM(font, text) / (0.93 * _WIDTH))
            height = lines * 1.25 * _SMALL * 25.4 / 72 + 1
            top -= height
            label = _label(layout, text, _format(_SMALL, colour=colour))
            _placed(layout, label, name, _LEFT, top, _WIDTH, height)
    return top


def _utm(middle: core.QgsPointXY) -> core.QgsCoordinateReferenceSystem:
    """So that the scale bar holds in every direction. Northern zones serve the south too."""
    return core.QgsCoordinateReferenceSystem(f"EPSG:{32601 + int((middle.x() + 180) // 6) % 60}")


def _shown(project: core.QgsProject, own: dict[str, core.QgsVectorLayer]) -> list[core.QgsMapLayer]:
    root = project.layerTreeRoot()

    def wanted(layer: core.QgsMapLayer) -> bool:
        node = root.findLayer(layer)
        if layer in own.values():
            return node.itemVisibilityChecked()
        return node.isVisible() and not layer.customProperty(results.ROLE)

    return [layer for layer in root.layerOrder() if wanted(layer)]


def _map(
    layout: core.QgsLayout,
    layers: list[core.QgsMapLayer],
    area: core.QgsVectorLayer,
    crs: core.QgsCoordinateReferenceSystem,
    bottom: float,
) -> core.QgsLayoutItemMap:
    item = core.QgsLayoutItemMap(layout)
    _placed(layout, item, "Map", _LEFT, _MAP_TOP, _WIDTH, bottom - _MAP_TOP)
    item.setCrs(crs)
    item.setLayers(layers)
    item.setKeepLayerSet(True)  # a later run must not slip in under this one's title
    item.setFrameEnabled(True)
    to_page = core.QgsCoordinateTransform(area.crs(), crs, layout.project())
    item.zoomToExtent(to_page.transformBoundingBox(area.extent()).scaled(1.1))
    layout.setReferenceMap(item)

    bar = core.QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(item)
    bar.setUnits(compat.KILOMETRES)
    bar.setUnitLabel("km")
    eighth = item.extent().width() / 8000
    power = 10 ** math.floor(math.log10(eighth))
    bar.setUnitsPerSegment(max(m * power for m in (0.5, 1, 2, 2.5, 5) if m * power <= eighth))
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(_format(7.5))
    _placed(layout, bar, "Scale", _LEFT + 2, _MAP_TOP + 1, 55, 8).resizeToMinimumWidth()

    arrow = core.QgsLayoutItemPicture(layout)
    arrow.setPicturePath(":/images/north_arrows/layout_default_north_arrow.svg")
    arrow.setLinkedMap(item)
    _placed(layout, arrow, "North arrow", _LEFT + _WIDTH - 9, _MAP_TOP + 6, 7, 9)
    north = _label(layout, "N", _format(9, bold=True))
    north.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    _placed(layout, north, "North", _LEFT + _WIDTH - 9, _MAP_TOP + 1.5, 7, 4.5)
    return item


def _legend(
    layout: core.QgsLayout,
    page_map: core.QgsLayoutItemMap,
    layers: list[core.QgsMapLayer],
    top: float,
) -> None:
    legend = core.QgsLayoutItemLegend(layout)
    legend.setLinkedMap(page_map)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    vectors = [layer for layer in layers if isinstance(layer, core.QgsVectorLayer)]
    classes = {
        layer: len(layer.renderer().legendSymbolItems()) for layer in vectors if layer.renderer()
    }
    for layer in sorted(classes, key=lambda layer: -classes[layer]):
        if classes[layer] == 1 or layer.customProperty(results.ROLE):
            root.addLayer(layer)
    rows = sum(classes[node.layer()] + 0.5 for node in root.findLayers())
    legend.setColumnCount(2 if rows <= 28 else 3)
    legend.setSplitLayer(True)
    legend.setColumnSpace(5)
    legend.setSymbolWidth(5)
    legend.setSymbolHeight(2.6)
    legend.setBoxSpace(0.5)
    for part, bold in ((compat.LEGEND_LAYER, True), (compat.LEGEND_LABEL, False)):
        style, size = legend.rstyle(part), 7.5 if rows <= 28 else 5.5
        if hasattr(style, "setTextFormat"):
            style.setTextFormat(_format(size, bold))
        else:
            style.setFont(_font(size, bold))
    for part in (compat.LEGEND_SYMBOL, compat.LEGEND_LAYER):
        legend.rstyle(part).setMargin(compat.LEGEND_TOP, 0.9)
    _placed(layout, legend, "Legend", _LEFT, top, _LEGEND_WIDTH, _KEYS_HEIGHT - _GAP)


def _best(layout: core.QgsLayout, table: Ranked, top: float) -> None:
    left, width = _LEFT + _LEGEND_WIDTH + _GAP, _WIDTH - _LEGEND_WIDTH - _GAP
    _placed(layout, _label(layout, table.caption, _format(8, True)), "Heading", left, top, width, 5)
    rows = [[column.heading for column in table.columns]]
    for feature in itertools.islice(table.layer.getFeatures(), _BEST):
        rows.append([column.text(feature)[:20] for column in table.columns])
    cells = [[core.QgsTableCell(text) for text in row] for row in rows]
    sides = Qt.AlignmentFlag
    for row in cells:
        for cell, column in zip(row, table.columns):
            cell.setHorizontalAlignment(
                sides.AlignLeft if column.decimals is None else sides.AlignRight
            )
    best = core.QgsLayoutItemManualTable.create(layout)
    layout.addMultiFrame(best)
    best.setTableContents(cells)
    best.setContentTextFormat(_format(7))
    best.setCellMargin(0.8)
    best.setGridStrokeWidth(0.1)
    best.setGridColor(QColor("#bbbbbb"))
    best.setVerticalGrid(False)
    frame = core.QgsLayoutFrame(layout, best)
    frame.setId("Best")
    frame.attemptSetSceneRect(QRectF(left, top + 5, width, _KEYS_HEIGHT - 5))
    best.addFrame(frame)
