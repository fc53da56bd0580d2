"""OpenStreetMap features as the Overpass API gives them: with geometry, centres or node ids."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import pandas as pd

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.vectors.osm_shapes import Build, Key, label_of, shape_of
from ugsolar_gis.inputs.vectors.osm_tags import (
    Tags,
    describes_something,
    highest_kilovolts,
    is_area,
    main_tag,
    voltage_of,
)

COLUMNS = ["name", "kind", "kv", "tag", "voltage", "status"]
_MOST_NAMED = 10  # features in a warning


def is_overpass(path: Path) -> bool:
    """By its content, since a browser saves it as 'interpreter'."""
    if path.suffix.lower() not in ("", ".json", ".txt") or not path.is_file():
        return False
    with path.open("rb") as stream:
        start = stream.read(2000).lstrip()
    return start.startswith(b"{") and b'"elements"' in start


def check_complete(document: Json, name: str) -> None:
    """A time-out comes as a success, with some of the features or none."""
    if "error" in (remark := document.get("remark", "")):
        raise UgsolarError(f"{name} is incomplete ({remark}). Try again later, or a smaller area.")


def from_overpass(document: Json, name: str) -> gpd.GeoDataFrame:
    """Build the reply's features, with ``COLUMNS`` and then their other tags as fields.

    ``tag`` and ``kind`` are the main tag's key and value, such as power and minor_line, and ``kv``
    is the highest voltage.
    """
    tags, shapes = [], []
    left_out, in_part, mended = [], [], []
    with _explained(name):
        check_complete(document, name)
        elements = _by_key(document["elements"])
        for feature in _features(elements):
            build = Build(elements)
            shape = shape_of(feature, build)
            if shape is None:
                left_out.append(_remark(feature, build.losses or ["it has no coordinates"]))
                continue
            if build.losses:
                in_part.append(_remark(feature, build.losses))
            if build.repairs:
                mended.append(_remark(feature, build.repairs))
            tags.append(feature.get("tags", {}))
            shapes.append(shape)
        fields = _fields(tags)
    for what, remarks in (
        (f"left out {len(left_out)} feature(s) that cannot be built", left_out),
        (f"built only part of {len(in_part)} feature(s)", in_part),
        (f"mended {len(mended)} outline(s)", mended),
    ):
        if remarks:
            warn(f"{name}: {what}: {listing(remarks, _MOST_NAMED)}.")
    return gpd.GeoDataFrame(fields, geometry=shapes, crs=WGS84)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except UgsolarError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise UgsolarError(f"{name} is not a whole Overpass reply. Download it again.") from None


def _by_key(elements: list[Json]) -> dict[Key, Json]:
    """Index the elements. One that is given twice, with and without its tags, is merged."""
    found: dict[Key, Json] = {}
    for position, element in enumerate(elements):
        key = (element.get("type"), element.get("id", f"number {position}"))
        found[key] = found.get(key, {}) | element
    return found


def _features(elements: dict[Key, Json]) -> list[Json]:
    """Select the elements that are there for their own sake, not only as parts of others."""
    parts: set[Key] = set()
    for element in elements.values():
        parts.update(("node", node) for node in element.get("nodes", ()))
        parts.update((each.get("type"), each.get("ref")) for each in element.get("members", ()))
    return [
        element
        for key, element in elements.items()
        if element.get("type") != "count" and not (key in parts and _is_only_a_part(element))
    ]


def _is_only_a_part(element: Json) -> bool:
    """Tell a bare node or way, or a stretch of outline that repeats the tags of its area."""
    tags = element.get("tags", {})
    path = element.get("nodes") or element.get("geometry")
    is_open_way = bool(path) and path[0] != path[-1]
    return not describes_something(tags) or (is_open_way and is_area(tags))


def _fields(tags: list[Tags]) -> pd.DataFrame:
    rows = []
    for own in tags:
        key, kind, status = main_tag(own)
        voltage = voltage_of(own, status)
        rows.append((own.get("name", ""), kind, highest_kilovolts(voltage), key, voltage, status))
    others = pd.DataFrame(tags).drop(columns=["name", "voltage"], errors="ignore")
    # A proposed:voltage or design:voltage, left as a field, would be read as one that is in use.
    others = others.drop(columns=[key for key in others if key.endswith(":voltage")])
    others = others.rename(columns={taken: f"osm_{taken}" for taken in (*COLUMNS, "geometry")})
    return pd.DataFrame(rows, columns=COLUMNS).join(others)


def _remark(feature: Json, details: list[str]) -> str:
    title = feature.get("tags", {}).get("name") or label_of(feature)
    return f"{title} ({listing(dict.fromkeys(details), 3)})"
