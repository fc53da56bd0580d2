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
_checked: set[str] = set()


def version() -> str:
    metadata = configparser.ConfigParser()
    metadata.read(HERE / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def environment() -> Path:
    """Where Set up puts the private environment: in the profile, so upgrades leave it alone."""
    return Path(QgsApplication.qgisSettingsDirPath()) / "ugsolar" / "environment"


def official_borders_file() -> Path:
    """Return where the official districts are kept. A map credits its zones by this name."""
    return environment().with_name("UBOS-OCHA 2020, geoBoundaries, CC BY 3.0 IGO.geojson")


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def interpreter() -> str:
    """UGSOLAR_PYTHON, else the setting, else the private environment; "" if there is none."""
    private = python_in(environment())
    chosen = os.environ.get("UGSOLAR_PYTHON") or settings.interpreter()
    return chosen or (str(private) if private.exists() else "")


def version_in(python: str) -> str:
    """The version of the toolkit that an interpreter has; "" if it has none."""
    code, output = run_python(python, ["-m", "ugsolar_gis", "--version"])
    return output.split()[1] if output.startswith("ugsolar-gis ") and not code else ""


def check(python: str) -> None:
    """Refuse an interpreter that lacks the toolkit, or has another version of it."""
    if not python:
        raise Failure(
            "The toolkit is not installed yet. Open the Uganda Solar panel and press Set up."
        )
    found = version_in(python)
    if not found:
        raise Failure(f"{python} does not have the ugsolar-gis toolkit. Open Set up to install it.")
    if found != version():
        raise Failure(
            f"The plugin is version {version()}, but the toolkit in {python} is {found}. "
            "Press Update in the Uganda Solar panel."
        )


def run(arguments: list[str], feedback: core.QgsProcessingFeedback, labels: dict[str, str]) -> str:
    """Run one ``ugsolar`` command, reporting to a Processing feedback; return its output.

    Its messages name an option by its entry in ``labels``, where it has one.
    """
    python = interpreter()
    if python not in _checked:
        check(python)
        _checked.add(python)
    errors: list[str] = []
    noise = [""]

    def on_line(line: str, is_error: bool) -> None:
        if not (is_error and line.strip()):
            return
        try:
            event = json.loads(line)
            kind, message = event["event"], event["message"]
        except (KeyError, TypeError, ValueError):
            noise.append(line)
            feedback.pushDebugInfo(line)
            return
        if kind == "progress":
            if not event["fraction"]:
                feedback.setProgressText(message)
            feedback.setProgress(100 * event["fraction"])
        elif kind == "warning":
            feedback.pushWarning(message)
        elif kind == "note":  # the panel shows the brief cautions, and the log has every note
            if "brief" in event:
                feedback.pushInfo(event["brief"])
            if event.get("brief") != message:
                feedback.pushConsoleInfo(message)
        else:
            errors.append(message)

    variables = {"UGSOLAR_PROGRESS": "json", "UGSOLAR_LABELS": json.dumps(labels)}
    variables.update(proxy.variables())
    command = ["-m", "ugsolar_gis", *arguments]
    code, output = run_python(python, command, on_line, feedback.isCanceled, variables)
    if code:
        crash = f"The toolkit stopped unexpectedly (code {code}). If it happens again, run Set up."
        raise Failure(errors[-1] if errors else f"{crash} {noise[-1]}".strip())
    return output
