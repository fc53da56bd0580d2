"""Rows of a table as a resource sees them: each with its own place, period and measurements."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.tables.checks import without_impossible
from ugsolar_gis.models.chain import Places
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, Period, single_day


def by_period(table: pd.DataFrame, default: Period = ANNUAL) -> Iterator[tuple[Period, np.ndarray]]:
    """Each period in the table, with the positions of its rows."""
    when = table.reindex(columns=["day", "month"]).fillna(0).astype(int)
    for (day, month), rows in when.groupby(["day", "month"]).indices.items():
        yield single_day(day) if day else MONTHS[month - 1] if month else default, rows


def with_sun(
    table: pd.DataFrame, default: Period = ANNUAL, spare: Collection[str] = ()
) -> pd.DataFrame:
    """Add ``h0`` (kWh/m²/day) and ``day_length``, and complete the pairs that they link.

    A ``spare`` measure that is mostly impossible is left out, not refused.
    """
    h0, hours = np.empty((2, len(table)))
    lat, source = table["lat"].to_numpy(), table.attrs["source"]
    for period, rows in by_period(table, default):
        h0[rows], hours[rows] = sun.period_means(lat[rows], period.days)
    table = table.assign(h0=h0 * sun.GHI_PER_SPP, day_length=hours)
    for amount, share, most in (("sunshine_h", "rsh", "day_length"), ("ghi", "kt", "h0")):
        whole = table[most].where(table[most] > 0)
        if amount in table:
            # Recorders see a little more than the astronomical day.
            slack = 1.05 if share == "rsh" else 1
            try:
                table[amount] = without_impossible(table[amount], amount, source, whole * slack)
            except UgsolarError as error:
                if amount not in spare:
                    raise
                warn(f"{amount} is left out. {error}")
                table = table.drop(columns=amount)
                continue
            table[share] = (table[amount] / whole).fillna(table.get(share, np.nan))
        elif share in table:
            table[amount] = table[share] * whole
    if "rsh" in table:
        table["rsh"] = table["rsh"].clip(upper=1)
    return table


def row_places(
    resource: Resource, table: pd.DataFrame, default: Period = ANNUAL
) -> Iterator[tuple[Places, pd.Index]]:
    """The table as a resource's inputs, period by period, with the labels of the rows."""
    lat, lon = table.reindex(columns=["lat", "lon"]).to_numpy(float).T
    named = np.broadcast_to(table.get("region", ""), lat.shape)
    region = np.broadcast_to(resource.regions_at(lat, lon, named), lat.shape)
    measured = {name: table[name].to_numpy() for name in resource.takes if name in table}
    for period, rows in by_period(table, default):
        given = {name: values[rows] for name, values in measured.items()}
        yield Places(lat[rows], lon[rows], period, region[rows], given), table.index[rows]
