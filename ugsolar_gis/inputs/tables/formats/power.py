"""NASA POWER downloads (CSV, JSON and NetCDF), brought to the shape of any other table."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.files import Json, read_json
from ugsolar_gis.inputs.tables.cells import cell_text, read_text, rows_of
from ugsolar_gis.inputs.tables.layout import Sheet, one_row_per_date, sheet_from
from ugsolar_gis.inputs.time.written_dates import month_number, parse_date

GHI = "ALLSKY_SFC_SW_DWN"
_PLACE_AND_TIME = ("LAT", "LON", "YEAR", "MO", "DY", "DOY", "HR", "month")


def is_power(sheet: Sheet) -> bool:
    return any("NASA/POWER" in line for line in sheet.title)


def annotated(sheet: Sheet) -> Sheet:
    """Apply what the header block of a POWER CSV says: units, location and fill value."""
    text, cells = "\n".join(sheet.title), sheet.cells.copy()
    units = dict(re.findall(r"(?m)^([A-Z][A-Z0-9_]+)\s.*\(([^()]*)\)\s*$", text))
    if place := re.search(r"(?i)latitude\s+(-?[\d.]+)\s+longitude\s+(-?[\d.]+)", text):
        cells["LAT"], cells["LON"] = place.groups()
    fill = re.search(r"missing.*:\s*(-?[\d.]+)", text)
    return cleaned(Sheet(sheet.name, cells, sheet.title, units), float(fill[1]) if fill else -999)


def cleaned(sheet: Sheet, fill: float = -999) -> Sheet:
    cells = sheet.cells
    for header in sheet.units.keys() & set(cells):
        cells[header] = cells[header].mask(
            pd.to_numeric(cells[header], errors="coerce") == fill, ""
        )
    daily = {"DY", "DOY"} & set(cells) or (
        sheet.stamps is not None and sheet.stamps["day"].nunique() > 3
    )
    if "T2M_MAX" in cells and not daily:
        # By month it is the extreme, not the mean daily maximum that the forms need.
        cells = cells.rename(columns={"T2M_MAX": "T2M_MAX_EXTREME"})
        sheet.units["T2M_MAX_EXTREME"] = sheet.units.get("T2M_MAX", "")
    return replace(sheet, cells=cells)


def complaints(document: object) -> str:
    """The service's own words in a JSON response."""
    if not isinstance(document, dict):
        return ""
    said = document.get("messages") or document.get("message") or document.get("detail") or []
    lines = said if isinstance(said, list) else [said]
    return " ".join(
        str(line.get("msg", line) if isinstance(line, dict) else line) for line in lines
    )


def from_json(document: Json, name: str) -> Sheet:
    try:
        rows: dict[tuple, dict[str, str]] = {}
        for feature in document.get("features") or [document]:
            lon, lat = feature["geometry"]["coordinates"][:2]
            for parameter, series in feature["properties"]["parameter"].items():
                for stamp, value in series.items():
                    row = rows.setdefault((lat, lon, stamp), _row(lat, lon, stamp))
                    row[parameter] = cell_text(value)
        units = {key: about["units"] for key, about in document["parameters"].items()}
        fill = float(document["header"].get("fill_value", -999))
    except (AttributeError, KeyError, TypeError, ValueError):
        said = complaints(document)
        cause = (
            f"an error message from NASA POWER: {said}"
            if said
            else "not a response of NASA POWER, PVGIS or Open-Meteo."
        )
        raise UgsolarError(f"{name} is {cause} Give a download that holds data.") from None
    if "removed" in (said := complaints(document)):
        warn(f"{name}: NASA POWER says: {said}")
    return cleaned(_sheet(name, pd.DataFrame(list(rows.values())), units), fill)


def _row(lat: float, lon: float, stamp: str) -> dict[str, str]:
    when = (*parse_date(stamp[:8], day_first=False), int(stamp[8:]) if stamp[8:] else None)
    values = zip(("LAT", "LON", "YEAR", "MO", "DY", "HR"), (lat, lon, *when), strict=True)
    return {key: cell_text(value) for key, value in values if value is not None}


def _sheet(name: str, table: pd.DataFrame, units: dict[str, str]) -> Sheet:
    if table.empty:
        raise UgsolarError(f"{name} holds no values. Download it again.")
    cells = table.astype(object).fillna("").set_axis(range(1, len(table) + 1))
    return Sheet(name, cells, ["NASA/POWER"], units)


def as_dataset(path: Path) -> xr.Dataset:
    """A regional CSV or JSON download as grids, averaged by month."""
    if path.suffix.lower() == ".json":
        sheet = from_json(read_json(path), path.name)
    else:
        rows = rows_of(read_text(path, None), path.name)
        if not any("NASA/POWER" in cells[0] for _, cells in rows[:5]):
            raise UgsolarError(
                f"{path.name} is a table, not a raster. Only NASA POWER regional downloads serve "
                "as both; use other tables with `fit()` or `validate()`."
            )
        sheet = annotated(one_row_per_date(sheet_from(rows, path.name)))
    cells = sheet.cells
    table = cells.apply(pd.to_numeric, errors="coerce")
    if "month" in cells:
        table["MO"] = cells["month"].map(month_number)
    elif "DOY" in cells:
        table["MO"] = pd.to_datetime(table.YEAR * 1000 + table.DOY, format="%Y%j").dt.month
    if not {"LAT", "LON", "MO"} <= set(table) or min(table.LAT.nunique(), table.LON.nunique()) < 2:
        raise UgsolarError(f"{path.name} is for one point. A raster needs a regional download.")
    names = [header for header in cells if header not in _PLACE_AND_TIME]
    means = table[table.MO <= 12].groupby(["MO", "LAT", "LON"])[names].mean()
    dataset = means.to_xarray().rename(MO="month", LAT="lat", LON="lon")
    for name in names:
        dataset[name].attrs["units"] = sheet.units.get(name, "")
    stamps = pd.to_datetime([f"2001-{int(month):02}" for month in dataset["month"].values])
    return dataset.assign_coords(month=stamps)
