"""Background work for the panel, one piece at a time."""

from __future__ import annotations

import time
from typing import Any, Callable, NamedTuple, TypeVar

from qgis import core
from qgis.PyQt.QtCore import QCoreApplication, QObject, pyqtSignal

from .child import Cancelled

Outcome = TypeVar("Outcome")
_LONGEST_STOP = 10  # seconds


class Finished(NamedTuple):
    outputs: dict
    context: core.QgsProcessingContext
    notes: list[str]

    def rows(self) -> list[core.QgsFeature]:
        """The features of the output layer."""
        layer = core.QgsProcessingUtils.mapLayerFromString(self.outputs["OUTPUT"], self.context)
        return list(layer.getFeatures())


class _Feedback(core.QgsProcessingFeedback):
    """Passes a worker thread's messages to the interface as signals."""

    staged = pyqtSignal(str)
    logged = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__(False)
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def setProgressText(self, text: str) -> None:
        self.staged.emit(text)

    def pushConsoleInfo(self, text: str) -> None:
        self.logged.emit(text)

    def pushWarning(self, text: str) -> None:
        self.warnings.append(text)

    def pushInfo(self, text: str) -> None:
        self.notes.append(text)


class _Task(core.QgsTask):
    def __init__(self, title: str, work: Callable[[], object], feedback: _Feedback) -> None:
        super().__init__(title)
        self.work, self.feedback = work, feedback
        self.outcome: Any = Cancelled("Cancelled.")

    def run(self) -> bool:
        try:
            self.outcome = self.work()
        except Exception as error:  # shown in the message bar, never as a traceback
            self.outcome = error
        return not isinstance(self.outcome, Exception)

    def cancel(self) -> None:
        self.feedback.cancel()
        super().cancel()


class Runner(QObject):
    """Runs an algorithm or a function off the interface's thread."""

    busy = pyqtSignal(bool)
    staged = pyqtSignal(str)
    logged = pyqtSignal(str)
    progressed = pyqtSignal(float)
    failed = pyqtSignal(str)
    warned = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__()
        self.task: _Task | None = None

    def call(
        self, title: str, work: Callable[[_Feedback], Outcome], done: Callable[[Outcome], None]
    ) -> None:
        """Run ``work(feedback)``, then ``done`` with its result unless it fails or is cancelled."""
        if self.task is not None:
            return
        feedback = _Feedback()
        feedback.staged.connect(self.staged)
        feedback.logged.connect(self.logged)
        feedback.progressChanged.connect(self.progressed)
        self.task = task = _Task(title, lambda: work(feedback), feedback)

        def finished() -> None:
            self.task = None
            self.busy.emit(False)
            if feedback.isCanceled():
                self.staged.emit("Cancelled.")
            elif isinstance(task.outcome, Exception):
                self.staged.emit("")
                # QGIS wraps an algorithm's message in the traceback that carried it.
                text = str(task.outcome).strip()
                ours = "QgsProcessingException: " in text or not text.startswith("Traceback")
                self.failed.emit(text.split("QgsProcessingException: " if ours else "\n")[-1])
            else:
                self.staged.emit("")
                done(task.outcome)
                self.warned.emit(feedback.warnings)

        task.taskCompleted.connect(finished)
        task.taskTerminated.connect(finished)
        self.busy.emit(True)
        self.staged.emit("Starting")
        core.QgsApplication.taskManager().addTask(task)

    def algorithm(self, name: str, parameters: dict, done: Callable[[Finished], None]) -> None:
        """Run one of our algorithms, then ``done``."""
        algorithm = core.QgsApplication.processingRegistry().createAlgorithmById(f"ugsolar:{name}")
        context = core.QgsProcessingContext()
        context.setProject(core.QgsProject.instance())
        if self.task is not None:
            return
        if not algorithm.prepare(parameters, context, core.QgsProcessingFeedback()):
            self.failed.emit(f"{algorithm.displayName()} could not start.")
            return

        def finish(finished: Finished) -> None:
            algorithm.postProcess(context, core.QgsProcessingFeedback())
            done(finished)

        def work(feedback: _Feedback) -> Finished:
            outputs = algorithm.runPrepared(parameters, context, feedback)
            return Finished(outputs, context, feedback.notes)

        self.call(algorithm.displayName(), work, finish)

    def cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()

    def stop(self) -> None:
        """Cancel, and wait until the worker has let go of the plugin's code."""
        self.cancel()
        deadline = time.monotonic() + _LONGEST_STOP
        while self.task is not None and time.monotonic() < deadline:
            QCoreApplication.processEvents()
            time.sleep(0.01)
