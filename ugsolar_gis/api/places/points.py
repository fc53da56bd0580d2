"""The public function ``point``."""

import pandas as pd

from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.places.place_inputs import (
    load_chosen_model,
    open_resource_at,
    read_places,
    with_plain_notes,
    with_users_columns_and_index,
)
from ugsolar_gis.feedback import keeping_journal, warn
from ugsolar_gis.jobs.places.point_values import values_at
from ugsolar_gis.options.by_job import PointOptions
from ugsolar_gis.solar.periods import parse_period


@takes_options(PointOptions)
def point(options: PointOptions) -> pd.DataFrame:
    """Sunshine, clearness, SPP, GHI and PV yield at one place or many.

    The first argument may be a place's name or a GeoDataFrame of points, whose index is kept.

    Parameters
    ----------
    {options}

    Returns
    -------
    pandas.DataFrame
        One row for each place, in order and with a Series' own index: ``rsh`` and ``kt``
        (fractions), ``sunshine_h`` (h/day), ``spp`` (W/m²), ``ghi`` and ``ghi_error``
        (kWh/m²/day), and ``pv`` and ``pv_p90`` in ``pv_unit``; then the columns of ``sites``.
        ``attrs["notes"]`` says how to read them.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.point([2.78, 0.32], [32.28, 32.58])["district"].tolist()
    ['Gulu', 'Kampala']
    >>> ug.point("Fort Portal")["placed_by"].item()
    'Fort Portal town'
    """
    return with_plain_notes(point_rows(options))


def point_rows(options: PointOptions) -> pd.DataFrame:
    """Run ``point``, leaving its notes their kinds."""
    with keeping_journal() as journal:
        model = load_chosen_model(options)
        measured_columns = () if model is None else model.takes
        given = read_places(options, measured_columns)
        places = given.places
        if options.unit and options.raster is None and "ghi" not in places:
            warn("`unit` is not used: it describes a raster, or irradiation that the model takes.")
        resource = open_resource_at(places, model, options)
        period = parse_period(options.period, options.day, resource.usual_period)
        rows = values_at(resource, places, period, monthly=options.monthly, rsh=options.rsh)
    rows.attrs["notes"] = [*journal.readings(), *given.notes, *rows.attrs["notes"]]
    return with_users_columns_and_index(rows, given)
