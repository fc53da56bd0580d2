"""Tables as CSV and as JSON rows."""

import re
from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# A number, an angle or a phone number, which starts like a formula but is harmless.
_SIGNED_FIGURES = re.compile(r"[-+](\d[\d .,°'′″\"]*[NSEW]?)?")
# The last computed columns of point and of size. A list's own columns follow.
_LAST_COMPUTED_COLUMNS = ("pv_uncertainty", "why_blank")


def _escape_formula(value: object) -> object:
    """Keep a spreadsheet from running text as a formula."""
    if not isinstance(value, str):
        return value
    if value.lstrip(" ").startswith(_FORMULA_STARTS) and not _SIGNED_FIGURES.fullmatch(value):
        return f"'{value}"
    return value


def given_columns(rows: pd.DataFrame) -> list[str]:
    """Name the columns of ``point``'s or ``size``'s rows that hold what the user gave."""
    names = list(rows.columns)
    for i, name in enumerate(names):
        if name in _LAST_COMPUTED_COLUMNS:
            return ["lat", "lon", *names[i + 1 :]]
    return []


def python_values(column: pd.Series) -> list[object]:
    """List a column's values as Python's own types, with None for gaps and no digit changed."""
    if column.dtype.name.lower() == "float32":  # whose 0.1 would become 0.10000000149
        column = column.astype(str).where(column.notna()).astype(float)
    values = column.astype(object).where(column.notna(), None)
    numpy_types = (np.ndarray, np.number, np.bool_)
    return [value.tolist() if isinstance(value, numpy_types) else value for value in values]


def csv_text(table: pd.DataFrame, exact: Collection[str] = ()) -> str:
    """Format a table as CSV. Figures get ten digits, but all of theirs in ``exact`` columns."""
    plain = _without_shapes(table).reset_index(drop=True)
    columns = {name: _csv_column(values, exact=name in exact) for name, values in plain.items()}
    header = [_escape_formula(name) for name in plain.columns]
    return pd.DataFrame(columns).to_csv(
        index=False, header=header, float_format="%.10g", lineterminator="\n"
    )


def _csv_column(column: pd.Series, *, exact: bool) -> pd.Series:
    """Format those values of a column that pandas would not write as we want."""
    kind = pd.api.types.infer_dtype(column)
    if kind in ("datetime", "datetime64"):  # pandas leaves out the times if all are midnight
        return column.infer_objects()
    if pd.api.types.is_numeric_dtype(column) and not exact:
        return column
    cells: list[object] = []
    for value in python_values(column):
        if isinstance(value, float):
            cells.append(repr(value).removesuffix(".0") if exact else f"{value:.10g}")
        else:
            cells.append(_escape_formula(value))
    return pd.Series(cells, dtype=object)


def write_csv(table: pd.DataFrame, path: Path, exact: Collection[str] = ()) -> None:
    """Write a table as ``csv_text`` formats it."""
    path.write_text(csv_text(table, exact), encoding="utf-8", newline="")


def json_rows(table: pd.DataFrame) -> list[dict[str, object]]:
    """List a table's rows as JSON-ready dictionaries, with None for gaps."""
    columns = {name: python_values(values) for name, values in _without_shapes(table).items()}
    rows = []
    for i in range(len(table)):
        rows.append({name: values[i] for name, values in columns.items()})
    return rows


def _without_shapes(table: pd.DataFrame) -> pd.DataFrame:
    """Drop a layer's geometry, but not a plain column of that name."""
    plain = pd.DataFrame(table)
    if "geometry" in plain and plain["geometry"].dtype.name == "geometry":
        return plain.drop(columns="geometry")
    return plain
