"""Every so many cells of a map's field, for a picture of it."""

import numpy as np
import xarray as xr

from ugsolar_gis.geo.windowed_fields import IN_MEMORY_CELLS
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.models.chain import Places, pv_yield
from ugsolar_gis.resources.raster_resource import RasterResource
from ugsolar_gis.resources.resource import make_air_function


def thin_field(result: IsodoseMap, across: int) -> xr.DataArray:
    """Keep at least twice ``across`` cells along the longer side, to be averaged.

    A yield that was too large to keep is computed for half as many, and for those cells alone.
    """
    field, resource = result.field[result.variable], result.resource
    is_irradiation_raster = isinstance(resource, RasterResource) and "ghi" in resource.variables
    is_derived_yield = result.variable == "pv" and is_irradiation_raster
    if not is_derived_yield or field.size <= IN_MEMORY_CELLS:
        return _every_nth_cell(field, max(field.shape) // (2 * across))
    cells = _every_nth_cell(field, max(field.shape) // across)
    lon, lat = np.meshgrid(cells["lon"], cells["lat"])
    places = Places(lat.ravel(), lon.ravel(), result.period)
    panel = resource.panel
    values = pv_yield(resource.sky(), places, make_air_function(panel), panel)
    return xr.DataArray(values.reshape(lat.shape), cells.coords, cells.dims)


def _every_nth_cell(field: xr.DataArray, stride: int) -> xr.DataArray:
    step = slice(stride // 2, None, max(stride, 1))
    return field[step, step]
