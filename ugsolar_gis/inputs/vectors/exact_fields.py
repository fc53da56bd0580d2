"""A layer's fields as they are stored, for a list whose own values are handed back."""

from collections.abc import Callable

import geopandas as gpd
import pandas as pd

_NULLABLE_TYPES = {"int16": "Int64", "int32": "Int64", "int64": "Int64", "bool": "boolean"}
_EXACT_IN_A_FLOAT = 2**53  # a float holds every whole number below this
_SHAPES = "_shapes"  # the geometry's column, where a field has its usual name


def with_exact_fields(
    table: gpd.GeoDataFrame, types: dict[str, str], read: Callable[..., pd.DataFrame]
) -> gpd.GeoDataFrame:
    """Undo pyogrio's changes: whole numbers among nulls become floats, and 'geometry' is lost.

    ``types`` are those of the fields, in order. ``read`` reads the same layer again, with
    pyogrio's keywords. Both ``table`` and what is read are indexed by the features' ids.
    """
    if "geometry" in types:
        table = table.rename_geometry(_SHAPES)
        lost_field = read(columns=["geometry"], read_geometry=False)["geometry"]
        table = table.assign(geometry=lost_field.to_numpy())[[*types, _SHAPES]]
    for name, stored_type in types.items():
        became_float = stored_type in _NULLABLE_TYPES and table[name].dtype.kind == "f"
        if not became_float:
            continue
        if table[name].abs().max() >= _EXACT_IN_A_FLOAT:
            # Digits may be lost already. Read without its nulls, the field stays whole.
            quoted = name.replace('"', '""')
            filled = read(columns=[name], read_geometry=False, where=f'"{quoted}" IS NOT NULL')
            table[name] = filled[name].astype("Int64").reindex(table.index)
        else:
            table[name] = table[name].astype(_NULLABLE_TYPES[stored_type])
    return table
