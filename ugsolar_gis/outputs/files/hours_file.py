"""A year of hours as a CSV file, a workbook, or a weather file for NREL's SAM."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.outputs.files.csv_and_json import csv_text
from ugsolar_gis.outputs.files.replacing import check_replaceable, make_content_test, replacing_file
from ugsolar_gis.solar.array import WIND_SPEED

_SHEET = "hours"
_SAM_COLUMNS = {"ghi": "GHI", "dni": "DNI", "dhi": "DHI", "air_temperature": "Temperature"}


def check_hours_file(target: StrPath, inputs: Iterable[Path], *, for_sam: bool) -> None:
    """Refuse a file of the wrong kind, or one that is not ours to replace."""
    suffixes = [".csv"] if for_sam else [".csv", ".xlsx"]
    if Path(target).suffix.lower() not in suffixes:
        raise UgsolarError(f"{target} must end in {' or '.join(suffixes)}.")
    check_replaceable(target, _is_ours, "a year of hours of ours", inputs)


def check_for_sam(rows: pd.DataFrame) -> None:
    """Refuse hours that SAM's format cannot hold."""
    if rows.attrs["site"] is None or rows["dni"].isna().all():
        raise UgsolarError("SAM's format holds the irradiance of one place. Give one, with GHI.")


def save_hours(rows: pd.DataFrame, target: StrPath, *, for_sam: bool) -> None:
    """Write the hours in the format that the file's suffix, or ``for_sam``, asks for."""
    with replacing_file(target) as scratch:
        if Path(target).suffix.lower() == ".xlsx":
            from ugsolar_gis.outputs.files.workbook import save_workbook, workbook_of

            save_workbook(workbook_of(with_time_as_text(rows), _SHEET), scratch)
        else:
            text = sam_text(rows) if for_sam else csv_text(with_time_as_text(rows))
            scratch.write_text(text, encoding="utf-8", newline="")


def with_time_as_text(rows: pd.DataFrame) -> pd.DataFrame:
    """Write each hour's time in ISO 8601, with its offset from UTC."""
    return rows.assign(time=[time.isoformat() for time in rows["time"]])


def sam_text(rows: pd.DataFrame) -> str:
    """Lay the hours out as SAM's weather files are: the place, then a row at each hour's middle."""
    from pvlib.location import lookup_altitude  # slow to load

    site = rows.attrs["site"]
    times = rows["time"].dt
    place = {
        "Source": f"ugsolar-gis: {rows.attrs['label']}",
        "Location ID": 0,
        "Latitude": site.lat,
        "Longitude": site.lon,
        "Time Zone": site.utc_offset,
        "Elevation": round(lookup_altitude(site.lat, site.lon)),
        "Local Time Zone": site.utc_offset,
    }
    stamps = {"Year": times.year, "Month": times.month, "Day": times.day, "Hour": times.hour}
    values = {header: rows[name] for name, header in _SAM_COLUMNS.items()}
    hours = pd.DataFrame({**stamps, "Minute": 30, **values, "Wind Speed": WIND_SPEED})
    return csv_text(pd.DataFrame([place])) + csv_text(hours)


def _is_ours(path: Path) -> bool:
    """Tell whether a file holds a year of hours that we wrote."""
    if path.suffix.lower() == ".xlsx":
        from ugsolar_gis.outputs.files.workbook import sheet_names

        return sheet_names(path) == [_SHEET, "notes"]
    is_our_csv = make_content_test(b"\n2025-01-01T00:00:00")
    is_our_sam_file = make_content_test(b"\nugsolar-gis: ")
    return is_our_csv(path) or is_our_sam_file(path)
