"""A raster as it is stored."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from affine import Affine
from pyproj import CRS

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError

_COMMON_FILLS = (-99999, -32768, -32767, -9999, -999.9, -999, 9999, 32767, 65535, 99999)


@dataclass(frozen=True)
class Grid:
    """A raster as stored. ``read(band, rows, cols)`` gives unscaled float32 with NaN for nodata."""

    name: str
    read: Callable[[int, slice, slice], np.ndarray]
    transform: Affine
    shape: tuple[int, int]
    crs: CRS
    months: tuple[int | None, ...]  # of each band; None for one without, 13 for an annual one
    unit: str
    description: str
    scales: tuple[tuple[float, float], ...]  # each band's scale and offset
    irradiation: bool = True  # False where the file says that it holds something else

    def values(self, band: int, rows: slice, cols: slice) -> tuple[np.ndarray, np.ndarray]:
        """Scaled values, and the untagged fill values that were blanked out of them."""
        cells, fills = self.read(band, rows, cols), np.empty(0)
        if np.fmin.reduce(cells, axis=None) <= -999 or np.fmax.reduce(cells, axis=None) >= 9999:
            filled = np.isin(cells, np.array(_COMMON_FILLS, "float32")) | (np.abs(cells) > 1e19)
            fills, cells = np.unique(cells[filled]), np.where(filled, np.nan, cells)
        scale, offset = self.scales[band]
        return (cells if (scale, offset) == (1, 0) else cells * scale + offset), fills


def band_months(named: list[int | None], name: str) -> tuple[int | None, ...]:
    limits.check_limit(len(named), limits.RASTER_BANDS, f"bands in {name}", "Average it by month.")
    if len(named) == 1 or all(named):
        return tuple(named)
    if len(named) == 12:
        return tuple(range(1, 13))
    raise UgsolarError(
        f"{name} has {len(named)} bands, and they are not marked as months. Give a raster of one "
        "band or twelve months, or pick one band of a GeoTIFF with `band`."
    )
