"""Pick a sheet's columns and parse them, naming the line and value of anything unreadable."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, choose, listing, setting
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.headers import ALIASES, MEASURES, described, recognise, standard_unit
from ugsolar_gis.inputs.tables.layout import Sheet

Parsed = TypeVar("Parsed")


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
