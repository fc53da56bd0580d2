"""What the formats that put a header block above a table share."""

import csv
import re
from collections.abc import Mapping

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.cells import cell_text
from ugsolar_gis.inputs.tables.layout import Sheet

Roles = Mapping[str, tuple[str, str]]  # a header's role and unit


def line_of(lines: list[str], pattern: str, start: int = 0, within: int = 200) -> int | None:
    """The position of the first line near the top that starts with ``pattern``."""
    found = (
        i for i, line in enumerate(lines[start : start + within], start) if re.match(pattern, line)
    )
    return next(found, None)


def table_at(lines: list[str], top: int, skip: int = 0) -> pd.DataFrame:
    """The cells under the header at ``top``, and after ``skip`` more lines, up to an empty one."""
    header = lines[top].lstrip("# ")
    mark = max(",;\t", key=header.count)
    doubled = mark * 2 in header.strip(mark)  # PVGIS lines its columns up with two tabs
    rows: dict[int, list[str]] = {}
    for number, line in enumerate([header, *lines[top + 1 + skip :]], top + 1 + skip):
        if not line.strip(f"{mark} "):
            break
        cells = next(csv.reader([line], delimiter=mark, skipinitialspace=True))
        rows[number] = [cell.strip() for cell in cells if cell or not doubled]
    names = rows.pop(top + 1 + skip)
    body = [(row + [""] * len(names))[: len(names)] for row in rows.values()]
    table = pd.DataFrame(body, list(rows), names, dtype=object)
    return table.loc[:, ~table.columns.duplicated() & (table.columns != "")]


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
