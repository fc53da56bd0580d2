"""The plugin inside real QGIS: the system's, and the 3.44 that .ci/qgis installs."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from conftest import ROOT, SYSTEM_PATH, build_plugin, lacking, need, need_qgis
from services import serving

import ugsolar_gis as ug

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="starts QGIS under Linux's Xvfb"),
    pytest.mark.skipif(
        not os.environ.get("CI"), reason="takes minutes inside QGIS; set CI=true to run it"
    ),
]

# Keep QGIS off the network: no news feed, version check or plugin repository.
# And no "Task complete" message, which it shows for any run that takes over five seconds.
QUIET_PROFILE = """\
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
minTaskLengthForSystemNotification=3600
news-feed\\items\\httpsfeedqgisorg\\enabled=false
plugin_installer\\checkOnStart=false
[qgis]
checkVersion=false
"""


def qgis_environment(tmp_path):
    dropped = ("UGSOLAR_PYTHON", "PYTEST", "PYTHONPATH", "QT_", "PIP_")
    kept = {k: v for k, v in os.environ.items() if not k.startswith(dropped)}
    own = {"XDG_DATA_HOME": str(tmp_path), "LC_ALL": "C.UTF-8", "PIP_CONFIG_FILE": os.devnull}
    # QGIS must find the system's Python, not ours, first.
    return kept | own | {"PATH": f"{SYSTEM_PATH}:/usr/sbin"}


def in_qgis_3_44():
    """The start of a command that runs in the environment that .ci/qgis makes."""
    need("micromamba")
    prefix = os.environ.get("UGSOLAR_QGIS_PREFIX")
    if not prefix or not Path(prefix, "bin/qgis").exists():
        lacking("QGIS 3.44 in UGSOLAR_QGIS_PREFIX, the folder that .ci/qgis prints")
    return [shutil.which("micromamba"), "run", "--prefix", prefix]


def run_checks(checks, plugin, tmp_path, start=()):
    """Start QGIS on a planner's screen, and have it run those checks."""
    profiles, log = tmp_path / "profilés QGIS", tmp_path / "checks.log"
    settings = profiles / "profiles/default/QGIS/QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(QUIET_PROFILE)
    environment = qgis_environment(tmp_path) | {
        "UGSOLAR_ZIP": str(plugin),
        "UGSOLAR_TOOLKIT": sys.executable,
        "UGSOLAR_CHECKS": str(ROOT / "tests/in_qgis" / checks),
        "UGSOLAR_LOG": str(log),
    }
    command = [*start, "xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "timeout", "1500", "qgis"]
    command += ["--nologo", "--noversioncheck", "--profiles-path", profiles]
    command += ["--code", ROOT / "tests/in_qgis/launch.py"]
    done = subprocess.run(command, env=environment, capture_output=True, cwd=tmp_path)
    report = log.read_text(encoding="utf-8") if log.exists() else ""
    print(report)
    assert done.returncode == 0, done.stderr.decode(errors="replace")[-8000:]
    assert re.search(r"\d+ passed", report) and "skipped" not in report
    return report


def test_inside_the_systems_qgis(plugin_zip, tmp_path, monkeypatch):
    need("qgis", "xvfb-run", "xauth", "timeout", "pgrep")
    need_qgis("pytest")
    with serving(monkeypatch, tmp_path / "cache"):
        run_checks(".", plugin_zip, tmp_path)


def test_inside_qgis_3_44(plugin_zip, tmp_path, monkeypatch):
    need("xvfb-run", "xauth", "timeout", "pgrep")
    start = in_qgis_3_44()
    with serving(monkeypatch, tmp_path / "cache"):
        assert "QGIS 3.44." in run_checks(".", plugin_zip, tmp_path, start)


def test_set_up_from_a_bundle_with_the_network_cut_off(tmp_path):
    need("unshare", "xvfb-run", "xauth", "timeout", "pgrep")
    ask = "import sysconfig; print(sysconfig.get_python_version())"
    python = subprocess.check_output([*in_qgis_3_44(), "python", "-c", ask], text=True).strip()
    bundle = build_plugin(tmp_path, "--offline=linux", f"--python={python}")
    run_checks("offline.py", bundle, tmp_path, ["unshare", "--net", *in_qgis_3_44()])
    shutil.rmtree(tmp_path)  # over 1 GB


def test_qgis_process_needs_only_the_output(plugin_zip, tmp_path):
    need("qgis_process")
    need_qgis()
    profile = tmp_path / "QGIS/QGIS3/profiles/default"
    shutil.unpack_archive(plugin_zip, profile / "python/plugins")
    (profile / "QGIS").mkdir()
    (profile / "QGIS/QGIS3.ini").write_text("[PythonPlugins]\nugsolar_qgis=true\n")
    environment = qgis_environment(tmp_path) | {
        "UGSOLAR_PYTHON": sys.executable,
        "QT_QPA_PLATFORM": "offscreen",
    }
    # Debian 12's wrapper script adds a flag that the program rejects.
    program = shutil.which("qgis_process.bin") or "qgis_process"
    command = [program, "run", "ugsolar:map", "--", f"OUTPUT={tmp_path / 'out'}"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    regions = pd.read_csv(tmp_path / "out/regions.csv")
    assert regions["mean"].tolist() == pytest.approx(ug.solar_map().regions["mean"].tolist())
