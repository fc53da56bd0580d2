"""FAO CLIMWAT ``.pen`` files: one station's twelve monthly means."""

import csv
from pathlib import Path

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.tables.cells import decoded
from ugsolar_gis.inputs.tables.layout import Sheet

_COLUMNS = ["tmax (C)", "tmin", "rh (%)", "wind", "sunshine (h)", "ghi (MJ/m2/day)", "eto"]


def read_climwat(path: Path, encoding: str | None) -> Sheet:
    text = decoded(path.read_bytes(), encoding, path.name)
    first, *lines = [line for line in text.splitlines() if line.strip()] or [""]
    station = next(csv.reader([first], skipinitialspace=True))
    rows = [line.split() for line in lines]
    if len(station) < 6 or [len(row) for row in rows] != [len(_COLUMNS)] * 12:
        raise UgsolarError(
            f"{path.name} is not a CLIMWAT file of a station line and twelve rows of seven "
            "numbers. Export it from CLIMWAT again."
        )
    _, name, _, lat, hemisphere, lon = (cell.strip() for cell in station[:6])
    if hemisphere.upper().startswith("S"):
        lat = "-" + lat.lstrip("-")
    warn(
        f"{path.name}: CLIMWAT's radiation is computed from its sunshine with a = 0.25 and "
        "b = 0.50, not measured. A fit only returns those, and it validates nothing."
    )
    cells = pd.DataFrame(rows, index=range(2, 14), columns=_COLUMNS, dtype=object)
    months = [str(month) for month in range(1, 13)]
    return Sheet(path.name, cells.assign(station=name, lat=lat, lon=lon, month=months))
