"""What OpenStreetMap's tags say a feature is: its main tag, its status and its kind of shape."""

import math
import re
from typing import NamedTuple

Tags = dict[str, str]

# Keys that say what a feature is, the most telling first. A substation is also a building.
_CHIEF_KEYS = ("power", "highway", "railway", "waterway", "boundary", "leisure")
_LESSER_KEYS = (
    *("route", "natural", "landuse", "aeroway", "aerialway", "amenity", "healthcare", "man_made"),
    *("military", "tourism", "historic", "shop", "office", "place", "building", "barrier"),
)
_EDITORS_KEYS = {"type", "source", "created_by", "note", "fixme", "attribution"}
_DETAIL_KEYS = {"name", "ref", "operator", "description", "area", "voltage", "wikidata"}
_STATUSES = (
    *("proposed", "planned", "construction", "disused", "abandoned"),
    *("demolished", "dismantled", "removed", "razed", "destroyed", "was"),
)
_STATUS_KEYS = ("state", "status", "operational_status")  # whose value is a status
_SIDE_KEYS = ("voltage:primary", "voltage:secondary", "voltage:tertiary")
_LINE_KEYS = {"highway", "railway", "waterway", "route", "aerialway", "barrier"}
_AREA_KEYS = {"leisure", "natural", "landuse", "amenity", "military", "place", "building"}
_LINE_KINDS = {
    "power": {"line", "minor_line", "cable", "circuit", "line_section"},
    "natural": {"coastline", "cliff", "ridge", "arete", "valley", "tree_row"},
    "man_made": {"pipeline", "embankment", "dyke", "cutline"},
    "aeroway": {"runway", "taxiway"},
    "leisure": {"track", "slipway"},
}
_AREA_KINDS = {
    "power": {"substation", "plant", "generator"},
    "boundary": {"protected_area", "national_park", "forest"},
    "waterway": {"riverbank", "dock", "boatyard"},
    "highway": {"services", "rest_area"},
    "railway": {"station"},
}
_VOLTAGE = re.compile(r"\s*(\d+(?:\.\d+)?)\s*(kv|v)?\s*", re.IGNORECASE)


class MainTag(NamedTuple):
    """Such as power, line and proposed. A part that the tags do not give is ""."""

    key: str
    kind: str
    status: str


def main_tag(tags: Tags) -> MainTag:
    """Find the tag that says what a feature is, and whether it is in use.

    >>> main_tag({"building": "yes", "disused:power": "substation"})
    MainTag(key='power', kind='substation', status='disused')
    """
    stated = {key: value for key, value in tags.items() if value != "no"}
    other_keys = [key for key in stated if _could_be_main(key)]
    for keys in (_CHIEF_KEYS, _LESSER_KEYS, other_keys):
        for key in keys:
            if key in stated:
                return _plain_tag(key, stated)
        for key in keys:
            for status in _STATUSES:
                if f"{status}:{key}" in stated:
                    return MainTag(key, stated[f"{status}:{key}"], status)
    return MainTag("", "", "")


def _could_be_main(key: str) -> bool:
    is_detail = ":" in key or key.endswith("_name") or key in _DETAIL_KEYS
    return not is_detail and key not in _EDITORS_KEYS and key not in _STATUSES


def _plain_tag(key: str, tags: Tags) -> MainTag:
    value = tags[key]
    if value in _STATUSES:  # power=construction, with construction=line
        underlying = tags.get(f"{value}:{key}") or tags.get(value, "yes")
        return MainTag(key, value if underlying == "yes" else underlying, value)
    written = [re.sub(r"^under[ _]", "", str(tags.get(k, "")).lower()) for k in _STATUS_KEYS]
    for status in _STATUSES:
        if tags.get(status) in ("yes", value) or status in written:
            return MainTag(key, value, status)
    return MainTag(key, value, "")


def describes_something(tags: Tags) -> bool:
    """Tell whether there is any tag but those that editors leave on bare nodes and ways."""
    return any(key.partition(":")[0].lower() not in _EDITORS_KEYS for key in tags)


def is_line(tags: Tags) -> bool:
    """Tell whether the feature is a line even where it closes, as a ring road is."""
    if tags.get("area") in ("yes", "no"):
        return tags["area"] == "no"
    key, kind, _ = main_tag(tags)
    if kind in _AREA_KINDS.get(key, ()):
        return False
    return key in _LINE_KEYS or kind in _LINE_KINDS.get(key, ())


def is_area(tags: Tags) -> bool:
    """Tell whether the feature must be an area, so that an open outline is a broken one."""
    if is_line(tags):
        return False
    key, kind, _ = main_tag(tags)
    return tags.get("area") == "yes" or key in _AREA_KEYS or kind in _AREA_KINDS.get(key, ())


def voltage_of(tags: Tags, status: str) -> str:
    """Give the voltage as it is written, for the feature as its ``status`` has it.

    >>> voltage_of({"proposed:voltage": "400000"}, "proposed")
    '400000'
    >>> voltage_of({"voltage": "132000", "proposed:voltage": "400000"}, "")
    '132000'
    """
    for key in ("voltage", f"{status}:voltage"):
        if key in tags:
            return str(tags[key])
    return ";".join(str(tags[key]) for key in _SIDE_KEYS if key in tags)


def highest_kilovolts(voltage: str) -> float:
    """Read a voltage tag, which is in volts unless it says otherwise; NaN if it has no number.

    >>> highest_kilovolts("33000;132000"), highest_kilovolts("66 kV")
    (132.0, 66.0)
    """
    kilovolts = []
    for part in re.split("[;/]", voltage):
        if match := _VOLTAGE.fullmatch(part):
            in_kilovolts = (match[2] or "").lower() == "kv"
            kilovolts.append(float(match[1]) if in_kilovolts else float(match[1]) / 1000)
    return max(kilovolts, default=math.nan)
