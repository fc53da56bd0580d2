"""Bring a station's measurements to standard units, and to one row per day or longer."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, setting
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.tables.checks import require_dates, without_impossible
from ugsolar_gis.inputs.tables.columns import Column, numbers
from ugsolar_gis.inputs.tables.headers import standard_unit
from ugsolar_gis.inputs.tables.repeats import first_copies, mean_of_copies
from ugsolar_gis.inputs.time import means, rates
from ugsolar_gis.inputs.time.intervals import COLUMNS, WHOLE_YEAR, day_of_year, intervals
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
_FILL = r"-99+([.,][09]+)?|9999+([.,][09]+)?|999[.,]9+0*"
_LARGE_UNITS = ("wh/m2", "kj/m2", "j/m2", "j/cm2", "kwh/m2/year", "mj/m2/year")
_FEWEST_MONTHS = 3  # dates on the 1st that make a table monthly; fewer may be chance
_MOST_PLACES = 500  # beyond that, they are taken to share one time step


def observations(
    table: pd.DataFrame,
    stamps: pd.DataFrame,
    columns: Mapping[str, Column],
    unit: str | None,
    spare: Collection[str],
    *,
    every_row: bool,
) -> pd.DataFrame:
    """``table`` with its measures in hours a day, kWh/m²/day, °C or fractions.

    ``unit`` overrides that of irradiation. A ``spare`` measure that cannot be read is left out.
    """
    source = table.attrs["source"]
    rows, first = timed_rows(table, stamps, columns.values(), every_row=every_row)
    within = rows["days"] < 1
    if not every_row and columns.keys() & {"ghi", "sunshine_h"} - set(spare):
        rows.attrs = table.attrs
        require_dates(rows[~within])
    # Days and longer steps are judged together. Shorter ones are a series for each place.
    parts = [rows[~within], *_by_place(rows[within])]
    parts = [part for part in parts if len(part)]
    result = pd.concat([_one_row_a_day(part) for part in parts])
    for role, column in columns.items():
        try:
            given = unit if role == "ghi" else None
            values, unit_read = _measured(role, column, parts, first, given)
            result[role] = without_impossible(values, role, source)
            report_use(source, column.header, _MEANINGS[role], unit_read)
        except UgsolarError as error:
            if role not in spare:
                raise
            warn(f"The column '{column.header}' is left out. {error}")
    result["day"] = day_of_year(result)
    return result.drop(columns=COLUMNS[3:]).sort_values("position", ignore_index=True)


def timed_rows(
    table: pd.DataFrame, stamps: pd.DataFrame, columns: Iterable[Column], *, every_row: bool = False
) -> tuple[pd.DataFrame, pd.Series]:
    """Give the rows their steps of time, with one row for each place and time.

    Also returns, for every dated position in the sheet, the position of its first copy.
    """
    source = table.attrs["source"]
    rows = table.join(stamps.reset_index(drop=True))
    first = rows["position"]
    if not every_row:
        rows = _dated(rows, source)
        first = first_copies(rows, columns, source)
    first = first.set_axis(rows["position"])
    return _with_steps(rows[first.to_numpy() == rows["position"]], source), first


def values_without_fills(
    column: Column, first: pd.Series, gaps: Gaps, *, large: bool = False
) -> tuple[np.ndarray, str]:
    """Read a column's numbers and unit, with fill values as gaps and copies averaged."""
    found, unit = numbers(column, large=large)
    filled = column.cells.str.fullmatch(_FILL).to_numpy(bool)
    found[filled] = np.nan
    gaps[means.FILLS] += int(filled.sum())
    return mean_of_copies(found, first), unit


def _by_place(rows: pd.DataFrame) -> list[pd.DataFrame]:
    keys = [key for key in ("name", "lat", "lon") if key in rows]
    return [part for _, part in rows.groupby(keys, dropna=False, sort=False)] if keys else [rows]


def _dated(rows: pd.DataFrame, source: str) -> pd.DataFrame:
    """A row that has lost its date must not pass for an annual mean, nor the year's for a month."""
    if not (annual := rows["month"] == WHOLE_YEAR).all():
        rows = rows[~annual]
    finest = next((part for part in ("day", "month", "year") if rows[part].notna().any()), None)
    if finest is None or not (undated := rows[finest].isna()).any():
        return rows
    warn(f"{source}: dropped {undated.sum()} row(s) with no {finest}.")
    return rows[~undated]


def _with_steps(rows: pd.DataFrame, source: str) -> pd.DataFrame:
    places = _by_place(rows) if rows["day"].notna().any() else []
    parts = places if 1 < len(places) <= _MOST_PLACES else [rows]
    steps = pd.concat([intervals(part, source, fewest=_FEWEST_MONTHS) for part in parts])
    guessed = rows["day"].notna() & rows["days"].isna() & steps["day"].isna().reindex(rows.index)
    if guessed.any():
        span = "month" if steps["month"].notna().any() else "year"
        warn(f"{source} has one date in each {span}, so each row is taken as that whole {span}.")
    return rows.assign(**steps)


