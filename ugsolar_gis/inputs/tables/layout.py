"""Find the table within a sheet: its title, header, units and rows, with one row per date."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.load_wording import is_load_unit
from ugsolar_gis.inputs.tables.cells import Rows
from ugsolar_gis.inputs.tables.headers import coordinate_hint, recognise_header, standard_unit
from ugsolar_gis.inputs.tables.place_headers import name_rank, place_role
from ugsolar_gis.inputs.time.written_dates import month_number
from ugsolar_gis.inputs.values import is_missing

_DEEPEST_HEADER = 100  # rows from the top
_WEIGHT_OF_VAGUE_HEADER = 1 / 8
_FEWEST_MONTH_COLUMNS = 3
_NOT_UNITS_OF_MEASURES = (None, "", "s", "south", "west")
_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]+")
_STARTS_WITH_FIGURE = re.compile(r"[-+]?\d")
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|means?|averages?|avg):?", re.IGNORECASE)


class StatedFacts(NamedTuple):
    """What a file states beside its table."""

    utc_offset: float | None = None  # hours, of the place's standard time
    kwp: float | None = None  # the size of the PV system whose output it holds
    losses: float | None = None  # that system's, in percent


@dataclass
class Sheet:
    """Text cells under unique headers. The index is the line number in the file."""

    name: str
    cells: pd.DataFrame
    title: list[str] = field(default_factory=list)  # the lines above the header
    units: dict[str, str] = field(default_factory=dict)  # by header, where given apart from it
    roles: dict[str, str] | None = None  # each role's header, where the format fixes them
    stamps: pd.DataFrame | None = None  # each row's, where the format has its own kind of time
    facts: StatedFacts = field(default_factory=StatedFacts)
    why_no_ghi: str | None = None  # for a file that holds only something like it


def count_filled(cells: Iterable[str]) -> int:
    """Count the cells that are not empty."""
    return len([cell for cell in cells if cell])


def pad_cells(cells: list[str], width: int) -> list[str]:
    """Make a row ``width`` cells long, with empty cells or by cutting it."""
    return (cells + [""] * width)[:width]


def too_many_values_error(name: str, line: int, values: int, headers: int) -> UgsolarError:
    """Make the error for a row with values past the last header.

    They mean that a decimal comma has split a cell in two.
    """
    return UgsolarError(
        f"{name}, line {line}: {values} values under {headers} headers. Put quotes "
        "around values that hold the separator, such as decimal commas."
    )


def find_header_row(rows: Rows, wanted_headers: Collection[str] = ()) -> int | None:
    """Find the row, near the top, that names the most known columns and is not mostly numbers."""
    wanted = {header.casefold() for header in wanted_headers}
    scores = [_score_as_header(cells, wanted) for _, cells in rows[:_DEEPEST_HEADER]]
    return scores.index(max(scores)) if any(scores) else None


def _score_as_header(cells: list[str], wanted: set[str]) -> float:
    numbers = [cell for cell in cells if _PLAIN_NUMBER.fullmatch(cell)]
    if 2 * len(numbers) >= len(cells):
        return 0
    return sum(_weight_as_header(cell, wanted) for cell in set(cells))


def _weight_as_header(cell: str, wanted: set[str]) -> float:
    """Rate a cell as a header. 'School' may be one, but is as often a site's type."""
    if cell.casefold() in wanted:
        return 1
    if recognise_header(cell) or month_number(cell) or coordinate_hint(cell) or place_role(cell):
        return 1
    if name_rank(cell) is None:
        return 0
    return 1 if "name" in cell.lower() else _WEIGHT_OF_VAGUE_HEADER


def sheet_from_rows(
    rows: Rows, name: str, wanted_headers: Collection[str] = (), *, places: bool = False
) -> Sheet:
    """Find the table among rows. A list of ``places`` keeps its totals, which its reader weighs."""
    header_position = find_header_row(rows, wanted_headers)
    if header_position is None:
        raise UgsolarError(
            f"{name} has no header with known column names; it starts: {_start_of(rows)!r}. "
            "Add a header, or name the columns, for example `column={'lat': 'Northing'}`."
        )
    _, header_cells = rows[header_position]
    headers = _unique_headers(header_cells)
    body = []
    for line, cells in rows[header_position + 1 :]:
        if any(cells[len(header_cells) :]):
            raise too_many_values_error(name, line, len(cells), len(headers))
        if cells != header_cells:  # which is repeated where files were joined
            body.append((line, pad_cells(cells, len(headers))))

    units = {}
    if body:
        _, first_cells = body[0]
        is_units_row = _is_units_row_of_list if places else _is_units_row
        if is_units_row(first_cells):
            units = _units_by_header(headers, first_cells)
            body = body[1:]
    if not places:
        body = without_summaries(body, name)
    if not body:
        raise UgsolarError(f"{name} has a header but no rows of data. Export it again.")
    title = [" ".join(filter(None, cells)) for _, cells in rows[:header_position]]
    return Sheet(name, frame_of_rows(body, headers), title, units)


