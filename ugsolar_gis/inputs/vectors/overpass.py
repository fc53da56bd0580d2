"""OpenStreetMap features as the Overpass API gives them: with geometry, centres or node ids."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.vectors.osm_shapes import BuildLog, Key, build_shape, label_of
from ugsolar_gis.inputs.vectors.osm_tags import (
    Tags,
    describes_something,
    highest_kilovolts,
    is_area,
    main_tag,
    voltage_of,
)

COLUMNS = ["name", "kind", "kv", "tag", "voltage", "status"]
_HEADER_BYTES = 2000  # within which a reply's list of elements starts
_MOST_NAMED = 10  # features in a warning
_MOST_DETAILS = 3  # of one feature in a warning


def is_overpass_reply(path: Path) -> bool:
    """Tell whether a file is an Overpass reply.

    This goes by its content, since a browser saves it as 'export.json' or 'interpreter'.
    """
    if path.suffix.lower() not in ("", ".json", ".txt") or not path.is_file():
        return False
    with path.open("rb") as stream:
        start = stream.read(_HEADER_BYTES).lstrip()
    return start.startswith(b"{") and b'"elements"' in start


def check_complete(document: Json, name: str) -> None:
    """Refuse a reply that timed out, which comes as a success with some features or none."""
    remark = document.get("remark", "")
    if "error" in remark:
        raise UgsolarError(
            f"{name} is incomplete ({remark}). Try again later. For lines and roads, a smaller "
            "area may help."
        )


def features_from_overpass(document: Json, name: str) -> gpd.GeoDataFrame:
    """Build the reply's features, with ``COLUMNS`` and then their other tags as fields.

    ``tag`` and ``kind`` are the main tag's key and value, such as power and minor_line, and ``kv``
    is the highest voltage.
    """
    tags, shapes = [], []
    left_out, in_part, mended = [], [], []
    with _refusing_damage(name):
        check_complete(document, name)
        elements = _index_elements(document["elements"])
        for feature in _select_features(elements):
            log = BuildLog(elements)
            shape = build_shape(feature, log)
            if shape is None:
                left_out.append(_describe_feature(feature, log.losses or ["it has no coordinates"]))
                continue
            if log.losses:
                in_part.append(_describe_feature(feature, log.losses))
            if log.repairs:
                mended.append(_describe_feature(feature, log.repairs))
            tags.append(feature.get("tags", {}))
            shapes.append(shape)
        fields = _tabulate_tags(tags)
    _warn_of(left_out, f"{name}: left out {len(left_out)} feature(s) that cannot be built")
    _warn_of(in_part, f"{name}: built only part of {len(in_part)} feature(s)")
    _warn_of(mended, f"{name}: mended {len(mended)} outline(s)")
    return gpd.GeoDataFrame(fields, geometry=shapes, crs=WGS84)


def _warn_of(remarks: list[str], heading: str) -> None:
    if remarks:
        warn(f"{heading}: {join_briefly(remarks, _MOST_NAMED)}.")


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    """Turn the errors that a malformed reply causes inside the block into one message."""
    try:
        yield
    except UgsolarError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise UgsolarError(f"{name} is not a whole Overpass reply. Download it again.") from None


def _index_elements(elements: list[Json]) -> dict[Key, Json]:
    """Index the elements. One that is given twice, with and without its tags, is merged."""
    found: dict[Key, Json] = {}
    for position, element in enumerate(elements):
        key = (element.get("type"), element.get("id", f"number {position}"))
        found[key] = found.get(key, {}) | element
    return found


def _select_features(elements: dict[Key, Json]) -> list[Json]:
    """Select the elements that are there for their own sake, not only as parts of others."""
    parts: set[Key] = set()
    for element in elements.values():
        parts.update(("node", node) for node in element.get("nodes", ()))
        parts.update((each.get("type"), each.get("ref")) for each in element.get("members", ()))
    features = []
    for key, element in elements.items():
        if element.get("type") == "count":
            continue
        if key in parts and _is_only_a_part(element):
            continue
        features.append(element)
    return features


def _is_only_a_part(element: Json) -> bool:
    """Tell a bare node or way, or a stretch of outline that repeats the tags of its area."""
    tags = element.get("tags", {})
    path = element.get("nodes") or element.get("geometry")
    is_open_way = bool(path) and path[0] != path[-1]
    return not describes_something(tags) or (is_open_way and is_area(tags))


def _tabulate_tags(tags_by_feature: list[Tags]) -> pd.DataFrame:
    """Make a row for each feature, of ``COLUMNS`` and then its other tags."""
    rows = []
    for tags in tags_by_feature:
        main = main_tag(tags)
        voltage = voltage_of(tags, main.status)
        rows.append(
            {
                "name": tags.get("name", ""),
                "kind": main.kind,
                "kv": highest_kilovolts(voltage),
                "tag": main.key,
                "voltage": voltage,
                "status": main.status,
            }
        )
    others = pd.DataFrame(tags_by_feature).drop(columns=["name", "voltage"], errors="ignore")
    # A proposed:voltage or design:voltage, left as a field, would be read as one that is in use.
    others = others.drop(columns=[key for key in others if key.endswith(":voltage")])
    others = others.rename(columns={taken: f"osm_{taken}" for taken in (*COLUMNS, "geometry")})
    return pd.DataFrame(rows, columns=COLUMNS).join(others)


def _describe_feature(feature: Json, details: list[str]) -> str:
    """Name a feature for a warning, with what went wrong in brackets."""
    title = feature.get("tags", {}).get("name") or label_of(feature)
    distinct_details = dict.fromkeys(details)
    return f"{title} ({join_briefly(distinct_details, _MOST_DETAILS)})"
