"""A typical year, put together from whole months of many years."""

import numpy as np
import pandas as pd


def typical_days(dates: pd.DataFrame, values: np.ndarray) -> np.ndarray:
    """Give the positions of the days of each month's most typical year, from January on.

    ``dates`` has each day's ``year`` and ``month``. Among the years that have the most days of a
    month, that one is taken whose ``values`` are distributed most like those of all years: the
    Finkelstein-Schafer test, by which typical meteorological years are chosen.
    """
    days = dates.assign(value=values).reset_index(drop=True)
    chosen_days = []
    for _, month in days.groupby("month"):
        years = [year for _, year in month.groupby("year")]
        most_days = max(len(year) for year in years)
        candidates = [year for year in years if len(year) == most_days]
        rank_in_all_years = month["value"].rank(pct=True)
        misfits = []
        for year in candidates:
            rank_in_year = year["value"].rank(pct=True)
            misfits.append((rank_in_year - rank_in_all_years[year.index]).abs().mean())
        most_typical = candidates[int(np.argmin(misfits))]
        chosen_days.append(most_typical.index.to_numpy())
    return np.concatenate(chosen_days)
