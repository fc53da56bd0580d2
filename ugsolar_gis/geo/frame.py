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

Bounds = tuple[float, float, float, float]  # west, south, east, north
Window = tuple[slice, slice]  # rows and columns
WindowReader = Callable[[slice, slice], np.ndarray]  # gives the values in a window

_ROUNDING = 1e-9  # of a cell: an edge this near to a grid line is on it
_CORNER_DECIMALS = 12
_MOST_UNEVENNESS = 0.02  # of a cell, between one step of an axis and their mean


@dataclass(frozen=True)
class Frame:
    """A grid's outer north-west corner, its cell size in degrees, and its shape."""

    west: float
    north: float
    dx: float
    dy: float
    rows: int
    cols: int

    @classmethod
    def around(cls, bounds: Bounds, step: float, margin: int = 0) -> Frame:
        """Make the smallest grid on multiples of ``step`` that covers ``bounds``.

        ``margin`` more cells are added on every side.
        """
        west, south, east, north = bounds
        # Each edge, in steps from the meridian of Greenwich or from the equator.
        left, right = _grid_lines_around(west / step, east / step, margin)
        bottom, top = _grid_lines_around(south / step, north / step, margin)
        return cls(
            west=round(left * step, _CORNER_DECIMALS),
            north=round(top * step, _CORNER_DECIMALS),
            dx=step,
            dy=step,
            rows=max(top - bottom, 1),
            cols=max(right - left, 1),
        )

    @classmethod
    def of(cls, field: xr.DataArray | xr.Dataset) -> Frame:
        """Find the frame of a north-up field on ``lat`` and ``lon``."""
        lon, lat = field["lon"], field["lat"]
        dx, dy = axis_step(lon), axis_step(lat)
        west = round(float(lon[0]) - dx / 2, _CORNER_DECIMALS)
        north = round(float(lat[0]) + dy / 2, _CORNER_DECIMALS)
        return cls(west, north, dx, dy, rows=lat.size, cols=lon.size)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self.rows, self.cols

    @property
    def size(self) -> int:
        """The number of cells."""
        return self.rows * self.cols

    @property
    def east(self) -> float:
        """The longitude of the outer eastern edge."""
        return self.west + self.cols * self.dx

    @property
    def south(self) -> float:
        """The latitude of the outer southern edge."""
        return self.north - self.rows * self.dy

    @property
    def lon(self) -> np.ndarray:
        """The longitudes of the columns' centres."""
        return self.west + (np.arange(self.cols) + 0.5) * self.dx

    @property
    def lat(self) -> np.ndarray:
        """The latitudes of the rows' centres."""
        return self.north - (np.arange(self.rows) + 0.5) * self.dy

    @property
    def bounds(self) -> Bounds:
        """The outer edges: west, south, east and north."""
        return self.west, self.south, self.east, self.north

    @property
    def centre_bounds(self) -> Bounds:
        """The bounds of the cells' centres."""
        half_dx, half_dy = self.dx / 2, self.dy / 2
        return self.west + half_dx, self.south + half_dy, self.east - half_dx, self.north - half_dy

    @property
    def transform(self) -> Affine:
        """The conversion from column and row to degrees, as rasterio takes it."""
        from affine import Affine  # slow to load, and a point has no need of it

        return Affine(self.dx, 0, self.west, 0, -self.dy, self.north)

    def coords(self) -> dict[str, tuple[str, np.ndarray, dict[str, str | float]]]:
        """Give the CF coordinates. Their ``step`` keeps the cell size of a grid one cell wide."""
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
        """Find the row and column of the cell that holds each point. Outside, the row is -1."""
        row = np.floor((self.north - lat) / self.dy).astype(int)
        col = np.floor((lon - self.west) / self.dx).astype(int)
        is_inside = (row >= 0) & (row < self.rows) & (col >= 0) & (col < self.cols)
        return np.where(is_inside, row, -1), col

    def window(self, bounds: Bounds, margin: int = 0) -> Window:
        """Find the rows and columns that ``bounds`` touches, and ``margin`` more on every side.

        The window is empty if the bounds lie outside the grid.
        """
        west, south, east, north = bounds
        top, bottom = (self.north - north) / self.dy, (self.north - south) / self.dy
        left, right = (west - self.west) / self.dx, (east - self.west) / self.dx
        rows = _cells_between(top, bottom, margin, self.rows)
        cols = _cells_between(left, right, margin, self.cols)
        return rows, cols

    def crop(self, rows: slice, cols: slice) -> Frame:
        """Give the frame of a window, which may reach beyond this frame."""
        west = self.west + cols.start * self.dx
        north = self.north - rows.start * self.dy
        return Frame(west, north, self.dx, self.dy, rows.stop - rows.start, cols.stop - cols.start)

    def pad(self, cells: int) -> Frame:
        """Give the frame with more cells on every side, or fewer if ``cells`` is negative."""
        return self.crop(slice(-cells, self.rows + cells), slice(-cells, self.cols + cells))

    def tiles(self, side: int) -> Iterator[Window]:
        """Divide the grid into windows of at most ``side`` cells each way, row by row."""
        for top in range(0, self.rows, side):
            rows = slice(top, min(top + side, self.rows))
            for left in range(0, self.cols, side):
                yield rows, slice(left, min(left + side, self.cols))


class Patch(NamedTuple):
    """A grid that one equation fills, and the pieces of zones that lie on it."""

    frame: Frame
    region: str  # whose equation it is; or ``chain.ALL_REGIONS``
    ids: np.ndarray  # the numbers of the zones
    pieces: np.ndarray


def _grid_lines_around(low: float, high: float, margin: int) -> tuple[int, int]:
    """Round two positions, in cells, outwards to whole numbers, and go ``margin`` further."""
    return math.floor(low + _ROUNDING) - margin, math.ceil(high - _ROUNDING) + margin


def _cells_between(low: float, high: float, margin: int, count: int) -> slice:
    """Find which of an axis's ``count`` cells lie between two positions, or within the margin."""
    start, stop = _grid_lines_around(low, high, margin)
    start = min(max(start, 0), count)
    stop = max(min(stop, count), start)
    return slice(start, stop)


def axis_step(axis: xr.DataArray) -> float:
    """Find the cell size along an axis, and refuse one that is not evenly spaced."""
    values = axis.to_numpy().astype(float)
    stated_step = axis.attrs.get("step")
    if values.size < 2:
        if stated_step:
            return float(stated_step)
        raise UgsolarError(f"The grid is one cell wide along '{axis.name}'. Give at least two.")
    mean_step = (values[-1] - values[0]) / (values.size - 1)
    unevenness = np.abs(np.diff(values) - mean_step).max()
    if mean_step == 0 or unevenness > _MOST_UNEVENNESS * abs(mean_step):
        raise UgsolarError(
            f"The grid is not evenly spaced along '{axis.name}'. "
            "Resample it to a regular grid first, for example with gdalwarp."
        )
    if stated_step and math.isclose(stated_step, abs(mean_step)):
        return float(stated_step)
    return float(abs(mean_step))
