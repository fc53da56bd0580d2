"""The command draws in a second process, which must change nothing but the time."""

import os
import subprocess
import sys

import psutil
import pytest
from conftest import contents

import ugsolar_gis as ug
from ugsolar_gis import second_process

pytestmark = pytest.mark.skipif(os.cpu_count() == 1, reason="one core starts no second process")


def started(folder):
    """A map that has got as far as its inputs, and its other processes."""
    command = [sys.executable, "-m", "ugsolar_gis", "map", "--district=Gulu", "-o", folder]
    process = psutil.Popen(
        command, env=os.environ | {"UGSOLAR_PROGRESS": "json"}, stderr=subprocess.PIPE
    )
    process.stderr.readline()
    return process, [c for c in process.children() if "spawn_main" in " ".join(c.cmdline())]


@pytest.mark.parametrize("killed", [False, True])
def test_the_files_are_those_of_one_process_even_if_the_second_dies(killed, tmp_path):
    process, (second,) = started(tmp_path / "two")
    if killed:
        second.kill()
    assert b"Traceback" not in process.communicate()[1] and process.returncode == 0
    found, expected = (
        contents(tmp_path / "two"),
        contents(ug.solar_map(district="Gulu").save(tmp_path / "one")),
    )
    assert {name for name in expected if found[name] != expected[name]} <= {
        "run.json",
        "report.html",
    }
    assert len(found["report.html"]) == len(expected["report.html"]) and not second.is_running()


@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_it_does_not_outlive_the_first(how, tmp_path):
    process, _ = started(tmp_path / "out")
    getattr(process, how)()
    assert b"Traceback" not in process.communicate(timeout=60)[1]  # ends when both have closed it


def test_calls_are_made_there_and_a_failure_is_raised_here(tmp_path):
    with second_process.standing_by("os:getpid"), second_process.elsewhere() as hand_over:
        hand_over(os.chdir, tmp_path)
        hand_over(os.mkdir, "made there")
    assert (tmp_path / "made there").is_dir() and not tmp_path.samefile(".")
    with (
        pytest.raises(FileExistsError),
        second_process.standing_by("os:getpid"),
        second_process.elsewhere() as hand_over,
    ):
        hand_over(os.mkdir, tmp_path)
