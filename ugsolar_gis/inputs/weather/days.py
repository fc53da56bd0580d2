"""Read a user's own days of irradiation at one place."""

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.tables.checks import require_columns, without_gaps
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.standard_columns import read_standard_columns
from ugsolar_gis.inputs.weather.recorded_weather import sort_and_check_days
from ugsolar_gis.options.groups import TableFile


def read_days(sheet: Sheet, options: TableFile) -> pd.DataFrame:
    """Read ``ghi`` (kWh/m²/day) and the dates, in order of time and without gaps."""
    table = read_standard_columns(sheet, options, measures=("ghi",))
    require_columns(table, "ghi")
    days = without_gaps(table, ["ghi"]).dropna(subset="day")
    repeated = days.dropna(subset="year").duplicated(["year", "day"])
    if repeated.any():
        raise UgsolarError(
            f"{sheet.name} has rival values for {repeated.sum():,} day(s). Give the record of one "
            "place, with one row for each day or a column for the time of day."
        )
    return sort_and_check_days(days[["year", "month", "day", "ghi"]], sheet.name)
