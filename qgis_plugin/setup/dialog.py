"""The Set up window: install the toolkit, or point to a Python that has it."""

from __future__ import annotations

import os

from qgis import core, gui
from qgis.PyQt import QtWidgets as W
from qgis.PyQt.QtCore import pyqtSignal

from .. import settings, toolkit
from ..jobs import Runner
from ..widgets import plain_label, row
from . import installer


class SetupDialog(W.QDialog):
    ready = pyqtSignal()

    def __init__(self, parent: W.QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Set up Uganda Solar")
        self.resize(620, 440)
        self.install, self.cancel = W.QPushButton("Set up"), W.QPushButton("Cancel")
        self.bar, self.status, self.log = W.QProgressBar(), plain_label(), W.QPlainTextEdit()
        self.log.setReadOnly(True)
        self.log.setPlaceholderText("The log appears here.")
        self.python, self.use = gui.QgsFileWidget(), W.QPushButton("Use it")
        self.python.setFilePath(settings.interpreter())
        layout = W.QVBoxLayout(self)
        for widget in (
            plain_label(
                "The calculations run in their own Python, apart from QGIS. Set up downloads "
                "about 200 MB of libraries for it, once, and takes about 800 MB of disk. After "
                "that the plugin works offline."
            ),
            row(self.bar, self.install, self.cancel),
            self.status,
            self.log,
            plain_label("Or choose a Python that already has ugsolar-gis:"),
            row(self.python, self.use),
        ):
            layout.addWidget(widget)

        self.runner = Runner()
        self.runner.busy.connect(self._set_busy)
        self.runner.staged.connect(self.status.setText)
        self.runner.failed.connect(self.status.setText)
        self.runner.logged.connect(self.log.appendPlainText)
        self.runner.progressed.connect(lambda percent: self.bar.setValue(int(percent)))
        self.install.clicked.connect(
            lambda: self.runner.call("Set up", installer.install, self._done)
        )
        self.use.clicked.connect(self._use)
        self.cancel.clicked.connect(self.runner.cancel)
        self._set_busy(False)

    def _set_busy(self, busy: bool) -> None:
        self.install.setEnabled(not busy)
        self.use.setEnabled(not busy)
        self.cancel.setEnabled(busy)
        self.bar.setValue(0)

    def _use(self) -> None:
        python = self.python.filePath()

        def adopt(feedback: core.QgsProcessingFeedback) -> None:
            toolkit.check(python)
            settings.set_interpreter(python)

        self.runner.call("Check the toolkit", adopt, self._done)

    def _done(self, _: object) -> None:
        self.bar.setValue(100)
        override = " UGSOLAR_PYTHON is set, and overrides this." * bool(
            os.environ.get("UGSOLAR_PYTHON")
        )
        self.status.setText(f"Ready. You can close this window.{override}")
        self.ready.emit()
