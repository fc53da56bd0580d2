"""A table's dates and times."""

import re
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.columns import Column

_DAY_OF_MONTH = ("day", "dd", "dy")


def dates(columns: Mapping[str, Column], date_order: str | None) -> pd.DataFrame:
    """``year``, ``month``, ``day`` (of the year) and ``hour``; NaN where the table has none."""
    index = next(iter(columns.values())).cells.index
    when = pd.DataFrame(np.nan, index, ["year", "month", "day", "hour"])
    for role in when.columns.intersection(list(columns)):
        when[role] = columns[role].parsed(partial(_time_part, role), f"a valid {role}")
    if "date" in columns:
        column = columns["date"]
        day_first = _day_first(column, date_order)

        def parse(text: str) -> tuple:
            day, hour = values.split_time(text)
            return (*values.date(day, day_first=day_first), hour)

        stamps = np.array(column.parsed(parse, "a date"), dtype=float)
        when[:] = np.where(np.isnan(stamps), when, stamps)

    dated = (when.month.le(12) & when.day.notna()).to_numpy()
    if "day" in columns and "date" not in columns and when.day.max() > 31:
        dated = np.zeros(len(when), bool)  # days of the year already
    elif "day" in columns and not dated.any() and columns["day"].header.lower() in _DAY_OF_MONTH:
        raise UgsolarError(
            f"{columns['day'].source} has days of the month but no month. Add a month column, "
            "or name the column 'doy' if it counts days of the year."
        )
    year = when.year.fillna(2001)
    parts = pd.DataFrame({"year": year, "month": when.month, "day": when.day})[dated]
    real = pd.to_datetime(parts.reset_index(drop=True), errors="coerce")
    if real.isna().any():
        raise UgsolarError(
            f"{next(iter(columns.values())).source}, line {parts.index[real.isna()][0]}: "
            "that day does not exist in its month. Correct or remove the row."
        )
    when.loc[dated, "day"] = real.dt.day_of_year.to_numpy()
    counted = when.day.notna().to_numpy() & ~dated
    stamps = (year * 1000 + when.day)[counted].astype(int).astype(str)
    when.loc[counted, "month"] = pd.to_datetime(stamps, format="%Y%j").dt.month.to_numpy()
    return when


def _time_part(role: str, text: str) -> float:
    if role == "month" and (named := values.month_number(text)):
        return named
    if role == "hour" and ":" in text:
        return values.split_time(text)[1]
    value, unit = values.number(text)
    low, high = {"year": (1800, 2200), "month": (1, 13), "day": (1, 366), "hour": (0, 24)}[role]
    if unit or value < low or value > high or (role != "hour" and value % 1 > 0):
        raise ValueError(text)
    return value


def _day_first(column: Column, date_order: str | None) -> bool:
    if date_order is not None:
        return date_order == "dmy"
    found = (re.match(r"(\d\d?)([-/.])(\d\d?)\2\d\d", text) for text in column.cells.unique())
    pairs = [(int(m[1]), m[2], int(m[3]), m.string) for m in found if m]
    if any(first > 12 or mark == "." for first, mark, _, _ in pairs):
        return True
    unclear = [text for first, _, second, text in pairs if first != second]
    if unclear and not any(second > 12 for _, _, second, _ in pairs):
        raise UgsolarError(
            f"{column.source}: dates such as {unclear[0]} could have the day or the month first. "
            "Give `date_order='dmy'` or `date_order='mdy'`."
        )
    return False
