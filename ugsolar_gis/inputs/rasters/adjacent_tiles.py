"""Adjacent tiles as one raster on their own grid. A tile is read only where it is needed."""

from dataclasses import replace
from functools import partial
from itertools import combinations
from typing import NamedTuple

import numpy as np
from affine import Affine

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.rasters.stored_grid import BandReader, Grid, apply_transform

_ALIGNED = 0.02  # of a cell
# Neighbours may share a few rows, or a margin. More than that, and they are rivals for one place.
_SHARED_ROWS = 2
_SHARED_SHARE = 0.25  # of the smaller tile


class _Tile(NamedTuple):
    """A tile's reader, and its edges in the rows and columns of the joined raster."""

    read: BandReader
    top: int
    left: int
    bottom: int
    right: int

    @property
    def size(self) -> int:
        return (self.bottom - self.top) * (self.right - self.left)


def join_tiles(grids: list[Grid], name: str, fix: str) -> Grid:
    """Join grids that lie side by side, with no data in any gaps. ``fix`` ends a refusal."""
    first = grids[0]
    for grid in grids[1:]:
        difference = _difference(first, grid)
        if difference is not None:
            raise _not_tiles_error(first, grid, f"differ in {difference}", fix)

    # The column and row of the first grid at which each one starts.
    corners = np.array([_position_in(first, grid, 0, 0) for grid in grids]).round().astype(int)
    first_col, first_row = corners.min(axis=0).tolist()
    tiles = []
    for grid, (col, row) in zip(grids, corners.tolist(), strict=True):
        top, left = row - first_row, col - first_col
        height, width = grid.shape
        tiles.append(_Tile(grid.read, top, left, bottom=top + height, right=left + width))
    for i, j in combinations(range(len(tiles)), 2):
        if _cover_same_ground(tiles[i], tiles[j]):
            raise _not_tiles_error(grids[i], grids[j], "cover the same ground", fix)
    return replace(
        first,
        name=name,
        read=partial(_read_tiles, tiles),
        transform=_move_origin(first.transform, first_col, first_row),
        shape=(max(tile.bottom for tile in tiles), max(tile.right for tile in tiles)),
    )


def _not_tiles_error(one: Grid, other: Grid, why: str, fix: str) -> UgsolarError:
    return UgsolarError(
        f"{one.name} and {other.name} {why}, so they are not tiles of one raster. {fix}"
    )


def _move_origin(transform: Affine, col: float, row: float) -> Affine:
    """Make the transform of a grid that has the same cells, but starts at a column and row."""
    x, y = apply_transform(transform, col, row)
    return Affine(transform.a, transform.b, x, transform.d, transform.e, y)


def _position_in(first: Grid, grid: Grid, col: float, row: float) -> tuple[float, float]:
    """Convert a column and row of ``grid`` to those of ``first``."""
    x, y = apply_transform(grid.transform, col, row)
    return apply_transform(~first.transform, x, y)


def _difference(first: Grid, grid: Grid) -> str | None:
    """Name what keeps a grid from being a tile beside the first, if anything does."""
    if grid.crs != first.crs:
        return "CRS"
    height, width = grid.shape
    corners = np.array([(0, 0), (width, 0), (0, height)])
    corners_in_first = np.array([_position_in(first, grid, col, row) for col, row in corners])
    origin = corners_in_first[0]
    if np.abs(corners_in_first - origin - corners).max() > _ALIGNED:
        return "cell size"
    if np.abs(origin - origin.round()).max() > _ALIGNED:
        return "where their cells' edges lie"
    if grid.quantity != first.quantity:
        return "what they hold, by their names or descriptions"
    if grid.unit != first.unit or not np.array_equal(grid.band_packing, first.band_packing):
        return "unit, scale or bands"
    if not grid.stamps.equals(first.stamps):
        return "their dates"
    return None


def _cover_same_ground(one: _Tile, other: _Tile) -> bool:
    """Tell whether two tiles overlap by more than neighbours do."""
    shared_rows = min(one.bottom, other.bottom) - max(one.top, other.top)
    shared_cols = min(one.right, other.right) - max(one.left, other.left)
    if min(shared_rows, shared_cols) <= _SHARED_ROWS:
        return False
    return shared_rows * shared_cols > _SHARED_SHARE * min(one.size, other.size)


def _read_tiles(tiles: list[_Tile], bands: np.ndarray, rows: slice, cols: slice) -> np.ndarray:
    """Read a window from the tiles that it touches. In an overlap, the first with data wins."""
    cells = np.full((len(bands), rows.stop - rows.start, cols.stop - cols.start), np.nan, "float32")
    for tile in tiles:
        top, bottom = max(rows.start, tile.top), min(rows.stop, tile.bottom)
        left, right = max(cols.start, tile.left), min(cols.stop, tile.right)
        if top >= bottom or left >= right:
            continue
        tile_rows = slice(top - tile.top, bottom - tile.top)
        tile_cols = slice(left - tile.left, right - tile.left)
        window_rows = slice(top - rows.start, bottom - rows.start)
        window_cols = slice(left - cols.start, right - cols.start)
        target = cells[:, window_rows, window_cols]
        np.copyto(target, tile.read(bands, tile_rows, tile_cols), where=np.isnan(target))
    return cells
