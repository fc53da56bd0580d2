"""Open gridded files in their own layout, without reading their cells."""

import re
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
import xarray as xr
from affine import Affine
from pyproj import CRS
from pyproj.exceptions import CRSError

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.geo.frame import spacing
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.crs import WGS84, settled_crs
from ugsolar_gis.inputs.files import existing_file
from ugsolar_gis.inputs.tables import power
from ugsolar_gis.inputs.values import month_number
from ugsolar_gis.options.accepted import CrsLike

# Formats that hold their own cells. A VRT or WMS file could reach for the network.
_DRIVERS = ("GTiff", "AAIGrid", "HFA", "SRTMHGT", "GPKG")
_GDAL_CACHE_BYTES = 192 * 2**20
_COMMON_FILLS = (-99999, -32768, -32767, -9999, -999.9, -999, 9999, 32767, 65535, 99999)


@dataclass(frozen=True)
class Grid:
    """A raster as stored. ``read(band, rows, cols)`` gives unscaled float32 with NaN for nodata."""

    name: str
    read: Callable[[int, slice, slice], np.ndarray]
    transform: Affine
    shape: tuple[int, int]
    crs: CRS
    months: tuple[int | None, ...]  # of each band; None for one without, 13 for an annual one
    unit: str
    description: str
    scales: tuple[tuple[float, float], ...]  # each band's scale and offset
    irradiation: bool = True  # False where the file says that it holds something else

    def values(self, band: int, rows: slice, cols: slice) -> tuple[np.ndarray, np.ndarray]:
        """Scaled values, and the untagged fill values that were blanked out of them."""
        cells, fills = self.read(band, rows, cols), np.empty(0)
        if np.fmin.reduce(cells, axis=None) <= -999 or np.fmax.reduce(cells, axis=None) >= 9999:
            filled = np.isin(cells, np.array(_COMMON_FILLS, "float32")) | (np.abs(cells) > 1e19)
            fills, cells = np.unique(cells[filled]), np.where(filled, np.nan, cells)
        scale, offset = self.scales[band]
        return (cells if (scale, offset) == (1, 0) else cells * scale + offset), fills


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
        return _from_array(source, "the raster", crs)
    path = existing_file(source)
    if netcdf.is_netcdf(path):
        dataset = netcdf.open_netcdf(path)
        variable = _variable(dataset, band, path.name)
        if (mapping := variable.attrs.get("grid_mapping")) in dataset:
            variable = variable.assign_coords({mapping: dataset[mapping]})
        return _from_array(variable, path.name, crs)
    if path.suffix.lower() in (".csv", ".json", ".txt"):
        return _from_array(_variable(power.as_dataset(path), band, path.name), path.name, crs)
    return _from_gdal(path, crs, band)


class _GdalReader:
    """One open file, shared by threads and reopened after pickling."""

    def __init__(self, path: Path, bands: list[int]) -> None:
        self.path, self.bands, self.lock = path, bands, threading.Lock()
        self.file: rasterio.DatasetReader | None = None

    def __reduce__(self) -> tuple:
        return type(self), (self.path, self.bands)

    def __call__(self, band: int, rows: slice, cols: slice) -> np.ndarray:
        window, index = ((rows.start, rows.stop), (cols.start, cols.stop)), self.bands[band]
        with self.lock, rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE_BYTES):
            self.file = file = self.file or _open_gdal(self.path)
            try:
                cells = file.read(index, window=window, out_dtype="float32")
                if rasterio.enums.MaskFlags.per_dataset in file.mask_flag_enums[index - 1]:
                    cells[file.read_masks(index, window=window) == 0] = np.nan
            except rasterio.errors.RasterioIOError:
                raise UgsolarError(
                    f"{self.path.name} is damaged or cut short. Download or export it again."
                ) from None
            nodata = file.nodatavals[index - 1]
        if nodata is not None and abs(nodata) < 1e38:
            cells[cells == np.float32(nodata)] = np.nan
        elif nodata is not None and not np.isnan(nodata):
            cells[np.abs(cells) >= 1e38] = np.nan
        return cells


def _open_gdal(path: Path) -> rasterio.DatasetReader:
    for driver in _DRIVERS:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                return rasterio.open(path, driver=driver)
        except rasterio.errors.RasterioIOError:
            continue
    raise UgsolarError(
        f"{path.name} cannot be read as a raster. Give a GeoTIFF, a NetCDF file or a NASA POWER "
        "regional download; unzip an archive first."
    )


def _from_gdal(path: Path, crs: CrsLike, band: str | None) -> Grid:
    with _open_gdal(path) as file:
        if file.transform.is_identity:
            raise UgsolarError(f"{path.name} has no position on Earth. Georeference it first.")
        bands = list(file.indexes)
        if band is not None:
            bands = [int(choose(band, map(str, bands), f"band of {path.name}"))]
        named = [month_number(file.descriptions[i - 1] or "") for i in bands]
        tags = {key.lower(): value for key, value in (file.tags() | file.tags(bands[0])).items()}
        return Grid(
            name=path.name,
            read=_GdalReader(path.resolve(), bands),
            transform=file.transform,
            shape=file.shape,
            crs=settled_crs(file.crs and file.crs.to_wkt(), crs, path.name),
            months=_band_months(named, path.name),
            unit=file.units[bands[0] - 1] or tags.get("units") or tags.get("unit", ""),
            description=file.descriptions[bands[0] - 1] or "",
            scales=tuple((file.scales[i - 1], file.offsets[i - 1]) for i in bands),
        )


def _band_months(named: list[int | None], name: str) -> tuple[int | None, ...]:
    limits.check_limit(len(named), limits.RASTER_BANDS, f"bands in {name}", "Average it by month.")
    if len(named) == 1 or all(named):
        return tuple(named)
    if len(named) == 12:
        return tuple(range(1, 13))
    raise UgsolarError(
        f"{name} has {len(named)} bands, and they are not marked as months. Give a raster of one "
        "band or twelve months, or pick one band of a GeoTIFF with `band`."
    )


def _variable(dataset: xr.Dataset, band: str | None, name: str) -> xr.DataArray:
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


def _from_array(array: xr.DataArray, name: str, crs: CrsLike) -> Grid:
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
        months=_band_months(named, name),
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
