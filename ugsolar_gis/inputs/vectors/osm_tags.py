"""What OpenStreetMap's tags say a feature is: its main tag, its status and its kind of shape."""

import datetime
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
_OPENING_KEYS = ("start_date", "opening_date")
_SIDE_KEYS = ("voltage:primary", "voltage:secondary", "voltage:tertiary")
# Keys whose features are lines, or areas; and kinds under a key that are, whatever the key is.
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
_VOLTAGE = re.compile(r"\s*(?P<number>\d+(?:\.\d+)?)\s*(?P<unit>kv|v|)\s*", re.IGNORECASE)


class MainTag(NamedTuple):
    """What a feature is: such as the key power, the kind line and the status proposed.

    Each is a cell of the output, and is blank if the tags do not give it.
    """

    key: str
    kind: str
    status: str


def main_tag(tags: Tags) -> MainTag:
    """Find the tag that says what a feature is, and whether it is in use.

    >>> main_tag({"building": "yes", "disused:power": "substation"})
    MainTag(key='power', kind='substation', status='disused')
    >>> main_tag({"power": "line", "opening_date": "2999"}).status
    'planned'
    """
    tags = {key: value for key, value in tags.items() if value != "no"}
    other_keys = [key for key in tags if _could_be_main(key)]
    for keys in (_CHIEF_KEYS, _LESSER_KEYS, other_keys):
        for key in keys:
            if key in tags:
                return _read_unprefixed_tag(key, tags)
        for key in keys:
            for status in _STATUSES:
                prefixed_key = f"{status}:{key}"
                if prefixed_key in tags:
                    return MainTag(key, tags[prefixed_key], status)
    return MainTag("", "", "")


def _could_be_main(key: str) -> bool:
    is_detail = ":" in key or key.endswith("_name") or key in _DETAIL_KEYS
    return not is_detail and key not in _EDITORS_KEYS and key not in _STATUSES


def _read_unprefixed_tag(key: str, tags: Tags) -> MainTag:
    """Read a tag such as power=line, whose status may be its own value or in another tag."""
    value = tags[key]
    if value in _STATUSES:  # power=construction, with construction=line
        status = value
        kind = tags.get(f"{status}:{key}") or tags.get(status, "yes")
        if kind == "yes":  # which does not say what it will be
            kind = status
        return MainTag(key, kind, status)
    written_statuses = _written_statuses(tags)
    for status in _STATUSES:
        is_flagged = tags.get(status) in ("yes", value)  # disused=yes, or disused=line
        if is_flagged or status in written_statuses:
            return MainTag(key, value, status)
    return MainTag(key, value, "planned" if _opens_in_a_later_year(tags) else "")


def _opens_in_a_later_year(tags: Tags) -> bool:
    """Tell whether the feature is dated after this year.

    >>> [_opens_in_a_later_year({"start_date": date}) for date in ("2999-06", "1954", "soon")]
    [True, False, False]
    """
    for key in _OPENING_KEYS:
        year = re.match(r"\d{4}\b", str(tags.get(key, "")))
        if year and int(year[0]) > datetime.date.today().year:
            return True
    return False


def _written_statuses(tags: Tags) -> list[str]:
    """Give the values of tags such as status=planned. 'Under construction' is construction."""
    values = [str(tags[key]).lower() for key in _STATUS_KEYS if key in tags]
    return [value.removeprefix("under ").removeprefix("under_") for value in values]


def describes_something(tags: Tags) -> bool:
    """Tell whether there is any tag but those that editors leave on bare nodes and ways."""
    stems = (key.split(":")[0].lower() for key in tags)  # source, of source:date
    return any(stem not in _EDITORS_KEYS for stem in stems)


def is_line(tags: Tags) -> bool:
    """Tell whether the feature is a line even where it closes, as a ring road is."""
    if tags.get("area") in ("yes", "no"):
        return tags["area"] == "no"
    main = main_tag(tags)
    if main.kind in _AREA_KINDS.get(main.key, ()):
        return False
    return main.key in _LINE_KEYS or main.kind in _LINE_KINDS.get(main.key, ())


def is_area(tags: Tags) -> bool:
    """Tell whether the feature must be an area, so that an open outline is a broken one."""
    if is_line(tags):
        return False
    if tags.get("area") == "yes":
        return True
    main = main_tag(tags)
    return main.key in _AREA_KEYS or main.kind in _AREA_KINDS.get(main.key, ())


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
        match = _VOLTAGE.fullmatch(part)
        if match is None:
            continue
        number = float(match["number"])
        is_in_kilovolts = match["unit"].lower() == "kv"
        kilovolts.append(number if is_in_kilovolts else number / 1000)
    return max(kilovolts, default=math.nan)
