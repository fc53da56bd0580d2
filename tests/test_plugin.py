"""The plugin's ZIP, and the plugin inside real QGIS."""

import ast
import configparser
import os
import re
import shutil
import subprocess
import sys
import zipfile

import pandas as pd
import pytest
from conftest import ROOT, SYSTEM_PATH, need, need_qgis

import ugsolar_gis as ug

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


@pytest.fixture(scope="module")
def plugin_zip(tmp_path_factory):
    path = tmp_path_factory.mktemp("dist") / "ugsolar_qgis.zip"
    subprocess.run([sys.executable, ROOT / "scripts/build_plugin.py", "-o", path], check=True)
    return path


@pytest.fixture
def qgis_environment(tmp_path):
    need_qgis()
    kept = {
        k: v for k, v in os.environ.items() if not k.startswith(("UGSOLAR_PYTHON", "PYTEST", "QT_"))
    }
    # QGIS must find the system's Python, not ours, first.
    return kept | {"PATH": SYSTEM_PATH, "XDG_DATA_HOME": str(tmp_path), "LC_ALL": "C.UTF-8"}


def test_zip_meets_the_plugin_repository_rules(plugin_zip):
    archive = zipfile.ZipFile(plugin_zip)
    names = archive.namelist()
    assert plugin_zip.stat().st_size < 25e6
    assert {name.split("/")[0] for name in names} == {"ugsolar_qgis"}
    assert {f"ugsolar_qgis/{name}" for name in ("__init__.py", "metadata.txt", "LICENSE")} <= set(
        names
    )
    assert not [name for name in names if re.search(r"\.(pyc|so|dll|exe)$|/\.", name)]
    metadata = configparser.ConfigParser()
    metadata.read_string(archive.read("ugsolar_qgis/metadata.txt").decode())
    general = metadata["general"]
    for key in ("name", "description", "author", "email", "about", "tracker", "repository"):
        assert general[key] and not general[key].startswith("@")
    assert general["version"] == ug.__version__
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")


@pytest.mark.parametrize("path", sorted((ROOT / "qgis_plugin").rglob("*.py")), ids=lambda p: p.name)
def test_plugin_is_plain_python_37_and_qgis(path):
    source = path.read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source, feature_version=(3, 7))))
    modules = [n.module for n in nodes if isinstance(n, ast.ImportFrom) and not n.level]
    modules += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    assert {name.split(".")[0] for name in modules} <= sys.stdlib_module_names | {"qgis"}
    assert not re.search(r"shell=True|\b(eval|exec)\(", source)


def test_inside_qgis(plugin_zip, qgis_environment, tmp_path):
    need("qgis", "xvfb-run", "xauth", "timeout", "pgrep")
    need_qgis("pytest")
    profiles, log = tmp_path / "profilés QGIS", tmp_path / "checks.log"
    settings = profiles / "profiles/default/QGIS/QGIS3.ini"
    settings.parent.mkdir(parents=True)
    settings.write_text(QUIET_PROFILE)
    inner = {
        "UGSOLAR_ZIP": str(plugin_zip),
        "UGSOLAR_TOOLKIT": sys.executable,
        "UGSOLAR_CHECKS": str(ROOT / "tests/in_qgis"),
        "UGSOLAR_LOG": str(log),
    }
    command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", "timeout", "1500", "qgis"]
    command += ["--nologo", "--noversioncheck", "--profiles-path", profiles]
    command += ["--code", ROOT / "tests/in_qgis/launch.py"]
    done = subprocess.run(command, env=qgis_environment | inner, capture_output=True, cwd=tmp_path)
    report = log.read_text(encoding="utf-8") if log.exists() else ""
    print(report)
    assert done.returncode == 0, done.stderr.decode(errors="replace")[-2000:]
    assert re.search(r"\d+ passed", report)


def test_qgis_process_needs_only_the_output(plugin_zip, qgis_environment, tmp_path):
    need("qgis_process")
    profile = tmp_path / "QGIS/QGIS3/profiles/default"
    shutil.unpack_archive(plugin_zip, profile / "python/plugins")
    (profile / "QGIS").mkdir()
    (profile / "QGIS/QGIS3.ini").write_text("[PythonPlugins]\nugsolar_qgis=true\n")
    environment = qgis_environment | {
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
