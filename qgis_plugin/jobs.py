"""Background work for the panel, one piece at a time."""

from __future__ import annotations

import time
from typing import Any, Callable, NamedTuple, TypeVar

from qgis import core
from qgis.PyQt.QtCore import QCoreApplication, QObject, pyqtSignal

from .child import Cancelled

Outcome = TypeVar("Outcome")
_LONGEST_STOP_SECONDS = 10


class Finished(NamedTuple):
    """What an algorithm gave: its outputs, the context that holds their layers, and its notes."""

    outputs: dict
    context: core.QgsProcessingContext
    notes: list[str]

    def rows(self) -> list[core.QgsFeature]:
        """Return the features of the output layer."""
        layer = core.QgsProcessingUtils.mapLayerFromString(self.outputs["OUTPUT"], self.context)
        return list(layer.getFeatures())


class _Feedback(core.QgsProcessingFeedback):
    """Passes a worker thread's messages to the interface as signals."""

    stage_changed = pyqtSignal(str)
    line_logged = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__(False)
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def setProgressText(self, text: str) -> None:
        self.stage_changed.emit(text)

    def pushConsoleInfo(self, text: str) -> None:
        self.line_logged.emit(text)

    def pushWarning(self, text: str) -> None:
        self.warnings.append(text)

    def pushInfo(self, text: str) -> None:
        self.notes.append(text)


class _Task(core.QgsTask):
    """Calls a function on a worker thread. Its ``outcome`` is the result or the exception."""

    def __init__(self, title: str, work: Callable[[], object], feedback: _Feedback) -> None:
        super().__init__(title)
        self.work = work
        self.feedback = feedback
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

    busy_changed = pyqtSignal(bool)
    stage_changed = pyqtSignal(str)
    line_logged = pyqtSignal(str)
    progress_changed = pyqtSignal(float)
    failed = pyqtSignal(str)
    warned = pyqtSignal(list)

    def __init__(self) -> None:
        super().__init__()
        self.task: _Task | None = None

    def is_busy(self) -> bool:
        """Tell whether work is running, in which case no other is started."""
        return self.task is not None

    def run_function(
        self, title: str, work: Callable[[_Feedback], Outcome], on_done: Callable[[Outcome], None]
    ) -> None:
        """Run ``work(feedback)``, then ``on_done(result)`` unless it fails or is cancelled."""
        if self.is_busy():
            return
        feedback = _Feedback()
        feedback.stage_changed.connect(self.stage_changed)
        feedback.line_logged.connect(self.line_logged)
        feedback.progressChanged.connect(self.progress_changed)
        task = _Task(title, lambda: work(feedback), feedback)
        self.task = task

        def report_end() -> None:
            self.task = None
            self.busy_changed.emit(False)
            if feedback.isCanceled():
                self.stage_changed.emit("Cancelled.")
            elif isinstance(task.outcome, Exception):
                self.stage_changed.emit("")
                self.failed.emit(_message_of(task.outcome))
            else:
                self.stage_changed.emit("")
                on_done(task.outcome)
                self.warned.emit(feedback.warnings)

        task.taskCompleted.connect(report_end)
        task.taskTerminated.connect(report_end)
        self.busy_changed.emit(True)
        self.stage_changed.emit("Starting")
        core.QgsApplication.taskManager().addTask(task)

    def run_algorithm(
        self, name: str, parameters: dict, on_done: Callable[[Finished], None]
    ) -> None:
        """Run one of our algorithms, then ``on_done`` unless it fails or is cancelled."""
        if self.is_busy():
            return
        algorithm = core.QgsApplication.processingRegistry().createAlgorithmById(f"ugsolar:{name}")
        context = core.QgsProcessingContext()
        context.setProject(core.QgsProject.instance())
        if not algorithm.prepare(parameters, context, core.QgsProcessingFeedback()):
            self.failed.emit(f"{algorithm.displayName()} could not start.")
            return

        def work(feedback: _Feedback) -> Finished:
            outputs = algorithm.runPrepared(parameters, context, feedback)
            return Finished(outputs, context, feedback.notes)

        def finish(finished: Finished) -> None:
            algorithm.postProcess(context, core.QgsProcessingFeedback())
            on_done(finished)

        self.run_function(algorithm.displayName(), work, finish)

    def cancel(self) -> None:
        """Ask any work that is running to end."""
        if self.task is not None:
            self.task.cancel()

    def stop(self) -> None:
        """Cancel, and wait until the worker has let go of the plugin's code."""
        self.cancel()
        deadline = time.monotonic() + _LONGEST_STOP_SECONDS
        while self.is_busy() and time.monotonic() < deadline:
            QCoreApplication.processEvents()
            time.sleep(0.01)


def _message_of(error: Exception) -> str:
    """Return an error's own words. QGIS wraps an algorithm's in the traceback that carried them."""
    text = str(error).strip()
    prefix = "QgsProcessingException: "
    if prefix in text:
        return text.split(prefix)[-1]
    if text.startswith("Traceback"):
        return text.split("\n")[-1]
    return text
