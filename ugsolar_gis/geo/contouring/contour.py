"""What contouring needs around the tracing itself: safe levels, filled gaps, and the lines."""

import numpy as np
import shapely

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
    inner = values[1:-1, 1:-1].astype(float, order="C")
    if known.all():
        return inner
    gaps = ~known[1:-1, 1:-1]
    inner[gaps] = background
    column = known[:-2] | known[1:-1] | known[2:]
    row, col = np.nonzero(gaps & (column[:, :-2] | column[:, 1:-1] | column[:, 2:]))
    for down, across in (((0, 0, 2, 2), (0, 2, 0, 2)), ((0, 1, 1, 2), (1, 0, 2, 1))):
        where = row[:, None] + down, col[:, None] + across
        count = known[where].sum(axis=1)
        total = np.where(known[where], values[where], 0).sum(axis=1, dtype=float)
        inner[row[count > 0], col[count > 0]] = total[count > 0] / count[count > 0]
    return inner


def shared_lines(one: shapely.Geometry, other: shapely.Geometry) -> shapely.Geometry:
    """The border between two neighbouring bands: the edges that both have."""

    def edges(band: shapely.Geometry) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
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
