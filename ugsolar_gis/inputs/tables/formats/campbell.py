"""Campbell Scientific's TOA5 logger files: names, units and processing above the rows."""

import re

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.quantities import quantity_other_than_ghi
from ugsolar_gis.inputs.tables.formats.blocks import cells_by_header, line_starts_with, table_under
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.solar.units import irradiation_unit

_SOLAR_HEADER = re.compile(r"slr|sol|ghi|glob|sw_?(in|d)|pyr|cmp|rad|irr", re.IGNORECASE)
_NOT_A_MEAN = re.compile(r"max|min|std|tm[xn]", re.IGNORECASE)
_OTHER_HEADERS = {
    "tmax": r"air_?t.*max|t_?air.*max",
    "rh": r"rh(_avg)?",
    "sunshine_h": r"sun(hrs|hours|shine).*",
}


def from_lines(lines: list[str], name: str) -> Sheet | None:
    """Read a TOA5 file. None for any other."""
    if not line_starts_with(lines, 0, r"TOA5\W") or len(lines) < 4:
        return None
    _, header_line, units_line, processing_line = lines[:4]
    units = cells_by_header(header_line, units_line)
    processing = cells_by_header(header_line, processing_line)
    cells = table_under(lines, 1)
    if cells.empty:
        raise UgsolarError(f"{name} has a header but no rows of data. Collect it again.")

    date_header = cells.columns[0]
    roles = {"date": date_header}
    of_ghi = [header for header in cells if _is_ghi(header, units, processing)]
    # A mean and a total of one sensor say the same; two means are two sensors, to be asked about.
    means = [header for header in of_ghi if processing.get(header) != "Tot"]
    sensors = means or of_ghi
    if len(sensors) == 1:
        roles["ghi"] = sensors[0]
    for role, pattern in _OTHER_HEADERS.items():
        matching = [header for header in cells if re.fullmatch(pattern, header, re.IGNORECASE)]
        if matching:
            roles[role] = matching[0]
    cells[date_header] = _with_days_dated_by_start(cells[date_header])
    return Sheet(name, cells, units=units, roles=roles)


def _is_ghi(header: str, units: dict[str, str], processing: dict[str, str]) -> bool:
    """Tell a mean or a total of GHI by its unit, its header and how the logger processed it."""
    if not irradiation_unit(units.get(header, "")) or not _SOLAR_HEADER.search(header):
        return False
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)
    if quantity_other_than_ghi(words) is not None:
        return False
    return not _NOT_A_MEAN.fullmatch(processing.get(header, ""))


def _with_days_dated_by_start(texts: pd.Series) -> pd.Series:
    """Move daily records back a day: they are stamped when they end, at the next midnight."""
    times = pd.to_datetime(texts, format="ISO8601", errors="coerce")
    known_times = times.dropna()
    if not (known_times == known_times.dt.normalize()).all():
        return texts
    day_before = (times - pd.Timedelta(days=1)).dt.strftime("%Y-%m-%d")
    return day_before.fillna(texts)
