"""The page's legend: a key to each mark on the map."""

from __future__ import annotations

from qgis import core
from qgis.PyQt.QtCore import QSizeF

from ... import compat, results
from .items import text_format

_KEYS_IN_A_COLUMN = 11
_MOST_KEYS = 30  # more get a third column and small letters
_MOST_CLASSES = 12  # of a user's own layer; more would crowd out the map
# The keys of what the map is about come first, and then those of the base map in this order.
_BASE_MAP = ("towns", "landmarks", "districts", "outlines", "ground", "lakes")
_UNMARKED = ("outside", "lake", "country")  # the rules that draw blank paper, or only a name


def new_legend(layout: core.QgsLayout, layers: list[core.QgsMapLayer]) -> core.QgsLayoutItemLegend:
    """Make a legend with a key for each of the layers' symbols. It is not yet on the page."""
    legend = core.QgsLayoutItemLegend(layout)
    compat.detach_from_project(legend)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    key_count = 0
    for layer in sorted(filter(_needs_keys, layers), key=_position_in_legend):
        key_count += _tidy_keys(legend, root.addLayer(layer))

    if key_count <= _KEYS_IN_A_COLUMN:
        _style_legend(legend, columns=1, text_size=7)
    elif key_count <= _MOST_KEYS:
        _style_legend(legend, columns=2, text_size=7)
    else:
        _style_legend(legend, columns=3, text_size=5)
    return legend


def legend_size(legend: core.QgsLayoutItemLegend) -> QSizeF:
    """Measure a legend, in mm."""
    return core.QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()


def _needs_keys(layer: core.QgsMapLayer) -> bool:
    if not isinstance(layer, core.QgsVectorLayer) or layer.renderer() is None:
        return False
    role = layer.customProperty(results.ROLE)
    if role == "districts":
        return layer.featureCount() > 1
    if role:
        return True
    return len(layer.renderer().legendSymbolItems()) <= _MOST_CLASSES


def _position_in_legend(layer: core.QgsMapLayer) -> int:
    """Put the run's subject first, then its base map, and last the user's own layers."""
    role = layer.customProperty(results.ROLE)
    if role in _BASE_MAP:
        return 1 + _BASE_MAP.index(role)
    if role:
        return 0
    return 1 + len(_BASE_MAP)


def _tidy_keys(legend: core.QgsLayoutItemLegend, node: core.QgsLayerTreeLayer) -> int:
    """Drop any heading that our classes do not need, and the keys of no mark. Count the rest."""
    renderer = node.layer().renderer()
    keys = renderer.legendSymbolItems()
    kept = [i for i, key in enumerate(keys) if key.ruleKey() not in _UNMARKED]
    if len(kept) < len(keys):
        core.QgsMapLayerLegendUtils.setLegendNodeOrder(node, kept)
    is_ours = bool(node.layer().customProperty(results.ROLE))
    if is_ours and renderer.type() != "singleSymbol":
        core.QgsLegendRenderer.setNodeLegendStyle(node, compat.LEGEND_HIDDEN)
    legend.model().refreshLayerLegend(node)
    return len(kept)


def _style_legend(legend: core.QgsLayoutItemLegend, columns: int, text_size: float) -> None:
    legend.setColumnCount(columns)
    legend.setSplitLayer(True)
    legend.setColumnSpace(3)
    legend.setSymbolWidth(6.5)
    legend.setSymbolHeight(0.4 * text_size)
    legend.setBoxSpace(0.3)
    legend.setBackgroundEnabled(False)
    _set_letters(legend.rstyle(compat.LEGEND_LAYER), text_format(text_size, bold=True))
    _set_letters(legend.rstyle(compat.LEGEND_LABEL), text_format(text_size))
    legend.rstyle(compat.LEGEND_TITLE).setMargin(0)
    for part in (compat.LEGEND_SYMBOL, compat.LEGEND_LAYER):
        legend.rstyle(part).setMargin(compat.LEGEND_TOP, 0.9)


def _set_letters(part: core.QgsLegendStyle, letters: core.QgsTextFormat) -> None:
    if hasattr(part, "setTextFormat"):
        part.setTextFormat(letters)
    else:  # QGIS 3.22
        part.setFont(letters.toQFont())
