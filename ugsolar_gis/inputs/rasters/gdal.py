"""Open a GeoTIFF, or another format that GDAL reads, as a grid."""

import re
import threading
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio

from ugsolar_gis.errors import UgsolarError, match_name
from ugsolar_gis.inputs.crs import choose_crs
from ugsolar_gis.inputs.quantities import raster_quantity_in
from ugsolar_gis.inputs.rasters.stored_grid import Grid, Packing, check_band_stamps
from ugsolar_gis.inputs.time.intervals import stamps_of
from ugsolar_gis.inputs.time.stamps_in_names import stamps_in
from ugsolar_gis.options.accepted import CrsLike

# Formats that hold their own cells. A VRT or WMS file could reach for the network.
_DRIVERS = ("GTiff", "AAIGrid", "HFA", "SRTMHGT", "GPKG")
# A file in strips needs a whole row of our tiles kept, or each strip is unpacked many times.
_STRIPS_CACHE_BYTES = 192 * 2**20
_TILES_CACHE_BYTES = 32 * 2**20
_FLOAT32_EDGE = 1e38  # a nodata value beyond this may not survive the conversion to float32
_PUBLISHERS_TAGS = ("tifftag_documentname", "tifftag_imagedescription", "tifftag_artist")
_QUANTITY_TAGS = (  # those that may say what the values are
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
    """Reads windows from one open file, which is shared by threads and reopened after pickling."""

    def __init__(self, address: str, name: str, band_numbers: list[int]) -> None:
        self.address = address
        self.name = name
        self.band_numbers = band_numbers  # GDAL's, which count from 1
        self.lock = threading.Lock()
        self.file: rasterio.DatasetReader | None = None

    def __reduce__(self) -> tuple:
        return type(self), (self.address, self.name, self.band_numbers)

    def __call__(self, bands: np.ndarray, rows: slice, cols: slice) -> np.ndarray:
        cells = [self._read_band(self.band_numbers[band], rows, cols) for band in bands]
        if len(cells) == 1:
            return cells[0][np.newaxis]  # spares a copy
        return np.stack(cells)

    def _read_band(self, number: int, rows: slice, cols: slice) -> np.ndarray:
        window = ((rows.start, rows.stop), (cols.start, cols.stop))
        with self.lock:
            if self.file is None:
                self.file = _open_gdal(self.address, self.name)
            file = self.file
            cache_bytes = _cache_bytes(file)
        with self.lock, rasterio.Env(GDAL_CACHEMAX=cache_bytes):
            try:
                cells = file.read(number, window=window, out_dtype="float32")
                if rasterio.enums.MaskFlags.per_dataset in file.mask_flag_enums[number - 1]:
                    cells[file.read_masks(number, window=window) == 0] = np.nan
            except rasterio.errors.RasterioIOError:
                raise UgsolarError(
                    f"{self.name} is damaged or cut short. Download or export it again."
                ) from None
            nodata = file.nodatavals[number - 1]
        if nodata is None or np.isnan(nodata):
            return cells
        if abs(nodata) < _FLOAT32_EDGE:
            cells[cells == np.float32(nodata)] = np.nan
        else:
            cells[np.abs(cells) >= _FLOAT32_EDGE] = np.nan
        return cells


def _cache_bytes(file: rasterio.DatasetReader) -> int:
    """Choose the size of GDAL's cache by how a file is laid out."""
    _, block_width = file.block_shapes[0]
    is_one_tiled_band = file.count == 1 and block_width < file.width
    return _TILES_CACHE_BYTES if is_one_tiled_band else _STRIPS_CACHE_BYTES


def _open_gdal(address: str, name: str) -> rasterio.DatasetReader:
    """Open a file with the first of the allowed drivers that can read it."""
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


def grid_from_gdal(address: str, name: str, crs: CrsLike, band: str | None) -> Grid:
    """Open all the bands of the file at a GDAL ``address``, or the one numbered ``band``."""
    with _open_gdal(address, name) as file:
        if file.transform.is_identity:
            raise UgsolarError(f"{name} has no position on Earth. Georeference it first.")
        stamps = check_band_stamps(_band_stamps(file, name), name, picked=band is not None)
        numbers = list(file.indexes)
        if band is not None:
            numbers = [int(match_name(band, map(str, numbers), f"band of {name}"))]
        positions = [number - 1 for number in numbers]

        # The first band speaks for them all.
        tags = {key.lower(): text for key, text in (file.tags() | file.tags(numbers[0])).items()}
        description = file.descriptions[positions[0]] or ""
        unit = file.units[positions[0]] or tags.get("units") or tags.get("unit", "")
        tag_texts = [tags.get(key, "") for key in _QUANTITY_TAGS]
        clues = [text for text in tag_texts if len(text) < _LONGEST_CLUE]
        return Grid(
            name=name,
            read=_GdalReader(address, name, numbers),
            transform=file.transform,
            shape=file.shape,
            crs=choose_crs(file.crs.to_wkt() if file.crs else None, crs, name),
            stamps=stamps.iloc[positions].reset_index(drop=True),
            quantity=raster_quantity_in(description, *clues, Path(name).stem),
            unit=unit,
            description=description if len(numbers) == 1 else "",
            packing=Packing(np.array(file.scales)[positions], np.array(file.offsets)[positions]),
            from_atlas=any(_ATLAS.search(tags.get(key, "")) for key in _PUBLISHERS_TAGS),
        )


def _band_stamps(file: rasterio.DatasetReader, name: str) -> pd.DataFrame:
    """Date each band by its description or tags."""
    texts = [
        description or _time_tag(file.tags(number))
        for number, description in zip(file.indexes, file.descriptions, strict=True)
    ]
    return stamps_of(stamps_in(texts, name))


def _time_tag(tags: dict[str, str]) -> str:
    """Give the text of the first tag that is about time, which is empty if none is."""
    for key, text in tags.items():
        if key.lower() in _TIME_TAGS:
            return text
    return ""
