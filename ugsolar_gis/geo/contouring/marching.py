"""Marching squares for all bands of a tile at once.

contourpy visits every cell once per band, which was most of a map's time, and rounds a vertex
differently in the two bands or tiles that share it. Here the cells are visited once, the rest of
the work grows with the contours' length, and shared vertices agree to the bit. The tests hold the
results to contourpy's.

A *square* has four neighbouring cell centres as its corners, and goes by its north-western cell.
The steps are:

1. Find the *segment* that each contour makes in each square that it crosses.
2. Give each band the segments of its two contours, and those of the tile's rim that lie within it.
3. Link the segments into rings, each to the one that starts at the *vertex* where it ends.
4. Work out where the vertices are, and sort the rings into polygons with holes.

No value may equal a level (see ``contour.just_below``), so rings never touch. Until the last step
a vertex is only a number: ``(level * cells + cell) * 2 + downwards``, for the crossing of that
level on the grid line from that cell to its right-hand or lower neighbour. The tile's corners use
one level past the last.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import numbered_pieces


class _Segments(NamedTuple):
    """Straight pieces of outlines, each from one vertex to another."""

    start: np.ndarray
    end: np.ndarray


def filled_bands(
    values: np.ndarray, ranges: np.ndarray, frame: Frame, first_row: int, first_col: int
) -> tuple[np.ndarray, np.ndarray]:
    """Outline where ``lower < v < upper`` between the cell centres, for each row of ``ranges``.

    The values start at ``first_row`` and ``first_col`` of ``frame``. Returns the numbers of the
    ranges that occur, and their multipolygons.
    """
    low, high = values.min(), values.max()
    lower, upper = ranges.T
    present = np.flatnonzero((lower < upper) & (lower < high) & (upper > low))
    if present.size == 0:
        return present, np.empty(0, object)
    levels, level_numbers = np.unique(ranges[present], return_inverse=True)
    contours = _contour_segments(values, levels, low, high)
    rim = _Rim(values, levels)

    # Each band numbers its vertices apart from the others', so that all are linked at once.
    vertices_per_level = 2 * values.size
    vertices_per_band = (len(levels) + 1) * vertices_per_level
    level_of_segment = contours.start // vertices_per_level
    starts, ends = [], []
    for band, (lower_level, upper_level) in enumerate(level_numbers.reshape(-1, 2)):
        on_lower = level_of_segment == lower_level
        on_upper = level_of_segment == upper_level
        # A band lies left of its lower contour, right of its upper one, and inside the rim.
        for segments in (
            _Segments(contours.start[on_lower], contours.end[on_lower]),
            _Segments(start=contours.end[on_upper], end=contours.start[on_upper]),
            rim.segments_within(lower_level, upper_level),
        ):
            starts.append(band * vertices_per_band + segments.start)
            ends.append(band * vertices_per_band + segments.end)
    outlines = _Segments(np.concatenate(starts), np.concatenate(ends))

    order, ring_of_vertex = _link_into_rings(outlines)
    band_of_vertex, vertices = np.divmod(outlines.start[order], vertices_per_band)
    pixels = _vertex_positions(vertices, values, levels, first_row, first_col)
    return present, _assemble_polygons(frame.to_lonlat(pixels), ring_of_vertex, band_of_vertex)


def _contour_segments(values: np.ndarray, levels: np.ndarray, low: float, high: float) -> _Segments:
    """Find each contour's segment in each square, directed so that high ground is on its left.

    A square's corners are numbered clockwise from the north-west, and side i follows corner i.
    """
    _, cols = values.shape
    corner_offsets = np.array([0, 1, cols + 1, cols])  # from the square's cell
    side_offsets = np.array([0, 3, 2 * cols, 1])  # from the vertex on its top side
    square, level = _crossed_squares(values, levels, low, high, corner_offsets)

    heights = values.ravel()[square[:, None] + corner_offsets]
    is_above = heights > levels[level, None]
    next_is_above = np.roll(is_above, -1, axis=1)
    # A segment starts on each side that falls through the level, and ends on one that rises.
    crossing, start_side = np.nonzero(is_above & ~next_is_above)
    side_rises = (next_is_above & ~is_above)[crossing]
    # A saddle has two segments. The mean of its corners decides which pair of corners is joined.
    is_saddle = side_rises.sum(axis=1) > 1
    middle_is_above = heights[crossing].mean(axis=1) > levels[level[crossing]]
    saddle_end_side = (start_side + np.where(middle_is_above, 1, -1)) % 4
    end_side = np.where(is_saddle, saddle_end_side, side_rises.argmax(axis=1))

    top_vertex = 2 * (level * values.size + square)[crossing]
    return _Segments(top_vertex + side_offsets[start_side], top_vertex + side_offsets[end_side])


def _crossed_squares(
    values: np.ndarray, levels: np.ndarray, low: float, high: float, corner_offsets: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """List every square and level's number such that the level's contour crosses the square.

    This is the only step that visits every cell.
    """
    _, cols = values.shape
    cells = values.ravel()
    levels_below = np.full(cells.size, (levels < low).sum(), np.min_scalar_type(len(levels)))
    for level in levels[(levels >= low) & (levels < high)]:
        is_above = cells > level
        levels_below += is_above.view("uint8")  # adds 1 where it is true

    # A square is crossed by the levels that lie below some of its corners, but not below all.
    square_count = cells.size - cols - 1
    at_corners = [levels_below[offset : offset + square_count] for offset in corner_offsets]
    fewest = reduce(np.minimum, at_corners)
    most = reduce(np.maximum, at_corners)
    crossed = np.flatnonzero(fewest != most)
    crossed = crossed[crossed % cols != cols - 1]  # the last column has no square to its right
    level_counts = (most[crossed] - fewest[crossed]).astype(int)
    which, level_in_square = numbered_pieces(level_counts)
    square = crossed[which]
    return square, fewest[square] + level_in_square


class _Rim:
    """The way round the tile's outermost cells, in the same sense as round a square."""

    def __init__(self, values: np.ndarray, levels: np.ndarray) -> None:
        rows, cols = values.shape
        side_lengths = [cols - 1, rows - 1, cols - 1, rows - 1]  # top, right, bottom and left
        steps = np.repeat([1, cols, -1, -cols], side_lengths)
        is_downwards = np.repeat([0, 1, 0, 1], side_lengths)
        cells = np.append(0, np.cumsum(steps))  # the first comes again at the end

        self.levels = levels
        self.vertices_per_level = 2 * values.size
        self.heights = values.ravel()[cells]
        # The vertex that the first level would have on each step.
        self.step_vertices = 2 * np.minimum(cells[:-1], cells[1:]) + is_downwards
        self.corner_places = np.cumsum([0, *side_lengths[:-1]])  # in steps along the rim
        self.corner_vertices = 2 * (len(levels) * values.size + cells[self.corner_places])

    def segments_within(self, lower_level: int, upper_level: int) -> _Segments:
        """Find the stretches, between corners and contours' ends, that lie within a band."""
        places, vertices = [self.corner_places], [self.corner_vertices]
        for level in (lower_level, upper_level):
            excess = self.heights - self.levels[level]
            is_above = excess > 0
            step = np.flatnonzero(is_above[:-1] != is_above[1:])
            places.append(step + excess[step] / (excess[step] - excess[step + 1]))
            vertices.append(level * self.vertices_per_level + self.step_vertices[step])
        order = np.argsort(np.concatenate(places), kind="stable")
        stops = np.concatenate(vertices)[order]

        # Each contour that the rim meets takes it into the band or out of it.
        is_contour = order >= len(self.corner_places)
        has_changed = np.cumsum(is_contour) % 2 == 1
        starts_inside = self.levels[lower_level] < self.heights[0] <= self.levels[upper_level]
        is_inside = ~has_changed if starts_inside else has_changed
        return _Segments(start=stops[is_inside], end=np.roll(stops, -1)[is_inside])


