"""The plugin's Set up and Update on Windows, from the offline ZIP. A mock stands in for QGIS."""

import importlib
import json
import os
import shutil
import sys
from unittest.mock import MagicMock

import psutil
import pytest

import ugsolar_gis as ug

ZIP = os.environ.get("UGSOLAR_OFFLINE_ZIP")
pytestmark = pytest.mark.skipif(not ZIP, reason="needs the offline ZIP that .ci/windows builds")


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    """Unpack the ZIP into a profile, and give a function that imports the plugin's modules."""
    profile = tmp_path / "Amé Ŋ" / "QGIS3"
    shutil.unpack_archive(ZIP, profile / "plugins")
    monkeypatch.syspath_prepend(profile / "plugins")

    qgis, settings = MagicMock(), {}
    qgis.core.QgsApplication.qgisSettingsDirPath.return_value = profile.as_posix()
    qgis.core.QgsSettings().value = settings.get
    qgis.core.QgsSettings().setValue = settings.__setitem__
    qgis.core.QgsNetworkAccessManager.instance().fallbackProxy().hostName.return_value = ""
    modules = {"qgis": qgis, "qgis.core": qgis.core, "qgis.PyQt.QtNetwork": qgis.PyQt.QtNetwork}
    for name, module in modules.items():
        monkeypatch.setitem(sys.modules, name, module)

    # What OSGeo4W leaves in the environment. Each of the last three breaks another Python.
    monkeypatch.setenv("PATH", os.environ["SYSTEMROOT"])
    for name in ("PYTHONHOME", "PROJ_DATA", "GDAL_DATA"):
        monkeypatch.setenv(name, str(tmp_path))
    return lambda name: importlib.import_module(f"ugsolar_qgis.{name}")


def new_feedback():
    feedback = MagicMock()
    feedback.isCanceled.return_value = False
    feedback.progress.return_value = 0
    feedback.pushConsoleInfo = print
    return feedback


def test_set_up_finds_python_then_runs_cancels_and_updates(plugin, tmp_path):
    installer, toolkit = plugin("setup.installer"), plugin("toolkit")
    installer.install(new_feedback())
    assert toolkit.interpreter().startswith(str(tmp_path))

    printed = toolkit.run(["point", "Gulu", "--format", "json"], new_feedback(), {})
    assert json.loads(printed)[0]["ghi"] == pytest.approx(ug.point("Gulu")["ghi"][0], abs=1e-3)
    with pytest.raises(plugin("child").Failure, match="'Ŋqzx'"):
        toolkit.run(["point", "Ŋqzx"], new_feedback(), {})

    folder, impatient = tmp_path / "carte é", new_feedback()
    impatient.isCanceled = lambda: impatient.setProgress.called
    with pytest.raises(plugin("child").Cancelled):
        toolkit.run(["map", "-o", str(folder), "--resolution", "0.002"], impatient, {})
    ours = [p for p in psutil.process_iter(["cmdline"]) if str(folder) in (p.info["cmdline"] or [])]
    assert psutil.wait_procs(ours, timeout=10)[1] == []

    (module,) = toolkit.environment().glob("Lib/site-packages/ugsolar_gis/version.py")
    module.write_text('__version__ = "0.0.1"\n')
    with pytest.raises(plugin("child").Failure, match="Press Update"):
        toolkit.check(toolkit.interpreter())
    installer.update(new_feedback())
    toolkit.run(["map", "-o", str(folder), "--district", "Gulu"], new_feedback(), {})
    assert (folder / "report.html").exists()
