"""What contouring needs around the tracing itself: safe levels, filled gaps, and the lines.

An isodose is linear between neighbouring cell centres, and continues to the grid's outer edge.
A value exactly on a level belongs to the band above it, except at the very top: the bands' outer
edges are opened before a cut, so the highest value stays in the last band.
"""

from typing import NamedTuple

import numpy as np
import shapely

_OFF_THE_STEPS = 0.618  # of a step: no simple fraction, which a mean of cell values might hit
_KEY_MIXER = np.uint64(0x9E3779B97F4A7C15)  # spreads two coordinates over one 64-bit key
# A cell's neighbours, as rows and then columns from the north-western one.
_CORNER_NEIGHBOURS = (0, 0, 2, 2), (0, 2, 0, 2)
_SIDE_NEIGHBOURS = (0, 1, 1, 2), (1, 0, 2, 1)


def just_below(levels: np.ndarray, scale: float) -> np.ndarray:
    """Move levels down by about one float32 step of ``scale``, to where no cell value lies.

    A cell equal to a level then counts as above it, which makes bands ``lower <= v < upper``.
    No contour passes through a cell centre either, so rings never touch and need no repair.
    """
    if scale == 0:
        scale = 1
    step = float(np.spacing(np.float32(scale)))
    return (np.floor(levels / step) - _OFF_THE_STEPS) * step


def fill_gaps(values: np.ndarray, background: float) -> np.ndarray:
    """Give gaps their neighbours' mean, so that contours run to the edges of the known cells.

    The outermost cells serve only as neighbours, and are not returned. Side neighbours are
    preferred to corner ones. Gaps with neither get ``background``: they are too far from any data
    to move a contour there.
    """
    is_known = np.isfinite(values)
    filled = values[1:-1, 1:-1].astype(float, order="C")
    if is_known.all():
        return filled
    is_gap = ~is_known[1:-1, 1:-1]
    filled[is_gap] = background

    known_in_column = is_known[:-2] | is_known[1:-1] | is_known[2:]
    known_nearby = known_in_column[:, :-2] | known_in_column[:, 1:-1] | known_in_column[:, 2:]
    row, col = np.nonzero(is_gap & known_nearby)
    for row_offsets, col_offsets in (_CORNER_NEIGHBOURS, _SIDE_NEIGHBOURS):  # the last wins
        neighbours = row[:, None] + row_offsets, col[:, None] + col_offsets
        count = is_known[neighbours].sum(axis=1)
        total = np.where(is_known[neighbours], values[neighbours], 0).sum(axis=1, dtype=float)
        has_any = count > 0
        filled[row[has_any], col[has_any]] = total[has_any] / count[has_any]
    return filled


class _KeyedEdges(NamedTuple):
    """A band's edges. Edge i runs from point i to point i + 1."""

    points: np.ndarray
    keys: np.ndarray  # a number for each edge, which is the same in either direction
    is_real: np.ndarray  # false for the jump from one ring to the next


def _keyed_edges(band: shapely.Geometry) -> _KeyedEdges:
    rings = shapely.get_rings(shapely.get_parts(band))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    sums_of_ends = points[:-1] + points[1:]
    x_bits, y_bits = sums_of_ends.view(np.uint64).T
    return _KeyedEdges(points, keys=x_bits * _KEY_MIXER + y_bits, is_real=ring[:-1] == ring[1:])


def shared_lines(one: shapely.Geometry, other: shapely.Geometry) -> shapely.Geometry:
    """Find the border between two neighbouring bands: the edges that both have."""
    if one.is_empty or other.is_empty:
        return shapely.MultiLineString()
    edges = _keyed_edges(other)
    other_keys = np.sort(edges.keys[edges.is_real])
    edges = _keyed_edges(one)
    nearest_keys = other_keys.take(np.searchsorted(other_keys, edges.keys), mode="clip")
    is_shared = edges.is_real & (nearest_keys == edges.keys)
    if not is_shared.any():
        return shapely.MultiLineString()

    # Shared edges that follow one another make one line.
    starts_an_edge = np.append(is_shared, False)
    ends_an_edge = np.append(False, is_shared)
    line_of_point = np.cumsum(starts_an_edge & ~ends_an_edge) - 1
    is_used = starts_an_edge | ends_an_edge
    lines = shapely.linestrings(edges.points[is_used], indices=line_of_point[is_used])
    return shapely.line_merge(shapely.multilinestrings(lines))
