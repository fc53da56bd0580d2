"""A field as a cloud-optimised GeoTIFF."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from operator import call
from pathlib import Path

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError

from ugsolar_gis.atomic import find_write_error
from ugsolar_gis.geo.frame import Frame, Window
from ugsolar_gis.geo.tiles import run_tiles

NODATA = -9999.0
BLOCK_CELLS = 512  # along each side of a block in a file
# By default GDAL would compress the overviews twice: once for a scratch file.
_GDAL_SETTINGS = {"GDAL_CACHEMAX": 64 * 2**20, "COG_TMP_COMPRESSION": "NONE"}
_COG_OPTIONS = {
    "compress": "deflate",
    "predictor": "yes",
    "level": 1,
    "resampling": "average",
    "bigtiff": "if_safer",
    "num_threads": "all_cpus",
}


def write_geotiff(field: xr.DataArray, path: Path, start: Callable[..., None] = call) -> None:
    """Write a cloud-optimised GeoTIFF, tile by tile so that memory does not grow with it.

    GDAL makes those only as a copy, so the tiles go to a plain file first. The copy is the slow
    half, and is handed to ``start``.
    """
    frame = Frame.of(field)
    plain = path.with_suffix(".part")
    layout = {"width": frame.cols, "height": frame.rows, "count": 1, "dtype": "float32"}
    blocks = {"tiled": True, "blockxsize": BLOCK_CELLS, "blockysize": BLOCK_CELLS}
    place = {"crs": "EPSG:4326", "transform": frame.transform, "nodata": NODATA}
    with (
        rasterio.Env(**_GDAL_SETTINGS),
        _check_written(plain),
        rasterio.open(plain, "w", "GTiff", **layout, **blocks, **place) as file,
    ):
        for (rows, cols), values in filled_tiles(field.variable, frame, "Writing the rasters"):
            window = ((rows.start, rows.stop), (cols.start, cols.stop))
            file.write(values[np.newaxis], window=window)  # as a stack of one band
        file.units = [field.attrs["units"]]
        file.descriptions = [field.attrs["long_name"]]
        file.update_tags(**field.attrs)
    start(_compress, plain, path)


def filled_tiles(
    cells: xr.Variable, frame: Frame, stage: str
) -> Iterator[tuple[Window, np.ndarray]]:
    """Compute a grid tile by tile, with NODATA in its gaps. ``stage`` names that as progress."""
    windows = list(frame.tiles(2 * BLOCK_CELLS))
    tasks = [(cells[window],) for window in windows]
    return zip(windows, run_tiles(_fill_gaps, tasks, stage), strict=True)


def _fill_gaps(cells: xr.Variable) -> np.ndarray:
    values = cells.to_numpy()
    return np.where(np.isnan(values), NODATA, values).astype("float32", copy=False)


def _compress(plain: Path, path: Path) -> None:
    with rasterio.Env(**_GDAL_SETTINGS), _check_written(path):
        rasterio.shutil.copy(plain, path, driver="COG", **_COG_OPTIONS)
    plain.unlink()


@contextmanager
def _check_written(path: Path) -> Iterator[None]:
    """See afterwards that every block of a file is there. GDAL only logs some failures to write."""
    try:
        yield
        with rasterio.open(path) as file:
            overview_count = len(file.overviews(1))
        levels = [None, *range(overview_count)]  # None is the full resolution
        is_whole = all(_has_every_block(path, level) for level in levels)
    except (RasterioError, CPLE_BaseError, SystemError):
        is_whole = False
    if not is_whole:
        raise find_write_error(path)


def _has_every_block(path: Path, overview: int | None) -> bool:
    """Tell whether each block has a place and a size, and ends within the file."""
    file_size = path.stat().st_size
    with rasterio.open(path, overview_level=overview) as file:
        for (row, col), _ in file.block_windows(1):
            offset = int(file.get_tag_item(f"BLOCK_OFFSET_{col}_{row}", "TIFF", 1) or 0)
            size = int(file.get_tag_item(f"BLOCK_SIZE_{col}_{row}", "TIFF", 1) or 0)
            if offset == 0 or size == 0 or offset + size > file_size:
                return False
    return True
