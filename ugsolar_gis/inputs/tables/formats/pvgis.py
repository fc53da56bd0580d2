"""PVGIS's typical years, hourly series and monthly totals, as CSV or JSON.

pvlib has no reader for the monthly files, and its others need every line of the header in place.
"""

from dataclasses import replace

import pandas as pd

from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.tables.formats.blocks import (
    KnownColumn,
    as_text,
    find_line,
    known_sheet,
    number_after_label,
    table_under,
)
from ugsolar_gis.inputs.tables.layout import Sheet, StatedFacts

_PARTS_ON_THE_PLANE = ["Gb(i)", "Gd(i)", "Gr(i)"]  # beam, diffuse and reflected; G(i) is their sum


def from_lines(lines: list[str], name: str) -> Sheet | None:
    """Read PVGIS's CSV. None for any other."""
    header_position = find_line(lines, r"time(\(UTC\))?[,;\t]|year[,;\t]+month")
    if header_position is None:
        return None
    if find_line(lines, r"Latitude \(decimal degrees\)", within=3) is None:
        return None
    block = lines[:header_position]
    slope = number_after_label(block, "Slope")
    is_tracking = "tracking" in "".join(block).lower()
    is_level = slope is not None and float(slope) == 0 and not is_tracking
    lat = number_after_label(lines, "Latitude")
    lon = number_after_label(lines, "Longitude")
    kwp = number_after_label(block, "Nominal power")
    losses = number_after_label(block, "System losses")
    sheet = _make_sheet(name, table_under(lines, header_position), lat, lon, is_level=is_level)
    return _with_system(sheet, kwp, losses)


def from_json(document: Json, name: str) -> Sheet | None:
    """Read PVGIS's JSON. None for any other."""
    try:
        inputs, outputs = document["inputs"], document["outputs"]
        rows = next(outputs[key] for key in ("tmy_hourly", "hourly", "monthly") if key in outputs)
        lat = inputs["location"]["latitude"]
        lon = inputs["location"]["longitude"]
        slope = inputs.get("mounting_system", {}).get("fixed", {}).get("slope", {}).get("value")
        module = inputs.get("pv_module", {})
        kwp = module.get("peak_power")
        losses = module.get("system_loss")
        cells = as_text(pd.DataFrame(rows))
    except (KeyError, TypeError, ValueError, AttributeError, StopIteration):
        return None
    sheet = _make_sheet(name, cells, lat, lon, is_level=slope == 0)
    return _with_system(sheet, kwp, losses)


def _with_system(sheet: Sheet, kwp: str | float | None, losses: str | float | None) -> Sheet:
    """Add the size and losses of the PV system whose output the file holds."""
    if kwp is None or losses is None:
        return sheet
    return replace(sheet, facts=StatedFacts(kwp=float(kwp), losses=float(losses)))


def _make_sheet(
    name: str, cells: pd.DataFrame, lat: object, lon: object, *, is_level: bool
) -> Sheet:
    """Give PVGIS's columns their roles. On a level plane, the irradiance on the plane is GHI."""
    columns = {"G(h)": KnownColumn("ghi", "W/m2"), "H(h)_m": KnownColumn("ghi", "kWh/m2/month")}
    if is_level:
        columns["G(i)"] = KnownColumn("ghi", "W/m2")
        if "G(i)" not in cells and set(_PARTS_ON_THE_PLANE) <= set(cells):
            parts = cells[_PARTS_ON_THE_PLANE].apply(pd.to_numeric, errors="coerce")
            total = parts.sum(axis=1, skipna=False)
            cells["G(i)"] = as_text(total.to_frame()).to_numpy().ravel()
    why_no_ghi = None
    if not any(header in cells for header in columns):
        why_no_ghi = (
            f"{name} holds irradiation on a tilted or tracking plane, which is not global "
            "horizontal. Download it from PVGIS with a slope of 0, or as a typical year."
        )
    columns["time"] = KnownColumn("date")
    columns["time(UTC)"] = KnownColumn("date")
    columns["year"] = KnownColumn("year")
    columns["month"] = KnownColumn("month")
    if "month" not in cells:  # a month's mean temperature says nothing of its days' highest
        columns["T2m"] = KnownColumn("tmax", "C")
        columns["RH"] = KnownColumn("rh", "%")
    return replace(known_sheet(name, cells, columns, lat, lon), why_no_ghi=why_no_ghi)
