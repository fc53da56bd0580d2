"""A finished map through the twelve months."""

import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, quietly
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.resources import fields
from ugsolar_gis.solar.periods import MONTHS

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
        means = {m.label: fields.survey(resource, "ghi", m, regions, land).mean for m in MONTHS}
    except UgsolarError:  # a clearness equation is unusable in some month
        return None
    return pd.DataFrame(means, index=result.area.zones["district"])


def monthly_fields(result: IsodoseMap) -> list[xr.Dataset]:
    if not result.resource.seasonal:
        raise UgsolarError("`format='netcdf'` needs a model, or a raster of twelve months.")
    months = []
    for i, month in enumerate(MONTHS):
        progress("Computing the months", i / 12)
        with quietly():
            values = fields.dataset(result.resource, result.variable, month, result.area.zones)
        values = values.reset_coords(drop=True).drop_vars("extrapolated", errors="ignore")
        months.append(values.astype("float32"))
        for variable in months[-1].data_vars.values():
            variable.attrs["long_name"] = variable.attrs["long_name"].rpartition(",")[0]
    return months
