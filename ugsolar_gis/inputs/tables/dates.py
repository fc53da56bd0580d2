"""Read a table's dates and times, from one column or several."""

import re
from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, option_with_value
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.columns import Column, column_of
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.unix_times import unix_stamps, unix_unit
from ugsolar_gis.inputs.time.intervals import DATE_COLUMNS, STAMP_COLUMNS, Stamp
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
_DATE_AND_HOUR = [*DATE_COLUMNS, "hour"]
_UNREADABLE_DATE: Stamp = (None, None, None, None)
_DAY_OF_MONTH_HEADERS = ("day", "dd", "dy")
_LEAP_YEAR, _COMMON_YEAR = 2000, 2001  # for days that have no year

# A column is judged by its first rows, most of which must look the part.
_SAMPLE_ROWS = 200
_MOSTLY = 0.8
_YEAR_FIRST = r"\d{4}[-/.]\d\d?([-/.]\d\d?)?"  # 2021-03 or 2021/3/14
_YEAR_LAST = r"\d\d?[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}"  # 14.3.21 or 14 March 2021
_DATE_LIKE = rf"({_YEAR_FIRST}|{_YEAR_LAST})([T ,]+\d.*)?"  # with any time after it
_CLOCK_LIKE = r"(?i)\d\d?:\d\d(:\d\d)? ?([ap]m)?"
# Sunshine, the time of a peak and a day's length are written as a clock's time is.
_NOT_THE_CLOCK_HEADER = re.compile(r"(?i)sun|max|min|dur|length")
# Phone numbers and codes look like Unix times, so the header must speak of time too.
_UNIX_HEADER = re.compile(r"(?i)unix|epoch|posix|time|date|utc|^(t|ts|dt)$")
# Such as 03/04/2021, which may be in March or in April.
_DAY_AND_MONTH = re.compile(r"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark)\d\d")


def read_stamps(sheet: Sheet, columns: Mapping[str, Column], options: TableFile) -> pd.DataFrame:
    """Read a stamp for each row; see ``time.intervals``. What the table does not give is NaN."""
    if sheet.stamps is not None:
        return sheet.stamps
    columns = _time_columns_by_content(sheet, columns) | dict(columns)
    for role in sorted(TIME_ROLES & columns.keys()):
        unix = unix_unit(columns[role].cells)
        unit = None if unix is None else f"{unix} since 1970"
        report_use(sheet.name, columns[role].header, f"the {role}", unit)

    stamps = pd.DataFrame(np.nan, range(len(sheet.cells)), [*STAMP_COLUMNS, "minute"])
    for role in _RANGES.keys() & columns.keys():
        stamps[role] = _read_part_of_time(role, columns[role])
    if "date" in columns:
        dates = _read_dates(columns["date"], options.date_order)
        if "hour" in columns:  # a spreadsheet's dates all have the time 00:00
            dates["hour"] = np.nan
        stamps[_DATE_AND_HOUR] = dates.fillna(stamps[_DATE_AND_HOUR])
    stamps["hour"] += stamps.pop("minute").fillna(0) / 60
    if "day" in columns and "date" not in columns:
        stamps = _with_days_of_months(stamps, columns["day"])
    return stamps


def _read_dates(column: Column, date_order: str | None) -> pd.DataFrame:
    """Read each cell's year, month, day and hour."""
    unit = unix_unit(column.cells)
    if unit is not None:
        return pd.DataFrame(unix_stamps(column.cells, unit), columns=_DATE_AND_HOUR)
    parse = partial(_parse_date_and_hour, day_first=_is_day_first(column, date_order))
    stamps = column.parse_cells(parse, "a date", _UNREADABLE_DATE)
    return pd.DataFrame(np.array(stamps, dtype=float), columns=_DATE_AND_HOUR)


def _time_columns_by_content(sheet: Sheet, columns: Mapping[str, Column]) -> dict[str, Column]:
    """Find the date, or the time of day, under a header that is not known."""
    taken = {column.header for column in columns.values()}
    top_rows = sheet.cells.head(_SAMPLE_ROWS)
    samples = {header: cells for header, cells in top_rows.items() if header not in taken}
    found = {}
    if "date" not in columns and "day" not in columns:
        date_headers = _headers_of_cells_like(_DATE_LIKE, samples) or _unix_time_headers(samples)
        different_dates = {tuple(samples[header].str[:10]) for header in date_headers}
        if len(different_dates) > 1:
            raise UgsolarError(
                f"{sheet.name} has several columns of dates: {join_briefly(date_headers)}. "
                f"Choose one with {option_with_value('column', {'date': date_headers[0]})}."
            )
        if date_headers:
            found["date"] = column_of(sheet, date_headers[0])
    if "hour" not in columns:
        for header in _headers_of_cells_like(_CLOCK_LIKE, samples):
            if not _NOT_THE_CLOCK_HEADER.search(header):
                found["hour"] = column_of(sheet, header)
                break
    return found


