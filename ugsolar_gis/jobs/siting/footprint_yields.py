"""The yield of a square footprint at any place, quickly enough to ask of millions."""

import math

import numpy as np
from scipy import ndimage

from ugsolar_gis.geo import masks
from ugsolar_gis.geo.contouring.survey import Sheet
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import km_per_degree

_MOST_CELLS = 8e6
_STRIP = 512  # rows read at a time


class FootprintYields:
    """Means over squares of ``side_km``, from a table of the field's running sums."""

    def __init__(self, sheets: list[Sheet], working: Frame, side_km: float) -> None:
        self.side_km, self.frame = side_km, _frame_for(Frame.of(sheets[0].field), working)
        self.values = _sample(sheets, self.frame)
        self.sums = np.zeros((self.frame.rows + 1, self.frame.cols + 1))
        np.cumsum(self.values, axis=0, dtype=float, out=self.sums[1:, 1:])
        np.cumsum(self.sums, axis=1, out=self.sums)

    def mean_at(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Give kWh/kWp a year for footprints centred on some places."""
        frame, (east_km, north_km) = self.frame, km_per_degree(lat)
        row, col = (frame.north - lat) / frame.dy, (lon - frame.west) / frame.dx
        down, across = self.side_km / 2 / north_km / frame.dy, self.side_km / 2 / east_km / frame.dx

        def sum_to(row: np.ndarray, col: np.ndarray) -> np.ndarray:
            return ndimage.map_coordinates(self.sums, (row, col), order=1, mode="nearest")

        below = sum_to(row + down, col + across) - sum_to(row + down, col - across)
        above = sum_to(row - down, col + across) - sum_to(row - down, col - across)
        return ((below - above) / (4 * down * across)).round(3)  # so that level land is level

    def most_near(self, lon: np.ndarray, lat: np.ndarray, radius_km: float) -> np.ndarray:
        """Give a yield that no footprint centred within ``radius_km`` of each place exceeds."""
        metres = 1000 * (radius_km + self.side_km / 2)
        window = [2 * math.ceil(metres / cell) + 1 for cell in masks.cell_metres(self.frame)]
        highest = ndimage.maximum_filter(self.values, window, mode="nearest")
        rows = ((self.frame.north - lat) // self.frame.dy).astype(int).clip(0, self.frame.rows - 1)
        cols = ((lon - self.frame.west) // self.frame.dx).astype(int).clip(0, self.frame.cols - 1)
        return highest[rows, cols].astype(float).round(3)


def _frame_for(own: Frame, working: Frame) -> Frame:
    """Lay the field's own cells over the working grid; or every few, if they are far finer."""
    west, south, east, north = working.bounds
    cells = (east - west) * (north - south) / (own.dx * own.dy)
    stride = max(math.ceil(math.sqrt(cells / _MOST_CELLS)), 1)
    dx, dy = stride * own.dx, stride * own.dy
    left, right = math.floor((west - own.west) / dx), math.ceil((east - own.west) / dx)
    top, bottom = math.floor((own.north - north) / dy), math.ceil((own.north - south) / dy)
    return Frame(own.west + left * dx, own.north - top * dy, dx, dy, bottom - top, right - left)


def _sample(sheets: list[Sheet], frame: Frame) -> np.ndarray:
    """Give the sheets' value at the centre of each cell, or 0."""
    values = np.zeros((frame.rows, frame.cols), "float32")
    for sheet in sheets:
        own = Frame.of(sheet.field)
        rows = ((own.north - frame.lat) // own.dy).astype(int).clip(0, own.rows - 1)
        cols = ((frame.lon - own.west) // own.dx).astype(int).clip(0, own.cols - 1)
        on_it = masks.cells_of(sheet.pieces, frame, touching=True) if sheets[1:] else None
        for top in range(0, frame.rows, _STRIP):
            strip, stored = slice(top, top + _STRIP), rows[top : top + _STRIP]
            read = np.nan_to_num(sheet.field[stored[0] : stored[-1] + 1].to_numpy())
            where = True if on_it is None else on_it[strip]
            np.copyto(values[strip], read[stored - stored[0]].take(cols, axis=1), where=where)
    return values
