"""Tell the sites of a list from the rows that sum up other rows."""

import re
from collections.abc import Collection, Iterable
from enum import Enum

import numpy as np
import pandas as pd

from ugsolar_gis import bundle
from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.places.place_names import name_key
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.values import parse_number

_SUMMARY_WORDS = {
    *("total", "totals", "subtotal", "subtotals", "grandtotal", "sum", "overall"),
    *("mean", "means", "average", "averages", "avg"),
}
# Words that no site is called by: 'sub total', 'grand total', 'totals', 'total for', 'sum of'.
_ONLY_OF_TOTALS = re.compile(r"\b(sub ?total|grand ?total|totals|(total|sum) (for|of))\b")
_FILLERS = {
    *("sub", "grand", "all", "for", "of", "in", "the", "district", "districts", "region"),
    *("county", "sites", "facilities", "daily", "load", "demand", "consumption", "energy", "kwh"),
    *("per", "day"),
}
_MOST_BARE_TOTALS = 200  # more rows than this without words are gaps, and slow to check
_SUM_ROUNDING = 0.005  # the share by which a typed total may differ from the sum of rounded figures
_MEAN_ROUNDING = 1e-4  # the same for a mean


class _Label(Enum):
    """What a row's words suggest, by example."""

    TOTAL = "Sub-total, Gulu total, Total for Gulu"
    EITHER = "Total Gulu, which is a total or a petrol station"
    NAME = "Total Petrol Station"
    NONE = "no words at all"


def mark_sites(
    sheet: Sheet, name_header: str | None, place_headers: Collection[str], is_placed: np.ndarray
) -> np.ndarray:
    """Mark the rows that are sites, by their words and by whether their figures are sums.

    ``is_placed`` marks the rows that have coordinates.
    """
    cells = sheet.cells
    places = cells[[header for header in dict.fromkeys(place_headers) if header != name_header]]
    texts = _label_texts(cells, name_header, places)
    suspects = _suspect_rows(texts, is_placed)
    nameless = _nameless_rows(cells, name_header, places, is_placed)
    is_site = np.ones(len(cells), bool)
    if not suspects and not nameless:
        return is_site

    # Words alone settle the plainest totals.
    group_keys = _group_keys(cells)
    labels = {}
    for row in suspects:
        labels[row] = _label_of(texts[row], group_keys, _has_own_place(places, row))
        if labels[row] is _Label.TOTAL and not is_placed[row]:
            is_site[row] = False

    # The rest are totals only if their figures add up.
    figures = np.column_stack([_read_figures(cells[header]) for header in cells])
    for row in sorted({*suspects, *nameless}):
        if not is_site[row]:
            continue
        if row not in labels:
            is_site[row] = not _sums_up(row, figures, is_site, fewest=2, or_means=False)
        elif _can_be_total(labels[row], cells, row, is_placed[row]):
            fewest = 1 if labels[row] is _Label.EITHER else 2
            is_site[row] = not _sums_up(row, figures, is_site, fewest=fewest, or_means=True)

    if not is_site.all():
        lines = _list_lines(np.flatnonzero(~is_site), cells, texts)
        warn(f"{sheet.name}: left out {lines}, as totals and not sites.")
    doubtful = [row for row in suspects if is_site[row] and texts[row] and not is_placed[row]]
    if doubtful:
        lines = _list_lines(doubtful, cells, texts)
        warn(f"{sheet.name}: kept {lines} among the sites. Remove any that is a total.")
    return is_site


def _group_keys(cells: pd.DataFrame) -> set[str]:
    """Gather the keys of all that a total could be for: any cell, region or sub-region."""
    keys = {name_key(text) for header in cells for text in cells[header].unique()}
    return keys | {name_key(name) for name in (*bundle.REGIONS, *bundle.subregions())}


def _can_be_total(label: _Label, cells: pd.DataFrame, row: int, is_placed: bool) -> bool:
    """Tell whether a row's words and cells allow it to be a total."""
    if is_placed:  # a total has coordinates only if its formula was dragged across them
        return label is _Label.TOTAL
    return label is not _Label.NAME or _fills_fewer_cells(cells, row)


def _list_lines(rows: Iterable[int], cells: pd.DataFrame, texts: list[str]) -> str:
    """List some rows for a message, each with its line and the start of its words."""
    return join_briefly((f"line {cells.index[row]} ({texts[row][:40]!r})" for row in rows), 5)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _has_summary_word(text: str) -> bool:
    """Tell whether text has a word such as 'total', or is one such as 'All districts'."""
    words = set(_words(text))
    return bool(words & _SUMMARY_WORDS) or ("all" in words and words <= _FILLERS)


