"""Bring a station's measurements to standard units, and to one row per day or longer."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, option_with_value
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.tables.checks import require_dates, without_impossible
from ugsolar_gis.inputs.tables.columns import Column, read_numbers
from ugsolar_gis.inputs.tables.headers import standard_unit
from ugsolar_gis.inputs.tables.repeats import find_first_copies, mean_of_copies
from ugsolar_gis.inputs.time import means, rates
from ugsolar_gis.inputs.time.intervals import WHOLE_YEAR, day_of_year, steps_from_stamps
from ugsolar_gis.inputs.time.means import Gaps, Kind
from ugsolar_gis.solar import units

_KINDS: dict[str, Kind] = {"ghi": "light", "sunshine_h": "sunshine", "tmax": "peak"}
_MEANINGS = {
    "ghi": GHI,
    "sunshine_h": "sunshine",
    "rsh": "relative sunshine",
    "kt": "clearness",
    "tmax": "the highest temperature",
    "rh": "relative humidity",
}
_USUAL_UNITS = {"ghi": units.GHI_UNIT, "sunshine_h": "hours", "tmax": "°C"}
_FILL_VALUE = r"-99+([.,][09]+)?|9999+([.,][09]+)?|999[.,]9+0*"  # such as -999, 9999 or 999.9
# In these, a day's or a year's value runs into thousands.
_LARGE_UNITS = ("wh/m2", "kj/m2", "j/m2", "j/cm2", "kwh/m2/year", "mj/m2/year")
_FEWEST_MONTHS = 3  # dates on the 1st that make a table monthly; fewer may be chance
_MOST_PLACES = 500  # beyond that, they are taken to share one time step
_USUAL_GHI = (2, 8)  # kWh/m²/day: values with no unit are taken to be in that one if they fit
_HIGHEST_FRACTION = 1.5  # shares that are typically above it are in percent
_LEAST_YEARLY_SUNSHINE = 730  # hours, which is two a day
_LONGEST_MONTH = 32  # days


class TimedRows(NamedTuple):
    """A table's rows with their steps of time, one for each place and time."""

    steps: pd.DataFrame
    first_copies: pd.Series  # for every dated position in the sheet, that of its first copy


def add_measures(
    table: pd.DataFrame,
    stamps: pd.DataFrame,
    columns: Mapping[str, Column],
    unit: str | None,
    spare: Collection[str],
    *,
    every_row: bool,
) -> pd.DataFrame:
    """Add dates and measures to ``table``, in hours a day, kWh/m²/day, °C or fractions.

    ``unit`` overrides that of irradiation. A ``spare`` measure that cannot be read is left out.
    """
    source = table.attrs["source"]
    rows, first_copies = timed_rows(table, stamps, columns.values(), every_row=every_row)
    is_within_day = rows["days"] < 1
    needs_dates = any(role in columns and role not in spare for role in ("ghi", "sunshine_h"))
    if needs_dates and not every_row:
        rows.attrs = table.attrs
        require_dates(rows[~is_within_day])
    # Days and longer steps are judged together. Shorter ones are a series for each place.
    parts = [rows[~is_within_day], *_split_by_place(rows[is_within_day])]
    parts = [part for part in parts if len(part)]
    result = pd.concat([_one_row_a_day(part) for part in parts])
    for role, column in columns.items():
        try:
            given_unit = unit if role == "ghi" else None
            values, unit_read = _read_measure(role, column, parts, first_copies, given_unit)
            result[role] = without_impossible(values, role, source)
            report_use(source, column.header, _MEANINGS[role], unit_read)
        except UgsolarError as error:
            if role not in spare:
                raise
            warn(f"The column '{column.header}' is left out. {error}")
    result["day"] = day_of_year(result)
    result = result.drop(columns=["hour", "days", "month_days"])
    return result.sort_values("position", ignore_index=True)


def timed_rows(
    table: pd.DataFrame, stamps: pd.DataFrame, columns: Iterable[Column], *, every_row: bool = False
) -> TimedRows:
    """Give the rows their steps of time, and keep one row for each place and time."""
    source = table.attrs["source"]
    rows = table.join(stamps.reset_index(drop=True))
    if every_row:
        first_copies = rows["position"]
    else:
        rows = _without_undated_rows(rows, source)
        first_copies = find_first_copies(rows, columns, source)
    first_copies = first_copies.set_axis(rows["position"])
    is_first_copy = first_copies.to_numpy() == rows["position"]
    return TimedRows(_with_steps(rows[is_first_copy], source), first_copies)


