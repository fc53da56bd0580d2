"""What a weather record holds, and the order of its days."""

from typing import NamedTuple

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.solar.periods import MONTH_NAMES

_FEWEST_DAYS = 28
_FEWEST_DAYS_OF_A_MONTH = 10


class RecordedSteps(NamedTuple):
    """A record's hours, or shorter steps.

    ``table`` has each step's ``time`` and, as far as the record has them, ``ghi``, ``dni`` and
    ``dhi`` in W/m², ``air_temperature`` in °C and ``pv`` in kW/kWp.
    """

    table: pd.DataFrame
    hours: float  # a step's length
    utc_offset: float | None  # of the place's standard time, if the file states it
    losses: float | None  # percent, in ``pv``, if the file states them


class Record(NamedTuple):
    """The weather that was recorded at one place, with its position if the file gives that."""

    source: str
    lat: float | None
    lon: float | None
    values: RecordedSteps | pd.DataFrame  # hours or shorter steps; or else days


def sort_and_check_days(days: pd.DataFrame, source: str) -> pd.DataFrame:
    """Sort days by their ``year``, ``month`` and ``day`` of the year, and check their number."""
    if len(days) < _FEWEST_DAYS:
        raise UgsolarError(
            f"{source} has {len(days)} days. Dull days decide the sizes, so give a year or more of "
            "daily or hourly values, or leave out `weather`."
        )
    days = days.sort_values(["year", "day"], kind="stable")
    if _is_typical_year(days):
        days = days.sort_values(["month", "day"], kind="stable")
        report_use(source, None, "a typical year, from January to December")
    scarce_months = [
        name
        for month, name in enumerate(MONTH_NAMES, 1)
        if (days["month"] == month).sum() < _FEWEST_DAYS_OF_A_MONTH
    ]
    if scarce_months:
        warn(
            f"{source} has few or no days of {join_briefly(scarce_months, 4)}: the sizes may not "
            "last the year."
        )
    return days


def _is_typical_year(days: pd.DataFrame) -> bool:
    """Tell a year that was put together from months of different years."""
    has_one_year_a_month = (days.groupby("month")["year"].nunique() == 1).all()
    months_since_year_0 = 12 * days["year"] + days["month"]
    span = months_since_year_0.max() - months_since_year_0.min()
    return bool(has_one_year_a_month and span >= 12)
