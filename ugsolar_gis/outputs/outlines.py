"""Shapes as the lists of points that pictures and reports both draw, without matplotlib."""

import numpy as np
import shapely

from ugsolar_gis.geo.polygons import Shapes, parts_of


def outline_points(shapes: Shapes, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """List the points of shapes' rings and lines, without detail finer than ``tolerance``.

    Also returns the positions in that list at which a ring or line starts.
    """
    rings = shapely.get_rings(shapely.orient_polygons(parts_of(shapes)))
    lines = np.concatenate([rings, parts_of(shapes, shapely.GeometryType.LINESTRING)])
    is_speck = shapely.is_closed(lines) & (shapely.length(lines) <= 4 * tolerance)
    simple = shapely.simplify(lines[~is_speck], tolerance, preserve_topology=False)
    points, line_numbers = shapely.get_coordinates(simple, return_index=True)
    starts = np.flatnonzero(np.diff(line_numbers, prepend=-1))
    return points, starts
