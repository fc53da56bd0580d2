"""What the plugin remembers between sessions of QGIS."""

from __future__ import annotations

import json
from typing import Any

from qgis.core import QgsSettings

FORMAT_VERSION = 2
# Version 1 stored a choice's position in these lists, which therefore never change.
_POSITIONS = {
    "area": ["regions", "districts", "layer"],
    "source": ["model", "raster"],
    "unit": ["", "kWh/m2/day", "kWh/m2/year", "MJ/m2/day", "Wh/m2/day", "W/m2", "spp", "none"],
    "variable": ["", "spp", "ghi", "kt", "rsh", "pv"],
    "period": "annual jan feb mar apr may jun jul aug sep oct nov dec worst".split(),  # noqa: SIM905
    "rule": ["top_band", "threshold", "top_percent"],
}


def interpreter() -> str:
    return str(QgsSettings().value("ugsolar/python", "") or "")


def set_interpreter(path: str) -> None:
    QgsSettings().setValue("ugsolar/python", path)


def choices() -> dict[str, Any]:
    """The panel's last choices, by widget name."""
    try:
        stored = json.loads(QgsSettings().value("ugsolar/choices", ""))
        found = dict(stored["choices"])
        return _from_version_1(found) if stored["format_version"] == 1 else found
    except (KeyError, TypeError, ValueError):
        return {}


def _from_version_1(old: dict[str, Any]) -> dict[str, Any]:
    """It leaves names alone: version 1 hands back what it does not know, under its own number."""
    named = {
        name: keys[old[name]]
        for name, keys in _POSITIONS.items()
        if old.get(name) in range(len(keys))
    }
    criteria = [
        dict(zip(("role", "layer", "km"), entry)) if isinstance(entry, list) else entry
        for entry in old.get("criteria", [])
    ]
    return {**old, **named, "criteria": criteria}


def remember(new: dict[str, Any]) -> None:
    """Store choices, keeping any that only another version of the plugin knows."""
    stored = {"format_version": FORMAT_VERSION, "choices": {**choices(), **new}}
    QgsSettings().setValue("ugsolar/choices", json.dumps(stored))
