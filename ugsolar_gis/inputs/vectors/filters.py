"""Choosing features by their fields, as ``FILE|where=Status='Planned'`` asks."""

import json
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd
import pyogrio

from ugsolar_gis.errors import UgsolarError, listing

_POSITION = "_position_in_the_table"


def matching_rows(fields: pd.DataFrame, where: str, name: str) -> np.ndarray:
    """Apply OGR's attribute filter to fields that OGR did not read. Returns the rows' positions."""
    typed = fields.apply(_numbers_if_all_are).assign(**{_POSITION: np.arange(len(fields))})
    rows = json.loads(typed.to_json(orient="records", date_format="iso", default_handler=str))
    features = [{"type": "Feature", "properties": row, "geometry": None} for row in rows]
    layer = json.dumps({"type": "FeatureCollection", "features": features}).encode()
    try:
        found = pyogrio.read_dataframe(layer, where=where, read_geometry=False)
    except ValueError:
        raise bad_filter(where, name, fields.columns) from None
    if found.empty:
        raise nothing_matches(where, name)
    return np.sort(found[_POSITION].to_numpy())


def _numbers_if_all_are(column: pd.Series) -> pd.Series:
    """A table's cells are all text, which would compare by the alphabet."""
    with suppress(ValueError, TypeError):
        return pd.to_numeric(column.mask(column == ""))
    return column


def bad_filter(where: str, name: str, fields: Iterable[str]) -> UgsolarError:
    return UgsolarError(
        f"The filter {where} does not fit {name}, whose fields are {listing(fields, 20)}. Put text "
        """in single quotes and a field with spaces in double ones, as in "Line name"='A'. """
        "A field that holds text, such as 132/33, is compared as in kv LIKE '132%'."
    )


def nothing_matches(where: str, name: str) -> UgsolarError:
    return UgsolarError(f"No feature of {name} meets {where}. Check the values' spelling.")
