"""Read a table's latitudes and longitudes, however they are written."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import report_use
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.columns import Column, column_of
from ugsolar_gis.inputs.tables.headers import standard_unit
from ugsolar_gis.inputs.tables.layout import Sheet

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike


class _Axis(NamedTuple):
    """Latitude or longitude."""

    name: str
    positive: str  # its compass letters
    negative: str
    limit: float  # degrees
    reversed_units: tuple[str, ...]  # in which positive values lie to the south or west


_AXES = {
    "lat": _Axis("latitude", "N", "S", limit=90, reversed_units=("s", "south")),
    "lon": _Axis("longitude", "E", "W", limit=360, reversed_units=("west",)),
}
_COMPASS_WORDS = {"N": "NORTH", "S": "SOUTH", "E": "EAST", "W": "WEST"}

_PAIR_HEADER = re.compile(r"(?i)gps|geo|coord|location|position|point|wkt|lat.*lo?ng?|lo?ng?.*lat")
_LONGITUDE_FIRST_HEADER = re.compile(r"(?i)lo?ng?.*lat")
_ANGLE = r"(?:[NSEW] ?)?[-+]?\d+(?:\.\d+|°[^,;]*?)°? ?[NSEW]?"  # -0.35, N 0.35 or 0°21'N
_ALTITUDE_AND_ACCURACY = r"(?: [-\d.]+){0,2}"
# Such as '0.35, 32.58', '0.35 32.58 1190 4.5' or 'POINT (32.58 0.35)'.
_PAIR = re.compile(
    rf"(?:POINT ?Z? ?)?\(?(?P<first>{_ANGLE})[,; ]+(?P<second>{_ANGLE}){_ALTITUDE_AND_ACCURACY}\)?",
    re.IGNORECASE,
)
_THOUSANDS_OF_METRES = r"-?(\d{4}|\d{3}[,. ']\d{3}(?!\d))"  # 453210 or 453,210
_UNITS_OF_METRES = ("", "m", "e", "n", "me", "mn")
_PARTS_OF_A_DEGREE = {"min(ute)?s?": 60, "sec(ond)?s?": 3600}  # by the end of their header
# A column with no header, which is then known by its number, or with a vague one.
_VAGUE_DIRECTION_HEADER = re.compile(r" \[\d+\]|dir\w*", re.IGNORECASE)


def read_coordinates(
    sheet: Sheet, columns: Mapping[str, Column], crs: CrsLike, *, lenient: bool
) -> dict[str, np.ndarray]:
    """Read ``lat`` and ``lon`` in degrees of WGS 84, as far as the sheet has them.

    ``lenient`` leaves what is unreadable NaN.
    """
    by_axis = _coordinate_columns(sheet, columns)
    for axis, column in by_axis.items():
        report_use(sheet.name, column.header, f"the {_AXES[axis].name}")
    if len(by_axis) == 2 and crs is not None:
        reprojected = _reproject(sheet, by_axis, crs, lenient)
        if reprojected is not None:
            return reprojected
    return {axis: _read_degrees(sheet, column, axis, lenient) for axis, column in by_axis.items()}


def has_coordinates(sheet: Sheet, columns: Mapping[str, Column]) -> np.ndarray:
    """Mark the rows that have a figure other than 0 for a coordinate, without parsing them."""
    has_figure = np.zeros(len(sheet.cells), bool)
    for column in _coordinate_columns(sheet, columns).values():
        has_figure |= column.cells.str.contains("[1-9]").to_numpy(bool)
    return has_figure


def _coordinate_columns(sheet: Sheet, columns: Mapping[str, Column]) -> dict[str, Column]:
    """Give each axis's own column, or else its half of a column that holds both."""
    own_columns = {axis: columns[axis] for axis in _AXES if axis in columns}
    return own_columns or _split_column_of_pairs(sheet)


def _split_column_of_pairs(sheet: Sheet) -> dict[str, Column]:
    """Split the first column that holds both coordinates, as survey apps and map sites give them.

    Latitude comes first, except in WKT or where the header says otherwise.
    """
    for header in filter(_PAIR_HEADER.search, sheet.cells):
        cells = sheet.cells[header]
        pairs = [_PAIR.fullmatch(text) for text in cells]
        pair_count = len(pairs) - pairs.count(None)
        if pair_count <= 0.5 * cells.ne("").sum():
            continue
        # A cell that is no pair stays whole in both halves, to be reported as unreadable.
        firsts, seconds = [], []
        for pair, text in zip(pairs, cells, strict=True):
            firsts.append(pair["first"] if pair else text)
            seconds.append(pair["second"] if pair else text)
        first = Column(sheet.name, header, "", pd.Series(firsts, cells.index, dtype=object))
        second = Column(sheet.name, header, "", pd.Series(seconds, cells.index, dtype=object))
        is_wkt = cells.str.upper().str.startswith("POINT").any()
        if is_wkt or _LONGITUDE_FIRST_HEADER.search(header):
            return {"lon": first, "lat": second}
        return {"lat": first, "lon": second}
    return {}


