"""Open a weather record, as hours if it has them and otherwise as days."""

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.sheets import open_sheet
from ugsolar_gis.inputs.tables.standard_columns import read_standard_columns
from ugsolar_gis.inputs.weather.days import read_days
from ugsolar_gis.inputs.weather.hourly_steps import HOURLY_ROLES, read_steps
from ugsolar_gis.inputs.weather.recorded_weather import Record
from ugsolar_gis.options.accepted import TableLike
from ugsolar_gis.options.groups import TableFile


def read_record(source: TableLike, options: TableFile) -> Record:
    """Read the weather record of one place, and refuse a table of several."""
    chosen = options.column or {}
    hourly_headers = {role: header for role, header in chosen.items() if role in HOURLY_ROLES}
    other_headers = {role: header for role, header in chosen.items() if role not in HOURLY_ROLES}
    sheet = open_sheet(_with_time_as_column(source), options)
    options = options.replace(column=other_headers)
    places = read_standard_columns(sheet, options, measures=())
    stations = places.reindex(columns=["name", "lat", "lon"]).dropna(how="all").drop_duplicates()
    if len(stations) > 1:
        raise UgsolarError(f"{sheet.name} has several places. Give the record of one.")
    steps = read_steps(sheet, places, options, hourly_headers)
    values = read_days(sheet, options) if steps is None else steps
    positions = stations[["lat", "lon"]].dropna()
    if positions.empty:
        return Record(sheet.name, None, None, values)
    return Record(sheet.name, positions["lat"].item(), positions["lon"].item(), values)


def _with_time_as_column(source: TableLike) -> TableLike:
    """Move a DataFrame's index of times into a column, unless it has one called ``time``."""
    if not isinstance(source, pd.DataFrame):
        return source
    if isinstance(source.index, pd.DatetimeIndex) and "time" not in source:
        return source.reset_index(names="time")
    return source
