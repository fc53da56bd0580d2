"""Masks on one working grid, made from polygons or from the marked cells of any other grid.

Land cover over a country is millions of specks. As cells they cost no more than plain ground.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from rasterio.features import rasterize

from ugsolar_gis.geo.frame import Bounds, Frame, WindowReader
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.runs import find_runs
from ugsolar_gis.geo.tiles import fill_from_tiles, run_tiles

# The states of a working cell, from the weakest to the strongest. It is OUT if its centre is
# marked, which measures areas without bias, and TOUCHED if any other part of it may be.
CLEAR, UNKNOWN, TOUCHED, OUT = np.arange(4, dtype="uint8")

_EASY_CELLS = 4e6  # a working grid of this size costs little
_MOST_CELLS = 75e6
_FINE_DEGREES = 0.00025  # about 30 m
_TILE = 1024  # cells a side
_LEAST_TILE = 16
_STRIP_ROWS = 256
_EDGE_ROUNDING = 1e-4  # of a cell: a smaller overlap is no overlap


class Marks(NamedTuple):
    """A grid of marks. ``read`` gives 1 where a cell is marked, 0 where not, NaN where unknown."""

    frame: Frame
    read: WindowReader
    slack: int = 0  # cells by which a change of CRS may have moved an edge


class CellSize(NamedTuple):
    """A cell's sides on the ground, in metres."""

    height: float
    width: float


def cell_metres(frame: Frame, lat: float | None = None) -> CellSize:
    """Measure a cell's height and width at ``lat``; by default where it is narrowest."""
    if lat is None:
        lat = float(np.abs(frame.lat).max())
    east_km, north_km = km_per_degree(lat)
    return CellSize(float(1000 * north_km * frame.dy), float(1000 * east_km * frame.dx))


def working_frame(bounds: Bounds, grids: Sequence[Frame], coarsest: float, margin: float) -> Frame:
    """Choose the working grid over ``bounds``, with cells no larger than ``coarsest`` degrees.

    Its cells divide those of the finest of ``grids`` evenly. Both wishes give way if there would
    be too many cells, counting those in a ``margin`` of degrees on every side.
    """
    west, south, east, north = bounds
    square_degrees = (east - west + 2 * margin) * (north - south + 2 * margin)
    easy_step = math.sqrt(square_degrees / _EASY_CELLS)
    wanted_step = min(max(easy_step, _FINE_DEGREES), coarsest)
    least_step = max(math.sqrt(square_degrees / _MOST_CELLS), min(easy_step, _FINE_DEGREES))

    def dividing_step(cell_size: float) -> float:
        divisions = max(round(cell_size / wanted_step), 1)
        return max(cell_size / divisions, least_step)

    if grids:
        base = min(grids, key=lambda grid: grid.dx * grid.dy)
    else:
        base = Frame(west=0, north=0, dx=wanted_step, dy=wanted_step, rows=1, cols=1)
    dx, dy = dividing_step(base.dx), dividing_step(base.dy)
    # The edges, in working cells from the corner of the base grid.
    left = math.floor((west - base.west) / dx)
    right = math.ceil((east - base.west) / dx)
    top = math.floor((base.north - north) / dy)
    bottom = math.ceil((base.north - south) / dy)
    return Frame(base.west + left * dx, base.north - top * dy, dx, dy, bottom - top, right - left)


