"""Rows as an xlsx workbook whose cells hold exactly the values given."""

import datetime
import io
import math
import zipfile
from contextlib import suppress
from pathlib import Path

import openpyxl
import pandas as pd
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell

from ugsolar_gis.feedback import warn
from ugsolar_gis.outputs.files.csv_and_json import python_values

PURCHASE_SHEETS = ("purchase list", "assumptions")
_LARGEST_EXACT = 10**15  # Excel keeps 15 digits
_LARGEST_SHOWN = 10**11  # and shows longer numbers as 2.56E+11
_LONGEST_TEXT = 32_767  # letters in a cell
_FIRST_YEAR = 1900  # of Excel's calendar


def workbook_of(rows: pd.DataFrame, title: str) -> openpyxl.Workbook:
    """Put the rows on a sheet called ``title``, and their notes on another."""
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = title
    sheet.freeze_panes = "A2"
    for column, (header, values) in enumerate(rows.items(), 1):
        for row, value in enumerate([header, *python_values(values)], 1):
            fill_cell(sheet.cell(row, column), value)
    notes = book.create_sheet("notes")
    for row, note in enumerate(rows.attrs["notes"], 1):
        fill_cell(notes.cell(row, 1), note)
    return book


def save_workbook(book: openpyxl.Workbook, path: Path) -> None:
    """Write a workbook, which is first put together in memory."""
    with io.BytesIO() as content:  # a workbook that fails half way complains again when it is freed
        book.save(content)
        path.write_bytes(content.getvalue())


def sheet_names(path: Path) -> list[str]:
    """List a workbook's sheets. Any other file has none."""
    with suppress(ValueError, zipfile.BadZipFile), pd.ExcelFile(path) as book:
        return book.sheet_names
    return []


def fill_cell(cell: Cell, value: object) -> None:
    """Store a value as what it is. Whatever Excel would alter or run goes in as text."""
    if value is None or isinstance(value, bool) or _is_excel_time(value):
        cell.value = value
    elif isinstance(value, int) and abs(value) < _LARGEST_EXACT:
        cell.value = value
        if abs(value) >= _LARGEST_SHOWN:
            cell.number_format = "0"
    elif isinstance(value, float) and math.isfinite(value):
        cell.value = repr(value)  # openpyxl would drop the seventeenth digit
        cell.data_type = "n"
    else:
        text = ILLEGAL_CHARACTERS_RE.sub(" ", str(value))
        if len(text) > _LONGEST_TEXT:
            warn(
                f"The text in cell {cell.coordinate} is cut to fit Excel. A CSV file keeps it all."
            )
        cell.value = text
        cell.data_type = "s"  # not a formula, nor an error such as #N/A


def _is_excel_time(value: object) -> bool:
    """Tell whether a value is a date or a time that Excel can hold."""
    if not isinstance(value, datetime.date | datetime.time):
        return False
    has_zone = getattr(value, "tzinfo", None) is not None
    return not has_zone and getattr(value, "year", _FIRST_YEAR) >= _FIRST_YEAR
