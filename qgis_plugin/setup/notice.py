"""The strip at the top of the panel that says when the toolkit is missing or old."""

from __future__ import annotations

import os

from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import pyqtSignal

from .. import toolkit, widgets
from ..jobs import Runner
from .dialog import SetupDialog

_SET_UP = "Set up…"
_UPDATE = "Update"


class Notice(QtWidgets.QFrame):
    """A line of text and the button that puts it right. It is hidden while all is well."""

    changed = pyqtSignal()

    def __init__(self, dialog: SetupDialog) -> None:
        super().__init__()
        self.dialog = dialog
        self.runner = Runner()
        self.is_installed = False
        self.text = widgets.plain_label()
        self.button = QtWidgets.QPushButton()
        self.setLayout(widgets.column(widgets.row(self.text, self.button)))
        self.setStyleSheet("QFrame { background: #fff3cd; color: #222 }")
        self.button.clicked.connect(self._open_dialog)
        self.runner.failed.connect(lambda _: self._compare_versions(None))
        dialog.ready.connect(self.check)

    def check(self) -> None:
        """Ask the toolkit for its version, without holding up QGIS."""
        python = toolkit.interpreter()
        self.is_installed = python is not None
        if python is None:
            self._show("The toolkit is not installed yet.", _SET_UP)
        else:
            self.hide()
            self.runner.run_function(
                "Check the toolkit", lambda _: toolkit.version_in(python), self._compare_versions
            )
        self.changed.emit()

    def _compare_versions(self, installed: str | None) -> None:
        if installed == toolkit.version():
            return
        if installed is None:
            state = "does not run"
            remedy = _SET_UP
        else:
            state = f"is version {installed}, and the plugin {toolkit.version()}"
            remedy = _UPDATE
        if os.environ.get("UGSOLAR_PYTHON"):  # which would override whatever Set up made
            self._show(f"The toolkit that UGSOLAR_PYTHON names {state}.", None)
        else:
            self._show(f"The toolkit {state}.", remedy)

    def _show(self, text: str, remedy: str | None) -> None:
        self.text.setText(text)
        self.button.setText(remedy or "")
        self.button.setVisible(remedy is not None)
        self.show()

    def _open_dialog(self) -> None:
        if self.button.text() == _UPDATE:
            self.dialog.update_toolkit()
        else:
            self.dialog.show()
