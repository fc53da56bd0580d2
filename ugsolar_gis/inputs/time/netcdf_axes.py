"""Read the stamps of a NetCDF time axis, in any calendar of the CF conventions."""

import datetime
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.time.intervals import NO_STAMP, WHOLE_YEAR, Stamp, make_stamp, stamps_of
from ugsolar_gis.inputs.time.stamps_in_names import stamp_in

if TYPE_CHECKING:
    import cftime

_DAY = datetime.timedelta(days=1)
_LONGEST_YEAR = 370  # days
_FIXED_UNIT_SINCE = re.compile(r"(?!months|years)\w+ since ")  # such as 'hours since 1900-01-01'
_MONTHS_OR_YEARS_SINCE = re.compile(r"(?P<unit>month|year)s since (?P<year>\d+)-(?P<month>\d+)")
_EARLIEST_PACKED_DATE = 19_000_000  # as YYYYMMDD


def axis_stamps(time: xr.DataArray, bounds: xr.DataArray | None, name: str) -> pd.DataFrame:
    """Read a stamp for each step of an axis. All are NaN where it says nothing of time."""
    moments = _decode_times(time.variable, time.attrs, name)
    if moments is None:
        return stamps_of(_stamps_of_labels(time))
    ends = None if bounds is None else _decode_times(bounds.variable, time.attrs, name)
    if ends is None or ends.size != 2 * moments.size:
        return stamps_of(_stamp_at(moment) for moment in moments.ravel())
    return stamps_of(stamp_between(start, end) for start, end in ends.reshape(-1, 2))


def stamp_between(start: datetime.datetime, end: datetime.datetime) -> Stamp:
    """Make the stamp of an interval. One over many years is a month's mean, or the year's."""
    days = (end - start) / _DAY
    if days <= _LONGEST_YEAR:
        middle = start + (end - start) / 2
        return _stamp_at(middle, days=None if days == 0 else days)
    # The mean of many Januaries runs from the start of the first to the end of the last.
    days_past_whole_years = (days + 183) % 365.25 - 183
    if abs(days_past_whole_years - 30) < 6:
        middle_of_first_month = start + 14 * _DAY
        return make_stamp(month=middle_of_first_month.month)
    return make_stamp(month=WHOLE_YEAR)


def _stamp_at(moment: "datetime.datetime | cftime.datetime", days: float | None = None) -> Stamp:
    """Make a moment's stamp, with the length of its month if its calendar is a model's own."""
    hour = moment.hour + moment.minute / 60 + moment.second / 3600
    month_days = None if isinstance(moment, datetime.datetime) else moment.daysinmonth
    return make_stamp(moment.year, moment.month, moment.day, hour, days, month_days)


def _decode_times(values: xr.Variable, attrs: Mapping[str, object], name: str) -> np.ndarray | None:
    """Decode values as objects that behave as datetimes. None if they are not times."""
    units = str(attrs.get("units", ""))
    data = values.to_numpy()
    if _holds_numbers(data) and _FIXED_UNIT_SINCE.match(units):
        encoding = {"units": units, "calendar": attrs.get("calendar", "standard")}
        try:
            encoded = xr.Dataset({"time": ("step", data.ravel(), encoding)})
            data = xr.decode_cf(encoded)["time"].to_numpy()
        except (ValueError, OverflowError):
            raise UgsolarError(
                f"The time unit of {name}, '{units}', is not CF's. Correct it."
            ) from None
    if np.issubdtype(data.dtype, np.datetime64):
        return _as_datetimes(data, name)
    if data.size and hasattr(data.flat[0], "month"):  # in a model's own calendar
        return data.ravel()
    return None


def _holds_numbers(values: np.ndarray) -> bool:
    return values.dtype.kind in "iuf"  # integers, unsigned integers or floats


def _as_datetimes(times: np.ndarray, name: str) -> np.ndarray:
    """Turn NumPy's times into datetimes, to the nearest second."""
    if np.isnat(times).any():
        raise UgsolarError(f"{name} has a step without a time. Remove that step.")
    return pd.DatetimeIndex(times.ravel()).round("s").to_numpy(object)


def _stamps_of_labels(time: xr.DataArray) -> list[Stamp]:
    """Read an axis that CF's decoders do not take: names, months since a date, or bare numbers."""
    values = np.atleast_1d(time.to_numpy())
    if not _holds_numbers(values):
        texts = [value.decode() if isinstance(value, bytes) else str(value) for value in values]
        return [stamp_in(text) or NO_STAMP for text in texts]
    numbers = np.floor(values).astype(int).tolist()
    since = _MONTHS_OR_YEARS_SINCE.match(str(time.attrs.get("units", "")))
    if not since:
        return _stamps_of_numbers(numbers, axis_name=str(time.name).lower())
    first_year = int(since["year"])
    if since["unit"] == "year":
        return [make_stamp(first_year + years, WHOLE_YEAR) for years in numbers]
    stamps = []
    for months in numbers:
        years, month_from_0 = divmod(int(since["month"]) - 1 + months, 12)
        stamps.append(make_stamp(first_year + years, month_from_0 + 1))
    return stamps


def _stamps_of_numbers(numbers: list[int], axis_name: str) -> list[Stamp]:
    """Read bare numbers as YYYYMM, years, days of the year, months or YYYYMMDD, as they fit."""
    if all(_is_year_and_month(number) for number in numbers):
        return [make_stamp(year=number // 100, month=number % 100) for number in numbers]
    if all(1800 < number < 2200 for number in numbers):
        return [make_stamp(year, WHOLE_YEAR) for year in numbers]
    if axis_name in ("dayofyear", "doy") and all(1 <= number <= 366 for number in numbers):
        day_zero = "1999-12-31" if 366 in numbers else "2000-12-31"  # 2000 is a leap year
        dates = pd.to_datetime(numbers, unit="D", origin=day_zero)
        return [make_stamp(month=date.month, day=date.day, days=1) for date in dates]
    may_be_months = len(numbers) >= 12 or axis_name.startswith("mon")
    are_distinct = len(set(numbers)) == len(numbers)
    if may_be_months and are_distinct and all(1 <= number <= WHOLE_YEAR for number in numbers):
        return [make_stamp(month=number) for number in numbers]
    return [_stamp_of_packed_date(number) for number in numbers]


def _is_year_and_month(number: int) -> bool:
    """Tell a number such as 202101. NASA POWER's month 13 is the year."""
    return 190_000 < number < 220_000 and 1 <= number % 100 <= WHOLE_YEAR


def _stamp_of_packed_date(number: int) -> Stamp:
    """Read a number such as 20210131."""
    if number <= _EARLIEST_PACKED_DATE:
        return NO_STAMP
    return stamp_in(str(number)) or NO_STAMP
