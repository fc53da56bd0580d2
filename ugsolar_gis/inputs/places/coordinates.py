"""Coordinates given as numbers, lists, arrays or Series."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, check_range

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import Degrees


def given_places(lat: Degrees, lon: Degrees) -> pd.DataFrame:
    """``lat`` and ``lon`` as columns. One number goes with each of many."""
    if (
        isinstance(lat, pd.Series)
        and isinstance(lon, pd.Series)
        and not lat.index.equals(lon.index)
    ):
        raise UgsolarError("`lat` and `lon` have different indexes. Take both from one table.")
    north, east = _degrees(lat, "`lat`", 90), _degrees(lon, "`lon`", 180)
    if north.ndim and east.ndim and len(north) != len(east):
        raise UgsolarError(
            f"`lat` has {len(north)} values and `lon` {len(east)}. Give one for each."
        )
    north, east = np.broadcast_arrays(np.atleast_1d(north), east)
    if np.isnan(north + east).all():
        raise UgsolarError("No place has both a `lat` and a `lon`. Fill in the gaps.")
    return pd.DataFrame({"lat": north, "lon": east})


def _degrees(given: Degrees, option: str, limit: float) -> np.ndarray:
    """Among many, a gap is allowed."""
    values = np.asarray(given, object)
    if values.ndim > 1 or not values.size:
        raise UgsolarError(f"{option} must be a number, or a flat list of at least one.")
    gaps = pd.isna(values) & bool(values.ndim)
    for value in values[~gaps]:
        check_range(value, -limit, limit, option)
    return np.where(gaps, np.nan, values).astype(float)
