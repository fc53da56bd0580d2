"""A table's latitudes and longitudes, however they are written."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import report_use
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.columns import Column
from ugsolar_gis.inputs.tables.headers import standard_unit
from ugsolar_gis.inputs.tables.layout import Sheet

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike

_AXES = {"lat": ("latitude", "N", "S", 90), "lon": ("longitude", "E", "W", 360)}
_PAIR_HEADER = re.compile(r"(?i)gps|geo|coord|location|position|point|wkt|lat.*lo?ng?|lo?ng?.*lat")
_ANGLE = r"((?:[NSEW] ?)?[-+]?\d+(?:\.\d+|°[^,;]*?)°? ?[NSEW]?)"
_PAIR = re.compile(
    rf"(?:POINT ?Z? ?)?\(?{_ANGLE}[,; ]+{_ANGLE}(?: [-\d.]+){{0,2}}\)?", re.IGNORECASE
)


def coordinates(
    sheet: Sheet, columns: Mapping[str, Column], crs: CrsLike, *, lenient: bool
) -> dict[str, np.ndarray]:
    """Degrees of WGS 84, for the axes that there are. ``lenient`` leaves what is unreadable NaN."""
    found = _axes(sheet, columns)
    for axis, column in found.items():
        report_use(sheet.name, column.header, f"the {_AXES[axis][0]}")
    if (
        len(found) == 2
        and crs is not None
        and (converted := _converted(sheet, found, crs, lenient))
    ):
        return converted
    return {axis: _degrees(sheet, column, axis, lenient) for axis, column in found.items()}


def has_coordinates(sheet: Sheet, columns: Mapping[str, Column]) -> np.ndarray:
    """Mark the rows that have a figure other than 0 for a coordinate, without parsing them."""
    marked = np.zeros(len(sheet.cells), bool)
    for column in _axes(sheet, columns).values():
        marked |= column.cells.str.contains("[1-9]").to_numpy(bool)
    return marked


def _axes(sheet: Sheet, columns: Mapping[str, Column]) -> dict[str, Column]:
    return {axis: columns[axis] for axis in _AXES if axis in columns} or _paired(sheet)


def _paired(sheet: Sheet) -> dict[str, Column]:
    """Both in one column, as survey apps and map sites give them: latitude first, except in WKT."""
    for header in filter(_PAIR_HEADER.search, sheet.cells):
        cells = sheet.cells[header]
        matches = [_PAIR.fullmatch(text) for text in cells]
        if sum(map(bool, matches)) > 0.5 * cells.ne("").sum():
            east_first = cells.str.upper().str.startswith("POINT").any() or re.search(
                "(?i)lo?ng?.*lat", header
            )
            parts = [
                [m[i] if m else t for m, t in zip(matches, cells, strict=True)] for i in (1, 2)
            ]
            axes = ("lon", "lat") if east_first else ("lat", "lon")
            return {
                axis: Column(sheet.name, header, "", pd.Series(part, cells.index, dtype=object))
                for axis, part in zip(axes, parts, strict=True)
            }
    return {}


def _converted(
    sheet: Sheet, found: Mapping[str, Column], crs: CrsLike, lenient: bool
) -> dict[str, np.ndarray]:
    """From ``crs``, unless that is in metres and these are not: then it is a raster's."""
    from pyproj import Transformer

    from ugsolar_gis.inputs.crs import WGS84, is_wgs84, settled_crs

    own = settled_crs(None, crs, found["lat"].source)
    in_metres = any(
        c.cells.str.match(r"-?(\d{4}|\d{3}[,. ']\d{3}(?!\d))").any() for c in found.values()
    )
    if is_wgs84(own) or own.is_geographic == in_metres:
        return {}

    def metres(text: str) -> float:
        value, unit = values.number(text, large=True)
        if unit.lower() not in ("", "m", "e", "n", "me", "mn"):
            raise ValueError(text)
        return value

    x, y = (
        found[axis].parsed(metres, "a number", np.nan, lenient)
        if in_metres
        else _degrees(sheet, found[axis], axis, lenient)
        for axis in ("lon", "lat")
    )
    lon, lat = np.array(Transformer.from_crs(own, WGS84, always_xy=True).transform(x, y))
    placed = np.isfinite(lon + lat)
    return {"lat": np.where(placed, lat, np.nan), "lon": np.where(placed, lon, np.nan)}


def _degrees(sheet: Sheet, column: Column, axis: str, lenient: bool) -> np.ndarray:
    kind, positive, negative, limit = _AXES[axis]

    def parse(text: str) -> float:
        if abs(angle := values.coordinate(text, positive, negative)) > limit:
            raise ValueError(text)
        return angle

    expected = (
        f"a {kind} in degrees (check that the two are not swapped, and for metres give `crs`)"
    )
    angles = np.array(column.parsed(parse, expected, np.nan, lenient))
    angles = _with_minutes(angles, sheet, column, axis)
    flipped = _hemisphere(sheet, column, positive, negative)
    if standard_unit(column.unit) in {"lat": ("s", "south"), "lon": ("west",)}[axis]:
        if (angles < 0).any():
            raise UgsolarError(
                f"{column.source}: '{column.header}' has negative values, so its direction is "
                f"unclear. Name it '{axis}' and count north and east as positive."
            )
        angles = -angles
    angles = np.where(flipped, -np.abs(angles), angles)
    return np.where(angles > 180, angles - 360, angles)


def _with_minutes(degrees: np.ndarray, sheet: Sheet, column: Column, axis: str) -> np.ndarray:
    """Whole degrees may have their minutes and seconds in columns of their own."""
    if (np.nan_to_num(degrees) % 1).any():
        return degrees
    sign = np.where(column.cells.str.startswith("-") | (degrees < 0), -1, 1)
    for word, per_degree in (("min(ute)?s?", 60), ("sec(ond)?s?", 3600)):
        for header in sheet.cells:
            if re.fullmatch(rf"(?i){axis}[a-z]*[\W_]*{word}\W*", header):
                part = Column(sheet.name, header, "", sheet.cells[header])
                found = part.parsed(lambda text: values.number(text)[0], "a number", np.nan)
                degrees = degrees + sign * np.nan_to_num(found) / per_degree
    return degrees


def _hemisphere(sheet: Sheet, column: Column, positive: str, negative: str) -> np.ndarray:
    """Whether each row is south or west, by a column of letters: beside it, or named for that."""
    headers = list(sheet.cells)
    words = {"N": "NORTH", "S": "SOUTH", "E": "EAST", "W": "WEST"}
    allowed = {"", positive, negative, words[positive], words[negative]}
    named = rf"(?i)hemi|\b{positive}\W?{negative}\b|(lat|lo?ng?)\w*\W?(dir|ref|sign)"
    for i, header in enumerate(headers):
        letters = sheet.cells[header].str.upper()
        unnamed = i == headers.index(column.header) + 1 and re.fullmatch(
            r" \[\d+\]|dir\w*", header, re.I
        )
        if (re.search(named, header) or unnamed) and set(letters) <= allowed:
            return letters.str.startswith(negative).to_numpy(bool)
    return np.zeros(len(sheet.cells), bool)
