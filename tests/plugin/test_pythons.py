"""Finding a Python on folders laid out as Windows' and macOS's, and reading pip's failures."""

import json
import os
import sys

import pytest

from qgis_plugin.child import Failure
from qgis_plugin.setup import causes, pythons


def laid_out(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).touch()
    return [(root / name).resolve() for name in names]


def resolved(paths):
    return [os.path.realpath(path) for path in paths]


def test_windows_pythons_are_found_without_path(tmp_path):
    expected = laid_out(
        tmp_path,
        "OSGeo4W/apps/Python39/python.exe",
        "Local/Programs/Python/Python313/python.exe",
        "Local/Programs/Python/Python311/python.exe",
        "Local/Python/pythoncore-3.14-64/python.exe",
        "Program Files/Python312/python.exe",
        "Python312/python.exe",
        "Windows/py.exe",
    )
    (store,) = laid_out(tmp_path, "Local/Microsoft/WindowsApps/python.exe")
    folders = {"LOCALAPPDATA": "Local", "PROGRAMFILES": "Program Files", "SYSTEMROOT": "Windows"}
    variables = {name: str(tmp_path / folder) for name, folder in folders.items()}
    found = pythons.candidate_paths(
        "win32", variables | {"PATH": str(store.parent)}, expected[0].parent
    )
    assert resolved(found) == resolved(expected)


def test_macos_pythons_are_found_and_the_bundled_wrapper_never(tmp_path):
    expected = laid_out(
        tmp_path,
        "Library/Frameworks/Python.framework/Versions/3.13/bin/python3",
        "opt/homebrew/opt/python@3.12/libexec/bin/python",
        "usr/local/bin/python3",
    )
    shunned = laid_out(
        tmp_path, "Applications/QGIS.app/Contents/MacOS/bin/python3", "usr/bin/python3"
    )
    variables = {"PATH": os.pathsep.join(str(path.parent) for path in shunned)}
    found = pythons.candidate_paths("darwin", variables, shunned[0].parents[1], tmp_path)
    assert resolved(found) == resolved(expected)
    assert "application" in pythons.why_unusable(str(shunned[0]), "darwin")


@pytest.mark.skipif(os.name == "nt", reason="stands a shell script in for Python")
def test_a_python_is_known_by_its_own_answer(tmp_path):
    def answering(name, *answer):
        (tmp_path / name).write_text(f"#!/bin/sh\necho '{json.dumps(answer)}'\n")
        (tmp_path / name).chmod(0o755)
        return str(tmp_path / name)

    old = answering("old", "old", [3, 9], "win-amd64", "AMD64", None)
    launcher = answering("py", "behind", [3, 12], "win-amd64", "AMD64", None)
    narrow = answering("x86", "x86", [3, 12], "win32", "AMD64", None)
    mac = answering("mac", "mac", [3, 13], "macosx-10.13-universal2", "arm64", 0)
    found = pythons.usable_pythons(
        [old, str(tmp_path), launcher, launcher, narrow, mac, sys.executable]
    )
    assert [(python.path, python.bundle_flags) for python in found[:3]] == [
        ("behind", "--offline windows --python 3.12"),
        ("x86", ""),
        ("mac", "--offline macos --python 3.13"),
    ]
    assert found[3].version == sys.version_info[:2]
    with pytest.raises(Failure, match=r"3\.9, which is too old"):
        pythons.usable_pythons([old, str(tmp_path)])


RETRY = "WARNING: Retrying after connection broken by 'NewConnectionError(...)'\n"
NONE = "ERROR: No matching distribution found for rasterio>=1.4\n"


@pytest.mark.parametrize(
    ("log", "expected"),
    [
        (RETRY + NONE, "internet connection"),
        (RETRY + "  Downloading affine-3.0-py3-none-any.whl\n" + NONE, "rasterio has no wheel"),
        ("SSLError(SSLCertVerificationError(1, '[SSL: CERTIFICATE_VERIFY_FAILED]" + NONE, "date"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("OSError: [WinError 5] Access is denied", "antivirus"),
        ("something new", "end of the log"),
    ],
)
def test_the_first_cause_is_named_and_not_its_symptom(log, expected):
    assert expected in str(causes.cause_of(log, "Python 3.15"))
