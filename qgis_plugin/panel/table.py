"""A table of features, for the panel's tabs."""

from __future__ import annotations

from typing import NamedTuple

from qgis import core
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import Qt

from ..algorithms.point_layers import value_of

_ROW_PADDING = 6  # pixels


class Column(NamedTuple):
    """A field, and how to show it."""

    field: str
    heading: str
    decimals: int | None = None  # None for text

    def text(self, feature: core.QgsFeature) -> str:
        """Write a feature's value, or nothing if it has none."""
        value = value_of(feature, self.field)
        if value is None:
            return ""
        if self.decimals is None:
            return str(value)
        return f"{value:,.{self.decimals}f}"


class _NumberCell(QtWidgets.QTableWidgetItem):
    """Shows a rounded number and sorts by the exact one. A blank sorts lowest."""

    def __init__(self, text: str, value: object) -> None:
        super().__init__(text)
        self.value = float("-inf") if value is None else value
        self.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def __lt__(self, other: QtWidgets.QTableWidgetItem) -> bool:
        return self.value < other.value


class Table(QtWidgets.QTableWidget):
    """A read-only table whose rows remember a key, however they are sorted."""

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(QtWidgets.QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QtWidgets.QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QtWidgets.QAbstractItemView.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setHorizontalScrollMode(QtWidgets.QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setStyleSheet("QHeaderView::section { padding: 1px 2px }")
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self._row_height())

    def _row_height(self) -> int:
        return self.fontMetrics().height() + _ROW_PADDING

    def make_room_for(self, rows: int) -> None:
        """Keep the table at least so many rows high, counting its headings."""
        self.setMinimumHeight(rows * self._row_height())

    def fill(self, columns: list[Column], rows: dict[int, core.QgsFeature]) -> None:
        """Replace the contents with features, which are given by key."""
        self.setSortingEnabled(False)
        self.setRowCount(len(rows))
        self.setColumnCount(len(columns))
        self.setHorizontalHeaderLabels([column.heading for column in columns])
        for i, (key, feature) in enumerate(rows.items()):
            for j, column in enumerate(columns):
                if column.decimals is None:
                    cell = QtWidgets.QTableWidgetItem(column.text(feature))
                else:
                    cell = _NumberCell(column.text(feature), value_of(feature, column.field))
                cell.setData(Qt.ItemDataRole.UserRole, key)
                self.setItem(i, j, cell)
        self.resizeColumnsToContents()  # what does not fit is scrolled to, never cut

    def key(self, row: int) -> object:
        """Return the key of the feature that is now in a row."""
        return self.item(row, 0).data(Qt.ItemDataRole.UserRole)
