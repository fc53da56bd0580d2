"""Quick distances from millions of places to a layer, for a search. ``buffers`` has exact ones."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import shapely
from pyproj import Transformer
from scipy.spatial import KDTree

from ugsolar_gis.geo.polygons import parts_of

Distance = Callable[[np.ndarray, np.ndarray], np.ndarray]  # km, from longitudes and latitudes

_STEP = 0.0004  # degrees between the points that stand for a line, so within 25 m
_MOST_POINTS = 3e6


@cache
def _geocentric() -> Transformer:
    return Transformer.from_crs(4326, 4978, always_xy=True)


def in_space(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Earth-centred km. A straight line between two is never longer than the geodesic."""
    return np.column_stack(_geocentric().transform(lon, lat, np.zeros_like(lon))) / 1000


def distance_to(shapes: np.ndarray) -> Distance:
    step = max(_STEP, shapely.length(shapes).sum() / _MOST_POINTS)
    points = shapely.get_coordinates(shapely.segmentize(shapes, step))
    tree = KDTree(in_space(*points.T), leafsize=64, balanced_tree=False, compact_nodes=False)
    return partial(_distance, tree, shapely.STRtree(parts_of(shapes)))


def _distance(
    tree: KDTree, polygons: shapely.STRtree, lon: np.ndarray, lat: np.ndarray
) -> np.ndarray:
    km = tree.query(in_space(lon, lat))[0]
    if len(polygons):
        km[polygons.query(shapely.points(lon, lat), predicate="intersects")[0]] = 0
    return km
