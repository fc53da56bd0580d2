"""Pick a sheet's columns and parse them, naming the line and value of anything unreadable."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, choose, listing, setting
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.headers import ALIASES, MEASURES, described, recognise, standard_unit
from ugsolar_gis.inputs.tables.layout import Sheet

Parsed = TypeVar("Parsed")
_DAY_OF_MONTH = ("day", "dd", "dy")


class Column(NamedTuple):
    source: str  # the file's name
    header: str
    unit: str
    cells: pd.Series

    def parsed(self, parse: Callable[[str], Parsed], expected: str) -> list[Parsed]:
        known = {}
        for text in self.cells.unique():
            try:
                known[text] = parse(text)
            except ValueError:
                line = self.cells.index[self.cells == text][0]
                raise UgsolarError(
                    f"{self.source}, line {line}: {text!r} in column '{self.header}' is not "
                    f"{expected}. Correct it, or leave the cell empty."
                ) from None
        return [known[text] for text in self.cells.tolist()]


def pick_columns(sheet: Sheet, mapping: Mapping[str, str], roles: set[str]) -> dict[str, Column]:
    """The column for each of ``roles`` that the sheet has; ``mapping`` overrides the aliases."""
    headers = [str(header) for header in sheet.cells]
    chosen = {
        choose(role, ALIASES, "column role"): choose(header, headers, f"column of {sheet.name}")
        for role, header in mapping.items()
    }
    found: dict[str, list[tuple[int, str]]] = {}
    for header in headers:
        if header not in chosen.values() and (known := recognise(header)):
            role = (
                "rsh" if known[0] == "sunshine_h" and standard_unit(known[1]) == "%" else known[0]
            )
            if sheet.cells[header].ne("").any():
                found.setdefault(role, []).append((known[2], header))
    if len(found.get("date", ())) == 2:  # a date column and a time column
        found.setdefault("hour", [max(found["date"])])
    for role, candidates in found.items():
        if role not in chosen and role in roles | {"value"}:
            # x and y are only a last resort beside lon and lat.
            rivals = [h for _, h in candidates if h.lower() not in ("x", "y")]
            if len(rivals) > 1 and role not in ("name", "date"):
                raise UgsolarError(
                    f"{sheet.name} has several columns for {role}: {listing(rivals)}. "
                    f"Choose one with {setting('column', {role: rivals[0]})}."
                )
            chosen[role] = min(candidates)[1]

    units = {header: _unit(header, sheet) for header in chosen.values()}
    subject = described(" ".join(sheet.title))
    if "value" in chosen and subject and not chosen.keys() & set(MEASURES):
        chosen[subject[0]] = chosen["value"]
    if subject and subject[0] in chosen:
        units[chosen[subject[0]]] = units[chosen[subject[0]]] or subject[1]
    return {
        role: Column(sheet.name, header, units[header], sheet.cells[header])
        for role, header in chosen.items()
        if role in roles
    }


def _unit(header: str, sheet: Sheet) -> str:
    known, bracket = recognise(header), re.search(r"[(\[]([^)\]]*)", header)
    return (known[1] if known else bracket[1] if bracket else "") or sheet.units.get(header, "")


def numbers(column: Column, *, large: bool = False) -> tuple[np.ndarray, str]:
    """A column's values and its unit, which may be typed beside each value."""

    def parse(text: str) -> tuple[float, str]:
        value, unit = values.number(text, large=large)
        if unit and not standard_unit(unit):
            raise ValueError(text)
        return value, unit

    found, typed = zip(*column.parsed(parse, "a number"), strict=True)
    units = {standard_unit(unit) or "": unit for unit in (*typed, column.unit)}
    stated = sorted(unit for unit in units if unit)
    if stated and not stated[-1].startswith(stated[0]):
        raise UgsolarError(
            f"{column.source}: column '{column.header}' mixes the units "
            f"{listing(units[unit] for unit in stated)}. Use one unit throughout."
        )
    return np.array(found), units[stated[-1]] if stated else column.unit


