"""The cells that come too near to lines or points, found without buffering those."""

from itertools import product

import numpy as np
import shapely

from ugsolar_gis.geo.buffers import clip_to_reach
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.masks import cell_metres
from ugsolar_gis.geo.measure import MOST_KM_PER_DEGREE

_STEP_DEGREES = 0.0003  # between the points that stand for a line, about 33 m
_PARTS_AT_ONCE = 5000


def cells_near_outlines(shapes: np.ndarray, metres: float, frame: Frame) -> np.ndarray:
    """Mark every cell of which any part may lie within ``metres`` of the shapes' outlines."""
    parts = clip_to_reach(shapely.get_parts(shapes), frame.bounds, metres)
    # A spot on a line may be half a step from the nearest of the points that stand for it.
    reach_metres = metres + _STEP_DEGREES * (1000 * MOST_KM_PER_DEGREE) / 2
    # The reach is whole cells, which a filter adds at the end, and the part of one that is left.
    cell = cell_metres(frame)
    whole_rows, part_row = divmod(reach_metres / cell.height, 1)
    whole_cols, part_col = divmod(reach_metres / cell.width, 1)

    is_near = np.zeros(frame.shape, bool)
    for start in range(0, len(parts), _PARTS_AT_ONCE):
        dense_parts = shapely.segmentize(parts[start : start + _PARTS_AT_ONCE], _STEP_DEGREES)
        lon, lat = shapely.get_coordinates(dense_parts).T
        y = (frame.north - lat) / frame.dy
        x = (lon - frame.west) / frame.dx
        reaches_rows = (y > -whole_rows - part_row) & (y < frame.rows + whole_rows + part_row)
        reaches_cols = (x > -whole_cols - part_col) & (x < frame.cols + whole_cols + part_col)
        reaches_frame = reaches_rows & reaches_cols
        near_rows = _cells_around(y[reaches_frame], part_row, frame.rows)
        near_cols = _cells_around(x[reaches_frame], part_col, frame.cols)
        for row, col in product(near_rows, near_cols):
            is_near[row, col] = True
    if whole_rows == 0 and whole_cols == 0:
        return is_near
    from scipy.ndimage import maximum_filter  # slow to load

    return maximum_filter(is_near, size=[int(2 * whole_rows + 1), int(2 * whole_cols + 1)])


def _cells_around(positions: np.ndarray, reach: float, count: int) -> list[np.ndarray]:
    """List the cells, of an axis's ``count``, within ``reach`` (under one cell) of positions."""
    shifts = [-reach, reach]
    if reach > 0.5:  # then a whole cell can lie between those two
        shifts.append(0.0)
    return [(positions + shift).astype(int).clip(0, count - 1) for shift in shifts]