def cell_states(marks: Marks, frame: Frame, metres: float) -> np.ndarray:
    """Find the state of each cell of ``frame``, counting all within ``metres`` of a mark as marked.

    Distances are measured from *seeds*: the working cells that stand for the marks.
    """
    if metres == 0:
        return _resample(marks, frame)
    # A mark lies within a cell's diagonal of a seed, and a cell's corner within half of one.
    doubt_metres = 1.5 * math.hypot(*cell_metres(frame))
    doubt_metres += marks.slack * math.hypot(*cell_metres(marks.frame))
    # Marks in a halo of cells around the frame, or around a tile, can reach into it.
    halo = math.ceil((metres + doubt_metres) / min(cell_metres(frame)))
    states_with_halo = _resample(marks, frame.pad(halo))
    marks_are_finer = marks.frame.dy < 0.999 * frame.dy  # and so may miss every cell's centre
    seeds = states_with_halo >= (TOUCHED if marks_are_finer else OUT)

    windows, jobs = [], []
    for rows, cols in frame.tiles(max(_TILE // 2, 2 * halo)):
        near_seeds = seeds[rows.start : rows.stop + 2 * halo, cols.start : cols.stop + 2 * halo]
        if near_seeds.any():
            windows.append((rows, cols))
            jobs.append((near_seeds, frame.crop(rows, cols), halo, metres, doubt_metres))

    states = states_with_halo[halo:-halo, halo:-halo].copy()
    buffered_tiles = run_tiles(_buffer_tile, jobs, "Buffering the raster")
    for window, buffered_states in zip(windows, buffered_tiles, strict=True):
        np.maximum(states[window], buffered_states, out=states[window])
    return states


def _buffer_tile(
    seeds: np.ndarray, tile: Frame, halo: int, metres: float, doubt_metres: float
) -> np.ndarray:
    """Find the states of a tile's cells from their distances to the seeds in it and its halo."""
    from scipy.ndimage import distance_transform_edt  # slow to load

    cell_size = cell_metres(tile, lat=(tile.north + tile.south) / 2)
    distance = distance_transform_edt(~seeds, cell_size)[halo:-halo, halo:-halo]
    # A seed's edge is half a cell nearer than its centre.
    is_out = distance < metres + min(cell_size) / 2
    is_touched = distance < metres + doubt_metres
    return np.maximum(_state_where(is_out, OUT), _state_where(is_touched, TOUCHED))


def _state_where(mask: np.ndarray, state: np.ndarray) -> np.ndarray:
    """Do as ``np.where(mask, state, CLEAR)``, but faster on a speckled mask. CLEAR is 0."""
    return mask * state


def _resample(marks: Marks, frame: Frame) -> np.ndarray:
    """Find the state of each cell of ``frame`` from the marks under it."""
    states = np.full(frame.shape, UNKNOWN)
    # Over finer marks the tiles are smaller, so that each reads no more cells.
    side = max(round(_TILE * min(marks.frame.dy / frame.dy, 1)), _LEAST_TILE)
    windows = list(frame.tiles(side))
    jobs = [(marks, frame.crop(*window)) for window in windows]
    fill_from_tiles(states, _read_tile_states, windows, jobs, "Reading the raster")
    return states


def _read_tile_states(marks: Marks, tile: Frame) -> np.ndarray:
    """Read the marks under one tile, and give the states of its cells."""
    rows, cols = marks.frame.window(tile.bounds, marks.slack)
    source = marks.frame.crop(rows, cols)
    if source.size == 0:
        return UNKNOWN
    values = marks.read(rows, cols)
    states = np.maximum(_state_where(values > 0, OUT), _state_where(np.isnan(values), UNKNOWN))
    return _move_to_tile(states, source, tile, marks.slack)


def _move_to_tile(states: np.ndarray, source: Frame, tile: Frame, slack: int) -> np.ndarray:
    """Give each cell of a tile the state at its centre, or TOUCHED if it overlaps a marked cell."""
    # A border of unknown cells stands for all that lies beyond the source.
    states = np.pad(states, 1, constant_values=UNKNOWN)
    is_touched = states == OUT
    # The tile's grid lines, counted in the source's cells, of which the border is number 0.
    row_edges = (source.north - tile.north + np.arange(tile.rows + 1) * tile.dy) / source.dy + 1
    col_edges = (tile.west - source.west + np.arange(tile.cols + 1) * tile.dx) / source.dx + 1
    for axis, edges in enumerate((row_edges, col_edges)):
        starts, ends = edges[:-1], edges[1:]
        at_centre = np.floor((starts + ends) / 2).astype(int)
        states = states.take(at_centre, axis, mode="clip")

        first_under = np.floor(starts + _EDGE_ROUNDING).astype(int) - slack
        last_under = np.ceil(ends - _EDGE_ROUNDING).astype(int) - 1 + slack
        layers = []
        for offset in range((last_under - first_under).max() + 1):
            under = np.minimum(first_under + offset, last_under)
            layers.append(is_touched.take(under, axis, mode="clip"))
        is_touched = np.any(layers, axis=0)
    return np.maximum(states, _state_where(is_touched, TOUCHED))


def rasterize_shapes(shapes: np.ndarray, frame: Frame, *, touching: bool = False) -> np.ndarray:
    """Mark the cells whose centres are on ``shapes``, or all that are ``touching`` them.

    GDAL looks at every edge of a polygon for every row, so the shapes are cut into strips first.
    """
    tree = shapely.STRtree(shapes)
    cells = np.zeros(frame.shape, "uint8")
    for top in range(0, frame.rows, _STRIP_ROWS):
        rows = slice(top, min(top + _STRIP_ROWS, frame.rows))
        strip = frame.crop(rows, slice(0, frame.cols))
        wider_bounds = shapely.box(*strip.bounds).buffer(2 * frame.dy).bounds
        near = shapes[tree.query(shapely.box(*wider_bounds))]
        clipped = shapely.get_parts(shapely.clip_by_rect(near, *wider_bounds))
        parts = [part for part in clipped if not part.is_empty]
        if parts:
            rasterize(parts, out=cells[rows], transform=strip.transform, all_touched=touching)
    return cells.view(bool)


def shares_in_mask(shapes: np.ndarray, frame: Frame, mask: np.ndarray) -> np.ndarray:
    """Find the share of each shape's cells that are true in ``mask``; 0 if it has no cells."""
    runs = find_runs(shapes, frame)
    all_cells = np.bincount(runs.owner, weights=runs.length, minlength=len(shapes))
    true_cells = np.bincount(runs.owner, weights=runs.count_true(mask), minlength=len(shapes))
    return true_cells / np.maximum(all_cells, 1)


def all_in_window(cells: np.ndarray, height: int, width: int) -> np.ndarray:
    """Tell for each window, by its first cell, whether all its cells are true.

    >>> all_in_window(np.array([[1, 1, 1, 0], [1, 1, 1, 1]], bool), 2, 2).tolist()
    [[True, True, False]]
    """
    for wanted_length in (height, width):  # down, then across
        length = 1
        while length < wanted_length:  # two windows make one of up to twice the length
            step = min(length, wanted_length - length)
            cells = cells[:-step] & cells[step:]
            length += step
        cells = cells.T
    return cells


def reduce_blocks(combine: np.ufunc, cells: np.ndarray, side: int) -> np.ndarray:
    """Reduce each square of ``side`` cells of a mask, such as by ``np.add`` or ``np.maximum``."""
    count_type = np.min_scalar_type(side * side)
    for _ in ("down", "across"):
        blocks = cells[::side].astype(count_type, order="K")  # each block's first row
        for offset in range(1, side):
            next_rows = cells[offset::side]
            blocks_with_row = blocks[: len(next_rows)]  # the last block may be short
            combine(blocks_with_row, next_rows, out=blocks_with_row)
        cells = blocks.T
    return cells
