"""Marked cells of any grid, and polygons, on one working grid.

Land cover over a country is millions of specks. As cells they cost no more than plain ground.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from rasterio.features import rasterize

from ugsolar_gis.geo.frame import Bounds, Frame, Reader
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.runs import runs_of
from ugsolar_gis.geo.tiles import fill_from_tiles, run_tiles

# A working cell is OUT if its centre is marked, which measures areas without bias, and TOUCHED if
# any other part of it may be.
CLEAR, UNKNOWN, TOUCHED, OUT = np.arange(4, dtype="uint8")

_EASY_CELLS, _MOST_CELLS = 4e6, 75e6
_FINE = 0.00025  # degrees, about 30 m
_TILE, _STRIP = 1024, 256


class Marks(NamedTuple):
    """``read`` gives 1 where a cell is marked, 0 where not and NaN where unknown."""

    frame: Frame
    read: Reader
    slack: int = 0  # cells by which a change of CRS may have moved an edge


def working_frame(bounds: Bounds, grids: Sequence[Frame], coarsest: float, margin: float) -> Frame:
    """A grid that divides the finest of ``grids`` evenly, if it and its ``margin`` fit."""
    west, south, east, north = bounds
    extent = (east - west + 2 * margin) * (north - south + 2 * margin)
    easy, least = math.sqrt(extent / _EASY_CELLS), math.sqrt(extent / _MOST_CELLS)
    wanted, least = min(max(easy, _FINE), coarsest), max(least, min(easy, _FINE))
    base = min(grids, key=lambda g: g.dx * g.dy, default=Frame(0, 0, wanted, wanted, 1, 1))
    dx, dy = (max(size / max(round(size / wanted), 1), least) for size in (base.dx, base.dy))
    left, top = math.floor((west - base.west) / dx), math.floor((base.north - north) / dy)
    right, bottom = math.ceil((east - base.west) / dx), math.ceil((base.north - south) / dy)
    return Frame(base.west + left * dx, base.north - top * dy, dx, dy, bottom - top, right - left)


def marked(marks: Marks, frame: Frame, metres: float) -> np.ndarray:
    """The state of each cell of ``frame``, with everything within ``metres`` of a mark marked."""
    if not metres:
        return _resampled(marks, frame)
    # A mark lies within a cell's diagonal of a seed, and a cell's corner within half of one.
    doubt = 1.5 * math.hypot(*cell_metres(frame))
    doubt += marks.slack * math.hypot(*cell_metres(marks.frame))
    halo = math.ceil((metres + doubt) / min(cell_metres(frame)))
    wide = _resampled(
        marks, frame.crop(*(slice(-halo, n + halo) for n in (frame.rows, frame.cols)))
    )
    seeds = wide >= (TOUCHED if marks.frame.dy < 0.999 * frame.dy else OUT)
    cells = wide[halo:-halo, halo:-halo].copy()
    jobs = {}
    for i, (rows, cols) in enumerate(windows := list(frame.tiles(max(_TILE // 2, 2 * halo)))):
        near = seeds[rows.start : rows.stop + 2 * halo, cols.start : cols.stop + 2 * halo]
        if near.any():
            jobs[i] = near, frame.crop(rows, cols), halo, metres, doubt
    for i, found in zip(
        jobs, run_tiles(_reached, [*jobs.values()], "Buffering the raster"), strict=True
    ):
        np.maximum(cells[windows[i]], found, out=cells[windows[i]])
    return cells


def _reached(seeds: np.ndarray, tile: Frame, halo: int, metres: float, doubt: float) -> np.ndarray:
    from scipy.ndimage import distance_transform_edt

    size = cell_metres(tile, (tile.north + tile.bounds[1]) / 2)
    away = distance_transform_edt(~seeds, size)[halo:-halo, halo:-halo]
    # A seed's edge is half a cell nearer than its centre.
    return np.where(away < metres + min(size) / 2, OUT, (away < metres + doubt) * TOUCHED)


def cell_metres(frame: Frame, lat: float | None = None) -> tuple[float, float]:
    """A cell's height and width at ``lat``; by default where it is narrowest."""
    lat = float(np.abs(frame.lat).max()) if lat is None else lat
    east_km, north_km = km_per_degree(lat)
    return float(1000 * north_km * frame.dy), float(1000 * east_km * frame.dx)


