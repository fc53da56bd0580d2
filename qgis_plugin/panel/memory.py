"""Store the panel's choices, and put them back."""

from __future__ import annotations

import contextlib

from qgis import core, gui
from qgis.PyQt import QtWidgets as W

from .. import settings
from ..widgets import Choice

_ACCESS = (  # the first kind that fits a widget
    (Choice, "value", "setValue"),
    (gui.QgsCheckableComboBox, "checkedItems", "setCheckedItems"),
    (gui.QgsFieldComboBox, "currentField", "setField"),
    (gui.QgsFileWidget, "filePath", "setFilePath"),
    (W.QComboBox, "currentText", "setCurrentText"),
    (W.QLineEdit, "text", "setText"),
    (W.QCheckBox, "isChecked", "setChecked"),
    (W.QWidget, "value", "setValue"),
)


def _methods(widget: W.QWidget) -> list:
    names = next(names for kind, *names in _ACCESS if isinstance(widget, kind))
    return [getattr(widget, name) for name in names]


def save(widgets: dict[str, W.QWidget]) -> None:
    stored, project = settings.choices(), core.QgsProject.instance()
    for name, widget in widgets.items():
        if not isinstance(widget, gui.QgsMapLayerComboBox):
            if not isinstance(widget, gui.QgsFieldComboBox) or widget.layer() is not None:
                stored[name] = _methods(widget)[0]()
        elif widget.currentLayer() is not None:
            stored[name] = widget.currentLayer().id()
        elif project.mapLayer(str(stored.get(name))) is not None:  # not another project's
            stored[name] = ""
    settings.remember(stored)


def restore(widgets: dict[str, W.QWidget]) -> None:
    stored, project = settings.choices(), core.QgsProject.instance()
    for name, widget in widgets.items():
        with contextlib.suppress(KeyError, TypeError, ValueError):
            if not isinstance(widget, gui.QgsMapLayerComboBox):
                _methods(widget)[1](stored[name])
            elif project.mapLayer(stored[name]) is not None:
                widget.setLayer(project.mapLayer(stored[name]))
