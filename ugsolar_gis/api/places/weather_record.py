"""What ``size`` and ``hourly`` share: a weather record beside the places."""

from __future__ import annotations

from collections.abc import Collection
from typing import TypeVar

import pandas as pd

from ugsolar_gis.errors import check_exclusive
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.measure import haversine_km
from ugsolar_gis.inputs.tables.place_headers import PLACE_ROLES
from ugsolar_gis.inputs.weather.recorded_weather import Record
from ugsolar_gis.options.by_job import HourlyOptions
from ugsolar_gis.options.groups import TableFile

Options = TypeVar("Options", bound=HourlyOptions)

_ROLES_IN_A_LIST = ("name", "region", "lat", "lon", *PLACE_ROLES)
_SAME_CLIMATE_KM = 100


def open_record(options: Options) -> tuple[Record | None, Options]:
    """Read any record, and give the options left for the places, which default to the record's."""
    check_exclusive(weather=options.weather, model=options.model, raster=options.raster)
    if options.weather is None:
        return None, options
    from ugsolar_gis.inputs.weather.record_reader import read_record  # slow to load

    # Beside a list of places, `sheet` and the columns of places are the list's, not the record's.
    if options.site_list is None:
        list_headers, record_headers = split_columns(options, ())
        record_sheet = options.sheet
    else:
        list_headers, record_headers = split_columns(options, _ROLES_IN_A_LIST)
        record_sheet = None
    record_file = options.part(TableFile).replace(column=record_headers, sheet=record_sheet)
    record = read_record(options.weather, record_file)

    options = options.replace(column=list_headers)
    if all(given is None for given in (options.place, options.lat, options.lon, options.sites)):
        options = options.replace(lat=record.lat, lon=record.lon)
    return record, options


def split_columns(
    options: TableFile, roles: Collection[str]
) -> tuple[dict[str, str], dict[str, str]]:
    """Split the headers that the user chose into those for ``roles`` and the rest."""
    chosen = options.column or {}
    headers = {role.lower(): header for role, header in chosen.items()}
    for_roles = {role: headers[role] for role in roles if role in headers}
    others = {role: header for role, header in headers.items() if role not in roles}
    return for_roles, others


def warn_if_far(places: pd.DataFrame, record: Record) -> None:
    """Warn if any place is so far from where the record was made that its weather differs."""
    if record.lat is None or record.lon is None:
        return
    farthest_km = haversine_km(places["lat"], places["lon"], record.lat, record.lon).max()
    if farthest_km > _SAME_CLIMATE_KM:
        warn(f"{record.source} was measured up to {farthest_km:,.0f} km away, in other weather.")
