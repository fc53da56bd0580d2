"""Polygons as runs of cells along a grid's rows, to count marked cells without drawing them."""

from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import numbered_pieces


class Runs(NamedTuple):
    """The cells whose centres lie in polygons. ``owner`` is the polygon."""

    owner: np.ndarray
    row: np.ndarray
    first_col: np.ndarray
    length: np.ndarray

    def count_true(self, mask: np.ndarray) -> np.ndarray:
        """Count the true cells in each run."""
        # Eight cells to a byte, and a running total of the bytes' ones.
        packed = np.append(np.packbits(mask), np.uint8(0))
        ones = np.bitwise_count(packed)
        before_byte = np.cumsum(ones, dtype="int32") - ones

        def before(cell: np.ndarray) -> np.ndarray:
            byte, bit = np.divmod(cell, 8)
            return before_byte[byte] + np.bitwise_count(packed[byte] >> (8 - bit))

        first = self.row * mask.shape[1] + self.first_col
        return before(first + self.length) - before(first)


def runs_of(shapes: np.ndarray, frame: Frame) -> Runs:
    """Find the runs of polygons. Rows enter and leave each one in turn."""
    owner, row, col = _crossings(shapes, frame)
    order = np.argsort((owner * frame.rows + row) * (frame.cols + 1) + col)
    enter, leave = order[::2], order[1::2]
    return Runs(owner[enter], row[enter], col[enter], col[leave] - col[enter])


def _crossings(shapes: np.ndarray, frame: Frame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find where outlines cross the middles of rows: the shape, the row and the next column."""
    parts, shape_of_part = shapely.get_parts(shapes, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    x = (points[:, 0] - frame.west) / frame.dx - 0.5
    y = (frame.north - points[:, 1]) / frame.dy - 0.5
    next_row = np.ceil(y).clip(0, frame.rows).astype(int)
    counts = np.abs(np.diff(next_row)) * (np.diff(ring) == 0)
    edge, along_edge = numbered_pieces(counts)
    row = np.minimum(next_row[edge], next_row[edge + 1]) + along_edge
    # From the northern end, so that two polygons agree on an edge that they share.
    is_downward = y[edge] < y[edge + 1]
    top, bottom = edge + ~is_downward, edge + is_downward
    across = x[top] + (row - y[top]) * (x[bottom] - x[top]) / (y[bottom] - y[top])
    col = np.ceil(across).clip(0, frame.cols).astype(int)
    return shape_of_part[part_of_ring[ring[edge]]], row, col
