"""Run another Python as a child process that can be watched, cancelled and never left behind."""

from __future__ import annotations

import contextlib
import os
import queue
import signal
import subprocess  # nosec B404 # the toolkit needs libraries that cannot share QGIS's process
import threading
from typing import IO, Callable

_LEAKS = ("PYTHON", "PROJ_", "GDAL_", "__PYVENV")  # QGIS's own, which break another Python
_GRACE_SECONDS = 3
_running: set[subprocess.Popen] = set()


class Failure(Exception):
    """Something went wrong; the message is for the user."""


class Cancelled(Failure):
    """The user stopped the work."""


def run_python(
    python: str,
    arguments: list[str],
    on_line: Callable[[str, bool], object] = lambda line, is_error: None,
    cancelled: Callable[[], bool] = lambda: False,
    variables: dict[str, str] | None = None,
) -> tuple[int, str]:
    """Return the exit code and standard output, passing on each line as it comes."""
    environment = {k: v for k, v in os.environ.items() if not k.upper().startswith(_LEAKS)}
    environment.update(variables or {})
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)  # Windows would flash a console
    try:
        # No shell: a list of arguments, for an interpreter that Set up made or the user chose.
        process = subprocess.Popen(  # nosec B603
            [python, "-I", "-u", "-X", "utf8", *arguments],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=hidden,
            start_new_session=True,
        )
    except OSError as error:
        raise Failure(f"{python} cannot be started ({error.strerror}). Open Set up.") from None
    lines: queue.Queue[tuple[str | None, bool]] = queue.Queue()
    for stream, is_error in ((process.stdout, False), (process.stderr, True)):
        threading.Thread(target=_pump, args=(stream, is_error, lines), daemon=True).start()
    _running.add(process)
    output, open_streams = [], 2
    try:
        while open_streams or process.poll() is None:
            if cancelled():
                raise Cancelled("Cancelled.")
            try:
                line, is_error = lines.get(timeout=0.05)
            except queue.Empty:
                continue
            if line is None:
                open_streams -= 1
                continue
            on_line(line.rstrip("\n"), is_error)
            if not is_error:
                output.append(line)
    finally:
        _stop(process)
    return process.returncode, "".join(output)


def _pump(stream: IO[str], is_error: bool, lines: queue.Queue) -> None:
    with stream:
        for line in stream:
            lines.put((line, is_error))
    lines.put((None, is_error))


def _stop(process: subprocess.Popen) -> None:
    """Ask the child and its own children to end, so that they can tidy up; then insist."""
    for name in ("SIGTERM", "SIGKILL"):
        if process.poll() is not None:
            break
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            if hasattr(os, "killpg"):
                os.killpg(process.pid, getattr(signal, name))
            else:
                process.kill()
            process.wait(_GRACE_SECONDS)
    _running.discard(process)


def stop_all() -> None:
    for process in list(_running):
        _stop(process)
