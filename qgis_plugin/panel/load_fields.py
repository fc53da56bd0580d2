"""Suggest which of a layer's fields hold its sites' loads, and their levels of health centre."""

from __future__ import annotations

import re

from qgis import core

_LEVEL = re.compile(r"(h\W?c|health\W*cent(re|er))\W*(i{2,3}|iv|[234])", re.IGNORECASE)
_OF_ANOTHER_FACILITY = re.compile("near|refer", re.IGNORECASE)  # the nearest, or the referral
_VALUES_SAMPLED = 20
_LOAD_WORDS = {"load", "demand", "consumption", "wh", "kwh", "mwh"}
# The words that may stand beside those in the name of a field that is only a load.
_PLAIN_WORDS = _LOAD_WORDS | {
    *("energy", "electricity", "total", "average", "avg", "mean", "estimated", "est", "in", "per"),
    *("d", "day", "daily", "week", "weekly", "mo", "month", "monthly", "yr", "year", "annual"),
}


def find_level_field(layer: core.QgsVectorLayer | None) -> str | None:
    """Find the one field that is called profile, or whose values are levels of health centre."""
    if layer is None:
        return None
    matches = []
    for i, name in enumerate(layer.fields().names()):
        values = layer.uniqueValues(i, _VALUES_SAMPLED)
        has_levels = any(_LEVEL.fullmatch(str(value)) for value in values)
        has_own_levels = has_levels and not _OF_ANOTHER_FACILITY.search(name)
        if name.lower() == "profile" or has_own_levels:
            matches.append(name)
    return matches[0] if len(matches) == 1 else None


def find_load_field(layer: core.QgsVectorLayer | None) -> str | None:
    """Find the one field whose name says only that it is a load, as the toolkit will trust it."""
    if layer is None:
        return None
    matches = [name for name in layer.fields().names() if _names_only_a_load(name)]
    return matches[0] if len(matches) == 1 else None


def _names_only_a_load(name: str) -> bool:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)  # parts DailyLoad, but not kWh
    words = set(re.findall(r"[a-z]+|[%$]", spaced.lower()))
    return not words.isdisjoint(_LOAD_WORDS) and words.issubset(_PLAIN_WORDS)
