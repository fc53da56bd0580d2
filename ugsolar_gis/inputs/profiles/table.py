"""A profile's file as text cells. Unlike other tables, it may be figures with no header."""

import re
import unicodedata
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.inputs.files import existing_file
from ugsolar_gis.inputs.tables.cells import (
    TOO_LONG,
    Rows,
    is_workbook,
    read_text,
    read_workbook,
    split_into_rows,
)
from ugsolar_gis.inputs.tables.formats.blocks import as_text
from ugsolar_gis.inputs.tables.layout import Sheet, without_summaries
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import ProfileLike

_FIGURES = re.compile(r"[-+]?[.,]?\d[\d.,:/ T+Z–-]*(e[-+]\d+)? ?([ap]m|k?wh?|%)?", re.IGNORECASE)
_SPELT_UNIT = re.compile(r"\b(?:(k|kilo|m|mega) ?)?(?:watts?|w)( ?(?:hours?|hrs?|h))?\b")
_DEEPEST_HEADER = 50


def open_profile_sheet(source: "ProfileLike", options: TableFile) -> Sheet:
    """Find the table in a file, or make one of a DataFrame, a Series or plain kW."""
    if isinstance(source, pd.Series):
        source = source.to_frame("kW" if source.name is None else source.name)
    elif isinstance(source, list | tuple | np.ndarray):
        if any(isinstance(value, str) for value in source):
            raise UgsolarError(
                "A list as `profile` is hours of kW. For a profile at each place, give the places "
                "a column called profile."
            )
        source = pd.DataFrame({"hour": np.arange(np.size(source)), "kW": np.ravel(source)})
    if isinstance(source, pd.DataFrame):
        if source.empty:
            raise UgsolarError("`profile` has no rows.")
        if isinstance(source.index, pd.DatetimeIndex):
            source = source.reset_index(names="time")
        elif source.shape == (24, 1) and not isinstance(source.index, pd.RangeIndex):
            source = source.reset_index(names="hour")
        return Sheet("the profile", as_text(source))
    path = existing_file(source)
    limits.check_limit(path.stat().st_size, limits.TABLE_BYTES, f"bytes in {path.name}", TOO_LONG)
    if not is_workbook(path):
        return _sheet_from(_rows_of_text(read_text(path, options.encoding), path.name), path.name)
    tables = {
        title: rows
        for title, rows in read_workbook(path, options.sheet).items()
        if any(_has_figures(cells) for _, cells in rows[:_DEEPEST_HEADER])
    }
    if len(tables) > 1:
        raise UgsolarError(
            f"{path.name} has several tables: {listing(tables)}. Save the profile's by itself."
        )
    return _sheet_from(next(iter(tables.values()), []), path.name)


def words_of_header(header: str) -> set[str]:
    """Split a header into words, also where only a capital parts them. A unit becomes one word.

    >>> sorted(words_of_header("ratedPower_kW, k W h, kilowatt-hours"))
    ['kw', 'kwh', 'power', 'rated']
    """
    text = unicodedata.normalize("NFKC", header)
    words = " ".join(re.findall(r"[a-z]+|%", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower()))

    def symbol(unit: re.Match[str]) -> str:
        return f"{(unit[1] or '')[:1]}w{'h' if unit[2] else ''}"

    return set(_SPELT_UNIT.sub(symbol, words).split())


def _rows_of_text(text: str, name: str) -> Rows:
    """Split text into cells, but leave whole a single column under a header such as 'Load (W)'."""
    lines = [(n, line.strip(' "')) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    has_one_header = bool(lines) and not re.search(r"[,;\t|]|^[\d.]", lines[0][1])
    figure = r"[-+]?[\d.]+(,\d+)?(e[-+]\d+)?" if has_one_header else r"[-+]?[\d.]+(e[-+]\d+)?"
    if len(lines) > 1 and all(re.fullmatch(figure, line) for _, line in lines[1:]):
        return [(n, [line]) for n, line in lines]
    return split_into_rows(text, name)


def _has_figures(cells: list[str]) -> bool:
    return any(_FIGURES.fullmatch(cell) for cell in cells)


def _sheet_from(rows: Rows, name: str) -> Sheet:
    first = _first_row_of_data(rows)
    if first is None:
        raise UgsolarError(
            f"{name} holds no figures. A profile is 24 hours of load, a metered series, or a list "
            "of appliances with their watts and times."
        )
    above, body = [cells for _, cells in rows[:first]], without_summaries(rows[first:], name)
    if (
        body and sum(map(bool, body[0][1])) > 1
    ):  # pass over a section's heading, just under the header
        while len(above) > 1 and _is_heading(above[-1]) and any(map(_is_header, above)):
            above.pop()
    units = above.pop() if len(above) > 1 and _is_units_row(above[-1], above[-2]) else []
    header = above.pop() if above else []
    width = max(len(cells) for cells in [header, *(cells for _, cells in body)])
    for line, cells in body:
        if len(header) > 1 and any(cells[len(header) :]):
            raise UgsolarError(
                f"{name}, line {line}: {len(cells)} values under {len(header)} headers. Put quotes "
                "around values that hold the separator, such as decimal commas."
            )

    def padded(cells: list[str]) -> list[str]:
        return cells + [""] * (width - len(cells))

    headers: list[str] = []
    for number, parts in enumerate(zip(padded(header), padded(units), strict=True), 1):
        text = " ".join(parts).strip()
        headers.append(text if text and text not in headers else f"{text} [{number}]".strip())
    body = [(line, padded(cells)) for line, cells in body if cells != header]
    cells = pd.DataFrame([row for _, row in body], [line for line, _ in body], headers, object)
    return Sheet(name, cells.loc[:, cells.ne("").any()], [" ".join(line) for line in above])


def _first_row_of_data(rows: Rows) -> int | None:
    """Find the first row that has figures and is about as full as the rest.

    A numbered header over an unnamed index, as pandas writes it, is not.
    """
    top = [cells for _, cells in rows[:_DEEPEST_HEADER]]
    filled = [sum(map(bool, cells)) for cells in top]
    usual = np.median([n for n, cells in zip(filled, top, strict=True) if _has_figures(cells)] or 0)
    for i, cells in enumerate(top):
        is_title = i + 1 < len(top) and filled[i] <= 2 and not _has_figures(top[i + 1])
        if _has_figures(cells) and filled[i] > usual / 2 and not is_title:
            return i
    return None


def _is_heading(cells: list[str]) -> bool:
    return bool(cells[0]) and not any(cells[1:])


def _is_header(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 2


def _is_units_row(cells: list[str], header: list[str]) -> bool:
    unit = r"[(\[]?([kmM]?Wh?|%|h|hrs?|hours|h/day|hh:mm|no\.?|-)?[)\]]?"
    return len(cells) <= len(header) and all(re.fullmatch(unit, c, re.IGNORECASE) for c in cells)
