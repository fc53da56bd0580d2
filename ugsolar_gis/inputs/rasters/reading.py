"""The one reader of rasters: it settles the time, the quantity and the unit of a grid's values."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import progress, report_use, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.quantities import GHI, NOT_SOLAR, PV
from ugsolar_gis.inputs.rasters.grid import Grid, without_repeats
from ugsolar_gis.inputs.rasters.opening import open_grid
from ugsolar_gis.inputs.rasters.raster import Raster
from ugsolar_gis.inputs.rasters.resample import lonlat_view
from ugsolar_gis.inputs.time import rates
from ugsolar_gis.inputs.time.intervals import DATE, WHOLE_YEAR, intervals, stamps_of
from ugsolar_gis.inputs.time.means import Gaps, sound_light, warn_of_gaps
from ugsolar_gis.inputs.time.names import is_season, stamp_in
from ugsolar_gis.options.accepted import RasterLike
from ugsolar_gis.options.groups import RasterFile
from ugsolar_gis.solar import units
from ugsolar_gis.solar.periods import MONTH_NAMES

NO_UNIT = "none"
_PROBE_CELLS, _PROBE_STRIPS, _PROBE_DAYS = 1_000_000, 24, 5
_KEPT_CELLS = 4_000_000
_ATLAS_TOTALS = ((1, 9), (365, 3300))  # kWh/m² a day, and a year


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
    grid = open_grid(
        source, options.crs, None if options.band is None else str(options.band), wanted
    )
    grid = without_repeats(grid)
    found = lonlat_view(grid, bounds)
    if found is None:
        raise UgsolarError(
            f"{grid.name} does not overlap the area asked for. Check its CRS, or give "
            "`boundaries` that lie inside it."
        )
    fix = "Select fewer districts, or coarsen the raster."
    limits.check_limit(found[0].size, limits.RASTER_CELLS, f"cells in {grid.name}", fix)
    as_it_is = (options.unit or "").lower() == NO_UNIT
    steps = _steps(grid, options.unit or grid.unit, by_name=not as_it_is)
    raster = Raster(grid, *found, steps, grid.quantity, grid.unit or "unknown")
    gaps: Gaps = Counter()
    sample, cells = _probe(raster, gaps)
    if not as_it_is:
        raster = _with_unit(raster, options.unit, sample, cells, level)
    _warn_of_short_months(raster)
    return _with_gaps_counted(raster, cells, gaps)


def _steps(grid: Grid, unit: str, *, by_name: bool) -> pd.DataFrame:
    """A lone band that has no date of its own goes by the file's name."""
    stamps, named = grid.stamps, stamp_in(Path(grid.name.split(" in ")[0]).stem)
    if len(stamps) > 1:
        return intervals(stamps, grid.name)
    yearly = (units.irradiation_unit(unit) or units.yield_unit(unit) or "").endswith("/year")
    unbounded = stamps["days"].isna().all() and stamps["day"].notna().all()
    if unbounded and (yearly or (None, WHOLE_YEAR) in (named, stamp_in(grid.description))):
        stamps = stamps_of([()])
    elif stamps["month"].isna().all() and named and by_name and not yearly:
        stamps, unbounded = stamps_of([named]), True
    steps = intervals(stamps, grid.name)
    if unbounded and steps["month"].notna().all():
        month = int(steps["month"].iloc[0])
        warn(
            f"{grid.name} is taken to be for {MONTH_NAMES[month - 1]}, by its "
            "date or name. If it is for the whole year, put 'annual' in the file's name."
        )
    return steps


