"""GeoTIFF, and the other formats that GDAL reads."""

import threading
import warnings
from pathlib import Path

import numpy as np
import rasterio

from ugsolar_gis.errors import UgsolarError, choose
from ugsolar_gis.inputs.crs import settled_crs
from ugsolar_gis.inputs.rasters.grid import Grid, band_months
from ugsolar_gis.inputs.values import month_number
from ugsolar_gis.options.accepted import CrsLike

# Formats that hold their own cells. A VRT or WMS file could reach for the network.
_DRIVERS = ("GTiff", "AAIGrid", "HFA", "SRTMHGT", "GPKG")
_GDAL_CACHE_BYTES = 192 * 2**20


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


def from_gdal(path: Path, crs: CrsLike, band: str | None) -> Grid:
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
            months=band_months(named, path.name),
            unit=file.units[bands[0] - 1] or tags.get("units") or tags.get("unit", ""),
            description=file.descriptions[bands[0] - 1] or "",
            scales=tuple((file.scales[i - 1], file.offsets[i - 1]) for i in bands),
        )
