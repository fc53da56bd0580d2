"""Cloud-optimised GeoTIFF."""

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

from ugsolar_gis.atomic import why_unwritten
from ugsolar_gis.geo.frame import Frame, Window
from ugsolar_gis.geo.tiles import run_tiles

NODATA = -9999.0
BLOCK = 512
# By default GDAL would compress the overviews twice: once for a scratch file.
_GDAL = {"GDAL_CACHEMAX": 64 * 2**20, "COG_TMP_COMPRESSION": "NONE"}
_COG = {
    "compress": "deflate",
    "predictor": "yes",
    "level": 1,
    "resampling": "average",
    "bigtiff": "if_safer",
    "num_threads": "all_cpus",
}


def write_geotiff(field: xr.DataArray, path: Path, start: Callable[..., None] = call) -> None:
    """A cloud-optimised GeoTIFF, written tile by tile so that memory does not grow with it.

    GDAL makes those only as a copy, so the tiles go to a plain file first. The copy is the slow
    half, and is handed to ``start``.
    """
    frame, plain = Frame.of(field), path.with_suffix(".part")
    layout = {"width": frame.cols, "height": frame.rows, "count": 1, "dtype": "float32"}
    blocks = {"tiled": True, "blockxsize": BLOCK, "blockysize": BLOCK}
    place = {"crs": "EPSG:4326", "transform": frame.transform, "nodata": NODATA}
    with (
        rasterio.Env(**_GDAL),
        _checked(plain),
        rasterio.open(plain, "w", "GTiff", **layout, **blocks, **place) as file,
    ):
        for (rows, cols), values in filled_tiles(field.variable, frame, "Writing the rasters"):
            file.write(values[None], window=((rows.start, rows.stop), (cols.start, cols.stop)))
        file.units = [field.attrs["units"]]
        file.descriptions = [field.attrs["long_name"]]
        file.update_tags(**field.attrs)
    start(_compress, plain, path)


def filled_tiles(
    cells: xr.Variable, frame: Frame, stage: str
) -> Iterator[tuple[Window, np.ndarray]]:
    windows = list(frame.tiles(2 * BLOCK))
    return zip(windows, run_tiles(_filled, [(cells[w],) for w in windows], stage), strict=True)


def _filled(cells: xr.Variable) -> np.ndarray:
    values = cells.to_numpy()
    return np.where(np.isnan(values), NODATA, values).astype("float32", copy=False)


def _compress(plain: Path, path: Path) -> None:
    with rasterio.Env(**_GDAL), _checked(path):
        rasterio.shutil.copy(plain, path, driver="COG", **_COG)
    plain.unlink()


@contextmanager
def _checked(path: Path) -> Iterator[None]:
    """GDAL only logs some failures to write, so see that every block of the file is there."""
    try:
        yield
        with rasterio.open(path) as file:
            levels = [None, *range(len(file.overviews(1)))]
        whole = all(_has_every_block(path, level) for level in levels)
    except (RasterioError, CPLE_BaseError, SystemError):
        whole = False
    if not whole:
        raise why_unwritten(path)


def _has_every_block(path: Path, overview: int | None) -> bool:
    with rasterio.open(path, overview_level=overview) as file:
        blocks = [
            [
                int(file.get_tag_item(f"BLOCK_{key}_{col}_{row}", "TIFF", 1) or 0)
                for key in ("OFFSET", "SIZE")
            ]
            for (row, col), _ in file.block_windows(1)
        ]
    return bool(np.all(blocks)) and np.sum(blocks, axis=1).max() <= path.stat().st_size
