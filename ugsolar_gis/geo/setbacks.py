"""The cells that come too near to lines or points, found without buffering those."""

from itertools import product

import numpy as np
import shapely

from ugsolar_gis.geo.buffers import within_reach
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.masks import cell_metres
from ugsolar_gis.geo.measure import MOST_KM_PER_DEGREE

_STEP = 0.0003  # degrees between the points that stand for a line, about 33 m
_PARTS_AT_ONCE = 5000


def cells_within(shapes: np.ndarray, metres: float, frame: Frame) -> np.ndarray:
    """Mark every cell of which any part may lie within ``metres`` of the shapes' outlines."""
    parts = within_reach(shapely.get_parts(shapes), frame.bounds, metres)
    reach = metres + _STEP * (1000 * MOST_KM_PER_DEGREE) / 2
    # The reach is whole cells, which a filter adds at the end, and the part of one that is left.
    whole, rest = np.divmod(reach / np.array(cell_metres(frame)), 1)
    size, marked = np.array([frame.rows, frame.cols]), np.zeros((frame.rows, frame.cols), bool)
    for start in range(0, len(parts), _PARTS_AT_ONCE):
        dense = shapely.segmentize(parts[start : start + _PARTS_AT_ONCE], _STEP)
        lon, lat = shapely.get_coordinates(dense).T
        cells = np.column_stack([(frame.north - lat) / frame.dy, (lon - frame.west) / frame.dx])
        cells = cells[((cells > -whole - rest) & (cells < size + whole + rest)).all(axis=1)]
        rows, cols = (
            [
                (cells[:, axis] + shift).astype(int).clip(0, size[axis] - 1)
                for shift in _shifts(rest[axis])
            ]
            for axis in (0, 1)
        )
        for row, col in product(rows, cols):
            marked[row, col] = True
    if not whole.any():
        return marked
    from scipy.ndimage import maximum_filter

    return maximum_filter(marked, (2 * whole + 1).astype(int).tolist())


def _shifts(reach: float) -> tuple[float, ...]:
    """Give offsets that meet every cell within ``reach``, which is less than one cell."""
    return (-reach, reach) if reach <= 0.5 else (-reach, 0.0, reach)