def _probe(raster: Raster, gaps: Gaps) -> tuple[np.ndarray, dict[int, np.ndarray]]:
    """Stored values from strips across the window, to judge the unit by.

    Returns a value for each step, NaN for those not looked at, and the cells seen of each.
    """
    grid, frame, days = raster.grid, raster.frame, raster.steps["days"].to_numpy()
    within = np.median(days) < 1
    order = raster.steps.sort_values([*DATE, "hour"]).index.to_numpy()
    if within:  # whole days from the start, middle and end
        count = round(_PROBE_DAYS / np.median(days))
        starts = np.linspace(0, max(len(order) - count, 0), 3).astype(int)
        bands = np.unique([order[start : start + count] for start in starts])
    else:
        bands = np.sort(order[:: -(-len(order) // 12)])
    seen: list[np.ndarray] = []

    def read(rows: slice, cols: slice) -> np.ndarray:
        values = grid.values(bands, rows, cols, gaps)
        seen.append(values[:, ~np.isnan(values).all(axis=0)])
        return values[0]

    height = int(np.clip(12 * _PROBE_CELLS // (len(bands) * frame.cols), 1, 256))
    quick = [slice(top, top + 1) for top in range(0, frame.rows, -(-frame.rows // _PROBE_STRIPS))]
    every = [slice(top, min(top + height, frame.rows)) for top in range(0, frame.rows, height)]
    for strips in (every,) if frame.size <= _PROBE_CELLS else (quick, every):
        for rows in strips:
            raster.view(read, rows, slice(0, frame.cols))
            if strips is every and sum(part.size for part in seen) > 12 * _PROBE_CELLS:
                break
        if any(part.size for part in seen):
            cells, sample = np.concatenate(seen, axis=1), np.full(len(days), np.nan)
            if within:  # the series of a cell that has data and the usual amount of light
                totals = np.nansum(cells.clip(0), axis=0)
                sample[bands] = cells[:, np.argsort(totals)[len(totals) * 3 // 4]]
            else:
                sample[bands] = [np.median(c[c > 0]) if (c > 0).any() else 0 for c in cells]
            return sample, dict(zip(bands.tolist(), cells, strict=True))
    raise UgsolarError(f"{grid.name} has no data in the area asked for. Choose another area.")


def _with_unit(
    raster: Raster,
    given: str | None,
    sample: np.ndarray,
    cells: dict[int, np.ndarray],
    level: float | None,
) -> Raster:
    grid, steps, name = raster.grid, raster.steps, raster.grid.name
    unit = given or ("spp" if grid.description.startswith(units.TITLES["spp"]) else grid.unit)
    quantity = PV if units.yield_unit(unit) else grid.quantity or GHI
    if quantity in NOT_SOLAR and units.irradiation_unit(unit) and not grid.from_atlas:
        warn(f"{name} is {quantity} by its name or description, but is read by its unit, {unit}.")
        quantity = GHI
    if len(steps) == 1 and steps["month"].isna().all() and is_season(f"{grid.description} {name}"):
        quantity = "a mean over part of the year"
    if quantity not in (GHI, PV) or (unit and not given and not _is_solar(unit, quantity)):
        what = grid.quantity if quantity == GHI else quantity
        what = f"in {unit}" if what in ("", GHI) else f"{what}, by its name or description"
        warn(f"{name} is {what}. It is not taken for global irradiation, but used as it is.")
        other = "" if quantity in (GHI, PV) else quantity
        report_use(name, None, "plain values", unit or None)
        return replace(raster, quantity=other, unit=unit or "unknown")
    if quantity == PV:
        unit = units.yield_unit(unit) or (unit if units.irradiation_unit(unit) else "kWh/m2")
    elif not unit and not (unit := _likely_unit(raster, sample, cells, level)):
        report_use(name, None, "plain values")
        return replace(raster, quantity="")
    elif not (given or grid.quantity) and units.irradiation_unit(unit) == "w/m2":
        warn(f"{name} is taken for irradiation only by its unit, {unit}, which other fluxes share.")
    lat = float(raster.frame.lat.mean()) if quantity == GHI else np.nan
    era5 = grid.variable == "ssrd" and not given
    found = rates.settle(steps, sample, unit, name, lat, era5=era5)
    report_use(name, None, quantity, unit.replace("m2", "kWp") if quantity == PV else unit)
    return replace(raster, quantity=quantity, rates=found)


def _is_solar(unit: str, quantity: str) -> bool:
    return bool(units.irradiation_unit(unit) or (quantity == PV and units.yield_unit(unit)))


def _likely_unit(
    raster: Raster, sample: np.ndarray, cells: dict[int, np.ndarray], level: float | None
) -> str:
    """The unit of a raster that states none; "" if it is to be used as it is."""
    name, typical = raster.grid.name, rates.typical(raster.steps, sample)
    values = np.concatenate(list(cells.values()))
    if raster.grid.from_atlas:
        return _atlas_unit(raster, typical, values)
    large = typical > units.TYPICAL_GHI[1]
    if large and not (level and typical / 2 < level < 2 * typical):
        raise UgsolarError(
            f"{name} states no unit, and values around {typical:.4g} could be in several. "
            f"Give `unit`: {units.UNIT_CHOICES}; or {NO_UNIT} to map the values as they are."
        )
    odd = np.unique(values[values < 0]).size > 1 or np.mean(values > units.HIGHEST_GHI) > 0.05
    if large or typical < 1 or odd or raster.steps["days"].median() < 1:
        warn(f"{name} states no unit and is used as it is. Give `unit` if it is irradiation.")
        return ""
    warn(f"{name} states no unit. Its values fit {units.GHI_UNIT}; give `unit` if not.")
    return units.GHI_UNIT


def _atlas_unit(raster: Raster, typical: float, values: np.ndarray) -> str:
    """Tell the atlas's irradiation from its other layers, which have the same tags.

    It comes as a day's or a year's total. Temperatures fit neither, and tilts and heights are
    whole numbers.
    """
    name, is_named = raster.grid.name, raster.grid.quantity == GHI
    is_dated = raster.steps["month"].notna().all()
    fits = is_dated or any(low <= typical <= high for low, high in _ATLAS_TOTALS)
    are_whole = not (values % 1 > 0).any()
    if not fits or (are_whole and not is_named):
        warn(
            f"{name} is from Global Solar Atlas, but its values, around {typical:.4g}, are not "
            "like its irradiation. They are used as they are."
        )
        return ""
    if not is_named:
        warn(f"{name} does not say which layer of Global Solar Atlas it is. It is taken for GHI.")
    return "kWh/m2"


def _warn_of_short_months(raster: Raster) -> None:
    short = []
    for month in raster.months:
        steps = raster.steps.iloc[np.concatenate(raster.parts[month.month or 0])]
        days = steps["days"].sum()
        if days < 0.8 * len(month.days):
            short.append(f"{max(days, 1):.0f} day(s) of {month.label}")
    if short:
        warn(f"{raster.grid.name} has only {listing(short, 4)}: weather, not climate.")


def _with_gaps_counted(raster: Raster, cells: dict[int, np.ndarray], probed: Gaps) -> Raster:
    """A series is averaged now, once. Of anything else, or a huge one, the probe is counted."""
    frame, name = raster.frame, raster.grid.name
    within = raster.steps["days"].median() < 1
    if (within or len(raster.steps) > 12) and frame.size <= _KEPT_CELLS:
        gaps: Gaps = Counter()
        kept = {}
        for i, month in enumerate(raster.parts):
            progress("Averaging the series", i / len(raster.parts))
            kept[month] = raster.mean(month, slice(0, frame.rows), slice(0, frame.cols), gaps)
        warn_of_gaps(gaps, name)
        if all(np.isnan(values).all() for values in kept.values()):
            raise UgsolarError(f"{name} has no day with all its daylight. Download every hour.")
        return replace(raster, kept=kept)
    if raster.rates and not within:
        for band, values in cells.items():
            sound_light(values * raster.rates.factor[band], probed)
    warn_of_gaps(probed, name if frame.size <= _PROBE_CELLS else f"In a sample of {name}")
    return raster
