"""Small widgets, and the ways in which they are laid out."""

from __future__ import annotations

from typing import Iterable, Optional, Tuple

from qgis import core, gui
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import Qt

# A row of a form: its label, or None for a widget that takes the whole width, and its widget.
FormRow = Tuple[Optional[str], QtWidgets.QWidget]
_LEAST_LETTERS = 12  # that a list shows


def _let_shrink(box: QtWidgets.QComboBox) -> None:
    """Stop a list's longest entry from setting the width of the panel."""
    policy = QtWidgets.QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
    box.setSizeAdjustPolicy(policy)
    box.setMinimumContentsLength(_LEAST_LETTERS)


class Choice(QtWidgets.QComboBox):
    """One of several, each known by a name that stays when its words or its place change."""

    def __init__(self, titles: dict[str, str]) -> None:
        super().__init__()
        for name, title in titles.items():
            self.addItem(title, name)
        _let_shrink(self)

    def value(self) -> str:
        """Return the name of the current choice."""
        return self.currentData()

    def setValue(self, name: str) -> None:
        """Choose by name. An unknown name changes nothing."""
        position = self.findData(name)
        if position >= 0:
            self.setCurrentIndex(position)


class Number(QtWidgets.QDoubleSpinBox):
    """A number between limits, which starts at its default."""

    def __init__(
        self, default: float, *, low: float, high: float, decimals: int = 0, suffix: str = ""
    ) -> None:
        super().__init__()
        self.default = default
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSingleStep(10.0 ** -max(decimals - 1, 0))
        self.setSuffix(suffix)
        self.setValue(default)
        self.setSizePolicy(QtWidgets.QSizePolicy.Policy.Ignored, QtWidgets.QSizePolicy.Policy.Fixed)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance(f"{self.text()}0000"))

    def value_if_changed(self) -> float | None:
        """Return the value, or None while it is the default, so that the toolkit may choose."""
        return None if self.value() == self.default else self.value()


def editable_list(*suggestions: str) -> QtWidgets.QComboBox:
    """Make a box for any text, with a list of suggestions."""
    box = QtWidgets.QComboBox()
    _let_shrink(box)
    box.addItems(suggestions)
    box.setEditable(True)
    return box


def checklist(items: Iterable[str], placeholder: str) -> gui.QgsCheckableComboBox:
    """Make a list in which several items can be ticked."""
    box = gui.QgsCheckableComboBox()
    _let_shrink(box)
    box.addItems(list(items))
    box.setDefaultText(placeholder)
    return box


def layer_box(
    kinds: core.QgsMapLayerProxyModel.Filters, optional: bool = False
) -> gui.QgsMapLayerComboBox:
    """Make a list of the project's layers of some kinds. An optional one starts empty."""
    box = gui.QgsMapLayerComboBox()
    _let_shrink(box)
    box.setFilters(kinds)
    box.setAllowEmptyLayer(optional)
    if optional:
        box.setLayer(None)
    return box


def field_box(layers: gui.QgsMapLayerComboBox) -> gui.QgsFieldComboBox:
    """Make a list of the fields of whichever layer is chosen in ``layers``."""
    box = gui.QgsFieldComboBox()
    _let_shrink(box)
    box.setAllowEmptyFieldName(True)
    box.setLayer(layers.currentLayer())
    layers.layerChanged.connect(box.setLayer)
    return box


def file_box(placeholder: str) -> gui.QgsFileWidget:
    """Make a box for the path of a file."""
    box = gui.QgsFileWidget()
    box.lineEdit().setPlaceholderText(placeholder)
    return box


def folder_box(placeholder: str) -> gui.QgsFileWidget:
    """Make a box for the path of a folder."""
    box = file_box(placeholder)
    box.setStorageMode(gui.QgsFileWidget.StorageMode.GetDirectory)
    return box


def button(text: str, tip: str = "") -> QtWidgets.QPushButton:
    """Make a button, with any tool tip."""
    push_button = QtWidgets.QPushButton(text)
    push_button.setToolTip(tip)
    return push_button


def plain_label(text: str = "") -> QtWidgets.QLabel:
    """Make a label that never takes a name from a file for markup."""
    label = QtWidgets.QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


def row(*widgets: QtWidgets.QWidget) -> QtWidgets.QWidget:
    """Put widgets side by side. The first, and any number, take the spare width."""
    holder = QtWidgets.QWidget()
    layout = QtWidgets.QHBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for i, widget in enumerate(widgets):
        stretch = 1 if i == 0 or isinstance(widget, Number) else 0
        layout.addWidget(widget, stretch)
    return holder


def column(*widgets: QtWidgets.QWidget) -> QtWidgets.QVBoxLayout:
    """Make a layout of widgets, one under another."""
    layout = QtWidgets.QVBoxLayout()
    layout.setContentsMargins(4, 6, 4, 2)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def form(rows: list[FormRow], holder: QtWidgets.QWidget | None = None) -> QtWidgets.QWidget:
    """Lay out labelled rows in ``holder``, or in a new widget, and return that.

    It is a grid because, unlike QFormLayout in Qt 5, a grid closes up over hidden rows.
    """
    if holder is None:
        holder = QtWidgets.QWidget()
    grid = QtWidgets.QGridLayout(holder)
    grid.setContentsMargins(4, 4, 4, 4)
    grid.setColumnStretch(1, 1)
    for i, (text, widget) in enumerate(rows):
        if text is None:
            grid.addWidget(widget, i, 0, 1, 2)
        else:
            widget.label = QtWidgets.QLabel(text)  # for show_row to find
            grid.addWidget(widget.label, i, 0)
            grid.addWidget(widget, i, 1)
    return holder


def show_row(widget: QtWidgets.QWidget, is_visible: bool) -> None:
    """Show or hide a widget of a form, with its label."""
    widget.setVisible(is_visible)
    if hasattr(widget, "label"):
        widget.label.setVisible(is_visible)


class Fold(QtWidgets.QWidget):
    """Rows that are out of sight until their title is pressed."""

    def __init__(self, title: str, rows: list[FormRow]) -> None:
        super().__init__()
        self._body = form(rows)
        self.button = QtWidgets.QToolButton()
        self.button.setText(title)
        self.button.setCheckable(True)
        self.button.setAutoRaise(True)
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setLayout(column(self.button, self._body))
        self.layout().setContentsMargins(0, 0, 0, 0)
        self.button.toggled.connect(self._set_open)
        self._set_open(False)

    def _set_open(self, is_open: bool) -> None:
        self._body.setVisible(is_open)
        self.button.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)


class Page(QtWidgets.QScrollArea):
    """A tab that scrolls when it is unfolded past the height of a small screen."""

    def lay_out(self, *widgets: QtWidgets.QWidget) -> None:
        """Fill the tab with widgets, from the top."""
        self.setWidgetResizable(True)
        self.setFrameShape(QtWidgets.QFrame.Shape.NoFrame)
        self.setWidget(QtWidgets.QWidget())
        self.widget().setLayout(column(*widgets))
        self.widget().layout().addStretch(1)
