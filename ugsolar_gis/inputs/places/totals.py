"""The rows of a list that sum up other rows, and are no sites."""

import re
from collections.abc import Collection, Iterable
from enum import Enum

import numpy as np
import pandas as pd

from ugsolar_gis import bundle
from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.places.names import name_key
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.values import number

_SUMMARY_WORDS = {
    *("total", "totals", "subtotal", "subtotals", "grandtotal", "sum", "overall"),
    *("mean", "means", "average", "averages", "avg"),
}
_ONLY_OF_TOTALS = re.compile(r"\b(sub ?total|grand ?total|totals|(total|sum) (for|of))\b")
_FILLERS = {
    *("sub", "grand", "all", "for", "of", "in", "the", "district", "districts", "region"),
    *("county", "sites", "facilities", "daily", "load", "demand", "consumption", "energy", "kwh"),
    *("per", "day"),
}
_MOST_BARE_TOTALS = 200  # more rows than this without words are gaps, and slow to check
_MEAN_ROUNDING = 1e-4
_ROUNDING = 0.005  # the share by which a typed total may differ from the sum of rounded figures


class _Label(Enum):
    """What a row's words suggest, by example."""

    TOTAL = "Sub-total, Gulu total, Total for Gulu"
    EITHER = "Total Gulu, which is a total or a petrol station"
    NAME = "Total Petrol Station"
    NONE = "no words at all"


def site_rows(
    sheet: Sheet, name_header: str | None, place_headers: Collection[str], placed: np.ndarray
) -> np.ndarray:
    """Mark the rows that are sites, by their words and by whether their figures are sums.

    ``placed`` marks the rows that have coordinates.
    """
    cells = sheet.cells
    places = cells[[header for header in dict.fromkeys(place_headers) if header != name_header]]
    texts = _label_texts(cells, name_header, list(places))
    suspects = _suspects(texts, placed)
    unlabelled = _unlabelled(cells, name_header, places, placed)
    is_site = np.ones(len(cells), bool)
    if not (suspects or unlabelled):
        return is_site
    groups = {name_key(text) for header in cells for text in cells[header].unique()}
    groups |= {name_key(name) for name in (*bundle.REGIONS, *bundle.subregions())}
    labels = {row: _label(texts[row], groups, _has_own_place(places, row)) for row in suspects}
    is_site[[row for row in suspects if labels[row] is _Label.TOTAL and not placed[row]]] = False
    figures = np.column_stack([_figures(cells[header]) for header in cells])
    for row in (row for row in sorted({*suspects, *unlabelled}) if is_site[row]):
        if row not in labels:
            is_site[row] = not _sums_up(row, figures, is_site, 2, or_means=False)
            continue
        if placed[row]:  # a total has coordinates only if its formula was dragged across them
            can_be_total = labels[row] is _Label.TOTAL
        else:
            can_be_total = labels[row] is not _Label.NAME or _says_less(cells, row)
        fewest = 1 if labels[row] is _Label.EITHER else 2
        is_site[row] = not (can_be_total and _sums_up(row, figures, is_site, fewest))

    def lines(rows: Iterable[int]) -> str:
        return listing((f"line {cells.index[row]} ({texts[row][:40]!r})" for row in rows), 5)

    if not is_site.all():
        warn(f"{sheet.name}: left out {lines(np.flatnonzero(~is_site))}, as totals and not sites.")
    if doubtful := [row for row in suspects if is_site[row] and texts[row] and not placed[row]]:
        warn(f"{sheet.name}: kept {lines(doubtful)} among the sites. Remove any that is a total.")
    return is_site


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _has_summary_word(text: str) -> bool:
    words = set(_words(text))
    return bool(words & _SUMMARY_WORDS) or ("all" in words and words <= _FILLERS)


def _label_texts(cells: pd.DataFrame, name_header: str | None, others: list[str]) -> list[str]:
    """Take each row's words: its name or place or, without a name, its first cell of text."""
    names = [""] * len(cells) if name_header is None else cells[name_header].tolist()
    texts = []
    for name, places, row in zip(names, cells[others].to_numpy(), cells.to_numpy(), strict=True):
        first = name or next((cell for cell in row if cell[:1].isalpha()), "")
        texts.append(next(filter(_has_summary_word, places), first))
    return texts


def _suspects(texts: list[str], placed: np.ndarray) -> list[int]:
    """List the rows that have a word such as 'total', or neither words nor coordinates."""
    worded = [row for row, text in enumerate(texts) if _has_summary_word(text)]
    bare = [row for row, text in enumerate(texts) if not text and not placed[row]]
    return sorted(worded + bare) if len(bare) <= _MOST_BARE_TOTALS else worded


def _unlabelled(
    cells: pd.DataFrame, name_header: str | None, places: pd.DataFrame, placed: np.ndarray
) -> list[int]:
    """List the rows without coordinates that have no name, or only that of other rows' place."""
    if name_header is None:
        return []
    names = cells[name_header]
    is_group = names.isin(set(places.to_numpy().ravel())) & places.eq("").all(axis=1)
    rows = np.flatnonzero((names.eq("") | is_group).to_numpy() & ~placed).tolist()
    return rows if len(rows) <= _MOST_BARE_TOTALS else []


def _has_own_place(places: pd.DataFrame, row: int) -> bool:
    """Tell whether a row names a place that no other does, and so has no rows to sum."""
    for header, cell in places.iloc[row].items():
        if cell and not _has_summary_word(cell) and places[header].eq(cell).sum() == 1:
            return True
    return False


def _says_less(cells: pd.DataFrame, row: int) -> bool:
    """Tell whether a row fills fewer cells than the one above, as totals do."""
    return cells.iloc[row].ne("").sum() < cells.iloc[max(row - 1, 0)].ne("").sum()


def _label(text: str, groups: set[str], has_own_place: bool) -> _Label:
    words = _words(text)
    if not words:
        return _Label.NONE
    if _ONLY_OF_TOTALS.search(" ".join(words)):
        return _Label.TOTAL
    rest = [word for word in words if word not in _SUMMARY_WORDS | _FILLERS]
    names_group = "".join(rest) in groups
    if not rest or (names_group and words[-1] in _SUMMARY_WORDS):
        return _Label.EITHER if has_own_place else _Label.TOTAL
    if names_group or words[-1] in _SUMMARY_WORDS or any(word.isdigit() for word in rest):
        return _Label.EITHER
    return _Label.NAME


def _figures(cells: pd.Series) -> np.ndarray:
    def figure(text: str) -> float:
        try:
            return number(text, large="," in text)[0]
        except ValueError:
            return np.nan

    return cells.map({text: figure(text) for text in cells.unique()}).to_numpy(float)


def _sums_up(
    row: int, figures: np.ndarray, is_site: np.ndarray, fewest: int, *, or_means: bool = True
) -> bool:
    """Tell whether a row's figures are the sums or means of ``fewest`` or more sites next to it."""
    filled = ~np.isnan(figures[row])
    own, figures = figures[row, filled], figures[:, filled]
    if not own.any():
        return False
    above, below = figures[:row][is_site[:row]][::-1], figures[row + 1 :][is_site[row + 1 :]]
    for block in (above, below):
        sums, counts = np.nancumsum(block, axis=0), np.cumsum(~np.isnan(block), axis=0)
        is_sum = np.isclose(sums, own, _ROUNDING, 0)
        is_mean = or_means & np.isclose(sums / counts.clip(1), own, _MEAN_ROUNDING, 0)
        if ((is_sum | is_mean).all(axis=1) & (counts.max(axis=1) >= fewest)).any():
            return True
    return False