def _headers_of_cells_like(pattern: str, samples: Mapping[str, pd.Series]) -> list[str]:
    """List the columns in which most cells match ``pattern``."""
    return [
        header for header, cells in samples.items() if cells.str.fullmatch(pattern).mean() > _MOSTLY
    ]


def _unix_time_headers(samples: Mapping[str, pd.Series]) -> list[str]:
    return [
        header
        for header, cells in samples.items()
        if _UNIX_HEADER.search(header) and unix_unit(cells) is not None
    ]


def _parse_date_and_hour(text: str, *, day_first: bool) -> Stamp:
    date_text, hour = split_date_and_hour(text)
    year, month, day = parse_date(date_text, day_first=day_first)
    return year, month, day, hour


def _read_part_of_time(role: str, column: Column) -> list[float]:
    """Read a column of years, months, days, hours or minutes."""
    lowest, highest = _RANGES[role]
    # Loggers write 13:30 as 1330.
    is_packed = role == "hour" and (pd.to_numeric(column.cells, errors="coerce") > 100).mean() > 0.5

    def parse(text: str) -> float:
        if role == "month":
            named_month = month_number(text)
            if named_month is not None:
                return named_month
        if role == "hour" and ":" in text:
            _, hour = split_date_and_hour(text)
            return hour
        value, unit = values.parse_number(text)
        if is_packed:
            value = value // 100 + value % 100 / 60
        has_wrong_fraction = role != "hour" and value % 1 > 0
        if unit or value < lowest or value > highest or has_wrong_fraction:
            raise ValueError(text)
        return value

    return column.parse_cells(parse, f"a valid {role}", np.nan)


def _with_days_of_months(stamps: pd.DataFrame, day_column: Column) -> pd.DataFrame:
    """Make each ``day`` a real day of its month, whether the column counts those or the year's."""
    counts_days_of_year = stamps["month"].isna().all() or (stamps["day"] > 31).mean() > 0.2
    if counts_days_of_year:
        return _from_days_of_year(stamps, day_column)
    has_date = stamps["month"].le(12) & stamps["day"].notna()
    dates = stamps[DATE_COLUMNS].fillna({"year": _LEAP_YEAR})[has_date]
    unreal_rows = dates.index[pd.to_datetime(dates, errors="coerce").isna()]
    if len(unreal_rows):
        lines = join_briefly(day_column.cells.index[unreal_rows], 3)
        warn(f"{day_column.source}: the day of line {lines} does not exist in its month.")
        stamps.loc[unreal_rows, DATE_COLUMNS] = np.nan
    return stamps


def _from_days_of_year(stamps: pd.DataFrame, day_column: Column) -> pd.DataFrame:
    """Turn days of the year into months and their days."""
    if stamps["day"].max() <= 31 and day_column.header.lower() in _DAY_OF_MONTH_HEADERS:
        raise UgsolarError(
            f"{day_column.source} has days of the month but no month. Add a month column, "
            "or name the column 'doy' if it counts days of the year."
        )
    year = stamps["year"].fillna(_LEAP_YEAR if (stamps["day"] == 366).any() else _COMMON_YEAR)
    new_year = pd.to_datetime({"year": year, "month": 1, "day": 1})
    dates = new_year + pd.to_timedelta(stamps["day"] - 1, unit="D")
    return stamps.assign(month=dates.dt.month, day=dates.dt.day)


def _is_day_first(column: Column, date_order: str | None) -> bool:
    """Tell whether dates have the day before the month, and refuse them if nothing says."""
    if date_order is not None:
        return date_order == "dmy"
    dates = [date for date in map(_DAY_AND_MONTH.match, column.cells.unique()) if date]
    if any(int(date["first"]) > 12 or date["mark"] == "." for date in dates):
        return True
    if any(int(date["second"]) > 12 for date in dates):
        return False
    for date in dates:
        if int(date["first"]) != int(date["second"]):
            raise UgsolarError(
                f"{column.source}: dates such as {date.string} could have the day or the month "
                "first. Give `date_order='dmy'` or `date_order='mdy'`."
            )
    return False
