"""A finished map through the twelve months."""

from collections.abc import Iterator

import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, sending_progress_to, without_feedback
from ugsolar_gis.jobs.isodoses.result import FieldMap
from ugsolar_gis.resources import fields
from ugsolar_gis.solar.periods import MONTHS, Period

_PROFILE_RESOLUTION = 0.05  # degrees; regional monthly means need no finer grid
_FEWEST_CELLS_ACROSS = 20  # but a small area does
_BORDER_STEPS_A_CELL = 20  # borders are simplified to a cell's width divided by this


def monthly_profile(result: FieldMap) -> pd.DataFrame | None:
    """Tabulate each zone's mean GHI by month; None if the resource has no twelve usable months."""
    if not result.resource.has_all_months or "ghi" not in result.resource.variables:
        return None
    area = result.area
    west, south, east, north = area.bounds
    longer_side = max(east - west, north - south)
    resolution = min(_PROFILE_RESOLUTION, longer_side / _FEWEST_CELLS_ACROSS)
    resource = result.resource.no_finer_than(resolution)
    land = shapely.simplify(area.land, resolution / _BORDER_STEPS_A_CELL)
    means = {}
    try:
        with sending_progress_to(_ignore_progress):  # or 24 stages would flicker past
            for month in MONTHS:
                means[month.label] = fields.survey_shapes(
                    resource, "ghi", month, area.regions, land
                ).mean
    except UgsolarError:  # a clearness equation is unusable in some month
        return None
    return pd.DataFrame(means, index=area.zones["district"])


def monthly_fields(result: FieldMap) -> Iterator[xr.Dataset]:
    """Compute the grids of the twelve months, one at a time so that only one is in memory."""
    if not result.resource.has_all_months:
        raise UgsolarError("`format='netcdf'` needs a model, or a raster of twelve months.")
    return (_month_field(result, month) for month in MONTHS)


def _month_field(result: FieldMap, month: Period) -> xr.Dataset:
    progress("Computing the months", MONTHS.index(month) / len(MONTHS))
    with without_feedback(), sending_progress_to(_ignore_progress):
        values = fields.make_dataset(result.resource, result.variable, month, result.area.zones)
    values = values.reset_coords(drop=True).drop_vars("extrapolated", errors="ignore")
    for variable in values.data_vars.values():
        title_without_month, _, _ = variable.attrs["long_name"].rpartition(",")
        variable.attrs["long_name"] = title_without_month
    return values


def _ignore_progress(stage: str, fraction: float) -> None:
    pass
