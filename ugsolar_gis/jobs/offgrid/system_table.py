"""An off-grid system for each place of a table."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.profiles.profile import Profile
from ugsolar_gis.jobs.observations import optional_column
from ugsolar_gis.jobs.offgrid.load_hours import load_hours
from ugsolar_gis.jobs.offgrid.system import SYSTEM_COLUMNS, Demand, size_system
from ugsolar_gis.jobs.offgrid.yields import Yields
from ugsolar_gis.jobs.places.place_rows import PLACE_COLUMNS, describe_rows
from ugsolar_gis.options.groups import OffGrid
from ugsolar_gis.solar.size_search import MOST_STORE_DAYS

_ROWS_BETWEEN_REPORTS = 50


def size_systems(
    table: pd.DataFrame, profiles: list[Profile], yields: Yields, options: OffGrid
) -> pd.DataFrame:
    """Give a row for each place of ``table``, from its ``load_kwh`` and its profile."""
    days_of_year = yields.dates["day"].to_numpy()
    months = yields.dates["month"].to_numpy()
    # Many rows share a profile, whose hours are laid out only once.
    distinct_profiles = {id(profile): profile for profile in profiles}
    load_shares = {
        key: load_hours(profile, days_of_year) for key, profile in distinct_profiles.items()
    }

    why_blank = pd.Series(None, index=table.index, dtype=object)
    why_blank[table["load_kwh"].isna()] = "No load is given, and no preset fits"
    why_blank[table[["lat", "lon"]].isna().any(axis=1)] = "No coordinates"

    systems: dict[Hashable, dict[str, float]] = {}
    failed_labels = []
    rows = zip(table.index, table["load_kwh"], profiles, why_blank.notna(), strict=True)
    for i, (label, daily_kwh, profile, is_blank) in enumerate(rows):
        if i % _ROWS_BETWEEN_REPORTS == 0:
            progress("Balancing the hours", i / len(table))
        if is_blank:
            continue
        pv = yields.at_row(label)
        if pv is None:
            why_blank[label] = "No irradiation is known here"
            continue
        demand = Demand(profile, daily_kwh, load_shares[id(profile)])
        system = size_system(pv, months, demand, options)
        if system is None:
            why_blank[label] = "No system will do, within the sizes and short days given"
            failed_labels.append(label)
        else:
            systems[label] = system

    if failed_labels and not systems:
        raise UgsolarError(_why_no_system(options))
    if not systems:
        raise UgsolarError("No row has both a place and a load. Fill in the gaps.")
    if failed_labels:
        failed_rows = describe_rows(table, table.index.isin(failed_labels))
        warn(f"{failed_rows}: left blank. {_why_no_system(options)}")

    figures = pd.DataFrame.from_dict(systems, orient="index", dtype=float)
    figures = figures.reindex(table.index, columns=SYSTEM_COLUMNS).astype({"modules": "Int64"})
    profile_names = pd.Series([profile.name for profile in profiles], index=table.index)
    profile_names = profile_names.where(table["load_kwh"].notna())
    given_columns = [column for column in (*PLACE_COLUMNS, "load_kwh") if column in table]
    return table[given_columns].join(figures).assign(profile=profile_names, why_blank=why_blank)


def _why_no_system(options: OffGrid) -> str:
    """Say which of the options leave no system that will do, and what to change."""
    if options.battery is not None:
        cause = f"No array will do with `battery={options.battery:g}`, which must last the night"
    elif options.pv is not None:
        cause = f"No battery of up to {MOST_STORE_DAYS} days will do with `pv={options.pv:g}`"
    elif options.autonomy is not None:
        cause = f"No system will do with `autonomy={options.autonomy:g}`"
    else:
        cause = "No system will do"
    return (
        f"{cause}, for `short_days={options.short_days:g}` and `margin={options.margin:g}`. Give "
        "a larger size, more short days or less margin."
    )


def with_grid_distances(rows: pd.DataFrame, grid: np.ndarray) -> pd.DataFrame:
    """Add each place's distance to the nearest of the ``grid``'s lines and substations."""
    from ugsolar_gis.geo.buffers import nearest_distances_km  # slow to load

    placed_by = optional_column(rows, "placed_by")
    is_vague = placed_by.astype(str).str.startswith("middle")
    if is_vague.any():
        warn(
            f"{is_vague.sum():,} site(s) are only put at the middle of an area, so they get no "
            "distance to the grid. Give their coordinates."
        )
    placed = rows[~is_vague].dropna(subset=["lat", "lon"])
    points = shapely.points(placed[["lon", "lat"]].to_numpy(float))
    distance_km = pd.Series(nearest_distances_km(points, grid), index=placed.index)
    rows = rows.copy()
    rows.insert(rows.columns.get_loc("profile"), "distance_grid_km", distance_km)
    return rows
