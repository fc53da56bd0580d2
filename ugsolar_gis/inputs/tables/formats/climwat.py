"""FAO CLIMWAT ``.pen`` files: one station's twelve monthly means."""

import csv
from pathlib import Path

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.tables.cells import decode_text
from ugsolar_gis.inputs.tables.layout import Sheet

_COLUMNS = ["tmax (C)", "tmin", "rh (%)", "wind", "sunshine (h)", "ghi (MJ/m2/day)", "eto"]


def read_climwat(path: Path, encoding: str | None) -> Sheet:
    """Read a CLIMWAT file: a line about the station, then a row for each month."""
    text = decode_text(path.read_bytes(), encoding, path.name)
    lines = [line for line in text.splitlines() if line.strip()]
    station = next(csv.reader(lines[:1], skipinitialspace=True), [])
    rows = [line.split() for line in lines[1:]]
    if len(station) < 6 or len(rows) != 12 or any(len(row) != len(_COLUMNS) for row in rows):
        raise UgsolarError(
            f"{path.name} is not a CLIMWAT file of a station line and twelve rows of seven "
            "numbers. Export it from CLIMWAT again."
        )
    _location, name, _altitude, lat, hemisphere, lon = (cell.strip() for cell in station[:6])
    if hemisphere.upper().startswith("S"):
        lat = "-" + lat.lstrip("-")
    warn(
        f"{path.name}: CLIMWAT's radiation is computed from its sunshine with a = 0.25 and "
        "b = 0.50, not measured. A fit only returns those, and it validates nothing."
    )
    cells = pd.DataFrame(rows, index=range(2, 14), columns=_COLUMNS, dtype=object)
    months = [str(month) for month in range(1, 13)]
    return Sheet(path.name, cells.assign(station=name, lat=lat, lon=lon, month=months))
