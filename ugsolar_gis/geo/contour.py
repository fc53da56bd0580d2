"""Contours of one tile, as shapely geometries that are valid and meet their neighbours exactly."""

from functools import lru_cache
from typing import Any

import contourpy
import numpy as np
import shapely
from shapely import GeometryType

from ugsolar_gis.geo.frame import Frame

_MIXER = np.uint64(0x9E3779B97F4A7C15)  # spreads two coordinates over one 64-bit key


def just_below(levels: np.ndarray, scale: float) -> np.ndarray:
    """Move levels down by about one float32 step of ``scale``, to where no cell value lies.

    A cell equal to a level then counts as above it, which makes bands ``lower <= v < upper``.
    No contour passes through a cell centre either, so rings never touch and need no repair.
    """
    step = float(np.spacing(np.float32(scale or 1)))
    return (np.floor(levels / step) - 0.618) * step


def extended(values: np.ndarray, background: float) -> np.ndarray:
    """Give gaps their neighbours' mean, so contours run to the cell edges; drop the outer ring.

    Side neighbours are preferred to corner ones. Gaps with neither get ``background``: they are
    too far from any data to move a contour there.
    """
    known = np.isfinite(values)
    inner = values[1:-1, 1:-1].astype(float)
    gaps = ~known[1:-1, 1:-1]
    if not gaps.any():
        return inner
    inner[gaps] = background
    column = known[:-2] | known[1:-1] | known[2:]
    row, col = np.nonzero(gaps & (column[:, :-2] | column[:, 1:-1] | column[:, 2:]))
    for down, across in (((0, 0, 2, 2), (0, 2, 0, 2)), ((0, 1, 1, 2), (1, 0, 2, 1))):
        where = row[:, None] + down, col[:, None] + across
        count = known[where].sum(axis=1)
        total = np.where(known[where], values[where], 0).sum(axis=1, dtype=float)
        inner[row[count > 0], col[count > 0]] = total[count > 0] / count[count > 0]
    return inner


@lru_cache(maxsize=4)
def _lattice(rows: int, cols: int) -> tuple[np.ndarray, ...]:
    return tuple(np.meshgrid(np.arange(cols, dtype=float), np.arange(rows, dtype=float)))


class Contours:
    """Contours between the centres of ``values``, whose first cell is (row, col) of ``frame``."""

    def __init__(self, values: np.ndarray, frame: Frame, row: int, col: int) -> None:
        self._values, self._frame, self._first = values, frame, (col + 0.5, row + 0.5)
        self._low, self._high = values.min(), values.max()
        # The "threaded" algorithm, even on one thread, is the one that releases the GIL.
        self._generator = contourpy.contour_generator(
            *_lattice(*values.shape),
            values,
            name="threaded",
            thread_count=1,
            corner_mask=False,
            fill_type="ChunkCombinedOffsetOffset",
        )

    def between(self, lower: float, upper: float) -> shapely.MultiPolygon | None:
        """The area where ``lower < v <= upper``, or None if there is none."""
        if lower >= min(self._high, upper) or upper < self._low:
            return None
        filled: Any = self._generator.filled(lower, upper)
        (points,), (rings,), (outers,) = filled
        if points is None:
            return None
        rows, cols = self._values.shape
        (col, right), (row, below) = (_neighbours(points[:, axis]) for axis in (0, 1))
        on_centre = (col == right) & (row == below)
        # Along the tile's rim only its corners and the contours' ends matter. Shapely closes a
        # ring that loses its first point.
        keep = ~on_centre | ((col % (cols - 1) == 0) & (row % (rows - 1) == 0))

        # contourpy's rounding depends on the direction of travel. Placing each vertex afresh
        # from its two cells gives the same bits to both bands, and both tiles, that share it.
        here, there = self._values[row, col], self._values[below, right]
        reached = here + (there - here) * ((points[:, 0] - col) + (points[:, 1] - row))
        level = np.where(reached - lower < upper - reached, lower, upper)
        share = np.divide(level - here, there - here, out=np.zeros(len(here)), where=~on_centre)
        x = col + self._first[0] + share * (right - col)
        y = row + self._first[1] + share * (below - row)
        lonlat = self._frame.to_lonlat(np.column_stack([x[keep], y[keep]]))
        nesting = np.append(0, np.cumsum(keep))[rings], outers, [0, len(outers) - 1]
        offsets = tuple(np.asarray(part, np.int64) for part in nesting)
        return shapely.from_ragged_array(GeometryType.MULTIPOLYGON, lonlat, offsets)[0]


def _neighbours(position: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cell indices on either side of a position: the same one twice if it is on a cell."""
    return (position + 1e-12).astype(int), np.ceil(position - 1e-12).astype(int)


def shared_lines(one: Any, other: Any) -> shapely.Geometry:
    """The border between two neighbouring bands: the edges that both have."""

    def edges(band: Any) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        rings = shapely.get_rings(shapely.get_parts(band))
        points, ring = shapely.get_coordinates(rings, return_index=True)
        bits = (points[:-1] + points[1:]).view(np.uint64)  # the same in either direction
        return points, bits[:, 0] * _MIXER + bits[:, 1], ring[:-1] == ring[1:]

    if one.is_empty or other.is_empty:
        return shapely.MultiLineString()
    _, keys, real = edges(other)
    theirs = np.sort(keys[real])
    points, keys, real = edges(one)
    shared = real & (theirs[np.searchsorted(theirs, keys) % len(theirs)] == keys)
    if not shared.any():
        return shapely.MultiLineString()
    leaves, arrives = np.append(shared, False), np.append(False, shared)
    line, used = np.cumsum(leaves & ~arrives) - 1, leaves | arrives
    lines = shapely.linestrings(points[used], indices=line[used])
    return shapely.line_merge(shapely.multilinestrings(lines))
