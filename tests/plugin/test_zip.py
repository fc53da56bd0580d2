"""The plugin's ZIP: what the plugin repository asks of it, and what an offline one carries."""

import ast
import configparser
import email
import io
import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from conftest import ROOT, build_plugin, needs_the_registry
from packaging import tags
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

import ugsolar_gis as ug
from scripts.build_plugin import PROJECT

WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "python_version": "3.12",
    "python_full_version": "3.12.10",
    "implementation_version": "3.12.10",
}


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


def test_the_repositorys_scanners_find_nothing_in_the_plugin_or_the_toolkit(plugin_zip, tmp_path):
    shutil.unpack_archive(plugin_zip, tmp_path)

    def scan(*command):
        done = subprocess.run([sys.executable, "-m", *command], cwd=tmp_path, capture_output=True)
        return json.loads(done.stdout)

    bandit = scan("bandit", "-q", "-r", ".", "-f", "json")
    assert bandit["results"] == bandit["errors"] == []
    assert Path("ugsolar_qgis/toolkit/ugsolar_gis/cli/commands.py") in map(Path, bandit["metrics"])
    assert scan("detect_secrets", "scan", "--no-verify", "--all-files", ".")["results"] == {}
    assert not [path for path in tmp_path.rglob("*") if path.suffix in (".gz", ".whl", ".zip")]


@needs_the_registry
def test_the_windows_bundle_is_complete_under_windows_markers(tmp_path):
    archive = zipfile.ZipFile(build_plugin(tmp_path, "--offline=windows", "--python=3.12"))
    loadable = {*tags.cpython_tags((3, 12), ["cp312"], ["win_amd64"])}
    loadable |= {*tags.compatible_tags((3, 12), "cp312", ["win_amd64"])}
    carried = {}
    for path in (name for name in archive.namelist() if name.endswith(".whl")):
        name, version, _, own = parse_wheel_filename(path.rpartition("/")[2])
        wheel = zipfile.ZipFile(io.BytesIO(archive.read(path)))
        (about,) = (n for n in wheel.namelist() if re.fullmatch(r"[^/]+-info/METADATA", n))
        needs = email.message_from_bytes(wheel.read(about)).get_all("Requires-Dist", [])
        assert own & loadable, path
        carried[name] = version, needs
    wanted = [*PROJECT["project"]["dependencies"], *PROJECT["build-system"]["requires"]]
    queue, seen = [(text, "") for text in wanted], set()
    for text, extra in queue:
        need = Requirement(text)
        if not need.marker or need.marker.evaluate(WINDOWS | {"extra": extra}):
            version, needs = carried[name := canonicalize_name(need.name)]
            assert need.specifier.contains(version, prereleases=True), text
            for each in {(name, extra) for extra in ("", *need.extras)} - seen:
                seen.add(each)
                queue += [(text, each[1]) for text in needs]
    assert {name for name, _ in seen} == set(carried)


@pytest.mark.parametrize("flags", [["--offline=linux"], ["--offline=linux", "--python=3.9"]])
def test_a_bundle_needs_a_python_that_the_toolkit_runs_on(flags, tmp_path, capfd):
    with pytest.raises(subprocess.CalledProcessError):
        build_plugin(tmp_path, *flags)
    assert "3.12" in capfd.readouterr().err and not list(tmp_path.iterdir())
