"""NetCDF variables and DataArrays."""

from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr
from affine import Affine
from pyproj import CRS
from pyproj.exceptions import CRSError

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import report_parts, report_use
from ugsolar_gis.geo.frame import spacing
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.crs import WGS84, settled_crs
from ugsolar_gis.inputs.quantities import raster_quantity_in
from ugsolar_gis.inputs.rasters.grid import Grid, dated_bands
from ugsolar_gis.inputs.time.intervals import stamps_of
from ugsolar_gis.inputs.time.names import stamp_in
from ugsolar_gis.options.accepted import CrsLike

_VERSIONS = "expver"  # ERA5's final and early releases; each step is in one of them


def from_dataset(dataset: xr.Dataset, name: str, crs: CrsLike, band: str | None) -> Grid:
    gridded = [str(v) for v, data in dataset.data_vars.items() if netcdf.is_grid(data)]
    if not gridded:
        raise UgsolarError(
            f"{name} has no variable on a latitude/longitude or x/y grid. A series at one point "
            "serves `validate()` and `fit()`."
        )
    variable = netcdf.chosen_variable(dataset, gridded, band, name)
    if len(gridded) > 1:
        report_parts(name, gridded)
        report_use(name, variable, "the raster")
    array = dataset[variable]
    if (mapping := array.attrs.get("grid_mapping")) in dataset:
        array = array.assign_coords({mapping: dataset[mapping]})
    return from_array(array, dataset, name, crs)


def from_array(array: xr.DataArray, dataset: xr.Dataset, name: str, crs: CrsLike) -> Grid:
    """``dataset`` holds what the array refers to, such as the bounds of its times."""
    y, x = netcdf.axes(array)
    if not (y and x):
        raise UgsolarError(f"{name} needs lat and lon, or y and x, coordinates.")
    if {"scale_factor", "add_offset", "_FillValue", "missing_value"} & set(array.attrs):
        decoded = xr.decode_cf(xr.Dataset({"v": array}), decode_times=False)
        array = decoded["v"].rename(array.name)
    array = array.squeeze([d for d in array.dims if d not in (y, x) and array.sizes[d] == 1])
    others = [str(dim) for dim in array.dims if dim not in (y, x, _VERSIONS)]
    if len(others) > 1:
        raise UgsolarError(f"{name} has the dimensions {listing(others)}. Keep only time.")
    dx, dy = (spacing(array[d]) * (1 if array[d][-1] >= array[d][0] else -1) for d in (x, y))
    corner = float(array[x][0]) - dx / 2, float(array[y][0]) - dy / 2
    degrees = y.lower().startswith("lat") or "degree" in array[y].attrs.get("units", "")
    stamps = netcdf.stamps(array, others, dataset, name)
    description = str(array.attrs.get("long_name", ""))
    if len(stamps) == 1 and stamps["month"].isna().all():
        stamps = stamps_of([stamp_in(description) or ()])
    clues = array.attrs.get("standard_name"), description, array.name, Path(name).stem
    return Grid(
        name=name,
        read=partial(_read_variable, array.variable, (*others, y, x)),
        transform=Affine(dx, 0, corner[0], 0, dy, corner[1]),
        shape=(array.sizes[y], array.sizes[x]),
        crs=settled_crs(_mapping_crs(array), crs, name, WGS84 if degrees else None),
        stamps=dated_bands(stamps, name),
        quantity=netcdf.quantity_of(array) or raster_quantity_in(*clues),
        unit=str(array.attrs.get("units", "")),
        description=description,
        variable=str(array.name).lower(),
    )


def _mapping_crs(array: xr.DataArray) -> CRS | None:
    for coordinate in array.coords.values():
        if {"crs_wkt", "spatial_ref", "grid_mapping_name"} & set(coordinate.attrs):
            try:
                return CRS.from_cf(dict(coordinate.attrs))
            except (CRSError, KeyError):
                return None
    return None


def _read_variable(
    variable: xr.Variable, dims: tuple[str, ...], bands: np.ndarray, rows: slice, cols: slice
) -> np.ndarray:
    steps = slice(bands[0], bands[-1] + 1) if (np.diff(bands) == 1).all() else bands
    window = dict(zip(reversed(dims), (cols, rows, steps), strict=False))
    part = variable.isel(window).load().transpose(..., *dims).to_numpy().astype("float32")
    if _VERSIONS in variable.dims:
        part = np.fmax.reduce(part)
    return part.reshape(len(bands), *part.shape[-2:])
