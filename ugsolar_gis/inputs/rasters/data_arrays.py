"""Open a NetCDF variable or a DataArray as a grid."""

from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
from affine import Affine
from pyproj import CRS
from pyproj.exceptions import CRSError

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_parts, report_use
from ugsolar_gis.geo.frame import axis_step
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.crs import WGS84, choose_crs
from ugsolar_gis.inputs.quantities import raster_quantity_in
from ugsolar_gis.inputs.rasters.stored_grid import Grid, check_band_stamps
from ugsolar_gis.inputs.time.intervals import NO_STAMP, stamps_of
from ugsolar_gis.inputs.time.stamps_in_names import stamp_in
from ugsolar_gis.options.accepted import CrsLike

_VERSIONS = "expver"  # ERA5's final and early releases; each step is in one of them
_PACKING_ATTRS = {"scale_factor", "add_offset", "_FillValue", "missing_value"}
_CRS_ATTRS = {"crs_wkt", "spatial_ref", "grid_mapping_name"}


def grid_from_dataset(dataset: xr.Dataset, name: str, crs: CrsLike, band: str | None) -> Grid:
    """Open one gridded variable of a dataset: the one called ``band``, or the likeliest."""
    gridded = [str(key) for key, array in dataset.data_vars.items() if netcdf.is_grid(array)]
    if not gridded:
        raise UgsolarError(
            f"{name} has no variable on a latitude/longitude or x/y grid. A series at one point "
            "serves `validate()` and `fit()`."
        )
    variable = netcdf.choose_variable(dataset, gridded, band, name)
    if len(gridded) > 1:
        report_parts(name, gridded)
        report_use(name, variable, "the raster")
    array = dataset[variable]
    mapping = array.attrs.get("grid_mapping")
    if mapping in dataset:
        array = array.assign_coords({mapping: dataset[mapping]})
    return grid_from_array(array, dataset, name, crs)


def grid_from_array(array: xr.DataArray, dataset: xr.Dataset, name: str, crs: CrsLike) -> Grid:
    """Open a DataArray. ``dataset`` holds what it refers to, such as the bounds of its times."""
    dimensions = netcdf.spatial_dimensions(array)
    if dimensions is None:
        raise UgsolarError(f"{name} needs lat and lon, or y and x, coordinates.")
    y, x = dimensions
    if _PACKING_ATTRS & set(array.attrs):
        decoded = xr.decode_cf(xr.Dataset({"v": array}), decode_times=False)
        array = decoded["v"].rename(array.name)
    single_dims = [dim for dim in array.dims if dim not in (y, x) and array.sizes[dim] == 1]
    array = array.squeeze(single_dims)
    time_dims = [str(dim) for dim in array.dims if dim not in (y, x, _VERSIONS)]
    if len(time_dims) > 1:
        raise UgsolarError(f"{name} has the dimensions {join_briefly(time_dims)}. Keep only time.")

    transform = _transform_of(array[x], array[y])
    is_in_degrees = y.lower().startswith("lat") or "degree" in array[y].attrs.get("units", "")
    stamps = netcdf.read_time_stamps(array, time_dims, dataset, name)
    description = str(array.attrs.get("long_name", ""))
    if len(stamps) == 1 and stamps["month"].isna().all():
        stamps = stamps_of([stamp_in(description) or NO_STAMP])
    clues = array.attrs.get("standard_name"), description, array.name, Path(name).stem
    return Grid(
        name=name,
        read=partial(_read_variable, array.variable, time_dims, y, x),
        transform=transform,
        shape=(array.sizes[y], array.sizes[x]),
        crs=choose_crs(_mapping_crs(array), crs, name, WGS84 if is_in_degrees else None),
        stamps=check_band_stamps(stamps, name),
        quantity=netcdf.quantity_of(array) or raster_quantity_in(*clues),
        unit=str(array.attrs.get("units", "")),
        description=description,
        variable=str(array.name).lower(),
    )


def _transform_of(x: xr.DataArray, y: xr.DataArray) -> Affine:
    """Work out a grid's transform from the centres of its cells."""
    dx = _signed_spacing(x)
    dy = _signed_spacing(y)
    first_x_edge = float(x[0]) - dx / 2
    first_y_edge = float(y[0]) - dy / 2
    return Affine(dx, 0, first_x_edge, 0, dy, first_y_edge)


def _signed_spacing(axis: xr.DataArray) -> float:
    """Give the size of a cell, which is negative along an axis whose values fall."""
    size = axis_step(axis)
    return size if axis[-1] >= axis[0] else -size


def _mapping_crs(array: xr.DataArray) -> CRS | None:
    """Read the CRS from an array's grid mapping, if it has one that can be understood."""
    for coordinate in array.coords.values():
        if _CRS_ATTRS & set(coordinate.attrs):
            try:
                return CRS.from_cf(dict(coordinate.attrs))
            except (CRSError, KeyError):
                return None
    return None


def _read_variable(
    variable: xr.Variable,
    time_dims: list[str],
    y: str,
    x: str,
    bands: np.ndarray,
    rows: slice,
    cols: slice,
) -> np.ndarray:
    """Read a window of a variable that has one dimension of time, or none."""
    window: dict[str, slice | np.ndarray] = {x: cols, y: rows}
    if time_dims:
        are_consecutive = (np.diff(bands) == 1).all()
        window[time_dims[0]] = slice(bands[0], bands[-1] + 1) if are_consecutive else bands
    part = variable.isel(window).load().transpose(..., *time_dims, y, x)
    cells = part.to_numpy().astype("float32")
    if _VERSIONS in variable.dims:
        cells = np.fmax.reduce(cells)  # takes whichever version is not NaN
    return cells.reshape(len(bands), *cells.shape[-2:])
