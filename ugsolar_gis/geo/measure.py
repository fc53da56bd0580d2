"""Areas and lengths on the WGS 84 ellipsoid, for edges straight in longitude and latitude."""

from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.polygons import Shapes, as_geometry_array

EQUATORIAL_KM = 6378.137  # the ellipsoid's radius there
ECCENTRICITY_SQUARED = 6.69437999014e-3
MOST_KM_PER_DEGREE = 111.7  # in any direction, anywhere
_SPHERE_RADIUS_KM = 6371.0  # the isodose paper's
_LONG_EDGE_DEGREES = 0.5  # the midpoint rules below are good to 1e-6 on shorter edges

Degrees = np.ndarray | float


class DegreeLengths(NamedTuple):
    """The km in one degree eastwards and in one degree northwards."""

    east: np.ndarray
    north: np.ndarray


class AreaAndPerimeter(NamedTuple):
    """The km² and the km of each polygon."""

    area: np.ndarray
    perimeter: np.ndarray


class RingEdges(NamedTuple):
    """The edges of polygons' rings, in flat arrays."""

    start: np.ndarray  # by edge: its longitude and latitude
    step: np.ndarray  # by edge: their change along it
    ring: np.ndarray  # by edge: its ring's number
    shape_of_ring: np.ndarray  # by ring: its geometry's position
    is_shell: np.ndarray  # by ring: true for an outer ring, and false for a hole


def km_per_degree(lat: Degrees) -> DegreeLengths:
    """Measure one degree eastwards and one degree northwards, in km."""
    phi = np.radians(lat)
    w_squared = 1 - ECCENTRICITY_SQUARED * np.sin(phi) ** 2
    prime_vertical_radius = EQUATORIAL_KM / np.sqrt(w_squared)
    degree_of_arc = np.radians(prime_vertical_radius)  # km
    return DegreeLengths(
        east=degree_of_arc * np.cos(phi),
        north=degree_of_arc * (1 - ECCENTRICITY_SQUARED) / w_squared,
    )


def _area_from_equator(sin_lat: np.ndarray) -> np.ndarray:
    """Give the km² between the equator and a latitude, per radian of longitude."""
    polar_radius_squared = EQUATORIAL_KM * EQUATORIAL_KM * (1 - ECCENTRICITY_SQUARED)
    x = ECCENTRICITY_SQUARED * sin_lat * sin_lat
    series = 1 + x * (2 / 3 + x * (3 / 5 + x * 4 / 7))
    return polar_radius_squared * sin_lat * series


def cell_area_km2(lat: np.ndarray, dx: float, dy: float) -> np.ndarray:
    """Give the km² of cells of ``dx`` by ``dy`` degrees that are centred on ``lat``."""
    sin_north = np.sin(np.radians(np.clip(lat + dy / 2, -90, 90)))
    sin_south = np.sin(np.radians(np.clip(lat - dy / 2, -90, 90)))
    return (_area_from_equator(sin_north) - _area_from_equator(sin_south)) * np.radians(dx)


def haversine_km(lat1: Degrees, lon1: Degrees, lat2: Degrees, lon2: Degrees) -> np.ndarray:
    """Give the great-circle distance in km, on a sphere: Eq. 11 of the isodose paper."""
    phi1, phi2 = np.radians(lat1), np.radians(lat2)
    dlon = np.radians(lon2 - lon1)
    h = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * np.sin(dlon / 2) ** 2
    return 2 * _SPHERE_RADIUS_KM * np.arcsin(np.sqrt(h))


def ring_edges(geometries: Shapes) -> RingEdges:
    """Flatten polygons to their edges."""
    parts, shape_of_part = shapely.get_parts(geometries, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    step = np.diff(points, axis=0)
    jumps_between_rings = np.flatnonzero(ring_of_point[1:] != ring_of_point[:-1])
    step[jumps_between_rings] = 0
    return RingEdges(
        start=points[:-1],
        step=step,
        ring=ring_of_point[:-1],
        shape_of_ring=shape_of_part[part_of_ring],
        is_shell=np.diff(part_of_ring, prepend=-1) > 0,  # a part's first ring
    )


def area_and_perimeter(geometries: Shapes) -> AreaAndPerimeter:
    """Measure each polygon's km² and its perimeter in km, holes included, however it is wound."""
    edges = ring_edges(geometries)
    if len(edges.step) > 0 and np.abs(edges.step).max() > 1.01 * _LONG_EDGE_DEGREES:
        edges = _divide_long_edges(edges)
    _, start_lat = edges.start.T
    dlon, dlat = np.radians(edges.step[:, 0]), np.radians(edges.step[:, 1])
    sin_lat = np.sin(np.radians(start_lat) + dlat / 2)  # at each edge's middle

    # The strips between a ring's edges and the equator add up to its area, or to minus that.
    strip_km2 = _area_from_equator(sin_lat) * (1 - dlat * dlat / 24) * dlon

    sin_squared = sin_lat * sin_lat
    w_squared = 1 - ECCENTRICITY_SQUARED * sin_squared
    east_squared = (1 - sin_squared) * dlon * dlon
    north_squared = ((1 - ECCENTRICITY_SQUARED) / w_squared * dlat) ** 2
    edge_km = EQUATORIAL_KM * np.sqrt((east_squared + north_squared) / w_squared)

    ring_count = len(edges.shape_of_ring)
    ring_km2 = np.abs(np.bincount(edges.ring, weights=strip_km2, minlength=ring_count))
    ring_km2 = np.where(edges.is_shell, ring_km2, -ring_km2)
    ring_km = np.bincount(edges.ring, weights=edge_km, minlength=ring_count)

    shape_count = len(as_geometry_array(geometries))
    area = np.bincount(edges.shape_of_ring, weights=ring_km2, minlength=shape_count)
    perimeter = np.bincount(edges.shape_of_ring, weights=ring_km, minlength=shape_count)
    return AreaAndPerimeter(area.astype(float), perimeter.astype(float))


def areas_km2(geometries: Shapes) -> np.ndarray:
    """Measure the km² of each geometry, which is in degrees."""
    return area_and_perimeter(geometries).area


def numbered_pieces(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give every piece's edge and its number along that, for edges of ``counts`` pieces each.

    >>> [each.tolist() for each in numbered_pieces(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    edge = np.repeat(np.arange(len(counts)), counts)
    pieces_before_edge = np.cumsum(counts) - counts
    along_edge = np.arange(len(edge)) - np.repeat(pieces_before_edge, counts)
    return edge, along_edge


def _divide_long_edges(edges: RingEdges) -> RingEdges:
    counts = np.ceil(np.abs(edges.step).max(axis=1) / _LONG_EDGE_DEGREES).astype(int).clip(min=1)
    edge, along_edge = numbered_pieces(counts)
    step = edges.step[edge] / counts[edge, None]
    start = edges.start[edge] + along_edge[:, None] * step
    return edges._replace(start=start, step=step, ring=edges.ring[edge])
