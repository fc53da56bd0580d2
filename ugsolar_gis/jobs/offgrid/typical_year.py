"""A typical year of hours as a table: all the values of one place, or the yields of many."""

import datetime
from collections import Counter
from collections.abc import Hashable

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.weather.recorded_weather import Record
from ugsolar_gis.jobs.offgrid import generated_weather
from ugsolar_gis.jobs.offgrid.local_time import zone_name
from ugsolar_gis.jobs.offgrid.measured_weather import MeasuredHours
from ugsolar_gis.jobs.offgrid.yields import hours_of_record, known_climates, notes_on_resource
from ugsolar_gis.notes import Caution, Method
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar.array import Mount, mount_of
from ugsolar_gis.solar.hours import Hours, Site
from ugsolar_gis.solar.typical import typical_days

NOMINAL_YEAR = 2025  # any year of 365 days would do
_HOURS_IN_A_YEAR = 8760
_END_OF_FEBRUARY = 59  # as a day of the year
_MOST_MISSING_DAYS = 36
_DECIMALS = {"ghi": 1, "dni": 1, "dhi": 1, "air_temperature": 1, "pv": 5}


def generated_table(resource: Resource, places: pd.DataFrame) -> pd.DataFrame:
    """Generate the year of each place.

    The table's ``attrs`` have its ``notes``, a ``label``, and the ``site`` if there is only one.
    """
    placed = places.dropna(subset=["lat", "lon"])
    climates = known_climates(resource, placed)
    mount = mount_of(resource.panel)
    first_climate = next(iter(climates.values()))
    site = first_climate.site
    notes: list[str] = [
        Caution(
            f"These hours are generated from monthly means ({resource.about.label}), not measured. "
            "Their months are the long-term means, so no dull year is among them.",
            "These hours are generated from monthly means, not measured. They hold no dull year.",
        )
    ]
    if len(places) == 1:
        table = _table_of_hours(generated_weather.typical_year(first_climate, mount), site)
    else:
        table = _table_of_yields(places, climates, mount, site)
        notes.append(
            Caution("All places get their clouds at the same hours, so their sum swings too much.")
        )
    notes += [_note_on_columns(site), *notes_on_resource(resource, placed)]
    only_site = site if len(places) == 1 else None
    table.attrs = {"notes": notes, "site": only_site, "label": "Generated"}
    return table


def _table_of_yields(
    places: pd.DataFrame,
    climates: dict[Hashable, generated_weather.Climate],
    mount: Mount,
    first: Site,
) -> pd.DataFrame:
    """Give a column of kWh/kWp for each place, all in the standard time of the ``first`` site."""
    columns = dict.fromkeys(places.index, np.full(_HOURS_IN_A_YEAR, np.nan))
    for i, (label, climate) in enumerate(climates.items()):
        progress("Making the hours", i / len(climates))
        site = climate.site._replace(utc_offset=first.utc_offset)
        year = generated_weather.typical_year(climate._replace(site=site), mount)
        columns[label] = year.pv.ravel()
    table = pd.DataFrame(columns).set_axis(_column_names(places), axis=1).round(_DECIMALS["pv"])
    table.insert(0, "time", _hour_starts(first))
    return table


def measured_table(record: Record, places: pd.DataFrame, panel: Panel) -> pd.DataFrame:
    """Take the year from a record, with ``attrs`` as ``generated_table`` has them."""
    if len(places) > 1:
        raise UgsolarError(f"{record.source} is the weather of one place. Give one, or none.")
    measured = hours_of_record(record, places, panel)
    days = _days_of_one_year(measured, record.source)
    year = Hours._make(quantity[days] for quantity in measured.hours)
    table = _table_of_hours(year, measured.site)
    caution = Caution(
        f"These hours are from {record.source}. Where it has a month more than once, the most "
        f"typical is taken. The year {NOMINAL_YEAR} in the stamps is nominal.",
        f"These hours are from {record.source}; the year in their stamps is nominal.",
    )
    notes = [caution, _note_on_columns(measured.site), *measured.notes]
    table.attrs = {"notes": notes, "site": measured.site, "label": "Recorded"}
    return table


def _days_of_one_year(measured: MeasuredHours, source: str) -> np.ndarray:
    """Give the position in the record of each day of the year. The nearest day fills a gap."""
    daily_yields = measured.hours.pv.sum(axis=1)  # kWh/kWp
    typical = measured.dates.iloc[typical_days(measured.dates, daily_yields)]

    has_year = typical["year"] > 0
    is_leap_year = has_year & (typical["year"] % 4 == 0)
    is_past_leap_day = is_leap_year & (typical["day"] > _END_OF_FEBRUARY)
    recorded_days = np.where(is_past_leap_day, typical["day"] - 1, typical["day"])

    wanted_days = np.arange(1, 366)
    days_apart = np.abs(wanted_days[:, None] - recorded_days)
    missing = np.count_nonzero(days_apart.min(axis=1) > 0)
    if missing > _MOST_MISSING_DAYS:
        raise UgsolarError(
            f"{source} lacks {missing} days of the year. Give a whole year, or leave out `weather`."
        )
    if missing:
        warn(f"{source} lacks {missing} day(s) of the year. Each repeats the nearest day.")
    return typical.index.to_numpy()[days_apart.argmin(axis=1)]


def _hour_starts(site: Site) -> pd.DatetimeIndex:
    zone = datetime.timezone(datetime.timedelta(hours=site.utc_offset))
    return pd.date_range(f"{NOMINAL_YEAR}-01-01", periods=_HOURS_IN_A_YEAR, freq="h", tz=zone)


def _table_of_hours(year: Hours, site: Site) -> pd.DataFrame:
    """Give a row for each hour of the year, and a column for each quantity."""
    values = pd.DataFrame({name: days.ravel() for name, days in year._asdict().items()})
    table = values.round(_DECIMALS)
    table.insert(0, "time", _hour_starts(site))
    return table


def _column_names(places: pd.DataFrame) -> list[str]:
    """Name each place's column after it, or its coordinates, and number those that repeat."""
    times_seen = Counter({"time": 1})
    headers = []
    for name, lat, lon in places.reindex(columns=["name", "lat", "lon"]).to_numpy():
        has_name = isinstance(name, str) and name != ""
        stem = name if has_name else f"{lat:g} {lon:g}"
        header = stem
        while header in times_seen:
            times_seen[stem] += 1
            header = f"{stem} ({times_seen[stem]})"
        times_seen[header] += 1
        headers.append(header)
    return headers


def _note_on_columns(site: Site) -> str:
    return Method(
        f"Times are local standard time, {zone_name(site.utc_offset)}, at each hour's start. "
        "Values are means: ghi, dni and dhi in W/m², air_temperature in °C, and pv in kWh/kWp."
    )
