"""What tells a reader where a map is: towns, summits, lakes, and the land around."""

import re
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.polygons import Shapes, as_geometry_array, dissolve, parts_of
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.vectors.zones import Area

_MOST_TOWNS = 18
_TOWNS_APART = 0.09  # of the map's width
_MINOR_TOWN = re.compile(r"Camp$|Division$")
_SPECK_WIDTH = 0.004  # of the map's width
_SUMMIT_REACH_DEGREES = 0.05  # from the zones
_COVERAGE_WITHOUT_GAPS_PCT = 99.5


class NamedPoint(NamedTuple):
    """A town or a summit."""

    name: str
    point: shapely.Point


class Landmark(NamedTuple):
    """A name, with the longitudes and latitudes where it may stand, the best first."""

    name: str
    places: list[tuple[float, float]]
    angle: float = 0.0  # degrees, anticlockwise


_LAKES = (
    Landmark("Lake Victoria", [(33.2, -0.62), (33.1, -0.25), (33.0, -0.1), (32.7, -0.75)]),
    Landmark("Lake Albert", [(30.8, 1.69)], angle=45),
    Landmark("L. Kyoga", [(32.87, 1.445)]),
    Landmark("L. Edward", [(29.56, -0.37)], angle=50),
)
_COUNTRIES = (
    Landmark("Kenya", [(34.85, 0.35), (35.0, 3.7), (35.0, 0.8), (35.3, 2.3)]),
    Landmark("South Sudan", [(32.1, 4.15), (32.6, 4.0), (31.5, 3.95)]),
    Landmark("DR Congo", [(29.95, 2.3), (30.3, 2.7), (29.9, 1.5), (29.8, 2.0), (29.3, 0.5)]),
    Landmark("Tanzania", [(31.17, -1.3), (31.2, -1.15)]),
    Landmark("Rwanda", [(30.1, -1.57), (29.9, -1.65)]),
)
_SUMMITS = (
    NamedPoint("Rwenzori", shapely.Point(29.872, 0.386)),
    NamedPoint("Mt Elgon", shapely.Point(34.55, 1.13)),
    NamedPoint("Mt Moroto", shapely.Point(34.77, 2.53)),
    NamedPoint("Mt Napak", shapely.Point(34.3, 2.08)),
    NamedPoint("Mt Kadam", shapely.Point(34.71, 1.77)),
)


def _shows_uganda(area: Area) -> bool:
    return bundle.TOWNS_CREDIT in area.credits


def _width(view: Bounds) -> float:
    west, _, east, _ = view
    return east - west


def lake_names(area: Area) -> tuple[Landmark, ...]:
    """List Uganda's great lakes, if the map draws them as water."""
    if _shows_uganda(area) and not area.keep_water:
        return _LAKES
    return ()


def country_names(area: Area) -> tuple[Landmark, ...]:
    """List Uganda's neighbours, if its border is known to be the edge of the zones."""
    return _COUNTRIES if area.is_of_uganda else ()


def summits(area: Area) -> list[NamedPoint]:
    """List the mountains on or beside the zones, whose clouds make the map's dull spots."""
    zones = area.zones.geometry.to_numpy()
    return [
        summit
        for summit in _SUMMITS
        if shapely.dwithin(zones, summit.point, _SUMMIT_REACH_DEGREES).any()
    ]


def land_bounds(area: Area) -> Bounds:
    """Give the bounds to show. A district's share of a lake may be far larger than its land."""
    return tuple(shapely.total_bounds(area.land))


def lakes_in_view(area: Area, view: Bounds) -> np.ndarray:
    """Give the lakes in view, cut a little outside it, where the cut will not look like a shore."""
    box = shapely.box(*view)
    lakes = area.lakes.geometry[area.lakes.intersects(box)].to_numpy()
    wider_view = box.buffer(0.01 * _width(view)).bounds
    return shapely.clip_by_rect(lakes, *wider_view)


def has_gaps(districts: gpd.GeoDataFrame) -> bool:
    """Tell whether enough land lacks data for that to need a key."""
    return bool((districts["coverage_pct"] < _COVERAGE_WITHOUT_GAPS_PCT).any())


def region_borders(area: Area) -> np.ndarray:
    """Find the lines between regions, which leave out the area's own outline."""
    if len(set(area.regions)) == 1:
        return as_geometry_array([])
    regions = [dissolve(zones.geometry) for _, zones in area.zones.groupby("region")]
    all_borders = shapely.union_all(shapely.boundary(regions))
    inner_borders = shapely.difference(all_borders, dissolve(regions).boundary)
    return parts_of(shapely.line_merge(inner_borders), shapely.GeometryType.LINESTRING)


def visible_parts(shapes: Shapes, view: Bounds) -> np.ndarray:
    """Select the polygons that are more than specks on a map, without their specks of holes."""
    speck_area = (_SPECK_WIDTH * _width(view)) ** 2
    parts = parts_of(shapes)
    parts = parts[shapely.area(parts) > speck_area]
    if len(parts) == 0:
        return parts
    rings, part_numbers = shapely.get_rings(parts, return_index=True)
    is_large = shapely.area(shapely.polygons(rings)) > speck_area
    return shapely.polygons(rings[is_large], indices=part_numbers[is_large])


def neighbours(area: Area, view: Bounds) -> gpd.GeoDataFrame:
    """Give the parts in view of the zones that were not selected."""
    box = shapely.box(*view)
    in_view = area.unselected_zones[area.unselected_zones.intersects(box)]
    return in_view.set_geometry(in_view.intersection(box))


def towns_layer(area: Area) -> gpd.GeoDataFrame:
    """Make a layer of the main towns within the zones."""
    towns = main_towns(area, area.bounds)
    layer = gpd.GeoDataFrame(towns, columns=["town", "geometry"], geometry="geometry", crs=WGS84)
    rows_within, _ = area.zones.sindex.query(layer.geometry, "intersects")
    return layer.iloc[sorted(set(rows_within))]


def main_towns(area: Area, view: Bounds) -> list[NamedPoint]:
    """List the largest towns in view, without suburbs. Those named for a district come first."""
    if not _shows_uganda(area):
        return []
    districts = bundle.features("districts")[0]
    seats = {row["district"] for row in districts} | {"Fort Portal"}
    names, points = bundle.towns()
    towns = [NamedPoint(name, point) for name, point in zip(names, points, strict=True)]
    towns.sort(key=lambda town: town.name not in seats)
    box = shapely.box(*view)
    least_gap = _TOWNS_APART * _width(view)
    chosen: list[NamedPoint] = []
    for town in towns:
        if not box.contains(town.point) or _MINOR_TOWN.search(town.name):
            continue
        if all(town.point.distance(other.point) > least_gap for other in chosen):
            chosen.append(town)
    return chosen[:_MOST_TOWNS]