def _link_into_rings(segments: _Segments) -> tuple[np.ndarray, np.ndarray]:
    """Give the segments' positions in the order of travel, and the number of each one's ring.

    A ring's *leader* is its lowest-numbered segment. Each segment learns its leader, and how far
    ahead that is, by looking twice as far ahead in every round.
    """
    count = len(segments.start)
    by_start = np.argsort(segments.start)
    ahead = by_start[np.searchsorted(segments.start[by_start], segments.end)]
    reach = 1  # the steps from a segment to the one ``ahead``
    leader = np.arange(count)
    steps_to_leader = np.zeros(count, int)
    while True:
        leader_ahead = leader[ahead]
        is_better = leader_ahead < leader
        if not is_better.any():
            break
        steps_to_leader = np.where(is_better, steps_to_leader[ahead] + reach, steps_to_leader)
        leader = np.minimum(leader, leader_ahead)
        ahead = ahead[ahead]
        reach *= 2

    order = np.argsort(leader * count - steps_to_leader)  # by ring, then the farthest first
    starts_a_ring = np.diff(leader[order], prepend=-1) > 0
    return order, np.cumsum(starts_a_ring) - 1


def _vertex_positions(
    vertices: np.ndarray, values: np.ndarray, levels: np.ndarray, first_row: int, first_col: int
) -> np.ndarray:
    """Give vertices' (column, row) positions in the whole grid, counted from its outer corner."""
    _, cols = values.shape
    is_downwards = (vertices & 1) == 1  # the last bit
    level, cell = np.divmod(vertices >> 1, values.size)  # and the others
    neighbour = cell + np.where(is_downwards, cols, 1)

    height = values.take(cell)
    rise_to_neighbour = values.take(neighbour, mode="clip") - height
    rise_to_level = levels.take(level, mode="clip") - height
    share = np.zeros(len(vertices))  # of the way to the neighbour; 0 for the tile's corners
    np.divide(rise_to_level, rise_to_neighbour, out=share, where=level < len(levels))

    row, col = np.divmod(cell, cols)
    x = col + (first_col + 0.5) + np.where(is_downwards, 0, share)
    y = row + (first_row + 0.5) + np.where(is_downwards, share, 0)
    return np.column_stack([x, y])


