"""Helpers for the formats that put a block of header lines above a table."""

import csv
import re
from collections.abc import Mapping
from itertools import zip_longest
from typing import NamedTuple

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.cells import cell_text
from ugsolar_gis.inputs.tables.layout import Sheet

_LONGEST_BLOCK = 200  # lines


class KnownColumn(NamedTuple):
    """What a format's column holds."""

    role: str
    unit: str = ""


def find_line(lines: list[str], pattern: str, within: int = _LONGEST_BLOCK) -> int | None:
    """Find the first of the top lines that starts with ``pattern``, quotes aside."""
    for position, line in enumerate(lines[:within]):
        if re.match(pattern, line.replace('"', "")):
            return position
    return None


def line_starts_with(lines: list[str], position: int, pattern: str) -> bool:
    """Tell whether there is a line at ``position`` that starts with ``pattern``, quotes aside."""
    return find_line(lines[position : position + 1], pattern) is not None


def cells_by_header(header_line: str, line: str) -> dict[str, str]:
    """Split a line into cells, and give each under its header."""
    separator = max(",;\t", key=header_line.count)
    # PVGIS lines its columns up with two tabs.
    is_doubled = separator + separator in header_line.strip(separator)
    headers = _split_line(header_line.lstrip("# "), separator, skip_empty=is_doubled)
    cells = _split_line(line, separator, skip_empty=is_doubled)
    return {header: cell for header, cell in zip_longest(headers, cells, fillvalue="") if header}


def _split_line(line: str, separator: str, *, skip_empty: bool) -> list[str]:
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell or not skip_empty]


def table_under(lines: list[str], header_position: int) -> pd.DataFrame:
    """Read the rows under a header: the lines that start with a figure.

    The table ends where words follow an empty line, as a legend or the next table does.
    """
    header_line = lines[header_position]
    rows: dict[int, dict[str, str]] = {}  # by line number, from 1
    after_gap = False
    for position in range(header_position + 1, len(lines)):
        text = lines[position].strip(' ",;\t')
        if not text:
            after_gap = bool(rows)
        elif text[0].isdigit() or text[0] == "-":
            rows[position + 1] = cells_by_header(header_line, lines[position])
            after_gap = False
        elif after_gap:
            break
    headers = list(cells_by_header(header_line, ""))
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=headers, dtype=object)


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Turn a table's values and headers into text, and number its rows from 1."""
    with_none_for_gaps = table.astype(object).where(table.notna(), None)
    cells = with_none_for_gaps.map(cell_text).rename(columns=str)
    return cells.astype(object).set_axis(range(1, len(table) + 1))


def known_sheet(
    name: str,
    cells: pd.DataFrame,
    known_columns: Mapping[str, KnownColumn],
    lat: object = None,
    lon: object = None,
) -> Sheet:
    """Make a sheet whose columns are known. Of two with one role, the first listed wins."""
    if cells.empty:
        raise UgsolarError(f"{name} has a header but no rows of data. Download it again.")
    if lat is not None:
        cells = cells.assign(lat=cell_text(lat), lon=cell_text(lon))
    possible = {"lat": KnownColumn("lat"), "lon": KnownColumn("lon"), **known_columns}
    present = {header: column for header, column in possible.items() if header in cells}
    units = {header: column.unit for header, column in present.items()}
    roles = {column.role: header for header, column in reversed(present.items())}
    return Sheet(name, cells, units=units, roles=roles)


def number_after_label(lines: list[str], label: str) -> str | None:
    """Find the number in a top line such as '# Latitude (degrees): 0.35', as text."""
    block = "\n".join(lines[:_LONGEST_BLOCK])
    match = re.search(rf"(?m)^[#\" ]*{label}[^:\n]*:[\s,;\"]*(?P<number>-?\d+(?:\.\d+)?)", block)
    return match["number"] if match else None
