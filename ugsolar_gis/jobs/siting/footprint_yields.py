"""The yield of a square footprint at any place, quickly enough to ask of millions."""

import math

import numpy as np
from scipy import ndimage

from ugsolar_gis.geo import masks
from ugsolar_gis.geo.contouring.survey import Sheet
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import km_per_degree

_MOST_CELLS = 8e6
_STRIP_ROWS = 512  # read at a time
_DECIMALS = 3  # rounding hides the noise of the running sums, so that level land is level


class FootprintYields:
    """Mean yields over squares of ``side_km``, from a table of the field's running sums.

    ``sums[row, col]`` is the sum of all the cells above and to the left of that corner. So the sum
    over any rectangle follows from the values at its four corners.
    """

    def __init__(self, sheets: list[Sheet], working: Frame, side_km: float) -> None:
        self.side_km = side_km
        self.frame = _sampling_frame(Frame.of(sheets[0].field), working)
        self.values = _sample_sheets(sheets, self.frame)
        self.sums = np.zeros((self.frame.rows + 1, self.frame.cols + 1))
        np.cumsum(self.values, axis=0, dtype=float, out=self.sums[1:, 1:])
        np.cumsum(self.sums, axis=1, out=self.sums)

    def mean_at(self, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        """Give kWh/kWp a year for footprints centred on some places."""
        frame = self.frame
        km_per_degree_east, km_per_degree_north = km_per_degree(lat)
        # All of these are in cells, with fractions.
        centre_row = (frame.north - lat) / frame.dy
        centre_col = (lon - frame.west) / frame.dx
        half_height = self.side_km / 2 / km_per_degree_north / frame.dy
        half_width = self.side_km / 2 / km_per_degree_east / frame.dx
        top = centre_row - half_height
        bottom = centre_row + half_height
        left = centre_col - half_width
        right = centre_col + half_width

        sum_to_bottom = self._sum_to(bottom, right) - self._sum_to(bottom, left)
        sum_to_top = self._sum_to(top, right) - self._sum_to(top, left)
        cell_count = 4 * half_height * half_width
        mean = (sum_to_bottom - sum_to_top) / cell_count
        return mean.round(_DECIMALS)

    def most_near(self, lon: np.ndarray, lat: np.ndarray, radius_km: float) -> np.ndarray:
        """Give a yield that no footprint centred within ``radius_km`` of each place exceeds."""
        reach_metres = 1000 * (radius_km + self.side_km / 2)
        cell_height_metres, cell_width_metres = masks.cell_metres(self.frame)
        window_rows = 2 * math.ceil(reach_metres / cell_height_metres) + 1
        window_cols = 2 * math.ceil(reach_metres / cell_width_metres) + 1
        highest = ndimage.maximum_filter(self.values, (window_rows, window_cols), mode="nearest")
        rows = _nearest_rows(self.frame, lat)
        cols = _nearest_cols(self.frame, lon)
        return highest[rows, cols].astype(float).round(_DECIMALS)

    def _sum_to(self, row: np.ndarray, col: np.ndarray) -> np.ndarray:
        """Interpolate the running sums at fractional rows and columns."""
        return ndimage.map_coordinates(self.sums, (row, col), order=1, mode="nearest")


def _nearest_rows(frame: Frame, lat: np.ndarray) -> np.ndarray:
    rows = (frame.north - lat) // frame.dy
    return rows.astype(int).clip(0, frame.rows - 1)


def _nearest_cols(frame: Frame, lon: np.ndarray) -> np.ndarray:
    cols = (lon - frame.west) // frame.dx
    return cols.astype(int).clip(0, frame.cols - 1)


def _sampling_frame(field: Frame, working: Frame) -> Frame:
    """Lay the field's own cells over the working grid; or every few, if they are far finer."""
    west, south, east, north = working.bounds
    cell_count = (east - west) * (north - south) / (field.dx * field.dy)
    stride = max(math.ceil(math.sqrt(cell_count / _MOST_CELLS)), 1)
    dx = stride * field.dx
    dy = stride * field.dy
    # The edges of the working grid, in such cells from the field's north-west corner.
    left = math.floor((west - field.west) / dx)
    right = math.ceil((east - field.west) / dx)
    top = math.floor((field.north - north) / dy)
    bottom = math.ceil((field.north - south) / dy)
    return Frame(field.west + left * dx, field.north - top * dy, dx, dy, bottom - top, right - left)


def _sample_sheets(sheets: list[Sheet], frame: Frame) -> np.ndarray:
    """Give the sheets' value at the centre of each cell, or 0."""
    values = np.zeros((frame.rows, frame.cols), "float32")
    for sheet in sheets:
        field_frame = Frame.of(sheet.field)
        field_rows = _nearest_rows(field_frame, frame.lat)
        field_cols = _nearest_cols(field_frame, frame.lon)
        is_on_sheet = None  # a lone sheet covers every cell
        if len(sheets) > 1:
            is_on_sheet = masks.rasterize_shapes(sheet.pieces, frame, touching=True)
        for top in range(0, frame.rows, _STRIP_ROWS):
            strip = slice(top, top + _STRIP_ROWS)
            wanted_rows = field_rows[strip]
            first_row, last_row = wanted_rows[0], wanted_rows[-1]
            block = np.nan_to_num(sheet.field[first_row : last_row + 1].to_numpy())
            samples = block[wanted_rows - first_row].take(field_cols, axis=1)
            if is_on_sheet is None:
                values[strip] = samples
            else:
                np.copyto(values[strip], samples, where=is_on_sheet[strip])
    return values