def _reproject(
    sheet: Sheet, by_axis: Mapping[str, Column], crs: CrsLike, lenient: bool
) -> dict[str, np.ndarray] | None:
    """Convert coordinates from ``crs`` to WGS 84. None if they need no converting.

    A ``crs`` in metres beside a table in degrees, or the reverse, is meant for a raster.
    """
    from pyproj import Transformer

    from ugsolar_gis.inputs.crs import WGS84, choose_crs, is_wgs84

    source_crs = choose_crs(None, crs, by_axis["lat"].source)
    in_metres = any(
        column.cells.str.match(_THOUSANDS_OF_METRES).any() for column in by_axis.values()
    )
    if is_wgs84(source_crs) or source_crs.is_geographic == in_metres:
        return None
    if in_metres:
        x = _read_metres(by_axis["lon"], lenient)
        y = _read_metres(by_axis["lat"], lenient)
    else:
        x = _read_degrees(sheet, by_axis["lon"], "lon", lenient)
        y = _read_degrees(sheet, by_axis["lat"], "lat", lenient)
    lon, lat = np.array(Transformer.from_crs(source_crs, WGS84, always_xy=True).transform(x, y))
    is_placed = np.isfinite(lon + lat)
    return {"lat": np.where(is_placed, lat, np.nan), "lon": np.where(is_placed, lon, np.nan)}


def _read_metres(column: Column, lenient: bool) -> np.ndarray:
    def parse(text: str) -> float:
        value, unit = values.parse_number(text, large=True)
        if unit.lower() not in _UNITS_OF_METRES:
            raise ValueError(text)
        return value

    return np.array(column.parse_cells(parse, "a number", np.nan, lenient))


def _read_degrees(sheet: Sheet, column: Column, role: str, lenient: bool) -> np.ndarray:
    """Read the ``role`` lat or lon, with north and east positive."""
    axis = _AXES[role]

    def parse(text: str) -> float:
        angle = values.parse_coordinate(text, axis.positive, axis.negative)
        if abs(angle) > axis.limit:
            raise ValueError(text)
        return angle

    expected = (
        f"a {axis.name} in degrees (check that the two are not swapped, and for metres give `crs`)"
    )
    angles = np.array(column.parse_cells(parse, expected, np.nan, lenient))
    angles = _add_minutes_and_seconds(angles, sheet, column, role)
    if standard_unit(column.unit) in axis.reversed_units:
        if (angles < 0).any():
            raise UgsolarError(
                f"{column.source}: '{column.header}' has negative values, so its direction is "
                f"unclear. Name it '{role}' and count north and east as positive."
            )
        angles = -angles
    angles = np.where(_is_south_or_west(sheet, column, axis), -np.abs(angles), angles)
    return np.where(angles > 180, angles - 360, angles)


def _add_minutes_and_seconds(
    degrees: np.ndarray, sheet: Sheet, column: Column, role: str
) -> np.ndarray:
    """Add to whole degrees any minutes and seconds in columns of their own, such as 'Lat min'."""
    if (np.nan_to_num(degrees) % 1).any():
        return degrees
    sign = np.where(column.cells.str.startswith("-") | (degrees < 0), -1, 1)
    for word, per_degree in _PARTS_OF_A_DEGREE.items():
        for header in sheet.cells:
            if re.fullmatch(rf"(?i){role}[a-z]*[\W_]*{word}\W*", header):
                parts = column_of(sheet, header).parse_cells(_parse_number, "a number", np.nan)
                degrees = degrees + sign * np.nan_to_num(parts) / per_degree
    return degrees


def _parse_number(text: str) -> float:
    value, _unit = values.parse_number(text)
    return value


def _is_south_or_west(sheet: Sheet, column: Column, axis: _Axis) -> np.ndarray:
    """Mark the rows that a column of compass letters puts to the south or west.

    That column is named for it, as 'Hemisphere', 'N/S' and 'Lat dir' are, or comes next.
    """
    positive, negative = axis.positive, axis.negative
    directions = {"", positive, negative, _COMPASS_WORDS[positive], _COMPASS_WORDS[negative]}
    clear_header = rf"(?i)hemi|\b{positive}\W?{negative}\b|(lat|lo?ng?)\w*\W?(dir|ref|sign)"
    headers = list(sheet.cells)
    next_position = headers.index(column.header) + 1
    for position, header in enumerate(headers):
        comes_next = position == next_position and bool(_VAGUE_DIRECTION_HEADER.fullmatch(header))
        if comes_next or re.search(clear_header, header):
            letters = sheet.cells[header].str.upper()
            if set(letters) <= directions:
                return letters.str.startswith(negative).to_numpy(bool)
    return np.zeros(len(sheet.cells), bool)
