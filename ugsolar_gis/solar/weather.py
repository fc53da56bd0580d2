"""Days of weather from monthly means.

The method is that of Graham, Hollands and Unny, "A time series model for Kt with application to
global synthetic weather generation": a first-order autoregressive normal series, mapped onto each
month's distribution of daily clearness. Ours is a beta distribution, which has Soroti's long tail
of dull days, and widens as the month gets cloudier.
"""

from functools import cache

import numpy as np
from scipy.signal import lfilter
from scipy.special import betaincinv

from ugsolar_gis.solar.periods import MONTH_DAYS

# Fitted to 699 measured days at Soroti by ``rasters/days.py``.
CLEAREST, CONCENTRATION, PERSISTENCE = 0.735, 6.72, 0.317
YEARS, _SEED = 20, 0
_SHARES = np.linspace(0.05, 0.93, 45)  # of the clearest day; months beyond are scaled from these

MONTH_OF_DAY = np.tile(np.repeat(np.arange(12), MONTH_DAYS), YEARS)


@cache
def _relative_days() -> np.ndarray:
    """Day × share: each day's clearness over its month's mean.

    Days go by their rank in the series, so every month has its distribution and mean exactly.
    """
    shocks = np.random.default_rng(_SEED).standard_normal(len(MONTH_OF_DAY))
    series = lfilter([1], [1, -PERSISTENCE], shocks)
    table = np.empty((len(series), len(_SHARES)))
    for month in range(12):
        days = month == MONTH_OF_DAY
        level = (series[days].argsort().argsort()[:, None] + 0.5) / np.sum(days)
        values = betaincinv(_SHARES * CONCENTRATION, (1 - _SHARES) * CONCENTRATION, level)
        table[days] = values / values.mean(axis=0)
    return table


def generated(kt: np.ndarray, month: int) -> np.ndarray:
    """Day × place: the clearness of all days of a ``month`` (from 0) whose means are ``kt``."""
    table = _relative_days()[month == MONTH_OF_DAY]
    position = np.interp(np.nan_to_num(kt) / CLEAREST, _SHARES, np.arange(len(_SHARES)))
    lower = np.minimum(position.astype(int), len(_SHARES) - 2)
    return kt * (table[:, lower] + (table[:, lower + 1] - table[:, lower]) * (position - lower))
