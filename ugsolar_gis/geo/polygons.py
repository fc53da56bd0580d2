"""Polygon housekeeping: repair, dissolve, subtract, and remove overlaps."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
import shapely
from shapely import GeometryType

from ugsolar_gis.geo.tiles import on_threads

Shapes: TypeAlias = shapely.Geometry | Iterable[shapely.Geometry]  # geopandas objects too
EMPTY = shapely.MultiPolygon()
_BATCHES = 16  # enough to keep every thread busy


def as_array(geometries: Shapes) -> np.ndarray:
    """A one-dimensional object array, from one geometry or many."""
    return np.array(geometries, dtype=object, ndmin=1)


def in_degrees(layer: Shapes) -> np.ndarray:
    """The geometries of a geopandas object in WGS 84; plain geometries are taken as such."""
    if getattr(layer, "crs", None) is not None and hasattr(layer, "to_crs"):
        layer = layer.to_crs(4326)
    return as_array(getattr(layer, "geometry", layer))


def parts_of(geometries: Shapes, kind: GeometryType = GeometryType.POLYGON) -> np.ndarray:
    """All single geometries of one kind, however deeply they are nested."""
    parts = as_array(geometries)
    while (nested := shapely.get_type_id(parts) >= GeometryType.MULTIPOINT).any():
        parts = np.concatenate([parts[~nested], shapely.get_parts(parts[nested])])
    return parts[(shapely.get_type_id(parts) == kind) & ~shapely.is_empty(parts)]


def polygonal(geometries: Shapes) -> np.ndarray:
    """Drop the stray points and lines that an overlay or a repair leaves in its results."""
    result = as_array(geometries)
    kinds = shapely.get_type_id(result)
    for i in np.flatnonzero((kinds != GeometryType.POLYGON) & (kinds != GeometryType.MULTIPOLYGON)):
        result[i] = shapely.MultiPolygon(list(parts_of(result[i])))
    return result


def repaired(geometries: np.ndarray) -> tuple[np.ndarray, int]:
    """Valid two-dimensional polygons, and the number that needed repair."""
    result = geometries.copy()
    raised = shapely.has_z(result)
    result[raised] = shapely.force_2d(result[raised])
    result = polygonal(result)
    broken = ~shapely.is_valid(result)
    result[broken] = polygonal(shapely.make_valid(result[broken], method="structure"))
    return result, int(broken.sum())


def _coverage_union(geometries: np.ndarray) -> shapely.Geometry:
    """The union of polygons that share their edges exactly, or None if they do not."""
    try:
        merged = shapely.coverage_union_all(geometries)
    except shapely.errors.GEOSException:
        return None
    total = shapely.area(geometries).sum()
    return merged if abs(merged.area - total) <= 1e-10 * total and merged.is_valid else None


def dissolve(geometries: Shapes) -> shapely.Geometry:
    """The union of polygons, by the quick route where they form a coverage."""
    shapes = as_array(geometries)
    shapes = shapes[~shapely.is_empty(shapes)]
    if len(shapes) < 2:
        return shapes[0] if len(shapes) else EMPTY
    return _coverage_union(shapes) or shapely.union_all(shapes)


def subtract(geometries: np.ndarray, holes: Shapes) -> np.ndarray:
    """Each geometry without the polygons ``holes``, which may overlap one another."""
    holes = parts_of(holes)
    result = geometries.copy()
    target, hole = shapely.STRtree(holes).query(geometries, predicate="intersects")
    for i in np.unique(target):
        result[i] = shapely.difference(result[i], shapely.union_all(holes[hole[target == i]]))
    return polygonal(result)


def intersections(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The polygons that each of ``first`` shares with the same one of ``second``."""
    batches = (np.array_split(shapes, _BATCHES) for shapes in (first, second))
    return polygonal(np.concatenate(on_threads(shapely.intersection, *batches)))


def remainder(parts: np.ndarray, holes: np.ndarray) -> np.ndarray:
    """The polygons that are left of ``parts``, which must not share edges, without ``holes``."""
    united = shapely.disjoint_subset_union_all(parts_of(holes))
    return parts_of(shapely.difference(shapely.multipolygons(parts), united))


def without_overlaps(geometries: np.ndarray) -> np.ndarray:
    """Give ground that several polygons claim to the smallest, so nested zones survive."""
    if len(geometries) < 2 or _coverage_union(geometries) is not None:
        return geometries
    rank = np.argsort(np.argsort(shapely.area(geometries), kind="stable"))
    loser, winner = shapely.STRtree(geometries).query(geometries, predicate="intersects")
    keep = rank[winner] < rank[loser]
    keep[keep] = ~shapely.touches(geometries[loser[keep]], geometries[winner[keep]])
    loser, winner = loser[keep], winner[keep]
    result = geometries.copy()
    for i in np.unique(loser):
        result[i] = shapely.difference(result[i], shapely.union_all(geometries[winner[loser == i]]))
    return polygonal(result)
