"""Present any grid as north-up longitude/latitude cells, reading only the window asked for."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np
from affine import Affine
from pyproj import CRS, Transformer

from ugsolar_gis.geo.frame import Bounds, Frame, Reader
from ugsolar_gis.inputs.crs import WGS84, is_wgs84
from ugsolar_gis.inputs.rasters.grid import Grid

# Given a reader of the grid's own cells, and rows and columns of the frame, gives their values.
View = Callable[[Reader, slice, slice], np.ndarray]
Sampler = Callable[[Reader, tuple[int, int], np.ndarray, np.ndarray], np.ndarray]

_MARGIN = 2  # cells beyond the zones, which contours near the border interpolate towards
_LATTICE = 8  # cells between exactly projected points
_REFINED_CELLS = 2_000_000


def lonlat_view(
    grid: Grid, bounds: Bounds | None, *, nearest: bool = False
) -> tuple[Frame, View] | None:
    """The frame around ``bounds`` (or the whole grid) and its view; None if they do not meet.

    Another CRS is interpolated, unless its values are classes, which take the ``nearest``.
    """
    t = grid.transform
    if is_wgs84(grid.crs) and not (t.b or t.d):
        return _direct(grid, bounds)
    return _projected(grid, bounds, _nearest if nearest else _bilinear)


def _direct(grid: Grid, bounds: Bounds | None) -> tuple[Frame, View] | None:
    t, (rows, cols) = grid.transform, grid.shape
    west, north = min(t.c, t.c + cols * t.a), max(t.f, t.f + rows * t.e)
    whole = Frame(west, north, abs(t.a), abs(t.e), rows, cols)
    around = round(360 / whole.dx)
    if cols >= around and math.isclose(around * whole.dx, 360, rel_tol=1e-6):
        # A global grid, laid three times side by side, covers any convention of longitude.
        whole = Frame(west - 360, north, whole.dx, whole.dy, rows, 3 * around)
        bounds = bounds or (-180, -90, 180, 90)
    else:
        around = cols
        if west >= 180 or (bounds and bounds[2] < west and whole.bounds[2] > 180):
            whole = Frame(west - 360, north, whole.dx, whole.dy, rows, cols)
    bounds = bounds or whole.bounds
    if any(span.start == span.stop for span in whole.window(bounds)):
        return None
    window = whole.window(bounds, _MARGIN)
    first = window[0].start, window[1].start
    return whole.crop(*window), partial(_read_direct, grid.shape, t, first, around)


def _read_direct(
    shape: tuple[int, int],
    transform: Affine,
    first: tuple[int, int],
    around: int,
    read: Reader,
    rows: slice,
    cols: slice,
) -> np.ndarray:
    def stored(start: int, stop: int, size: int, flipped: bool) -> slice:
        return slice(size - stop, size - start) if flipped else slice(start, stop)

    south_up, east_first = transform.e > 0, transform.a < 0
    down = stored(first[0] + rows.start, first[0] + rows.stop, shape[0], south_up)
    pieces, col, end = [], first[1] + cols.start, first[1] + cols.stop
    while col < end:
        start = col % around
        width = min(end - col, around - start)
        piece = read(down, stored(start, start + width, shape[1], east_first))
        pieces.append(piece[:: -1 if south_up else 1, :: -1 if east_first else 1])
        col += width
    return pieces[0] if len(pieces) == 1 else np.hstack(pieces)


@lru_cache(maxsize=8)
def _from_degrees(crs: CRS) -> Transformer:
    return Transformer.from_crs(WGS84, crs, always_xy=True)


def _to_pixels(crs: CRS, transform: Affine, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    x, y = _from_degrees(crs).transform(lon, lat)
    t = ~transform
    with np.errstate(invalid="ignore"):
        return np.array([t.a * x + t.b * y + t.c, t.d * x + t.e * y + t.f])


def _projected(grid: Grid, bounds: Bounds | None, sample: Sampler) -> tuple[Frame, View] | None:
    t, (rows, cols) = grid.transform, grid.shape
    col, row = np.array([0, cols, 0, cols]), np.array([0, 0, rows, rows])
    x, y = t.a * col + t.b * row + t.c, t.d * col + t.e * row + t.f
    extent = _from_degrees(grid.crs).transform_bounds(
        x.min(), y.min(), x.max(), y.max(), direction="INVERSE"
    )
    if not np.isfinite(extent).all() or extent[0] >= extent[2]:  # a whole-world projection
        extent = (-180, -90, 180, 90)
    west, south = np.maximum((bounds or extent)[:2], extent[:2])
    east, north = np.minimum((bounds or extent)[2:], extent[2:])
    if west > east or south > north:
        return None
    lon, lat = (west + east) / 2, (south + north) / 2
    probe = _to_pixels(grid.crs, t, lon + np.array([0, 1e-3, 0]), lat + np.array([0, 0, 1e-3]))
    step = 1e-3 / np.hypot(*(probe[:, 1:] - probe[:, :1])).max()
    if not (np.isfinite(step) and step > 0):
        return None
    # A coarse grid is sampled more finely, so that its edges and gaps stay where they are.
    cells = Frame.around((west, south, east, north), step, _MARGIN).size
    finer = int(np.clip(math.sqrt(_REFINED_CELLS / cells), 1, 8))
    frame = Frame.around((west, south, east, north), float(f"{step / finer:.3g}"), _MARGIN)
    return frame, partial(_read_projected, sample, grid.shape, grid.crs, t, frame)


def _read_projected(
    sample: Sampler,
    shape: tuple[int, int],
    crs: CRS,
    transform: Affine,
    frame: Frame,
    read: Reader,
    rows: slice,
    cols: slice,
) -> np.ndarray:
    """Resampling that depends only on the frame.

    GDAL's warper approximates the projection per request, so two tiles would disagree on the
    cells they share.
    """
    result = np.full((rows.stop - rows.start, cols.stop - cols.start), np.nan, "float32")
    for top in range(rows.start, rows.stop, 128):
        strip = slice(top, min(top + 128, rows.stop))
        x, y = _positions(crs, transform, frame, strip, cols)
        inside = (x >= 0) & (x < shape[1]) & (y >= 0) & (y < shape[0])
        if inside.any():
            part = result[strip.start - rows.start : strip.stop - rows.start]
            part[inside] = sample(read, shape, x[inside], y[inside])
    return result


def _positions(crs: CRS, transform: Affine, frame: Frame, rows: slice, cols: slice) -> np.ndarray:
    (i, down), (j, across) = (np.divmod(np.r_[span], _LATTICE) for span in (rows, cols))
    lat = frame.north - (np.arange(i[0], i[-1] + 2) * _LATTICE + 0.5) * frame.dy
    lon = frame.west + (np.arange(j[0], j[-1] + 2) * _LATTICE + 0.5) * frame.dx
    nodes = _to_pixels(crs, transform, *np.meshgrid(lon, lat))
    i, j = i - i[0], j - j[0]
    with np.errstate(invalid="ignore"):
        wide = nodes[:, :, j] + np.diff(nodes, axis=2)[:, :, j] * (across / _LATTICE)
        return wide[:, i] + np.diff(wide, axis=1)[:, i] * (down[:, None] / _LATTICE)


def _nearest(read: Reader, shape: tuple[int, int], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    row, col = y.astype(int), x.astype(int)
    top, left = int(row.min()), int(col.min())
    return read(slice(top, int(row.max()) + 1), slice(left, int(col.max()) + 1))[
        row - top, col - left
    ]


def _bilinear(read: Reader, shape: tuple[int, int], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Interpolate between the cell centres that have data; a place in a nodata cell has none."""
    top, left = max(int(y.min()) - 1, 0), max(int(x.min()) - 1, 0)
    bottom, right = min(int(y.max()) + 2, shape[0]), min(int(x.max()) + 2, shape[1])
    cells = np.pad(read(slice(top, bottom), slice(left, right)), 1, mode="edge")
    (row, down), (col, across) = np.divmod(y + 0.5, 1), np.divmod(x + 0.5, 1)
    row, col = row.astype(int) - top, col.astype(int) - left
    total, weight = np.zeros((2, x.size))
    for i, vertical in ((0, 1 - down), (1, down)):
        for j, horizontal in ((0, 1 - across), (1, across)):
            corner = cells[row + i, col + j]
            share = np.where(np.isnan(corner), 0, vertical * horizontal)
            total += share * np.nan_to_num(corner)
            weight += share
    own = cells[row + (down >= 0.5), col + (across >= 0.5)]
    return np.divide(total, weight, out=np.full(x.size, np.nan), where=~np.isnan(own))
