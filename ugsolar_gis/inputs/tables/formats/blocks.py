"""What the formats that put a header block above a table share."""

import csv
import re
from collections.abc import Mapping
from itertools import zip_longest

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.cells import cell_text
from ugsolar_gis.inputs.tables.layout import Sheet

Roles = Mapping[str, tuple[str, str]]  # a header's role and unit


def line_of(lines: list[str], pattern: str, start: int = 0, within: int = 200) -> int | None:
    """The position of the first line near the top that starts with ``pattern``, quotes aside."""
    near = enumerate(lines[start : start + within], start)
    return next((i for i, line in near if re.match(pattern, line.replace('"', ""))), None)


def fields(header: str, line: str) -> dict[str, str]:
    """One line's cells by the header's."""
    mark = max(",;\t", key=header.count)
    doubled = mark * 2 in header.strip(mark)  # PVGIS lines its columns up with two tabs
    rows = (
        csv.reader([text], delimiter=mark, skipinitialspace=True)
        for text in (header.lstrip("# "), line)
    )
    names, cells = ([c.strip() for c in next(row, []) if c or not doubled] for row in rows)
    return {name: cell for name, cell in zip_longest(names, cells, fillvalue="") if name}


def table_at(lines: list[str], top: int) -> pd.DataFrame:
    """The rows under the header at ``top``: the lines that start with a figure.

    The table ends where words follow an empty line, as a legend or the next table does.
    """
    rows: dict[int, dict[str, str]] = {}
    after_gap = False
    for number, line in enumerate(lines[top + 1 :], top + 2):
        if not (text := line.strip(' ",;\t')):
            after_gap = bool(rows)
        elif text[0].isdigit() or text[0] == "-":
            rows[number], after_gap = fields(lines[top], line), False
        elif after_gap:
            break
    return pd.DataFrame([*rows.values()], [*rows], [*fields(lines[top], "")], dtype=object)


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    plain = table.astype(object).where(table.notna(), None).map(cell_text).rename(columns=str)
    return plain.astype(object).set_axis(range(1, len(table) + 1))


def known_sheet(
    name: str, cells: pd.DataFrame, roles: Roles, lat: object = None, lon: object = None
) -> Sheet:
    """A sheet whose columns are not guessed at. Of two with one role, the first listed wins."""
    if cells.empty:
        raise UgsolarError(f"{name} has a header but no rows of data. Download it again.")
    if lat is not None:
        cells = cells.assign(lat=cell_text(lat), lon=cell_text(lon))
    found = {"lat": ("lat", ""), "lon": ("lon", ""), **roles}
    found = {header: about for header, about in found.items() if header in cells}
    units = {header: unit for header, (_, unit) in found.items()}
    chosen = {role: header for header, (role, _) in reversed(found.items())}
    return Sheet(name, cells, units=units, roles=chosen)


def stated(lines: list[str], label: str) -> str | None:
    """The number after ``label`` and a colon, in the lines at the top."""
    found = re.search(
        rf"(?m)^[#\" ]*{label}[^:\n]*:[\s,;\"]*(-?\d+(?:\.\d+)?)", "\n".join(lines[:200])
    )
    return found and found[1]
