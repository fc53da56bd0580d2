"""A folder is written all or nothing."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import contents

import ugsolar_gis as ug
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.pages import report

SMALL = ("--district", "Gulu", "--resolution", "0.05")
RECORD = {"software": "ugsolar-gis"}


def test_a_new_run_removes_only_its_own_stale_files(cli):
    cli("map", "-o", "out", "--variable", "pv", *SMALL)
    Path("out/notes.txt").write_text("mine")
    assert "Gulu" in cli("map", "-o", "out", *SMALL).stdout
    assert "pv.tif" not in contents("out") and contents("out")["notes.txt"] == b"mine"
    assert (
        "an input"
        in cli("map", "-o", "out", "--raster", "out/ghi.tif", "--district", "Gulu", code=2).stderr
    )


def test_somebody_elses_file_is_never_replaced(cli):
    Path("districts.csv").write_text("mine")
    assert "not from an earlier run" in cli("map", "-o", ".", *SMALL, code=2).stderr
    assert contents(".") == {"districts.csv": b"mine"}


@pytest.mark.parametrize(
    ("fault", "code"), [(KeyboardInterrupt(), 130), (OSError(28, "No space"), 2)]
)
def test_a_run_that_fails_late_leaves_the_last_one_whole(cli, monkeypatch, fault, code):
    cli("map", "-o", "out", *SMALL)
    before = contents("out")

    def fail(*_):
        raise fault

    monkeypatch.setattr(report, "write_report", fail)
    cli("map", "-o", "out", "--period", "jan", *SMALL, code=code)
    assert contents("out") == before


@pytest.mark.parametrize("moves", range(6))
def test_a_locked_file_at_any_point_of_the_swap_is_rolled_back(tmp_path, monkeypatch, moves):
    def write(*names):
        with output_folder(tmp_path, RECORD) as scratch:
            for name in names:
                (scratch / name).write_text(str(names))

    write("a", "b")
    before, replace, calls = contents(tmp_path), Path.replace, iter(range(99))

    def locked(path, target):
        if next(calls) == moves:
            raise PermissionError(13, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ug.UgsolarError, match="in use"):
        write("b", "c")
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_a_terminated_run_leaves_nothing(tmp_path):
    command = [sys.executable, "-m", "ugsolar_gis", "map", "-o", tmp_path / "out", *SMALL]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not list(tmp_path.glob("out/.*/new/ghi.tif")):
            time.sleep(0.005)
        process.send_signal(signal.SIGTERM)
        assert "Interrupted" in process.stderr.read()
    assert not list(tmp_path.iterdir())