def coordinates(column: Column, axis: str) -> np.ndarray:
    letters, limit = {"lat": ("NS", 90), "lon": ("EW", 360)}[axis]
    kind = "latitude" if axis == "lat" else "longitude"
    parse = partial(values.coordinate, positive=letters[0], negative=letters[1])
    expected = f"a {kind} in degrees (check too that the two are not swapped)"
    angles = np.array(column.parsed(parse, expected))
    if (beyond := np.abs(angles) > limit).any():
        raise UgsolarError(
            f"{column.source}, line {column.cells.index[beyond][0]}: {angles[beyond][0]:g} is not "
            f"{expected}. Convert any metres to degrees."
        )
    if standard_unit(column.unit) in ("south", "west"):
        if (angles < 0).any():
            raise UgsolarError(
                f"{column.source}: '{column.header}' has negative values, so its direction is "
                f"unclear. Name it '{axis}' and count north and east as positive."
            )
        angles = -angles
    return np.where(angles > 180, angles - 360, angles)


def dates(columns: Mapping[str, Column], date_order: str | None) -> pd.DataFrame:
    """``year``, ``month``, ``day`` (of the year) and ``hour``; NaN where the table has none."""
    index = next(iter(columns.values())).cells.index
    when = pd.DataFrame(np.nan, index, ["year", "month", "day", "hour"])
    for role in when.columns.intersection(list(columns)):
        when[role] = columns[role].parsed(partial(_time_part, role), f"a valid {role}")
    if "date" in columns:
        column = columns["date"]
        day_first = _day_first(column, date_order)

        def parse(text: str) -> tuple:
            day, hour = values.split_time(text)
            return (*values.date(day, day_first=day_first), hour)

        stamps = np.array(column.parsed(parse, "a date"), dtype=float)
        when[:] = np.where(np.isnan(stamps), when, stamps)

    dated = (when.month.le(12) & when.day.notna()).to_numpy()
    if "day" in columns and "date" not in columns and when.day.max() > 31:
        dated = np.zeros(len(when), bool)  # days of the year already
    elif "day" in columns and not dated.any() and columns["day"].header.lower() in _DAY_OF_MONTH:
        raise UgsolarError(
            f"{columns['day'].source} has days of the month but no month. Add a month column, "
            "or name the column 'doy' if it counts days of the year."
        )
    year = when.year.fillna(2001)
    parts = pd.DataFrame({"year": year, "month": when.month, "day": when.day})[dated]
    real = pd.to_datetime(parts.reset_index(drop=True), errors="coerce")
    if real.isna().any():
        raise UgsolarError(
            f"{next(iter(columns.values())).source}, line {parts.index[real.isna()][0]}: "
            "that day does not exist in its month. Correct or remove the row."
        )
    when.loc[dated, "day"] = real.dt.day_of_year.to_numpy()
    counted = when.day.notna().to_numpy() & ~dated
    stamps = (year * 1000 + when.day)[counted].astype(int).astype(str)
    when.loc[counted, "month"] = pd.to_datetime(stamps, format="%Y%j").dt.month.to_numpy()
    return when


def _time_part(role: str, text: str) -> float:
    if role == "month" and (named := values.month_number(text)):
        return named
    if role == "hour" and ":" in text:
        return values.split_time(text)[1]
    value, unit = values.number(text)
    low, high = {"year": (1800, 2200), "month": (1, 13), "day": (1, 366), "hour": (0, 24)}[role]
    if unit or value < low or value > high or (role != "hour" and value % 1 > 0):
        raise ValueError(text)
    return value


def _day_first(column: Column, date_order: str | None) -> bool:
    if date_order is not None:
        return date_order == "dmy"
    found = (re.match(r"(\d\d?)([-/.])(\d\d?)\2\d\d", text) for text in column.cells.unique())
    pairs = [(int(m[1]), m[2], int(m[3]), m.string) for m in found if m]
    if any(first > 12 or mark == "." for first, mark, _, _ in pairs):
        return True
    unclear = [text for first, _, second, text in pairs if first != second]
    if unclear and not any(second > 12 for _, _, second, _ in pairs):
        raise UgsolarError(
            f"{column.source}: dates such as {unclear[0]} could have the day or the month first. "
            "Give `date_order='dmy'` or `date_order='mdy'`."
        )
    return False
