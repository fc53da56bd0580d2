"""Campbell Scientific's TOA5 logger files: names, units and processing above the rows."""

import re

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.quantities import GHI, quantity_in
from ugsolar_gis.inputs.tables.formats.blocks import fields, line_of, table_at
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.solar.units import irradiation_unit

_SOLAR = re.compile(r"slr|sol|ghi|glob|sw_?(in|d)|pyr|cmp|rad|irr", re.IGNORECASE)
_NOT_A_MEAN = re.compile(r"max|min|std|tm[xn]", re.IGNORECASE)
_OTHERS = {
    "tmax": r"air_?t.*max|t_?air.*max",
    "rh": r"rh(_avg)?",
    "sunshine_h": r"sun(hrs|hours|shine).*",
}


def from_lines(lines: list[str], name: str) -> Sheet | None:
    if line_of(lines, r"TOA5\W", within=1) is None or len(lines) < 4:
        return None
    unit, how = (fields(lines[1], line) for line in lines[2:4])
    cells = table_at(lines, 1)
    if cells.empty:
        raise UgsolarError(f"{name} has a header but no rows of data. Collect it again.")
    solar = [
        header
        for header in cells
        if irradiation_unit(unit.get(header, ""))
        and _SOLAR.search(header)
        and quantity_in(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header)) in ("", GHI)
        and not _NOT_A_MEAN.fullmatch(how.get(header, ""))
    ]
    # A mean and a total of one sensor say the same; two means are two sensors, to be asked about.
    means = [header for header in solar if how.get(header) != "Tot"] or solar
    roles = {"date": cells.columns[0]} | ({"ghi": means[0]} if len(means) == 1 else {})
    for role, pattern in _OTHERS.items():
        if found := [header for header in cells if re.fullmatch(pattern, header, re.IGNORECASE)]:
            roles[role] = found[0]
    # Records are stamped when they end, so a day's is stamped with the next day's date.
    stamps = pd.to_datetime(cells[roles["date"]], format="ISO8601", errors="coerce")
    if (stamps.dropna() == stamps.dropna().dt.normalize()).all():
        earlier = (stamps - pd.Timedelta(days=1)).dt.strftime("%Y-%m-%d")
        cells[roles["date"]] = earlier.fillna(cells[roles["date"]])
    return Sheet(name, cells, units=unit, roles=roles)
