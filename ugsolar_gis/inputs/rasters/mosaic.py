"""Windows of GeoTIFF tiles in degrees, joined into one field."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import rasterio
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.frame import Bounds, Frame

LANDCOVER_CELL = 1 / 1500  # degrees: ESA WorldCover's overview of 74 m


class Piece(NamedTuple):
    frame: Frame
    values: np.ndarray  # with NaN for no data, or 0 among classes


def piece_of(file: rasterio.DatasetReader, bounds: Bounds, cell: float = 0) -> Piece | None:
    """The window around ``bounds``. Cells of about ``cell`` degrees come from an overview."""
    t = file.transform
    if not (file.crs and file.crs.is_geographic) or t.b or t.d or t.e >= 0:
        raise UgsolarError(f"{file.name} is not a north-up grid in degrees, as its service's are.")
    step = max(round(cell / t.a), 1)
    whole = Frame(t.c, t.f, t.a * step, -t.e * step, file.height // step, file.width // step)
    window = whole.window(bounds)
    if not (frame := whole.crop(*window)).size:
        return None
    stored = tuple((span.start * step, span.stop * step) for span in window)
    values = file.read(1, window=stored, out_shape=(frame.rows, frame.cols), masked=True)
    classes = values.dtype == "uint8"
    return Piece(frame, values.filled(0) if classes else values.astype("float32").filled(np.nan))


def joined(pieces: Iterable[Piece | None], name: str) -> xr.DataArray:
    if not (found := [piece for piece in pieces if piece]):
        raise UgsolarError(f"{name} does not overlap the area asked for. Get it for that area.")
    first, edges = found[0], np.array([piece.frame.bounds for piece in found])
    dx, dy = first.frame.dx, first.frame.dy
    if not np.allclose([(piece.frame.dx, piece.frame.dy) for piece in found], (dx, dy), atol=0):
        raise UgsolarError(f"The tiles of {name} differ in cell size. Keep those of one product.")
    (west, south), (east, north) = edges[:, :2].min(axis=0), edges[:, 2:].max(axis=0)
    frame = Frame(west, north, dx, dy, round((north - south) / dy), round((east - west) / dx))
    blank = 0 if first.values.dtype == "uint8" else np.nan
    cells = np.full((frame.rows, frame.cols), blank, first.values.dtype)
    for own, values in found:
        top, left = round((north - own.north) / dy), round((own.west - west) / dx)
        cells[top : top + own.rows, left : left + own.cols] = values
    return xr.DataArray(cells, frame.coords(), ("lat", "lon"), name)


def local_piece(path: Path, bounds: Bounds, cell: float = 0) -> Piece | None:
    try:
        with rasterio.open(path, driver="GTiff") as file:
            return piece_of(file, bounds, cell)
    except rasterio.errors.RasterioError:
        raise UgsolarError(f"{path.name} is damaged or cut short. Download it again.") from None
