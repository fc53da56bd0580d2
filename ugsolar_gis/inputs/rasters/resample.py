"""Present any grid as north-up longitude/latitude cells, reading only the window asked for."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from affine import Affine
from pyproj import CRS, Transformer

from ugsolar_gis.geo.frame import Bounds, Frame, WindowReader
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.rasters.stored_grid import Grid, apply_transform

# Given a reader of the grid's own cells, and rows and columns of the frame, gives their values.
View = Callable[[WindowReader, slice, slice], np.ndarray]
# Given such a reader, the grid's shape, and positions in its columns and rows, gives their values.
Sampler = Callable[[WindowReader, tuple[int, int], np.ndarray, np.ndarray], np.ndarray]

_WORLD = (-180, -90, 180, 90)
_MARGIN = 2  # cells beyond the zones, which contours near the border interpolate towards
_LATTICE = 8  # cells between exactly projected points
_STRIP_ROWS = 128  # that are resampled at once
_NUDGE = 1e-3  # degrees by which a point is moved, to measure a grid's cells
# A coarse grid is sampled more finely, so that its edges and gaps stay where they are.
_REFINED_CELLS = 2_000_000
_MOST_REFINEMENT = 8


class Layout(NamedTuple):
    """A frame in degrees, and the view that reads a grid in that frame's cells."""

    frame: Frame
    view: View


def lonlat_view(grid: Grid, bounds: Bounds, *, nearest: bool = False) -> Layout | None:
    """Lay out the part of a grid around ``bounds`` in degrees. None if they do not meet.

    Another CRS is interpolated, unless its values are classes, which take the ``nearest``.
    """
    if grid.is_plain_lonlat:
        return _direct_layout(grid, bounds)
    return _projected_layout(grid, bounds, _sample_nearest if nearest else _sample_bilinear)


def _direct_layout(grid: Grid, bounds: Bounds) -> Layout | None:
    """Lay out a grid that is in degrees already, in its own cells."""
    transform = grid.transform
    height, width = grid.shape
    west = min(transform.c, transform.c + width * transform.a)
    north = max(transform.f, transform.f + height * transform.e)
    whole = Frame(west, north, abs(transform.a), abs(transform.e), height, width)

    cols_around_earth = round(360 / whole.dx)
    divides_earth = math.isclose(cols_around_earth * whole.dx, 360, rel_tol=1e-6)
    if divides_earth and width >= cols_around_earth:
        # A global grid, laid three times side by side, covers any convention of longitude.
        whole = replace(whole, west=west - 360, cols=3 * cols_around_earth)
        wrap_cols = cols_around_earth
    else:
        wrap_cols = width
        _, _, wanted_east, _ = bounds
        _, _, east, _ = whole.bounds
        if west >= 180 or (east > 180 and wanted_east < west):  # its longitudes run to 360
            whole = replace(whole, west=west - 360)

    if any(span.start == span.stop for span in whole.window(bounds)):
        return None
    rows, cols = whole.window(bounds, _MARGIN)
    view = _DirectView(
        height=height,
        width=width,
        is_south_up=transform.e > 0,
        is_east_first=transform.a < 0,
        first_row=rows.start,
        first_col=cols.start,
        wrap_cols=wrap_cols,
    )
    return Layout(whole.crop(rows, cols), view)


@dataclass(frozen=True)
class _DirectView:
    """Reads a grid in degrees, turned north up and west first, and wrapped around the Earth."""

    height: int  # of the stored grid
    width: int
    is_south_up: bool
    is_east_first: bool
    first_row: int  # where the frame starts, counted from the north-west
    first_col: int
    wrap_cols: int  # the columns after which the grid starts again

    def __call__(self, read: WindowReader, rows: slice, cols: slice) -> np.ndarray:
        top = self.first_row + rows.start
        bottom = self.first_row + rows.stop
        stored_rows = _stored_span(top, bottom, self.height, self.is_south_up)
        col = self.first_col + cols.start
        end_col = self.first_col + cols.stop
        pieces = []
        while col < end_col:
            left = col % self.wrap_cols
            piece_width = min(end_col - col, self.wrap_cols - left)
            stored_cols = _stored_span(left, left + piece_width, self.width, self.is_east_first)
            piece = read(stored_rows, stored_cols)
            if self.is_south_up:
                piece = np.flipud(piece)
            if self.is_east_first:
                piece = np.fliplr(piece)
            pieces.append(piece)
            col += piece_width
        return pieces[0] if len(pieces) == 1 else np.hstack(pieces)


