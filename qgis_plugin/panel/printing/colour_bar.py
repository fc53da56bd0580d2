"""The key to a map's shading, drawn from the ``colour_bar`` of its run.json.

That has ``colours`` at even steps, the ``edges`` of the bands, and one or two ``axes``, each with
a ``title`` and ``ticks``. Edges, and the texts of ticks, have places, from 0 to 1 along the bar.
Lengths are in mm.
"""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis import core
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPolygonF

from .items import INK, MUTED, add_item, new_label, text_format, text_width

_BAR_HEIGHT = 3.6
_TICK_HEIGHT = 0.8
_TEXT_HEIGHT = 3.2
_END_ROOM = 5  # beyond each end, for half a number
_NUMBER_PADDING = 0.6
_EDGE_WIDTH = 0.33
_TICK_WIDTH = 0.15


class _Side(NamedTuple):
    """Where an axis goes, above or below the bar."""

    tick_top: float
    text_top: float


def height_of(bar: dict[str, Any]) -> float:
    """Return the height of the bar with its axes."""
    return _BAR_HEIGHT + len(bar["axes"]) * (_TICK_HEIGHT + _TEXT_HEIGHT)


def add_bar(layout: core.QgsLayout, bar: dict[str, Any], row: QRectF) -> None:
    """Draw the bar across a row, with its first axis above it and any second below."""
    title_style = text_format(7.5, bold=True)
    indent = max(text_width(axis["title"], title_style) for axis in bar["axes"]) + _END_ROOM
    top = row.top() + _TEXT_HEIGHT + _TICK_HEIGHT
    box = QRectF(row.left() + indent, top, row.width() - indent - _END_ROOM, _BAR_HEIGHT)

    items = [_add_gradient(layout, bar["colours"], box)]
    for edge in bar["edges"]:
        x = box.left() + edge * box.width()
        items.append(_add_upright_line(layout, x, box.top(), _BAR_HEIGHT, _EDGE_WIDTH))

    above = _Side(tick_top=box.top() - _TICK_HEIGHT, text_top=row.top())
    below = _Side(tick_top=box.bottom(), text_top=box.bottom() + _TICK_HEIGHT + 0.2)
    for axis, side in zip(bar["axes"], (above, below)):
        title = new_label(layout, axis["title"], title_style)
        title_box = QRectF(row.left(), side.text_top, indent, _TEXT_HEIGHT)
        items.append(add_item(title, "Unit", title_box))
        items += _add_ticks(layout, axis["ticks"], box, side)
    layout.groupItems(items).setId("Colour bar")


def _add_gradient(
    layout: core.QgsLayout, colours: list[str], box: QRectF
) -> core.QgsLayoutItemShape:
    ramp = core.QgsGradientColorRamp(QColor(colours[0]), QColor(colours[-1]))
    steps = len(colours) - 1
    ramp.setStops([core.QgsGradientStop(i / steps, QColor(colours[i])) for i in range(1, steps)])
    left_to_right = {"color_type": "1", "reference_point1": "0,0.5", "reference_point2": "1,0.5"}
    gradient = core.QgsGradientFillSymbolLayer.create(left_to_right)
    gradient.setColorRamp(ramp)
    outline = {"style": "no", "outline_color": MUTED, "outline_width": "0.15"}
    symbol = core.QgsFillSymbol.createSimple(outline)
    symbol.insertSymbolLayer(0, gradient)
    shape = core.QgsLayoutItemShape(layout)
    shape.setSymbol(symbol)
    return add_item(shape, "Colours", box)


def _add_ticks(
    layout: core.QgsLayout, ticks: dict[str, float], box: QRectF, side: _Side
) -> list[core.QgsLayoutItem]:
    """Mark and number the ticks from the right, leaving out any that would touch the last."""
    style = text_format(7)
    items = []
    left_of_last = float("inf")
    for text in sorted(ticks, key=lambda text: ticks[text], reverse=True):
        x = box.left() + ticks[text] * box.width()
        half_width = text_width(text, style) / 2 + _NUMBER_PADDING
        if x + half_width > left_of_last:
            continue
        left_of_last = x - half_width
        number = new_label(layout, text, style, Qt.AlignmentFlag.AlignHCenter)
        number_box = QRectF(x - half_width, side.text_top, 2 * half_width, _TEXT_HEIGHT)
        items.append(add_item(number, "Number", number_box))
        items.append(_add_upright_line(layout, x, side.tick_top, _TICK_HEIGHT, _TICK_WIDTH))
    return items


def _add_upright_line(
    layout: core.QgsLayout, x: float, top: float, length: float, width: float
) -> core.QgsLayoutItemPolyline:
    ends = QPolygonF([QPointF(x, top), QPointF(x, top + length)])
    line = core.QgsLayoutItemPolyline(ends, layout)
    look = {"color": INK, "width": str(width), "capstyle": "flat"}
    line.setSymbol(core.QgsLineSymbol.createSimple(look))
    layout.addLayoutItem(line)
    return line
