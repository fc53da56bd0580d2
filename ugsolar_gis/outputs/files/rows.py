"""The rows of ``point`` or ``size`` as a CSV, xlsx or GeoPackage file."""

import io
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import pandas as pd

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.outputs.files.replacing import check_replaceable, mentions, replacing_file
from ugsolar_gis.outputs.files.tables import write_csv

_NAME = "solar_values"  # of the sheet or layer


def check_rows_file(target: StrPath, inputs: Iterable[Path]) -> None:
    if Path(target).suffix.lower() not in _WRITERS:
        raise UgsolarError(f"{target} must end in .csv, .xlsx or .gpkg.")
    check_replaceable(target, _is_ours, "a table of ours", inputs)


def save_rows(rows: pd.DataFrame, target: StrPath) -> None:
    with replacing_file(target) as scratch:
        _WRITERS[Path(target).suffix.lower()](rows, scratch)


def _is_ours(path: Path) -> bool:
    """It has our columns, and no sheet or layer that the user has added."""
    if path.suffix.lower() == ".gpkg":
        import pyogrio

        return mentions(b"SQLite format", _NAME.encode())(path) and pyogrio.list_layers(path)[
            :, 0
        ].tolist() == [_NAME]
    if zipfile.is_zipfile(path):
        with suppress(ValueError), pd.ExcelFile(path) as book:
            return book.sheet_names == [_NAME, "notes"]
    return any(
        mentions(mark)(path) for mark in (b",pv_unit,period,", b",battery_kwh,short_days_pct,")
    )


def _write_workbook(rows: pd.DataFrame, path: Path) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    def plain(value: object) -> object:
        if isinstance(value, int | float) or (
            hasattr(value, "year") and not getattr(value, "tzinfo", None)
        ):
            return value
        return None if value is None else ILLEGAL_CHARACTERS_RE.sub(" ", str(value))

    book = openpyxl.Workbook()
    book.active.title = _NAME
    for row in [rows.columns, *rows.astype(object).where(rows.notna(), None).to_numpy()]:
        book.active.append([*map(plain, row)])
    for cell in (cell for row in book.active.rows for cell in row if cell.data_type == "f"):
        cell.data_type = "s"  # text that starts with = stays text
    book.active.freeze_panes = "A2"
    notes = book.create_sheet("notes")
    for note in rows.attrs["notes"]:
        notes.append([note])
    with io.BytesIO() as content:  # a workbook that fails half way complains again when it is freed
        book.save(content)
        path.write_bytes(content.getvalue())


def _write_points(rows: pd.DataFrame, path: Path) -> None:
    import geopandas as gpd

    from ugsolar_gis.outputs.files.vectors import write_geopackage

    # A GeoPackage tells no letter cases apart, and has two columns of its own.
    names = ["fid", "geom", "geometry"]
    for name in rows:
        while name.lower() in (taken.lower() for taken in names):
            name += "_input"
        names.append(name)
    points = gpd.GeoSeries.from_xy(rows["lon"], rows["lat"], crs=4326)
    points = points.where(rows[["lon", "lat"]].notna().all(axis=1), None)
    table = rows.set_axis(names[3:], axis=1).infer_objects()
    write_geopackage({_NAME: gpd.GeoDataFrame(table, geometry=points)}, {}, path)


_WRITERS = {".csv": write_csv, ".xlsx": _write_workbook, ".gpkg": _write_points}
