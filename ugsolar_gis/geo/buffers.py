"""Buffers and distances in real metres, for geometries in degrees."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from pyproj import Geod, Proj

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.polygons import parts_of, polygonal
from ugsolar_gis.geo.tiles import on_threads

_PATCH = 4.0  # degrees; within it, a local projection's scale is true to 0.05%
_STRAIGHT = 0.05  # degrees; shorter edges stay straight when projected
_QUARTER_SEGMENTS = 32  # a circle's area is then 0.04% short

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

    def grow(batch: np.ndarray) -> shapely.Geometry:
        # Detail far finer than the buffer cannot move its edge, yet would dominate the time.
        simple = shapely.simplify(batch, metres / 2000)
        return shapely.union_all(shapely.buffer(simple, metres, quad_segs=_QUARTER_SEGMENTS))

    # GEOS buffers many simple parts and unites them far faster than one tangled feature.
    shapes, grown = shapely.get_parts(shapes), []
    for members, to_metres, to_degrees in _patches(shapes):
        local = to_metres(shapely.segmentize(shapes[members], _STRAIGHT))
        strips = np.array_split(
            local[np.argsort(shapely.bounds(local)[:, 0])], len(local) // 500 + 1
        )
        merged = parts_of(shapely.union_all(on_threads(grow, strips)))
        grown.append(to_degrees(shapely.segmentize(merged, _STRAIGHT * 110e3)))
    return polygonal(shapely.make_valid(np.concatenate(grown), method="structure"))


def distances_km(points: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """Geodesic distance from each point to the nearest of ``shapes``."""
    result = np.empty(len(points))
    dense = shapely.segmentize(shapely.get_parts(shapes), _STRAIGHT)
    for members, to_metres, to_degrees in _patches(points) if len(points) else ():
        here, there = to_metres(points[members]), to_metres(dense)
        links = shapely.shortest_line(here, there[shapely.STRtree(there).nearest(here)])
        ends = shapely.get_coordinates(to_degrees(links)).reshape(-1, 4)
        result[members] = Geod(ellps="WGS84").inv(*ends.T.tolist())[2]
    return result / 1000
