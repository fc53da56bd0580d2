"""Open gridded files in their own layout, without reading their cells."""

import xarray as xr

from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.files import existing_file
from ugsolar_gis.inputs.rasters.arrays import from_array, variable_of
from ugsolar_gis.inputs.rasters.gdal import from_gdal
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.options.accepted import CrsLike


def is_raster(source: object) -> bool:
    """Whether an input that may be a table is a raster. NASA POWER files count as tables."""
    if isinstance(source, xr.DataArray) or hasattr(source, "columns"):
        return isinstance(source, xr.DataArray)
    path = existing_file(source)
    if not netcdf.is_netcdf(path):
        return path.suffix.lower() in (".tif", ".tiff", ".asc", ".img")
    with netcdf.open_netcdf(path) as dataset:
        return power.GHI not in dataset


def open_grid(source: object, *, crs: CrsLike = None, band: str | None = None) -> Grid:
    """Open a GeoTIFF, NetCDF file, NASA POWER regional table or DataArray."""
    if isinstance(source, xr.DataArray):
        return from_array(source, "the raster", crs)
    path = existing_file(source)
    if netcdf.is_netcdf(path):
        dataset = netcdf.open_netcdf(path)
        variable = variable_of(dataset, band, path.name)
        if (mapping := variable.attrs.get("grid_mapping")) in dataset:
            variable = variable.assign_coords({mapping: dataset[mapping]})
        return from_array(variable, path.name, crs)
    if path.suffix.lower() in (".csv", ".json", ".txt"):
        return from_array(variable_of(power.as_dataset(path), band, path.name), path.name, crs)
    return from_gdal(path, crs, band)
