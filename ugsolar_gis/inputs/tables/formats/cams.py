"""The CAMS radiation service. pvlib's reader needs every line of the header in place."""

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.formats.blocks import known_sheet, line_of, stated, table_at
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.time.cf import stamp_between
from ugsolar_gis.inputs.time.intervals import stamps_of


def from_lines(lines: list[str], name: str) -> Sheet | None:
    if (top := line_of(lines, r"# ?Observation period[;,\t]")) is None:
        return None
    cells = table_at(lines, top)
    if "GHI" not in cells:
        raise UgsolarError(f"{name} holds clear-sky irradiation only. Download CAMS's all-sky one.")
    place = stated(lines, "Latitude"), stated(lines, "Longitude")
    sheet = known_sheet(name, cells, {"GHI": ("ghi", "Wh/m2")}, *place)
    ends = cells.iloc[:, 0].str.partition("/")
    starts, ends = (pd.to_datetime(ends[i], format="ISO8601", errors="coerce") for i in (0, 2))
    sheet.stamps = stamps_of(
        stamp_between(start, end) if start < end else ()
        for start, end in zip(starts, ends, strict=True)
    )
    return sheet
