"""The strip at the top of the panel that says when the toolkit is missing or old."""

from __future__ import annotations

import os

from qgis.PyQt import QtWidgets as W
from qgis.PyQt.QtCore import pyqtSignal

from .. import toolkit, widgets
from ..jobs import Runner
from .dialog import SetupDialog


class Notice(W.QFrame):
    changed = pyqtSignal()

    def __init__(self, dialog: SetupDialog) -> None:
        super().__init__()
        self.dialog, self.runner, self.installed = dialog, Runner(), False
        self.text, self.button = widgets.plain_label(), W.QPushButton()
        self.setLayout(widgets.column(widgets.row(self.text, self.button)))
        self.setStyleSheet("QFrame { background: #fff3cd; color: #222 }")
        self.button.clicked.connect(self._act)
        self.runner.failed.connect(lambda _: self._compare(""))
        dialog.ready.connect(self.check)

    def check(self) -> None:
        """Ask the toolkit for its version, without holding up QGIS."""
        python = toolkit.interpreter()
        self.installed = bool(python)
        self._offer("" if python else "The toolkit is not installed yet.", "Set up…")
        if python:
            self.runner.call(
                "Check the toolkit", lambda _: toolkit.version_in(python), self._compare
            )
        self.changed.emit()

    def _compare(self, found: str) -> None:
        if found != toolkit.version():
            state = (
                f"is version {found}, and the plugin {toolkit.version()}"
                if found
                else "does not run"
            )
            if os.environ.get("UGSOLAR_PYTHON"):
                self._offer(f"The toolkit that UGSOLAR_PYTHON names {state}.", "")
            else:
                self._offer(f"The toolkit {state}.", "Update" if found else "Set up…")

    def _offer(self, text: str, action: str) -> None:
        self.text.setText(text)
        self.button.setText(action)
        self.button.setVisible(bool(action))
        self.setVisible(bool(text))

    def _act(self) -> None:
        (self.dialog.update_toolkit if self.button.text() == "Update" else self.dialog.show)()
