"""Find when each row of a series of load is: by its date, its time of day or its number."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.profiles.clock import ends_of_span, hour_of_day
from ugsolar_gis.inputs.profiles.profile_sheet import words_of_header
from ugsolar_gis.inputs.tables.columns import pick_columns
from ugsolar_gis.inputs.tables.dates import TIME_ROLES, read_stamps
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.unix_times import unix_unit
from ugsolar_gis.inputs.time.intervals import times_of
from ugsolar_gis.options.groups import TableFile
from ugsolar_gis.solar.clocks import EAST_AFRICA_UTC_OFFSET

_OF_HOURS = {"hour", "hours", "hr", "hrs", "h"}
_OF_TIME = _OF_HOURS | {"time", "period", "from", "start", "interval", "to", "end"}
# So many values could as well be a day or a year in shorter steps.
_AMBIGUOUS_COUNTS = {48, 96, 144, 288, 1440, *(8760 * parts for parts in (2, 4, 6, 12))}

_DATE = re.compile(r"\d+[-/. ](\d+|[A-Za-z]+)[-/. ]\d+")  # 2024-01-31 or 31 Jan 24
_PART_OF_DATE_OR_TIME = re.compile(r"\d[-/:]\w")
_ZONE_IN_HEADER = re.compile(r"(?i)(?<![a-z])(?:utc|gmt|unix|epoch)(?: ?(?P<hours>[-+]\d\d?))?")
# Such as the end of 06:00Z or 06:00:00.0 +03:00.
_ZONE_AFTER_TIME = (
    r":\d\d(?:\.\d+)? ?(?:(?P<utc>Z|UTC)|(?P<sign>[-+])(?P<hours>\d\d):?(?P<minutes>\d\d))$"
)


class Times(NamedTuple):
    """When each row's step starts.

    ``hours`` count from the midnight that begins the first day, whose date may be known.
    """

    hours: np.ndarray
    headers: set[str]  # the columns that they took
    first_day: pd.Timestamp | None = None


def read_times(sheet: Sheet, options: TableFile) -> Times:
    """Give the start of each row's step."""
    counters = {header for header, cells in sheet.cells.items() if _counts_rows(cells)}
    others = Sheet(sheet.name, sheet.cells.drop(columns=list(counters)))
    times = (
        _times_by_date(others, options)
        or _times_by_clock(others)
        or _times_by_number(sheet, counters)
    )
    return times._replace(headers=times.headers | counters)


def _counts_rows(cells: pd.Series) -> bool:
    """Tell a column that only counts the rows, from 0 or 1."""
    numbers = pd.to_numeric(cells, errors="coerce").to_numpy()
    return bool(len(numbers) > 1 and numbers[0] in (0, 1) and (np.diff(numbers) == 1).all())


def _times_by_date(sheet: Sheet, options: TableFile) -> Times | None:
    """Read dates with their times, in East Africa Time. None if the sheet has no dates."""
    columns = pick_columns(sheet, {}, TIME_ROLES)
    if "date" in columns and _read_clock_times(columns["date"].cells) is not None:
        columns["hour"] = columns.pop("date")  # headed 'time'
    first_row = sheet.cells.iloc[0]
    has_dates = any(_DATE.match(cell) for cell in first_row)
    if not (has_dates or "date" in columns or {"month", "day"} <= columns.keys()):
        return None
    stamps = read_stamps(sheet, columns, options)
    times = times_of(stamps)
    if times.isna().any():
        line = sheet.cells.index[times.isna().argmax()]
        raise UgsolarError(f"{sheet.name}, line {line}: the date is missing. Fill it in.")
    headers = {column.header for column in columns.values()}
    headers |= {header for header, cell in first_row.items() if _PART_OF_DATE_OR_TIME.search(cell)}
    offsets = _utc_offsets(sheet.cells[sorted(headers)])
    if offsets is not None and (offsets != EAST_AFRICA_UTC_OFFSET).any():
        times += pd.to_timedelta(EAST_AFRICA_UTC_OFFSET - offsets, unit="h")
        warn(
            f"{sheet.name} is in UTC{offsets[0]:+g}, and is moved to East Africa Time. If its "
            "clock is the site's own, remove the zone from its times."
        )
    first_day = times.min().normalize()
    hours = ((times - first_day) / pd.Timedelta(hours=1)).to_numpy()
    if stamps["hour"].max() == 24:
        hours = _starts_of_steps(hours)
    return Times(hours, headers, first_day)


def _utc_offsets(cells: pd.DataFrame) -> np.ndarray | None:
    """Give the hours by which each row's time is ahead of UTC, if its cells or headers say."""
    for _, texts in cells.items():
        zones = texts.str.extract(_ZONE_AFTER_TIME)
        if zones.notna().any(axis=1).all():
            hours = zones["hours"].astype(float) + zones["minutes"].astype(float) / 60
            return hours.where(zones["sign"] != "-", -hours).fillna(0).to_numpy()
        if unix_unit(texts) is not None:
            return np.zeros(len(cells))
    in_header = _ZONE_IN_HEADER.search(" ".join(cells.columns))
    if in_header is None:
        return None
    return np.full(len(cells), float(in_header["hours"] or 0))


def _times_by_clock(sheet: Sheet) -> Times | None:
    """Read times of day. Each time that the clock goes back, a day has passed."""
    clocks = {}
    for header, cells in sheet.cells.items():
        if words_of_header(header) & _OF_TIME or cells.str.contains(r"(?i):|[ap]m").all():
            clock_times = _read_clock_times(cells)
            if clock_times is not None:
                clocks[header] = clock_times
    if not clocks:
        return None
    header, hours = next(iter(clocks.items()))
    report_use(sheet.name, header, "the time of day")
    if hours.max() == 24 and hours.min() > 0:
        hours = _starts_of_steps(hours)
    if len(set(hours)) < len(hours):
        starts_new_day = np.diff(hours, prepend=hours[0]) < 0
        days_passed = np.cumsum(starts_new_day)
        hours = hours + 24 * days_passed
    return Times(hours, set(clocks))


def _read_clock_times(cells: pd.Series) -> np.ndarray | None:
    """Read a column as hours of the day. None if any cell is not a time of day."""
    try:
        hour_of_text = {text: _parse_start(text) for text in cells.unique()}
    except ValueError:
        return None
    return cells.map(hour_of_text).to_numpy(float)


def _parse_start(text: str) -> float:
    """Read a time of day, or the first of two. A date raises ValueError."""
    start, *rest = map(hour_of_day, ends_of_span(text))
    if len(rest) > 1:
        raise ValueError(text)
    return start


def _starts_of_steps(ends: np.ndarray) -> np.ndarray:
    """Move stamps that run from 01:00 to 24:00, and so end their steps."""
    return ends - np.median(np.diff(np.unique(ends)))


def _times_by_number(sheet: Sheet, counters: set[str]) -> Times:
    """Take rows that have no times for hours from midnight, if their number allows no doubt."""
    count = len(sheet.cells)
    says_hours = any(words_of_header(header) & _OF_HOURS for header in counters)
    if count % 24:
        raise UgsolarError(
            f"{sheet.name} has {count:,} values and no dates, so they are not whole days of hours. "
            "Give 24 hours, a date and time for each value, or appliances with watts and times."
        )
    if count in _AMBIGUOUS_COUNTS and not says_hours:
        raise UgsolarError(
            f"{sheet.name} has {count:,} values, which could be hours or shorter steps. Add a "
            "column with each one's time."
        )
    report_use(sheet.name, None, f"{count:,} hours from midnight")
    return Times(np.arange(count, dtype=float), set())
