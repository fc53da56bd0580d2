"""Bring a station's measurements to standard units, and to one row per day or longer."""

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, setting
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.tables.columns import Column, numbers
from ugsolar_gis.inputs.tables.headers import standard_unit
from ugsolar_gis.solar import units
from ugsolar_gis.solar.periods import MONTH_DAYS

_LARGE_UNITS = ("wh/m2", "kj/m2", "j/m2", "j/cm2", "kwh/m2/year", "mj/m2/year")


def measured(role: str, column: Column, table: pd.DataFrame, unit: str | None) -> np.ndarray:
    """Hours a day, kWh/m²/day, °C or a fraction. ``unit`` overrides that of irradiation.

    For a table with several rows a day, irradiation and sunshine are each row's daily rate.
    """
    month = table["month"].fillna(0).to_numpy(int)
    leap = (month == 2) & (table["year"] % 4 == 0).to_numpy()
    month_days = np.array([365 / 12, *MONTH_DAYS])[month] + leap
    if role == "ghi":
        return _irradiation(column, table, unit, month_days)
    found, stated = numbers(column)
    standard, typical = standard_unit(stated), _median(found)
    if role == "sunshine_h":
        found = found * steps_per_day(table) / (60 if standard == "min" else 1)
        totals = table["day"].isna().all() and standard != "min" and typical > 24
        if totals and standard != "h/month":
            warn(f"{column.source}: '{column.header}' is read as hours per month.")
        if not standard and len(found) > 5 and 0 < np.nanmax(found, initial=0) <= 1:
            raise UgsolarError(
                f"{column.source}: '{column.header}' never exceeds 1. If it is a fraction give "
                f"{setting('column', {'rsh': column.header})}; if it is hours, add (h) to "
                "the header."
            )
        return found / month_days if totals or standard == "h/month" else found
    if role == "tmax":
        return {"f": (found - 32) / 1.8, "k": found - 273.15}.get(standard or "", found)
    return found / 100 if standard == "%" or typical > 1.5 else found


def _median(values: np.ndarray) -> float:
    positive = values[values > 0]
    return float(np.median(positive)) if positive.size else np.nan


def _irradiation(
    column: Column, table: pd.DataFrame, unit: str | None, month_days: np.ndarray
) -> np.ndarray:
    what, steps = f"'{column.header}' in {column.source}", steps_per_day(table)
    large = (units.irradiation_unit(unit or column.unit) or "").startswith(_LARGE_UNITS)
    found, stated = numbers(column, large=large and steps == 1)
    stated = unit or stated
    if np.isnan(found).all():
        return found
    if steps > 1:
        found = np.where((found < 0) & (found > -20), 0, found)  # a pyranometer's night offset
        if (units.irradiation_unit(stated) or "").count("/") == 1 and "w/" not in stated.lower():
            found = found * steps  # energy per step
    typical = float(np.nanmean(found[~(found < 0)])) if steps > 1 else _median(found)
    if not stated:
        if not 2 <= typical <= 8:
            raise UgsolarError(
                f"{what} states no unit, and values around {typical:.4g} could be in several. "
                f"Add it to the header or give `unit`: {units.UNIT_CHOICES}."
            )
        warn(f"{what} states no unit. Its values fit {units.GHI_UNIT}; give `unit` if not.")
    standard = units.plausible_unit(stated or units.GHI_UNIT, typical, what)
    return found * units.ghi_factor(standard, month_days)


def steps_per_day(table: pd.DataFrame) -> int:
    """1 for daily or longer rows, 24 for hourly ones, and so on."""
    hours = np.unique(table["hour"].dropna())
    keys = [key for key in ("name", "lat", "lon", "year", "day") if key in table]
    if hours.size < 2 or not table.duplicated(keys).any():
        return 1
    return round(24 / np.diff(hours).min())


def by_day(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """Average the rows of each complete day. Totals do not depend on the clock's time zone."""
    steps = steps_per_day(table)
    if steps == 1:
        return table.drop(columns="hour")
    keys = [key for key in ("name", "region", "lat", "lon", "year", "month", "day") if key in table]
    days = table.drop(columns="hour").groupby(keys, dropna=False, sort=False)
    daily = days.mean().where(days.count() == steps)
    if "tmax" in daily:
        daily["tmax"] = days["tmax"].max().where(daily["tmax"].notna())
    if daily.drop(columns="line").isna().all(axis=None):
        raise UgsolarError(
            f"{source} has {steps} steps a day but no day with all of them. Include the night "
            "hours, or give daily totals."
        )
    return daily.assign(line=days["line"].first()).reset_index()
