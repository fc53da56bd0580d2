"""Buffers and distances in real metres, for geometries in degrees."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import shapely
from pyproj import Geod, Proj

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import MOST_KM_PER_DEGREE, km_per_degree
from ugsolar_gis.geo.polygons import parts_of, polygonal
from ugsolar_gis.geo.tiles import on_threads

_PATCH = 2.0  # degrees; within it, a local projection's scale is true to 0.02%
_BELT = 4.0  # degrees of latitude, in which one scale serves to find what is nearest
_STRAIGHT = 0.05  # degrees; shorter edges stay straight when projected
_QUARTER_SEGMENTS = 32  # a circle's area is then 0.04% short
_WORTH_A_ROUND = 100  # parts that it might drop

Projection = Callable[[np.ndarray], np.ndarray]


def _patches(shapes: np.ndarray) -> Iterator[tuple[np.ndarray, Projection, Projection]]:
    """Group geometries by place; yield each group with a projection to metres and its inverse."""
    edges = shapely.bounds(shapes)
    centres = (edges[:, :2] + edges[:, 2:]) / 2
    _, patch = np.unique(centres // _PATCH, axis=0, return_inverse=True)
    for number in np.unique(patch):
        members = np.flatnonzero(patch == number)
        lon, lat = centres[members].mean(axis=0)
        yield members, *_projections(Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84"))


def _projections(local: Proj) -> tuple[Projection, Projection]:
    def convert(inverse: bool) -> Projection:
        def points(xy: np.ndarray) -> np.ndarray:
            return np.column_stack(local(xy[:, 0], xy[:, 1], inverse=inverse))

        return lambda shapes: shapely.transform(shapes, points)

    return convert(False), convert(True)


def widened(bounds: Bounds, metres: float) -> Bounds:
    """Bounds that hold everything within ``metres`` of these."""
    west, south, east, north = bounds
    east_km = float(km_per_degree(min(max(abs(south), abs(north)) + metres / 110e3, 89.9))[0])
    dx, dy = 1.05 * metres / 1000 / east_km + 0.01, 1.05 * metres / 110e3 + 0.01
    return west - dx, max(south - dy, -90), east + dx, min(north + dy, 90)


def within_reach(shapes: np.ndarray, bounds: Bounds, metres: float) -> np.ndarray:
    """The parts of ``shapes`` that can lie within ``metres`` of ``bounds``."""
    box = shapely.box(*widened(bounds, metres))
    near = shapes[shapely.intersects(shapes, box)]
    beyond = ~shapely.within(near, box)
    near[beyond] = shapely.intersection(near[beyond], box)
    return near


def buffered(shapes: np.ndarray, metres: float) -> np.ndarray:
    """Polygons, possibly overlapping, that cover everything within ``metres`` of ``shapes``."""
    if not metres or not len(shapes):
        return shapes
    parts = shapely.get_parts(shapes)
    parts = parts[~shapely.is_empty(parts)]

    def buffer_patch(patch: tuple[np.ndarray, Projection, Projection]) -> np.ndarray:
        members, to_metres, to_degrees = patch
        # Detail far finer than the buffer cannot move its edge, yet would dominate the time.
        simple = shapely.simplify(parts[members], metres / 2000 / (1000 * MOST_KM_PER_DEGREE))
        projected = to_metres(shapely.segmentize(simple, _STRAIGHT))
        polygons = parts_of(_united_buffers(projected, metres))
        return to_degrees(shapely.segmentize(polygons, _STRAIGHT * 110e3))

    grown = np.concatenate(on_threads(buffer_patch, list(_patches(parts))))
    return polygonal(shapely.make_valid(grown, method="structure"))


def _united_buffers(parts: np.ndarray, metres: float) -> shapely.Geometry:
    """Buffer and unite projected geometries, skipping those that would add nothing.

    Most of a dense network lies deep inside its neighbours' buffers. So each round buffers only
    the longest part in each cell of an ever finer grid, and drops the parts that this swallows.
    """
    waiting = parts[np.argsort(-shapely.length(parts), kind="stable")]
    united: shapely.Geometry = shapely.Polygon()
    for cell in (metres, metres / 2, metres / 4):
        cells = shapely.bounds(waiting)[:, :2] // cell
        longest = np.unique(cells, axis=0, return_index=True)[1]
        if len(waiting) - len(longest) < _WORTH_A_ROUND:
            break
        united = united.union(_buffer_all(waiting[longest], metres))
        waiting = np.delete(waiting, longest)
        waiting = waiting[~_deep_inside(waiting, united, metres)]
    return united.union(_buffer_all(waiting, metres)) if len(waiting) else united


def _buffer_all(parts: np.ndarray, metres: float) -> shapely.Geometry:
    """GEOS buffers many simple parts and unites them far faster than one tangled feature."""
    return shapely.union_all(shapely.buffer(parts, metres, quad_segs=_QUARTER_SEGMENTS))


def _deep_inside(parts: np.ndarray, polygon: shapely.Geometry, metres: float) -> np.ndarray:
    """Tell which parts lie in ``polygon`` and at least ``metres`` from its edge, within 0.1%."""
    edge = polygon.boundary
    shapely.prepare([polygon, edge])
    deep = shapely.intersects(polygon, parts) & ~shapely.dwithin(edge, parts, 0.9995 * metres)
    # A polygon may hold a hole of the buffer, far from its own outline.
    return deep & (shapely.get_dimensions(parts) < 2)


def distances_km(points: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """Geodesic distance from each point to the nearest of ``shapes``."""
    parts, lonlat = shapely.get_parts(shapes), shapely.get_coordinates(points)
    nearest = np.empty_like(lonlat)
    # Within a belt, degrees need only be scaled to find the nearest spot, which is then measured.
    belts = np.round(lonlat[:, 1] / _BELT)
    for belt in np.unique(belts):
        own = belts == belt
        scale = np.array(km_per_degree(lonlat[own, 1].mean()))
        here = shapely.points(lonlat[own] * scale)
        there = shapely.transform(parts, partial(np.multiply, scale))
        links = shapely.shortest_line(here, there[shapely.STRtree(there).nearest(here)])
        nearest[own] = shapely.get_coordinates(links)[1::2] / scale
    metres = Geod(ellps="WGS84").inv(*lonlat.T.tolist(), *nearest.T.tolist())[2]
    return np.array(metres, float) / 1000
