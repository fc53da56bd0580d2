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
# Prints a Python's path, version, platform and processor, and whether it is free-threaded.
_DESCRIBE_YOURSELF = (
    "import json, sys, sysconfig as c; print(json.dumps([sys.executable, sys.version_info[:2], "
    "c.get_platform(), __import__('platform').machine(), c.get_config_var('Py_GIL_DISABLED')]))"
)
# From Python's name for a platform to that of build_plugin.py.
_BUNDLE_PLATFORMS = {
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


_REMEDY = "Choose another, or install Python from python.org."


class Python(NamedTuple):
    """An interpreter, as it describes itself."""

    path: str
    version: tuple[int, int]
    platform: str  # as build_plugin.py names it, where it has a bundle for it

    @property
    def number(self) -> str:
        """Its version as text, such as "3.12"."""
        major, minor = self.version
        return f"{major}.{minor}"

    @property
    def bundle_flags(self) -> str:
        """The flags that build a ZIP with its libraries. They are empty if none can be built."""
        if self.platform not in _BUNDLE_PLATFORMS.values():
            return ""
        return f"--offline {self.platform} --python {self.number}"


class _Place(NamedTuple):
    """Where to look for Pythons."""

    folder: Path
    pattern: str


def why_unusable(path: str, system: str = sys.platform) -> str | None:
    """Return the reason why a Python is not even to be started, if there is one."""
    if system == "darwin":
        path = str(Path(path).resolve())
    plain_path = path.replace("\\", "/").lower()
    if system == "darwin" and ".app/contents/" in plain_path:
        return "is part of an application, and environments made from it break"
    if system == "win32" and "/windowsapps/" in plain_path:
        return "is the Microsoft Store's, which hides its files from QGIS"
    return None


def candidate_paths(
    system: str = sys.platform,
    variables: Mapping[str, str] = os.environ,
    own: Path = Path(sys.prefix),
    root: Path = Path("/"),
) -> list[str]:
    """List the paths that may be Pythons, starting with the one in QGIS's ``own`` prefix.

    ``sys.executable`` is of no use: on Windows and macOS it is QGIS itself.
    """
    on_path = [Path(folder) for folder in variables.get("PATH", "").split(os.pathsep) if folder]
    if system == "win32":
        places = _places_on_windows(own, variables, on_path)
    elif system == "darwin":
        # Apple's own python3 opens a window that offers Xcode.
        on_path = [folder for folder in on_path if folder != root / "usr/bin"]
        places = [_Place(root, pattern) for pattern in _ON_MACOS] + _places_on_unix(on_path)
    else:
        places = [_Place(own, "bin/python3"), *_places_on_unix(on_path)]

    paths: list[str] = []
    for place in places:
        with contextlib.suppress(OSError):  # a drive that is gone, or a forbidden folder
            matches = sorted(place.folder.glob(place.pattern), reverse=True)
            paths += [str(match) for match in matches]
    each_once = dict.fromkeys(paths)
    return [path for path in each_once if why_unusable(path, system) is None]


def _places_on_windows(
    own: Path, variables: Mapping[str, str], on_path: list[Path]
) -> list[_Place]:
    places = [_Place(own, "python.exe")]
    for name, patterns in _ON_WINDOWS.items():
        if name in variables:
            places += [_Place(Path(variables[name]), pattern) for pattern in patterns]
    return places + [_Place(folder, "python.exe") for folder in on_path]


def _places_on_unix(on_path: list[Path]) -> list[_Place]:
    places = []
    for folder in on_path:
        places += [_Place(folder, "python3"), _Place(folder, "python3.[1-9][0-9]")]
    return places


def examine(path: str) -> Python:
    """Ask a Python what it is, and refuse one that cannot serve.

    A launcher answers for the Python behind it.
    """
    _refuse_if_unusable(path)
    try:
        output = run_python(path, ["-c", _DESCRIBE_YOURSELF]).output
        last_line = output.strip().split("\n")[-1]
        real_path, (major, minor), platform, machine, is_free_threaded = json.loads(last_line)
    except (Failure, TypeError, ValueError):
        raise Failure(f"{path} does not run as Python. {_REMEDY}") from None
    if platform.startswith("macosx"):  # one build may serve both processors
        platform = f"macosx-{machine}"
    if is_free_threaded:
        platform += "-free-threaded"
    python = Python(real_path, (major, minor), _BUNDLE_PLATFORMS.get(platform, platform))
    if python.version < OLDEST:
        oldest = ".".join(map(str, OLDEST))
        raise Failure(
            f"The toolkit needs Python {oldest} or newer, and {path} is {python.number}, which is "
            f"too old. {_REMEDY}"
        )
    _refuse_if_unusable(real_path)
    return python


def _refuse_if_unusable(path: str) -> None:
    reason = why_unusable(path)
    if reason is not None:
        raise Failure(f"{path} {reason}. {_REMEDY}")


def usable_pythons(paths: list[str]) -> list[Python]:
    """Return the Pythons that can serve, each once. With none, say what is wrong with the first."""
    by_real_path: dict[Path, Python] = {}
    failures = []
    for path in paths:
        try:
            python = examine(path)
        except Failure as failure:
            failures.append(failure)
        else:
            by_real_path.setdefault(Path(python.path).resolve(), python)
    if by_real_path:
        return list(by_real_path.values())
    if failures:
        raise failures[0]
    raise Failure("No Python was found. Install one from python.org.")
