"""Store the panel's choices, and put them back."""

from __future__ import annotations

import contextlib
from typing import Any, Callable, NamedTuple

from qgis import core, gui
from qgis.PyQt import QtWidgets

from .. import settings
from ..widgets import Choice


class _Access(NamedTuple):
    """A widget's methods for its value."""

    read: Callable[[], Any]
    write: Callable[[Any], None]


def _access_to(widget: QtWidgets.QWidget) -> _Access:
    if isinstance(widget, gui.QgsCheckableComboBox):
        return _Access(widget.checkedItems, widget.setCheckedItems)
    if isinstance(widget, gui.QgsFieldComboBox):
        return _Access(widget.currentField, widget.setField)
    if isinstance(widget, gui.QgsFileWidget):
        return _Access(widget.filePath, widget.setFilePath)
    if isinstance(widget, QtWidgets.QComboBox) and not isinstance(widget, Choice):
        return _Access(widget.currentText, widget.setCurrentText)
    if isinstance(widget, QtWidgets.QLineEdit):
        return _Access(widget.text, widget.setText)
    if isinstance(widget, QtWidgets.QCheckBox):
        return _Access(widget.isChecked, widget.setChecked)
    return _Access(widget.value, widget.setValue)  # a choice, a number or the criteria


def save(widgets: dict[str, QtWidgets.QWidget]) -> None:
    """Store the widgets' values by name. The layers and fields of other projects are kept."""
    stored = settings.choices()
    for name, widget in widgets.items():
        if isinstance(widget, gui.QgsMapLayerComboBox):
            if widget.currentLayer() is not None:
                stored[name] = widget.currentLayer().id()
            elif core.QgsProject.instance().mapLayer(str(stored.get(name))) is not None:
                stored[name] = ""  # the user has cleared it
        elif isinstance(widget, gui.QgsFieldComboBox) and widget.layer() is None:
            continue
        else:
            stored[name] = _access_to(widget).read()
    settings.remember(stored)


def restore(widgets: dict[str, QtWidgets.QWidget]) -> None:
    """Give the widgets their stored values, passing over any that is missing or does not fit."""
    stored = settings.choices()
    for name, widget in widgets.items():
        with contextlib.suppress(KeyError, TypeError, ValueError):
            if isinstance(widget, gui.QgsMapLayerComboBox):
                layer = core.QgsProject.instance().mapLayer(stored[name])
                if layer is not None:
                    widget.setLayer(layer)
            else:
                _access_to(widget).write(stored[name])