def _resampled(marks: Marks, frame: Frame) -> np.ndarray:
    cells = np.full((frame.rows, frame.cols), UNKNOWN)
    side = max(round(_TILE * min(marks.frame.dy / frame.dy, 1)), 16)
    windows = list(frame.tiles(side))
    jobs = [(marks, frame.crop(*window)) for window in windows]
    fill_from_tiles(cells, _read, windows, jobs, "Reading the raster")
    return cells


def _read(marks: Marks, tile: Frame) -> np.ndarray:
    stored = marks.frame.window(tile.bounds, marks.slack)
    if not all(span.stop > span.start for span in stored):
        return UNKNOWN
    return _sampled(marks.read(*stored), marks.frame.crop(*stored), tile, marks.slack)


def _sampled(values: np.ndarray, source: Frame, tile: Frame, slack: int) -> np.ndarray:
    state = np.pad((values > 0) * OUT | np.isnan(values) * UNKNOWN, 1, constant_values=UNKNOWN)
    touched = state == OUT
    down = (source.north - tile.north + np.arange(tile.rows + 1) * tile.dy) / source.dy
    across = (tile.west - source.west + np.arange(tile.cols + 1) * tile.dx) / source.dx
    for axis, edges in enumerate((down + 1, across + 1)):  # the padding is cell 0
        state = state.take(np.floor((edges[:-1] + edges[1:]) / 2).astype(int), axis, mode="clip")
        first = np.floor(edges[:-1] + 1e-4).astype(int) - slack
        last = np.ceil(edges[1:] - 1e-4).astype(int) - 1 + slack
        under = (np.minimum(first + step, last) for step in range((last - first).max() + 1))
        touched = np.any([touched.take(index, axis, mode="clip") for index in under], axis=0)
    return np.maximum(state, touched * TOUCHED)


def cells_of(shapes: np.ndarray, frame: Frame, *, touching: bool = False) -> np.ndarray:
    """The cells whose centres are on ``shapes``, or all that are ``touching`` them.

    GDAL looks at every edge of a polygon for every row, so the shapes are cut into strips first.
    """
    tree, cells = shapely.STRtree(shapes), np.zeros((frame.rows, frame.cols), "uint8")
    for top in range(0, frame.rows, _STRIP):
        rows = slice(top, min(top + _STRIP, frame.rows))
        strip = frame.crop(rows, slice(0, frame.cols))
        box = shapely.box(*strip.bounds).buffer(2 * frame.dy).bounds
        near = shapes[tree.query(shapely.box(*box))]
        if parts := [part for part in shapely.get_parts(shapely.clip_by_rect(near, *box)) if part]:
            rasterize(parts, out=cells[rows], transform=strip.transform, all_touched=touching)
    return cells.view(bool)


def shares(shapes: np.ndarray, frame: Frame, mask: np.ndarray) -> np.ndarray:
    """The share of each shape's cells that are true in ``mask``; 0 if it has none."""
    runs = runs_of(shapes, frame)
    count, true = (
        np.bincount(runs.owner, n, len(shapes)) for n in (runs.length, runs.count_true(mask))
    )
    return true / np.maximum(count, 1)


def all_in_window(cells: np.ndarray, height: int, width: int) -> np.ndarray:
    """Tell for each window, by its first cell, whether all its cells are true.

    >>> all_in_window(np.array([[1, 1, 1, 0], [1, 1, 1, 1]], bool), 2, 2).tolist()
    [[True, True, False]]
    """
    for size in (height, width):
        done = 1
        while done < size:  # windows of twice the length, from two of the last
            step = min(done, size - done)
            cells, done = cells[:-step] & cells[step:], done + step
        cells = cells.T
    return cells


def by_blocks(combine: np.ufunc, cells: np.ndarray, side: int) -> np.ndarray:
    """Reduce each square of ``side`` cells of a mask, such as by ``np.add`` or ``np.maximum``."""
    for _ in range(2):  # down, then across
        blocks = cells[::side].astype(np.min_scalar_type(side * side), order="K")
        for offset in range(1, side):
            others = cells[offset::side]
            combine(blocks[: len(others)], others, out=blocks[: len(others)])
        cells = blocks.T
    return cells
