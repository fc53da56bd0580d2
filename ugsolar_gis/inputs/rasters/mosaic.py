"""Windows of GeoTIFF tiles in degrees, joined into one field."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.inputs.rasters.stored_grid import is_rotated

LANDCOVER_CELL_DEGREES = 1 / 1500  # ESA WorldCover's overview of 74 m


class TilePiece(NamedTuple):
    """A window of one tile."""

    frame: Frame
    values: np.ndarray  # with NaN for no data, or 0 among classes


def read_tile_piece(
    file: rasterio.DatasetReader, bounds: Bounds, cell_degrees: float | None = None
) -> TilePiece | None:
    """Read the window of an open tile around ``bounds``, or return None if they do not meet.

    Cells smaller than ``cell_degrees``, if it is given, are read at about that size from an
    overview.
    """
    transform = file.transform
    is_in_degrees = bool(file.crs) and file.crs.is_geographic
    is_north_up = not is_rotated(transform) and transform.e < 0
    if not (is_in_degrees and is_north_up):
        raise UgsolarError(f"{file.name} is not a north-up grid in degrees, as its service's are.")
    step = 1  # stored cells across each one that is read
    if cell_degrees is not None:
        step = max(round(cell_degrees / transform.a), 1)
    whole = Frame(
        west=transform.c,
        north=transform.f,
        dx=transform.a * step,
        dy=-transform.e * step,
        rows=file.height // step,
        cols=file.width // step,
    )
    rows, cols = whole.window(bounds)
    frame = whole.crop(rows, cols)
    if frame.size == 0:
        return None
    stored_window = (rows.start * step, rows.stop * step), (cols.start * step, cols.stop * step)
    values = file.read(1, window=stored_window, out_shape=(frame.rows, frame.cols), masked=True)
    if _holds_classes(values):
        return TilePiece(frame, values.filled(0))
    return TilePiece(frame, values.astype("float32").filled(np.nan))


def _holds_classes(values: np.ndarray) -> bool:
    return values.dtype == "uint8"


def join_pieces(pieces: Iterable[TilePiece | None], name: str) -> xr.DataArray:
    """Join the windows of several tiles into one field, with no data between them."""
    present = [piece for piece in pieces if piece is not None]
    if not present:
        raise UgsolarError(f"{name} does not overlap the area asked for. Get it for that area.")
    frame = _frame_around([piece.frame for piece in present], name)
    first = present[0].values
    no_data = 0 if _holds_classes(first) else np.nan
    cells = np.full((frame.rows, frame.cols), no_data, first.dtype)
    for piece in present:
        top = round((frame.north - piece.frame.north) / frame.dy)
        left = round((piece.frame.west - frame.west) / frame.dx)
        cells[top : top + piece.frame.rows, left : left + piece.frame.cols] = piece.values
    return xr.DataArray(cells, coords=frame.coords(), dims=("lat", "lon"), name=name)


def _frame_around(frames: list[Frame], name: str) -> Frame:
    """Make the smallest frame that holds several, which must have cells of one size."""
    dx, dy = frames[0].dx, frames[0].dy
    if not np.allclose([(frame.dx, frame.dy) for frame in frames], (dx, dy), atol=0):
        raise UgsolarError(f"The tiles of {name} differ in cell size. Keep those of one product.")
    wests, souths, easts, norths = np.array([frame.bounds for frame in frames]).T
    west, north = wests.min(), norths.max()
    rows = round((north - souths.min()) / dy)
    cols = round((easts.max() - west) / dx)
    return Frame(west, north, dx, dy, rows, cols)


def read_local_piece(
    path: Path, bounds: Bounds, cell_degrees: float | None = None
) -> TilePiece | None:
    """Open a GeoTIFF on disk, and read its window around ``bounds``, if they meet."""
    try:
        with rasterio.open(path, driver="GTiff") as file:
            return read_tile_piece(file, bounds, cell_degrees)
    except rasterio.errors.RasterioError:
        raise UgsolarError(f"{path.name} is damaged or cut short. Download it again.") from None
