"""Find the toolkit's interpreter, check its version, and run its commands."""

from __future__ import annotations

import configparser
import json
import os
from pathlib import Path

from qgis import core
from qgis.core import QgsApplication

from . import proxy, settings
from .child import Failure, run_python

HERE = Path(__file__).parent
SOURCE = HERE / "toolkit"
ICON = HERE / "icon.svg"
_checked_pythons: set[str] = set()


def version() -> str:
    """Return the plugin's version, which the toolkit's must equal."""
    metadata = configparser.ConfigParser()
    metadata.read(HERE / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def environment() -> Path:
    """Return the private environment's folder. It is in the profile, so upgrades leave it alone."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "ugsolar" / "environment"


def official_borders_file() -> Path:
    """Return where the official districts are kept. A map credits its zones by this name."""
    return environment().with_name("UBOS-OCHA 2020, geoBoundaries, CC BY 3.0 IGO.geojson")


def python_in(folder: Path) -> Path:
    """Return the interpreter of a virtual environment."""
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def interpreter() -> str | None:
    """Return the Python to run: UGSOLAR_PYTHON, else the setting, else the private environment."""
    chosen = os.environ.get("UGSOLAR_PYTHON") or settings.interpreter()
    if chosen:
        return chosen
    private = python_in(environment())
    return str(private) if private.exists() else None


def version_in(python: str) -> str | None:
    """Return the version of the toolkit that an interpreter has, if it has one."""
    code, output = run_python(python, ["-m", "ugsolar_gis", "--version"])
    if code != 0 or not output.startswith("ugsolar-gis "):
        return None
    return output.split()[1]


def check(python: str | None) -> str:
    """Return an interpreter, unless it lacks the toolkit or has another version of it."""
    if not python:
        raise Failure(
            "The toolkit is not installed yet. Open the Uganda Solar panel and press Set up."
        )
    installed = version_in(python)
    if installed is None:
        raise Failure(f"{python} does not have the ugsolar-gis toolkit. Open Set up to install it.")
    if installed != version():
        raise Failure(
            f"The plugin is version {version()}, but the toolkit in {python} is {installed}. "
            "Press Update in the Uganda Solar panel."
        )
    return python


def run(arguments: list[str], feedback: core.QgsProcessingFeedback, labels: dict[str, str]) -> str:
    """Run one ``ugsolar`` command, reporting to a Processing feedback; return its output.

    Its messages name an option by its entry in ``labels``, where it has one.
    """
    python = interpreter()
    if python is None or python not in _checked_pythons:
        python = check(python)
        _checked_pythons.add(python)

    events = _EventReader(feedback)
    variables = {"UGSOLAR_PROGRESS": "json", "UGSOLAR_LABELS": json.dumps(labels)}
    variables.update(proxy.variables())
    command = ["-m", "ugsolar_gis", *arguments]
    code, output = run_python(python, command, events.read_line, feedback.isCanceled, variables)
    if code == 0:
        return output
    if events.last_error is not None:
        raise Failure(events.last_error)
    crash = f"The toolkit stopped unexpectedly (code {code}). If it happens again, run Set up."
    raise Failure(f"{crash} {events.last_stray_line}".strip())


class _EventReader:
    """Passes the JSON lines of the toolkit's standard error on to a Processing feedback."""

    def __init__(self, feedback: core.QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self.last_error: str | None = None
        self.last_stray_line = ""  # one that is no event, such as the end of a traceback

    def read_line(self, line: str, is_error: bool) -> None:
        if not is_error or not line.strip():
            return
        try:
            event = json.loads(line)
            kind = event["event"]
            message = event["message"]
        except (KeyError, TypeError, ValueError):
            self.last_stray_line = line
            self.feedback.pushDebugInfo(line)
            return

        if kind == "progress":
            if event["fraction"] == 0:  # a new stage
                self.feedback.setProgressText(message)
            self.feedback.setProgress(100 * event["fraction"])
        elif kind == "warning":
            self.feedback.pushWarning(message)
        elif kind == "note":  # the panel shows the brief cautions, and the log has every note
            if "brief" in event:
                self.feedback.pushInfo(event["brief"])
            if event.get("brief") != message:
                self.feedback.pushConsoleInfo(message)
        else:
            self.last_error = message
