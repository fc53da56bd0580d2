"""Slope of an elevation grid, on its own cells and in any CRS."""

from functools import lru_cache

import numpy as np
from affine import Affine
from pyproj import CRS, Geod, Transformer

from ugsolar_gis.geo.frame import Reader

Spacing = tuple[np.ndarray, np.ndarray]  # metres to the next row and to the next column, by row


@lru_cache(maxsize=8)
def _to_degrees(crs: CRS) -> Transformer:
    return Transformer.from_crs(crs, 4326, always_xy=True)


def ground_spacing(transform: Affine, crs: CRS, rows: slice, col: float) -> Spacing:
    """Measure the cells of some rows on the ground, at one column.

    Neither degrees nor a projection's own metres would do: Web Mercator's are too long.
    """

    def lonlat(col: float, row: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        t = transform
        return _to_degrees(crs).transform(t.a * col + t.b * row + t.c, t.d * col + t.e * row + t.f)

    tops, earth = np.arange(rows.start, rows.stop, dtype=float), Geod(ellps="WGS84")
    down = earth.inv(*lonlat(col, tops), *lonlat(col, tops + 1))[2]
    across = earth.inv(*lonlat(col, tops + 0.5), *lonlat(col + 1, tops + 0.5))[2]
    return np.reshape(down, (-1, 1)).astype("float32"), np.reshape(across, (-1, 1)).astype(
        "float32"
    )


def slope(
    read: Reader, shape: tuple[int, int], rows: slice, cols: slice, spacing: Spacing
) -> np.ndarray:
    """Slope in percent, by central differences, or one-sided ones beside an edge or a gap."""
    spans = list(zip((rows, cols), shape, strict=True))
    wider = [slice(max(span.start - 1, 0), min(span.stop + 1, size)) for span, size in spans]
    beyond = [(int(span.start == 0), int(span.stop == size)) for span, size in spans]
    height = np.pad(read(*wider).astype("float32"), beyond, constant_values=np.nan)
    middle = height[1:-1, 1:-1]

    def rise(before: np.ndarray, after: np.ndarray) -> np.ndarray:
        mean = (after - before) / 2
        gaps = np.isnan(mean)
        mean[gaps] = np.fmax(middle[gaps] - before[gaps], after[gaps] - middle[gaps])
        return mean

    down = rise(height[:-2, 1:-1], height[2:, 1:-1]) / spacing[0]
    across = rise(height[1:-1, :-2], height[1:-1, 2:]) / spacing[1]
    return np.where(np.isnan(middle), middle, 100 * np.sqrt(down * down + across * across))
