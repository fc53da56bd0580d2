"""What tells a reader where a map is: its main towns, and the zones around a selection."""

import re

import geopandas as gpd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.vectors.zones import Area

_TOWNS, _APART = 18, 0.09  # at most, and as a share of the map's width
_MINOR = re.compile(r"Camp$|Division$")


def neighbours(area: Area, view: Bounds) -> gpd.GeoDataFrame:
    """The parts in view of the zones that were not selected."""
    seen = area.others[area.others.intersects(shapely.box(*view))]
    return seen.set_geometry(seen.intersection(shapely.box(*view)))


def towns_layer(area: Area) -> gpd.GeoDataFrame:
    """The main towns within the zones."""
    found = main_towns(area, area.bounds)
    layer = gpd.GeoDataFrame(found, columns=["town", "geometry"], geometry="geometry", crs=WGS84)
    return layer.iloc[sorted(set(area.zones.sindex.query(layer.geometry, "intersects")[0]))]


def main_towns(area: Area, view: Bounds) -> list[tuple[str, shapely.Point]]:
    """The largest in view, without their suburbs. Those named for a district come first."""
    if bundle.TOWNS_CREDIT not in area.credits:
        return []
    seats = {row["district"] for row in bundle.features("districts")[0]} | {"Fort Portal"}
    box, gap = shapely.box(*view), _APART * (view[2] - view[0])
    found: list[tuple[str, shapely.Point]] = []
    for name, point in sorted(zip(*bundle.towns(), strict=True), key=lambda t: t[0] not in seats):
        if box.contains(point) and not _MINOR.search(name):
            found += [(name, point)] * all(point.distance(other) > gap for _, other in found)
    return found[:_TOWNS]