def _one_row_a_day(part: pd.DataFrame) -> pd.DataFrame:
    return part.iloc[means.group_into_days(part)[1]] if part["days"].iloc[0] < 1 else part


def _measured(
    role: str, column: Column, parts: list[pd.DataFrame], first: pd.Series, unit: str | None
) -> tuple[pd.Series, str]:
    """Convert a column to its standard unit. Also returns the unit that it was read in."""
    within = any(part["days"].iloc[0] < 1 for part in parts)
    large = (units.irradiation_unit(unit or column.unit) or "").startswith(_LARGE_UNITS)
    gaps: Gaps = Counter()
    found, stated = values_without_fills(column, first, gaps, large=large and not within)
    pieces = []
    for part in parts:
        values = _converted(role, column, part, found[part["position"]], unit or stated)
        if part["days"].iloc[0] < 1:
            values = means.daily(part, values, _KINDS.get(role, "state"), gaps)
        elif role in ("ghi", "kt"):
            gaps[means.OUTAGES] += int((values == 0).sum())
            values = np.where(values == 0, np.nan, values)
        pieces.append(pd.Series(values, _one_row_a_day(part).index))
    means.warn_of_gaps(gaps, f"'{column.header}' in {column.source}")
    result = pd.concat(pieces)
    if within and result.isna().all() and not np.isnan(found).all():
        raise UgsolarError(
            f"'{column.header}' in {column.source} has no day with all its daylight. Give every "
            "step from dawn to dusk, or daily totals."
        )
    return result, unit or stated or _unstated_unit(role, column, found)


def _unstated_unit(role: str, column: Column, found: np.ndarray) -> str:
    if role == "ghi" and column.header.lower() == "ssrd":
        return "J/m2"
    return _USUAL_UNITS.get(role) or ("%" if _look_like_percent(found) else "fractions")


def _look_like_percent(shares: np.ndarray) -> bool:
    return bool((shares > 0).any() and np.median(shares[shares > 0]) > 1.5)


def _converted(
    role: str, column: Column, steps: pd.DataFrame, found: np.ndarray, unit: str
) -> np.ndarray:
    if not (found > 0).any() and role != "tmax":
        return found
    if role == "ghi":
        return irradiation_rates(column, steps, found, unit)
    if role == "sunshine_h":
        return _sunshine(column, steps, found, standard_unit(unit))
    if role == "tmax":
        return {"f": (found - 32) / 1.8, "k": found - 273.15}.get(standard_unit(unit) or "", found)
    return found / 100 if standard_unit(unit) == "%" or _look_like_percent(found) else found


def _sunshine(
    column: Column, steps: pd.DataFrame, found: np.ndarray, unit: str | None
) -> np.ndarray:
    hours, days = found / {"min": 60, "s": 3600}.get(unit or "", 1), steps["days"].to_numpy()
    if days[0] < 1 or unit == "h/month":
        return hours / (days if days[0] < 1 else steps["month_days"].to_numpy())
    if np.median(hours[hours > 0]) > 24 and (days > 1).all():
        # Undated totals are a month's if a year's would be under two hours a day.
        monthly = (days > 32) & (np.median(hours[hours > 0]) < 730)
        warn(f"{column.source}: '{column.header}' is read as totals of hours, not hours a day.")
        return hours / np.where(monthly, 365 / 12, days)
    if not unit and len(found) > 5 and np.nanmax(found) <= 1:
        raise UgsolarError(
            f"{column.source}: '{column.header}' never exceeds 1. If it is a fraction give "
            f"{setting('column', {'rsh': column.header})}; if it is hours, add (h) to the header."
        )
    return hours


def irradiation_rates(
    column: Column, steps: pd.DataFrame, found: np.ndarray, unit: str
) -> np.ndarray:
    """Convert irradiation or irradiance, over steps of any length, to kWh/m²/day."""
    what, era5 = f"'{column.header}' in {column.source}", column.header.lower() == "ssrd"
    if not (unit := unit or "J/m2" * era5):
        typical = rates.typical(steps, found)
        if not 2 <= typical <= 8 or steps["days"].iloc[0] < 1:
            raise UgsolarError(
                f"{what} states no unit, and values around {typical:.4g} could be in several. "
                f"Add it to the header or give `unit`: {units.UNIT_CHOICES}."
            )
        warn(f"{what} states no unit. Its values fit {units.GHI_UNIT}; give `unit` if not.")
    lat = steps["lat"].median() if "lat" in steps else np.nan
    settled = rates.settle(steps, found, unit or units.GHI_UNIT, what, lat, era5=era5)
    return settled.of(found.__getitem__, np.arange(len(found)))