def frame_of_rows(rows: Rows, headers: list[str]) -> pd.DataFrame:
    """Put rows of text under their headers, with their line numbers as the index."""
    lines = [line for line, _ in rows]
    return pd.DataFrame([cells for _, cells in rows], index=lines, columns=headers, dtype=object)


def _start_of(rows: Rows) -> str:
    """Quote the start of the first row, for a message."""
    if not rows:
        return ""
    _, cells = rows[0]
    return ", ".join(cells[:8])[:120]


def _unique_headers(cells: list[str]) -> list[str]:
    """Drop the empty cells that end a header row, and number other empty or repeated ones."""
    cells = list(cells)
    while not cells[-1]:
        cells.pop()
    headers = []
    for position, cell in enumerate(cells):
        is_new = cell != "" and cell not in cells[:position]
        headers.append(cell if is_new else f"{cell} [{position + 1}]")
    return headers


def _units_by_header(headers: list[str], cells: list[str]) -> dict[str, str]:
    return {header: cell.strip("()[]") for header, cell in zip(headers, cells, strict=True) if cell}


def _is_units_row(cells: list[str]) -> bool:
    """Tell a row that has no figures, and is mostly units or has one that is beyond doubt.

    North and East are places too, so a direction settles nothing.
    """
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if standard_unit(cell) is not None and cell != "1"]
    if any(re.search(r"\d", cell) for cell in filled if cell not in units):
        return False
    if 2 * len(units) > len(filled):
        return True
    of_measures = [cell for cell in units if standard_unit(cell) not in _NOT_UNITS_OF_MEASURES]
    return any(len(cell) > 1 or cell in ("h", "%") for cell in of_measures)


def _is_units_row_of_list(cells: list[str]) -> bool:
    """Tell a row of units from a site, which may be called 'C' and have only dashes beside it."""
    filled = [cell for cell in cells if cell == "m" or not is_missing(cell)]
    if any(_STARTS_WITH_FIGURE.match(cell) for cell in filled):
        return False
    if not filled or any(is_load_unit(cell) for cell in filled):
        return True
    if cells[0].lower() in ("north", "south", "east", "west"):
        return False
    return len("".join(filled)) > 1 and _is_units_row(filled)


def without_summaries(body: Rows, name: str) -> Rows:
    """Drop the totals and footnotes that follow the data."""
    width = max((count_filled(cells) for _, cells in body[:50]), default=0)
    while body:
        line, cells = body[-1]
        filled = [cell for cell in cells if cell]
        fills_only_first_cell = width > 1 and filled == cells[:1]
        is_footnote = fills_only_first_cell and not _STARTS_WITH_FIGURE.match(cells[0])
        if filled and not is_footnote and not _SUMMARY.fullmatch(filled[0]):
            break
        warn(f"{name}: left out line {line} ({' '.join(filled)[:40]!r}), a total or a note.")
        body.pop()
    return body


def one_row_per_date(sheet: Sheet) -> Sheet:
    """Turn months across columns into rows, and a column that names parameters into columns."""
    return _with_parameters_across(_with_months_down(sheet))


def _with_months_down(sheet: Sheet) -> Sheet:
    """Turn a column for each month into the columns ``month`` and ``value``."""
    months = [header for header in sheet.cells if month_number(header)]
    if len(months) < _FEWEST_MONTH_COLUMNS:
        return sheet
    others = [header for header in sheet.cells if header not in months]
    cells = sheet.cells.melt(
        others, months, var_name="month", value_name="value", ignore_index=False
    )
    return replace(sheet, cells=cells.sort_index(kind="stable"))


def _with_parameters_across(sheet: Sheet) -> Sheet:
    """Turn a column of parameters and a column of values into a column for each parameter."""
    cells = sheet.cells
    parameter_header = value_header = None
    keys = []  # the headers of the place and the date
    for header in cells:
        known = recognise_header(header)
        if known is None:
            continue
        if known.role == "parameter":
            parameter_header = header
        elif known.role == "value":
            value_header = header
        elif header not in keys:
            keys.append(header)
    if parameter_header is None or value_header is None:
        return sheet

    units = dict(sheet.units)
    unit_header = next((header for header in cells if header.lower() in ("unit", "units")), None)
    if unit_header is not None:
        units.update(zip(cells[parameter_header], cells[unit_header], strict=True))
    if not keys or cells.duplicated([*keys, parameter_header]).any():
        raise UgsolarError(
            f"{sheet.name} gives one parameter twice for the same place and date. "
            "Add a station or year column that tells the rows apart."
        )
    first_rows = cells.drop_duplicates(keys)
    wide = cells.pivot(index=keys, columns=parameter_header, values=value_header).reset_index()
    cells = first_rows[keys].merge(wide, how="left").fillna("").set_axis(first_rows.index)
    return replace(sheet, cells=cells, units=units)
