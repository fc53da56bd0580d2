"""The public function ``size``."""

import numpy as np
import pandas as pd

from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.places.demands import DEMAND_ROLES, read_demands
from ugsolar_gis.api.places.place_inputs import (
    load_chosen_model,
    open_resource_at,
    read_places,
    with_plain_notes,
    with_users_columns_and_index,
)
from ugsolar_gis.api.places.weather_record import open_record, split_columns, warn_if_far
from ugsolar_gis.feedback import keeping_journal, warn
from ugsolar_gis.inputs.weather.recorded_weather import Record
from ugsolar_gis.jobs.offgrid.cautions import notes_on_systems
from ugsolar_gis.jobs.offgrid.design_assumptions import design_basis
from ugsolar_gis.jobs.offgrid.system_table import size_systems, with_grid_distances
from ugsolar_gis.jobs.offgrid.yields import Yields, yields_of_record, yields_of_resource
from ugsolar_gis.jobs.places.place_rows import warn_of_unplaced
from ugsolar_gis.notes import Assumption
from ugsolar_gis.options.by_job import SizeOptions
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.resource import require_variable
from ugsolar_gis.solar.equipment import OFF_GRID_LOSSES


@takes_options(SizeOptions)
def size(options: SizeOptions) -> pd.DataFrame:
    """Design an off-grid system, at one place or many: its array, battery, inverter and cost.

    Given neither size, find the cheapest pair; given one, the other; given both, the short days.
    The first argument may be a place's name or a GeoDataFrame of points, whose index is kept.

    Parameters
    ----------
    {options}

    Returns
    -------
    pandas.DataFrame
        One row for each place. The design: ``load_kwh`` and the array's mean ``yield_kwh`` (a day),
        ``pv_kwp``, ``battery_kwh`` (usable) and ``autonomy_days``. The share of days on which any
        load goes unmet: ``short_days_pct``, ``short_jan_pct`` to ``short_dec_pct``, and
        ``short_days_plus20_pct`` with 20% more load; and of the energy, ``unmet_pct``. What to buy:
        ``modules``, ``battery_nominal_kwh`` and ``inverter_kw``, for ``cost_usd`` at first,
        ``lifetime_usd`` and ``usd_per_kwh``. Then any ``distance_grid_km``, the ``profile``,
        ``why_blank`` and the columns of ``sites``. ``attrs["notes"]`` has the assumptions.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> bool(ug.size("Soroti", profile="health-centre-3")["short_days_pct"].item() <= 2)
    True
    """
    return with_plain_notes(size_rows(options))


def size_rows(options: SizeOptions) -> pd.DataFrame:
    """Run ``size``, leaving its notes their kinds, and its ``basis`` in ``attrs`` too."""
    with keeping_journal() as journal:
        demand_headers, other_headers = split_columns(options, DEMAND_ROLES)
        record, options = open_record(options.replace(column=other_headers))
        given = read_places(options)
        demands = read_demands(given, demand_headers, options)
        grid = _read_grid(options)
        yields = _hours_of_yield(given.places, record, options)
        table = given.places.assign(load_kwh=demands.daily_kwh)
        rows = size_systems(table, demands.profiles, yields, options)
        if grid is not None:
            rows = with_grid_distances(rows, grid)
    profiles = demands.distinct_profiles()
    basis = design_basis(profiles, options)
    notes = [
        *journal.readings(),
        *notes_on_systems(rows, profiles, options),
        *yields.notes,
        *given.notes,
        *(Assumption(value.in_words()) for value in basis.assumed_values),
    ]
    rows = with_users_columns_and_index(rows, given)
    rows.attrs = {"notes": notes, "basis": basis}
    return rows


def _read_grid(options: SizeOptions) -> np.ndarray | None:
    """Read the shapes of the grid's lines and substations, if any are given."""
    if options.grid is None:
        return None
    from ugsolar_gis.inputs.siting.network import read_network
    from ugsolar_gis.inputs.siting.siting_layers import read_layers  # slow to load

    layers = read_layers(options.grid, options.crs)
    if any(layer.metres is not None for layer in layers):
        warn("A distance after `grid` is not used: each site's own is given, however far.")
    return read_network(layers).shapes


def _hours_of_yield(places: pd.DataFrame, record: Record | None, options: SizeOptions) -> Yields:
    """Give the places' hours of yield: the record's, or else generated from the resource."""
    if options.losses is None:
        options = options.replace(losses=OFF_GRID_LOSSES)
    is_unplaced = warn_of_unplaced(places)
    placed = places[~is_unplaced]
    if record is not None:
        warn_if_far(placed, record)
        return yields_of_record(record, placed, options.part(Panel))
    resource = open_resource_at(places, load_chosen_model(options), options)
    require_variable(resource, "ghi")
    return yields_of_resource(resource, placed)
