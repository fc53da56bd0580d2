"""EnergyPlus weather files and TMY3, through pvlib."""

import io
from dataclasses import replace

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.formats.blocks import (
    KnownColumn,
    as_text,
    find_line,
    known_sheet,
    line_starts_with,
)
from ugsolar_gis.inputs.tables.layout import Sheet, StatedFacts

_MEASURES = {
    "ghi": KnownColumn("ghi", "W/m2"),
    "temp_air": KnownColumn("tmax", "C"),
    "relative_humidity": KnownColumn("rh", "%"),
}
_EPW_HEADER_LINES = 8
_TMY3_HEADER_LINES = 2


def from_lines(lines: list[str], name: str) -> Sheet | None:
    """Read an EPW or a TMY3 file. None for any other."""
    is_epw = (
        line_starts_with(lines, 0, "LOCATION,")
        and find_line(lines, "DATA PERIODS", within=_EPW_HEADER_LINES + 1) is not None
    )
    is_tmy3 = line_starts_with(lines, 1, r"Date \(MM/DD/YYYY\),Time \(HH:MM\)")
    if not is_epw and not is_tmy3:
        return None
    from pvlib import iotools

    read = iotools.read_epw if is_epw else iotools.read_tmy3
    try:
        data, about = read(io.StringIO("\n".join(lines)))
    except (ValueError, KeyError, IndexError, TypeError) as error:
        raise UgsolarError(
            f"{name} is not a whole weather file ({error}). Download it again."
        ) from None
    # pvlib stamps an EPW's hours at their starts, and a TMY3's at their ends.
    starts = data.index if is_epw else data.index - pd.Timedelta(hours=1)
    cells = as_text(data[[*_MEASURES, "dni", "dhi"]].assign(time=starts.strftime("%Y-%m-%d %H:%M")))
    cells.index += _EPW_HEADER_LINES if is_epw else _TMY3_HEADER_LINES
    columns = _MEASURES | {"time": KnownColumn("date")}
    sheet = known_sheet(name, cells, columns, about["latitude"], about["longitude"])
    return replace(sheet, facts=StatedFacts(utc_offset=float(about["TZ"])))
