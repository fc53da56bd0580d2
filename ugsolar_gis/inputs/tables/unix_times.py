"""Read times counted from 1970, as loggers, web services and Earth Engine write them."""

import numpy as np
import pandas as pd

_EARLIEST, _LATEST = 3e8, 3e9  # seconds: 1979 to 2065
_PER_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
_PACKED_DATE = r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d([0-5]\d){0,2}"  # such as 2021013106
_MIDNIGHTS = range(19, 24)  # the hours of UTC at which a day starts in Africa or west Asia
_SAMPLE_CELLS = 200
_MOSTLY = 0.8  # of those cells
_SECONDS_A_DAY = 86400


def unix_unit(cells: pd.Series) -> str | None:
    """Name the unit that a column counts in; None if it does not hold Unix times."""
    filled = cells[cells != ""].head(_SAMPLE_CELLS)
    if filled.empty or filled.str.fullmatch(_PACKED_DATE).mean() > _MOSTLY:
        return None
    counts = pd.to_numeric(filled, errors="coerce")
    for unit, per_second in _PER_SECOND.items():
        if (counts / per_second).between(_EARLIEST, _LATEST).mean() > _MOSTLY:
            return unit
    return None


def unix_stamps(cells: pd.Series, unit: str) -> np.ndarray:
    """Give each cell's year, month, day and hour in UTC, with NaN for one that is no time.

    Days or months that are all stamped at a local midnight get the date that starts then.
    """
    seconds = pd.to_numeric(cells, errors="coerce").astype(float) / _PER_SECOND[unit]
    seconds = seconds.where(seconds.between(_EARLIEST, _LATEST)).round()
    hours = seconds % _SECONDS_A_DAY / 3600
    if hours.nunique() == 1 and hours.max() in _MIDNIGHTS:
        seconds = seconds + (24 - hours) * 3600
        hours = hours - hours.max()
    times = pd.to_datetime(seconds, unit="s").dt
    return np.column_stack([times.year, times.month, times.day, hours]).astype(float)
