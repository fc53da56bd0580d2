"""The public function ``hourly``."""

import pandas as pd

from ugsolar_gis import limits
from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.places.place_inputs import (
    load_chosen_model,
    open_resource_at,
    read_places,
    with_plain_notes,
)
from ugsolar_gis.api.places.weather_record import open_record, warn_if_far
from ugsolar_gis.feedback import keeping_journal
from ugsolar_gis.jobs.offgrid.typical_year import generated_table, measured_table
from ugsolar_gis.jobs.places.place_rows import warn_of_unplaced
from ugsolar_gis.options.by_job import HourlyOptions
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.resource import require_variable


@takes_options(HourlyOptions)
def hourly(options: HourlyOptions) -> pd.DataFrame:
    """Generate a typical year of hourly sun and PV yield, whose months are those of ``point``.

    Parameters
    ----------
    {options}

    Returns
    -------
    pandas.DataFrame
        8,760 rows from 1 January. ``time`` is each hour's start in local standard time. One place
        has ``ghi``, ``dni`` and ``dhi`` (W/m²), ``air_temperature`` (°C) and ``pv`` (kWh/kWp);
        several have a column of ``pv`` each. ``attrs["notes"]`` says how they were made.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> year = ug.hourly("Gulu")
    >>> round(float(year["pv"].sum() / ug.point("Gulu")["pv"].item()), 3)
    1.0
    """
    return with_plain_notes(hourly_rows(options))


def hourly_rows(options: HourlyOptions) -> pd.DataFrame:
    """Run ``hourly``, leaving its notes their kinds."""
    with keeping_journal() as journal:
        record, options = open_record(options)
        given = read_places(options)
        limits.check_limit(len(given.places), limits.HOURLY_PLACES, "places", "Split the list.")
        warn_of_unplaced(given.places)
        if record is None:
            resource = open_resource_at(given.places, load_chosen_model(options), options)
            require_variable(resource, "ghi")
            rows = generated_table(resource, given.places)
        else:
            warn_if_far(given.places, record)
            rows = measured_table(record, given.places, options.part(Panel))
    rows.attrs["notes"] = [*journal.readings(), *rows.attrs["notes"], *given.notes]
    return rows
