"""What an earlier plugin stored opens whole."""

import json

import qgis.utils
from driving import NAME, memory_layer, reload_plugin, square
from qgis import core

VERSION_1 = {
    "area": 1, "regions": ["Eastern"], "districts": ["Gulu", "Lira"], "selected": True,
    "name_field": "name", "source": 1, "model": "published", "raster": "of_another_project",
    "unit": 3, "variable": 2, "period": 7, "resolution": 0.02, "bands": 5.0, "rule": 1,
    "threshold": 5.9, "top_percent": 25.0, "keep_water": True, "dem": "", "max_slope": 12.0,
    "min_area": 1.0, "max_area": 50.0, "capex": 800.0, "discount_rate": 8.0, "folder": "/results",
}  # fmt: skip
NAMES = {
    "area": "districts", "source": "raster", "unit": "MJ/m2/day", "variable": "ghi",
    "period": "jul", "rule": "threshold",
}  # fmt: skip


def test_version_1_is_shown_and_then_stored_by_name(panel):
    parks = memory_layer("Polygon", "Parks", {"P": square(33, 2.5)}).id()
    old = {**VERSION_1, "layer": parks, "criteria": [["EXCLUDE", parks, 2.0], ["NEAR", "gone", 9]]}
    qgis.utils.unloadPlugin(NAME)
    core.QgsSettings().setValue(
        "ugsolar/choices", json.dumps({"format_version": 1, "choices": old})
    )
    qgis.utils.loadPlugin(NAME)
    qgis.utils.startPlugin(NAME)
    panel = reload_plugin()
    shown = [getattr(panel.map, name).currentText() for name in NAMES]
    assert shown[:3] == ["Districts", "Raster layer", "MJ/m2/day"]
    assert shown[3:] == ["Irradiation (GHI), kWh/m²/day", "Jul", "At or above"]
    assert panel.map.threshold.value() == 5.9
    assert panel.sites.criteria.list.item(0).text() == "Exclude Parks, 2 km"
    stored = json.loads(core.QgsSettings().value("ugsolar/choices"))
    criteria = [dict(zip(("role", "layer", "km"), entry, strict=True)) for entry in old["criteria"]]
    assert stored["format_version"] == 2
    assert {name: stored["choices"][name] for name in old} == {**old, **NAMES, "criteria": criteria}
