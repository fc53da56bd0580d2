"""Buffers and distances in real metres, for geometries in degrees."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import Geod, Proj

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import MOST_KM_PER_DEGREE, km_per_degree
from ugsolar_gis.geo.polygons import keep_polygons, parts_of
from ugsolar_gis.geo.tiles import map_on_threads

_GROUP_DEGREES = 2.0  # within this, a local projection's scale is true to 0.02%
_BELT_DEGREES = 4.0  # of latitude, in which one scale serves to find what is nearest
_STRAIGHT_DEGREES = 0.05  # shorter edges stay straight when projected
_LEAST_METRES_PER_DEGREE = 110e3  # of latitude
_HIGHEST_LATITUDE = 89.9  # at the pole, a degree of longitude has no length
_SPARE_FACTOR = 1.05  # widened bounds are larger than they need be by this factor,
_SPARE_DEGREES = 0.01  # and then by this much
_NEGLIGIBLE_DETAIL = 2000  # detail this many times finer than a buffer cannot move its edge
_QUARTER_SEGMENTS = 32  # a circle's area is then 0.04% short
_DEEP_SHARE = 0.9995  # of a buffer's width, as its arcs are drawn with chords
_PARTS_WORTH_A_ROUND = 100  # the fewest that a round of buffering must be able to drop


class _LocalGroup(NamedTuple):
    """Geometries that lie close together, and a projection to metres that is true there."""

    members: np.ndarray  # the geometries' positions
    projection: Proj


def _local_groups(shapes: np.ndarray) -> Iterator[_LocalGroup]:
    """Group geometries by the square of the globe that their centres lie in."""
    bounds = shapely.bounds(shapes)
    south_west, north_east = bounds[:, :2], bounds[:, 2:]
    centres = (south_west + north_east) / 2
    _, group_of_shape = np.unique(centres // _GROUP_DEGREES, axis=0, return_inverse=True)
    for group in np.unique(group_of_shape):
        members = np.flatnonzero(group_of_shape == group)
        lon, lat = centres[members].mean(axis=0)
        yield _LocalGroup(members, Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84"))


def _project(shapes: np.ndarray, projection: Proj, *, inverse: bool = False) -> np.ndarray:
    """Convert geometries from degrees to the projection's metres, or back if ``inverse``."""

    def project_points(points: np.ndarray) -> np.ndarray:
        x, y = points.T
        return np.column_stack(projection(x, y, inverse=inverse))

    return shapely.transform(shapes, project_points)


def widen_bounds(bounds: Bounds, metres: float) -> Bounds:
    """Widen bounds so that they hold everything within ``metres`` of them."""
    west, south, east, north = bounds
    farthest_lat = max(abs(south), abs(north)) + metres / _LEAST_METRES_PER_DEGREE
    east_km = float(km_per_degree(min(farthest_lat, _HIGHEST_LATITUDE)).east)
    dx = _SPARE_FACTOR * metres / 1000 / east_km + _SPARE_DEGREES
    dy = _SPARE_FACTOR * metres / _LEAST_METRES_PER_DEGREE + _SPARE_DEGREES
    return west - dx, max(south - dy, -90), east + dx, min(north + dy, 90)


def clip_to_reach(shapes: np.ndarray, bounds: Bounds, metres: float) -> np.ndarray:
    """Keep the parts of ``shapes`` that can lie within ``metres`` of ``bounds``."""
    box = shapely.box(*widen_bounds(bounds, metres))
    near = shapes[shapely.intersects(shapes, box)]
    sticks_out = ~shapely.within(near, box)
    near[sticks_out] = shapely.intersection(near[sticks_out], box)
    return near


