"""The command draws in a second process, which must change nothing but the time."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest
from conftest import contents

import ugsolar_gis as ug
from ugsolar_gis import second_process

pytestmark = pytest.mark.skipif(os.cpu_count() == 1, reason="one core starts no second process")


def start_map(folder, *flags, **popen_options):
    command = [sys.executable, "-m", "ugsolar_gis", "map", "--district=Gulu", "-o", folder, *flags]
    environment = os.environ | {"UGSOLAR_PROGRESS": "json"}
    return psutil.Popen(command, env=environment, stderr=subprocess.PIPE, **popen_options)


def second_processes(process):
    """On Windows, a virtual environment's launcher comes before each Python."""
    found = []
    for child in process.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if "import serve" in " ".join(child.cmdline()) and not child.children():
                found.append(child)
    return found


def started(folder, *flags, **popen_options):
    """A map that has got as far as its inputs, and its other processes."""
    process = start_map(folder, *flags, **popen_options)
    process.stderr.readline()
    return process, second_processes(process)


def ends(process):
    """Wait for a process that is not our child, and that perhaps nobody will reap."""
    deadline = time.monotonic() + 60
    with suppress(psutil.NoSuchProcess):
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
    return True


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The files that one process writes."""
    return contents(ug.solar_map(district="Gulu").save(tmp_path_factory.mktemp("one")))


@pytest.mark.parametrize("killed", [False, True])
def test_the_files_are_those_of_one_process_even_if_the_second_dies(killed, expected, tmp_path):
    process, (second,) = started(tmp_path / "two")
    if killed:
        second.kill()
    assert b"Traceback" not in process.communicate()[1] and process.returncode == 0
    found = contents(tmp_path / "two")
    assert {name for name in expected if found[name] != expected[name]} <= {
        "run.json",
        "report.html",
    }
    assert len(found["report.html"]) == len(expected["report.html"]) and not second.is_running()


@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_it_does_not_outlive_the_first(how, tmp_path):
    process, (second,) = started(tmp_path / "out")
    getattr(process, how)()
    assert b"Traceback" not in process.communicate(timeout=60)[1] and ends(second)


def test_none_is_started_without_a_picture(tmp_path):
    process, others = started(tmp_path / "report", "--only=tables,vectors")
    process.communicate()
    assert others == [] and process.returncode == 0


@pytest.mark.skipif(os.name == "nt", reason="it would interrupt the tests' own console")
@pytest.mark.parametrize("seconds", [0, 0.02, 0.06, 0.3])
def test_ctrl_c_reaches_both_and_shows_no_traceback(seconds, tmp_path):
    def heed_ctrl_c():  # which a shell's background job ignores
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = start_map(tmp_path / "out", start_new_session=True, preexec_fn=heed_ctrl_c)
    while not (others := second_processes(process)):
        assert process.poll() is None
    time.sleep(seconds)
    os.killpg(process.pid, signal.SIGINT)
    said = process.communicate(timeout=60)[1]
    assert b"Traceback" not in said and b"Interrupted" in said
    # If it arrives inside an exec(), as when a dataclass is made, Python ends by raising the signal
    # again, though we have handled it. A shell reports that as 130 too.
    assert process.returncode in (130, -signal.SIGINT)
    assert ends(others[0]) and not list(tmp_path.iterdir())


@pytest.mark.parametrize("moment", ["starting", "warming up", "in a call"])
def test_an_interrupted_second_process_is_silent_on_any_system(
    moment, tmp_path, monkeypatch, capfd
):
    interrupt = "import signal; signal.default_int_handler(signal.SIGINT, None)"
    marker = f"open({str(tmp_path / 'reached')!r}, 'w').close()"
    there = f"import os\nif os.getpid() != {os.getpid()}:\n    {marker}\n    {interrupt}"
    module = "sitecustomize" if moment == "starting" else "interrupted"
    (tmp_path / f"{module}.py").write_text(there, encoding="utf-8")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    warm_up = "interrupted:os.getpid" if moment == "warming up" else "os:getpid"
    with (
        second_process.keep_second_process(warm_up),
        second_process.in_second_process() as hand_over,
    ):
        hand_over(exec, there, {})
        hand_over(os.mkdir, tmp_path / "made here")
    assert (tmp_path / "reached").exists() and (tmp_path / "made here").is_dir()
    assert capfd.readouterr() == ("", "")


def test_it_imports_nothing_from_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("open('imported', 'w').close()")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setattr(sys, "path", [entry for entry in sys.path if entry])
    with (
        second_process.keep_second_process("os:getpid"),
        second_process.in_second_process() as hand_over,
    ):
        hand_over(os.getpid)
    assert not (tmp_path / "imported").exists()


def test_calls_are_made_there_and_a_failure_is_raised_here(tmp_path):
    with (
        second_process.keep_second_process("os:getpid"),
        second_process.in_second_process() as hand_over,
    ):
        hand_over(os.chdir, tmp_path)
        hand_over(os.mkdir, "made there")
    assert (tmp_path / "made there").is_dir() and not tmp_path.samefile(".")
    with (
        pytest.raises(FileExistsError),
        second_process.keep_second_process("os:getpid"),
        second_process.in_second_process() as hand_over,
    ):
        hand_over(os.mkdir, tmp_path)
