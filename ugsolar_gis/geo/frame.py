"""The layout of a north-up longitude/latitude grid, and fields that are read window by window."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from xarray.core import indexing

from ugsolar_gis.errors import UgsolarError

Bounds = tuple[float, float, float, float]
Window = tuple[slice, slice]
Reader = Callable[[slice, slice], np.ndarray]

_IN_MEMORY_CELLS = 40_000_000
_STRIP_CELLS = 2_000_000


@dataclass(frozen=True)
class Frame:
    """Outer north-west corner, cell size in degrees, and shape of a grid."""

    west: float
    north: float
    dx: float
    dy: float
    rows: int
    cols: int

    @classmethod
    def around(cls, bounds: Bounds, step: float, margin: int = 0) -> "Frame":
        """The smallest grid on multiples of ``step`` that covers ``bounds``, plus a margin."""
        west, south = (math.floor(edge / step + 1e-9) - margin for edge in bounds[:2])
        east, north = (math.ceil(edge / step - 1e-9) + margin for edge in bounds[2:])
        rows, cols = max(north - south, 1), max(east - west, 1)
        return cls(round(west * step, 12), round(north * step, 12), step, step, rows, cols)

    @classmethod
    def of(cls, field: xr.DataArray | xr.Dataset) -> "Frame":
        """The frame of a north-up field on ``lat`` and ``lon``."""
        lon, lat = field["lon"], field["lat"]
        dx, dy = spacing(lon), spacing(lat)
        west, north = float(lon[0]) - dx / 2, float(lat[0]) + dy / 2
        return cls(round(west, 12), round(north, 12), dx, dy, lat.size, lon.size)

    @property
    def size(self) -> int:
        return self.rows * self.cols

    @property
    def lon(self) -> np.ndarray:
        return self.west + (np.arange(self.cols) + 0.5) * self.dx

    @property
    def lat(self) -> np.ndarray:
        return self.north - (np.arange(self.rows) + 0.5) * self.dy

    @property
    def bounds(self) -> Bounds:
        east, south = self.west + self.cols * self.dx, self.north - self.rows * self.dy
        return self.west, south, east, self.north

    @property
    def transform(self) -> Any:
        from affine import Affine

        return Affine(self.dx, 0, self.west, 0, -self.dy, self.north)

    def coords(self) -> dict[str, Any]:
        """CF coordinates. ``step`` keeps the cell size of a grid that is one cell wide."""
        lat = {"standard_name": "latitude", "units": "degrees_north", "axis": "Y"}
        lon = {"standard_name": "longitude", "units": "degrees_east", "axis": "X"}
        return {
            "lat": ("lat", self.lat, lat | {"step": self.dy}),
            "lon": ("lon", self.lon, lon | {"step": self.dx}),
        }

    def to_lonlat(self, pixels: np.ndarray) -> np.ndarray:
        """Convert (column, row) positions, counted from the outer corner, to degrees."""
        return pixels * (self.dx, -self.dy) + (self.west, self.north)

    def cells_at(self, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Row and column of the cells that hold some points; the row is -1 outside the grid."""
        row, col = np.floor([(self.north - lat) / self.dy, (lon - self.west) / self.dx]).astype(int)
        inside = (row >= 0) & (row < self.rows) & (col >= 0) & (col < self.cols)
        return np.where(inside, row, -1), col

    def window(self, bounds: Bounds, margin: int = 0) -> Window:
        """The rows and columns that ``bounds`` touches, plus a margin; empty when outside."""

        def span(low: float, high: float, size: int) -> slice:
            start = min(max(math.floor(low + 1e-9) - margin, 0), size)
            return slice(start, max(min(math.ceil(high - 1e-9) + margin, size), start))

        west, south, east, north = bounds
        return (
            span((self.north - north) / self.dy, (self.north - south) / self.dy, self.rows),
            span((west - self.west) / self.dx, (east - self.west) / self.dx, self.cols),
        )

    def crop(self, rows: slice, cols: slice) -> "Frame":
        west, north = self.west + cols.start * self.dx, self.north - rows.start * self.dy
        return Frame(west, north, self.dx, self.dy, rows.stop - rows.start, cols.stop - cols.start)

    def tiles(self, side: int) -> Iterator[Window]:
        for row in range(0, self.rows, side):
            for col in range(0, self.cols, side):
                yield slice(row, min(row + side, self.rows)), slice(col, min(col + side, self.cols))


def spacing(axis: xr.DataArray) -> float:
    """The cell size along an evenly spaced axis."""
    values = axis.to_numpy().astype(float)
    stated = axis.attrs.get("step")
    if values.size < 2:
        if stated:
            return float(stated)
        raise UgsolarError(f"The grid is one cell wide along '{axis.name}'. Give at least two.")
    step = (values[-1] - values[0]) / (values.size - 1)
    if not step or np.abs(np.diff(values) - step).max() > 0.02 * abs(step):
        raise UgsolarError(
            f"The grid is not evenly spaced along '{axis.name}'. "
            "Resample it to a regular grid first, for example with gdalwarp."
        )
    return float(stated if stated and math.isclose(stated, abs(step)) else abs(step))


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

    def __getitem__(self, key: Any) -> Any:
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


def windowed_field(frame: Frame, read: Reader) -> xr.DataArray:
    """A float32 field whose values come from ``read(rows, cols)``: at once if small, else lazily.

    ``read`` must give a cell the same value in whichever window it is asked for, or tiles would
    not meet. It is pickled when tiles run on a cluster.
    """
    cells = _Windowed(frame, read)
    small = frame.size <= _IN_MEMORY_CELLS
    data = cells.part((slice(None), slice(None))) if small else indexing.LazilyIndexedArray(cells)
    return xr.DataArray(xr.Variable(("lat", "lon"), data), coords=frame.coords())
