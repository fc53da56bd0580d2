"""Marching squares for all bands of a tile at once.

contourpy visits every cell once per band, which was most of a map's time, and rounds a vertex
differently in the two bands or tiles that share it. Here the cells are visited once, the rest of
the work grows with the contours' length, and shared vertices agree to the bit. The tests hold the
results to contourpy's.

No value may equal a level (see ``contour.just_below``), so rings never touch. A vertex is a number:
``(level * cells + cell) * 2 + downwards``, for the crossing of that level on the grid line from
that cell to its right-hand or lower neighbour. The tile's corners use one level past the last.
"""

from functools import reduce

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Frame


def filled_bands(
    values: np.ndarray, ranges: np.ndarray, frame: Frame, first: tuple[int, int]
) -> tuple[np.ndarray, np.ndarray]:
    """Where ``lower < v < upper`` between the cell centres, for each row of ``ranges``.

    ``first`` is the row and column in ``frame`` of the first cell. Returns the numbers of the
    ranges that occur, and their multipolygons.
    """
    low, high = values.min(), values.max()
    present = np.flatnonzero((ranges[:, 0] < np.minimum(high, ranges[:, 1])) & (ranges[:, 1] > low))
    if not present.size:
        return present, np.empty(0, object)
    levels, bounds = np.unique(ranges[present], return_inverse=True)
    segments, rim = _segments(values, levels, low, high), _Rim(values, levels)
    per_level = 2 * values.size
    per_band = (len(levels) + 1) * per_level
    level_of = segments[0] // per_level
    # A band lies left of its lower contour, right of its upper one, and inside the rim.
    start, end = np.hstack(
        [
            band * per_band + part
            for band, (lower, upper) in enumerate(bounds.reshape(-1, 2))
            for part in (
                segments[:, level_of == lower],
                segments[::-1, level_of == upper],
                rim.segments(lower, upper),
            )
        ]
    )
    by_start = np.argsort(start)
    order, ring = _rings(by_start[np.searchsorted(start[by_start], end)])
    band, vertex = np.divmod(start[order], per_band)
    col, row = _positions(vertex, values, levels, first)
    return present, _polygons(frame.to_lonlat(np.column_stack([col, row])), ring, band)


def _segments(values: np.ndarray, levels: np.ndarray, low: float, high: float) -> np.ndarray:
    """Start and end vertices of each contour's piece in each square, high ground on the left."""
    cols, flat = values.shape[1], values.ravel()
    passed = np.full(flat.size, (levels < low).sum(), np.min_scalar_type(len(levels)))
    for level in levels[(levels >= low) & (levels < high)]:
        passed += (flat > level).view("uint8")
    around = np.array([0, 1, cols + 1, cols])
    corners = [passed[shift : shift + flat.size - cols - 1] for shift in around]
    least, most = reduce(np.minimum, corners), reduce(np.maximum, corners)
    mixed = np.flatnonzero(least != most)
    mixed = mixed[mixed % cols != cols - 1]
    count = (most[mixed] - least[mixed]).astype(int)
    square = np.repeat(mixed, count)
    level = np.arange(len(square)) + np.repeat(least[mixed] + count - np.cumsum(count), count)

    heights = flat[square[:, None] + around]
    above = heights > levels[level, None]
    following = np.roll(above, -1, axis=1)
    piece, leaves = np.nonzero(above & ~following)
    rises = (following & ~above)[piece]
    # A saddle has two pieces. The mean of its corners decides which pair of them is joined.
    joined = heights[piece].mean(axis=1) > levels[level[piece]]
    enters = np.where(rises.sum(axis=1) > 1, leaves + np.where(joined, 1, 3), rises.argmax(axis=1))
    sides = np.array([0, 3, 2 * cols, 1])  # top, right, bottom and left, from the square's cell
    return 2 * (level * flat.size + square)[piece] + sides[np.array([leaves, enters % 4])]


