"""How a command talks while it runs: progress, warnings, errors and exit codes."""

import json
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

import typer

from ugsolar_gis.cli.spelling import respell_options
from ugsolar_gis.errors import UgsolarError, UgsolarWarning
from ugsolar_gis.feedback import respelling_with, sending_progress_to
from ugsolar_gis.notes import Caution

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 3.0  # between lines of progress, where there is no terminal


def is_for_a_program() -> bool:
    """Tell whether standard error is read by a program, such as the QGIS plugin."""
    return os.environ.get("UGSOLAR_PROGRESS") == "json"


def send_notes_to_program(notes: Iterable[str]) -> None:
    """Tell a program that reads our progress the notes that CSV and JSON have no place for."""
    reporter = _Reporter()
    for note in notes:
        if isinstance(note, Caution):
            reporter.say("note", note, brief=note.brief)
        else:
            reporter.say("note", note)


class _Reporter:
    """Writes to standard error: JSON lines for a program, a bar for a terminal, lines for a log."""

    def __init__(self) -> None:
        self.writes_json = is_for_a_program()
        self.bar: Progress | None = None
        self.last_stage: str | None = None
        self.last_percent: int | None = None
        self.time_of_last_line = time.monotonic()

    def say(self, kind: str, message: str, **details: object) -> None:
        if self.writes_json:
            line = json.dumps({"event": kind, "message": message, **details})
        else:
            line = f"{kind.title()}: {message}"
        print(line, file=sys.stderr, flush=True)

    def progress(self, stage: str, fraction: float) -> None:
        percent = int(fraction * 100)
        if stage == self.last_stage and percent == self.last_percent:
            return
        self.last_stage = stage
        self.last_percent = percent
        if self.writes_json:
            self.say("progress", stage, fraction=round(float(fraction), 3))
        elif sys.stderr.isatty():
            bar = self._bar()
            bar.update(bar.task_ids[0], description=stage, completed=fraction)
        elif time.monotonic() - self.time_of_last_line > _QUIET_SECONDS:
            self.time_of_last_line = time.monotonic()
            line = f"{stage}... {fraction:.0%}" if fraction else f"{stage}..."
            print(line, file=sys.stderr, flush=True)

    def _bar(self) -> "Progress":
        """Give the progress bar, starting it the first time."""
        if self.bar is None:
            from rich import progress
            from rich.console import Console

            text = progress.TextColumn("{task.description}", markup=False)
            columns = (
                progress.SpinnerColumn(),
                text,
                progress.BarColumn(),
                progress.TimeElapsedColumn(),
            )
            self.bar = progress.Progress(*columns, console=Console(stderr=True), transient=True)
            self.bar.add_task("", total=1)
            self.bar.start()
        return self.bar

    def close(self) -> None:
        if self.bar is not None:
            self.bar.stop()


@contextmanager
def session() -> Iterator[None]:
    """Run a job. Bad input exits with 2, an interruption with 130, a fault of ours with 1."""
    reporter = _Reporter()

    def show_warning(message: object, category: type, *_: object) -> None:
        if issubclass(category, UgsolarWarning) or os.environ.get("UGSOLAR_DEBUG"):
            reporter.say("warning", str(message))

    try:
        with ExitStack() as stack:
            stack.callback(reporter.close)
            stack.enter_context(warnings.catch_warnings())
            stack.enter_context(sending_progress_to(reporter.progress))
            stack.enter_context(respelling_with(respell_options))
            warnings.simplefilter("always", UgsolarWarning)
            warnings.showwarning = show_warning  # type: ignore[assignment]
            if threading.current_thread() is threading.main_thread():
                # Being terminated then cleans up as Ctrl+C does.
                previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
                stack.callback(signal.signal, signal.SIGTERM, previous)
            yield
    except UgsolarError as error:
        reporter.say("error", respell_options(str(error)))
        raise typer.Exit(2) from None
    except KeyboardInterrupt:
        reporter.say("error", "Interrupted. Earlier outputs are as they were.")
        raise typer.Exit(130) from None
    except MemoryError:
        reporter.say("error", "Out of memory. Select a smaller area or a coarser resolution.")
        raise typer.Exit(2) from None
    except Exception as error:
        if os.environ.get("UGSOLAR_DEBUG"):
            raise
        reporter.say(
            "error",
            f"This is a fault in ugsolar-gis ({type(error).__name__}: {error}). Please report "
            "it, with the output of the same command run with UGSOLAR_DEBUG=1.",
        )
        raise typer.Exit(1) from None
