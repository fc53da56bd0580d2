"""A path that cannot be used is refused for its true cause, and odd but legal ones work."""

import errno
import os
import string
import subprocess
import sys
from pathlib import Path, PurePosixPath, PureWindowsPath

import numpy as np
import pytest
from conftest import contents, write_tif
from every_command import ugsolar

import ugsolar_gis as ug
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.paths import problem_behind, problem_with_name

on_windows = pytest.mark.skipif(os.name != "nt", reason="needs Windows")
SMALL = ("--district", "Wakiso", "--only", "tables")
WRITERS = {
    "folder": ("map", *SMALL, "-o", "{}"),
    "rows": ("point", "Gulu", "-o", "{}/rows.csv"),
    "hours": ("hourly", "Gulu", "-o", "{}/hours.csv"),
    "model": ("fit", "in.csv", "-o", "{}/model.json"),
}
READERS = {
    "raster": ("map", "--raster", "{}/ghi.tif"),
    "pattern": ("map", "--raster", "{}/srad_*.tif"),
    "layer": ("map", "--boundaries", "{}/districts.gpkg"),
    "list": ("point", "--sites", "{}/sites.csv"),
    "data": ("sites", "--data", "{}/data"),
    "model file": ("point", "Gulu", "--model", "{}/model.json"),
}


@pytest.fixture
def refusal(cli):
    """What a command says when its path is in ``place``. It must leave nothing behind."""
    Path("in.csv").write_text("rsh,kt\n0.2,0.35\n0.4,0.46\n0.6,0.55\n0.8,0.64\n")

    def run(words, place):
        before = contents(".")
        message = cli(*(word.format(place) for word in words), code=2).stderr
        assert contents(".") == before
        assert "other programs" not in message
        return message

    return run


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (r"C:\maps\a|b\out", "| in the name 'a|b'"),
        ("run 12:30.csv", ": in the name"),
        ('C:\\my out"', "backslash before the closing"),
        ("C:\temp", "put r before"),
        (r"maps\con", "for a device"),
    ],
)
def test_names_that_windows_forbids_are_known_on_any_system(path, expected):
    assert expected in ". ".join(problem_with_name(PureWindowsPath(path)))
    assert problem_with_name(PurePosixPath(path)) is None


@pytest.mark.parametrize(
    "path",
    [r"C:\cost $$ [é]\50%", "D:out", r"\\server\share\maps", r"\\?\C:\long", r"..\console.csv"],
)
def test_names_that_windows_allows_pass(path):
    assert problem_with_name(PureWindowsPath(path)) is None


@on_windows
@pytest.mark.parametrize("words", (WRITERS | READERS).values(), ids=WRITERS | READERS)
def test_a_drive_that_is_not_there_is_named(words, refusal):
    letter = next(x for x in string.ascii_uppercase[4:] if not os.path.isdir(f"{x}:\\"))  # noqa: PTH112
    assert f"the drive {letter}: is not there" in refusal(words, f"{letter}:/maps")


@on_windows
@pytest.mark.parametrize("name", ["why?", "run 12:30", 'my out"', "aux"])
@pytest.mark.parametrize("words", WRITERS.values(), ids=WRITERS)
def test_an_illegal_name_is_named(words, name, refusal):
    message = refusal(words, name)
    assert "Windows" in message and f"'{name}'" in message


@pytest.mark.parametrize("words", WRITERS.values(), ids=WRITERS)
def test_a_file_in_the_place_of_a_folder_is_named(words, refusal):
    assert "in.csv is a file, not a folder" in refusal(words, "in.csv/maps")


@pytest.mark.parametrize("words", (WRITERS | READERS).values(), ids=WRITERS | READERS)
def test_a_name_that_is_too_long_is_named(words, refusal):
    assert "too long" in refusal(words, "n" * 300)


@pytest.mark.parametrize(
    ("number", "expected"),
    [(errno.EROFS, "write protection"), (errno.EACCES, "permissions"), (errno.EIO, "the drive")],
)
def test_each_error_of_the_system_gets_its_own_fix(number, expected, tmp_path):
    assert expected in problem_behind(OSError(number, os.strerror(number)), tmp_path).fix


def test_the_program_takes_stars_and_dollars_as_they_are_typed(tmp_path):
    (tmp_path / "maps [2024]").mkdir()
    for month in range(1, 13):
        path = tmp_path / f"maps [2024]/srad_{month:02}.tif"
        write_tif(path, 5 + np.arange(16).reshape(4, 4) / 20, unit="kWh/m2/day")
    write_tif(tmp_path / "srad_01.tif", np.full((4, 4), 5), unit="kWh/m2/day")
    write_tif(tmp_path / "srad_02.tif", np.full((4, 4), 6), unit="kWh/m2/day")
    runs = {"cost $$": ["maps [2024]/srad_*.tif"], "%PATH%": ["srad_*.tif", "--period", "feb"]}
    for output, raster in runs.items():
        done = ugsolar("map", *SMALL, "-o", output, "--raster", *raster, folder=tmp_path)
        assert done.returncode == 0, done.stderr
        assert (tmp_path / output / "districts.csv").exists()


HOLD_THE_LOCK = """
import pathlib, sys
from ugsolar_gis.outputs.files.lock import folder_lock
with folder_lock(pathlib.Path(sys.argv[1])):
    print("held", flush=True)
    sys.stdin.read()
"""


def test_the_lock_holds_against_another_process_and_ends_when_that_is_killed(tmp_path):
    def write():
        with output_folder(tmp_path, {"software": "ugsolar-gis"}) as scratch:
            (scratch / "a").touch()

    command = [sys.executable, "-c", HOLD_THE_LOCK, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline().strip() == b"held"
        with pytest.raises(ug.UgsolarError, match="Another run"):
            write()
        holder.kill()
        holder.stdout.read()  # ends once a launcher's child has gone too
    write()
    assert set(contents(tmp_path)) == {"a", "run.json"}


def test_a_drive_without_locks_is_written_to(tmp_path, monkeypatch):
    def no_locks(_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("filelock.FileLock.acquire", no_locks)
    with output_folder(tmp_path, {"software": "ugsolar-gis"}) as scratch:
        (scratch / "a").touch()
    assert set(contents(tmp_path)) == {"a", "run.json"}


@on_windows
def test_a_file_that_is_really_open_stops_the_run_and_nothing_changes(cli):
    cli("map", *SMALL, "-o", "out")
    cli("point", "Gulu", "-o", "rows.csv")
    before = contents("out"), Path("rows.csv").read_bytes()
    with Path("out/districts.csv").open("rb"), Path("rows.csv").open("rb"):
        assert "in other programs" in cli("map", *SMALL, "-o", "out", code=2).stderr
        assert "in other programs" in cli("point", "Lira", "-o", "rows.csv", code=2).stderr
    assert (contents("out"), Path("rows.csv").read_bytes()) == before


def test_a_name_that_starts_with_a_tilde_is_a_name_and_a_lone_one_is_home(cli, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(Path("home").absolute()))
    cli("point", "Gulu", "-o", "~clinics.csv")
    cli("point", "--sites", "~clinics.csv", "-o", "~/rows.csv")
    cli("map", *SMALL, "-o", "~draft")
    assert Path("home/rows.csv").exists() and Path("~draft/districts.csv").exists()
