"""Fields as xarray holds them: turned north up, and read window by window."""

import numpy as np
import xarray as xr
from xarray.core import indexing

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.frame import Frame, WindowReader
from ugsolar_gis.geo.tiles import fill_from_tiles

IN_MEMORY_CELLS = 40_000_000  # a larger field is read only as its windows are asked for
CACHE_TILE = 384  # cells a side, for arithmetic that should stay in the processor's cache
_STRIP_CELLS = 2_000_000
_AXIS_NAMES = {"y": "lat", "latitude": "lat", "x": "lon", "longitude": "lon"}


def turn_north_up(field: xr.DataArray) -> xr.DataArray:
    """Turn a 2-D field in degrees to lie on (lat, lon), north row first and west column first."""
    field = field.rename({old: new for old, new in _AXIS_NAMES.items() if old in field.dims})
    other_dims = [dim for dim in field.dims if dim not in ("lat", "lon")]
    field = field.squeeze([dim for dim in other_dims if field[dim].size == 1])
    if set(field.dims) != {"lat", "lon"} or not {"lat", "lon"} <= set(field.coords):
        raise UgsolarError(f"The field needs the coordinates lat and lon only, not {field.dims}.")
    lat, lon = field["lat"].to_numpy(), field["lon"].to_numpy()
    if np.abs(lat).max() > 90 or np.abs(lon).max() > 360:
        raise UgsolarError("The field is not in degrees. Pass its file to solar_map(raster=...).")
    backwards = slice(None, None, -1)
    if lat[0] < lat[-1]:
        field = field.isel(lat=backwards)
    if lon[0] > lon[-1]:
        field = field.isel(lon=backwards)
    return field.transpose("lat", "lon")


class _WindowedArray(xr.backends.BackendArray):
    """An array for xarray whose cells are read only when they are indexed."""

    def __init__(self, frame: Frame, read: WindowReader) -> None:
        self.shape = frame.shape
        self.dtype = np.dtype("float32")
        self.read = read

    def __getitem__(self, key: indexing.ExplicitIndexer) -> np.ndarray:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self.read_cells)

    def read_cells(self, key: tuple[int | slice, ...]) -> np.ndarray:
        """Read the cells of a row index and a column index, each a number or a slice."""
        row_key, col_key = key
        row_count, col_count = self.shape
        rows = np.arange(row_count)[row_key]
        cols = np.arange(col_count)[col_key]
        shape = np.shape(rows) + np.shape(cols)  # a number drops its axis
        if 0 in shape:
            return np.empty(shape, self.dtype)
        rows, cols = np.atleast_1d(rows), np.atleast_1d(cols)
        row_step, col_step = _step_of(row_key), _step_of(col_key)

        # Strip by strip, so that a reader's temporary arrays stay small.
        col_span = _span_of(cols)
        width = col_span.stop - col_span.start
        rows_per_strip = max(_STRIP_CELLS // (width * row_step), 1)
        strips = []
        for first in range(0, rows.size, rows_per_strip):
            row_span = _span_of(rows[first : first + rows_per_strip])
            values = self.read(row_span, col_span)[::row_step, ::col_step]
            strips.append(np.ascontiguousarray(values, self.dtype))
        if len(strips) == 1:  # which needs no copy
            return strips[0].reshape(shape)
        return np.concatenate(strips).reshape(shape)


def _step_of(key: int | slice) -> int:
    if isinstance(key, slice) and key.step is not None:
        return key.step
    return 1


def _span_of(positions: np.ndarray) -> slice:
    """Give the slice from the first of some rising positions to the last."""
    return slice(int(positions[0]), int(positions[-1]) + 1)


def field_on_frame(frame: Frame, values: np.ndarray | indexing.LazilyIndexedArray) -> xr.DataArray:
    """Give the values of a frame's cells their coordinates."""
    return xr.DataArray(xr.Variable(("lat", "lon"), values), coords=frame.coords())


def windowed_field(frame: Frame, read: WindowReader, stage: str | None = None) -> xr.DataArray:
    """Make a float32 field from ``read(rows, cols)``: at once if it is small, and else lazily.

    ``read`` must give a cell the same value in whichever window it is asked for, or tiles would
    not meet. It is pickled when tiles run on a cluster. Name a ``stage`` if it computes its
    values: then a small field is worth running in tiles too.
    """
    cells = _WindowedArray(frame, read)
    if frame.size > IN_MEMORY_CELLS:
        return field_on_frame(frame, indexing.LazilyIndexedArray(cells))
    if stage is None:
        return field_on_frame(frame, cells.read_cells((slice(None), slice(None))))
    values = np.empty(frame.shape, cells.dtype)
    windows = list(frame.tiles(CACHE_TILE))
    fill_from_tiles(values, read, windows, jobs=windows, stage=stage)
    return field_on_frame(frame, values)