def _label_texts(cells: pd.DataFrame, name_header: str | None, places: pd.DataFrame) -> list[str]:
    """Take each row's words.

    They are a place such as 'Gulu total', or else its name, or else its first cell of text.
    """
    names = [""] * len(cells) if name_header is None else cells[name_header].tolist()
    texts = []
    for name, place_cells, row in zip(names, places.to_numpy(), cells.to_numpy(), strict=True):
        summaries = [cell for cell in place_cells if _has_summary_word(cell)]
        if summaries:
            texts.append(summaries[0])
        elif name:
            texts.append(name)
        else:
            texts.append(next((cell for cell in row if cell[:1].isalpha()), ""))
    return texts


def _suspect_rows(texts: list[str], is_placed: np.ndarray) -> list[int]:
    """List the rows that have a word such as 'total', or neither words nor coordinates."""
    worded = [row for row, text in enumerate(texts) if _has_summary_word(text)]
    bare = [row for row, text in enumerate(texts) if not text and not is_placed[row]]
    return sorted(worded + bare) if len(bare) <= _MOST_BARE_TOTALS else worded


def _nameless_rows(
    cells: pd.DataFrame, name_header: str | None, places: pd.DataFrame, is_placed: np.ndarray
) -> list[int]:
    """List the rows without coordinates that have no name, or only that of other rows' place."""
    if name_header is None:
        return []
    names = cells[name_header]
    place_names = set(places.to_numpy().ravel())
    is_group = names.isin(place_names) & places.eq("").all(axis=1)
    is_nameless = (names.eq("") | is_group).to_numpy()
    rows = np.flatnonzero(is_nameless & ~is_placed).tolist()
    return rows if len(rows) <= _MOST_BARE_TOTALS else []


def _has_own_place(places: pd.DataFrame, row: int) -> bool:
    """Tell whether a row names a place that no other does, and so has no rows to sum."""
    for header, cell in places.iloc[row].items():
        if cell and not _has_summary_word(cell) and places[header].eq(cell).sum() == 1:
            return True
    return False


def _fills_fewer_cells(cells: pd.DataFrame, row: int) -> bool:
    """Tell whether a row fills fewer cells than the one above, as totals do."""
    row_above = max(row - 1, 0)
    return cells.iloc[row].ne("").sum() < cells.iloc[row_above].ne("").sum()


def _label_of(text: str, group_keys: set[str], has_own_place: bool) -> _Label:
    """Judge a row by its words alone."""
    words = _words(text)
    if not words:
        return _Label.NONE
    if _ONLY_OF_TOTALS.search(" ".join(words)):
        return _Label.TOTAL
    other_words = [word for word in words if word not in _SUMMARY_WORDS | _FILLERS]
    names_group = "".join(other_words) in group_keys
    ends_as_total = words[-1] in _SUMMARY_WORDS
    if not other_words or (names_group and ends_as_total):
        return _Label.EITHER if has_own_place else _Label.TOTAL
    if names_group or ends_as_total or any(word.isdigit() for word in other_words):
        return _Label.EITHER
    return _Label.NAME


def _read_figures(cells: pd.Series) -> np.ndarray:
    """Read a column's numbers, with NaN for the cells that hold none."""
    figures = {}
    for text in cells.unique():
        try:
            figures[text], _ = parse_number(text, large="," in text)
        except ValueError:
            figures[text] = np.nan
    return cells.map(figures).to_numpy(float)


def _sums_up(
    row: int, figures: np.ndarray, is_site: np.ndarray, *, fewest: int, or_means: bool
) -> bool:
    """Tell whether a row's figures are the sums or means of ``fewest`` or more sites next to it."""
    figures = figures[:, ~np.isnan(figures[row])]  # the columns that this row fills
    own = figures[row]
    if not own.any():
        return False
    sites_above = figures[:row][is_site[:row]][::-1]  # the nearest first
    sites_below = figures[row + 1 :][is_site[row + 1 :]]
    for sites in (sites_above, sites_below):
        # Row n of these is for the nearest n + 1 sites.
        sums = np.nancumsum(sites, axis=0)
        counts = np.cumsum(~np.isnan(sites), axis=0)
        agrees = np.isclose(sums, own, rtol=_SUM_ROUNDING, atol=0)
        if or_means:
            means = sums / counts.clip(min=1)
            agrees |= np.isclose(means, own, rtol=_MEAN_ROUNDING, atol=0)
        has_enough_sites = counts.max(axis=1) >= fewest
        if (agrees.all(axis=1) & has_enough_sites).any():
            return True
    return False
