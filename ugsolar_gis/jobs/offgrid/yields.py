"""The hours of yield at each place of a table, whether generated or measured."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.weather.recorded_weather import Record
from ugsolar_gis.jobs.offgrid.generated_weather import (
    Climate,
    climates_at,
    generated_dates,
    generated_yields,
)
from ugsolar_gis.jobs.offgrid.measured_weather import MeasuredHours, measured_hours
from ugsolar_gis.jobs.places.place_rows import describe_rows
from ugsolar_gis.notes import Caution, Credit, Method
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.accuracy import local_cautions
from ugsolar_gis.resources.resource import Resource, yield_note
from ugsolar_gis.solar import weather
from ugsolar_gis.solar.array import mount_of

_GENERATION_METHOD = Method(
    "Days are generated, seeded, by the method of Graham, Hollands and Unny, with statistics that "
    "are fitted to Soroti's record; and their hours by that of Knight, Klein and Duffie."
)


class Yields(NamedTuple):
    """The days of some weather, and a way to get each place's hours of yield in it."""

    dates: pd.DataFrame  # each day's year, month, and day of the year
    at_row: Callable[[Hashable], np.ndarray | None]  # kWh/kWp by day and hour, if it has any
    notes: list[str]


def known_climates(resource: Resource, placed: pd.DataFrame) -> dict[Hashable, Climate]:
    """Give the rows' climates, and report the rows that have none."""
    climates = climates_at(resource, placed)
    is_unknown = ~placed.index.isin(climates)
    if is_unknown.all():
        raise resource.no_data_error(describe_rows(placed, is_unknown))
    if is_unknown.any():
        unknown_rows = describe_rows(placed, is_unknown)
        warn(f"{resource.about.name} has no value for {unknown_rows}; left blank.")
    return climates


def notes_on_resource(resource: Resource, placed: pd.DataFrame) -> list[str]:
    """List the notes on hours that are generated from a resource at these places."""
    about = resource.about
    return [
        *local_cautions(about, placed["lat"], placed["lon"]),
        _GENERATION_METHOD,
        yield_note(resource),
        *about.notes,
        *resource.notes("pv"),
        Credit(about.credit),
    ]


def yields_of_resource(resource: Resource, placed: pd.DataFrame) -> Yields:
    """Give each place hours that are generated from the resource's monthly means there."""
    climates = known_climates(resource, placed)
    mount = mount_of(resource.panel)

    def at_row(label: Hashable) -> np.ndarray | None:
        if label not in climates:
            return None
        return generated_yields(climates[label], mount)

    caution = Caution(
        f"Energy is balanced hour by hour over {weather.YEARS} years made from monthly means "
        f"({resource.about.label}). With the error of those means, allow 15 to 20% on the sizes.",
        "The weather is generated from monthly means: allow 15 to 20% on the sizes.",
    )
    return Yields(generated_dates(), at_row, [caution, *notes_on_resource(resource, placed)])


def hours_of_record(record: Record, placed: pd.DataFrame, panel: Panel) -> MeasuredHours:
    """Give a record's hours where it was made; if it does not say, amid the places."""
    if record.lat is None or record.lon is None:
        return measured_hours(record, placed["lat"].median(), placed["lon"].median(), panel)
    return measured_hours(record, record.lat, record.lon, panel)


def yields_of_record(record: Record, placed: pd.DataFrame, panel: Panel) -> Yields:
    """Give every place the same hours: those of a weather record."""
    measured = hours_of_record(record, placed, panel)
    caution = Caution(
        f"Energy is balanced hour by hour over the {len(measured.dates):,} days of "
        f"{record.source}. Gaps are closed up, and other years may be duller.",
        f"The weather is {len(measured.dates):,} days of one record: other years may be duller.",
    )
    notes = [caution, *measured.notes]
    return Yields(measured.dates, at_row=lambda label: measured.hours.pv, notes=notes)
