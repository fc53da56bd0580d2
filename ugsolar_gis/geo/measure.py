"""Areas and lengths on the WGS 84 ellipsoid, for edges straight in longitude and latitude."""

import numpy as np
import shapely

from ugsolar_gis.geo.polygons import Shapes, as_array

EQUATORIAL_KM = 6378.137
ECCENTRICITY_SQUARED = 6.69437999014e-3
MOST_KM_PER_DEGREE = 111.7  # in any direction, anywhere
_SPHERE_RADIUS = 6371.0  # km, the isodose paper's
_LONG_EDGE = 0.5  # degrees; the midpoint rules below are good to 1e-6 on shorter edges


def _from_equator(sine: np.ndarray) -> np.ndarray:
    """Area (km²) between the equator and a latitude, per radian of longitude."""
    e = ECCENTRICITY_SQUARED * sine * sine
    return (
        EQUATORIAL_KM
        * EQUATORIAL_KM
        * (1 - ECCENTRICITY_SQUARED)
        * sine
        * (1 + e * (2 / 3 + e * (3 / 5 + e * 4 / 7)))
    )


Degrees = np.ndarray | float


def km_per_degree(lat: Degrees) -> tuple[np.ndarray, np.ndarray]:
    """Length (km) of one degree eastwards and one degree northwards."""
    phi = np.radians(lat)
    w = 1 - ECCENTRICITY_SQUARED * np.sin(phi) ** 2
    prime = np.radians(EQUATORIAL_KM / np.sqrt(w))
    return prime * np.cos(phi), prime * (1 - ECCENTRICITY_SQUARED) / w


def cell_area(lat: np.ndarray, dx: float, dy: float) -> np.ndarray:
    """Area (km²) of cells centred on ``lat``."""
    top, bottom = (np.sin(np.radians(np.clip(lat + s * dy / 2, -90, 90))) for s in (1, -1))
    return (_from_equator(top) - _from_equator(bottom)) * np.radians(dx)


def haversine(lat1: Degrees, lon1: Degrees, lat2: Degrees, lon2: Degrees) -> np.ndarray:
    """Great-circle distance (km) on a sphere: Eq. 11 of the isodose paper."""
    phi1, phi2, dlon = np.radians(lat1), np.radians(lat2), np.radians(lon2 - lon1)
    h = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * np.sin(dlon / 2) ** 2
    return 2 * _SPHERE_RADIUS * np.arcsin(np.sqrt(h))


def ring_edges(geometries: Shapes) -> tuple[np.ndarray, ...]:
    """Flatten polygons to edges.

    Returns the start and the step of every edge, the ring that each edge belongs to, and for
    every ring its geometry's index and whether it is a shell.
    """
    parts, owner = shapely.get_parts(geometries, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    step = np.diff(points, axis=0)
    step[np.flatnonzero(ring[1:] != ring[:-1])] = 0  # the jump from one ring to the next
    return points[:-1], step, ring[:-1], owner[part], np.diff(part, prepend=-1) > 0


def area_and_perimeter(geometries: Shapes) -> tuple[np.ndarray, np.ndarray]:
    """Area (km²) and perimeter (km, holes included) of each polygon, however it is wound."""
    start, step, ring, owner, shell = ring_edges(geometries)
    if len(step) and np.abs(step).max() > 1.01 * _LONG_EDGE:
        start, step, ring = _subdivide(start, step, ring)
    dlon, dlat = np.radians(step[:, 0]), np.radians(step[:, 1])
    sine = np.sin(np.radians(start[:, 1]) + dlat / 2)
    strips = _from_equator(sine) * (1 - dlat * dlat / 24) * dlon
    square = sine * sine
    w = 1 - ECCENTRICITY_SQUARED * square
    lengths = EQUATORIAL_KM * np.sqrt(
        ((1 - square) * dlon * dlon + ((1 - ECCENTRICITY_SQUARED) / w * dlat) ** 2) / w
    )
    rings = np.abs(np.bincount(ring, strips, len(owner))) * np.where(shell, 1, -1)
    count = len(as_array(geometries))
    perimeters = np.bincount(owner, np.bincount(ring, lengths, len(owner)), count)
    return np.bincount(owner, rings, count).astype(float), perimeters.astype(float)


def numbered_pieces(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For edges of ``counts`` pieces each, give every piece's edge and its number along that.

    >>> [each.tolist() for each in numbered_pieces(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    edge = np.repeat(np.arange(len(counts)), counts)
    return edge, np.arange(len(edge)) - np.repeat(np.cumsum(counts) - counts, counts)


def _subdivide(start: np.ndarray, step: np.ndarray, ring: np.ndarray) -> tuple[np.ndarray, ...]:
    pieces = np.ceil(np.abs(step).max(axis=1) / _LONG_EDGE).astype(int).clip(1)
    edge, order = numbered_pieces(pieces)
    short = step[edge] / pieces[edge, None]
    return start[edge] + order[:, None] * short, short, ring[edge]


def areas(geometries: Shapes) -> np.ndarray:
    """Area (km²) of each geometry of an array in degrees."""
    return area_and_perimeter(geometries)[0]
