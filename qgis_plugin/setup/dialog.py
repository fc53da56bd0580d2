"""The Set up window: install or update the toolkit, or point to a Python that has it."""

from __future__ import annotations

import os
from typing import Callable

from qgis import core, gui
from qgis.PyQt import QtWidgets as W
from qgis.PyQt.QtCore import pyqtSignal

from .. import settings, toolkit
from ..jobs import Runner
from ..widgets import fold, plain_label, row
from . import installer


class SetupDialog(W.QDialog):
    ready = pyqtSignal()

    def __init__(self, parent: W.QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Set up Uganda Solar")
        self.resize(640, 480)
        self.install, self.cancel = W.QPushButton("Set up"), W.QPushButton("Cancel")
        self.install.setDefault(True)
        self.bar, self.status, self.log = W.QProgressBar(), plain_label(), W.QPlainTextEdit()
        self.log.setReadOnly(True)
        self.log.setPlaceholderText("The log appears here.")
        self.base, self.python = gui.QgsFileWidget(), gui.QgsFileWidget()
        self.base.lineEdit().setPlaceholderText("Found automatically; 3.11 or newer")
        self.base.setFilePath(str(settings.choices().get("base_python", "")))
        self.python.lineEdit().setPlaceholderText("A Python that has ugsolar-gis already")
        self.python.setFilePath(settings.interpreter())
        self.use = W.QPushButton("Use it")
        own = fold(
            "Choose the Python", {"Build on": self.base, "Or use": row(self.python, self.use)}
        )
        layout = W.QVBoxLayout(self)
        for widget in (
            plain_label(_introduction()),
            own,
            row(W.QWidget(), self.install, self.cancel),
        ):
            layout.addWidget(widget)
        for widget in (self.bar, self.status):
            layout.addWidget(widget)
        layout.addWidget(self.log, 1)

        self.runner = Runner()
        self.runner.busy.connect(self._set_busy)
        self.runner.staged.connect(self.status.setText)
        self.runner.failed.connect(self.status.setText)
        self.runner.logged.connect(self.log.appendPlainText)
        self.runner.progressed.connect(lambda percent: self.bar.setValue(int(percent)))
        self.install.clicked.connect(lambda: self._start(installer.install))
        self.use.clicked.connect(self._use)
        self.cancel.clicked.connect(self.runner.cancel)
        self._set_busy(False)

    def update_toolkit(self) -> None:
        self.show()
        self._start(installer.update)

    def _start(self, work: Callable[[core.QgsProcessingFeedback, str], None]) -> None:
        base = self.base.filePath().strip()
        settings.remember({"base_python": base})
        self.log.clear()
        self.runner.call("Set up", lambda feedback: work(feedback, base), self._done)

    def _set_busy(self, busy: bool) -> None:
        self.install.setEnabled(not busy)
        self.use.setEnabled(not busy)
        self.cancel.setEnabled(busy)
        self.bar.setValue(0)
        self.bar.setVisible(busy)

    def _use(self) -> None:
        python = self.python.filePath()

        def adopt(feedback: core.QgsProcessingFeedback) -> None:
            toolkit.check(python)
            settings.set_interpreter(python)

        self.runner.call("Check the toolkit", adopt, self._done)

    def _done(self, _: object) -> None:
        override = " UGSOLAR_PYTHON is set, and overrides this." * bool(
            os.environ.get("UGSOLAR_PYTHON")
        )
        self.status.setText(f"Ready. You can close this window.{override}")
        self.ready.emit()


def _introduction() -> str:
    bundle = installer.carried()
    libraries = (
        f"This plugin carries their libraries for {bundle[0]} and Python {bundle[1]}, so Set up "
        "needs no internet there."
        if bundle
        else "Set up downloads about 200 MB of libraries for them, once."
    )
    return (
        f"The calculations run in their own Python, apart from QGIS. {libraries} It takes about "
        "800 MB of disk, and after it the plugin works offline."
    )
