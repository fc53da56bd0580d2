"""NREL's NSRDB, in SAM's layout. pvlib's reader needs fields that trimmed downloads lack."""

from contextlib import suppress

from ugsolar_gis.inputs.tables.formats.blocks import (
    KnownColumn,
    cells_by_header,
    known_sheet,
    line_starts_with,
    table_under,
)
from ugsolar_gis.inputs.tables.layout import Sheet, StatedFacts

_HEADER_POSITION = 2  # under a line of labels and a line of their values


def from_lines(lines: list[str], name: str) -> Sheet | None:
    """Read an NSRDB file. None for any other."""
    if not line_starts_with(lines, 0, r"Source\W.*Latitude"):
        return None
    if not line_starts_with(lines, _HEADER_POSITION, "Year"):
        return None
    about = cells_by_header(lines[0], lines[1])
    columns = {
        "Year": KnownColumn("year"),
        "Month": KnownColumn("month"),
        "Day": KnownColumn("day"),
        "Hour": KnownColumn("hour"),
        "Minute": KnownColumn("minute"),
        "GHI": KnownColumn("ghi", about.get("GHI Units") or "W/m2"),
        "Temperature": KnownColumn("tmax", "C"),
        "Relative Humidity": KnownColumn("rh", "%"),
    }
    cells = table_under(lines, _HEADER_POSITION)
    sheet = known_sheet(name, cells, columns, about.get("Latitude"), about.get("Longitude"))
    with suppress(KeyError, ValueError):
        sheet.facts = StatedFacts(utc_offset=float(about["Local Time Zone"]))
    return sheet
