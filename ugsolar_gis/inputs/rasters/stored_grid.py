"""A raster as it is stored, whatever its format: its layout, and a way to read its cells."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
from affine import Affine
from pyproj import CRS

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.crs import is_wgs84
from ugsolar_gis.inputs.time.intervals import DATE_COLUMNS, make_stamp, stamps_of
from ugsolar_gis.inputs.time.means import FILLS, Gaps

# Given the positions of some bands, and a window's rows and columns, gives the cells as they are
# stored: unscaled float32, bands first, with NaN for nodata.
BandReader = Callable[[np.ndarray, slice, slice], np.ndarray]
Position = TypeVar("Position", float, np.ndarray)

_COMMON_FILLS = (-99999, -32768, -32767, -9999, -999.9, -999, 9999, 32767, 65535, 99999)
_LOW_FILL, _HIGH_FILL = -999, 9999  # none of those lies between these two
_HUGE_FILL = 1e19  # anything beyond is a fill value too, such as NetCDF's 1e20


class Packing(NamedTuple):
    """Each band's scale and offset: a value is its stored cell × scale + offset."""

    scales: np.ndarray
    offsets: np.ndarray


@dataclass(frozen=True, eq=False)
class Grid:
    """A raster in its own CRS and cells, with what its file says about it."""

    name: str
    read: BandReader
    transform: Affine
    shape: tuple[int, int]  # rows and columns
    crs: CRS
    stamps: pd.DataFrame  # of each band; see ``time.intervals``
    quantity: str | None  # see ``quantities``; None if the file does not say
    unit: str
    description: str
    packing: Packing | None = None
    variable: str | None = None  # its name in a NetCDF file, in lower case
    from_atlas: bool = False  # whether it is from Global Solar Atlas

    @property
    def band_packing(self) -> Packing:
        """Each band's scale and offset, which are 1 and 0 where the file has none."""
        if self.packing is not None:
            return self.packing
        return Packing(np.ones(len(self.stamps)), np.zeros(len(self.stamps)))

    @property
    def is_plain_lonlat(self) -> bool:
        """Whether its rows and columns run along the parallels and meridians of WGS 84."""
        return is_wgs84(self.crs) and not is_rotated(self.transform)

    def values(self, bands: np.ndarray, rows: slice, cols: slice, gaps: Gaps) -> np.ndarray:
        """Read a window's scaled values, bands first.

        The usual fill values become NaN even if the file does not tag them, and are counted in
        ``gaps``.
        """
        cells = _without_fills(self.read(bands, rows, cols), gaps)
        if self.packing is None:
            return cells
        scales = self.packing.scales[bands, None, None]
        offsets = self.packing.offsets[bands, None, None]
        if (scales == 1).all() and (offsets == 0).all():
            return cells
        return cells * scales.astype("float32") + offsets.astype("float32")

    def first_band(self, rows: slice, cols: slice) -> np.ndarray:
        """Read a window of the first band's values, without counting its gaps."""
        return self.values(np.array([0]), rows, cols, Counter())[0]


def _without_fills(cells: np.ndarray, gaps: Gaps) -> np.ndarray:
    """Replace the usual fill values with NaN, and count them in ``gaps``."""
    may_have_fills = (
        np.fmin.reduce(cells, axis=None) <= _LOW_FILL
        or np.fmax.reduce(cells, axis=None) >= _HIGH_FILL
    )
    if not may_have_fills:
        return cells
    is_fill = np.isin(cells, np.array(_COMMON_FILLS, "float32")) | (np.abs(cells) > _HUGE_FILL)
    fills, counts = np.unique(cells[is_fill], return_counts=True)
    for fill, count in zip(fills, counts, strict=True):
        gaps[f"untagged {FILLS} of {fill:g}"] += int(count)
    return np.where(is_fill, np.nan, cells)


def is_rotated(transform: Affine) -> bool:
    """Tell whether a grid's rows and columns are at an angle to the axes of its CRS."""
    return transform.b != 0 or transform.d != 0


def apply_transform(transform: Affine, x: Position, y: Position) -> tuple[Position, Position]:
    """Turn a column and row into a CRS's x and y; or, with the inverse transform, back again.

    It is written out because affine 2.4 has no ``@``, and affine 3 warns of ``*``.
    """
    new_x = transform.a * x + transform.b * y + transform.c
    new_y = transform.d * x + transform.e * y + transform.f
    return new_x, new_y


def check_band_stamps(stamps: pd.DataFrame, name: str, *, picked: bool = False) -> pd.DataFrame:
    """Check that each of several bands has a date, unless the user has ``picked`` one.

    Returns the stamps. Twelve bands without dates are given the twelve months.
    """
    limits.check_limit(len(stamps), limits.RASTER_BANDS, f"bands in {name}", "Average it by month.")
    if len(stamps) == 1 or stamps["month"].notna().all():
        return stamps
    if len(stamps) == 12 and stamps["month"].isna().all():
        warn(f"{name} has twelve bands without dates. They are taken as January to December.")
        return stamps_of(make_stamp(month=month) for month in range(1, 13))
    if picked:
        return stamps
    raise UgsolarError(
        f"{name} has {len(stamps)} bands, and they are not all marked with a date or month. Give "
        "a raster of one band or twelve months, or pick one band of a GeoTIFF with `band`."
    )


def without_repeats(grid: Grid) -> Grid:
    """Count a step that is given twice once, as the mean of the copies that have data."""
    stamps = grid.stamps
    is_repeat = stamps.duplicated([*DATE_COLUMNS, "hour"])
    if not is_repeat.any() or stamps[["year", "month"]].isna().any(axis=None):
        return grid
    warn(
        f"{grid.name}: {is_repeat.sum():,} step(s) repeat a time. Each counts once, as their mean."
    )
    step_of_band = (
        stamps.groupby([*DATE_COLUMNS, "hour"], dropna=False, sort=False).ngroup().to_numpy()
    )
    return replace(
        grid,
        read=partial(_read_mean_of_copies, grid, step_of_band),
        stamps=stamps[~is_repeat].reset_index(drop=True),
        packing=None,  # the means are of values that are scaled already
    )


def _read_mean_of_copies(
    grid: Grid, step_of_band: np.ndarray, steps: np.ndarray, rows: slice, cols: slice
) -> np.ndarray:
    """Read each of some steps as the mean of the bands that hold it."""
    bands = np.flatnonzero(np.isin(step_of_band, steps))
    cells = grid.values(bands, rows, cols, Counter())
    means = []
    for step in steps:
        copies = np.ma.masked_invalid(cells[step_of_band[bands] == step])
        means.append(copies.mean(axis=0).filled(np.nan))
    return np.array(means, "float32")
