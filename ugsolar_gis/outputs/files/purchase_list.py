"""The sheets of a workbook that a buyer reads: the purchase list and its assumptions."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import openpyxl
import pandas as pd
from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from ugsolar_gis.jobs.offgrid.design_assumptions import DesignBasis
from ugsolar_gis.notes import Caution, brief_forms
from ugsolar_gis.outputs.files.workbook import PURCHASE_SHEETS, fill_cell
from ugsolar_gis.outputs.purchases import purchase_table, purchase_totals

_BOLD = Font(name="Calibri", size=11, bold=True)
_HEADER_FILL = PatternFill("solid", fgColor="FDE9C4")
_LINE_POINTS = 15  # the height of a line of text


class _Column(NamedTuple):
    """How a sheet shows one column."""

    name: str
    heading: str
    width: int  # in letters
    decimals: int | None = None  # None for text


def add_purchase_sheets(book: openpyxl.Workbook, rows: pd.DataFrame, basis: DesignBasis) -> None:
    """Add the purchase list and its assumptions, each to print one A4 page wide."""
    purchases, assumptions = (book.create_sheet(title) for title in PURCHASE_SHEETS)
    _fill_purchases(purchases, rows, basis)
    _fill_assumptions(assumptions, basis)
    for sheet in (purchases, assumptions):
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0  # as many pages down as it needs


def _purchase_columns(basis: DesignBasis) -> list[_Column]:
    return [
        _Column("site", "Site", 40),
        _Column("district", "District", 14),
        _Column("profile", "Load profile", 16),
        _Column("load_kwh", "Load\n(kWh/day)", 11, 2),
        _Column("pv_kwp", "Array needed\n(kWp)", 10, 2),
        _Column("modules", f"Modules\n({basis.module_watts:g} Wp each)", 10, 0),
        _Column("installed_kwp", "Modules in all\n(kWp)", 10, 2),
        _Column("battery_nominal_kwh", f"Battery, {basis.chemistry}\n(nominal kWh)", 11, 1),
        _Column("inverter_kw", "Inverter\n(kW)", 9, 1),
        _Column("autonomy_days", "Autonomy\n(days)", 11, 1),
        _Column("short_days_pct", "Short days\n(%)", 8, 1),
        _Column("short_days_plus20_pct", "Short at 20% more load\n(%)", 11, 1),
        _Column("cost_usd", "First cost\n(USD)", 11, 0),
        _Column("lifetime_usd", "Lifetime cost\n(USD)", 11, 0),
        _Column("usd_per_kwh", "Energy cost\n(USD/kWh)", 11, 2),
        _Column("distance_grid_km", "To the grid\n(km)", 8, 1),
        _Column("why_blank", "Why blank", 38),
    ]


def _fill_purchases(sheet: Worksheet, rows: pd.DataFrame, basis: DesignBasis) -> None:
    """Write a line for each site, then their totals, then the cautions."""
    table = purchase_table(rows, basis)
    columns = [
        column
        for column in _purchase_columns(basis)
        if column.name in table and table[column.name].notna().any()
    ]
    names = [column.name for column in columns]
    lines = []
    for record in [*table[names].to_dict("records"), purchase_totals(table)]:
        lines.append([record.get(name) for name in names])
    totals_row = _fill_table(sheet, 1, columns, lines)
    for cell in sheet[totals_row]:
        cell.font = _BOLD
        cell.border = Border(top=Side("thin"))
    for row, caution in enumerate(brief_forms(rows.attrs["notes"], Caution), totals_row + 2):
        fill_cell(sheet.cell(row, 1), caution)
    sheet.row_dimensions[1].height = 4 * _LINE_POINTS
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"


def _fill_assumptions(sheet: Worksheet, basis: DesignBasis) -> None:
    """Write what was assumed, then the appliances of each load profile."""
    columns = [
        _Column("item", "Assumption", 52),
        _Column("value", "Value", 10, 3),
        _Column("unit", "Unit", 30),
        _Column("basis", "Basis", 90),
    ]
    last_row = _fill_table(sheet, 1, columns, basis.assumed_values)
    for row in range(2, last_row + 1):
        sheet.cell(row, column=2).number_format = "General"  # values keep only their own decimals
    if not basis.appliances:
        return
    for profile, uses in basis.appliances.items():
        columns = [
            _Column("appliance", f"Appliances of {profile}", 52),
            _Column("quantity", "Quantity", 10, 0),
            _Column("watts", "Power of each", 30),
            _Column("when", "When", 90),
        ]
        lines = [
            (use.appliance, use.quantity, f"{use.watts:,g} W", use.times_in_words()) for use in uses
        ]
        last_row = _fill_table(sheet, last_row + 2, columns, lines)


def _fill_table(
    sheet: Worksheet, top: int, columns: list[_Column], lines: Iterable[Sequence[object]]
) -> int:
    """Write a header in the row ``top`` and the lines under it, and give the last row."""
    alignments = [_alignment_of(column) for column in columns]
    for i, column in enumerate(columns):
        cell = sheet.cell(top, i + 1)
        fill_cell(cell, column.heading)
        cell.font = _BOLD
        cell.fill = _HEADER_FILL
        cell.alignment = alignments[i]
        sheet.column_dimensions[get_column_letter(i + 1)].width = column.width + 2
    row = top
    for values in lines:
        row += 1
        # LibreOffice does not heighten a row for its wrapped text when it prints.
        most_lines = max(map(_wrapped_line_count, values, columns))
        sheet.row_dimensions[row].height = _LINE_POINTS * most_lines
        for i, (column, value) in enumerate(zip(columns, values, strict=True)):
            cell = sheet.cell(row, i + 1)
            cell.alignment = alignments[i]
            _fill_rounded(cell, value, column.decimals)
    return row


def _alignment_of(column: _Column) -> Alignment:
    side = "left" if column.decimals is None else "right"
    return Alignment(horizontal=side, vertical="top", wrap_text=True, indent=1)


def _wrapped_line_count(value: object, column: _Column) -> int:
    if not isinstance(value, str):
        return 1
    return max(len(textwrap.wrap(value, column.width)), 1)


def _fill_rounded(cell: Cell, value: object, decimals: int | None) -> None:
    """Store a value, rounded if it is a number. A missing number leaves the cell blank."""
    if isinstance(value, float) and math.isnan(value):
        return
    if decimals is not None and isinstance(value, int | float):
        value = round(value, decimals)
        cell.number_format = "#,##0" if decimals == 0 else "#,##0." + "0" * decimals
    fill_cell(cell, value)
