"""A table's dates and times, from one column or several."""

import re
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, listing, setting
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.columns import Column
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.unix_times import unix_stamps, unix_unit
from ugsolar_gis.inputs.time.intervals import COLUMNS, DATE, Stamp
from ugsolar_gis.inputs.time.written_dates import month_number, parse_date, split_date_and_hour
from ugsolar_gis.options.groups import TableFile

_RANGES = {
    "year": (1800, 2200),
    "month": (1, 13),
    "day": (1, 366),
    "hour": (0, 24),
    "minute": (0, 60),
}
TIME_ROLES = {"date", *_RANGES}
_NO_STAMP: Stamp = (None,) * 4
_DAY_OF_MONTH = ("day", "dd", "dy")
_DATE_LIKE = (
    r"(\d{4}[-/.]\d\d?([-/.]\d\d?)?|\d\d?[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4})([T ,]+\d.*)?"
)
# Phone numbers and codes look like Unix times, so the header must speak of time too.
_UNIX_HEADER = re.compile(r"(?i)unix|epoch|posix|time|date|utc|^(t|ts|dt)$")
_CLOCK_LIKE = r"(?i)\d\d?:\d\d(:\d\d)? ?([ap]m)?"


def stamps_from(sheet: Sheet, columns: Mapping[str, Column], options: TableFile) -> pd.DataFrame:
    """A stamp for each row; see ``time.intervals``. What the table does not give is NaN."""
    columns = _by_content(sheet, columns) | dict(columns)
    for role in sorted(TIME_ROLES & columns.keys()):
        unit = unix_unit(columns[role].cells)
        report_use(sheet.name, columns[role].header, f"the {role}", unit and f"{unit} since 1970")
    when = pd.DataFrame(np.nan, range(len(sheet.cells)), [*COLUMNS, "minute"])
    for role in _RANGES.keys() & columns.keys():
        when[role] = _part(role, columns[role])
    if "date" in columns:
        parts = [*DATE, "hour"]
        stamps = _stamps_of_dates(columns["date"], options.date_order)
        if "hour" in columns:  # a spreadsheet's dates all have the time 00:00
            stamps[:, 3] = np.nan
        when[parts] = np.where(np.isnan(stamps), when[parts], stamps)
    when["hour"] += when.pop("minute").fillna(0) / 60
    if "day" in columns and "date" not in columns:
        when = _with_days_of_months(when, columns["day"])
    return when


def _stamps_of_dates(column: Column, date_order: str | None) -> np.ndarray:
    """Give each cell's year, month, day and hour."""
    if unit := unix_unit(column.cells):
        return unix_stamps(column.cells, unit)
    parse = partial(_stamp, day_first=_day_first(column, date_order))
    return np.array(column.parsed(parse, "a date", _NO_STAMP), dtype=float)


def _by_content(sheet: Sheet, columns: Mapping[str, Column]) -> dict[str, Column]:
    """The date, or the time of day, under a header that is not known."""
    taken = {column.header for column in columns.values()}
    free = {h: cells for h, cells in sheet.cells.head(200).items() if h not in taken}

    def like(pattern: str) -> list[str]:
        return [h for h, cells in free.items() if cells.str.fullmatch(pattern).mean() > 0.8]

    found = {}
    unix_times = [h for h, cells in free.items() if _UNIX_HEADER.search(h) and unix_unit(cells)]
    if not columns.keys() & {"date", "day"} and (dates := like(_DATE_LIKE) or unix_times):
        if len({tuple(free[header].str[:10]) for header in dates}) > 1:
            raise UgsolarError(
                f"{sheet.name} has several columns of dates: {listing(dates)}. "
                f"Choose one with {setting('column', {'date': dates[0]})}."
            )
        found["date"] = dates[0]
    clocks = [h for h in like(_CLOCK_LIKE) if not re.search("(?i)sun|max|min|dur|length", h)]
    if "hour" not in columns and clocks:
        found["hour"] = clocks[0]
    return {role: Column(sheet.name, h, "", sheet.cells[h]) for role, h in found.items()}


def _stamp(text: str, *, day_first: bool) -> Stamp:
    day, hour = split_date_and_hour(text)
    return (*parse_date(day, day_first=day_first), hour)


def _part(role: str, column: Column) -> list[float]:
    # Loggers write 13:30 as 1330.
    packed = role == "hour" and (pd.to_numeric(column.cells, errors="coerce") > 100).mean() > 0.5

    def parse(text: str) -> float:
        if role == "month" and (named := month_number(text)):
            return named
        if role == "hour" and ":" in text:
            return split_date_and_hour(text)[1]
        (value, unit), (low, high) = values.number(text), _RANGES[role]
        value = value // 100 + value % 100 / 60 if packed else value
        if unit or value < low or value > high or (role != "hour" and value % 1 > 0):
            raise ValueError(text)
        return value

    return column.parsed(parse, f"a valid {role}", np.nan)


def _with_days_of_months(when: pd.DataFrame, column: Column) -> pd.DataFrame:
    """A day column counts the days of the month, or of the year."""
    year = when["year"].fillna(2000 if (when["day"] == 366).any() else 2001)
    if when["month"].isna().all() or (when["day"] > 31).mean() > 0.2:
        if when["day"].max() <= 31 and column.header.lower() in _DAY_OF_MONTH:
            raise UgsolarError(
                f"{column.source} has days of the month but no month. Add a month column, "
                "or name the column 'doy' if it counts days of the year."
            )
        days = pd.to_datetime({"year": year, "month": 1, "day": 1})
        days += pd.to_timedelta(when["day"] - 1, unit="D")
        return when.assign(month=days.dt.month, day=days.dt.day)
    dated = when["month"].le(12) & when["day"].notna()
    parts = when[DATE].assign(year=when["year"].fillna(2000))[dated]
    unreal = parts.index[pd.to_datetime(parts, errors="coerce").isna()]
    if len(unreal):
        lines = listing(column.cells.index[unreal], 3)
        warn(f"{column.source}: the day of line {lines} does not exist in its month.")
        when.loc[unreal, DATE] = np.nan
    return when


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
