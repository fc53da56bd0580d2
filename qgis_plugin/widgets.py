"""Small widgets, and reading and restoring a form's state."""

from __future__ import annotations

from collections.abc import Iterable

from qgis import core, gui
from qgis.PyQt import QtWidgets as W
from qgis.PyQt.QtCore import Qt


def combo(*items: str) -> W.QComboBox:
    box = W.QComboBox()
    box.addItems(items)
    box.setSizeAdjustPolicy(W.QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)
    return box


def checklist(items: Iterable[str], empty: str) -> gui.QgsCheckableComboBox:
    box = gui.QgsCheckableComboBox()
    box.addItems(list(items))
    box.setDefaultText(empty)
    return box


def number(
    value: float, low: float, high: float, decimals: int = 0, suffix: str = ""
) -> W.QDoubleSpinBox:
    box = W.QDoubleSpinBox()
    box.setDecimals(decimals)
    box.setRange(low, high)
    box.setSingleStep(10.0 ** -max(decimals - 1, 0))
    box.setSuffix(suffix)
    box.setValue(value)
    return box


def layer_box(
    kinds: core.QgsMapLayerProxyModel.Filters, optional: bool = False
) -> gui.QgsMapLayerComboBox:
    box = gui.QgsMapLayerComboBox()
    box.setFilters(kinds)
    box.setAllowEmptyLayer(optional)
    if optional:
        box.setLayer(None)
    return box


def row(*widgets: W.QWidget) -> W.QWidget:
    """Widgets side by side; the first takes the spare width."""
    holder = W.QWidget()
    layout = W.QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for i, widget in enumerate(widgets):
        layout.addWidget(widget, int(i == 0))
    return holder


def plain_label(text: str = "") -> W.QLabel:
    """A label that never takes a name from a file for markup."""
    label = W.QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def show_row(form: W.QFormLayout, widget: W.QWidget, visible: bool) -> None:
    for part in (widget, form.labelForField(widget)):
        if part is not None:
            part.setVisible(visible)


class _Number(W.QTableWidgetItem):
    """Shows a rounded number and sorts by the exact one."""

    def __init__(self, value: float | None, decimals: int) -> None:
        super().__init__("" if value is None else f"{value:,.{decimals}f}")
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
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def fill(
        self, columns: list[tuple[str, str, int | None]], rows: dict[int, core.QgsFeature]
    ) -> None:
        """``columns`` gives each one's field, heading and decimals (None for text)."""
        self.setSortingEnabled(False)
        self.setColumnCount(0)  # forgets the resize modes, which would slow the filling
        self.setRowCount(len(rows))
        self.setColumnCount(len(columns))
        self.setHorizontalHeaderLabels([heading for _, heading, _ in columns])
        for i, (key, values) in enumerate(rows.items()):
            for j, (name, _, decimals) in enumerate(columns):
                value = None if values[name] == core.NULL else values[name]
                item = (
                    W.QTableWidgetItem(str(value)) if decimals is None else _Number(value, decimals)
                )
                item.setData(Qt.ItemDataRole.UserRole, key)
                self.setItem(i, j, item)
        modes = W.QHeaderView.ResizeMode
        for j, (_, _, decimals) in enumerate(columns):
            mode = modes.Stretch if decimals is None else modes.ResizeToContents
            self.horizontalHeader().setSectionResizeMode(j, mode)

    def key(self, row: int) -> object:
        return self.item(row, 0).data(Qt.ItemDataRole.UserRole)


def state(widget: W.QWidget) -> object:
    """A widget's value as JSON can hold it."""
    if isinstance(widget, gui.QgsMapLayerComboBox):
        return widget.currentLayer().id() if widget.currentLayer() else ""
    if isinstance(widget, gui.QgsCheckableComboBox):
        return widget.checkedItems()
    if isinstance(widget, gui.QgsFileWidget):
        return widget.filePath()
    if isinstance(widget, W.QComboBox):
        by_text = widget.isEditable() or isinstance(widget, gui.QgsFieldComboBox)
        return widget.currentText() if by_text else widget.currentIndex()
    return widget.isChecked() if isinstance(widget, W.QCheckBox) else widget.value()


def restore(widget: W.QWidget, value: object) -> None:
    if isinstance(widget, gui.QgsMapLayerComboBox):
        if core.QgsProject.instance().mapLayer(value):
            widget.setLayer(core.QgsProject.instance().mapLayer(value))
    elif isinstance(widget, gui.QgsCheckableComboBox):
        widget.setCheckedItems(value)
    elif isinstance(widget, gui.QgsFileWidget):
        widget.setFilePath(value)
    elif isinstance(widget, W.QComboBox):
        (widget.setCurrentText if isinstance(value, str) else widget.setCurrentIndex)(value)
    else:
        (widget.setChecked if isinstance(widget, W.QCheckBox) else widget.setValue)(value)
