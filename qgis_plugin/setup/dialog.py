"""The Set up window: install or update the toolkit, or point to a Python that has it."""

from __future__ import annotations

import os
from typing import Callable

from qgis import core
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import pyqtSignal

from .. import settings, toolkit, widgets
from ..jobs import Runner
from . import installer


class SetupDialog(QtWidgets.QDialog):
    """The window. It signals ``ready`` when there is a toolkit to run."""

    ready = pyqtSignal()

    def __init__(self, parent: QtWidgets.QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Set up Uganda Solar")
        self.resize(640, 480)
        self.runner = Runner()
        self._make_widgets()
        self._lay_out()
        self._connect_signals()
        self._set_busy(False)

    def _make_widgets(self) -> None:
        self.base = widgets.file_box("Found automatically; 3.11 or newer")
        self.base.setFilePath(str(settings.choices().get("base_python", "")))
        self.python = widgets.file_box("A Python that has ugsolar-gis already")
        self.python.setFilePath(settings.interpreter() or "")
        self.use = widgets.button("Use it")
        self.install = widgets.button("Set up")
        self.install.setDefault(True)
        self.cancel = widgets.button("Cancel")
        self.bar = QtWidgets.QProgressBar()
        self.status = widgets.plain_label()
        self.log = QtWidgets.QPlainTextEdit()
        self.log.setReadOnly(True)
        self.log.setPlaceholderText("The log appears here.")

    def _lay_out(self) -> None:
        own_python: list[widgets.FormRow] = [
            ("Build on", self.base),
            ("Or use", widgets.row(self.python, self.use)),
        ]
        spacer = QtWidgets.QWidget()
        layout = QtWidgets.QVBoxLayout(self)
        layout.addWidget(widgets.plain_label(_introduction()))
        layout.addWidget(widgets.Fold("Choose the Python", own_python))
        layout.addWidget(widgets.row(spacer, self.install, self.cancel))
        layout.addWidget(self.bar)
        layout.addWidget(self.status)
        layout.addWidget(self.log, 1)

    def _connect_signals(self) -> None:
        self.runner.busy_changed.connect(self._set_busy)
        self.runner.stage_changed.connect(self.status.setText)
        self.runner.failed.connect(self.status.setText)
        self.runner.line_logged.connect(self.log.appendPlainText)
        self.runner.progress_changed.connect(lambda percent: self.bar.setValue(int(percent)))
        self.install.clicked.connect(lambda: self._start(installer.install))
        self.use.clicked.connect(self._use_own_python)
        self.cancel.clicked.connect(self.runner.cancel)

    def update_toolkit(self) -> None:
        """Open the window, and bring the toolkit to the plugin's version."""
        self.show()
        self._start(installer.update)

    def _start(self, work: Callable[[core.QgsProcessingFeedback, str | None], None]) -> None:
        typed = self.base.filePath().strip()
        settings.remember({"base_python": typed})
        base = typed or None
        self.log.clear()
        self.runner.run_function("Set up", lambda feedback: work(feedback, base), self._show_ready)

    def _set_busy(self, is_busy: bool) -> None:
        self.install.setEnabled(not is_busy)
        self.use.setEnabled(not is_busy)
        self.cancel.setEnabled(is_busy)
        self.bar.setValue(0)
        self.bar.setVisible(is_busy)

    def _use_own_python(self) -> None:
        python = self.python.filePath()

        def check_and_store(feedback: core.QgsProcessingFeedback) -> None:
            toolkit.check(python)
            settings.set_interpreter(python)

        self.runner.run_function("Check the toolkit", check_and_store, self._show_ready)

    def _show_ready(self, _: object) -> None:
        text = "Ready. You can close this window."
        if os.environ.get("UGSOLAR_PYTHON"):
            text += " UGSOLAR_PYTHON is set, and overrides this."
        self.status.setText(text)
        self.ready.emit()


def _introduction() -> str:
    bundle = installer.carried_bundle()
    if bundle is None:
        libraries = "Set up downloads about 200 MB of libraries for them, once."
    else:
        libraries = (
            f"This plugin carries their libraries for {bundle.platform} and Python "
            f"{bundle.python}, so Set up needs no internet there."
        )
    return (
        f"The calculations run in their own Python, apart from QGIS. {libraries} It takes about "
        "800 MB of disk, and after it the plugin works offline."
    )
