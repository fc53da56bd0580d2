"""Lay a profile's days beside the days of the weather."""

import math

import numpy as np
import pandas as pd

from ugsolar_gis.inputs.profiles.profile import Profile

_DATES_FOR_SEASONS = 330  # nearly a year


def load_hours(profile: Profile, days_of_year: np.ndarray) -> np.ndarray:
    """Give the shares of a mean day's load by day and hour, for whole runs through the weather.

    The weather is run as often as it takes to meet every day of the profile. A year or more of
    dated load keeps its seasons, and any other is repeated from the weather's first day.
    """
    runs = math.ceil(len(profile.shares) / len(days_of_year))
    weather_dates = np.tile(days_of_year, runs)
    load_dates = profile.days_of_year
    if load_dates is None or len(set(load_dates)) < _DATES_FOR_SEASONS:
        load_days = np.arange(len(weather_dates)) % len(profile.shares)
    else:
        load_days = _match_dates(load_dates, weather_dates)
    return profile.shares[load_days].astype("float32")


def _match_dates(load_dates: np.ndarray, weather_dates: np.ndarray) -> np.ndarray:
    """Give, for each day of the weather, the position of a day of load with the nearest date.

    Dates are days of the year. Where the load has a date in several years, those take turns.
    """
    positions_by_date = pd.Series(load_dates).groupby(load_dates).indices
    known_dates = np.array(sorted(positions_by_date))
    days_apart = np.abs(weather_dates[:, None] - known_dates)
    nearest_dates = known_dates[days_apart.argmin(axis=1)]
    turns = pd.Series(weather_dates).groupby(weather_dates).cumcount()
    matches = []
    for date, turn in zip(nearest_dates, turns, strict=True):
        positions = positions_by_date[date]
        matches.append(positions[turn % len(positions)])
    return np.array(matches)
