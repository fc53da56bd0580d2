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


class Runs(NamedTuple):
    """Stretches of cells in one row that one zone covers equally, in the grid's flat order."""

    zone: np.ndarray
    start: np.ndarray
    length: np.ndarray
    share: np.ndarray


def _crossings(start: np.ndarray, step: np.ndarray) -> np.ndarray:
    """Where edges cross whole numbers, as the edge's index plus the fraction travelled."""
    first = np.floor(np.minimum(start, start + step)) + 1
    count = (np.ceil(np.maximum(start, start + step)) - first).clip(0).astype(int)
    edge, along_edge = numbered_pieces(count)
    line = first[edge] + along_edge
    return edge + ((line - start[edge]) / step[edge]).clip(0, 1)


def covered_runs(zones: np.ndarray, frame: Frame) -> Runs:
    """The cells under ``zones``, which must lie within the frame."""
    start, step, ring, owner, _ = ring_edges(shapely.orient_polygons(zones))
    x, dx = (start[:, 0] - frame.west) / frame.dx, step[:, 0] / frame.dx
    y, dy = (frame.north - start[:, 1]) / frame.dy, step[:, 1] / -frame.dy
    cuts = np.concatenate([np.arange(len(x) + 1), _crossings(x, dx), _crossings(y, dy)])
    cuts.sort()
    length = np.diff(cuts)
    edge = cuts[:-1].astype(int).clip(max=len(x) - 1)
    middle = cuts[:-1] - edge + length / 2
    x, y = x[edge] + middle * dx[edge], y[edge] + middle * dy[edge]
    rise = length * dy[edge]
    col, row = x.astype(int).clip(0, frame.cols - 1), y.astype(int).clip(0, frame.rows - 1)

    key = owner[ring[edge]] * frame.size + row * frame.cols + col
    order = np.argsort(key, kind="stable")
    firsts = np.flatnonzero(np.diff(key[order], prepend=-1))
    key = key[order[firsts]]
    after = np.cumsum(np.add.reduceat(rise[order], firsts))
    own = after - np.add.reduceat((rise * (x - col))[order], firsts)

    # Between two edge cells of a row, cells are wholly inside or wholly outside.
    gap = np.diff(key) - 1
    inside, touched = (after[:-1] > 0.5) & (gap > 0), own > _ROUNDING
    zone, first = np.divmod(np.concatenate([key[touched], key[:-1][inside] + 1]), frame.size)
    lengths = np.concatenate([np.ones(touched.sum(), int), gap[inside]])
    shares = np.concatenate([own[touched], np.ones(inside.sum())])
    order = np.argsort(first, kind="stable")
    return Runs(zone[order], first[order], lengths[order], shares[order])
