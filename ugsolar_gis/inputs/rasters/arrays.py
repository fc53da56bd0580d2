"""NetCDF variables and DataArrays."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr
from affine import Affine
from pyproj import CRS
from pyproj.exceptions import CRSError

from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.geo.frame import spacing
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.crs import WGS84, settled_crs
from ugsolar_gis.inputs.rasters.grid import Grid, band_months
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.options.accepted import CrsLike


def variable_of(dataset: xr.Dataset, band: str | None, name: str) -> xr.DataArray:
    gridded = [str(v) for v, data in dataset.data_vars.items() if all(netcdf.axes(data))]
    if not gridded:
        raise UgsolarError(f"{name} has no variable on a latitude/longitude or x/y grid.")
    if band is not None:
        return dataset[choose(band, gridded, f"variable of {name}")]
    solar = [v for v in gridded if v.lower() in ("ghi", "rsds", "sis", "ssrd", power.GHI.lower())]
    if len(solar or gridded) > 1:
        raise UgsolarError(
            f"{name} has several variables: {listing(gridded)}. Pick one with `band`."
        )
    return dataset[(solar or gridded)[0]]


def from_array(array: xr.DataArray, name: str, crs: CrsLike) -> Grid:
    y, x = netcdf.axes(array)
    if not (y and x):
        raise UgsolarError(f"{name} needs lat and lon, or y and x, coordinates.")
    others = [dim for dim in array.dims if dim not in (y, x) and array.sizes[dim] > 1]
    if len(others) > 1:
        raise UgsolarError(f"{name} has the dimensions {listing(others)}. Keep only time.")
    array = array.squeeze([dim for dim in array.dims if dim not in (y, x, *others)])
    array = array.transpose(*others, y, x)
    named = [m for _, m, _ in (netcdf.dates(array[others[0]]) if others else [(None, None, None)])]
    dx, dy = (spacing(array[d]) * (1 if array[d][-1] >= array[d][0] else -1) for d in (x, y))
    corner = float(array[x][0]) - dx / 2, float(array[y][0]) - dy / 2
    degrees = y.lower().startswith("lat") or "degree" in array[y].attrs.get("units", "")
    scale = float(array.attrs.get("scale_factor", 1)), float(array.attrs.get("add_offset", 0))
    grid = Grid(
        name=name,
        read=partial(_read_variable, array.variable),
        transform=Affine(dx, 0, corner[0], 0, dy, corner[1]),
        shape=(array.sizes[y], array.sizes[x]),
        crs=settled_crs(_mapping_crs(array), crs, name, WGS84 if degrees else None),
        months=band_months(named, name),
        unit=str(array.attrs.get("units", "")),
        description=str(array.attrs.get("long_name", "")),
        scales=(scale,) * len(named),
    )
    # NASA POWER has other quantities in the same units, such as midday or clear-sky irradiance.
    other = re.fullmatch(r"MIDDAY_INSOL|(ALLSKY|CLRSKY|TOA)_\w+", str(array.name))
    return replace(grid, irradiation=False) if other and array.name != power.GHI else grid


def _mapping_crs(array: xr.DataArray) -> CRS | None:
    for coordinate in array.coords.values():
        if {"crs_wkt", "spatial_ref", "grid_mapping_name"} & set(coordinate.attrs):
            try:
                return CRS.from_cf(dict(coordinate.attrs))
            except (CRSError, KeyError):
                return None
    return None


def _read_variable(variable: xr.Variable, band: int, rows: slice, cols: slice) -> np.ndarray:
    part = variable[band, rows, cols] if variable.ndim == 3 else variable[rows, cols]
    raw = part.to_numpy()
    tagged = [
        variable.attrs[key] for key in ("_FillValue", "missing_value") if key in variable.attrs
    ]
    return np.where(np.isin(raw, np.hstack([np.nan, *tagged])), np.nan, raw).astype("float32")
