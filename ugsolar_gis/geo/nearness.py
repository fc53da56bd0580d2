"""Quick distances from millions of places to a layer, for a search. ``buffers`` has exact ones."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import shapely

from ugsolar_gis.geo.measure import ECCENTRICITY_SQUARED, EQUATORIAL_KM
from ugsolar_gis.geo.polygons import parts_of

if TYPE_CHECKING:
    from scipy.spatial import KDTree

Distance = Callable[[np.ndarray, np.ndarray], np.ndarray]  # km, from longitudes and latitudes

_STEP_DEGREES = 0.0004  # between the points that stand for a line, so distances are within 25 m
_MOST_POINTS = 3e6


def earth_centred_km(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Convert places to earth-centred x, y and z, in km.

    A straight line between two of them is never longer than the geodesic.
    """
    sin_lat = np.sin(np.radians(lat))
    prime_vertical_radius = EQUATORIAL_KM / np.sqrt(1 - ECCENTRICITY_SQUARED * sin_lat**2)
    from_axis = prime_vertical_radius * np.sqrt(1 - sin_lat**2)
    lon_radians = np.radians(lon)
    x = from_axis * np.cos(lon_radians)
    y = from_axis * np.sin(lon_radians)
    z = prime_vertical_radius * (1 - ECCENTRICITY_SQUARED) * sin_lat
    return np.column_stack([x, y, z])


def build_point_tree(lon: np.ndarray, lat: np.ndarray) -> "KDTree":
    """Index places, to be queried with others by ``earth_centred_km``."""
    from scipy.spatial import KDTree  # slow to load

    return KDTree(earth_centred_km(lon, lat), leafsize=32, balanced_tree=False, compact_nodes=False)


def points_along(shapes: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
    """Spread points over shapes' outlines, ``step`` degrees apart at most unless that is too many.

    Returns their longitudes and latitudes, and the position of the shape that each is on.
    """
    step = max(step, shapely.length(shapes).sum() / _MOST_POINTS)
    return shapely.get_coordinates(shapely.segmentize(shapes, step), return_index=True)


def make_distance_function(shapes: np.ndarray) -> Distance:
    """Make a function that gives the km from places to the nearest shape; 0 inside a polygon."""
    points, _ = points_along(shapes, _STEP_DEGREES)
    lon, lat = points.T
    return partial(_km_to_nearest, build_point_tree(lon, lat), shapely.STRtree(parts_of(shapes)))


def _km_to_nearest(
    outline_points: "KDTree", polygons: shapely.STRtree, lon: np.ndarray, lat: np.ndarray
) -> np.ndarray:
    km, _ = outline_points.query(earth_centred_km(lon, lat), workers=-1)
    if len(polygons) > 0:
        places_inside, _ = polygons.query(shapely.points(lon, lat), predicate="intersects")
        km[places_inside] = 0
    return km
