"""Open a profile as text cells. Unlike other tables, it may be figures with no header."""

import re
import unicodedata
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.inputs.files import existing_file
from ugsolar_gis.inputs.tables.cells import (
    Rows,
    check_table_size,
    is_workbook,
    read_text,
    read_workbook,
    split_into_rows,
)
from ugsolar_gis.inputs.tables.formats.blocks import as_text
from ugsolar_gis.inputs.tables.layout import (
    Sheet,
    count_filled,
    frame_of_rows,
    pad_cells,
    too_many_values_error,
    without_summaries,
)
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import ProfileLike

# A number, a date, a time or a span of time, such as 1.5e-3, 60 W or 2024-01-31T06:00Z.
_FIGURES = re.compile(r"[-+]?[.,]?\d[\d.,:/ T+Z–-]*(e[-+]\d+)? ?([ap]m|k?wh?|%)?", re.IGNORECASE)
_NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]\d+)?")
_NUMBER_WITH_ANY_DECIMAL_MARK = re.compile(r"[-+]?[\d.]+(,\d+)?(e[-+]\d+)?")
_NOT_ONE_HEADER = re.compile(r"[,;\t|]|^[\d.]")  # a separator, or a figure at the start
# Such as 'k w h' or 'kilowatt hours'.
_SPELT_UNIT = re.compile(
    r"\b(?:(?P<prefix>k|kilo|m|mega) ?)?(?:watts?|w)(?P<hours> ?(?:hours?|hrs?|h))?\b"
)
_SYMBOL_OF_PREFIX = {None: "", "k": "k", "kilo": "k", "m": "m", "mega": "m"}
# Such as (kW), hh:mm or nothing.
_CELL_OF_UNITS_ROW = re.compile(
    r"[(\[]?([kmM]?Wh?|%|h|hrs?|hours|h/day|hh:mm|no\.?|-)?[)\]]?", re.IGNORECASE
)
_DEEPEST_HEADER = 50  # rows from the top


def open_profile_sheet(source: "ProfileLike", options: TableFile) -> Sheet:
    """Find the table in a file, or make one of a DataFrame, a Series or plain kW."""
    if isinstance(source, pd.Series):
        return _sheet_from_frame(source.to_frame("kW" if source.name is None else source.name))
    if isinstance(source, list | tuple | np.ndarray):
        if any(isinstance(value, str) for value in source):
            raise UgsolarError(
                "A list as `profile` is hours of kW. For a profile at each place, give the places "
                "a column called profile."
            )
        kw = np.ravel(source)
        return _sheet_from_frame(pd.DataFrame({"hour": np.arange(len(kw)), "kW": kw}))
    if isinstance(source, pd.DataFrame):
        return _sheet_from_frame(source)
    path = existing_file(source)
    check_table_size(path)
    if is_workbook(path):
        rows = _rows_of_only_table(read_workbook(path, options.sheet), path.name)
    else:
        rows = _rows_of_text(read_text(path, options.encoding), path.name)
    return _sheet_from_rows(rows, path.name)


def _sheet_from_frame(frame: pd.DataFrame) -> Sheet:
    """Make a sheet of a DataFrame, with an index of times or of hours as its first column."""
    if frame.empty:
        raise UgsolarError("`profile` has no rows.")
    if isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.reset_index(names="time")
    elif frame.shape == (24, 1) and not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(names="hour")
    return Sheet("the profile", as_text(frame))


def _rows_of_only_table(worksheets: dict[str, Rows], name: str) -> Rows:
    """Choose the one worksheet that has figures, and refuse several."""
    titles = []
    for title, rows in worksheets.items():
        if any(_has_figures(cells) for _, cells in rows[:_DEEPEST_HEADER]):
            titles.append(title)
    if len(titles) > 1:
        raise UgsolarError(
            f"{name} has several tables: {join_briefly(titles)}. Save the profile's by itself."
        )
    return worksheets[titles[0]] if titles else []


def words_of_header(header: str) -> set[str]:
    """Split a header into words, also where only a capital parts them. A unit becomes one word.

    >>> sorted(words_of_header("ratedPower_kW, k W h, kilowatt-hours"))
    ['kw', 'kwh', 'power', 'rated']
    """
    text = unicodedata.normalize("NFKC", header)
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)
    words = " ".join(re.findall(r"[a-z]+|%", spaced.lower()))
    return set(_SPELT_UNIT.sub(_symbol_of_unit, words).split())


