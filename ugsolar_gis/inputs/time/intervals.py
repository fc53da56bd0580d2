"""Time stamps, and the length of time that each one stands for."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.solar.periods import MONTH_DAYS

# Stamps have these columns, NaN where unknown: the ``day`` of the month, the ``hour`` of the day,
# and the ``days`` that the value lasts and that its month has.
DATE_COLUMNS = ["year", "month", "day"]
STAMP_COLUMNS = [*DATE_COLUMNS, "hour", "days", "month_days"]
WHOLE_YEAR = 13  # as a month

Stamp = tuple[float | None, ...]  # the first few of the columns; see ``make_stamp``
NO_STAMP: Stamp = ()

# Lengths of a step, in days.
_SHORTEST_MONTH = 27.5
_LONGEST_MONTH = 32
_SHORTEST_YEAR = 359

# The dates that files put on a year's value, as (month, day): its start, its end or its middle.
_DATES_OF_YEARS = ({(1, 1)}, {(12, 31)}, {(7, 2)}, {(7, 1), (7, 2)})
_SPACING_TOLERANCE = 0.25  # of the usual spacing; dekads are 8 to 11 days
_MOST_IRREGULAR = 0.25  # the share of the spacings that may be beyond that
_TIMES_A_DAY = 1.5  # with this many stamps for each date, the steps are within days
_FEWEST_SPACINGS = 6  # that tell one day's own step
_USUAL_MINUTES = np.array([1, 2, 3, 4, 5, 6, 10, 12, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720])
_SHORTEST_IN_MINUTES = 0.75  # a shorter step is counted in seconds
_MINUTES_A_DAY = 1440


def make_stamp(
    year: float | None = None,
    month: float | None = None,
    day: float | None = None,
    hour: float | None = None,
    days: float | None = None,
    month_days: float | None = None,
) -> Stamp:
    """Make a stamp from the parts that are known.

    >>> make_stamp(month=7), make_stamp(2021, 3, 14)
    ((None, 7), (2021, 3, 14))
    """
    parts = [year, month, day, hour, days, month_days]
    while parts and parts[-1] is None:
        parts.pop()
    return tuple(parts)


def stamps_of(rows: Iterable[Stamp]) -> pd.DataFrame:
    """Put stamps in a table, with NaN for the parts that are not known."""
    width = len(STAMP_COLUMNS)
    padded = [list(stamp) + [None] * (width - len(stamp)) for stamp in rows]
    return pd.DataFrame(np.array(padded, float).reshape(-1, width), columns=STAMP_COLUMNS)


def steps_from_stamps(stamps: pd.DataFrame, name: str, *, fewest: int = 1) -> pd.DataFrame:
    """Turn stamps into steps: give each its length in ``days``, and drop its finer parts.

    So a year has no month, and a month no day. Where no length is stated the spacing gives it.
    Dates that are all on the first, all in the middle or all at the end of their months stand for
    whole months, if there are at least ``fewest``. A table needs three, as fewer may be chance.
    """
    steps = stamps.reindex(columns=STAMP_COLUMNS).astype(float)
    steps["month"] = steps["month"].mask(steps["month"] == WHOLE_YEAR)
    steps["month_days"] = steps["month_days"].fillna(_days_in_months(steps))
    month_or_year_days = steps["month_days"].where(steps["month"].notna(), 365)
    steps["days"] = steps["days"].fillna(month_or_year_days.where(steps["day"].isna()))
    has_no_length = steps["days"].isna()
    if has_no_length.any():
        steps.loc[has_no_length, "days"] = _lengths_from_spacing(steps[has_no_length], fewest)
    if steps["days"].between(_LONGEST_MONTH, _SHORTEST_YEAR, inclusive="neither").any():
        raise UgsolarError(f"{name} holds means of several months. Give months, or whole years.")
    if steps["hour"].max() >= 24:  # hours 1 to 24 name the end of each step
        steps["hour"] = (steps["hour"] - 24 * steps["days"]).clip(lower=0)
    steps["month"] = steps["month"].mask(steps["days"] >= _SHORTEST_YEAR)
    steps["day"] = steps["day"].mask(steps["days"] >= _SHORTEST_MONTH)
    steps["hour"] = steps["hour"].mask(steps["days"] >= 1)
    return steps


def _days_in_months(stamps: pd.DataFrame) -> pd.Series:
    """Give the length of each stamp's month, or of a mean month where it has none."""
    days_by_month = np.array([365 / 12, *MONTH_DAYS])
    is_leap_february = (stamps["month"] == 2) & (stamps["year"] % 4 == 0)
    leap_day = is_leap_february.astype(int)
    return days_by_month[stamps["month"].fillna(0).astype(int)] + leap_day


