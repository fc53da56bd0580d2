"""The Pythons on this computer that an environment could be made from."""

from __future__ import annotations

import contextlib
import json
import os
import sys
from pathlib import Path
from typing import Mapping, NamedTuple

from ..child import Failure, run_python

OLDEST = (3, 11)
_ASK = (
    "import json, sys, sysconfig as c; print(json.dumps([sys.executable, sys.version_info[:2], "
    "c.get_platform(), __import__('platform').machine(), c.get_config_var('Py_GIL_DISABLED')]))"
)
_BUNDLES = {
    "win-amd64": "windows",
    "linux-x86_64": "linux",
    "macosx-arm64": "macos",
    "macosx-x86_64": "macos-intel",
}
# Under the folder that each variable names. QGIS resets PATH, so it cannot be relied on.
_ON_WINDOWS = {
    "LOCALAPPDATA": (
        "Programs/Python/Python3*/python.exe",
        "Python/pythoncore-*/python.exe",
        "Programs/Python/Launcher/py.exe",
    ),
    "PROGRAMFILES": ("Python3*/python.exe",),
    "SYSTEMROOT": ("../Python3*/python.exe", "py.exe"),
}
_ON_MACOS = (
    "Library/Frameworks/Python.framework/Versions/3.*/bin/python3",
    "opt/homebrew/opt/python@3.*/libexec/bin/python",
    "usr/local/opt/python@3.*/libexec/bin/python",
    "opt/homebrew/bin/python3",
    "usr/local/bin/python3",
    "opt/local/bin/python3.1[0-9]",
)


class Python(NamedTuple):
    path: str
    version: tuple[int, int]
    platform: str  # as build_plugin.py names it, where it has a bundle for it

    @property
    def number(self) -> str:
        return "{}.{}".format(*self.version)

    @property
    def bundle(self) -> str:
        """The flags that build a ZIP with its libraries; "" if none can be built."""
        known = self.platform in _BUNDLES.values()
        return f"--offline {self.platform} --python {self.number}" if known else ""


def unusable(path: str, system: str = sys.platform) -> str:
    """Why a Python is not even to be started, if so."""
    plain = str(Path(path).resolve() if system == "darwin" else path).replace("\\", "/").lower()
    if system == "darwin" and ".app/contents/" in plain:
        return "is part of an application, and environments made from it break"
    if system == "win32" and "/windowsapps/" in plain:
        return "is the Microsoft Store's, which hides its files from QGIS"
    return ""


def candidates(
    system: str = sys.platform,
    variables: Mapping[str, str] = os.environ,
    own: Path = Path(sys.prefix),
    root: Path = Path("/"),
) -> list[str]:
    """QGIS's own first. On Windows and macOS, sys.executable is QGIS itself."""
    path = [Path(each) for each in variables.get("PATH", "").split(os.pathsep) if each]
    if system == "win32":
        places = [(own, "python.exe")]
        for name in (name for name in _ON_WINDOWS if name in variables):
            places += [(Path(variables[name]), pattern) for pattern in _ON_WINDOWS[name]]
        places += [(folder, "python.exe") for folder in path]
    else:
        if system == "darwin":  # Apple's own python3 opens a window that offers Xcode
            path = [folder for folder in path if folder != root / "usr/bin"]
            places = [(root, pattern) for pattern in _ON_MACOS]
        else:
            places = [(own, "bin/python3")]
        places += [(folder, name) for folder in path for name in ("python3", "python3.[1-9][0-9]")]
    found: list[Path] = []
    for folder, pattern in places:
        with contextlib.suppress(OSError):  # a drive that is gone, or a forbidden folder
            found += sorted(folder.glob(pattern), reverse=True)
    return [each for each in dict.fromkeys(map(str, found)) if not unusable(each, system)]


def examine(path: str) -> Python:
    """Ask it what it is. A launcher answers for the Python behind it."""
    fix = "Choose another, or install Python from python.org."
    if unusable(path):
        raise Failure(f"{path} {unusable(path)}. {fix}")
    try:
        answer = run_python(path, ["-c", _ASK])[1].strip().rpartition("\n")[2]
        real, version, platform, machine, free_threaded = json.loads(answer)
    except (Failure, TypeError, ValueError):
        raise Failure(f"{path} does not run as Python. {fix}") from None
    if platform.startswith("macosx"):  # one build may serve both processors
        platform = f"macosx-{machine}"
    platform += "-free-threaded" * bool(free_threaded)
    python = Python(real, (version[0], version[1]), _BUNDLES.get(platform, platform))
    if python.version < OLDEST:
        raise Failure(
            f"The toolkit needs Python {OLDEST[0]}.{OLDEST[1]} or newer, and {path} is "
            f"{python.number}, which is too old. {fix}"
        )
    if unusable(real):
        raise Failure(f"{real} {unusable(real)}. {fix}")
    return python


def usable(paths: list[str]) -> list[Python]:
    """Those that are new enough, each once. Without any, say what is wrong with the first."""
    found: dict[Path, Python] = {}
    failures = []
    for path in paths:
        try:
            python = examine(path)
            found.setdefault(Path(python.path).resolve(), python)
        except Failure as failure:
            failures.append(failure)
    if not found:
        raise [*failures, Failure("No Python was found. Install one from python.org.")][0]
    return list(found.values())
