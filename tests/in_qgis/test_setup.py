"""Finding or installing the toolkit."""

import os

import pytest
from driving import PYTHON, message, press, reload_plugin, run, script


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
    assert panel.notice.isHidden() and panel.run.isEnabled()


def test_set_up_explains_being_offline_or_too_old(panel, monkeypatch, tmp_path):
    from ugsolar_qgis import toolkit
    from ugsolar_qgis.setup import installer

    monkeypatch.setenv("PIP_NO_INDEX", "1")
    press(panel.setup.install, panel.setup.runner)
    assert "Check the internet connection" in panel.setup.status.text()
    assert "hatchling" in panel.setup.log.toPlainText()
    assert not list(toolkit.environment().parent.iterdir())
    monkeypatch.setattr(installer, "candidates", lambda: [script(tmp_path, "echo 3 9")])
    press(panel.setup.install, panel.setup.runner)
    assert "3.9, which is too old" in panel.setup.status.text()


@pytest.mark.skipif(not os.environ.get("UGSOLAR_TRY_SETUP"), reason="downloads every library")
def test_set_up_for_real(panel, monkeypatch):
    monkeypatch.delenv("UGSOLAR_PYTHON")
    press(panel.setup.install, panel.setup.runner)
    assert panel.setup.status.text().startswith("Ready"), panel.setup.log.toPlainText()
    run(panel)
    assert panel.ranking.table.rowCount() == 136


def test_another_version_of_the_toolkit_is_refused(panel, tmp_path, monkeypatch):
    fake = tmp_path / "old-python"
    fake.write_text("#!/bin/sh\necho ugsolar-gis 0.0.1\n")
    fake.chmod(0o755)
    monkeypatch.setenv("UGSOLAR_PYTHON", str(fake))
    press(panel.run, panel.runner)
    assert "is 0.0.1" in message()
