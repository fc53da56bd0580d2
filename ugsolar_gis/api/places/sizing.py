"""``size``."""

import pandas as pd

from ugsolar_gis.api.keywords import takes
from ugsolar_gis.api.places.opening import (
    indexed,
    model_of,
    read_places,
    resource_at,
    with_plain_notes,
)
from ugsolar_gis.errors import check_exclusive
from ugsolar_gis.feedback import recording, warn
from ugsolar_gis.geo.measure import haversine
from ugsolar_gis.inputs.places.loads import loads_in
from ugsolar_gis.inputs.places.records import read_days
from ugsolar_gis.inputs.tables.place_headers import PLACE_ROLES
from ugsolar_gis.jobs.places.points import with_own_columns
from ugsolar_gis.jobs.places.sizing import sized
from ugsolar_gis.options.by_job import SizeOptions
from ugsolar_gis.options.groups import TableFile
from ugsolar_gis.resources.resource import require

_OF_PLACES = ("name", "region", "lat", "lon", *PLACE_ROLES)
_SAME_CLIMATE = 100  # km


@takes(SizeOptions)
def size(options: SizeOptions) -> pd.DataFrame:
    """Size the PV array and the battery of an off-grid system, at one place or many.

    Given neither size, find the cheapest pair; given one, the other; given both, the short days.

    Parameters
    ----------
    {options}

    Returns
    -------
    pandas.DataFrame
        One row for each place: ``load_kwh`` and the array's mean ``yield_kwh`` (a day), ``pv_kwp``,
        ``battery_kwh`` (usable), ``cost_usd``, and the share of days on which any load goes unmet:
        ``short_days_pct``, and ``short_jan_pct`` to ``short_dec_pct``. The columns of ``sites``
        follow. ``attrs["notes"]`` has the assumptions.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> bool(ug.size("Soroti", load=10, battery=10)["short_days_pct"].item() <= 2)
    True
    """
    return with_plain_notes(size_rows(options))


def size_rows(options: SizeOptions) -> pd.DataFrame:
    """Run ``size``, leaving its notes their kinds."""
    check_exclusive(weather=options.weather, model=options.model, raster=options.raster)
    with recording() as journal:
        columns = {role.lower(): header for role, header in (options.column or {}).items()}
        header = columns.pop("load", None)
        record, options = _record(options, columns)
        places, own, sheet, notes = read_places(options)
        _warn_if_far(places, record)
        resource = resource_at(places, model_of(options), options)
        require(resource, "ghi")
        places = places.assign(load_kwh=loads_in(sheet, header, options.load))
        rows = sized(resource, places, record, options)
    rows.attrs["notes"][:0] = [*journal.readings(), *notes]
    return indexed(with_own_columns(rows, own), options)


def _record(
    options: SizeOptions, columns: dict[str, str]
) -> tuple[pd.DataFrame | None, SizeOptions]:
    """Any record, and the options left for the places. Without a place, the record's is taken."""
    if options.weather is None:
        return None, options.replace(column=columns)
    listed = options.sites is not None
    theirs = {role: header for role, header in columns.items() if listed and role in _OF_PLACES}
    reading = options.part(TableFile).replace(
        column={role: header for role, header in columns.items() if role not in theirs},
        sheet=None if listed else options.sheet,
    )
    record, options = read_days(options.weather, reading), options.replace(column=theirs)
    if all(v is None for v in (options.place, options.lat, options.lon, options.sites)):
        first = record.iloc[0]
        options = options.replace(lat=first.get("lat"), lon=first.get("lon"))
    return record, options


def _warn_if_far(places: pd.DataFrame, record: pd.DataFrame | None) -> None:
    if record is not None and {"lat", "lon"} <= set(record):
        km = haversine(places["lat"], places["lon"], *record[["lat", "lon"]].iloc[0]).max()
        if km > _SAME_CLIMATE:
            warn(
                f"{record.attrs['source']} was measured up to {km:,.0f} km away, in other weather."
            )