def values_without_fills(
    column: Column, first_copies: pd.Series, gaps: Gaps, *, large: bool = False
) -> tuple[np.ndarray, str]:
    """Read a column's numbers and unit, with fill values as gaps and copies averaged."""
    values, unit = read_numbers(column, large=large)
    is_fill = column.cells.str.fullmatch(_FILL_VALUE).to_numpy(bool)
    values[is_fill] = np.nan
    gaps[means.FILLS] += int(is_fill.sum())
    return mean_of_copies(values, first_copies), unit


def no_whole_day_error(column: Column) -> UgsolarError:
    """Make the error for a column of short steps in which every day has gaps."""
    return UgsolarError(
        f"{column.label} has no day with all its daylight. Give every step from dawn to dusk, or "
        "daily totals."
    )


def _split_by_place(rows: pd.DataFrame) -> list[pd.DataFrame]:
    keys = [key for key in ("name", "lat", "lon") if key in rows]
    if not keys:
        return [rows]
    return [part for _, part in rows.groupby(keys, dropna=False, sort=False)]


def _without_undated_rows(rows: pd.DataFrame, source: str) -> pd.DataFrame:
    """Drop the rows that are less finely dated than the rest.

    A row that has lost its date must not pass for an annual mean, nor the year's for a month.
    """
    is_annual = rows["month"] == WHOLE_YEAR
    if not is_annual.all():
        rows = rows[~is_annual]
    finest = next((part for part in ("day", "month", "year") if rows[part].notna().any()), None)
    if finest is None:
        return rows
    is_undated = rows[finest].isna()
    if not is_undated.any():
        return rows
    warn(f"{source}: dropped {is_undated.sum()} row(s) with no {finest}.")
    return rows[~is_undated]


def _with_steps(rows: pd.DataFrame, source: str) -> pd.DataFrame:
    """Give each row its length of time, judging the spacing of each place's dates by itself."""
    parts = [rows]
    if rows["day"].notna().any():
        places = _split_by_place(rows)
        if 1 < len(places) <= _MOST_PLACES:
            parts = places
    steps = pd.concat([steps_from_stamps(part, source, fewest=_FEWEST_MONTHS) for part in parts])
    had_bare_date = rows["day"].notna() & rows["days"].isna()
    is_longer_than_days = steps["day"].isna().reindex(rows.index)
    if (had_bare_date & is_longer_than_days).any():
        span = "month" if steps["month"].notna().any() else "year"
        warn(f"{source} has one date in each {span}, so each row is taken as that whole {span}.")
    return rows.assign(**steps)


def _are_within_days(steps: pd.DataFrame) -> bool:
    """Tell whether steps are shorter than a day. All those of one part are, or none."""
    return bool(steps["days"].iloc[0] < 1)


def _one_row_a_day(steps: pd.DataFrame) -> pd.DataFrame:
    if _are_within_days(steps):
        return steps.iloc[means.group_into_days(steps).first_steps]
    return steps


def _read_measure(
    role: str,
    column: Column,
    parts: list[pd.DataFrame],
    first_copies: pd.Series,
    given_unit: str | None,
) -> tuple[pd.Series, str]:
    """Read a column in its standard unit, by day or longer. Also give the unit it was read in."""
    has_short_steps = any(_are_within_days(part) for part in parts)
    irradiation_unit = units.irradiation_unit(given_unit or column.unit) or ""
    is_large = irradiation_unit.startswith(_LARGE_UNITS) and not has_short_steps
    gaps: Gaps = Counter()
    stored, stated_unit = values_without_fills(column, first_copies, gaps, large=is_large)
    unit = given_unit or stated_unit
    pieces = []
    for part in parts:
        values = _to_standard_unit(role, column, part, stored[part["position"]], unit)
        if _are_within_days(part):
            values = means.average_by_day(part, values, _KINDS.get(role, "state"), gaps)
        elif role in ("ghi", "kt"):
            gaps[means.OUTAGES] += int((values == 0).sum())
            values = np.where(values == 0, np.nan, values)
        pieces.append(pd.Series(values, _one_row_a_day(part).index))
    means.warn_of_gaps(gaps, column.label)
    result = pd.concat(pieces)
    if has_short_steps and result.isna().all() and not np.isnan(stored).all():
        raise no_whole_day_error(column)
    return result, unit or _assumed_unit(role, column, stored)