def buffer_shapes(shapes: np.ndarray, metres: float) -> np.ndarray:
    """Make polygons that cover everything within ``metres`` of ``shapes``. They may overlap."""
    if metres == 0 or len(shapes) == 0:
        return shapes
    parts = shapely.get_parts(shapes)
    parts = parts[~shapely.is_empty(parts)]
    # Detail far finer than the buffer cannot move its edge, yet would dominate the time.
    tolerance_degrees = metres / _NEGLIGIBLE_DETAIL / (1000 * MOST_KM_PER_DEGREE)
    straight_metres = _STRAIGHT_DEGREES * _LEAST_METRES_PER_DEGREE

    def buffer_group(group: _LocalGroup) -> np.ndarray:
        simple = shapely.simplify(parts[group.members], tolerance_degrees)
        projected = _project(shapely.segmentize(simple, _STRAIGHT_DEGREES), group.projection)
        polygons = parts_of(_union_of_buffers(projected, metres))
        polygons = shapely.segmentize(polygons, straight_metres)
        return _project(polygons, group.projection, inverse=True)

    buffers = np.concatenate(map_on_threads(buffer_group, list(_local_groups(parts))))
    return keep_polygons(shapely.make_valid(buffers, method="structure"))


def _union_of_buffers(parts: np.ndarray, metres: float) -> shapely.Geometry:
    """Buffer and unite projected geometries, skipping those that would add nothing.

    Most of a dense network lies deep inside its neighbours' buffers. So each round buffers only
    the longest part in each cell of an ever finer grid, and drops the parts that this swallows.
    """
    waiting = parts[np.argsort(-shapely.length(parts), kind="stable")]  # the longest first
    union: shapely.Geometry = shapely.Polygon()
    for cell_size in (metres, metres / 2, metres / 4):
        south_west = shapely.bounds(waiting)[:, :2]
        _, longest = np.unique(south_west // cell_size, axis=0, return_index=True)
        if len(waiting) - len(longest) < _PARTS_WORTH_A_ROUND:
            break
        union = union.union(_buffer_all(waiting[longest], metres))
        waiting = np.delete(waiting, longest)
        waiting = waiting[~_is_deep_inside(waiting, union, metres)]
    if len(waiting) > 0:
        union = union.union(_buffer_all(waiting, metres))
    return union


def _buffer_all(parts: np.ndarray, metres: float) -> shapely.Geometry:
    """Buffer each part, then unite them: far faster in GEOS than buffering one tangled feature."""
    return shapely.union_all(shapely.buffer(parts, metres, quad_segs=_QUARTER_SEGMENTS))


def _is_deep_inside(parts: np.ndarray, polygon: shapely.Geometry, metres: float) -> np.ndarray:
    """Tell which parts lie in ``polygon`` and at least ``metres`` from its edge, within 0.1%."""
    edge = polygon.boundary
    shapely.prepare([polygon, edge])
    is_inside = shapely.intersects(polygon, parts)
    is_near_edge = shapely.dwithin(edge, parts, _DEEP_SHARE * metres)
    # A part that is a polygon may hold a hole of the buffer, far from its own outline.
    is_point_or_line = shapely.get_dimensions(parts) < 2
    return is_inside & ~is_near_edge & is_point_or_line


def nearest_distances_km(points: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    """Measure the geodesic distance from each point to the nearest of ``shapes``."""
    parts = shapely.get_parts(shapes)
    lonlat = shapely.get_coordinates(points)
    lon, lat = lonlat.T

    # Within a belt, degrees need only be scaled to find the nearest spot, which is then measured.
    nearest_lonlat = np.empty_like(lonlat)
    belt_of_point = np.round(lat / _BELT_DEGREES)
    for belt in np.unique(belt_of_point):
        in_belt = belt_of_point == belt
        scale = np.array(km_per_degree(lat[in_belt].mean()))
        scaled_points = shapely.points(lonlat[in_belt] * scale)
        scaled_parts = shapely.transform(parts, partial(np.multiply, scale))
        nearest_parts = scaled_parts[shapely.STRtree(scaled_parts).nearest(scaled_points)]
        links = shapely.shortest_line(scaled_points, nearest_parts)
        far_ends = shapely.get_coordinates(links)[1::2]
        nearest_lonlat[in_belt] = far_ends / scale

    nearest_lon, nearest_lat = nearest_lonlat.T.tolist()
    _, _, metres = Geod(ellps="WGS84").inv(lon.tolist(), lat.tolist(), nearest_lon, nearest_lat)
    return np.array(metres, float) / 1000
