"""What the plugin remembers between sessions of QGIS."""

from __future__ import annotations

import json
from typing import Any

from qgis.core import QgsSettings

FORMAT_VERSION = 2
# Format 1 stored a choice's position in these lists, which therefore never change.
_FORMAT_1_LISTS = {
    "area": ["regions", "districts", "layer"],
    "source": ["model", "raster"],
    "unit": ["", "kWh/m2/day", "kWh/m2/year", "MJ/m2/day", "Wh/m2/day", "W/m2", "spp", "none"],
    "variable": ["", "spp", "ghi", "kt", "rsh", "pv"],
    "period": "annual jan feb mar apr may jun jul aug sep oct nov dec worst".split(),  # noqa: SIM905
    "rule": ["top_band", "threshold", "top_percent"],
}


def interpreter() -> str | None:
    """Return the Python that the user chose in place of the private environment, if any."""
    path = QgsSettings().value("ugsolar/python", "")
    return str(path) if path else None


def set_interpreter(path: str | None) -> None:
    """Store the Python to run the toolkit with. None goes back to the private environment."""
    QgsSettings().setValue("ugsolar/python", path or "")


def choices() -> dict[str, Any]:
    """Return the panel's last choices, by name. Settings that cannot be read count as none."""
    try:
        stored = json.loads(QgsSettings().value("ugsolar/choices", ""))
        last_choices = dict(stored["choices"])
        if stored["format_version"] == 1:
            return _upgrade_format_1(last_choices)
        return last_choices
    except (KeyError, TypeError, ValueError):
        return {}


def _upgrade_format_1(old: dict[str, Any]) -> dict[str, Any]:
    """Turn positions into names, and each criterion's list into a dictionary.

    What is in the newer form already is left alone: after a downgrade, the old plugin stores what
    it does not know under its own format's number.
    """
    new = dict(old)
    for name, keys in _FORMAT_1_LISTS.items():
        if old.get(name) in range(len(keys)):
            new[name] = keys[old[name]]
    new["criteria"] = []
    for entry in old.get("criteria", []):
        if isinstance(entry, list):
            entry = dict(zip(("role", "layer", "km"), entry))
        new["criteria"].append(entry)
    return new


def remember(new: dict[str, Any]) -> None:
    """Store choices, keeping any that only another version of the plugin knows."""
    stored = {"format_version": FORMAT_VERSION, "choices": {**choices(), **new}}
    QgsSettings().setValue("ugsolar/choices", json.dumps(stored))
