"""Finding or installing the toolkit."""

import base64
import json
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from driving import PYTHON, listening, message, press, reload_plugin, script, wait
from qgis import core


def set_up(panel):
    press(panel.setup.install, panel.setup.runner)
    return panel.setup.status.text()


@pytest.fixture
def closed(monkeypatch):
    """An index of packages at which nothing listens."""
    with listening(404) as server:
        monkeypatch.setenv("PIP_INDEX_URL", server.url)
    monkeypatch.setenv("PIP_RETRIES", "1")
    return server.url


def test_first_run_offers_set_up_and_accepts_an_existing_python(panel, monkeypatch):
    monkeypatch.delenv("UGSOLAR_PYTHON")
    panel = reload_plugin()
    assert not panel.notice.isHidden() and not panel.run.isEnabled()
    panel.configure.click()
    assert panel.setup.isVisible()
    panel.setup.python.setFilePath("/usr/bin/python3")
    press(panel.setup.use, panel.setup.runner)
    assert "does not have the ugsolar-gis toolkit" in panel.setup.status.text()
    panel.setup.python.setFilePath(PYTHON)
    press(panel.setup.use, panel.setup.runner)
    wait(lambda: panel.notice.runner.task is None)
    assert panel.notice.isHidden() and panel.run.isEnabled()


def test_being_offline_names_the_bundle_that_is_needed(panel, closed):
    from ugsolar_qgis import toolkit

    (toolkit.HERE / "wheels").mkdir()
    (toolkit.HERE / "wheels/bundle.json").write_text(
        json.dumps({"platform": "windows", "python": "3.12"})
    )
    said = set_up(panel)
    shutil.rmtree(toolkit.HERE / "wheels")
    assert "Check the internet connection" in said and "are for windows and Python 3.12" in said
    assert f"--offline linux --python 3.{sys.version_info.minor}" in said
    assert "hatchling" in panel.setup.log.toPlainText()
    assert not list(toolkit.environment().parent.iterdir())


def test_a_library_without_a_wheel_is_not_blamed_on_the_connection(panel, monkeypatch):
    with listening(200, '<a href="hatchling-1.0-py3-none-any.whl">hatchling</a>') as index:
        monkeypatch.setenv("PIP_INDEX_URL", index.url)
        said = set_up(panel)
    assert (
        said.startswith("The library hatchling has no wheel for Python 3.")
        and "internet" not in said
    )


def test_nor_is_a_chosen_python_without_ssl(panel, closed, monkeypatch, tmp_path):
    monkeypatch.setenv("PIP_INDEX_URL", closed.replace("http:", "https:"))
    crippled = """case "$*" in *venv*)
        /usr/bin/python3 "$@"; for last; do :; done; cd "$last"/lib/*/site-packages
        echo 'import sys; sys.modules["_ssl"] = None' > no_ssl.pth;;
    *) /usr/bin/python3 "$@" | sed "s|/usr/bin/python3|$0|";; esac"""
    panel.setup.base.setFilePath(script(tmp_path, crippled))
    said = set_up(panel)
    assert "has no SSL module" in said and str(tmp_path) in said and "internet" not in said


@contextmanager
def chosen_in_qgis(proxy):
    """Put a proxy in QGIS's options."""
    settings, manager = core.QgsSettings(), core.QgsNetworkAccessManager.instance()
    chosen = {"Enabled": True, "Type": "HttpProxy", "Host": "127.0.0.1", "User": "a b"}
    for key, value in {**chosen, "Port": proxy.server_port, "Password": "p@ss:/"}.items():
        settings.setValue(f"proxy/proxy{key}", value)
    manager.setupDefaultProxyAndCache()
    try:
        yield
    finally:
        settings.remove("proxy")
        manager.setupDefaultProxyAndCache()


def own_authority(folder):
    """The certificate of a new authority, and one that it signed for 127.0.0.1, with its key."""
    new = "openssl req -x509 -days 2 -noenc -newkey ec -pkeyopt ec_paramgen_curve:P-256"
    authority = "-subj /CN=Ministry -keyout ca.key -out ca.pem -addext keyUsage=keyCertSign"
    server = "-subj /CN=index -keyout index.key -out index.crt -CA ca.pem -CAkey ca.key"
    server += " -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
    for flags in (authority, server):
        subprocess.run(f"{new} {flags}".split(), cwd=folder, check=True, capture_output=True)
    both = (folder / "index.key").read_text() + (folder / "index.crt").read_text()
    (folder / "index.pem").write_text(both)
    return folder / "ca.pem", folder / "index.pem"


def test_a_proxy_that_wants_a_password_is_named(panel, closed, monkeypatch):
    monkeypatch.setenv("PIP_INDEX_URL", closed.replace("http:", "https:"))
    with listening(407) as proxy, chosen_in_qgis(proxy):
        said = set_up(panel)
    assert "password (HTTP 407)" in said, panel.setup.log.toPlainText()
    assert "ss:/" not in panel.setup.log.toPlainText()


def test_a_proxys_own_authority_is_named_and_the_advice_works(panel, closed, monkeypatch, tmp_path):
    monkeypatch.setenv("PIP_INDEX_URL", closed.replace("http:", "https:"))
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):  # which would outrank PIP_CERT
        monkeypatch.delenv(name, raising=False)
    authority, certificate = own_authority(tmp_path)
    with listening(404, certificate=certificate) as proxy, chosen_in_qgis(proxy):
        said = set_up(panel)
        assert "authority that is not trusted" in said, panel.setup.log.toPlainText()
        assert "PIP_CERT" in said and proxy.seen == []
        monkeypatch.setenv("PIP_CERT", str(authority))
        assert "certificate" not in set_up(panel)
    assert "/hatchling/" in [path for path, _ in proxy.seen]


def test_the_proxy_of_qgis_carries_set_up_and_downloads(panel, closed, monkeypatch):
    monkeypatch.setenv("UGSOLAR_OVERPASS_URL", closed)
    with listening(407) as proxy, chosen_in_qgis(proxy):
        said = set_up(panel)
        by_pip = len(proxy.seen)
        parameters = {"DATASET": 4, "REFRESH": True, "OUTPUT": panel.folder.filePath()}
        panel.runner.run_algorithm("fetch", parameters, print)
        wait(lambda: panel.runner.task is None)
    assert 0 < by_pip < len(proxy.seen) and all(url.startswith(closed) for url, _ in proxy.seen)
    assert {login for _, login in proxy.seen} == {
        "Basic " + base64.b64encode(b"a b:p@ss:/").decode()
    }
    assert "check the proxy" in said and "ss:/" not in panel.setup.log.toPlainText()


def test_another_version_of_the_toolkit_is_refused(panel, tmp_path, monkeypatch):
    fake = tmp_path / "old-python"
    fake.write_text("#!/bin/sh\necho ugsolar-gis 0.0.1\n")
    fake.chmod(0o755)
    monkeypatch.setenv("UGSOLAR_PYTHON", str(fake))
    press(panel.run, panel.runner)
    assert "is 0.0.1" in message()


def test_an_update_with_no_environment_tries_each_python_once(panel, tmp_path):
    without_venv = """case "$*" in *venv*) exit 1;;
    *) /usr/bin/python3 "$@" | sed "s|/usr/bin/python3|$0|";; esac"""
    panel.setup.base.setFilePath(script(tmp_path, without_venv))
    panel.setup.update_toolkit()
    wait(lambda: panel.setup.runner.task is None)
    assert "could not make an environment" in panel.setup.status.text()
    assert panel.setup.log.toPlainText().count("Building on") == 1
