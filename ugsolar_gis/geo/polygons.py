"""Polygon housekeeping: repair, dissolve, subtract, and remove overlaps."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import shapely
from shapely import GeometryType

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.tiles import map_on_threads

Shapes: TypeAlias = shapely.Geometry | Iterable[shapely.Geometry]  # geopandas objects too
EMPTY = shapely.MultiPolygon()
_BATCHES = 16  # enough to keep every thread busy
_AREA_ROUNDING = 1e-10  # of an area


def as_geometry_array(geometries: Shapes) -> np.ndarray:
    """Make a one-dimensional object array from one geometry or many."""
    return np.array(geometries, dtype=object, ndmin=1)


def geometries_in_degrees(layer: Shapes) -> np.ndarray:
    """Give the geometries of a geopandas object in WGS 84. Plain ones are taken to be in it."""
    if getattr(layer, "crs", None) is not None and hasattr(layer, "to_crs"):
        layer = layer.to_crs(4326)
    return as_geometry_array(getattr(layer, "geometry", layer))


def parts_of(geometries: Shapes, kind: GeometryType = GeometryType.POLYGON) -> np.ndarray:
    """Collect all single geometries of one kind, however deeply they are nested."""
    parts = as_geometry_array(geometries)
    while True:
        kinds = shapely.get_type_id(parts)
        is_collection = kinds >= GeometryType.MULTIPOINT
        if not is_collection.any():
            return parts[(kinds == kind) & ~shapely.is_empty(parts)]
        parts = np.concatenate([parts[~is_collection], shapely.get_parts(parts[is_collection])])


def reaches_beyond(geometries: np.ndarray, bounds: Bounds) -> np.ndarray:
    """Tell which geometries have any part outside ``bounds``."""
    west, south, east, north = bounds
    min_x, min_y, max_x, max_y = shapely.bounds(geometries).T
    return (min_x < west) | (min_y < south) | (max_x > east) | (max_y > north)


def keep_polygons(geometries: Shapes) -> np.ndarray:
    """Drop the stray points and lines that an overlay or a repair leaves in its results."""
    result = as_geometry_array(geometries)
    kinds = shapely.get_type_id(result)
    is_polygonal = (kinds == GeometryType.POLYGON) | (kinds == GeometryType.MULTIPOLYGON)
    for i in np.flatnonzero(~is_polygonal):
        result[i] = shapely.MultiPolygon(list(parts_of(result[i])))
    return result


def repair_polygons(geometries: np.ndarray) -> tuple[np.ndarray, int]:
    """Make geometries valid two-dimensional polygons, and count those that needed repair."""
    result = geometries.copy()
    has_height = shapely.has_z(result)
    result[has_height] = shapely.force_2d(result[has_height])
    result = keep_polygons(result)
    is_broken = ~shapely.is_valid(result)
    result[is_broken] = keep_polygons(shapely.make_valid(result[is_broken], method="structure"))
    return result, int(is_broken.sum())


def _coverage_union(geometries: np.ndarray) -> shapely.Geometry | None:
    """Unite polygons that share their edges exactly. None if they do not."""
    try:
        union = shapely.coverage_union_all(geometries)
    except shapely.errors.GEOSException:
        return None
    total_area = shapely.area(geometries).sum()
    keeps_area = abs(union.area - total_area) <= _AREA_ROUNDING * total_area
    return union if keeps_area and union.is_valid else None


def dissolve(geometries: Shapes) -> shapely.Geometry:
    """Unite polygons, by the quick route where they form a coverage."""
    shapes = as_geometry_array(geometries)
    shapes = shapes[~shapely.is_empty(shapes)]
    if len(shapes) == 0:
        return EMPTY
    if len(shapes) == 1:
        return shapes[0]
    union = _coverage_union(shapes)
    if union is None or union.is_empty:
        return shapely.union_all(shapes)
    return union


def subtract(geometries: np.ndarray, holes: Shapes) -> np.ndarray:
    """Take the polygons ``holes``, which may overlap one another, out of each geometry."""
    holes = parts_of(holes)
    target, hole = shapely.STRtree(holes).query(geometries, predicate="intersects")
    return _subtract_pairs(geometries, target, holes[hole])


def _subtract_pairs(geometries: np.ndarray, target: np.ndarray, holes: np.ndarray) -> np.ndarray:
    """Take each of ``holes`` out of the geometry whose position is beside it in ``target``."""
    result = geometries.copy()
    for i in np.unique(target):
        result[i] = shapely.difference(result[i], shapely.union_all(holes[target == i]))
    return keep_polygons(result)


def intersections(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Find the polygons that each of ``first`` shares with the same one of ``second``."""
    first_batches = np.array_split(first, _BATCHES)
    second_batches = np.array_split(second, _BATCHES)
    shared = map_on_threads(shapely.intersection, first_batches, second_batches)
    return keep_polygons(np.concatenate(shared))


def remaining_parts(parts: np.ndarray, holes: np.ndarray) -> np.ndarray:
    """Find the polygons that ``holes`` leave of ``parts``, which must not share edges."""
    all_holes = shapely.disjoint_subset_union_all(parts_of(holes))
    return parts_of(shapely.difference(shapely.multipolygons(parts), all_holes))


def remove_overlaps(geometries: np.ndarray) -> np.ndarray:
    """Give ground that several polygons claim to the smallest, so nested zones survive."""
    if len(geometries) < 2 or _coverage_union(geometries) is not None:
        return geometries
    rank_by_area = np.argsort(np.argsort(shapely.area(geometries), kind="stable"))
    one, other = shapely.STRtree(geometries).query(geometries, predicate="intersects")
    is_larger = rank_by_area[one] > rank_by_area[other]
    larger, smaller = one[is_larger], other[is_larger]
    overlaps = ~shapely.touches(geometries[larger], geometries[smaller])
    return _subtract_pairs(geometries, larger[overlaps], geometries[smaller[overlaps]])
