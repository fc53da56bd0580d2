"""The page's table of the best districts, zones or plants. Lengths are in mm."""

from __future__ import annotations

import itertools

from qgis import core
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ..ranking import RankTable
from ..table import Column
from .items import add_item, new_one_line_label, text_format, text_width

_MOST_ROWS = 10
_MOST_LETTERS = 20  # in a cell
_TEXT_SIZE = 7  # points
_ROW_HEIGHT = 3.7
_CAPTION_HEIGHT = 4
_HEAD_HEIGHT = 10.5  # the caption and the columns' headings
_CELL_MARGIN = 0.55
_LEAST_COLUMN_GAP = 0.8
_MOST_COLUMN_GAP = 7


def height_of(ranks: RankTable) -> float:
    """Return the height of the table with its caption."""
    return _HEAD_HEIGHT + _ROW_HEIGHT * min(ranks.layer.featureCount(), _MOST_ROWS)


def add_table(layout: core.QgsLayout, ranks: RankTable, box: QRectF, spare: float) -> float:
    """List the best few under a caption, and return their width.

    They leave ``spare`` of the box's width free if they can.
    """
    texts = _texts_by_row(ranks)
    cells = []
    for row in texts:
        cells.append([_new_cell(text, column) for text, column in zip(row, ranks.columns)])
    table = core.QgsLayoutItemManualTable.create(layout)
    layout.addMultiFrame(table)
    table.setTableContents(cells)
    table.setContentTextFormat(text_format(_TEXT_SIZE))
    table.setCellMargin(_CELL_MARGIN)
    table.setColumnWidths(_column_widths(texts, box.width() - spare))
    table.setGridStrokeWidth(0.1)
    table.setGridColor(QColor("#cccccc"))
    table.setVerticalGrid(False)

    frame = core.QgsLayoutFrame(layout, table)
    frame.setId("Best")
    frame.attemptSetSceneRect(box.adjusted(0, _CAPTION_HEIGHT, 0, 0))
    table.addFrame(frame)
    caption = new_one_line_label(layout, ranks.caption, text_format(7.5, bold=True), box.width())
    add_item(caption, "Heading", QRectF(box.left(), box.top(), box.width(), _CAPTION_HEIGHT))
    return frame.rect().width()


def _texts_by_row(ranks: RankTable) -> list[list[str]]:
    """Write the headings, and then each of the best features."""
    columns = ranks.columns
    rows = [[column.heading for column in columns]]
    for feature in itertools.islice(ranks.layer.getFeatures(), _MOST_ROWS):
        rows.append([_shorten(column.text(feature)) for column in columns])
    for i in range(1, len(columns)):
        if _is_figure(columns[i - 1]) and not _is_figure(columns[i]):  # the two would touch
            for row in rows:
                row[i] = f"\N{EM SPACE}{row[i]}"
    return rows


def _is_figure(column: Column) -> bool:
    return column.decimals is not None and column.field != "rank"


def _new_cell(text: str, column: Column) -> core.QgsTableCell:
    side = Qt.AlignmentFlag.AlignRight if _is_figure(column) else Qt.AlignmentFlag.AlignLeft
    cell = core.QgsTableCell(text)
    cell.setHorizontalAlignment(side)
    return cell


def _column_widths(rows: list[list[str]], room: float) -> list[float]:
    """Fit each column to its text, and share out any room that is left."""
    style = text_format(_TEXT_SIZE)
    text_widths = []
    for column in zip(*rows):
        lines = "\n".join(column).split("\n")  # a heading may have two
        text_widths.append(max(text_width(line, style) for line in lines))
    even_gap = (room - sum(text_widths)) / len(text_widths) - 2 * _CELL_MARGIN
    gap = min(max(even_gap, _LEAST_COLUMN_GAP), _MOST_COLUMN_GAP)
    return [width + gap for width in text_widths]


def _shorten(text: str) -> str:
    if len(text) <= _MOST_LETTERS:
        return text
    return text[: _MOST_LETTERS - 1] + "…"
