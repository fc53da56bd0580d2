"""Open gridded files in their own layout, without reading their cells."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import xarray as xr

from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.files import RASTER_SUFFIXES, existing_file, name_of, open_zip
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.rasters.data_arrays import grid_from_array, grid_from_dataset
from ugsolar_gis.inputs.rasters.gdal import grid_from_gdal
from ugsolar_gis.inputs.rasters.stacks import Member, members_of, open_stack
from ugsolar_gis.inputs.rasters.stored_grid import Grid
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.options.accepted import CrsLike
from ugsolar_gis.paths import expand_home

_NASA_POWER_SUFFIXES = (".csv", ".json", ".txt")


def is_raster(source: object) -> bool:
    """Tell whether an input that may be a table is a raster. NASA POWER files count as tables."""
    if isinstance(source, xr.DataArray):
        return netcdf.is_grid(source)
    if hasattr(source, "columns"):
        return False
    if members_of(source):
        return True
    path = existing_file(source)
    if not netcdf.is_netcdf(path):
        return path.suffix.lower() in RASTER_SUFFIXES
    with netcdf.open_netcdf(path, path.name) as dataset:
        return power.GHI_PARAMETER not in dataset and any(
            map(netcdf.is_grid, dataset.data_vars.values())
        )


def open_grid(source: object, crs: CrsLike, band: str | None, wanted: str = GHI) -> Grid:
    """Open a file, a DataArray, or the files of a ZIP, folder, pattern or list as one raster.

    Of several layers, that of the ``wanted`` quantity is taken if it is there.
    """
    if isinstance(source, list | tuple) and len(source) == 1:
        source = source[0]
    if isinstance(source, xr.DataArray):
        return grid_from_array(source, xr.Dataset(), "the raster", crs)
    members = members_of(source)
    if members:
        name = _name_of_files(source)
        grid = open_stack(members, name, partial(_open_member, crs), band, wanted)
        folders = [name, *(member.path.parent.name for member in members)]
        is_in_atlas = any("globalsolaratlas" in folder.lower() for folder in folders)
        return replace(grid, from_atlas=True) if is_in_atlas else grid
    path = existing_file(source)
    if path.suffix.lower() in _NASA_POWER_SUFFIXES:
        return grid_from_dataset(power.read_regional_grids(path), path.name, crs, band)
    return _open_member(crs, Member(path), band)


def _name_of_files(source: object) -> str:
    """Name several files for a message: by their ZIP or pattern, or by the folder of a list."""
    if isinstance(source, list | tuple):
        return expand_home(source[0]).absolute().parent.name
    return name_of(source) or "this folder"


def _open_member(crs: CrsLike, member: Member, band: str | None) -> Grid:
    """Open one file, on disk or in a ZIP, with the reader of its format."""
    path, name = member.path, member.name
    if member.inside is None:
        if netcdf.is_netcdf(existing_file(path)):
            return grid_from_dataset(netcdf.open_netcdf(path, name), name, crs, band)
        return grid_from_gdal(str(path.resolve()), name, crs, band)
    if Path(member.inside).suffix.lower() in (".nc", ".nc4"):
        with open_zip(path) as archive:
            dataset = netcdf.open_netcdf(archive.read(member.inside), name)
            return grid_from_dataset(dataset, name, crs, band)
    # GDAL reads in a ZIP without unpacking it, as in /vsizip/{atlas.zip}/GHI.tif.
    return grid_from_gdal(f"/vsizip/{{{path.resolve()}}}/{member.inside}", name, crs, band)
