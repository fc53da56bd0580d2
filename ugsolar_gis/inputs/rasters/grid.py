"""A raster as it is stored."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd
from affine import Affine
from pyproj import CRS

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.time.intervals import DATE, stamps_of
from ugsolar_gis.inputs.time.means import FILLS, Gaps

_COMMON_FILLS = (-99999, -32768, -32767, -9999, -999.9, -999, 9999, 32767, 65535, 99999)


@dataclass(frozen=True, eq=False)
class Grid:
    """``read(bands, rows, cols)`` gives unscaled float32, bands first, with NaN for nodata."""

    name: str
    read: Callable[[np.ndarray, slice, slice], np.ndarray]
    transform: Affine
    shape: tuple[int, int]
    crs: CRS
    stamps: pd.DataFrame  # of each band; see ``time.intervals``
    quantity: str  # see ``quantities``; "" if the file does not say
    unit: str
    description: str
    scales: np.ndarray | None = None  # each band's scale and offset
    variable: str = ""
    from_atlas: bool = False

    @property
    def band_scales(self) -> np.ndarray:
        """Each band's scale and offset, also where the file has none."""
        return np.tile((1, 0), (len(self.stamps), 1)) if self.scales is None else self.scales

    def values(self, bands: np.ndarray, rows: slice, cols: slice, gaps: Gaps) -> np.ndarray:
        """Scaled values, without the usual fill values even if the file does not tag them."""
        cells = self.read(bands, rows, cols)
        if np.fmin.reduce(cells, axis=None) <= -999 or np.fmax.reduce(cells, axis=None) >= 9999:
            filled = np.isin(cells, np.array(_COMMON_FILLS, "float32")) | (np.abs(cells) > 1e19)
            for fill, count in zip(*np.unique(cells[filled], return_counts=True), strict=True):
                gaps[f"untagged {FILLS} of {fill:g}"] += int(count)
            cells = np.where(filled, np.nan, cells)
        if self.scales is None or (self.scales[bands] == (1, 0)).all():
            return cells
        scale, offset = self.scales[bands].T.astype("float32")[..., None, None]
        return cells * scale + offset


def dated_bands(stamps: pd.DataFrame, name: str, *, picked: bool = False) -> pd.DataFrame:
    """Stamps for all bands. Unless one is ``picked``, several must each say when they are."""
    limits.check_limit(len(stamps), limits.RASTER_BANDS, f"bands in {name}", "Average it by month.")
    if len(stamps) == 1 or stamps["month"].notna().all():
        return stamps
    if len(stamps) == 12 and stamps["month"].isna().all():
        warn(f"{name} has twelve bands without dates. They are taken as January to December.")
        return stamps_of((None, month) for month in range(1, 13))
    if picked:
        return stamps
    raise UgsolarError(
        f"{name} has {len(stamps)} bands, and they are not all marked with a date or month. Give "
        "a raster of one band or twelve months, or pick one band of a GeoTIFF with `band`."
    )


def without_repeats(grid: Grid) -> Grid:
    """Count a step that is given twice once, as the mean of the copies that have data."""
    stamps = grid.stamps
    is_repeat = stamps.duplicated([*DATE, "hour"])
    if not is_repeat.any() or stamps[["year", "month"]].isna().any(axis=None):
        return grid
    warn(
        f"{grid.name}: {is_repeat.sum():,} step(s) repeat a time. Each counts once, as their mean."
    )
    step_of_band = stamps.groupby([*DATE, "hour"], dropna=False, sort=False).ngroup().to_numpy()
    return replace(
        grid,
        read=partial(_mean_of_copies, grid, step_of_band),
        stamps=stamps[~is_repeat].reset_index(drop=True),
        scales=None,
    )


def _mean_of_copies(
    grid: Grid, step_of_band: np.ndarray, steps: np.ndarray, rows: slice, cols: slice
) -> np.ndarray:
    bands = np.flatnonzero(np.isin(step_of_band, steps))
    cells = grid.values(bands, rows, cols, Counter())
    copies = [np.ma.masked_invalid(cells[step_of_band[bands] == step]) for step in steps]
    return np.array([each.mean(axis=0).filled(np.nan) for each in copies], "float32")
