"""Find the rows for one place and time, as where two downloads overlap, and count them once."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, option_with_value
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.tables.columns import Column
from ugsolar_gis.inputs.time.intervals import DATE_COLUMNS

_PLACE = ["name", "region", "lat", "lon"]
_LEADING_NUMBER = r"^(\d+(?:[.,]\d+)?)"
_ROUNDING = 0.02  # of a value: copies that differ by less agree
_MOSTLY = 0.5  # if more of the times have rival values, the rows are not copies


def find_first_copies(rows: pd.DataFrame, columns: Iterable[Column], source: str) -> pd.Series:
    """Give each row the ``position`` of the first row for its place and time, and warn of repeats.

    Without a year, the same day may rightly come once for each of many years.
    """
    own_positions = rows["position"]
    dated = rows.dropna(subset=["year", "month"]).fillna({"hour": 0})
    keys = [key for key in (*_PLACE, *DATE_COLUMNS, "hour") if key in dated]
    first = dated.groupby(keys, dropna=False)["position"].transform("first")
    repeats = dated[first != dated["position"]]
    if repeats.empty:
        return own_positions

    has_hours = dated["hour"].nunique() > 1
    if has_hours:
        step = "time"
    elif dated["day"].notna().any():
        step = "day"
    else:
        step = "month"
    differ = _copies_differ(columns, dated["position"], first)
    lines = join_briefly(repeats["line"], 3)
    if differ.mean() > _MOSTLY:
        fault = f"{source} has several rows with different values for most {step}s (line {lines})."
        example = option_with_value("column", {"name": "HEADER"})
        fix = f"If they are of several stations, give {example}."
        if has_hours:
            raise UgsolarError(f"{fault} {fix} Otherwise add the minutes, or use a 24-hour clock.")
        warn(f"{fault} They are not taken for copies. {fix}")
        return own_positions
    message = f"{source}: {len(repeats):,} row(s) repeat a {step} (line {lines}). Each counts once."
    if differ.any():
        message += f" The copies of {differ.sum():,} {step}(s) disagree, and their mean is used."
    warn(message)
    return first.reindex(rows.index).fillna(own_positions).astype(int)


def _copies_differ(columns: Iterable[Column], positions: pd.Series, first: pd.Series) -> pd.Series:
    """Tell, for each time that has a value above zero, whether its copies differ."""
    spreads = []
    for column in columns:
        digits = column.cells.iloc[positions].str.extract(_LEADING_NUMBER, expand=False)
        values = pd.to_numeric(digits.str.replace(",", "."))
        copies = values.where(values > 0).groupby(first.to_numpy())
        spreads.append(1 - copies.min() / copies.max())
    return pd.concat(spreads, axis=1).max(axis=1).dropna() > _ROUNDING


def mean_of_copies(values: np.ndarray, first: pd.Series) -> np.ndarray:
    """Put the mean of its copies in each first row. ``first`` is indexed by position.

    A gap or an outage's zero in one copy gives way to a reading in another.
    """
    copies = pd.Series(values[first.index], first.to_numpy())
    readings = copies.where(copies != 0).groupby(level=0).mean()
    means = readings.fillna(copies.groupby(level=0).mean())
    result = values.copy()
    result[means.index] = means
    return result
