"""Coordinates given as numbers, lists, arrays or Series."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, check_range

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import Degrees


def places_from_coordinates(lat: Degrees, lon: Degrees) -> pd.DataFrame:
    """Make a table with the columns ``lat`` and ``lon``.

    If one of them is a single number, it goes with each value of the other.
    """
    if (
        isinstance(lat, pd.Series)
        and isinstance(lon, pd.Series)
        and not lat.index.equals(lon.index)
    ):
        raise UgsolarError("`lat` and `lon` have different indexes. Take both from one table.")
    lats = _checked_degrees(lat, "`lat`", 90)
    lons = _checked_degrees(lon, "`lon`", 180)
    if lats.ndim > 0 and lons.ndim > 0 and len(lats) != len(lons):
        raise UgsolarError(
            f"`lat` has {len(lats)} values and `lon` {len(lons)}. Give one for each."
        )
    lats, lons = np.broadcast_arrays(np.atleast_1d(lats), lons)
    if (np.isnan(lats) | np.isnan(lons)).all():
        raise UgsolarError("No place has both a `lat` and a `lon`. Fill in the gaps.")
    return pd.DataFrame({"lat": lats, "lon": lons})


def _checked_degrees(given: Degrees, option: str, limit: float) -> np.ndarray:
    """Convert to floats within ``limit`` of zero. A list may have gaps; a lone value may not."""
    values = np.asarray(given, object)
    if values.ndim > 1 or values.size == 0:
        raise UgsolarError(f"{option} must be a number, or a flat list of at least one.")
    is_list = values.ndim == 1
    is_gap = pd.isna(values) if is_list else np.array(False)
    for value in values[~is_gap]:
        check_range(value, -limit, limit, option)
    return np.where(is_gap, np.nan, values).astype(float)