def day_of_year(steps: pd.DataFrame) -> pd.Series:
    """Give each step's day of the year, from 1.

    The 30th of February, which some models have, counts as that month's last day.
    """
    month = steps["month"].fillna(1).to_numpy(int)
    follows_leap_day = (steps["year"] % 4 == 0) & (month > 2)
    days_before_month = np.cumsum([0, *MONTH_DAYS])[month - 1] + follows_leap_day.astype(int)
    last_day = np.where(month == 2, 29, np.array(MONTH_DAYS)[month - 1])
    return days_before_month + np.minimum(steps["day"], last_day)


def times_of(stamps: pd.DataFrame) -> pd.Series:
    """Give stamps as times. Those with no year are put in one that has their days."""
    has_leap_day = ((stamps["month"] == 2) & (stamps["day"] == 29)).any()
    dates = stamps[DATE_COLUMNS].fillna({"year": 2024 if has_leap_day else 2025})
    seconds = (3600 * stamps["hour"].fillna(0)).round()
    return pd.to_datetime(dates, errors="coerce") + pd.to_timedelta(seconds, unit="s")


def _lengths_from_spacing(stamps: pd.DataFrame, fewest: int) -> pd.Series:
    """Judge from the spacing of stamps how many days each one lasts."""
    stamps = stamps.fillna({"year": 2001, "hour": 0})
    dates = stamps.drop_duplicates(DATE_COLUMNS).sort_values(DATE_COLUMNS)
    times = stamps.drop_duplicates([*DATE_COLUMNS, "hour"])
    if len(times) >= _TIMES_A_DAY * len(dates):
        return _lengths_within_days(stamps)
    if len(dates) >= max(fewest, 2) and _stand_for_years(dates):
        return pd.Series(365.0, stamps.index)
    if len(dates) >= fewest and _stand_for_months(dates):
        return stamps["month_days"]
    return _lengths_in_whole_days(stamps, dates)


def _stand_for_years(dates: pd.DataFrame) -> bool:
    """Tell whether there is one date a year, always at its start, its middle or its end."""
    if dates.duplicated("year").any():
        return False
    return set(zip(dates["month"], dates["day"], strict=True)) in _DATES_OF_YEARS


def _stand_for_months(dates: pd.DataFrame) -> bool:
    """Tell whether there is one date a month, always at its start, its middle or its end."""
    if dates.duplicated(["year", "month"]).any():
        return False
    day = dates["day"]
    near_the_end = dates["month_days"].clip(upper=30) - np.where(dates["month"] == 2, 1, 0)
    return all(day == 1) or all(day.between(14, 17)) or all(day >= near_the_end)


def _lengths_in_whole_days(stamps: pd.DataFrame, dates: pd.DataFrame) -> pd.Series:
    """Give regular steps of several days their lengths. Any others are single days with gaps."""
    single_days = pd.Series(1.0, stamps.index)
    days_apart = np.diff(dates["year"] * 365.25 + day_of_year(dates)).round()
    usual = np.median(days_apart) if len(days_apart) > 1 else 1
    if not 1 < usual < _SHORTEST_MONTH:
        return single_days
    deviation = np.abs(days_apart / usual - 1)
    if np.mean(deviation > _SPACING_TOLERANCE) > _MOST_IRREGULAR:
        return single_days
    lengths = np.where(deviation <= _SPACING_TOLERANCE, days_apart, usual)
    by_date = dates[DATE_COLUMNS].assign(days=[*lengths, usual])
    return stamps[DATE_COLUMNS].merge(by_date, how="left")["days"].set_axis(stamps.index)


def _lengths_within_days(stamps: pd.DataFrame) -> pd.Series:
    """Give each stamp its own day's usual step, in days.

    Going day by day, neither an odd stamp nor a reset logger changes the rest.
    """
    times = stamps.drop_duplicates([*DATE_COLUMNS, "hour"]).sort_values([*DATE_COLUMNS, "hour"])
    times = times.assign(minutes=60 * times.groupby(DATE_COLUMNS)["hour"].diff())
    by_day = times.groupby(DATE_COLUMNS)["minutes"].agg(["median", "count"])
    has_own_step = by_day["count"] >= _FEWEST_SPACINGS
    minutes_by_day = by_day["median"].where(has_own_step, times["minutes"].median())
    minutes = stamps[DATE_COLUMNS].join(minutes_by_day, on=DATE_COLUMNS)["median"].to_numpy()

    distance_to_usual = np.abs(np.log(minutes[:, None] / _USUAL_MINUTES))
    nearest_usual = _USUAL_MINUTES[distance_to_usual.argmin(axis=1)]
    to_the_second = np.round(60 * minutes).clip(1) / 60
    rounded = np.where(minutes < _SHORTEST_IN_MINUTES, to_the_second, nearest_usual)
    return pd.Series(rounded / _MINUTES_A_DAY, stamps.index)
