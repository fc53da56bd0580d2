"""The one reader of rasters: it settles the time, the quantity and the unit of a grid's values."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.rasters.period_means import Raster
from ugsolar_gis.inputs.rasters.probing import PROBE_CELLS, Probe, probe_raster
from ugsolar_gis.inputs.rasters.raster_sources import open_grid
from ugsolar_gis.inputs.rasters.raster_units import NO_UNIT, settle_unit
from ugsolar_gis.inputs.rasters.resample import lonlat_view
from ugsolar_gis.inputs.rasters.stored_grid import Grid, without_repeats
from ugsolar_gis.inputs.time.intervals import (
    NO_STAMP,
    WHOLE_YEAR,
    make_stamp,
    stamps_of,
    steps_from_stamps,
)
from ugsolar_gis.inputs.time.means import Gaps, warn_of_gaps, without_impossible_light
from ugsolar_gis.inputs.time.stamps_in_names import stamp_in
from ugsolar_gis.options.accepted import RasterLike
from ugsolar_gis.options.groups import RasterFile
from ugsolar_gis.solar import units
from ugsolar_gis.solar.periods import MONTH_NAMES, MONTHS

_MOST_CELLS_AVERAGED = 4_000_000  # a series over more cells is averaged only as it is read
_FULL_MONTH = 0.8  # the share of a month's days below which its mean is only weather


def read_raster(
    source: RasterLike | list[Path] | None,
    bounds: Bounds,
    options: RasterFile,
    level: float | None = None,
    wanted: str = GHI,
) -> Raster:
    """Open the part of a raster around ``bounds``.

    A ``level`` that the user asks for, if it is near the stored values, shows that a raster
    without a unit is meant to be mapped as it is.
    """
    band = None if options.band is None else str(options.band)
    grid = without_repeats(open_grid(source, options.crs, band, wanted))
    layout = lonlat_view(grid, bounds)
    if layout is None:
        raise UgsolarError(
            f"{grid.name} does not overlap the area asked for. Check its CRS, or give "
            "`boundaries` that lie inside it."
        )
    frame, view = layout
    fix = "Select fewer districts, or coarsen the raster."
    limits.check_limit(frame.size, limits.RASTER_CELLS, f"cells in {grid.name}", fix)

    as_it_is = options.unit is not None and options.unit.lower() == NO_UNIT
    if len(grid.stamps) > 1:
        steps = steps_from_stamps(grid.stamps, grid.name)
    else:
        steps = _step_of_lone_band(grid, options.unit or grid.unit, by_name=not as_it_is)
    raster = Raster(grid, frame, view, steps, grid.quantity, unit=grid.unit or "unknown")
    gaps: Gaps = Counter()
    probe = probe_raster(raster, gaps)
    if not as_it_is:
        raster = settle_unit(raster, options.unit, probe, level)
    _warn_of_short_months(raster)

    is_series = raster.is_sub_daily or len(steps) > 12
    if is_series and frame.size <= _MOST_CELLS_AVERAGED:
        return _average_series(raster)
    _warn_of_probed_gaps(raster, probe, gaps)
    return raster


def _step_of_lone_band(grid: Grid, unit: str, *, by_name: bool) -> pd.DataFrame:
    """Work out the time that a raster of one band is for.

    With ``by_name``, a band that has no date of its own goes by the file's name.
    """
    stamps = grid.stamps
    file_name, _, _ = grid.name.partition(" in ")  # as in 'GHI.tif in atlas.zip'
    stamp_in_name = stamp_in(Path(file_name).stem)
    solar_unit = units.irradiation_unit(unit) or units.yield_unit(unit)
    has_yearly_unit = solar_unit is not None and solar_unit.endswith("/year")
    annual_stamp = make_stamp(month=WHOLE_YEAR)
    is_called_annual = annual_stamp in (stamp_in_name, stamp_in(grid.description))

    # A date without a length may be the start of a day, a month or a year.
    is_length_assumed = stamps["days"].isna().all() and stamps["day"].notna().all()
    if is_length_assumed and (has_yearly_unit or is_called_annual):
        stamps = stamps_of([NO_STAMP])  # which stands for the whole year
    elif stamps["month"].isna().all() and stamp_in_name and by_name and not has_yearly_unit:
        stamps = stamps_of([stamp_in_name])
        is_length_assumed = True
    steps = steps_from_stamps(stamps, grid.name)
    if is_length_assumed and steps["month"].notna().all():
        month = int(steps["month"].iloc[0])
        warn(
            f"{grid.name} is taken to be for {MONTH_NAMES[month - 1]}, by its "
            "date or name. If it is for the whole year, put 'annual' in the file's name."
        )
    return steps


def _warn_of_short_months(raster: Raster) -> None:
    """Warn of the months of which it has too few days for a mean."""
    short_months = []
    for number, month in enumerate(MONTHS, start=1):
        if number not in raster.runs_by_month:
            continue
        steps = raster.steps.iloc[np.concatenate(raster.runs_by_month[number])]
        days = steps["days"].sum()
        if days < _FULL_MONTH * len(month.days):
            short_months.append(f"{max(days, 1):.0f} day(s) of {month.label}")
    if short_months:
        warn(f"{raster.grid.name} has only {join_briefly(short_months, 4)}: weather, not climate.")


def _average_series(raster: Raster) -> Raster:
    """Average a series by month now, once, and warn of all its gaps."""
    name = raster.grid.name
    all_rows = slice(0, raster.frame.rows)
    all_cols = slice(0, raster.frame.cols)
    gaps: Gaps = Counter()
    means = {}
    for i, month in enumerate(raster.runs_by_month):
        progress("Averaging the series", i / len(raster.runs_by_month))
        means[month] = raster.month_mean(month, all_rows, all_cols, gaps)
    warn_of_gaps(gaps, name)
    if all(np.isnan(values).all() for values in means.values()):
        raise UgsolarError(f"{name} has no day with all its daylight. Download every hour.")
    return replace(raster, ready_means=means)


def _warn_of_probed_gaps(raster: Raster, probe: Probe, gaps: Gaps) -> None:
    """Warn of the fill values in ``gaps``, and of impossible values among the cells probed."""
    if raster.rates is not None and not raster.is_sub_daily:
        for band, values in probe.cells_by_band.items():
            without_impossible_light(values * raster.rates.factor[band], gaps)  # only to count them
    name = raster.grid.name
    warn_of_gaps(gaps, name if raster.frame.size <= PROBE_CELLS else f"In a sample of {name}")
