"""Rows of a table as a resource sees them: each with its own place, period and measurements."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.tables.checks import without_impossible
from ugsolar_gis.models.chain import ALL_REGIONS, Places
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, Period, single_day


class _Measure(NamedTuple):
    """The columns of a measured amount, of the most that the sun allows, and of their ratio."""

    amount: str
    maximum: str
    ratio: str
    highest_ratio: float


_MEASURES = (
    # Sunshine recorders see a little more than the astronomical day.
    _Measure(amount="sunshine_h", maximum="day_length", ratio="rsh", highest_ratio=1.05),
    _Measure(amount="ghi", maximum="h0", ratio="kt", highest_ratio=1),
)

# The amount that each ratio is worked out from, which is the column that users usually have.
AMOUNT_OF_RATIO = {measure.ratio: measure.amount for measure in _MEASURES}


class WantedMeasures(NamedTuple):
    """The measures to read from a table: those that a job needs, and those it can do without."""

    needed: list[str]
    spare: list[str]


def optional_column(table: pd.DataFrame, name: str) -> pd.Series:
    """Give a column of the table, or one of NaN if it has none of that name."""
    return table.reindex(columns=[name])[name]


def has_sun_measure(table: pd.DataFrame) -> bool:
    """Tell whether the table has any column of sunshine or irradiation."""
    return any(measure.amount in table or measure.ratio in table for measure in _MEASURES)


def _rows_by_period(table: pd.DataFrame, default: Period) -> Iterator[tuple[Period, np.ndarray]]:
    """Yield each period in the table, with the positions of its rows."""
    # Grouping would drop blanks, so those are filled with a day and a month that do not exist.
    dates = table.reindex(columns=["day", "month"]).fillna(0).astype(int)
    for (day, month), positions in dates.groupby(["day", "month"]).indices.items():
        if day != 0:
            yield single_day(day), positions
        elif month != 0:
            yield MONTHS[month - 1], positions
        else:
            yield default, positions


def with_sun_columns(
    table: pd.DataFrame, default: Period = ANNUAL, spare: Collection[str] = ()
) -> pd.DataFrame:
    """Add ``h0`` (kWh/m²/day) and ``day_length`` (h), and complete the pairs that they link.

    The pairs are ``sunshine_h`` and ``rsh``, and ``ghi`` and ``kt``. Rows with no date are of the
    ``default`` period. A ``spare`` measure that is mostly impossible is left out, not refused.
    """
    lat = table["lat"].to_numpy()
    source = table.attrs["source"]
    h0_w_per_m2 = np.empty(len(table))
    day_length_h = np.empty(len(table))
    for period, rows in _rows_by_period(table, default):
        h0_w_per_m2[rows], day_length_h[rows] = sun.period_means(lat[rows], period.days)
    table = table.assign(h0=h0_w_per_m2 * sun.GHI_PER_SPP, day_length=day_length_h)

    for measure in _MEASURES:
        amount, ratio = measure.amount, measure.ratio
        maximum = table[measure.maximum].where(table[measure.maximum] > 0)
        if amount in table:
            highest_possible = maximum * measure.highest_ratio
            try:
                table[amount] = without_impossible(table[amount], amount, source, highest_possible)
            except UgsolarError as error:
                if amount not in spare:
                    raise
                warn(f"{amount} is left out. {error}")
                table = table.drop(columns=amount)
                continue
            given_ratio = table.get(ratio, np.nan)
            table[ratio] = (table[amount] / maximum).fillna(given_ratio)
        elif ratio in table:
            table[amount] = table[ratio] * maximum
    if "rsh" in table:
        table["rsh"] = table["rsh"].clip(upper=1)
    return table


def places_by_period(
    resource: Resource, table: pd.DataFrame, default: Period = ANNUAL
) -> Iterator[tuple[Places, pd.Index]]:
    """Yield the table as a resource's inputs, period by period, with the labels of the rows."""
    lat, lon = table.reindex(columns=["lat", "lon"]).to_numpy(float).T
    named_regions = np.broadcast_to(table.get("region", ALL_REGIONS), lat.shape)
    regions = np.broadcast_to(resource.regions_at(lat, lon, named_regions), lat.shape)
    measured = {name: table[name].to_numpy() for name in resource.takes if name in table}
    for period, rows in _rows_by_period(table, default):
        measured_here = {name: values[rows] for name, values in measured.items()}
        places = Places(lat[rows], lon[rows], period, regions[rows], measured_here)
        yield places, table.index[rows]
