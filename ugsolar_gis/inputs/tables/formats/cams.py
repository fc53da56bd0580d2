"""The CAMS radiation service. pvlib's reader needs every line of the header in place."""

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.formats.blocks import (
    KnownColumn,
    find_line,
    known_sheet,
    number_after_label,
    table_under,
)
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.time.intervals import NO_STAMP, stamps_of
from ugsolar_gis.inputs.time.netcdf_axes import stamp_between


def from_lines(lines: list[str], name: str) -> Sheet | None:
    """Read a CAMS file. None for any other."""
    header_position = find_line(lines, r"# ?Observation period[;,\t]")
    if header_position is None:
        return None
    cells = table_under(lines, header_position)
    if "GHI" not in cells:
        raise UgsolarError(f"{name} holds clear-sky irradiation only. Download CAMS's all-sky one.")
    lat = number_after_label(lines, "Latitude")
    lon = number_after_label(lines, "Longitude")
    sheet = known_sheet(name, cells, {"GHI": KnownColumn("ghi", "Wh/m2")}, lat, lon)
    sheet.stamps = _stamps_of_periods(cells.iloc[:, 0])
    return sheet


def _stamps_of_periods(periods: pd.Series) -> pd.DataFrame:
    """Read periods that are written as a start and an end, with a slash between them."""
    parts = periods.str.partition("/").set_axis(["start", "slash", "end"], axis=1)
    starts = pd.to_datetime(parts["start"], format="ISO8601", errors="coerce")
    ends = pd.to_datetime(parts["end"], format="ISO8601", errors="coerce")
    return stamps_of(
        stamp_between(start, end) if start < end else NO_STAMP
        for start, end in zip(starts, ends, strict=True)
    )
