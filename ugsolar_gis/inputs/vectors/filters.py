"""Choosing features by their fields, as ``FILE|where=Status='Planned'`` asks."""

import json
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd
import pyogrio

from ugsolar_gis.errors import UgsolarError, join_briefly

_POSITION = "_position_in_the_table"


def matching_rows(fields: pd.DataFrame, where: str, name: str) -> np.ndarray:
    """Apply OGR's attribute filter to fields that OGR did not read. Returns the rows' positions."""
    positions = np.arange(len(fields))
    typed = fields.apply(_to_numbers_if_all_are).assign(**{_POSITION: positions})
    # OGR filters only what it reads, so the rows are handed to it as GeoJSON in memory.
    rows = json.loads(typed.to_json(orient="records", date_format="iso", default_handler=str))
    features = [{"type": "Feature", "properties": row, "geometry": None} for row in rows]
    geojson = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    try:
        matches = pyogrio.read_dataframe(geojson, where=where, read_geometry=False)
    except ValueError:
        raise bad_filter_error(where, name, fields.columns) from None
    if matches.empty:
        raise no_match_error(where, name)
    return np.sort(matches[_POSITION].to_numpy())


def _to_numbers_if_all_are(column: pd.Series) -> pd.Series:
    """Convert a column that holds only numbers. As text, they would compare by the alphabet."""
    with suppress(ValueError, TypeError):
        return pd.to_numeric(column.mask(column == ""))
    return column


def bad_filter_error(where: str, name: str, fields: Iterable[str]) -> UgsolarError:
    """Word the error for a filter that OGR cannot apply."""
    return UgsolarError(
        f"The filter {where} does not fit {name}, whose fields are {join_briefly(fields, 20)}. Put "
        "text "
        """in single quotes and a field with spaces in double ones, as in "Line name"='A'. """
        "A field that holds text, such as 132/33, is compared as in kv LIKE '132%'."
    )


def no_match_error(where: str, name: str) -> UgsolarError:
    """Word the error for a filter that leaves no feature."""
    return UgsolarError(f"No feature of {name} meets {where}. Check the values' spelling.")
