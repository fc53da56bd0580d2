"""Find the column of a list that holds each site's load."""

import re
from typing import NamedTuple

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, option_with_value
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.load_wording import Wording, read_wording
from ugsolar_gis.inputs.places.load_units import LoadUnit, NotALoad, load_unit
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.values import is_missing, parse_number

# Words that make a load only a part of a site's, or what it does not use.
_NOT_THE_LOAD = {
    *("unmet", "unserved", "met", "shed", "shedding", "lost", "deficit", "surplus", "excess"),
    *("saving", "savings", "saved", "night", "nighttime", "nightly", "overnight", "evening"),
    *("daytime", "standby"),
}
# Words for other things that are measured in kWh, or that have a load or a demand of their own.
_OTHER_THINGS = {
    *("battery", "storage", "capacity", "size", "pv", "solar", "yield", "generation", "generated"),
    *("production", "produced", "output", "supply", "supplied", "export", "exported", "sold"),
    *("tariff", "price", "cost", "charge", "rate", "reading", "balance", "factor", "growth"),
    *("loss", "losses", "increase", "change", "margin", "time", "ghi", "irradiation", "radiation"),
    *("water", "fuel", "diesel", "petrol", "gas", "firewood", "charcoal", "food", "drug"),
    *("patient", "case", "viral", "work", "teaching"),
}
# The last words of a header over units, as in 'Load unit'.
_UNIT_WORDS = ("unit", "units", "uom", "per", "period", "basis", "frequency", "interval")
# A header over periods, such as 'Billing days', has one of the first words, and may add the second.
_PERIOD_WORDS = {"month", "quarter", "week", "period", "days", "billing", "bill", "billed"}
_WORDS_BESIDE_PERIODS = {
    *("reporting", "reading", "date", "year", "start", "end", "number", "no", "of", "in"),
}
# Words that leave it in doubt whether a load is the whole of a site's.
_PART_WORDS = {"peak", "max", "maximum", "min", "minimum", "base", "critical", "lighting"}


class LoadColumn(NamedTuple):
    """A column that may hold loads, with all that may give their units."""

    header: str
    cells: pd.Series
    units_row: str  # the cell under the header, where the table has a row of units
    title_lines: list[str]  # those above the table that speak of a unit
    units_header: str | None  # of a column that gives each row's unit
    row_units: list[str]  # that column's cells, which are empty if there is no such column

    def unit_of(self, cell: str, row_unit: str) -> LoadUnit:
        """Work out the unit of one cell, or raise ``NotALoad``. What is nearest counts most."""
        own_unit = _unit_after_number(cell)
        return load_unit([own_unit, row_unit, self.units_row, self.header, *self.title_lines])


def load_column(sheet: Sheet, header: str) -> LoadColumn:
    """Gather a column's cells with its column of units, units row, header and title."""
    units_row = sheet.units.get(header, "")
    title_lines = _units_in_title(sheet.title, read_wording(f"{units_row}, {header}"))
    units_header = _column_of_units(sheet)
    row_units = [""] * len(sheet.cells)
    if units_header is not None:
        row_units = list(sheet.cells[units_header])
    return LoadColumn(header, sheet.cells[header], units_row, title_lines, units_header, row_units)


def _units_in_title(title: list[str], header: Wording) -> list[str]:
    """Select the lines above the table that add to its header, as 'Loads in Wh a day' may."""
    lines = []
    for line in title:
        wording = read_wording(line)
        adds_energy = wording.energy and not header.energy
        adds_period = wording.has_period and not header.has_period
        is_about_loads = wording.names_load or wording.energy or not wording.unknown_words
        if (adds_energy or adds_period) and is_about_loads:
            lines.append(line)
    return lines


def _column_of_units(sheet: Sheet) -> str | None:
    """Find a column such as 'Unit' or 'Load unit' that gives each row's unit."""
    for header in sheet.cells:
        words = header.lower().replace("_", " ").split()
        if not words or words[-1] not in _UNIT_WORDS:
            continue
        if read_wording(" ".join(words[:-1])).unknown_words:  # the unit of something else
            continue
        texts = (text for text in sheet.cells[header].unique() if text[:1].isalpha())
        if any(read_wording(text).states_unit for text in texts):
            return header
    return None


def _unit_after_number(cell: str) -> str:
    """Take the unit written after a cell's number, which is empty for a bare number."""
    try:
        _, unit = parse_number(cell)
    except ValueError:
        raise NotALoad("it is not a number") from None
    wording = read_wording(unit)
    is_known = wording.states_unit or unit.lower() in ("", "units")
    if wording.unknown_words or not is_known:
        raise NotALoad(f"'{unit}' is not a known unit")
    return unit


