"""A list's own values come out of every format as they went in."""

import csv
import datetime
import io
import json
import sqlite3
from contextlib import closing

import numpy as np
import openpyxl
import pandas as pd
import pytest

import ugsolar_gis as ug
from ugsolar_gis.outputs.files.csv_and_json import json_rows
from ugsolar_gis.outputs.files.rows_file import save_rows

OWN = {
    "phone": [256000000123, None],
    "code": [2**53 + 1, None],
    "barcode": [10**22 + 1, 7],
    "share": [0.1 + 0.2, 123456.78901234567],
    "geometry": ["round", "square"],
    "self": ["#N/A", "#DIV/0!"],
    "=SUM(A1)": ["007", "x"],
    "mixed": [2**60 + 1, 0.5],
    "opened": [datetime.date(2021, 3, 4), datetime.date(1897, 2, 22)],
}


@pytest.fixture(params=["point", "size"])
def rows(request):
    places = [2.123456789012345, 1.0], [32.5, 33.0]
    ours = ug.point(*places) if request.param == "point" else ug.size(*places, load=5)
    for name, values in OWN.items():
        ours[name] = pd.Series(values, dtype={"code": "Int64", "share": float}.get(name, object))
    ours.attrs["notes"].append("=1+1")
    return ours


def as_text(values):
    return ["" if value is None else str(value) for value in values]


def test_csv(rows, tmp_path):
    save_rows(rows, tmp_path / "a.csv")
    header, *lines = csv.reader(io.StringIO((tmp_path / "a.csv").read_text()))
    back = dict(zip(header, map(list, zip(*lines, strict=True)), strict=True))
    back["=SUM(A1)"] = back.pop("'=SUM(A1)")
    assert {name: back[name] for name in OWN} == {name: as_text(OWN[name]) for name in OWN}
    assert back["lat"] == ["2.123456789012345", "1"]
    figure = "ghi" if "ghi" in rows else "pv_kwp"
    assert back[figure][0] == f"{rows[figure][0]:.10g}"


def test_json(rows):
    back = json.loads(json.dumps(json_rows(rows), default=str))
    expected = OWN | {"opened": ["2021-03-04", "1897-02-22"]}
    assert {name: [row[name] for row in back] for name in OWN} == expected


def test_workbook(rows, tmp_path):
    save_rows(rows, tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    back = {header: values for header, *values in book.active.iter_cols(values_only=True)}
    assert {name: back[name] for name in OWN} == OWN | {
        "code": ["9007199254740993", None],
        "barcode": ["10000000000000000000001", 7],
        "mixed": ["1152921504606846977", 0.5],
        "opened": [datetime.datetime(2021, 3, 4), "1897-02-22"],
    }
    kinds = {cell.data_type for sheet in book for row in sheet.rows for cell in row}
    assert not kinds & {"f", "e"}


def test_geopackage(rows, tmp_path):
    save_rows(rows, tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        cursor = database.execute("SELECT * FROM solar_values")
        columns = zip(cursor.description, zip(*cursor, strict=True), strict=True)
        back = {about[0]: list(values) for about, values in columns}
    texts = {name: as_text(OWN[name]) for name in ("barcode", "mixed", "opened")}
    assert {name: back[name] for name in OWN} == OWN | texts


def test_single_precision_gains_no_digits():
    table = pd.DataFrame({"a": np.array([0.1, np.nan], "float32")})
    assert json_rows(table) == [{"a": 0.1}, {"a": None}]
