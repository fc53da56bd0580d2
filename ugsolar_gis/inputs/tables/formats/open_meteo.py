"""Open-Meteo's CSV and JSON: the place, then hourly or daily rows."""

import re

import pandas as pd

from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.tables.formats.blocks import (
    KnownColumn,
    as_text,
    known_sheet,
    line_starts_with,
    table_under,
)
from ugsolar_gis.inputs.tables.layout import Sheet

_ROLES = {
    "time": "date",
    "shortwave_radiation": "ghi",
    "shortwave_radiation_sum": "ghi",
    "shortwave_radiation_instant": "ghi",
    "sunshine_duration": "sunshine_h",
    "temperature_2m_max": "tmax",
    "temperature_2m": "tmax",
    "relative_humidity_2m": "rh",
    "relative_humidity_2m_mean": "rh",
}
_HEADER_OF_PLACES = r"(location_id\W)?latitude\Wlongitude\W.*utc_offset"
_HEADER_OF_BLOCK = re.compile(r'"?(location_id\W+)?time\W')


def from_lines(lines: list[str], name: str) -> Sheet | None:
    """Read Open-Meteo's CSV. None for any other."""
    if not line_starts_with(lines, 0, _HEADER_OF_PLACES):
        return None
    places = table_under(lines, 0).rename(columns={"latitude": "lat", "longitude": "lon"})
    header_positions = [i for i, line in enumerate(lines) if _HEADER_OF_BLOCK.match(line)]
    if not header_positions or places.empty:
        return None
    cells = _fullest_block([table_under(lines, position) for position in header_positions])
    if "location_id" in places:
        cells = cells.join(places.set_index("location_id")[["lat", "lon"]], on="location_id")
        return known_sheet(name, cells, _known_columns(cells))
    place = places.iloc[0]
    return known_sheet(name, cells, _known_columns(cells), place["lat"], place["lon"])


def from_json(document: Json, name: str) -> Sheet | None:
    """Read Open-Meteo's JSON. None for any other."""
    if not isinstance(document, dict) or "utc_offset_seconds" not in document:
        return None
    blocks = []
    for step in ("hourly", "daily", "minutely_15"):
        units = document.get(f"{step}_units")
        if units:
            headers = {variable: f"{variable} ({unit})" for variable, unit in units.items()}
            blocks.append(as_text(pd.DataFrame(document[step])).rename(columns=headers))
    if not blocks:
        return None
    cells = _fullest_block(blocks)
    lat, lon = document["latitude"], document["longitude"]
    return known_sheet(name, cells, _known_columns(cells), lat, lon)


def _known_columns(cells: pd.DataFrame) -> dict[str, KnownColumn]:
    """Read the role and unit in headers such as 'shortwave_radiation (W/m²)'."""
    columns = {}
    for header in cells:
        variable, _, unit = " ".join(header.split()).removesuffix(")").partition(" (")
        if variable in _ROLES:
            columns[header] = KnownColumn(_ROLES[variable], unit)
    return columns


def _fullest_block(blocks: list[pd.DataFrame]) -> pd.DataFrame:
    """Choose the block with irradiation, and then the most besides."""

    def worth(block: pd.DataFrame) -> tuple[bool, int]:
        roles = {column.role for column in _known_columns(block).values()}
        return "ghi" in roles, len(roles)

    return max(blocks, key=worth)