def _symbol_of_unit(unit: re.Match[str]) -> str:
    prefix = _SYMBOL_OF_PREFIX[unit["prefix"]]
    return f"{prefix}wh" if unit["hours"] else f"{prefix}w"


def _rows_of_text(text: str, name: str) -> Rows:
    """Split text into cells, but leave whole a single column under a header such as 'Load (W)'."""
    lines = {
        number: line.strip(' "') for number, line in enumerate(text.split("\n"), 1) if line.strip()
    }
    if len(lines) > 1:
        first, *others = lines.values()
        # Only under a single header is a comma sure to be a decimal mark.
        pattern = _NUMBER if _NOT_ONE_HEADER.search(first) else _NUMBER_WITH_ANY_DECIMAL_MARK
        if all(pattern.fullmatch(line) for line in others):
            return [(number, [line]) for number, line in lines.items()]
    return split_into_rows(text, name)


def _has_figures(cells: list[str]) -> bool:
    return any(_FIGURES.fullmatch(cell) for cell in cells)


def _sheet_from_rows(rows: Rows, name: str) -> Sheet:
    """Part rows into a title, a header with any units, and the data."""
    first = _first_row_of_data(rows)
    if first is None:
        raise UgsolarError(
            f"{name} holds no figures. A profile is 24 hours of load, a metered series, or a list "
            "of appliances with their watts and times."
        )
    above = [cells for _, cells in rows[:first]]
    body = without_summaries(rows[first:], name)
    if _starts_with_several_cells(body):
        above = _without_section_headings(above)
    units = []
    if len(above) > 1 and _is_units_row(above[-1], header=above[-2]):
        units = above.pop()
    header = above.pop() if above else []
    title = [" ".join(cells) for cells in above]

    width = len(header)
    for line, cells in body:
        if len(header) > 1 and any(cells[len(header) :]):
            raise too_many_values_error(name, line, len(cells), len(header))
        width = max(width, len(cells))
    headers = _headers_with_units(pad_cells(header, width), pad_cells(units, width))
    body = [(line, pad_cells(cells, width)) for line, cells in body if cells != header]
    table = frame_of_rows(body, headers)
    is_filled_column = table.ne("").any()
    return Sheet(name, table.loc[:, is_filled_column], title)


def _starts_with_several_cells(body: Rows) -> bool:
    if not body:
        return False
    _, cells = body[0]
    return count_filled(cells) > 1


def _without_section_headings(above: list[list[str]]) -> list[list[str]]:
    """Drop any section's heading, such as 'Lighting', from between the header and the data."""
    has_header = any(count_filled(cells) > 2 for cells in above)
    while has_header and _is_heading(above[-1]):
        above = above[:-1]
    return above


def _headers_with_units(header: list[str], units: list[str]) -> list[str]:
    """Join each header to its unit, and number those that are empty or repeated."""
    headers: list[str] = []
    for number, (name, unit) in enumerate(zip(header, units, strict=True), 1):
        text = f"{name} {unit}".strip()
        if not text or text in headers:
            text = f"{text} [{number}]".strip()
        headers.append(text)
    return headers


def _first_row_of_data(rows: Rows) -> int | None:
    """Find the first row that has figures and is about as full as the rest.

    A numbered header over an unnamed index, as pandas writes it, is not.
    """
    top = [cells for _, cells in rows[:_DEEPEST_HEADER]]
    widths = [count_filled(cells) for cells in top if _has_figures(cells)]
    if not widths:
        return None
    usual_width = np.median(widths)
    for position, cells in enumerate(top):
        width = count_filled(cells)
        is_above_words = position + 1 < len(top) and not _has_figures(top[position + 1])
        is_title = width <= 2 and is_above_words
        if _has_figures(cells) and width > usual_width / 2 and not is_title:
            return position
    return None


def _is_heading(cells: list[str]) -> bool:
    """Tell a row that fills only its first cell."""
    return bool(cells[0]) and not any(cells[1:])


def _is_units_row(cells: list[str], header: list[str]) -> bool:
    return len(cells) <= len(header) and all(_CELL_OF_UNITS_ROW.fullmatch(cell) for cell in cells)
