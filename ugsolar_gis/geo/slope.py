"""Slope of an elevation grid, on its own cells and in any CRS."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from affine import Affine
from pyproj import CRS, Geod, Transformer

from ugsolar_gis.geo.frame import WindowReader

_Points = tuple[np.ndarray, np.ndarray]  # longitudes and latitudes


class Spacing(NamedTuple):
    """The metres from a cell to its neighbours. Each is a column, with one value for each row."""

    to_next_row: np.ndarray
    to_next_col: np.ndarray


@lru_cache(maxsize=8)
def _transformer_to_degrees(crs: CRS) -> Transformer:
    return Transformer.from_crs(crs, 4326, always_xy=True)


def ground_spacing(transform: Affine, crs: CRS, rows: slice, col: float) -> Spacing:
    """Measure the cells of some rows on the ground, at one column.

    Neither degrees nor a projection's own metres would do: Web Mercator's are too long.
    """
    earth = Geod(ellps="WGS84")

    def lonlat(col: float, row: np.ndarray) -> _Points:
        x = transform.a * col + transform.b * row + transform.c
        y = transform.d * col + transform.e * row + transform.f
        return _transformer_to_degrees(crs).transform(x, y)

    def metres_between(start: _Points, end: _Points) -> np.ndarray:
        _, _, metres = earth.inv(*start, *end)
        return np.reshape(metres, (-1, 1)).astype("float32")

    tops = np.arange(rows.start, rows.stop, dtype=float)
    middles = tops + 0.5
    return Spacing(
        to_next_row=metres_between(lonlat(col, tops), lonlat(col, tops + 1)),
        to_next_col=metres_between(lonlat(col, middles), lonlat(col + 1, middles)),
    )


def slope_percent(
    read: WindowReader, shape: tuple[int, int], rows: slice, cols: slice, spacing: Spacing
) -> np.ndarray:
    """Give the slope in percent, in a window of an elevation grid of the given ``shape``.

    It comes from central differences, or from one-sided ones beside an edge or a gap.
    """
    row_count, col_count = shape
    wider_rows, row_padding = _with_neighbours(rows, row_count)
    wider_cols, col_padding = _with_neighbours(cols, col_count)
    height = read(wider_rows, wider_cols).astype("float32")
    height = np.pad(height, [row_padding, col_padding], constant_values=np.nan)
    middle = height[1:-1, 1:-1]

    def rise_per_cell(before: np.ndarray, after: np.ndarray) -> np.ndarray:
        rise = (after - before) / 2
        gaps = np.isnan(rise)
        # fmax takes whichever side is known.
        rise[gaps] = np.fmax(middle[gaps] - before[gaps], after[gaps] - middle[gaps])
        return rise

    down = rise_per_cell(height[:-2, 1:-1], height[2:, 1:-1]) / spacing.to_next_row
    across = rise_per_cell(height[1:-1, :-2], height[1:-1, 2:]) / spacing.to_next_col
    return np.where(np.isnan(middle), middle, 100 * np.sqrt(down * down + across * across))


def _with_neighbours(span: slice, count: int) -> tuple[slice, tuple[int, int]]:
    """Widen a span by a cell each way. Also give the cells lacking at each end of the grid."""
    lacking_before = 1 if span.start == 0 else 0
    lacking_after = 1 if span.stop == count else 0
    wider = slice(max(span.start - 1, 0), min(span.stop + 1, count))
    return wider, (lacking_before, lacking_after)
