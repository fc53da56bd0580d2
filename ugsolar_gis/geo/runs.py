"""Polygons as runs of cells along a grid's rows, to count marked cells without drawing them."""

from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import numbered_pieces


class Runs(NamedTuple):
    """Unbroken stretches of cells in one row, whose centres lie in one polygon."""

    owner: np.ndarray  # the polygon's position
    row: np.ndarray
    first_col: np.ndarray
    length: np.ndarray

    def count_true(self, mask: np.ndarray) -> np.ndarray:
        """Count the true cells in each run: those before its end, less those before its start."""
        # For speed, eight cells go into a byte, and a running total is kept by bytes.
        packed = np.append(np.packbits(mask), np.uint8(0))
        true_in_byte = np.bitwise_count(packed)
        true_before_byte = np.cumsum(true_in_byte, dtype="int32") - true_in_byte

        def true_before(cell: np.ndarray) -> np.ndarray:
            byte, bit = np.divmod(cell, 8)
            earlier_bits = packed[byte] >> (8 - bit)
            return true_before_byte[byte] + np.bitwise_count(earlier_bits)

        _, cols = mask.shape
        first_cell = self.row * cols + self.first_col
        return true_before(first_cell + self.length) - true_before(first_cell)


def find_runs(shapes: np.ndarray, frame: Frame) -> Runs:
    """Find the runs of polygons. From west to east, a row enters and leaves a polygon in turn."""
    owner, row, col = _row_crossings(shapes, frame)
    # One key sorts by polygon, then by row, then by column.
    order = np.argsort((owner * frame.rows + row) * (frame.cols + 1) + col)
    enter, leave = order[::2], order[1::2]
    return Runs(owner[enter], row[enter], first_col=col[enter], length=col[leave] - col[enter])


def _row_crossings(shapes: np.ndarray, frame: Frame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find where outlines cross the middles of rows: the shape, the row and the next column."""
    parts, shape_of_part = shapely.get_parts(shapes, return_index=True)
    rings, part_of_ring = shapely.get_rings(parts, return_index=True)
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    lon, lat = points.T
    # Positions in cells, such that the cells' centres are at whole numbers.
    x = (lon - frame.west) / frame.dx - 0.5
    y = (frame.north - lat) / frame.dy - 0.5

    # Edge i runs from point i to point i + 1, and gives one crossing for each row between them.
    next_row = np.ceil(y).clip(0, frame.rows).astype(int)
    is_within_a_ring = np.diff(ring_of_point) == 0
    rows_crossed = np.where(is_within_a_ring, np.abs(np.diff(next_row)), 0)
    edge, along_edge = numbered_pieces(rows_crossed)
    row = np.minimum(next_row[edge], next_row[edge + 1]) + along_edge

    # Interpolate from the northern end, so that two polygons agree on an edge that they share.
    is_southward = y[edge] < y[edge + 1]
    top = np.where(is_southward, edge, edge + 1)
    bottom = np.where(is_southward, edge + 1, edge)
    crossing_x = x[top] + (row - y[top]) * (x[bottom] - x[top]) / (y[bottom] - y[top])
    next_col = np.ceil(crossing_x).clip(0, frame.cols).astype(int)
    return shape_of_part[part_of_ring[ring_of_point[edge]]], row, next_col
