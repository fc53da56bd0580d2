"""The rows of ``point`` or ``size`` as a CSV, xlsx or GeoPackage file."""

import zipfile
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.outputs.files.csv_and_json import given_columns, python_values, write_csv
from ugsolar_gis.outputs.files.replacing import check_replaceable, make_content_test, replacing_file

_TABLE_NAME = "solar_values"  # of the sheet or layer
_INT64_LIMIT = 2**63
_LARGEST_EXACT_FLOAT = 2**53  # beyond it, a float cannot hold every whole number


def check_rows_file(target: StrPath, inputs: Iterable[Path]) -> None:
    """Refuse a file of the wrong kind, or one that is not ours to replace."""
    if Path(target).suffix.lower() not in _WRITERS:
        raise UgsolarError(f"{target} must end in .csv, .xlsx or .gpkg.")
    check_replaceable(target, _is_ours, "a table of ours", inputs)


def save_rows(rows: pd.DataFrame, target: StrPath) -> None:
    """Write the rows in the format that the file's suffix asks for."""
    with replacing_file(target) as scratch:
        write = _WRITERS[Path(target).suffix.lower()]
        write(rows, scratch)


def _is_ours(path: Path) -> bool:
    """Tell whether a file has our columns, and no sheet or layer that the user has added."""
    if path.suffix.lower() == ".gpkg":
        import pyogrio

        names_our_layer = make_content_test(b"SQLite format", _TABLE_NAME.encode())
        if not names_our_layer(path):
            return False
        return [name for name, _ in pyogrio.list_layers(path)] == [_TABLE_NAME]
    if zipfile.is_zipfile(path):
        from ugsolar_gis.outputs.files.workbook import PURCHASE_SHEETS, sheet_names

        return sheet_names(path) in (
            [_TABLE_NAME, "notes"],
            [_TABLE_NAME, "notes", *PURCHASE_SHEETS],
        )
    has_point_header = make_content_test(b",pv_unit,period,")
    has_size_header = make_content_test(b",battery_kwh,short_days_pct,")
    return has_point_header(path) or has_size_header(path)


def _write_csv(rows: pd.DataFrame, path: Path) -> None:
    write_csv(rows, path, exact=given_columns(rows))


def _write_workbook(rows: pd.DataFrame, path: Path) -> None:
    from ugsolar_gis.outputs.files.workbook import save_workbook, workbook_of

    book = workbook_of(rows, _TABLE_NAME)
    if "basis" in rows.attrs:
        from ugsolar_gis.outputs.files.purchase_list import add_purchase_sheets

        add_purchase_sheets(book, rows, rows.attrs["basis"])
    save_workbook(book, path)


def _write_points(rows: pd.DataFrame, path: Path) -> None:
    import geopandas as gpd

    from ugsolar_gis.outputs.files.vectors import write_geopackage

    rows = rows.reset_index(drop=True)
    fields = {}
    taken = {"fid", "geom"}  # a GeoPackage's own columns. It tells no letter cases apart
    for name, values in rows.items():
        while name.lower() in taken:
            name += "_input"
        taken.add(name.lower())
        fields[name] = _as_field(values)
    points = gpd.GeoSeries.from_xy(rows["lon"], rows["lat"], crs=4326)
    has_place = rows[["lon", "lat"]].notna().all(axis=1)
    fields["geom"] = points.where(has_place, None)
    layer = gpd.GeoDataFrame(fields, geometry="geom")
    write_geopackage({_TABLE_NAME: layer}, styles={}, path=path)


def _as_field(column: pd.Series) -> pd.Series:
    """Give a column the one type that holds all its values exactly, which may be text."""
    values = python_values(column)
    kinds = {type(value) for value in values if value is not None}
    largest = max((abs(value) for value in values if type(value) is int), default=0)
    if kinds == {bool}:
        return pd.Series(values, dtype="boolean")
    if kinds == {int} and largest < _INT64_LIMIT:
        return pd.Series(pd.array(values, dtype="Int64"))
    if kinds in ({float}, {int, float}) and largest <= _LARGEST_EXACT_FLOAT:
        return pd.Series(values, dtype=float)
    inferred = column.infer_objects()
    is_dates = inferred.dtype.kind == "M"
    is_blank_numbers = not kinds and inferred.dtype.kind == "f"
    if is_dates or is_blank_numbers:
        return inferred
    return pd.Series([None if value is None else str(value) for value in values], dtype=object)


_WRITERS = {".csv": _write_csv, ".xlsx": _write_workbook, ".gpkg": _write_points}
