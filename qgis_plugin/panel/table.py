"""A table of features."""

from __future__ import annotations

from typing import NamedTuple

from qgis import core
from qgis.PyQt import QtWidgets as W
from qgis.PyQt.QtCore import Qt


class Column(NamedTuple):
    field: str
    heading: str
    decimals: int | None = None  # None for text

    def value(self, feature: core.QgsFeature) -> object:
        return None if feature[self.field] == core.NULL else feature[self.field]

    def text(self, feature: core.QgsFeature) -> str:
        style = "" if self.decimals is None else f",.{self.decimals}f"
        return "" if self.value(feature) is None else format(self.value(feature), style)


class _Number(W.QTableWidgetItem):
    """Shows a rounded number and sorts by the exact one."""

    def __init__(self, text: str, value: object) -> None:
        super().__init__(text)
        self.value = float("-inf") if value is None else value
        self.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def __lt__(self, other: W.QTableWidgetItem) -> bool:
        return self.value < other.value


class Table(W.QTableWidget):
    """A read-only table whose rows remember a key."""

    def __init__(self) -> None:
        super().__init__()
        self.setEditTriggers(W.QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(W.QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(W.QAbstractItemView.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setHorizontalScrollMode(W.QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setStyleSheet("QHeaderView::section { padding: 1px 2px }")
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def fill(self, columns: list[Column], rows: dict[int, core.QgsFeature]) -> None:
        self.setSortingEnabled(False)
        self.setRowCount(len(rows))
        self.setColumnCount(len(columns))
        self.setHorizontalHeaderLabels([column.heading for column in columns])
        for i, (key, feature) in enumerate(rows.items()):
            for j, column in enumerate(columns):
                text, plain = column.text(feature), column.decimals is None
                item = W.QTableWidgetItem(text) if plain else _Number(text, column.value(feature))
                item.setData(Qt.ItemDataRole.UserRole, key)
                self.setItem(i, j, item)
        self.resizeColumnsToContents()  # what does not fit is scrolled to, never cut

    def key(self, row: int) -> object:
        return self.item(row, 0).data(Qt.ItemDataRole.UserRole)
