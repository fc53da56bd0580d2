"""Open gridded files in their own layout, without reading their cells."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import xarray as xr

from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.files import existing_file, name_of, open_zip
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.rasters.arrays import from_array, from_dataset
from ugsolar_gis.inputs.rasters.gdal import from_gdal
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.rasters.stacks import SUFFIXES, Member, members_of, stacked
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.options.accepted import CrsLike


def is_raster(source: object) -> bool:
    """Whether an input that may be a table is a raster. NASA POWER files count as tables."""
    if isinstance(source, xr.DataArray):
        return netcdf.is_grid(source)
    if hasattr(source, "columns"):
        return False
    if members_of(source):
        return True
    path = existing_file(source)
    if not netcdf.is_netcdf(path):
        return path.suffix.lower() in SUFFIXES
    with netcdf.open_netcdf(path, path.name) as dataset:
        return power.GHI not in dataset and any(map(netcdf.is_grid, dataset.data_vars.values()))


def open_grid(source: object, crs: CrsLike, band: str | None, wanted: str = GHI) -> Grid:
    """Open a file, a DataArray, or the files of a ZIP, folder, pattern or list as one raster.

    Of several layers, that of the ``wanted`` quantity is taken if it is there.
    """
    if isinstance(source, list | tuple) and len(source) == 1:
        source = source[0]
    if isinstance(source, xr.DataArray):
        return from_array(source, xr.Dataset(), "the raster", crs)
    if members := members_of(source):
        name = _name_of_files(source)
        grid = stacked(members, name, partial(_open, crs), band, wanted)
        folders = [name, *(member.path.parent.name for member in members)]
        in_atlas = any("globalsolaratlas" in folder.lower() for folder in folders)
        return replace(grid, from_atlas=True) if in_atlas else grid
    path = existing_file(source)
    if path.suffix.lower() in (".csv", ".json", ".txt"):
        return from_dataset(power.as_dataset(path), path.name, crs, band)
    return _open(crs, Member(path), band)


def _name_of_files(source: object) -> str:
    if isinstance(source, list | tuple):
        return Path(source[0]).expanduser().absolute().parent.name
    return name_of(source) or "this folder"


def _open(crs: CrsLike, member: Member, band: str | None) -> Grid:
    path, name = member.path, member.name
    if not member.inside and netcdf.is_netcdf(existing_file(path)):
        return from_dataset(netcdf.open_netcdf(path, name), name, crs, band)
    if Path(member.inside).suffix.lower() in (".nc", ".nc4"):
        with open_zip(path) as archive:
            return from_dataset(
                netcdf.open_netcdf(archive.read(member.inside), name), name, crs, band
            )
    address = f"/vsizip/{{{path.resolve()}}}/{member.inside}" if member.inside else path.resolve()
    return from_gdal(str(address), name, crs, band)
