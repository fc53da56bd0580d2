"""A table of places: naming its rows in messages, checking them, and adding the user's columns."""

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.resources.regions import looks_swapped

PLACE_COLUMNS = ("name", "lat", "lon", "district", "region", "placed_by")
_MOST_ROWS_NAMED = 3


def describe_rows(table: pd.DataFrame, is_chosen: np.ndarray | pd.Series) -> str:
    """Name some rows for a message, by their line or position and their coordinates."""
    chosen = table[is_chosen]
    coordinates = [
        f"{lat:g}, {lon:g}".replace("nan", "?")
        for lat, lon in zip(chosen["lat"], chosen["lon"], strict=True)
    ]
    if "line" in table:
        labels = [f"line {line}" for line in chosen["line"]]
    elif len(table) == 1:
        return f"The point {coordinates[0]}"
    else:
        labels = [f"position {position}" for position in chosen.index]
    names = [f"{label} ({place})" for label, place in zip(labels, coordinates, strict=True)]
    return join_briefly(names, _MOST_ROWS_NAMED)


def warn_of_unplaced(table: pd.DataFrame) -> pd.Series:
    """Warn of the rows that have no coordinates, and tell which those are."""
    is_unplaced = table[["lat", "lon"]].isna().any(axis=1)
    if is_unplaced.any():
        warn(f"{describe_rows(table, is_unplaced)}: no coordinates, so left blank.")
    return is_unplaced


def check_swapped(table: pd.DataFrame, *, refuse: bool) -> None:
    """Warn of latitudes and longitudes that look swapped. With ``refuse``, raise if all do."""
    is_swapped = looks_swapped(table["lat"], table["lon"])
    if not is_swapped.any():
        return
    message = (
        f"{describe_rows(table, is_swapped)}: latitude and longitude look swapped, as exchanging "
        "them gives a place in Uganda."
    )
    placed_count = len(table.dropna(subset=["lat", "lon"]))
    if refuse and is_swapped.sum() == placed_count:
        raise UgsolarError(f"{message} Correct them; for places elsewhere use `raster`.")
    warn(message)


def with_own_columns(rows: pd.DataFrame, own: pd.DataFrame) -> pd.DataFrame:
    """Add the user's columns. One named as ours gets ``_input``, unless it only repeats ours."""
    own = own.reindex(rows.index).rename(columns=str)
    added = {}
    for name, values in own.items():
        if name in rows and _has_same_text(values, rows[name]):
            continue
        if name in ("lat", "lon") and _has_same_numbers(values, rows[name]):
            continue
        while name in rows or name in added:
            name += "_input"
        added[name] = pd.Series(values.array, index=rows.index, dtype=values.dtype)
    joined = pd.concat([rows, pd.DataFrame(added, index=rows.index)], axis=1)
    joined.attrs = rows.attrs
    return joined


def _has_same_text(typed: pd.Series, ours: pd.Series) -> bool:
    return bool((typed.astype(str).fillna("") == ours.astype(str).fillna("")).all())


def _has_same_numbers(typed: pd.Series, ours: pd.Series) -> bool:
    """Tell whether every cell that the user filled holds the number that ours does."""
    is_filled = typed.notna() & (typed != "")
    numbers = pd.to_numeric(typed[is_filled], errors="coerce")
    return bool(np.allclose(numbers, ours[is_filled], rtol=0, atol=1e-12))