def _why_no_load(column: LoadColumn) -> str | None:
    """Say why none of a column's filled cells is a load. None if one is, or if all are empty."""
    first_reason = None
    for cell, row_unit in dict.fromkeys(zip(column.cells, column.row_units, strict=True)):
        if is_missing(cell):
            continue
        try:
            column.unit_of(cell, row_unit)
        except NotALoad as error:
            if first_reason is None:
                first_reason = f"'{cell}' in '{column.header}' is not a load: {error}"
        else:
            return None
    return first_reason


def not_a_load_error(source: str, reason: str) -> UgsolarError:
    """Word the error for a column or a cell that is not a load."""
    return UgsolarError(
        f"{source}: {reason}. Give plain numbers under a header such as 'Load (kWh/day)': in Wh, "
        "kWh, MWh or MJ, per day, week, month, quarter or year."
    )


def find_load_columns(sheet: Sheet, *, needed: bool) -> list[LoadColumn]:
    """Find the columns that are the load by its words, unit and cells.

    One that only may be the load is taken if a load is ``needed``, as none was given.
    """
    sure = []
    likely = []
    reasons = []  # why the columns that looked like loads are not
    for header in sheet.cells:
        column = load_column(sheet, header)
        if not _may_be_load(column) or _is_for_the_daytime(header, sheet):
            continue
        reason = _why_no_load(column)
        if reason is not None:
            reasons.append(reason)
        elif _is_surely_load(column):
            sure.append(column)
        else:
            likely.append(column)

    if sure:
        filled = [column for column in sure if not column.cells.map(is_missing).all()]
        return filled or sure
    if needed:
        if not likely:
            raise _no_load_column_error(sheet, reasons)
        if len(likely) == 1:
            warn(f"'{likely[0].header}' is taken as each site's whole load. Check that it is.")
        return likely
    for reason in reasons:
        warn(f"{sheet.name}: {reason}. That column is not used.")
    for column in likely:
        warn(
            f"'{column.header}' may not be a site's whole load, so every row is given `load`. "
            f"To use it, give {option_with_value('column', {'load': column.header})}."
        )
    return []


def _no_load_column_error(sheet: Sheet, reasons: list[str]) -> UgsolarError:
    choice = option_with_value("column", {"load": "HEADER"})
    if reasons:
        error = not_a_load_error(sheet.name, reasons[0])
        return UgsolarError(f"{error} For another column, give {choice}.")
    return UgsolarError(
        f"No load is given, and no column of {sheet.name} is plainly a site's whole load: it has "
        f"{join_briefly(sheet.cells, 12)}. Give `load` in kWh a day, or {choice}."
    )


def _is_for_the_daytime(header: str, sheet: Sheet) -> bool:
    """Tell 'Day load' beside 'Night load', which is a part, from a load for a whole day."""
    words = _words(header)
    if "day" not in words or "total" in words:
        return False
    position = words.index("day")
    all_headers = [_words(other) for other in sheet.cells]
    for night in ("night", "evening"):
        twin = words.copy()
        twin[position] = night
        if twin in all_headers:
            return True
    return False


def header_of_periods(sheet: Sheet) -> str | None:
    """Find a column such as 'Month' or 'Billing days', by which a row would be more than a day."""
    for header in sheet.cells:
        words = set(_words(header))
        if words & _PERIOD_WORDS and words <= _PERIOD_WORDS | _WORDS_BESIDE_PERIODS:
            return header
    return None


def _words(header: str) -> list[str]:
    return re.findall(r"[a-z]+", header.lower())


def _has_energy_unit(column: LoadColumn) -> bool:
    """Tell whether the header, the units row or the first filled cell has a unit of energy."""
    texts = [column.units_row, column.header]
    first_cell = next((cell for cell in column.cells if not is_missing(cell)), "")
    if first_cell[:1].isdigit():
        texts.append(first_cell)
    return any(read_wording(text).energy for text in texts)


def _may_be_load(column: LoadColumn) -> bool:
    """Tell a load of some kind from a 'Load factor', a 'Water demand' or a 'Battery (kWh)'."""
    wording = read_wording(column.header)
    other_words = set(wording.unknown_words)
    if other_words & _NOT_THE_LOAD:
        return False
    if wording.unknown_after_load and wording.unknown_after_load[0] in _OTHER_THINGS:
        return False
    has_energy = _has_energy_unit(column)
    if wording.names_load and has_energy:
        return True
    if other_words & _OTHER_THINGS:
        return False
    return has_energy or (wording.names_load and not wording.unknown_after_load)


def _is_surely_load(column: LoadColumn) -> bool:
    """Tell whether a column that may be a load is plainly a site's whole load."""
    wording = read_wording(column.header)
    other_words = set(wording.unknown_words)
    if not other_words:
        return True
    words_before_load = other_words - set(wording.unknown_after_load)
    if other_words & _PART_WORDS or words_before_load & _OTHER_THINGS:
        return False
    return wording.names_load and _has_energy_unit(column)
