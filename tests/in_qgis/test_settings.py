"""What an earlier plugin stored opens whole.

The files in ``stored`` are the plugin's section of QGIS3.ini, as releases 0.1 (format 1) and 0.2
(format 2) wrote it in QGIS 3.22. Never edit them.
"""

import json
import re
from pathlib import Path

import pytest
import qgis.utils
from driving import NAME, project, reload_plugin
from qgis import core
from qgis.PyQt.QtCore import QSettings

LAYERS = {"Parks": "Polygon", "Roads": "LineString", "Clinics": "Point"}
NAMES = {
    "area": "districts", "source": "raster", "unit": "MJ/m2/day", "variable": "ghi",
    "period": "jul", "rule": "threshold",
}  # fmt: skip


def open_with_settings(version, layers=LAYERS):
    """Start the plugin on stored settings, in a project with those of their layers.

    Returns the panel after a second start, and the choices that it was given.
    """
    file = Path(__file__).parent / "stored" / f"format_{version}.ini"
    stored = QSettings(str(file), QSettings.IniFormat)
    choices = stored.value("ugsolar/choices")
    for name in layers:
        source = f"{LAYERS[name]}?crs=EPSG:4326&field=name:string&field=demand:double"
        layer = project.addMapLayer(core.QgsVectorLayer(source, name, "memory"))
        choices = re.sub(rf"{name}_\w+", layer.id(), choices)
    qgis.utils.unloadPlugin(NAME)
    core.QgsSettings().remove("ugsolar")
    core.QgsSettings().setValue("ugsolar/choices", choices)
    core.QgsSettings().setValue("ugsolar/python", stored.value("ugsolar/python"))
    qgis.utils.loadPlugin(NAME)
    qgis.utils.startPlugin(NAME)
    assert json.loads(choices)["format_version"] == version
    return reload_plugin(), json.loads(choices)["choices"]


def stored_now(names):
    stored = json.loads(core.QgsSettings().value("ugsolar/choices"))
    assert stored["format_version"] == 2
    return {name: stored["choices"][name] for name in names}


@pytest.mark.parametrize("version", [1, 2])
def test_the_choices_of_an_earlier_release_are_shown(panel, version):
    panel, _ = open_with_settings(version)
    shown = [getattr(panel.map, name).currentText() for name in NAMES]
    assert shown[:3] == ["Districts", "Raster layer", "MJ/m2/day"]
    assert shown[3:] == ["Irradiation (GHI), kWh/m²/day", "Jul", "At or above"]
    assert panel.map.districts.checkedItems() == ["Gulu", "Lira"]
    assert (panel.map.threshold.value(), panel.sites.capex.value()) == (5.9, 800)
    criteria = panel.sites.criteria.list
    rules = [criteria.item(i).text() for i in range(criteria.count())]
    assert rules == ["Exclude Parks, 2 km", "Stay near Roads, 9 km"]
    assert panel.folder.filePath() == "D:/Solar/résultats"
    assert panel.setup.python.filePath() == "D:/Solar/venv/Scripts/python.exe"
    assert not panel.map.round_levels.isChecked()  # 0.2 ticked it by itself
    assert panel.borders.choice.value() == "bundled"


def test_format_1_is_then_stored_by_name_with_the_layers_of_other_projects(panel):
    panel, old = open_with_settings(1, layers=["Parks"])
    assert panel.sites.criteria.list.count() == 1
    criteria = [dict(zip(("role", "layer", "km"), entry, strict=True)) for entry in old["criteria"]]
    assert stored_now(old) == {**old, **NAMES, "criteria": criteria}


def test_format_2_is_stored_again_as_it_was(panel):
    panel, old = open_with_settings(2)
    assert panel.sizing.load_field.currentField() == "demand"
    assert (panel.place.place.text(), panel.sizing.battery_price.value()) == ("Gulu town", 350)
    assert stored_now(old) == old
