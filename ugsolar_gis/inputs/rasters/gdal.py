"""GeoTIFF, and the other formats that GDAL reads."""

import re
import threading
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio

from ugsolar_gis.errors import UgsolarError, choose
from ugsolar_gis.inputs.crs import settled_crs
from ugsolar_gis.inputs.quantities import raster_quantity_in
from ugsolar_gis.inputs.rasters.grid import Grid, dated_bands
from ugsolar_gis.inputs.time.intervals import stamps_of
from ugsolar_gis.inputs.time.names import stamps_in
from ugsolar_gis.options.accepted import CrsLike

# Formats that hold their own cells. A VRT or WMS file could reach for the network.
_DRIVERS = ("GTiff", "AAIGrid", "HFA", "SRTMHGT", "GPKG")
# A file in strips needs a whole row of our tiles kept, or each strip is unpacked many times.
_CACHE, _TILED_CACHE = 192 * 2**20, 32 * 2**20  # bytes
_PUBLISHERS_TAGS = ("tifftag_documentname", "tifftag_imagedescription", "tifftag_artist")
_TELLING_TAGS = (
    "standard_name",
    "long_name",
    "variable",
    "quantity",
    "parameter",
    "description",
    "title",
    *_PUBLISHERS_TAGS,
)
_TIME_TAGS = ("date", "time", "month", "period")
_LONGEST_CLUE = 120  # characters; a paragraph mentions other things too
_ATLAS = re.compile(r"global ?solar ?atlas|solargis", re.IGNORECASE)


class _GdalReader:
    """One open file, shared by threads and reopened after pickling."""

    def __init__(self, address: str, name: str, bands: list[int]) -> None:
        self.address, self.name, self.bands, self.lock = address, name, bands, threading.Lock()
        self.file: rasterio.DatasetReader | None = None

    def __reduce__(self) -> tuple:
        return type(self), (self.address, self.name, self.bands)

    def __call__(self, bands: np.ndarray, rows: slice, cols: slice) -> np.ndarray:
        cells = [self._band(band, rows, cols) for band in bands]
        return np.stack(cells) if len(cells) > 1 else cells[0][None]

    def _band(self, band: int, rows: slice, cols: slice) -> np.ndarray:
        window, index = ((rows.start, rows.stop), (cols.start, cols.stop)), self.bands[band]
        with self.lock:
            self.file = file = self.file or _open_gdal(self.address, self.name)
            tiled = file.count == 1 and file.block_shapes[0][1] < file.width
        with self.lock, rasterio.Env(GDAL_CACHEMAX=_TILED_CACHE if tiled else _CACHE):
            try:
                cells = file.read(index, window=window, out_dtype="float32")
                if rasterio.enums.MaskFlags.per_dataset in file.mask_flag_enums[index - 1]:
                    cells[file.read_masks(index, window=window) == 0] = np.nan
            except rasterio.errors.RasterioIOError:
                raise UgsolarError(
                    f"{self.name} is damaged or cut short. Download or export it again."
                ) from None
            nodata = file.nodatavals[index - 1]
        if nodata is not None and abs(nodata) < 1e38:
            cells[cells == np.float32(nodata)] = np.nan
        elif nodata is not None and not np.isnan(nodata):
            cells[np.abs(cells) >= 1e38] = np.nan
        return cells


def _open_gdal(address: str, name: str) -> rasterio.DatasetReader:
    for driver in _DRIVERS:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                return rasterio.open(address, driver=driver)
        except rasterio.errors.RasterioIOError:
            continue
    raise UgsolarError(
        f"{name} cannot be read as a raster. Give a GeoTIFF, a NetCDF file, a ZIP of those or a "
        "NASA POWER regional download."
    )


def from_gdal(address: str, name: str, crs: CrsLike, band: str | None) -> Grid:
    with _open_gdal(address, name) as file:
        if file.transform.is_identity:
            raise UgsolarError(f"{name} has no position on Earth. Georeference it first.")
        bands = list(file.indexes)
        stamps = dated_bands(_stamps(file, name), name, picked=band is not None)
        if band is not None:
            bands = [int(choose(band, map(str, bands), f"band of {name}"))]
        tags = {key.lower(): value for key, value in (file.tags() | file.tags(bands[0])).items()}
        description = file.descriptions[bands[0] - 1] or ""
        clues = (text for key in _TELLING_TAGS if len(text := tags.get(key, "")) < _LONGEST_CLUE)
        return Grid(
            name=name,
            read=_GdalReader(address, name, bands),
            transform=file.transform,
            shape=file.shape,
            crs=settled_crs(file.crs and file.crs.to_wkt(), crs, name),
            stamps=stamps.iloc[np.subtract(bands, 1)].reset_index(drop=True),
            quantity=raster_quantity_in(description, *clues, Path(name).stem),
            unit=file.units[bands[0] - 1] or tags.get("units") or tags.get("unit", ""),
            description=description if len(bands) == 1 else "",
            scales=np.array([(file.scales[i - 1], file.offsets[i - 1]) for i in bands]),
            from_atlas=any(_ATLAS.search(tags.get(key, "")) for key in _PUBLISHERS_TAGS),
        )


def _stamps(file: rasterio.DatasetReader, name: str) -> pd.DataFrame:
    """Date each band by its description or tags."""
    texts = [
        text or next((v for k, v in file.tags(i).items() if k.lower() in _TIME_TAGS), "")
        for i, text in zip(file.indexes, file.descriptions, strict=True)
    ]
    return stamps_of(stamps_in(texts, name))
