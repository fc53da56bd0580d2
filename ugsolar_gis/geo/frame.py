"""The layout of a north-up longitude/latitude grid."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ugsolar_gis.errors import UgsolarError

if TYPE_CHECKING:
    import xarray as xr
    from affine import Affine

Bounds = tuple[float, float, float, float]
Window = tuple[slice, slice]
Reader = Callable[[slice, slice], np.ndarray]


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
    def around(cls, bounds: Bounds, step: float, margin: int = 0) -> Frame:
        """The smallest grid on multiples of ``step`` that covers ``bounds``, plus a margin."""
        west, south = (math.floor(edge / step + 1e-9) - margin for edge in bounds[:2])
        east, north = (math.ceil(edge / step - 1e-9) + margin for edge in bounds[2:])
        rows, cols = max(north - south, 1), max(east - west, 1)
        return cls(round(west * step, 12), round(north * step, 12), step, step, rows, cols)

    @classmethod
    def of(cls, field: xr.DataArray | xr.Dataset) -> Frame:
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
    def transform(self) -> Affine:
        from affine import Affine  # slow to load, and a point has no need of it

        return Affine(self.dx, 0, self.west, 0, -self.dy, self.north)

    def coords(self) -> dict[str, tuple[str, np.ndarray, dict[str, str | float]]]:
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

    def crop(self, rows: slice, cols: slice) -> Frame:
        west, north = self.west + cols.start * self.dx, self.north - rows.start * self.dy
        return Frame(west, north, self.dx, self.dy, rows.stop - rows.start, cols.stop - cols.start)

    def tiles(self, side: int) -> Iterator[Window]:
        for row in range(0, self.rows, side):
            for col in range(0, self.cols, side):
                yield slice(row, min(row + side, self.rows)), slice(col, min(col + side, self.cols))


class Patch(NamedTuple):
    """A grid, the ``region`` whose equation fills it, and the pieces of the zones ``ids`` on it."""

    frame: Frame
    region: str
    ids: np.ndarray
    pieces: np.ndarray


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
