"""A finished map through the twelve months."""

from collections.abc import Iterator
from functools import partial

import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import listening, progress, quietly
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.resources import fields
from ugsolar_gis.solar.periods import MONTHS, Period

_PROFILE_RESOLUTION = 0.05  # degrees; regional monthly means need no finer grid


def monthly_profile(result: IsodoseMap) -> pd.DataFrame | None:
    """Each zone's mean GHI by month; None where the resource has no twelve usable months."""
    if not result.resource.seasonal or "ghi" not in result.resource.variables:
        return None
    west, south, east, north = result.area.bounds
    coarse = min(_PROFILE_RESOLUTION, max(east - west, north - south) / 20)
    resource, regions = result.resource.coarsened(coarse), result.area.regions
    land = shapely.simplify(result.area.land, coarse / 20)
    try:
        with listening(lambda stage, fraction: None):  # or 24 stages would flicker past
            means = {m.label: fields.survey(resource, "ghi", m, regions, land).mean for m in MONTHS}
    except UgsolarError:  # a clearness equation is unusable in some month
        return None
    return pd.DataFrame(means, index=result.area.zones["district"])


def monthly_fields(result: IsodoseMap) -> Iterator[xr.Dataset]:
    """One month at a time, so that only one is ever in memory."""
    if not result.resource.seasonal:
        raise UgsolarError("`format='netcdf'` needs a model, or a raster of twelve months.")
    return map(partial(_month, result), MONTHS)


def _month(result: IsodoseMap, month: Period) -> xr.Dataset:
    progress("Computing the months", MONTHS.index(month) / 12)
    with quietly(), listening(lambda stage, fraction: None):
        values = fields.dataset(result.resource, result.variable, month, result.area.zones)
    values = values.reset_coords(drop=True).drop_vars("extrapolated", errors="ignore")
    for variable in values.data_vars.values():
        variable.attrs["long_name"] = variable.attrs["long_name"].rpartition(",")[0]
    return values
