"""NASA POWER downloads (CSV, JSON and NetCDF), brought to the shape of any other table."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.files import Json, read_json
from ugsolar_gis.inputs.tables.cells import cell_text, read_text, split_into_rows
from ugsolar_gis.inputs.tables.layout import Sheet, one_row_per_date, sheet_from_rows
from ugsolar_gis.inputs.time.written_dates import month_number, parse_date

GHI_PARAMETER = "ALLSKY_SFC_SW_DWN"
_PLACE_AND_TIME = ("LAT", "LON", "YEAR", "MO", "DY", "DOY", "HR", "month")
_MARK = "NASA/POWER"  # in the header block of every CSV
_USUAL_FILL = -999
# In that block, such as 'T2M_MAX   MERRA-2 Temperature at 2 Meters Maximum (C)'.
_PARAMETER_AND_UNIT = re.compile(r"(?m)^([A-Z][A-Z0-9_]+)\s.*\(([^()]*)\)\s*$")
_LOCATION = re.compile(r"(?i)latitude\s+(?P<lat>-?[\d.]+)\s+longitude\s+(?P<lon>-?[\d.]+)")
_FILL_VALUE = re.compile(r"missing.*:\s*(?P<fill>-?[\d.]+)")


def is_power(sheet: Sheet) -> bool:
    """Tell from its title whether a sheet is a download from NASA POWER."""
    return any(_MARK in line for line in sheet.title)


def apply_header_block(sheet: Sheet) -> Sheet:
    """Apply what the header block of a POWER CSV says: units, location and fill value."""
    block = "\n".join(sheet.title)
    cells = sheet.cells.copy()
    units = dict(_PARAMETER_AND_UNIT.findall(block))
    location = _LOCATION.search(block)
    if location:
        cells["LAT"] = location["lat"]
        cells["LON"] = location["lon"]
    stated = _FILL_VALUE.search(block)
    fill = float(stated["fill"]) if stated else _USUAL_FILL
    return clean_sheet(Sheet(sheet.name, cells, sheet.title, units), fill)


def clean_sheet(sheet: Sheet, fill: float = _USUAL_FILL) -> Sheet:
    """Empty the cells that hold the ``fill`` value, and set aside a monthly ``T2M_MAX``."""
    cells = sheet.cells
    for header in sheet.units.keys() & set(cells):
        is_fill = pd.to_numeric(cells[header], errors="coerce") == fill
        cells[header] = cells[header].mask(is_fill, "")
    if "T2M_MAX" in cells and not _has_days(sheet):
        # By month it is the extreme, not the mean daily maximum that the forms need.
        cells = cells.rename(columns={"T2M_MAX": "T2M_MAX_EXTREME"})
        sheet.units["T2M_MAX_EXTREME"] = sheet.units.get("T2M_MAX", "")
    return replace(sheet, cells=cells)


def _has_days(sheet: Sheet) -> bool:
    if "DY" in sheet.cells or "DOY" in sheet.cells:
        return True
    return sheet.stamps is not None and sheet.stamps["day"].nunique() > 3


def service_messages(document: object) -> str:
    """Give the service's own messages in a JSON response, as one text."""
    if not isinstance(document, dict):
        return ""
    messages = document.get("messages") or document.get("message") or document.get("detail") or []
    if not isinstance(messages, list):
        messages = [messages]
    texts = []
    for message in messages:
        text = message.get("msg", message) if isinstance(message, dict) else message
        texts.append(str(text))
    return " ".join(texts)


def from_json(document: Json, name: str) -> Sheet:
    """Read POWER's JSON for a point or a region, and refuse any other document."""
    messages = service_messages(document)
    try:
        rows = _rows_of_features(document.get("features") or [document])
        units = {key: about["units"] for key, about in document["parameters"].items()}
        fill = float(document["header"].get("fill_value", _USUAL_FILL))
    except (AttributeError, KeyError, TypeError, ValueError):
        if messages:
            cause = f"an error message from NASA POWER: {messages}"
        else:
            cause = "not a response of NASA POWER, PVGIS or Open-Meteo."
        raise UgsolarError(f"{name} is {cause} Give a download that holds data.") from None
    if "removed" in messages:
        warn(f"{name}: NASA POWER says: {messages}")
    table = pd.DataFrame(rows)
    if table.empty:
        raise UgsolarError(f"{name} holds no values. Download it again.")
    cells = table.astype(object).fillna("").set_axis(range(1, len(table) + 1))
    return clean_sheet(Sheet(name, cells, [_MARK], units), fill)


def _rows_of_features(features: Json) -> list[dict[str, str]]:
    """Gather the parameters' series into one row of text for each place and time."""
    rows: dict[tuple[float, float, str], dict[str, str]] = {}
    for feature in features:
        lon, lat = feature["geometry"]["coordinates"][:2]
        for parameter, series in feature["properties"]["parameter"].items():
            for stamp, value in series.items():
                if (lat, lon, stamp) not in rows:
                    rows[lat, lon, stamp] = _cells_of_place_and_time(lat, lon, stamp)
                rows[lat, lon, stamp][parameter] = cell_text(value)
    return list(rows.values())


def _cells_of_place_and_time(lat: float, lon: float, stamp: str) -> dict[str, str]:
    """Start a row. Its ``stamp`` is a month's name, YYYYMM, YYYYMMDD or YYYYMMDDHH."""
    date_text, hour_text = stamp[:8], stamp[8:]
    date = parse_date(date_text, day_first=False)
    hour = int(hour_text) if hour_text else None
    values = {
        "LAT": lat,
        "LON": lon,
        "YEAR": date.year,
        "MO": date.month,
        "DY": date.day,
        "HR": hour,
    }
    return {header: cell_text(value) for header, value in values.items() if value is not None}


def read_regional_grids(path: Path) -> xr.Dataset:
    """Read a regional CSV or JSON download as grids, averaged by month."""
    sheet = _open_regional_download(path)
    cells = sheet.cells
    table = cells.apply(pd.to_numeric, errors="coerce")
    if "month" in cells:
        table["MO"] = cells["month"].map(month_number)
    elif "DOY" in cells:
        table["MO"] = pd.to_datetime(table.YEAR * 1000 + table.DOY, format="%Y%j").dt.month
    if not {"LAT", "LON", "MO"} <= set(table) or min(table.LAT.nunique(), table.LON.nunique()) < 2:
        raise UgsolarError(f"{path.name} is for one point. A raster needs a regional download.")
    parameters = [header for header in cells if header not in _PLACE_AND_TIME]
    means = table[table.MO <= 12].groupby(["MO", "LAT", "LON"])[parameters].mean()
    dataset = means.to_xarray().rename(MO="month", LAT="lat", LON="lon")
    for parameter in parameters:
        dataset[parameter].attrs["units"] = sheet.units.get(parameter, "")
    stamps = pd.to_datetime([f"2001-{int(month):02}" for month in dataset["month"].values])
    return dataset.assign_coords(month=stamps)


def _open_regional_download(path: Path) -> Sheet:
    if path.suffix.lower() == ".json":
        return from_json(read_json(path), path.name)
    rows = split_into_rows(read_text(path, None), path.name)
    if not any(_MARK in cells[0] for _, cells in rows[:5]):
        raise UgsolarError(
            f"{path.name} is a table, not a raster. Only NASA POWER regional downloads serve "
            "as both; use other tables with `fit()` or `validate()`."
        )
    return apply_header_block(one_row_per_date(sheet_from_rows(rows, path.name)))
