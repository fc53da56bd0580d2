"""Pick a sheet's columns and parse them, naming the line and value of anything unreadable."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, match_name, option_with_value
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.number_marks import find_thousands_mark
from ugsolar_gis.inputs.quantities import GHI, quantity_in, quantity_other_than_ghi
from ugsolar_gis.inputs.tables.headers import (
    ALIASES,
    MEASURES,
    KnownHeader,
    coordinate_hint,
    measure_in_title,
    recognise_header,
    standard_unit,
    text_in_brackets,
)
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.place_headers import name_rank

Parsed = TypeVar("Parsed")
_MOST_UNREADABLE = 0.05  # of a column's cells
_ANSWERS = {"", "yes", "no", "true", "false"}
_RANK_OF_HINTS = 0  # they only ever compete with each other


class Column(NamedTuple):
    """One column's text cells, indexed by their line in the file."""

    source: str  # the file's name
    header: str
    unit: str  # as it is written; empty if there is none
    cells: pd.Series

    @property
    def label(self) -> str:
        """The column as a message names it."""
        return f"'{self.header}' in {self.source}"

    def parse_cells(
        self, parse: Callable[[str], Parsed], expected: str, gap: Parsed, lenient: bool = False
    ) -> list[Parsed]:
        """Parse every cell, and refuse the column if too many are not what is ``expected``.

        A few unreadable cells among many become ``gap``; if ``lenient``, any short of all do.
        """
        value_of_text = {}
        unreadable = []
        for text in self.cells.unique():
            try:
                value_of_text[text] = parse(text)
            except ValueError:
                value_of_text[text] = gap
                unreadable.append(text)
        if unreadable:
            self._report_unreadable(unreadable, expected, lenient)
        return [value_of_text[text] for text in self.cells.tolist()]

    def _report_unreadable(self, texts: list[str], expected: str, lenient: bool) -> None:
        """Warn of the cells that hold ``texts``, or refuse the column if they are too many."""
        lines = self.cells.index[self.cells.isin(texts)]
        fault = (
            f"{self.source}, line {lines[0]}: {str(texts[0])!r} in column "
            f"'{self.header}' is not {expected}"
        )
        filled_count = self.cells.ne("").sum()
        most_allowed = filled_count - 1 if lenient else _MOST_UNREADABLE * len(self.cells)
        if len(lines) > most_allowed:
            raise UgsolarError(f"{fault}. Correct it, or leave the cell empty.")
        warn(f"{fault}. Such cells, {len(lines):,} in all, are taken as empty.")


def column_of(sheet: Sheet, header: str, unit: str = "") -> Column:
    """Take the column under ``header`` from a sheet."""
    return Column(sheet.name, header, unit, sheet.cells[header])


def several_columns_error(sheet: Sheet, role: str, headers: list[str]) -> UgsolarError:
    """Make the error that asks which of ``headers`` has a role."""
    return UgsolarError(
        f"{sheet.name} has several columns for {role}: {join_briefly(headers)}. "
        f"Choose one with {option_with_value('column', {role: headers[0]})}."
    )


def pick_columns(
    sheet: Sheet, mapping: Mapping[str, str], roles: set[str], spare: Collection[str] = ()
) -> dict[str, Column]:
    """Pick the column for each of ``roles`` that the sheet has; ``mapping`` overrides the aliases.

    A ``spare`` role that several columns could have is left out, not asked about.
    """
    asked_for = _headers_asked_for(sheet, mapping)
    if sheet.roles is not None:
        headers = sheet.roles | asked_for
    else:
        headers = _recognise_headers(sheet, asked_for, roles, spare) | asked_for
    units = {header: _unit_of_column(sheet, header) for header in headers.values()}

    # The title may say what a column of bare values holds, and may give its unit.
    subject = measure_in_title(" ".join(sheet.title))
    if subject is not None:
        if "value" in headers and not headers.keys() & set(MEASURES):
            headers[subject.role] = headers["value"]
        if subject.role in headers and not units[headers[subject.role]]:
            units[headers[subject.role]] = subject.unit
    return {
        role: column_of(sheet, header, units[header])
        for role, header in headers.items()
        if role in roles
    }


def _headers_asked_for(sheet: Sheet, mapping: Mapping[str, str]) -> dict[str, str]:
    """Check the user's own choice of a header for each role, and spell it as the sheet does."""
    all_headers = [str(header) for header in sheet.cells]
    headers = {}
    for typed_role, typed_header in mapping.items():
        role = match_name(typed_role, ALIASES, "column role")
        headers[role] = match_name(typed_header, all_headers, f"column of {sheet.name}")
    if "ghi" in headers:
        other = quantity_other_than_ghi(headers["ghi"])
        if other is not None:
            warn(f"'{headers['ghi']}' looks like {other}, but is used as {GHI} as you asked.")
    return headers