class _Rim:
    """The way round the tile's outermost cells, in the same sense as round a square."""

    def __init__(self, values: np.ndarray, levels: np.ndarray) -> None:
        rows, cols = values.shape
        lengths = [cols - 1, rows - 1] * 2
        steps = np.repeat([1, cols, -1, -cols], lengths)
        cells = np.append(0, np.cumsum(steps))
        self.heights, self.levels, self.size = values.ravel()[cells], levels, values.size
        self.lines = 2 * np.minimum(cells[:-1], cells[1:]) + np.repeat([0, 1, 0, 1], lengths)
        self.turns = np.cumsum([0, *lengths[:-1]])
        self.corners = 2 * (len(levels) * values.size + cells[self.turns])

    def segments(self, lower: int, upper: int) -> np.ndarray:
        """The stretches, between corners and contours' ends, that lie within a band."""
        places, vertices = [self.turns], [self.corners]
        for level in (lower, upper):
            excess = self.heights - self.levels[level]
            at = np.flatnonzero((excess[:-1] > 0) != (excess[1:] > 0))
            places.append(at + excess[at] / (excess[at] - excess[at + 1]))
            vertices.append(2 * level * self.size + self.lines[at])
        order = np.argsort(np.concatenate(places), kind="stable")
        starts_inside = self.levels[lower] < self.heights[0] <= self.levels[upper]
        inside = (np.cumsum(order >= len(self.turns)) + starts_inside) % 2 == 1
        stops = np.concatenate(vertices)[order]
        return np.array([stops, np.roll(stops, -1)])[:, inside]


def _rings(successor: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Segments in the order of travel, and the number of each one's ring.

    Each segment learns the lowest-numbered one of its ring and how far ahead that is, by looking
    twice as far ahead in every round.
    """
    lowest, ahead = np.arange(len(successor)), np.zeros(len(successor), int)
    reach = 1
    while (better := (seen := lowest[successor]) < lowest).any():
        ahead = np.where(better, ahead[successor] + reach, ahead)
        lowest, successor, reach = np.minimum(lowest, seen), successor[successor], 2 * reach
    order = np.argsort(lowest * len(lowest) - ahead)
    return order, np.cumsum(np.diff(lowest[order], prepend=-1) > 0) - 1


def _positions(
    vertex: np.ndarray, values: np.ndarray, levels: np.ndarray, first: tuple[int, int]
) -> tuple[np.ndarray, np.ndarray]:
    """Column and row positions in the whole grid, counted from its outer corner."""
    (level, cell), downwards = np.divmod(vertex >> 1, values.size), vertex & 1
    here = values.take(cell)
    rise = values.take(cell + np.where(downwards, values.shape[1], 1), mode="clip") - here
    share = np.zeros(len(vertex))
    np.divide(levels.take(level, mode="clip") - here, rise, out=share, where=level < len(levels))
    row, col = np.divmod(cell, values.shape[1])
    return col + (first[1] + 0.5) + share * (1 - downwards), row + (
        first[0] + 0.5
    ) + share * downwards


def _polygons(points: np.ndarray, ring: np.ndarray, band: np.ndarray) -> np.ndarray:
    """One multipolygon per band: each hole goes to the smallest of the band's shells around it."""
    rings = shapely.linearrings(points, indices=ring)
    firsts = np.flatnonzero(np.diff(ring, prepend=-1))
    band, is_hole = band[firsts], shapely.is_ccw(rings)
    shells, holes = np.flatnonzero(~is_hole), np.flatnonzero(is_hole)
    parent = np.arange(len(rings))
    if holes.size:
        filled = shapely.polygons(rings[shells])
        tree = shapely.STRtree(shapely.points(points[firsts[holes]]))
        shell, hole = tree.query(filled, predicate="contains")
        pairs = np.flatnonzero(band[shells[shell]] == band[holes[hole]])
        pairs = pairs[np.argsort(shapely.area(filled)[shell[pairs]])]
        smallest = pairs[np.unique(hole[pairs], return_index=True)[1]]
        parent[holes[hole[smallest]]] = shells[shell[smallest]]
    order = np.lexsort((is_hole, parent))
    polygons = shapely.polygons(rings[order], indices=np.searchsorted(shells, parent[order]))
    return shapely.multipolygons(polygons, indices=band[shells])