def _stored_span(start: int, stop: int, size: int, is_flipped: bool) -> slice:
    """Give the stored rows or columns for some that are counted from the north or west."""
    return slice(size - stop, size - start) if is_flipped else slice(start, stop)


@lru_cache(maxsize=8)
def _transformer_from_degrees(crs: CRS) -> Transformer:
    return Transformer.from_crs(WGS84, crs, always_xy=True)


def _to_pixels(
    crs: CRS, transform: Affine, lon: np.ndarray, lat: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Find the column and row of some points in a grid, with fractions."""
    x, y = _transformer_from_degrees(crs).transform(lon, lat)
    with np.errstate(invalid="ignore"):  # a point that the CRS cannot hold is at infinity
        return apply_transform(~transform, x, y)


def _projected_layout(grid: Grid, bounds: Bounds, sample: Sampler) -> Layout | None:
    """Lay out a grid of another CRS, or a rotated one, in cells no larger than its own."""
    wanted_west, wanted_south, wanted_east, wanted_north = bounds
    grid_west, grid_south, grid_east, grid_north = _extent_in_degrees(grid)
    west = np.maximum(wanted_west, grid_west)
    south = np.maximum(wanted_south, grid_south)
    east = np.minimum(wanted_east, grid_east)
    north = np.minimum(wanted_north, grid_north)
    if west > east or south > north:
        return None
    cell = _cell_degrees(grid, lon=(west + east) / 2, lat=(south + north) / 2)
    if not (np.isfinite(cell) and cell > 0):
        return None
    overlap = (west, south, east, north)
    cell_count = Frame.around(overlap, cell, _MARGIN).size
    refinement = int(np.clip(math.sqrt(_REFINED_CELLS / cell_count), 1, _MOST_REFINEMENT))
    step = float(f"{cell / refinement:.3g}")  # to three significant figures
    frame = Frame.around(overlap, step, _MARGIN)
    return Layout(frame, _ProjectedView(sample, grid.shape, grid.crs, grid.transform, frame))


def _extent_in_degrees(grid: Grid) -> Bounds:
    height, width = grid.shape
    corner_cols = np.array([0, width, 0, width])
    corner_rows = np.array([0, 0, height, height])
    x, y = apply_transform(grid.transform, corner_cols, corner_rows)
    extent = _transformer_from_degrees(grid.crs).transform_bounds(
        x.min(), y.min(), x.max(), y.max(), direction="INVERSE"
    )
    west, _, east, _ = extent
    if not np.isfinite(extent).all() or west >= east:  # a whole-world projection
        return _WORLD
    return extent


def _cell_degrees(grid: Grid, lon: float, lat: float) -> float:
    """Measure a grid's cells at a point, in degrees, eastward or northward: whichever is less."""
    # The point itself, then one to its east, then one to its north.
    lons = lon + np.array([0, _NUDGE, 0])
    lats = lat + np.array([0, 0, _NUDGE])
    cols, rows = _to_pixels(grid.crs, grid.transform, lons, lats)
    cells_moved = np.hypot(cols[1:] - cols[0], rows[1:] - rows[0])
    return _NUDGE / cells_moved.max()


@dataclass(frozen=True, eq=False)
class _ProjectedView:
    """Resamples a grid in a way that depends only on the frame.

    GDAL's warper approximates the projection per request, so two tiles would disagree on the
    cells they share.
    """

    sample: Sampler
    shape: tuple[int, int]  # of the stored grid
    crs: CRS
    transform: Affine
    frame: Frame

    def __call__(self, read: WindowReader, rows: slice, cols: slice) -> np.ndarray:
        height, width = self.shape
        result = np.full((rows.stop - rows.start, cols.stop - cols.start), np.nan, "float32")
        for top in range(rows.start, rows.stop, _STRIP_ROWS):
            bottom = min(top + _STRIP_ROWS, rows.stop)
            x, y = self._positions(slice(top, bottom), cols)
            is_inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
            if is_inside.any():
                strip = result[top - rows.start : bottom - rows.start]
                strip[is_inside] = self.sample(read, self.shape, x[is_inside], y[is_inside])
        return result

    def _positions(self, rows: slice, cols: slice) -> tuple[np.ndarray, np.ndarray]:
        """Find the grid's column and row at the centre of each of the frame's cells.

        Only the nodes of a coarse lattice are projected. The cells between are interpolated.
        """
        down = _lattice_axis(rows)
        across = _lattice_axis(cols)
        lat = self.frame.north - (down.nodes + 0.5) * self.frame.dy
        lon = self.frame.west + (across.nodes + 0.5) * self.frame.dx
        x, y = _to_pixels(self.crs, self.transform, *np.meshgrid(lon, lat))
        return _between_nodes(x, down, across), _between_nodes(y, down, across)


class _LatticeAxis(NamedTuple):
    """How a window's rows, or its columns, lie among the nodes of the lattice."""

    nodes: np.ndarray  # the frame's rows or columns that are projected exactly
    node_before: np.ndarray  # for each of the window's, the position in ``nodes`` of the last one
    fraction: np.ndarray  # and how far it is on to the next


def _lattice_axis(span: slice) -> _LatticeAxis:
    node, cells_past = np.divmod(np.arange(span.start, span.stop), _LATTICE)
    nodes = np.arange(node[0], node[-1] + 2) * _LATTICE
    return _LatticeAxis(nodes, node - node[0], cells_past / _LATTICE)


def _between_nodes(at_nodes: np.ndarray, down: _LatticeAxis, across: _LatticeAxis) -> np.ndarray:
    """Interpolate values from the lattice's nodes to every cell: first across, then down."""
    i, j = down.node_before, across.node_before
    with np.errstate(invalid="ignore"):
        node_rows = at_nodes[:, j] + np.diff(at_nodes, axis=1)[:, j] * across.fraction
        return node_rows[i] + np.diff(node_rows, axis=0)[i] * down.fraction[:, None]


def _sample_nearest(
    read: WindowReader, shape: tuple[int, int], x: np.ndarray, y: np.ndarray
) -> np.ndarray:
    """Take the value of the cell that holds each position."""
    row, col = y.astype(int), x.astype(int)
    top, left = int(row.min()), int(col.min())
    cells = read(slice(top, int(row.max()) + 1), slice(left, int(col.max()) + 1))
    return cells[row - top, col - left]


def _sample_bilinear(
    read: WindowReader, shape: tuple[int, int], x: np.ndarray, y: np.ndarray
) -> np.ndarray:
    """Interpolate between the cell centres that have data; a place in a nodata cell has none."""
    height, width = shape
    top = max(int(y.min()) - 1, 0)
    left = max(int(x.min()) - 1, 0)
    bottom = min(int(y.max()) + 2, height)
    right = min(int(x.max()) + 2, width)
    cells = np.pad(read(slice(top, bottom), slice(left, right)), 1, mode="edge")

    # Find the centre above and to the left of each position, among the padded cells, and the
    # fractions of a cell from there.
    row, down = np.divmod(y + 0.5, 1)
    col, across = np.divmod(x + 0.5, 1)
    row = row.astype(int) - top
    col = col.astype(int) - left

    total = np.zeros(x.size)
    total_weight = np.zeros(x.size)
    for i, row_weight in ((0, 1 - down), (1, down)):
        for j, col_weight in ((0, 1 - across), (1, across)):
            corner = cells[row + i, col + j]
            weight = np.where(np.isnan(corner), 0, row_weight * col_weight)
            total += weight * np.nan_to_num(corner)
            total_weight += weight
    own_row = np.where(down >= 0.5, row + 1, row)
    own_col = np.where(across >= 0.5, col + 1, col)
    has_data = ~np.isnan(cells[own_row, own_col])
    return np.divide(total, total_weight, out=np.full(x.size, np.nan), where=has_data)