def _recognise_headers(
    sheet: Sheet, asked_for: Mapping[str, str], roles: set[str], spare: Collection[str]
) -> dict[str, str]:
    """Find a header for each of ``roles`` that the user has not chosen one for."""
    free_headers = [
        header
        for header in sheet.cells
        if header not in asked_for.values() and sheet.cells[header].ne("").any()
    ]
    picked = {}
    if "name" in roles:
        name_header = _find_name_header(sheet, free_headers)
        if name_header is not None:
            picked["name"] = name_header

    candidates = _candidates_by_role(free_headers)
    open_roles = (roles | {"value"}) - asked_for.keys()
    for role in candidates.keys() & open_roles:
        known = candidates[role]
        # Where there are degrees, x, y and metres are no rivals.
        rivals = [header for header in known if not known[header].is_map_grid]
        if len(rivals) < 2 or role == "date":
            picked[role] = min(rivals or known, key=lambda header: known[header].rank)
        elif role not in spare:
            raise several_columns_error(sheet, role, rivals)
    if "ghi" in picked and quantity_in(picked["ghi"]) is None:
        _refuse_other_quantity(sheet, picked["ghi"])
    return picked


def _candidates_by_role(headers: list[str]) -> dict[str, dict[str, KnownHeader]]:
    """Sort headers by the role that they could have. Names are chosen apart from these."""
    candidates: dict[str, dict[str, KnownHeader]] = defaultdict(dict)
    for header in headers:
        known = recognise_header(header)
        if known is None or known.role == "name":
            continue
        is_percent_of_sunshine = known.role == "sunshine_h" and standard_unit(known.unit) == "%"
        role = "rsh" if is_percent_of_sunshine else known.role
        candidates[role][header] = known

    axes_without_alias = [axis for axis in ("lat", "lon") if axis not in candidates]
    for axis in axes_without_alias:
        for header in headers:
            if coordinate_hint(header) == axis:
                candidates[axis][header] = KnownHeader(axis, "", _RANK_OF_HINTS)

    dates = candidates.get("date", {})
    if len(dates) == 2 and "hour" not in candidates:  # a date column and a time column
        time_header = max(dates, key=lambda header: (dates[header].rank, header))
        candidates["hour"][time_header] = dates[time_header]
    return dict(candidates)


def _find_name_header(sheet: Sheet, headers: list[str]) -> str | None:
    """Choose the sites' names by their header. Yes and no, under 'School', are no names."""
    ranks = {}
    for header in headers:
        rank = name_rank(header)
        if rank is not None:
            ranks[header] = rank
    for header in sorted(ranks, key=lambda header: ranks[header]):
        texts = {cell.lower() for cell in sheet.cells[header].unique()}
        if not texts <= _ANSWERS:
            return header
    return None


def _refuse_other_quantity(sheet: Sheet, header: str) -> None:
    """Refuse a vague header, such as 'radiation', if the title or file's name says it is no GHI."""
    other = quantity_other_than_ghi(*sheet.title[:3], Path(sheet.name).stem)
    if other is not None:
        raise UgsolarError(
            f"By its title or name, {sheet.name} holds {other}, not {GHI}. If '{header}' is the "
            f"latter, give {option_with_value('column', {'ghi': header})}."
        )


def _unit_of_column(sheet: Sheet, header: str) -> str:
    """Find a column's unit: as its format fixes it, or in its header, or in a row of units."""
    if sheet.roles is not None and header in sheet.units:
        return sheet.units[header]
    known = recognise_header(header)
    in_header = text_in_brackets(header) if known is None else known.unit
    return in_header or sheet.units.get(header, "")


def read_numbers(column: Column, *, large: bool = False) -> tuple[np.ndarray, str]:
    """Read a column's values and its unit, which may be typed beside each value."""
    thousands = find_thousands_mark(column.cells)

    def parse(text: str) -> tuple[float, str]:
        value, unit = values.parse_number(text, large=large, thousands=thousands)
        if unit and not standard_unit(unit):
            raise ValueError(text)
        return value, unit

    cells = column.parse_cells(parse, "a number", (np.nan, ""))
    numbers, typed_units = zip(*cells, strict=True)
    return np.array(numbers), _common_unit(column, typed_units)


def _common_unit(column: Column, typed_units: Iterable[str]) -> str:
    """Give the fullest of the units in a column's cells and header, and refuse any that clash.

    kWh/m2 agrees with kWh/m2/day, which is the fuller.
    """
    spellings = {}
    for unit in (*typed_units, column.unit):
        standard = standard_unit(unit)
        if standard:
            spellings[standard] = unit
    if not spellings:
        return column.unit
    in_order = sorted(spellings)
    barest, fullest = in_order[0], in_order[-1]
    if not fullest.startswith(barest):
        raise UgsolarError(
            f"{column.source}: column '{column.header}' mixes the units "
            f"{join_briefly(spellings[unit] for unit in in_order)}. Use one unit throughout."
        )
    return spellings[fullest]
