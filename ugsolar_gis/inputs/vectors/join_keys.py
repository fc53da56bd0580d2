"""The columns that lead from a zone back to the user's feature, whatever it is named."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.files import name_of

if TYPE_CHECKING:  # it loads xarray, which a drawing process has no use for
    from ugsolar_gis.options.accepted import VectorLike

# Matches 'ADM2_PCODE', 'OBJECTID' and GADM's 'GID_2', but not 'fid', which a GeoPackage keeps.
_CODE_FIELD = re.compile(r"(?!fid$)(.*code|.*id|gid_\d)", re.IGNORECASE)


def join_keys(source: VectorLike, fields: pd.DataFrame) -> dict[str, np.ndarray]:
    """Give each zone's ``feature``, and its value in any field of codes, under that field's name.

    ``fields`` are the zones', indexed by their positions in ``source``.
    """
    keys = {"feature": _feature_labels(source, fields.index.to_numpy())}
    code_fields = [
        name for name, values in fields.items() if _CODE_FIELD.fullmatch(name) and _is_key(values)
    ]
    if code_fields:
        called_code = [name for name in code_fields if name.lower().endswith("code")]
        field = called_code[0] if called_code else code_fields[0]
        report_use(name_of(source), field, "their codes")
        keys[field] = fields[field].to_numpy()
    return keys


def _feature_labels(source: VectorLike, positions: np.ndarray) -> np.ndarray:
    """Give the labels of a geopandas object's rows, or the numbers of a file's."""
    if not isinstance(source, pd.DataFrame | pd.Series):
        return positions
    if _is_key(source.index):
        return source.index.to_numpy()[positions]
    warn(
        f"The index of {name_of(source)} is not of unique whole numbers or texts, so the column "
        "'feature' holds each row's position. To join by it, reset that index first."
    )
    return positions


def _is_key(values: pd.Series | pd.Index) -> bool:
    """Tell whether values are all whole numbers or all texts, with no gaps and no repeats."""
    kind = pd.api.types.infer_dtype(values.to_numpy(), skipna=False)
    return kind in ("integer", "string") and values.is_unique
