"""OpenStreetMap features as the Overpass API gives them, with ``out geom`` or ``out center``."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.polygons import as_array, parts_of
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.files import Json

_KIND_TAGS = ("power", "highway", "boundary", "leisure")
_LINEAR = {"line", "minor_line", "cable"}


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
    """``name``, ``kind`` (such as minor_line or national_park), the highest ``kv`` and geometry."""
    try:
        check_complete(document, name)
        elements = document["elements"]
        tags = [element.get("tags", {}) for element in elements]
        shapes = as_array([_shape(*pair) for pair in zip(elements, tags, strict=True)])
    except (AttributeError, KeyError, TypeError):
        raise UgsolarError(f"{name} is not a whole Overpass reply. Download it again.") from None
    columns = {
        "name": [each.get("name", "") for each in tags],
        "kind": [next((each[key] for key in _KIND_TAGS if key in each), "") for each in tags],
        "kv": [_kilovolts(each.get("voltage", "")) for each in tags],
    }
    table = gpd.GeoDataFrame(columns, geometry=shapes, crs=WGS84)
    if (lost := shapely.is_missing(shapes) | shapely.is_empty(shapes)).any():
        names = listing(filter(None, table["name"][lost]), 5) or "no names"
        warn(f"{name}: left out {lost.sum()} feature(s) whose outlines are broken ({names}).")
    return table[~lost].reset_index(drop=True)


def _kilovolts(text: str) -> float:
    volts = [int(part) for part in text.split(";") if part.strip().isdigit()]
    return max(volts, default=float("nan")) / 1000


def _line(element: Json) -> shapely.Geometry:
    points = [(point["lon"], point["lat"]) for point in element.get("geometry", ()) if point]
    return shapely.LineString(points if len(points) > 1 else None)


def _shape(element: Json, tags: dict[str, str]) -> shapely.Geometry:
    if "lat" in (point := element.get("center", element)):
        return shapely.Point(point["lon"], point["lat"])
    if "highway" in tags or tags.get("power") in _LINEAR:
        return _line(element)
    members = element.get("members", [element])
    outers, inners = (
        _faces([_line(m) for m in members if (m.get("role") == "inner") == inner])
        for inner in (False, True)
    )
    holes = shapely.union_all(inners)
    islands = shapely.within(outers, holes)
    return shapely.union_all([shapely.union_all(outers[~islands]) - holes, *outers[islands]])


def _faces(fragments: list[shapely.Geometry]) -> np.ndarray:
    return parts_of(shapely.polygonize([shapely.union_all(fragments)]))
