"""Days and hours of clearness from monthly means.

Days follow Graham, Hollands and Unny, "A time series model for Kt with application to global
synthetic weather generation": a first-order autoregressive normal series, mapped onto each month's
distribution of daily clearness. Ours is a beta distribution, which has Soroti's long tail of dull
days, and widens as the month gets cloudier. A part of the series is shared by each whole month.

Hours follow Knight, Klein and Duffie, "A methodology for the synthesis of hourly weather data":
Collares-Pereira and Rabl's mean course of the day, and an autoregressive series of clouds.
"""

from functools import cache
from itertools import accumulate

import numpy as np

from ugsolar_gis.solar.ephemeris import RADIANS_PER_HOUR, SunPath
from ugsolar_gis.solar.periods import MONTH_DAYS

# Fitted to 699 measured days at Soroti by ``rasters/days.py``.
CLEAREST_KT = 0.735  # the clearness of the clearest day
CONCENTRATION = 6.66  # of the beta distribution: the sum of its two parameters
PERSISTENCE = 0.279  # the correlation from one day to the next
MONTH_SHARE = 0.077  # of the variance, which a whole month shares

YEARS = 10  # that are generated
_DAYS_SEED, _HOURS_SEED = 0, 1
_LEAST_SHARE, _MOST_SHARE = 0.05, 0.93  # of the clearest day; months beyond are scaled from these
_DULLEST_HOUR, _CLEAREST_HOUR = 0.01, 0.864  # their clearness
_HOURS_PERSISTENCE = 0.54  # the correlation from one hour to the next
_RESCALINGS = 4

# For each generated day: its day of the year from 1, and its month from 0.
DAY_OF_YEAR = np.tile(np.arange(1, 366), YEARS)
MONTH_OF_DAY = np.tile(np.repeat(np.arange(12), MONTH_DAYS), YEARS)


def persistent_series(random: np.random.Generator, length: int, persistence: float) -> np.ndarray:
    """Make a first-order autoregressive series, with a standard deviation of 1."""
    shocks = random.standard_normal(length)
    series = np.array(list(accumulate(shocks, lambda last, shock: persistence * last + shock)))
    return series / series.std()


def levels_by_rank(values: np.ndarray) -> np.ndarray:
    """Give each value the share of the values that lie below it, counting half of itself.

    >>> levels_by_rank(np.array([7, 2, 9, 4])).tolist()
    [0.625, 0.125, 0.875, 0.375]
    """
    ranks = values.argsort().argsort()
    return (ranks + 0.5) / len(values)


@cache
def day_levels() -> np.ndarray:
    """Give each generated day the share of its calendar month's days that are duller.

    Days go by their rank in the series, so every month has its distribution exactly.
    """
    random = np.random.default_rng(_DAYS_SEED)
    daily_part = persistent_series(random, len(MONTH_OF_DAY), PERSISTENCE)
    month_lengths = np.tile(MONTH_DAYS, YEARS)
    monthly_part = np.repeat(random.standard_normal(len(month_lengths)), month_lengths)
    series = np.sqrt(1 - MONTH_SHARE) * daily_part + np.sqrt(MONTH_SHARE) * monthly_part
    levels = np.empty(len(series))
    for month in range(12):
        in_month = month == MONTH_OF_DAY
        levels[in_month] = levels_by_rank(series[in_month])
    return levels


def daily_clearness(month_kt: float, levels: np.ndarray) -> np.ndarray:
    """Give the clearness of a month's days from their ``levels``. Their mean is ``month_kt``."""
    from scipy.special import betaincinv  # slow to load

    mean_share = np.clip(month_kt / CLEAREST_KT, _LEAST_SHARE, _MOST_SHARE)  # of the clearest day
    alpha = mean_share * CONCENTRATION
    beta = (1 - mean_share) * CONCENTRATION
    day_shares = betaincinv(alpha, beta, levels)  # the beta distribution's quantiles
    return month_kt * day_shares / day_shares.mean()


@cache
def cloud_series(days: int) -> np.ndarray:
    """Give, by day and hour, how far clearness strays from its mean course, in units of spread."""
    from scipy.special import logit, ndtr  # slow to load

    series = np.random.default_rng(_HOURS_SEED).standard_normal((days, 24))
    for hour in range(1, 24):
        shock = np.sqrt(1 - _HOURS_PERSISTENCE**2) * series[:, hour]
        series[:, hour] = _HOURS_PERSISTENCE * series[:, hour - 1] + shock
    # The normal series is mapped onto a logistic distribution, by its cumulative probability.
    probability = ndtr(series)
    return logit(probability) / 1.58


def mean_course(hour_angle: np.ndarray, sunset: np.ndarray) -> np.ndarray:
    """Give clearness at hour angles over the day's, after Collares-Pereira and Rabl."""
    season = np.sin(sunset - np.pi / 3)
    a = 0.409 + 0.5016 * season
    b = 0.6609 - 0.4767 * season
    return a + b * np.cos(hour_angle)


def hourly_clearness(day_kt: np.ndarray, path: SunPath, clouds: np.ndarray) -> np.ndarray:
    """Give the clearness by day and hour, such that each day keeps its own, ``day_kt``."""
    daylight_hours = path.lit_share.sum(axis=1, keepdims=True)
    sunset = daylight_hours * RADIANS_PER_HOUR / 2
    mean_kt = day_kt[:, None] * mean_course(path.hour_angle, sunset)
    spread = 0.1557 * np.sin(np.pi * day_kt[:, None] / 0.933)  # greatest on half-clear days
    hour_kt = np.maximum(mean_kt + spread * clouds, _DULLEST_HOUR)
    weights = np.cos(path.zenith).clip(min=0) * path.lit_share  # as the light above the air
    return _scale_to_daily_clearness(hour_kt, day_kt, weights)


def _scale_to_daily_clearness(
    hour_kt: np.ndarray, day_kt: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Scale each day's hours to its clearness, passing on what the clearest hours cannot take."""
    wanted_total = day_kt * weights.sum(axis=1)
    for _ in range(_RESCALINGS):
        hour_kt = np.minimum(hour_kt, _CLEAREST_HOUR)
        total = (hour_kt * weights).sum(axis=1)
        factor = np.divide(wanted_total, total, out=np.ones_like(total), where=total > 0)
        hour_kt = hour_kt * factor[:, None]
    return hour_kt
