"""Set up: a private environment, made from the toolkit's source inside the plugin."""

from __future__ import annotations

import contextlib
import re
import shutil
import sys
from pathlib import Path

from qgis import core

from .. import settings, toolkit
from ..child import Failure, run_python

OLDEST = (3, 11)
_OFFLINE = re.compile(
    r"NewConnectionError|ProxyError|SSLError|timed out|name resolution|getaddrinfo|"
    r"\(from versions: none\)"
)
_PACKAGES = 55  # roughly; only the progress bar depends on it


def candidates() -> list[str]:
    """Interpreters to build on. On Windows and macOS, sys.executable is QGIS itself."""
    prefix = Path(sys.prefix)
    own = [
        prefix / "python.exe",
        prefix / "bin" / "python3",
        Path(sys.executable).parent / "python",
    ]
    names = ["python3", "python", *(f"python3.{minor}" for minor in range(OLDEST[1], 20))]
    found = [str(path) for path in own if path.is_file()] + [shutil.which(name) for name in names]
    # python.org's installer for Windows leaves PATH alone.
    found += map(str, Path.home().glob("AppData/Local/Programs/Python/Python3*/python.exe"))
    return list(dict.fromkeys(filter(None, found)))


def _base_python(pythons: list[str]) -> str:
    newest = ""
    for python in pythons:
        with contextlib.suppress(Failure, ValueError):
            output = run_python(python, ["-c", "import sys; print(*sys.version_info[:2])"])[1]
            major, minor = map(int, output.split())
            if (major, minor) >= OLDEST:
                return python
            newest = newest or f" The one found is {major}.{minor}, which is too old."
    raise Failure(
        f"The toolkit needs Python {OLDEST[0]}.{OLDEST[1]} or newer.{newest} Install Python from "
        "python.org, or a newer QGIS, and press Set up again."
    )


def install(feedback: core.QgsProcessingFeedback) -> None:
    """Build beside any existing environment, which is replaced only once the new one works."""
    target = toolkit.environment()
    fresh, log = target.with_name("environment-new"), []

    def on_line(line: str, is_error: bool) -> None:
        log.append(line)
        feedback.pushConsoleInfo(line)
        if line.startswith(("Collecting", "Processing")):
            feedback.setProgress(min(feedback.progress() + 70 / _PACKAGES, 80))

    def step(stage: str, python: str, *arguments: str) -> bool:
        feedback.setProgressText(stage)
        return run_python(python, list(arguments), on_line, feedback.isCanceled)[0] == 0

    try:
        base, python = _base_python(candidates()), str(toolkit.python_in(fresh))
        if not step("Making the environment", base, "-m", "venv", "--clear", str(fresh)):
            raise Failure(
                f"{base} could not make an environment; see the log. On Debian and Ubuntu, "
                "install the package python3-venv."
            )
        feedback.setProgress(10)
        # By path: the toolkit is not on PyPI, where its name could be anybody's.
        source = str(next((toolkit.HERE / "toolkit").glob("*.tar.gz")))
        pip = ["-m", "pip", "install", "--prefer-binary", "--progress-bar", "off", source]
        if not step("Downloading and installing the libraries", python, *pip):
            if _OFFLINE.search("\n".join(log)):
                raise Failure(
                    "The libraries could not be downloaded. Check the internet connection and "
                    "press Set up again; files already downloaded are kept."
                )
            raise Failure("The libraries could not be installed. The end of the log says why.")
        toolkit.check(python)
        if target.exists():
            shutil.rmtree(target)
        fresh.rename(target)
    except OSError as error:
        raise Failure(f"Cannot write to {target.parent}: {error.strerror}.") from None
    finally:
        shutil.rmtree(fresh, ignore_errors=True)
    settings.set_interpreter("")