def _is_from_era5(column: Column) -> bool:
    """Tell ECMWF's irradiation, which is in J/m² whether or not it says so."""
    return column.header.lower() == "ssrd"


def _assumed_unit(role: str, column: Column, stored: np.ndarray) -> str:
    """Name the unit in which a column that states none is read."""
    if role == "ghi" and _is_from_era5(column):
        return "J/m2"
    if role in _USUAL_UNITS:
        return _USUAL_UNITS[role]
    return "%" if _look_like_percent(stored) else "fractions"


def _look_like_percent(shares: np.ndarray) -> bool:
    above_zero = shares[shares > 0]
    return bool(above_zero.size and np.median(above_zero) > _HIGHEST_FRACTION)


def _to_standard_unit(
    role: str, column: Column, steps: pd.DataFrame, stored: np.ndarray, unit: str
) -> np.ndarray:
    """Convert a measure to °C, kWh/m²/day, hours a day or fractions, as its role asks."""
    if role == "tmax":
        return to_celsius(stored, standard_unit(unit))
    if not (stored > 0).any():
        return stored
    if role == "ghi":
        return irradiation_rates(column, steps, stored, unit)
    if role == "sunshine_h":
        return _sunshine_hours_a_day(column, steps, stored, standard_unit(unit))
    if standard_unit(unit) == "%" or _look_like_percent(stored):
        return stored / 100
    return stored


def to_celsius(temperatures: np.ndarray, unit: str | None) -> np.ndarray:
    """Convert from the standard unit ``f`` or ``k``. Any other is taken to be °C already."""
    if unit == "f":
        return (temperatures - 32) / 1.8
    if unit == "k":
        return temperatures - 273.15
    return temperatures


def _sunshine_hours_a_day(
    column: Column, steps: pd.DataFrame, stored: np.ndarray, unit: str | None
) -> np.ndarray:
    """Convert sunshine to hours a day, also from minutes, seconds and totals."""
    if unit == "min":
        hours = stored / 60
    elif unit == "s":
        hours = stored / 3600
    else:
        hours = stored
    days = steps["days"].to_numpy()
    if _are_within_days(steps):
        return hours / days
    if unit == "h/month":
        return hours / steps["month_days"].to_numpy()
    typical_hours = np.median(hours[hours > 0])
    if typical_hours > 24 and (days > 1).all():
        # Undated totals are a month's if they would be too little for a year.
        is_undated_month = (days > _LONGEST_MONTH) & (typical_hours < _LEAST_YEARLY_SUNSHINE)
        warn(f"{column.source}: '{column.header}' is read as totals of hours, not hours a day.")
        return hours / np.where(is_undated_month, 365 / 12, days)
    if not unit and len(stored) > 5 and np.nanmax(stored) <= 1:
        raise UgsolarError(
            f"{column.source}: '{column.header}' never exceeds 1. If it is a fraction give "
            f"{option_with_value('column', {'rsh': column.header})}; if it is hours, add (h) to "
            "the header."
        )
    return hours


def irradiation_rates(
    column: Column, steps: pd.DataFrame, stored: np.ndarray, unit: str
) -> np.ndarray:
    """Convert irradiation or irradiance, over steps of any length, to kWh/m²/day."""
    era5 = _is_from_era5(column)
    if not unit and era5:
        unit = "J/m2"
    elif not unit:
        _check_unit_can_be_assumed(column, steps, stored)
        unit = units.GHI_UNIT
    lat = steps["lat"].median() if "lat" in steps else np.nan
    return rates.find_rates(steps, stored, unit, column.label, lat, era5=era5).convert(stored)


def _check_unit_can_be_assumed(column: Column, steps: pd.DataFrame, stored: np.ndarray) -> None:
    """Warn that irradiation with no unit is taken as kWh/m²/day, or refuse it if that is unsure."""
    typical_value = rates.typical_rate(steps, stored)
    lowest, highest = _USUAL_GHI
    if not lowest <= typical_value <= highest or _are_within_days(steps):
        raise UgsolarError(
            f"{column.label} states no unit, and values around {typical_value:.4g} could be in "
            f"several. Add it to the header or give `unit`: {units.UNIT_CHOICES}."
        )
    warn(f"{column.label} states no unit. Its values fit {units.GHI_UNIT}; give `unit` if not.")