def _assemble_polygons(
    points: np.ndarray, ring_of_point: np.ndarray, band_of_point: np.ndarray
) -> np.ndarray:
    """Make one multipolygon for each band, from its rings."""
    rings = shapely.linearrings(points, indices=ring_of_point)
    first_point = np.flatnonzero(np.diff(ring_of_point, prepend=-1))
    band_of_ring = band_of_point[first_point]
    is_hole = shapely.is_ccw(rings)
    shells, holes = np.flatnonzero(~is_hole), np.flatnonzero(is_hole)

    # Each hole goes to the smallest of its band's shells that lie around it.
    shell_of_ring = np.arange(len(rings))
    if holes.size > 0:
        discs = shapely.polygons(rings[shells])
        hole_points = shapely.STRtree(shapely.points(points[first_point[holes]]))
        disc, hole_point = hole_points.query(discs, predicate="contains")
        shell, hole = shells[disc], holes[hole_point]  # in pairs
        pairs = np.flatnonzero(band_of_ring[shell] == band_of_ring[hole])
        pairs = pairs[np.argsort(shapely.area(discs)[disc[pairs]])]  # the smallest shells first
        _, first_of_hole = np.unique(hole[pairs], return_index=True)
        chosen = pairs[first_of_hole]
        shell_of_ring[hole[chosen]] = shell[chosen]

    order = np.lexsort((is_hole, shell_of_ring))  # each shell, then its holes
    polygon_of_ring = np.searchsorted(shells, shell_of_ring[order])
    polygons = shapely.polygons(rings[order], indices=polygon_of_ring)
    return shapely.multipolygons(polygons, indices=band_of_ring[shells])
