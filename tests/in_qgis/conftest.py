"""Installs the plugin from its ZIP, and gives each test a fresh panel.

tests/plugin/test_qgis.py starts QGIS and passes the paths in the environment.
"""

import os
import sys
import warnings

import pytest
import qgis.utils
from driving import NAME, PYTHON, children, project, wait
from qgis import core
from qgis.utils import iface

crashes = []


@pytest.fixture(scope="session", autouse=True)
def installed():
    import pyplugin_installer

    sys.excepthook = lambda *error: crashes.append(error)  # QGIS's own would open a modal window
    iface.mainWindow().setGeometry(0, 0, 1366, 697)  # less Windows' title bar and taskbar
    pyplugin_installer.instance().installFromZipFile(os.environ["UGSOLAR_ZIP"])
    assert NAME in qgis.utils.active_plugins


@pytest.fixture
def nothing_deprecated():
    """Fail a test in which the plugin calls anything that this QGIS has a successor for."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield caught
    deprecated = [each for each in caught if issubclass(each.category, DeprecationWarning)]
    assert [str(each) for each in deprecated if NAME in each.filename] == []


@pytest.fixture
def panel(nothing_deprecated, tmp_path, monkeypatch):
    monkeypatch.setenv("UGSOLAR_PYTHON", PYTHON)
    project.clear()
    qgis.utils.unloadPlugin(NAME)
    core.QgsSettings().remove("ugsolar")
    qgis.utils.loadPlugin(NAME)
    qgis.utils.startPlugin(NAME)
    iface.messageBar().clearWidgets()
    fresh = qgis.utils.plugins[NAME].panel
    fresh.folder.setFilePath(str(tmp_path / "résultats d'été"))
    fresh.map.resolution.setValue(0.05)
    wait(lambda: fresh.notice.runner.task is None)
    yield fresh
    wait(lambda: qgis.utils.plugins[NAME].panel.notice.runner.task is None)
    if crashes:
        raise crashes.pop()[1]
    assert not children()
