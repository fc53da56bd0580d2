"""Run another Python as a child process that can be watched, cancelled and never left behind."""

from __future__ import annotations

import contextlib
import os
import queue
import signal
import subprocess  # nosec B404 # the toolkit needs libraries that cannot share QGIS's process
import threading
from typing import IO, Callable, NamedTuple

# The starts of the names of QGIS's own environment variables, which break another Python.
_QGIS_VARIABLES = ("PYTHON", "PROJ_", "GDAL_", "__PYVENV")
_GRACE_SECONDS = 3
_POLL_SECONDS = 0.05
_running: set[subprocess.Popen] = set()


class Failure(Exception):
    """Something went wrong; the message is for the user."""


class Cancelled(Failure):
    """The user stopped the work."""


class Exit(NamedTuple):
    """How a child ended: its exit code, and all of its standard output."""

    code: int
    output: str


class _Line(NamedTuple):
    text: str | None  # None marks the end of a stream
    is_error: bool


def run_python(
    python: str,
    arguments: list[str],
    on_line: Callable[[str, bool], object] = lambda line, is_error: None,
    is_cancelled: Callable[[], bool] = lambda: False,
    variables: dict[str, str] | None = None,
) -> Exit:
    """Run a Python to its end, with ``variables`` added to its environment.

    ``on_line`` gets each line as it comes, and whether it came from standard error.
    """
    process = _start(python, arguments, variables or {})
    lines: queue.Queue[_Line] = queue.Queue()
    for stream, is_error in ((process.stdout, False), (process.stderr, True)):
        threading.Thread(target=_queue_lines, args=(stream, is_error, lines), daemon=True).start()
    _running.add(process)

    output = []
    open_streams = 2
    try:
        while open_streams > 0 or process.poll() is None:
            if is_cancelled():
                raise Cancelled("Cancelled.")
            try:
                line = lines.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            if line.text is None:
                open_streams -= 1
                continue
            on_line(line.text.rstrip("\n"), line.is_error)
            if not line.is_error:
                output.append(line.text)
    finally:
        _stop(process)
    return Exit(process.returncode, "".join(output))


def _start(python: str, arguments: list[str], variables: dict[str, str]) -> subprocess.Popen:
    """Start a Python that is isolated from QGIS's, and leads a process group of its own."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith(_QGIS_VARIABLES)
    }
    environment.update(variables)
    # For the Pythons that pip starts in turn. On Windows they would print in a legacy code page,
    # and fail on a user's folder with a letter such as Ŋ.
    environment["PYTHONUTF8"] = "1"
    no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # Windows would flash one
    try:
        # No shell: a list of arguments, for an interpreter that Set up made or the user chose.
        return subprocess.Popen(  # nosec B603
            [python, "-I", "-u", "-X", "utf8", *arguments],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=no_console,
            start_new_session=True,
        )
    except OSError as error:
        raise Failure(f"{python} cannot be started ({error.strerror}). Open Set up.") from None


def _queue_lines(stream: IO[str], is_error: bool, lines: queue.Queue[_Line]) -> None:
    with stream:
        for text in stream:
            lines.put(_Line(text, is_error))
    lines.put(_Line(None, is_error))


def _stop(process: subprocess.Popen) -> None:
    """Ask the child and its own children to end, so that they can tidy up; then insist."""
    for signal_name in ("SIGTERM", "SIGKILL"):
        if process.poll() is not None:
            break
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            if hasattr(os, "killpg"):
                os.killpg(process.pid, getattr(signal, signal_name))
            else:  # Windows
                process.kill()
            process.wait(_GRACE_SECONDS)
    _running.discard(process)


def stop_all() -> None:
    """End every child that is still running."""
    for process in list(_running):
        _stop(process)
