"""Open-Meteo's CSV and JSON: the place, then hourly or daily rows."""

import re

import pandas as pd

from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.tables.formats.blocks import as_text, known_sheet, line_of, table_at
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


def from_lines(lines: list[str], name: str) -> Sheet | None:
    if line_of(lines, r"(location_id\W)?latitude\Wlongitude\W.*utc_offset", within=1) is None:
        return None
    places = table_at(lines, 0).rename(columns={"latitude": "lat", "longitude": "lon"})
    tops = [i for i, line in enumerate(lines) if re.match(r'"?(location_id\W+)?time\W', line)]
    if not tops or places.empty:
        return None
    cells = _fullest([table_at(lines, top) for top in tops])
    if "location_id" in places:
        cells = cells.join(places.set_index("location_id")[["lat", "lon"]], on="location_id")
        return _sheet(name, cells)
    return _sheet(name, cells, *places[["lat", "lon"]].iloc[0])


def from_json(document: Json, name: str) -> Sheet | None:
    if not isinstance(document, dict) or "utc_offset_seconds" not in document:
        return None
    blocks = [
        as_text(pd.DataFrame(document[key])).rename(
            columns={column: f"{column} ({unit})" for column, unit in units.items()}
        )
        for key in ("hourly", "daily", "minutely_15")
        if (units := document.get(f"{key}_units"))
    ]
    return (
        _sheet(name, _fullest(blocks), document["latitude"], document["longitude"])
        if blocks
        else None
    )


def _roles(cells: pd.DataFrame) -> dict[str, tuple[str, str]]:
    split = {header: " ".join(header.split()).removesuffix(")").partition(" (") for header in cells}
    return {
        header: (_ROLES[key], unit) for header, (key, _, unit) in split.items() if key in _ROLES
    }


def _fullest(blocks: list[pd.DataFrame]) -> pd.DataFrame:
    """The block with irradiation, and then the most besides."""

    def worth(block: pd.DataFrame) -> tuple[bool, int]:
        roles = {role for role, _ in _roles(block).values()}
        return "ghi" in roles, len(roles)

    return max(blocks, key=worth)


def _sheet(name: str, cells: pd.DataFrame, *place: object) -> Sheet:
    return known_sheet(name, cells, _roles(cells), *place)
