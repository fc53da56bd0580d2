"""Fit the four numbers of ``ugsolar_gis/solar/weather.py`` to a daily record.

python -m rasters.days soroti_daily.csv
"""

import sys

import numpy as np
import pandas as pd
from scipy import optimize, stats

import ugsolar_gis as ug
from ugsolar_gis.solar import sun


def fit_days(path: str) -> tuple[float, ...]:
    """Fit the clearest day and the concentration to the variance and skew, then the persistence.

    Days are taken against the calibrated model's seasons, at the record's own level. The generator
    starts from such means, and must also supply what a real month departs from them.
    """
    days = pd.read_csv(path, parse_dates=["date"]).set_index("date")
    h0 = sun.extraterrestrial_h0(days["lat"].to_numpy(), days.index.day_of_year) * sun.GHI_PER_SPP
    kt = days["ghi_kwh_m2_day"] / h0
    months = ug.point(days["lat"].iloc[0], days["lon"].iloc[0], monthly=True)["kt"].to_numpy()
    mean = months[kt.index.month] * kt.mean() / months[kt.index.month].mean()
    relative = kt / mean

    def misfit(guess: np.ndarray) -> list[float]:
        clearest, concentration = guess
        share = mean / clearest
        variance, skew = stats.beta.stats(
            share * concentration, (1 - share) * concentration, scale=1 / share, moments="vs"
        )
        third = (skew * variance**1.5).mean() / variance.mean() ** 1.5
        return [variance.mean() / relative.var() - 1, third - relative.skew()]

    best = optimize.least_squares(misfit, (0.8, 10), bounds=([mean.max(), 1], [1, 200])).x
    normal = pd.Series(stats.norm.ppf((relative.rank() - 0.5) / len(kt)), kt.index).asfreq("D")
    return tuple(map(float, (*best, *_fit_persistence(normal))))


def _fit_persistence(normal: pd.Series) -> np.ndarray:
    """Fit one day's hold on the next, and the whole month's share of the variance."""
    lags = np.arange(1, 15)
    measured = np.array([normal.autocorr(lag) for lag in lags])
    in_one_month = 1 - lags / (365 / 12)

    def misfit(guess: np.ndarray) -> np.ndarray:
        persistence, month_share = guess
        return (1 - month_share) * persistence**lags + month_share * in_one_month - measured

    return optimize.least_squares(misfit, (0.3, 0.1), bounds=(0, 1)).x


if __name__ == "__main__":
    print(np.round(fit_days(sys.argv[1]), 3))
