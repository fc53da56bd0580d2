"""The daily loads in a list of places."""

import re
import unicodedata

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, choose, listing, setting
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.values import number

_HEADER = re.compile(r"(?<![a-z])(load|demand|consumption|k?wh)(?![a-z])|dailyload")
_POWER = re.compile(r"(?<![a-z])(peak|max|k?w|k?va|k?wp|watts?)(?![a-z])")
_ENERGY = {"kwh": 1, "wh": 1e-3, "mwh": 1e3}
_SPANS = {"week": 7, "month": 365 / 12, "year|annu|yr": 365}


def loads_in(own: pd.DataFrame, header: str | None, usual: float | None) -> np.ndarray:
    """kWh a day for each row: its own, or else the ``usual`` one, or NaN."""
    own = own.rename(columns=str)
    header = choose(header, own, "column") if header else _recognised(own)
    if header is None:
        if usual is None:
            raise UgsolarError(
                "No load is given. Give `load` in kWh a day or, for a list, "
                f"{setting('column', {'load': 'HEADER'})}."
            )
        return np.array(usual)
    loads = np.array([_kwh_a_day(cell, header) for cell in own[header]])
    if (gaps := ~(loads > 0)).all() and usual is None:
        raise UgsolarError(
            f"The column '{header}' holds no load above 0. Fill it in, in kWh a day."
        )
    if gaps.any():
        rows = listing(np.flatnonzero(gaps) + 1, 5)
        fate = "left blank" if usual is None else f"given {usual:g} kWh a day"
        warn(f"Row(s) {rows} have no load in '{header}', and are {fate}.")
    elif usual is not None:
        warn(f"Every row has its own load in '{header}', so `load` is not used.")
    return np.where(gaps, np.nan if usual is None else usual, loads)


def _plain(text: str) -> str:
    """Lower-case words, with a unit's letters together however they were spaced.

    >>> [_plain(text) for text in ("DailyLoad_k_Wh", "kW-hr", "kilowatt hours", "W h")]
    ['daily load kwh', 'kwh', 'kwh', 'wh']
    """
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text)).lower()
    text = re.sub(r"[\W_]+", " ", text).replace("kilo", "k").replace("mega", "m")
    return re.sub(r"\b(?:([km]) ?)?w(?:att)? ?h(?:ou)?r?s?\b", r"\1wh", text)


def _recognised(own: pd.DataFrame) -> str | None:
    found = [header for header in own if _HEADER.search(_plain(header))]
    daily = [header for header in found if not _POWER.search(_plain(header))] or found
    if len(daily) > 1:
        raise UgsolarError(
            f"Several columns could be the load: {listing(daily)}. Choose one with "
            f"{setting('column', {'load': daily[0]})}."
        )
    return next(iter(daily), None)


def _kwh_a_day(cell: object, header: str) -> float:
    """The unit is the cell's own, or its header's, or kWh a day."""
    if pd.isna(cell):
        return np.nan
    try:
        unit = _plain(f"{number(str(cell))[1]} {header}")
        energy = re.search(r"(?<![a-z])[km]?wh", unit)
        factor = _ENERGY[energy[0]] if energy else 1
        value, typed = number(str(cell), large=factor < 1 and isinstance(cell, str))
    except ValueError:
        typed = "?"
    if typed and not re.match(r"[km]?wh", _plain(typed)):
        raise UgsolarError(f"'{cell}' in '{header}' is not a load. Write it in kWh a day.")
    if factor >= 1 and re.match(r"\s*[1-9]\d{0,2},\d{3}(?![\d.,])", str(cell)):
        raise UgsolarError(f"'{cell}' in '{header}' could be thousands. Write it without a comma.")
    if not energy and _POWER.search(unit):
        raise UgsolarError(f"'{header}' is a power, not an energy. Give the load in kWh a day.")
    return value * factor / next((d for span, d in _SPANS.items() if re.search(span, unit)), 1)
