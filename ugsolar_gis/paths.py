"""The paths that users type, and why one cannot be used, in words that name the cause and fix."""

import errno
import os
import re
from pathlib import Path, PurePath, PureWindowsPath
from typing import NamedTuple

_FORBIDDEN_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]')
_WINDOWS_DEVICE = re.compile(r"CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9]", re.IGNORECASE)
_LONGEST_NAME = 255  # characters
_LONGEST_WINDOWS_PATH = 259  # characters, unless an administrator has allowed more
_WINDOWS_ERROR_TOO_LONG = 206
_DISK_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
_IN_USE_OR_FORBIDDEN = (errno.EACCES, errno.EPERM, errno.EBUSY)


class Problem(NamedTuple):
    """What is wrong and what to do about it, each without a full stop."""

    cause: str
    fix: str


_TOO_LONG = Problem("the path is too long", "Use shorter names")


def expand_home(typed: str | os.PathLike[str]) -> Path:
    """Put the user's folder for a leading ``~``. A name such as ``~draft.csv`` is just a name.

    ``Path.expanduser`` takes that for another user's: it fails, or on Windows guesses a folder.
    """
    path = Path(typed)
    if os.name == "nt" and path.parts[:1] != ("~",):
        return path
    return Path(os.path.expanduser(path))  # which leaves an unknown user's name alone


def problem_with_path(path: Path) -> Problem | None:
    """Find what no file at ``path`` could get past, without trying to open it."""
    return problem_with_name(path) or problem_with_place(path)


def problem_with_place(path: Path) -> Problem | None:
    """Find a missing drive or an overlong name. These also hold for a pattern such as ``*.tif``."""
    if any(len(name) > _LONGEST_NAME for name in path.parts):
        return _TOO_LONG
    absolute = path.absolute()
    if absolute.drive and not os.path.isdir(absolute.anchor):
        return Problem(f"the drive {absolute.drive} is not there", "Plug it in or connect to it")
    return None


def problem_with_name(path: PurePath) -> Problem | None:
    r"""Find a name that Windows does not allow, in a Windows path.

    Trying the name is no test: ``12:30.csv`` is taken for a hidden part of a file called ``12``.

    >>> problem_with_name(PureWindowsPath(r"C:\maps\why?")).cause
    "Windows does not allow ? in the name 'why?'"
    """
    if not isinstance(path, PureWindowsPath):
        return None
    names = path.parts[1:] if path.anchor else path.parts
    for name in names:
        forbidden = _FORBIDDEN_ON_WINDOWS.search(name)
        if forbidden:
            return _problem_with_character(forbidden[0], name)
        if _WINDOWS_DEVICE.fullmatch(name):
            return Problem(f"Windows keeps the name '{name}' for a device", "Use another name")
    return None


def _problem_with_character(character: str, name: str) -> Problem:
    if character == '"':  # "C:\my maps\" arrives as C:\my maps"
        return Problem(
            f"Windows does not allow \" in the name '{name}'",
            "If the path was typed in quotes, leave out the backslash before the closing one",
        )
    if not character.isprintable():  # "C:\temp" in Python holds a tab
        return Problem(
            f"Windows does not allow the control character in the name {name!r}",
            "In Python, write the path with / or put r before its opening quote",
        )
    return Problem(
        f"Windows does not allow {character} in the name '{name}'",
        'Use a name without < > : " | ? or *',
    )


def problem_behind(error: OSError, path: Path) -> Problem:
    """Explain an error that the system gave for ``path``, or for a file inside it."""
    if problem := problem_with_path(path):  # a stick may have been pulled out since the start
        return problem
    cause = str(error.strerror or error)
    if error.errno in _DISK_FULL:
        return Problem(f"disk full ({cause})", "Free some space, or choose another place")
    if _is_too_long(error):
        return _TOO_LONG
    if error.errno in _IN_USE_OR_FORBIDDEN:
        what = "its files" if os.path.isdir(path) else "it"
        return Problem(cause, f"Close {what} in other programs, or check its permissions")
    if error.errno == errno.EROFS:
        return Problem(cause, "Turn off the drive's write protection, or choose another place")
    if file := _file_in_place_of_folder(error, path):
        return Problem(f"{file} is a file, not a folder", "Move that file, or use another name")
    return Problem(cause, "Check the name and the drive")


def _is_too_long(error: OSError) -> bool:
    if error.errno == errno.ENAMETOOLONG:
        return True
    if getattr(error, "winerror", None) == _WINDOWS_ERROR_TOO_LONG:
        return True
    # For a file, Windows only says that it is not found.
    if os.name == "nt" and error.errno == errno.ENOENT and error.filename:
        return len(str(Path(error.filename).absolute())) > _LONGEST_WINDOWS_PATH
    return False


def _file_in_place_of_folder(error: OSError, path: Path) -> Path | None:
    if error.errno not in (errno.ENOTDIR, errno.EEXIST, errno.ENOENT):
        return None
    for place in (path, *path.parents):
        if os.path.isfile(place):
            return place
    return None
