"""Fields as xarray holds them: turned north up, and read window by window."""

import numpy as np
import xarray as xr
from xarray.core import indexing

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.frame import Frame, Reader
from ugsolar_gis.geo.tiles import fill_from_tiles

IN_MEMORY_CELLS = 40_000_000
_STRIP_CELLS = 2_000_000
TILE = 384  # cells a side, for arithmetic that should stay in the processor's cache


def north_up(field: xr.DataArray) -> xr.DataArray:
    """Return a 2-D field in degrees on (lat, lon), north row first and west column first."""
    names = {"y": "lat", "latitude": "lat", "x": "lon", "longitude": "lon"}
    found = {old: new for old, new in names.items() if old in field.dims}
    field = field.rename(found)
    field = field.squeeze([d for d in field.dims if d not in ("lat", "lon") and field[d].size == 1])
    if set(field.dims) != {"lat", "lon"} or not {"lat", "lon"} <= set(field.coords):
        raise UgsolarError(f"The field needs the coordinates lat and lon only, not {field.dims}.")
    lat, lon = field["lat"].to_numpy(), field["lon"].to_numpy()
    if np.abs(lat).max() > 90 or np.abs(lon).max() > 360:
        raise UgsolarError("The field is not in degrees. Pass its file to solar_map(raster=...).")
    flips = {"lat": lat[0] < lat[-1], "lon": lon[0] > lon[-1]}
    turned = field.isel({name: slice(None, None, -1) for name, flip in flips.items() if flip})
    return turned.transpose("lat", "lon")


class _Windowed(xr.backends.BackendArray):
    def __init__(self, frame: Frame, read: Reader) -> None:
        self.shape, self.dtype, self.read = (frame.rows, frame.cols), np.dtype("float32"), read

    def __getitem__(self, key: indexing.ExplicitIndexer) -> np.ndarray:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self.part)

    def part(self, key: tuple[int | slice, ...]) -> np.ndarray:
        rows, cols = (np.arange(size)[part] for size, part in zip(self.shape, key, strict=True))
        shape = np.shape(rows) + np.shape(cols)
        rows, cols = np.atleast_1d(rows), np.atleast_1d(cols)
        if 0 in shape:
            return np.empty(shape, self.dtype)
        down, across = (getattr(part, "step", None) or 1 for part in key)
        # Strip by strip, so that a reader's temporary arrays stay small.
        count = max(_STRIP_CELLS // ((int(cols[-1] - cols[0]) + 1) * down), 1)
        span = slice(int(cols[0]), int(cols[-1]) + 1)
        strips = [
            np.ascontiguousarray(
                self.read(slice(int(strip[0]), int(strip[-1]) + 1), span)[::down, ::across],
                self.dtype,
            )
            for strip in np.split(rows, range(count, rows.size, count))
        ]
        return (np.concatenate(strips) if len(strips) > 1 else strips[0]).reshape(shape)


def windowed_field(frame: Frame, read: Reader, stage: str = "") -> xr.DataArray:
    """A float32 field whose values come from ``read(rows, cols)``: at once if small, else lazily.

    ``read`` must give a cell the same value in whichever window it is asked for, or tiles would
    not meet. It is pickled when tiles run on a cluster. One that computes, and so is worth running
    in tiles at once too, names its ``stage``.
    """
    cells = _Windowed(frame, read)
    data: np.ndarray | indexing.LazilyIndexedArray
    if frame.size > IN_MEMORY_CELLS:
        data = indexing.LazilyIndexedArray(cells)
    elif stage:
        data, windows = np.empty(cells.shape, cells.dtype), list(frame.tiles(TILE))
        fill_from_tiles(data, read, windows, windows, stage)
    else:
        data = cells.part((slice(None), slice(None)))
    return xr.DataArray(xr.Variable(("lat", "lon"), data), coords=frame.coords())
