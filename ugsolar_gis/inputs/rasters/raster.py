"""The one reader of rasters: any grid, as clean values on longitude and latitude, by period."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.rasters.opening import open_grid
from ugsolar_gis.inputs.rasters.resample import View, lonlat_view
from ugsolar_gis.options.accepted import RasterLike
from ugsolar_gis.options.groups import RasterFile
from ugsolar_gis.solar import units
from ugsolar_gis.solar.periods import ANNUAL, MONTH_DAYS, MONTHS, WORST, Period

NO_UNIT = "none"
_PROBE_CELLS, _PROBE_STRIPS = 1_000_000, 24


@dataclass(frozen=True)
class Raster:
    """A window of a user's raster. Irradiation is read in kWh/m²/day, anything else as it is."""

    grid: Grid
    frame: Frame
    view: View
    unit: str = "unknown"
    stored_unit: str | None = None  # the standard unit of irradiation in the file
    lowest: float = -np.inf  # stored values up to this are not data

    @property
    def monthly(self) -> bool:
        return set(range(1, 13)) <= set(self.grid.months)

    def check_period(self, period: Period) -> None:
        """Refuse a period that the bands do not cover."""
        present = [month.name for month in MONTHS if month.month in self.grid.months]
        single = len(self.grid.months) == 1 and period == ANNUAL
        if single or period.name in present or (self.monthly and len(period.days) > 1):
            return
        fix = f"Use `period` with one of: {listing(present, 12)}." if present else "Leave it out."
        raise UgsolarError(f"{self.grid.name} has no values for the period '{period.name}'. {fix}")

    def read(self, period: Period, rows: slice, cols: slice) -> np.ndarray:
        """The period's mean; a single band stands for any period."""
        return self.view(partial(self._stored, period), rows, cols)

    def read_at(self, period: Period, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """The same for the cells that hold some points, tile by tile; NaN outside."""
        row, col = self.frame.cells_at(lat, lon)
        tile = np.where(row < 0, -1, row // 256 * self.frame.cols + col // 256)
        values = np.full(len(row), np.nan)
        for number in np.unique(tile[tile >= 0]):
            r, c = row[tile == number], col[tile == number]
            window = self.read(period, slice(r.min(), r.max() + 1), slice(c.min(), c.max() + 1))
            values[tile == number] = window[r - r.min(), c - c.min()]
        return values

    def _stored(self, period: Period, rows: slice, cols: slice) -> np.ndarray:
        if len(self.grid.months) == 1:
            return self._band(0, rows, cols)
        if period.month is not None:
            bands = [i for i, month in enumerate(self.grid.months) if month == period.month]
            total, count = np.zeros((2, rows.stop - rows.start, cols.stop - cols.start))
            for band in bands:
                values = self._band(band, rows, cols)
                total += np.nan_to_num(values)
                count += ~np.isnan(values)
            return total / np.where(count, count, np.nan)
        result = np.array(np.inf if period == WORST else 0.0)
        for month in MONTHS:
            values = self._stored(month, rows, cols)
            mean = result + values * len(month.days) / 365
            result = np.minimum(result, values) if period == WORST else mean
        return result

    def _band(self, band: int, rows: slice, cols: slice) -> np.ndarray:
        values = self.grid.values(band, rows, cols)[0]
        if self.stored_unit is None:
            return values
        values[values <= self.lowest] = np.nan
        days = dict(enumerate(MONTH_DAYS, 1)).get(self.grid.months[band] or 0, 365 / 12)
        if (factor := units.ghi_factor(self.stored_unit, days)) != 1:
            values *= factor
        if (highest := np.fmax.reduce(values, axis=None)) > units.HIGHEST_GHI:
            raise UgsolarError(
                f"{self.grid.name} holds {highest / factor:g}, which is impossible in "
                f"{self.stored_unit}. Tag it as nodata, or give the true unit with `unit`."
            )
        return values


def read_raster(
    source: RasterLike | None, bounds: Bounds, options: RasterFile, level: float | None = None
) -> Raster:
    """Open the part of a raster around ``bounds`` and settle its unit.

    A ``level`` that the user asks for, if it is near the stored values, shows that a raster
    without a unit is meant to be mapped as it is.
    """
    unit, band = options.unit, None if options.band is None else str(options.band)
    grid = open_grid(source, crs=options.crs, band=band)
    found = lonlat_view(grid, bounds)
    if found is None:
        raise UgsolarError(
            f"{grid.name} does not overlap the area asked for. Check its CRS, or give "
            "`boundaries` that lie inside it."
        )
    raster = Raster(grid, *found)
    fix = "Select fewer districts, or coarsen the raster."
    limits.check_limit(raster.frame.size, limits.RASTER_CELLS, f"cells in {grid.name}", fix)
    sample = _probe(raster)
    if unit is not None and unit.lower() == NO_UNIT:
        return replace(raster, unit=grid.unit or "unknown")
    return _with_unit(raster, unit, sample, level)


def _probe(raster: Raster) -> np.ndarray:
    """Stored values from strips across the window, to judge the unit and notice fill values."""
    grid, frame = raster.grid, raster.frame
    samples: list[np.ndarray] = []
    fills: set[float] = set()

    def read(band: int, rows: slice, cols: slice) -> np.ndarray:
        values, found = grid.values(band, rows, cols)
        samples.append(values[~np.isnan(values)])
        fills.update(found.tolist())
        return values

    dated = [i for i, month in enumerate(grid.months) if month != 13] or [0]
    bands = dated[:: -(-len(dated) // 12)]
    quick = [slice(top, top + 1) for top in range(0, frame.rows, -(-frame.rows // _PROBE_STRIPS))]
    every = [slice(top, min(top + 256, frame.rows)) for top in range(0, frame.rows, 256)]
    for strips in (every,) if frame.size <= _PROBE_CELLS else (quick, every):
        for rows in strips:
            for band in bands:
                raster.view(partial(read, band), rows, slice(0, frame.cols))
            if strips is every and sum(map(len, samples)) > 12 * _PROBE_CELLS:
                break
        if any(map(len, samples)):
            if fills:
                shown = listing(f"{fill:g}" for fill in sorted(fills))
                warn(f"{grid.name}: took {shown} as nodata, though the file does not tag it so.")
            return np.concatenate(samples)
    raise UgsolarError(f"{grid.name} has no data in the area asked for. Choose another area.")


def _with_unit(
    raster: Raster, given: str | None, sample: np.ndarray, level: float | None
) -> Raster:
    grid, positive = raster.grid, sample[sample > 0]
    typical = float(np.median(positive)) if positive.size else 0.0
    stated = given or ("spp" if grid.description.startswith(units.TITLES["spp"]) else grid.unit)
    if stated:
        if not given and not (grid.irradiation and units.irradiation_unit(stated)):
            warn(f"{grid.name} is in {stated} and is not global irradiation; it is used as it is.")
            return replace(raster, unit=stated)
        if positive.size < sample.size:
            warn(f"{grid.name}: took values of zero or less as nodata; irradiation is positive.")
        stored = units.plausible_unit(stated, typical, grid.name)
        return replace(raster, unit=units.GHI_UNIT, stored_unit=stored, lowest=0)

    large = typical > units.TYPICAL_GHI[1]
    if large and not (level and typical / 2 < level < 2 * typical):
        raise UgsolarError(
            f"{grid.name} states no unit, and values around {typical:.4g} could be in several. "
            f"Give `unit`: {units.UNIT_CHOICES}; or {NO_UNIT} to map the values as they are."
        )
    if (sample == 0).any():
        warn(f"{grid.name} holds zeros, which count as data. With `unit` they count as nodata.")
    negatives = np.unique(sample[sample < 0])
    if large or typical < 1 or negatives.size > 1 or sample.max() > units.HIGHEST_GHI:
        warn(f"{grid.name} states no unit and is used as it is. Give `unit` if it is irradiation.")
        return raster
    if negatives.size:
        warn(f"{grid.name}: took {negatives[0]:g} as nodata, though the file does not tag it so.")
    warn(f"{grid.name} states no unit. Its values fit {units.GHI_UNIT}; give `unit` if not.")
    return replace(raster, unit=units.GHI_UNIT, stored_unit="kwh/m2/day", lowest=-1e-30)
