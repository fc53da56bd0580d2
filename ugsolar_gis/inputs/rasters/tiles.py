"""Adjacent tiles as one raster on their own grid. A tile is read only where it is needed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from affine import Affine

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.rasters.grid import Grid

_ALIGNED = 0.02  # of a cell
# Neighbours may share a few rows, or a margin. More than that, and they are rivals for one place.
_SHARED_ROWS, _SHARED_SHARE = 2, 0.25


class _Tile(NamedTuple):
    read: Callable[[np.ndarray, slice, slice], np.ndarray]
    top: int
    left: int
    bottom: int
    right: int


def join_tiles(grids: list[Grid], name: str, fix: str) -> Grid:
    """Join grids that lie side by side, with no data in any gaps. ``fix`` ends a refusal."""
    first = grids[0]
    for grid in grids[1:]:
        if difference := _difference(first, grid):
            raise UgsolarError(_refusal(first, grid, f"differ in {difference}", fix))
    corners = np.array([_corner(grid, first) for grid in grids]).round().astype(int)
    left, top = corners.min(axis=0).tolist()
    tiles = [
        _Tile(grid.read, row, col, row + grid.shape[0], col + grid.shape[1])
        for grid, (col, row) in zip(grids, (corners - (left, top)).tolist(), strict=True)
    ]
    for one, other in combinations(range(len(tiles)), 2):
        if _are_rivals(tiles[one], tiles[other]):
            raise UgsolarError(_refusal(grids[one], grids[other], "cover the same ground", fix))
    return replace(
        first,
        name=name,
        read=partial(_read, tiles),
        transform=first.transform * Affine.translation(left, top),
        shape=(max(tile.bottom for tile in tiles), max(tile.right for tile in tiles)),
    )


def _refusal(one: Grid, other: Grid, why: str, fix: str) -> str:
    return f"{one.name} and {other.name} {why}, so they are not tiles of one raster. {fix}"


def _corner(grid: Grid, first: Grid) -> tuple[float, float]:
    """Give the column and row of the first grid at which another starts."""
    return ~first.transform * (grid.transform.c, grid.transform.f)


def _difference(first: Grid, grid: Grid) -> str | None:
    """Name what keeps a grid from being a tile beside the first."""
    if grid.crs != first.crs:
        return "CRS"
    rows, cols = grid.shape
    own_cells = np.array([(0, 0), (cols, 0), (0, rows)])
    in_first = np.array([~first.transform * (grid.transform * tuple(cell)) for cell in own_cells])
    if np.abs(in_first - in_first[0] - own_cells).max() > _ALIGNED:
        return "cell size"
    if np.abs(in_first[0] - in_first[0].round()).max() > _ALIGNED:
        return "where their cells' edges lie"
    if grid.quantity != first.quantity:
        return "what they hold, by their names or descriptions"
    if grid.unit != first.unit or not np.array_equal(grid.band_scales, first.band_scales):
        return "unit, scale or bands"
    if not grid.stamps.equals(first.stamps):
        return "their dates"
    return None


def _are_rivals(one: _Tile, other: _Tile) -> bool:
    rows = min(one.bottom, other.bottom) - max(one.top, other.top)
    cols = min(one.right, other.right) - max(one.left, other.left)
    smaller = min((tile.bottom - tile.top) * (tile.right - tile.left) for tile in (one, other))
    return min(rows, cols) > _SHARED_ROWS and rows * cols > _SHARED_SHARE * smaller


def _read(tiles: list[_Tile], bands: np.ndarray, rows: slice, cols: slice) -> np.ndarray:
    cells = np.full((len(bands), rows.stop - rows.start, cols.stop - cols.start), np.nan, "float32")
    for tile in tiles:
        top, bottom = max(rows.start, tile.top), min(rows.stop, tile.bottom)
        left, right = max(cols.start, tile.left), min(cols.stop, tile.right)
        if top >= bottom or left >= right:
            continue
        own_rows = slice(top - tile.top, bottom - tile.top)
        own_cols = slice(left - tile.left, right - tile.left)
        window = cells[:, top - rows.start : bottom - rows.start]
        window = window[:, :, left - cols.start : right - cols.start]
        np.copyto(window, tile.read(bands, own_rows, own_cols), where=np.isnan(window))
    return cells
