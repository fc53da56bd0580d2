"""The daily loads in a list of places."""

from collections.abc import Hashable
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from ugsolar_gis.errors import UgsolarError, join_briefly, match_name, option_with_value
from ugsolar_gis.feedback import report_use, warn, without_feedback
from ugsolar_gis.inputs.number_marks import THOUSANDS_OR_DECIMALS, find_decimal_mark
from ugsolar_gis.inputs.places.load_columns import (
    LoadColumn,
    find_load_columns,
    header_of_periods,
    load_column,
    not_a_load_error,
)
from ugsolar_gis.inputs.places.load_units import LoadUnit, NotALoad
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.values import is_missing, parse_number

_SAME_LOAD = 1e-3  # the share by which rounding may part two columns
_SMALL_UNITS = ("Wh", "kJ")
_LEAST_IN_SMALL_UNITS = 100  # no site uses less, so 12.000 Wh is thousands


def read_daily_loads(
    sheet: Sheet | None, header: str | None, usual: float | None, of_profiles: ArrayLike = np.nan
) -> np.ndarray:
    """Read each row's load in kWh a day, from the column ``header`` or from the one found.

    A row without its own gets the ``usual`` load, or else that of its profile, or else NaN.
    """
    fallback = np.array(of_profiles if usual is None else usual, float)
    is_needed = bool(np.isnan(fallback).all())
    if sheet is None:
        return fallback
    if header is None:
        candidates = find_load_columns(sheet, needed=is_needed)
        if not candidates:
            return fallback
        column = _only_column(candidates, sheet)
    else:
        column = load_column(sheet, match_name(header, sheet.cells, f"column of {sheet.name}"))

    loads = _read_kwh_a_day(column, sheet)
    is_gap = ~(loads > 0)  # NaN too
    if is_gap.all() and is_needed:
        raise UgsolarError(
            f"The column '{column.header}' holds no load above 0. Fill it in, in kWh a day."
        )
    if is_gap.any():
        if usual is not None:
            fate = f"given {usual:g} kWh a day"
        elif is_needed:
            fate = "left blank"
        else:
            fate = "given their profile's, if it has one"
        lines = join_briefly(sheet.cells.index[is_gap], 5)
        warn(f"{sheet.name}: line(s) {lines} have no load in '{column.header}', and are {fate}.")
    elif usual is not None:
        warn(f"Every row has its own load in '{column.header}', so `load` is not used.")
    return np.where(is_gap, fallback, loads)


def _only_column(columns: list[LoadColumn], sheet: Sheet) -> LoadColumn:
    """Take the only column; or the first of several that agree, as in a table of our own."""
    if len(columns) == 1:
        return columns[0]
    with suppress(UgsolarError), without_feedback():
        first, *others = (_read_kwh_a_day(column, sheet) for column in columns)
        if np.allclose(others, first, rtol=_SAME_LOAD, atol=0, equal_nan=True):
            return columns[0]
    headers = [column.header for column in columns]
    raise UgsolarError(
        f"Several columns could be the load: {join_briefly(headers)}. Choose one with "
        f"{option_with_value('column', {'load': headers[0]})}."
    )


def _read_kwh_a_day(column: LoadColumn, sheet: Sheet) -> np.ndarray:
    """Convert every cell, and report the units that they were read in."""
    loads = np.full(len(column.cells), np.nan)
    lines_by_unit: dict[LoadUnit, list[Hashable]] = {}
    decimal_mark = find_decimal_mark(column.cells)
    for i, (line, cell) in enumerate(column.cells.items()):
        if is_missing(cell):
            continue
        try:
            unit = column.unit_of(cell, column.row_units[i])
            loads[i] = _read_amount(cell, unit, decimal_mark) * unit.kwh_a_day
        except NotALoad as error:
            reason = f"'{cell}' in '{column.header}' is not a load: {error}"
            raise not_a_load_error(f"{sheet.name}, line {line}", reason) from None
        lines_by_unit.setdefault(unit, []).append(line)
    if lines_by_unit:
        _report_units(list(lines_by_unit), column, sheet.name)
        _check_assumed_days(lines_by_unit, column.header, sheet)
    return loads


def _report_units(units: list[LoadUnit], column: LoadColumn, source: str) -> None:
    """Say which units a column was read in, and warn of any doubt about them."""
    in_words = " or ".join(dict.fromkeys(unit.in_words() for unit in units))
    report_use(source, column.header, "the load", in_words)
    if column.units_header is not None:
        report_use(source, column.units_header, "the load's unit")
    for unit in units:
        if unit.doubt:
            warn(f"{source}: '{column.header}' is read in {unit.in_words()}, but {unit.doubt}.")


def _check_assumed_days(
    lines_by_unit: dict[LoadUnit, list[Hashable]], header: str, sheet: Sheet
) -> None:
    """Object to taking a load without a period as a day's, if the table suggests otherwise."""
    assumed_lines = []
    for unit, lines in lines_by_unit.items():
        if unit.is_period_assumed:
            assumed_lines += lines
    if not assumed_lines:
        return
    longer = [unit for unit in lines_by_unit if unit.days > 1]
    if longer:
        reason = f"'{header}' has no period there, while other rows are in {longer[0].in_words()}"
        raise not_a_load_error(f"{sheet.name}, line {join_briefly(assumed_lines, 5)}", reason)
    periods = header_of_periods(sheet)
    if periods is not None:
        warn(
            f"{sheet.name}: '{header}' names no period and is read as A DAY's load, but the column "
            f"'{periods}' suggests a longer one. If so, head it as in 'Load (kWh/month)'."
        )


def _read_amount(cell: str, unit: LoadUnit, decimal_mark: str | None) -> float:
    """Read a cell's number. Whether 1,200 has thousands is told by the column, then the unit."""
    match = THOUSANDS_OR_DECIMALS.match(cell)
    if match is None:
        has_thousands = False
    else:
        before_mark, mark = match.groups()
        has_thousands = _marks_thousands(mark, int(before_mark), unit, decimal_mark)
    amount, _ = parse_number(cell, large=has_thousands)
    return amount


def _marks_thousands(mark: str, before_mark: int, unit: LoadUnit, decimal_mark: str | None) -> bool:
    """Tell whether the mark in 1,200 or 1.200 parts thousands, or raise ``NotALoad``."""
    if decimal_mark is not None:
        return mark != decimal_mark
    is_small_unit = unit.energy in _SMALL_UNITS
    if is_small_unit and (mark == "," or before_mark < _LEAST_IN_SMALL_UNITS):
        return True
    if mark == "." and not is_small_unit:
        return False
    raise NotALoad(f"its '{mark}' could be thousands or decimals")
