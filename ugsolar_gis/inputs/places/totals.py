"""The rows of a list that sum up other rows, and are no sites."""

import re
from collections.abc import Collection
from enum import Enum

import numpy as np
import pandas as pd

from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.places.names import name_key
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.values import number

_SUMMING = {"total", "totals", "subtotal", "subtotals", "grandtotal", "sum", "overall"}
_AVERAGING = {"mean", "means", "average", "averages", "avg"}
_FILLERS = {
    *("sub", "grand", "all", "for", "of", "in", "the", "district", "districts", "region"),
    *("county", "sites", "facilities", "daily", "load", "demand", "consumption", "energy", "kwh"),
    *("per", "day"),
}
_ROUNDING = 0.005  # the share by which a typed total may differ from the sum of rounded figures


class _Label(Enum):
    """What a row's words suggest."""

    TOTAL = "Sub-total, Total, Gulu total, Total for Gulu"
    GROUP = "Total Gulu, which is a total or a petrol station"
    NAME = "Total Petrol Station"
    NONE = "no words at all"


def site_rows(sheet: Sheet, label_headers: Collection[str], placed: np.ndarray) -> np.ndarray:
    """Mark the rows that are sites, by their words and by whether their figures are sums.

    ``label_headers`` start with that of the names, and ``placed`` marks rows with coordinates.
    """
    cells = sheet.cells
    texts = _label_texts(cells, label_headers)
    is_site = np.ones(len(cells), bool)
    suspects = [row for row, text in enumerate(texts) if _may_be_total(text, placed[row])]
    if not suspects:
        return is_site
    figures = np.column_stack([_figures(cells[header]) for header in cells])
    groups = {name_key(text) for header in cells for text in cells[header].unique()}
    labels = {row: _label(texts[row], groups) for row in suspects}
    is_site[[row for row in suspects if labels[row] is _Label.TOTAL and not placed[row]]] = False
    doubtful = []
    for row in (row for row in suspects if is_site[row]):
        if _is_total(row, labels[row], figures, is_site, cells, placed[row]):
            is_site[row] = False
        elif labels[row] is not _Label.NONE and not placed[row]:
            doubtful.append(row)

    def lines(rows: Collection[int]) -> str:
        return listing((f"line {cells.index[row]} ({texts[row][:40]!r})" for row in rows), 5)

    if not is_site.all():
        warn(f"{sheet.name}: left out {lines(np.flatnonzero(~is_site))}, as totals and no sites.")
    if doubtful:
        warn(f"{sheet.name}: kept {lines(doubtful)} as sites. Remove any that is a total.")
    return is_site


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.casefold())


def _has_summary_word(text: str) -> bool:
    words = set(_words(text))
    return bool(words & (_SUMMING | _AVERAGING)) or ("all" in words and words <= _FILLERS)


def _may_be_total(text: str, placed: bool) -> bool:
    return _has_summary_word(text) if text else not placed


def _label_texts(cells: pd.DataFrame, label_headers: Collection[str]) -> list[str]:
    """Take each row's words: one of its places' cells, or else its first cell that has letters."""
    chosen = [list(cells).index(header) for header in label_headers]
    texts = []
    for row in cells.to_numpy():
        own = [row[i] for i in chosen if row[i]]
        if not chosen or not row[chosen[0]]:
            own += [cell for cell in row if cell[:1].isalpha()][:1]
        texts.append(next(filter(_has_summary_word, own), own[0] if own else ""))
    return texts


def _label(text: str, groups: set[str]) -> _Label:
    words = _words(text)
    if not words:
        return _Label.NONE
    rest = [word for word in words if word not in _SUMMING | _AVERAGING | _FILLERS]
    telling = {"sub", "subtotal", "subtotals", "grand", "grandtotal", "totals", "for", "of"}
    if not rest or words[-1] in _SUMMING | _AVERAGING or telling & set(words[:2]):
        return _Label.TOTAL
    if "".join(rest) in groups or any(word.isdigit() for word in rest):
        return _Label.GROUP
    return _Label.NAME


def _figures(cells: pd.Series) -> np.ndarray:
    def figure(text: str) -> float:
        try:
            return number(text, large="," in text)[0]
        except ValueError:
            return np.nan

    return cells.map({text: figure(text) for text in cells.unique()}).to_numpy(float)


def _is_total(
    row: int,
    label: _Label,
    figures: np.ndarray,
    is_site: np.ndarray,
    cells: pd.DataFrame,
    placed: bool,
) -> bool:
    """Weigh a row whose words alone do not settle it."""
    if placed:  # a formula that was dragged across the coordinates too
        return label is _Label.TOTAL and _sums_up(row, figures, is_site, fewest=2, every=True)
    if label is _Label.GROUP:
        return _sums_up(row, figures, is_site, fewest=1)
    if label is _Label.NAME:
        above = cells.iloc[max(row - 1, 0)]
        if cells.iloc[row].ne("").sum() >= above.ne("").sum():
            return False  # it says as much of itself as a site does
    return _sums_up(row, figures, is_site, fewest=2)


def _sums_up(
    row: int, figures: np.ndarray, is_site: np.ndarray, *, fewest: int, every: bool = False
) -> bool:
    """Tell whether a figure, or ``every`` one, is the sum or mean of the sites above or below."""
    own = figures[row]
    for block in (figures[:row][is_site[:row]][::-1], figures[row + 1 :][is_site[row + 1 :]]):
        sums = np.nancumsum(block, axis=0)
        counts = np.cumsum(~np.isnan(block), axis=0)
        matches = np.isclose(sums, own, _ROUNDING, 0)
        if every:
            matches |= np.isclose(sums / counts.clip(1), own, 1e-4, 0)
        matches &= counts >= fewest
        if every and matches[:, ~np.isnan(own)].all(axis=1).any():
            return True
        if not every and (matches & (own != 0)).any():
            return True
    return False
