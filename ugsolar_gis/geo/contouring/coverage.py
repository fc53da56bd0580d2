"""The exact share of each grid cell that each polygon covers, as runs of cells.

The work grows with the polygons' outlines, not with their areas. Every edge is cut where it
crosses a grid line. A piece that rises by ``dy`` adds ``dy`` to the cover of all cells to its
right, and to its own cell the part of that which lies right of it; the pieces of a closed ring
cancel outside the ring.
"""

from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import numbered_pieces, ring_edges

_ROUNDING = 1e-9  # a smaller share is floating-point noise


class CoveredRuns(NamedTuple):
    """Stretches of cells in one row that one zone covers equally, in the grid's flat order."""

    zone: np.ndarray
    start: np.ndarray  # the first cell's position in the flattened grid
    length: np.ndarray
    share: np.ndarray  # of each of its cells


class _Pieces(NamedTuple):
    """Pieces of the zones' edges, each within one cell."""

    key: np.ndarray  # zone × the number of cells + the cell's position in the flattened grid
    rise: np.ndarray  # in rows; its sign tells whether the row enters the zone or leaves it
    offset: np.ndarray  # of its middle from the cell's left side, as a share of the cell


def covered_runs(zones: np.ndarray, frame: Frame) -> CoveredRuns:
    """Find the cells under ``zones``, which must lie within the frame."""
    pieces = _cut_edges_at_grid_lines(zones, frame)

    # Add up the pieces in each cell that a zone's edge passes through, in the order of the keys.
    order = np.argsort(pieces.key, kind="stable")
    first_in_cell = np.flatnonzero(np.diff(pieces.key[order], prepend=-1))
    edge_cells = pieces.key[order[first_in_cell]]
    rise = np.add.reduceat(pieces.rise[order], first_in_cell)
    rise_left_of_edge = np.add.reduceat((pieces.rise * pieces.offset)[order], first_in_cell)
    cover_to_the_right = np.cumsum(rise)
    own_cover = cover_to_the_right - rise_left_of_edge
    is_touched = own_cover > _ROUNDING

    # Between two edge cells of a row, cells are wholly inside or wholly outside.
    gap_starts = edge_cells[:-1] + 1
    gap_lengths = np.diff(edge_cells) - 1
    is_inside = (cover_to_the_right[:-1] > 0.5) & (gap_lengths > 0)

    # Each edge cell is a run by itself, and so is each gap that is inside.
    keys = np.concatenate([edge_cells[is_touched], gap_starts[is_inside]])
    length = np.concatenate([np.ones(is_touched.sum(), int), gap_lengths[is_inside]])
    share = np.concatenate([own_cover[is_touched], np.ones(is_inside.sum())])
    zone, start = np.divmod(keys, frame.size)
    order = np.argsort(start, kind="stable")
    return CoveredRuns(zone[order], start[order], length[order], share[order])


def _cut_edges_at_grid_lines(zones: np.ndarray, frame: Frame) -> _Pieces:
    edges = ring_edges(shapely.orient_polygons(zones))
    lon, lat = edges.start.T
    dlon, dlat = edges.step.T
    # Each edge's start and step, in cells from the frame's corner.
    x, dx = (lon - frame.west) / frame.dx, dlon / frame.dx
    y, dy = (frame.north - lat) / frame.dy, dlat / -frame.dy

    # A cut is an edge's index plus the fraction travelled, so one sort puts them all in order.
    edge_ends = np.arange(len(x) + 1)
    cuts = np.concatenate([edge_ends, _crossings(x, dx), _crossings(y, dy)])
    cuts.sort()
    edge = cuts[:-1].astype(int).clip(max=len(x) - 1)
    length = np.diff(cuts)  # of each piece, as a fraction of its edge
    middle = cuts[:-1] - edge + length / 2

    middle_x = x[edge] + middle * dx[edge]
    middle_y = y[edge] + middle * dy[edge]
    col = middle_x.astype(int).clip(0, frame.cols - 1)
    row = middle_y.astype(int).clip(0, frame.rows - 1)
    zone = edges.shape_of_ring[edges.ring[edge]]
    key = zone * frame.size + row * frame.cols + col
    return _Pieces(key, rise=length * dy[edge], offset=middle_x - col)


def _crossings(start: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Find where edges cross whole numbers, as the edge's index plus the fraction travelled."""
    end = start + step
    first_line = np.floor(np.minimum(start, end)) + 1
    line_count = (np.ceil(np.maximum(start, end)) - first_line).clip(min=0).astype(int)
    edge, along_edge = numbered_pieces(line_count)
    line = first_line[edge] + along_edge
    fraction = (line - start[edge]) / step[edge]
    return edge + fraction.clip(0, 1)
