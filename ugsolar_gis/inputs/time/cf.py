"""The stamps of a NetCDF time axis, in any CF calendar."""

import datetime
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.time.intervals import WHOLE_YEAR, Stamp, stamps_of
from ugsolar_gis.inputs.time.names import stamp_in

if TYPE_CHECKING:
    import cftime

_DAY = datetime.timedelta(days=1)


def axis_stamps(time: xr.DataArray, bounds: xr.DataArray | None, name: str) -> pd.DataFrame:
    """A stamp for each step; all NaN where the axis says nothing of time."""
    moments = _moments(time.variable, time.attrs, name)
    if moments is None:
        return stamps_of(_labels(time))
    ends = None if bounds is None else _moments(bounds.variable, time.attrs, name)
    if ends is None or ends.size != 2 * moments.size:
        return stamps_of(map(_stamp, moments.ravel()))
    return stamps_of(between(start, end) for start, end in ends.reshape(-1, 2))


def between(start: datetime.datetime, end: datetime.datetime) -> Stamp:
    """The stamp of an interval. One over many years is a month's mean, or the year's."""
    days = (end - start) / _DAY
    if days > 370:
        one_month = abs((days + 183) % 365.25 - 183 - 30) < 6
        return (None, (start + 14 * _DAY).month) if one_month else (None, WHOLE_YEAR)
    year, month, day, hour, _, month_days = _stamp(start + (end - start) / 2)
    return year, month, day, hour, days or None, month_days


def _stamp(moment: "datetime.datetime | cftime.datetime") -> Stamp:
    hour = moment.hour + moment.minute / 60 + moment.second / 3600
    month_days = None if isinstance(moment, datetime.datetime) else moment.daysinmonth
    return moment.year, moment.month, moment.day, hour, None, month_days


def _moments(values: xr.Variable, attrs: Mapping[str, object], name: str) -> np.ndarray | None:
    """Objects that behave as datetimes, or None if the values are not times."""
    units, data = str(attrs.get("units", "")), values.to_numpy()
    if data.dtype.kind in "iuf" and re.match(r"(?!months|years)\w+ since ", units):
        coded = {"units": units, "calendar": attrs.get("calendar", "standard")}
        try:
            data = xr.decode_cf(xr.Dataset({"t": ("i", data.ravel(), coded)}))["t"].to_numpy()
        except (ValueError, OverflowError):
            raise UgsolarError(
                f"The time unit of {name}, '{units}', is not CF's. Correct it."
            ) from None
    if data.dtype.kind == "M":
        if np.isnat(data).any():
            raise UgsolarError(f"{name} has a step without a time. Remove that step.")
        return pd.DatetimeIndex(data.ravel()).round("s").to_numpy(object)
    return data.ravel() if data.size and hasattr(data.flat[0], "month") else None


def _labels(time: xr.DataArray) -> list[Stamp]:
    """Axes that CF's decoders do not take: names, months since a date, YYYYMM and the like."""
    values, axis = np.atleast_1d(time.to_numpy()), str(time.name).lower()
    if values.dtype.kind not in "iuf":
        texts = (each.decode() if isinstance(each, bytes) else str(each) for each in values)
        return [stamp_in(text) or () for text in texts]
    numbers = np.floor(values).astype(int).tolist()
    if since := re.match(r"(month|year)s since (\d+)-(\d+)", str(time.attrs.get("units", ""))):
        if since[1] == "year":
            return [(int(since[2]) + n, WHOLE_YEAR) for n in numbers]
        counts = (divmod(12 * int(since[2]) + int(since[3]) - 1 + n, 12) for n in numbers)
        return [(year, month + 1) for year, month in counts]
    if all(190_000 < n < 220_000 and 1 <= n % 100 <= WHOLE_YEAR for n in numbers):
        return [divmod(n, 100) for n in numbers]  # NASA POWER's month 13 is the year
    if all(1800 < n < 2200 for n in numbers):
        return [(n, WHOLE_YEAR) for n in numbers]
    if axis in ("dayofyear", "doy") and 1 <= min(numbers) <= max(numbers) <= 366:
        days = pd.to_datetime(
            numbers, unit="D", origin="1999-12-31" if 366 in numbers else "2000-12-31"
        )
        return [(None, day.month, day.day, None, 1) for day in days]
    counted = len(numbers) >= 12 or axis.startswith("mon")
    if counted and len(set(numbers)) == len(numbers) and set(numbers) <= set(range(1, 14)):
        return [(None, n) for n in numbers]
    return [(n > 19_000_000 and stamp_in(str(n))) or () for n in numbers]
