"""Install the toolkit from its source inside the plugin, with any libraries that came with it."""

from __future__ import annotations

import json
import shutil
from typing import NamedTuple

from qgis import core

from .. import proxy, settings, toolkit
from ..child import Failure, run_python
from . import pythons
from .causes import Offline, Unfit, cause_of
from .pythons import Python

# The progress bar moves between these percentages as pip takes up each of about so many packages.
_PIP_START_PERCENT = 10
_PIP_END_PERCENT = 80
_PACKAGES = 55
# Wheels only, since users have no compiler.
_PIP_INSTALL = [
    *("-m", "pip", "install", "--only-binary=:all:", "--progress-bar=off", "--no-input"),
    *("--disable-pip-version-check", "--no-warn-script-location"),
]
_TRIAL_IMPORT = "import ugsolar_gis.api.siting, ugsolar_gis.outputs.pages.report"


class Bundle(NamedTuple):
    """What the libraries in an offline ZIP were chosen for."""

    platform: str
    python: str  # such as "3.12"


def carried_bundle() -> Bundle | None:
    """Return what this ZIP has the libraries for, if it has any."""
    try:
        about = json.loads((toolkit.HERE / "wheels" / "bundle.json").read_bytes())
        return Bundle(about["platform"], about["python"])
    except (OSError, ValueError, KeyError):
        return None


def install(feedback: core.QgsProcessingFeedback, base: str | None = None) -> None:
    """Make a new environment on the Python ``base``, or else on the first that proves able."""
    feedback.setProgressText("Looking for Python")
    paths = [base] if base else pythons.candidate_paths()
    bundle_first = sorted(pythons.usable_pythons(paths), key=_bundle_fits, reverse=True)
    failures = []
    for python in bundle_first:
        try:
            _build_environment(python, feedback)
            return
        except Unfit as failure:
            feedback.pushConsoleInfo(str(failure))
            failures.append(failure)
    raise failures[0]


def update(feedback: core.QgsProcessingFeedback, base: str | None = None) -> None:
    """Renew the toolkit in its environment, which saves fetching its libraries, or make another."""
    if not _renew_in_place(feedback):
        install(feedback, base)


def _renew_in_place(feedback: core.QgsProcessingFeedback) -> bool:
    """Install into the private environment. Return False if a new one is needed."""
    private = str(toolkit.python_in(toolkit.environment()))
    try:
        python = pythons.examine(private)
    except Failure:
        return False
    if _bundle_is_for_another(python):
        return False
    try:
        _install_toolkit(private, python, feedback)
    except Unfit as failure:
        feedback.pushConsoleInfo(str(failure))
        return False
    settings.set_interpreter(None)
    return True


def _build_environment(base: Python, feedback: core.QgsProcessingFeedback) -> None:
    """Build beside any existing environment, which is replaced only once the new one works."""
    target = toolkit.environment()
    fresh = target.with_name("environment-new")
    old = target.with_name("environment-old")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        feedback.setProgressText(f"Making an environment on Python {base.number}")
        feedback.pushConsoleInfo(f"Building on {base.path}")
        if not _run_step(base.path, ["-m", "venv", "--clear", str(fresh)], feedback).succeeded:
            raise Unfit(
                f"{base.path} could not make an environment; see the log. On Debian and Ubuntu, "
                "install the package python3-venv."
            )
        _install_toolkit(str(toolkit.python_in(fresh)), base, feedback)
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
    settings.set_interpreter(None)


def _install_toolkit(python: str, base: Python, feedback: core.QgsProcessingFeedback) -> None:
    """Install the toolkit and its libraries in the environment of ``python``, and try them."""
    _run_pip(python, base, feedback)
    feedback.setProgressText("Trying the libraries")
    trial = _run_step(python, ["-c", _TRIAL_IMPORT], feedback)
    if not trial.succeeded:
        last_line = trial.log.strip().splitlines()[-1]
        raise Unfit(
            f"The libraries were installed, but do not load in {base.path}: "
            f"{last_line}. Choose another Python, such as python.org's."
        )
    toolkit.check(python)


def _run_pip(python: str, base: Python, feedback: core.QgsProcessingFeedback) -> None:
    """Install from the ZIP's own libraries if they fit, and else from the internet."""
    arguments = [*_PIP_INSTALL, str(toolkit.SOURCE)]  # by path: on PyPI our name may be anybody's
    feedback.setProgress(_PIP_START_PERCENT)
    if _bundle_fits(base):
        arguments += ["--no-index", f"--find-links={(toolkit.HERE / 'wheels').as_uri()}"]
        stage = "Installing the libraries that came with the plugin"
    elif _bundle_is_for_another(base):
        stage = f"{_bundle_advice(base)} Downloading and installing the libraries."
    else:
        stage = "Downloading and installing the libraries."
    feedback.setProgressText(stage)

    pip = _run_step(python, arguments, feedback)
    if pip.succeeded:
        return
    failure = cause_of(pip.log, f"Python {base.number} on {base.platform} ({base.path})")
    if isinstance(failure, Offline) or _bundle_is_for_another(base):
        same_kind = type(failure)
        raise same_kind(f"{failure} {_bundle_advice(base)}".strip())
    raise failure


def _bundle_fits(python: Python) -> bool:
    return carried_bundle() == Bundle(python.platform, python.number)


def _bundle_is_for_another(python: Python) -> bool:
    return carried_bundle() is not None and not _bundle_fits(python)


def _bundle_advice(python: Python) -> str:
    """Say what this ZIP's libraries are for, and which ZIP would suit ``python``."""
    bundle = carried_bundle()
    sentences = []
    if bundle is not None:
        sentences.append(
            f"The libraries in this ZIP are for {bundle.platform} and Python {bundle.python}, but "
            f"the Python here is {python.number} on {python.platform}."
        )
    if python.bundle_flags:
        sentences.append(
            f"With no internet, ask for the ZIP made by build_plugin.py {python.bundle_flags}."
        )
    return " ".join(sentences)


class _Step(NamedTuple):
    succeeded: bool
    log: str


def _run_step(python: str, arguments: list[str], feedback: core.QgsProcessingFeedback) -> _Step:
    """Run a Python through QGIS's proxy, showing its lines in the log."""
    lines = ["It ended without a message"]  # the last line, if it prints none
    percent_a_package = (_PIP_END_PERCENT - _PIP_START_PERCENT) / _PACKAGES

    def on_line(line: str, is_error: bool) -> None:
        lines.append(line)
        feedback.pushConsoleInfo(line)
        if line.startswith(("Collecting", "Processing")):
            feedback.setProgress(min(feedback.progress() + percent_a_package, _PIP_END_PERCENT))

    ending = run_python(python, arguments, on_line, feedback.isCanceled, proxy.variables())
    return _Step(succeeded=ending.code == 0, log="\n".join(lines))
