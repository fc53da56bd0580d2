"""Find the table within a sheet: its title, header, units and rows, with one row per date."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.load_wording import is_load_unit
from ugsolar_gis.inputs.tables.cells import Rows
from ugsolar_gis.inputs.tables.headers import hinted, recognise, standard_unit
from ugsolar_gis.inputs.tables.place_headers import name_rank, place_role
from ugsolar_gis.inputs.time.written_dates import month_number
from ugsolar_gis.inputs.values import is_missing

_DEEPEST_HEADER = 100
_DIRECTIONS = ("", "s", "south", "west")
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|means?|averages?|avg):?", re.IGNORECASE)


@dataclass
class Sheet:
    """Text cells under unique headers. The index is the line number in the file."""

    name: str
    cells: pd.DataFrame
    title: list[str] = field(default_factory=list)  # the lines above the header
    units: dict[str, str] = field(default_factory=dict)  # by header, where given apart from it
    roles: dict[str, str] | None = None  # each role's header, where the format fixes them
    stamps: pd.DataFrame | None = None  # each row's, where the format has its own kind of time
    facts: dict[str, float] = field(default_factory=dict)  # any utc_offset, kwp and losses stated
    why_no_ghi: str | None = None  # for a file that holds only something like it


def header_row(rows: Rows, wanted: Collection[str] = ()) -> int | None:
    """The row, near the top, that names the most known columns and holds no plain numbers."""
    asked = {name.casefold() for name in wanted}

    def score(cells: list[str]) -> float:
        if sum(bool(re.fullmatch(r"[-+]?[\d.,]+", cell)) for cell in cells) * 2 >= len(cells):
            return 0
        return sum(
            1 if cell.casefold() in asked else _weight_as_header(cell) for cell in set(cells)
        )

    scores = [score(cells) for _, cells in rows[:_DEEPEST_HEADER]]
    return scores.index(max(scores)) if any(scores) else None


def _weight_as_header(cell: str) -> float:
    """Rate a cell as a header. 'School' may be one, but is as often a site's type."""
    if recognise(cell) or month_number(cell) or hinted(cell) or place_role(cell):
        return 1
    if name_rank(cell) is None:
        return 0
    return 1 if "name" in cell.lower() else 1 / 8


def sheet_from(
    rows: Rows, name: str, wanted: Collection[str] = (), *, places: bool = False
) -> Sheet:
    """Find the table among rows. A list of ``places`` keeps its totals, which its reader weighs."""
    top = header_row(rows, wanted)
    if top is None:
        first = ", ".join(rows[0][1][:8])[:120] if rows else ""
        raise UgsolarError(
            f"{name} has no header with known column names; it starts: {first!r}. "
            "Add a header, or name the columns, for example `column={'lat': 'Northing'}`."
        )
    header, body = list(rows[top][1]), rows[top + 1 :]
    while not header[-1]:
        header.pop()
    width = len(header)
    for line, cells in body:
        # Numbers past the last header mean that a decimal comma has split a cell in two.
        if len(cells) > len(rows[top][1]) and any(cells[len(rows[top][1]) :]):
            raise UgsolarError(
                f"{name}, line {line}: {len(cells)} values under {width} headers. Put quotes "
                "around values that hold the separator, such as decimal commas."
            )
    body = [(line, (cells + [""] * width)[:width]) for line, cells in body if cells != rows[top][1]]
    header = [h if h and h not in header[:i] else f"{h} [{i + 1}]" for i, h in enumerate(header)]
    units = {}
    is_units_row = _is_units_row_of_list if places else _is_units_row
    if body and is_units_row(body[0][1]):
        units = {h: u.strip("()[]") for h, u in zip(header, body.pop(0)[1], strict=True) if u}
    if not places:
        body = without_summaries(body, name)
    if not body:
        raise UgsolarError(f"{name} has a header but no rows of data. Export it again.")
    lines, values = zip(*body, strict=True)
    table = pd.DataFrame(list(values), index=list(lines), columns=header, dtype=object)
    title = [" ".join(filter(None, cells)) for _, cells in rows[:top]]
    return Sheet(name, table, title, units)


def _is_units_row(cells: list[str]) -> bool:
    """No figures, and mostly units: North and East are places too."""
    filled = [cell for cell in cells if cell]
    known = [cell for cell in filled if standard_unit(cell) is not None and cell != "1"]
    if any(re.search(r"\d", cell) for cell in filled if cell not in known):
        return False
    measures = [cell for cell in known if standard_unit(cell) not in _DIRECTIONS]
    return 2 * len(known) > len(filled) or any(len(cell) > 1 or cell in "h%" for cell in measures)


def _is_units_row_of_list(cells: list[str]) -> bool:
    """Tell a row of units from a site, which may be called 'C' and have only dashes beside it."""
    filled = [cell for cell in cells if cell == "m" or not is_missing(cell)]
    if any(re.match(r"[-+]?\d", cell) for cell in filled):
        return False
    if not filled or any(is_load_unit(cell) for cell in filled):
        return True
    if cells[0].lower() in ("north", "south", "east", "west"):
        return False
    return len("".join(filled)) > 1 and _is_units_row(filled)


def without_summaries(body: Rows, name: str) -> Rows:
    """Drop the totals and footnotes that follow the data."""
    width = max((sum(map(bool, cells)) for _, cells in body[:50]), default=0)
    while body:
        line, cells = body[-1]
        filled = [cell for cell in cells if cell]
        footnote = width > 1 and filled == cells[:1] and not re.match(r"[-+]?\d", cells[0])
        if filled and not footnote and not _SUMMARY.fullmatch(filled[0]):
            break
        warn(f"{name}: left out line {line} ({' '.join(filled)[:40]!r}), a total or a note.")
        body.pop()
    return body


def one_row_per_date(sheet: Sheet) -> Sheet:
    """Turn months across columns into rows, and a column that names parameters into columns."""
    cells = sheet.cells
    months = [header for header in cells if month_number(header)]
    if len(months) >= 3:
        cells = cells.melt(
            [header for header in cells if header not in months],
            months,
            var_name="month",
            value_name="value",
            ignore_index=False,
        ).sort_index(kind="stable")
    roles = {header: found[0] for header in cells if (found := recognise(header))}
    named = {role: header for header, role in roles.items()}
    units = dict(sheet.units)
    if {"parameter", "value"} <= named.keys():
        parameter, value = named["parameter"], named["value"]
        if unit := next((h for h in cells if h.lower() in ("unit", "units")), None):
            units |= dict(zip(cells[parameter], cells[unit], strict=True))
        keys = [header for header, role in roles.items() if role not in ("parameter", "value")]
        if not keys or cells.duplicated([*keys, parameter]).any():
            raise UgsolarError(
                f"{sheet.name} gives one parameter twice for the same place and date. "
                "Add a station or year column that tells the rows apart."
            )
        lines = cells.drop_duplicates(keys)
        wide = cells.pivot(index=keys, columns=parameter, values=value).reset_index()
        cells = lines[keys].merge(wide, how="left").fillna("").set_axis(lines.index)
    return replace(sheet, cells=cells, units=units)
