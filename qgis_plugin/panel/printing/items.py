"""Put text and other items on a page. Lengths are in mm, and sizes of letters in points."""

from __future__ import annotations

from typing import TypeVar

from qgis import core
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFont

Item = TypeVar("Item", bound=core.QgsLayoutItem)
INK = "#222222"
MUTED = "#5c5c5c"
ALERT = "#b00020"
_LEAST_SIZE = 5
_LINE_SPACING = 1.25
_MM_AN_INCH = 25.4
_POINTS_AN_INCH = 72
# The shares of a width that text may fill, so that QGIS never finds it too long and breaks it.
_WRAPPED_FILL = 0.98
_ONE_LINE_FILL = 0.96


def add_item(item: Item, name: str, box: QRectF) -> Item:
    """Add an item to its layout, under a name that the layout's list of items shows."""
    item.setId(name)
    item.layout().addLayoutItem(item)
    item.attemptSetSceneRect(box)
    return item


def text_format(size: float, colour: str = INK, bold: bool = False) -> core.QgsTextFormat:
    """Make a style of letters in the system's font.

    It names no weight by number, since Qt 5 and Qt 6 number them differently.
    """
    font = QFont()
    font.setPointSizeF(size)
    font.setBold(bold)
    style = core.QgsTextFormat.fromQFont(font)
    style.setSize(size)
    style.setColor(QColor(colour))
    return style


def text_width(text: str, style: core.QgsTextFormat) -> float:
    """Measure a line of text."""
    return core.QgsLayoutUtils.textWidthMM(style.toQFont(), text)


def line_height(style: core.QgsTextFormat) -> float:
    """Return the distance from one line of text to the next."""
    return _LINE_SPACING * style.size() * _MM_AN_INCH / _POINTS_AN_INCH


def wrap(text: str, style: core.QgsTextFormat, width: float) -> list[str]:
    """Break text into lines that QGIS will not have to break again."""
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(f"{lines[-1]} {word}", style) <= _WRAPPED_FILL * width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def new_label(
    layout: core.QgsLayout,
    text: str,
    style: core.QgsTextFormat,
    alignment: Qt.AlignmentFlag = Qt.AlignmentFlag.AlignLeft,
) -> core.QgsLayoutItemLabel:
    """Make a label, which is not yet on the page."""
    label = core.QgsLayoutItemLabel(layout)
    label.setText(text.replace("[%", "[ %"))  # or QGIS would evaluate a name from a file
    label.setHAlign(alignment)
    if hasattr(label, "setTextFormat"):
        label.setTextFormat(style)
    else:  # QGIS 3.22
        label.setFont(style.toQFont())
        label.setFontColor(style.color())
    return label


def new_one_line_label(
    layout: core.QgsLayout, text: str, style: core.QgsTextFormat, width: float
) -> core.QgsLayoutItemLabel:
    """Make a label of one line, in smaller letters if it is long."""
    full_width = text_width(text, style)
    if full_width > 0:
        size_that_fits = _ONE_LINE_FILL * style.size() * width / full_width
        style.setSize(max(min(style.size(), size_that_fits), _LEAST_SIZE))
    return new_label(layout, text, style)
