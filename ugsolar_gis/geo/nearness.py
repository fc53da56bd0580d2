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

_STEP = 0.0004  # degrees between the points that stand for a line, so within 25 m
_MOST_POINTS = 3e6


def in_space(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Earth-centred km. A straight line between two is never longer than the geodesic."""
    sine, east = np.sin(np.radians(lat)), np.radians(lon)
    normal = EQUATORIAL_KM / np.sqrt(1 - ECCENTRICITY_SQUARED * sine**2)
    from_axis, up = normal * np.sqrt(1 - sine**2), normal * (1 - ECCENTRICITY_SQUARED) * sine
    return np.column_stack([from_axis * np.cos(east), from_axis * np.sin(east), up])


def tree_of(lon: np.ndarray, lat: np.ndarray) -> "KDTree":
    """Index places, to be queried with others ``in_space``."""
    from scipy.spatial import KDTree  # slow to load

    return KDTree(in_space(lon, lat), leafsize=32, balanced_tree=False, compact_nodes=False)


def points_along(shapes: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
    """Spread points over shapes' outlines, ``step`` degrees apart at most unless that is too many.

    Returns their longitudes and latitudes, and the position of the shape that each is on.
    """
    step = max(step, shapely.length(shapes).sum() / _MOST_POINTS)
    return shapely.get_coordinates(shapely.segmentize(shapes, step), return_index=True)


def distance_to(shapes: np.ndarray) -> Distance:
    points, _ = points_along(shapes, _STEP)
    return partial(_distance, tree_of(*points.T), shapely.STRtree(parts_of(shapes)))


def _distance(
    tree: "KDTree", polygons: shapely.STRtree, lon: np.ndarray, lat: np.ndarray
) -> np.ndarray:
    km = tree.query(in_space(lon, lat), workers=-1)[0]
    if len(polygons):
        km[polygons.query(shapely.points(lon, lat), predicate="intersects")[0]] = 0
    return km
