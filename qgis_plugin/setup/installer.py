"""Install the toolkit from its source inside the plugin, with any libraries that came with it."""

from __future__ import annotations

import json
import shutil

from qgis import core

from .. import proxy, settings, toolkit
from ..child import Failure, run_python
from . import pythons
from .causes import Offline, Unfit, cause_of
from .pythons import Python

_PACKAGES = 55  # roughly; only the progress bar depends on it


def carried() -> tuple[str, str] | None:
    """The platform and the Python that this ZIP has the libraries for, if it has any."""
    try:
        about = json.loads((toolkit.HERE / "wheels" / "bundle.json").read_bytes())
        return about["platform"], about["python"]
    except (OSError, ValueError, KeyError):
        return None


def _fits(python: Python) -> bool:
    return carried() == (python.platform, python.number)


def _bundle_needed(python: Python) -> str:
    bundle, words = carried(), []
    if bundle:
        words.append(
            f"The libraries in this ZIP are for {bundle[0]} and Python {bundle[1]}, but the Python "
            f"here is {python.number} on {python.platform}."
        )
    if python.bundle:
        words.append(f"With no internet, ask for the ZIP made by build_plugin.py {python.bundle}.")
    return " ".join(words)


def install(feedback: core.QgsProcessingFeedback, base: str = "") -> None:
    """Make a new environment on ``base``, or else on the first Python that proves able."""
    feedback.setProgressText("Looking for Python")
    failures = []
    found = pythons.usable([base] if base else pythons.candidates())
    for python in sorted(found, key=_fits, reverse=True):
        try:
            return _build_on(python, feedback)
        except Unfit as failure:
            feedback.pushConsoleInfo(str(failure))
            failures.append(failure)
    raise failures[0]


def update(feedback: core.QgsProcessingFeedback, base: str = "") -> None:
    """Renew the toolkit in the environment that there is, which saves fetching its libraries."""
    if not _renew_in_place(feedback):
        install(feedback, base)


def _renew_in_place(feedback: core.QgsProcessingFeedback) -> bool:
    """Install into the private environment. Return False if a new one is needed."""
    private = str(toolkit.python_in(toolkit.environment()))
    try:
        python = pythons.examine(private)
    except Failure:
        return False
    if carried() and not _fits(python):
        return False
    try:
        _fill(private, python, feedback)
    except Unfit as failure:
        feedback.pushConsoleInfo(str(failure))
        return False
    settings.set_interpreter("")
    return True


def _build_on(base: Python, feedback: core.QgsProcessingFeedback) -> None:
    """Build beside any existing environment, which is replaced only once the new one works."""
    target = toolkit.environment()
    fresh, old = target.with_name("environment-new"), target.with_name("environment-old")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        feedback.setProgressText(f"Making an environment on Python {base.number}")
        feedback.pushConsoleInfo(f"Building on {base.path}")
        if _failed(base.path, ["-m", "venv", "--clear", str(fresh)], feedback):
            raise Unfit(
                f"{base.path} could not make an environment; see the log. On Debian and Ubuntu, "
                "install the package python3-venv."
            )
        _fill(str(toolkit.python_in(fresh)), base, feedback)
        shutil.rmtree(old, ignore_errors=True)
        if target.exists():
            target.rename(old)  # all or nothing, where deleting could stop half way
        fresh.rename(target)
        shutil.rmtree(old, ignore_errors=True)
    except OSError as error:
        raise Failure(
            f"Cannot write to {target.parent}: {error.strerror}. Close any other QGIS."
        ) from None
    finally:
        shutil.rmtree(fresh, ignore_errors=True)
    settings.set_interpreter("")


def _fill(python: str, base: Python, feedback: core.QgsProcessingFeedback) -> None:
    """Wheels only: users have no compiler. By path: on PyPI, our name could be anybody's."""
    pip = ["-m", "pip", "install", "--only-binary=:all:", "--progress-bar=off", "--no-input"]
    pip += ["--disable-pip-version-check", "--no-warn-script-location", str(toolkit.SOURCE)]
    feedback.setProgress(10)
    if _fits(base):
        pip += ["--no-index", f"--find-links={(toolkit.HERE / 'wheels').as_uri()}"]
        feedback.setProgressText("Installing the libraries that came with the plugin")
    else:
        misfit = f"{_bundle_needed(base)} " if carried() else ""
        feedback.setProgressText(f"{misfit}Downloading and installing the libraries.")
    log = _failed(python, pip, feedback)
    if log:
        failure = cause_of(log, f"Python {base.number} on {base.platform} ({base.path})")
        if isinstance(failure, Offline) or (carried() and not _fits(base)):
            raise type(failure)(f"{failure} {_bundle_needed(base)}".strip())
        raise failure
    feedback.setProgressText("Trying the libraries")
    log = _failed(
        python, ["-c", "import ugsolar_gis.api.siting, ugsolar_gis.outputs.pages.report"], feedback
    )
    if log:
        raise Unfit(
            f"The libraries were installed, but do not load in {base.path}: "
            f"{log.strip().splitlines()[-1]}. Choose another Python, such as python.org's."
        )
    toolkit.check(python)


def _failed(python: str, arguments: list[str], feedback: core.QgsProcessingFeedback) -> str:
    """Run one step, and return its log if it fails."""
    log = ["It ended without a message"]

    def on_line(line: str, is_error: bool) -> None:
        log.append(line)
        feedback.pushConsoleInfo(line)
        if line.startswith(("Collecting", "Processing")):
            feedback.setProgress(min(feedback.progress() + 70 / _PACKAGES, 80))

    code, _ = run_python(python, arguments, on_line, feedback.isCanceled, proxy.variables())
    return "\n".join(log) if code else ""
