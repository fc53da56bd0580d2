"""A raster of elevation, as the cells that are too steep."""

from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.masks import Marks
from ugsolar_gis.geo.slope import ground_spacing, slope
from ugsolar_gis.inputs.quantities import ELEVATION
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.rasters.opening import open_grid
from ugsolar_gis.inputs.siting.layers import SLOPES, Layer
from ugsolar_gis.inputs.siting.raster_subjects import why_not_heights
from ugsolar_gis.inputs.siting.rules import marks_of
from ugsolar_gis.options.accepted import CrsLike, RasterLike

_COARSE = 330  # metres
_FOOT = 0.3048  # metres


def slope_layer(dem: RasterLike | list[Path], most: float, crs: CrsLike) -> Layer:
    """Make the layer of ground that slopes by ``most`` percent or more."""
    grid = open_grid(dem, crs, None, ELEVATION)
    if len(grid.stamps) > 1:
        raise UgsolarError(f"{grid.name} has several bands. Give a DEM of one band, in metres.")
    if doubt := why_not_heights(grid):
        warn(
            f"{grid.name} is used as heights, as you asked, but {doubt}. For a raster of slopes, "
            "give `exclude='FILE|above=20'`."
        )
    report_use(grid.name, None, "heights", "feet" if _is_in_feet(grid) else "metres")
    return Layer(
        dem[0] if isinstance(dem, list) else dem,
        f"slope over {most:g}%",
        marks=partial(_steep_marks, grid, most),
        covers=frozenset({SLOPES}),
    )


def _is_in_feet(grid: Grid) -> bool:
    return grid.unit.lower() in ("ft", "feet", "foot")


def _steep_marks(grid: Grid, most: float, bounds: Bounds) -> Marks:
    middle = slice(grid.shape[0] // 2, grid.shape[0] // 2 + 1)
    size = float(np.max(ground_spacing(grid.transform, grid.crs, middle, grid.shape[1] / 2)))
    if size > _COARSE:
        warn(f"{grid.name} has cells of {size / 1000:.1f} km, which hide most steep ground.")
    return marks_of(grid, partial(_steep_cells, grid, most), bounds)


def _steep_cells(grid: Grid, most: float, rows: slice, cols: slice) -> np.ndarray:
    """Mark a window of the DEM's own cells. Resampling it first would smooth or roughen it."""

    def heights(rows: slice, cols: slice) -> np.ndarray:
        values = grid.values(np.array([0]), rows, cols, Counter())[0]
        return values * _FOOT if _is_in_feet(grid) else values

    spacing = ground_spacing(grid.transform, grid.crs, rows, grid.shape[1] / 2)
    percent = slope(heights, grid.shape, rows, cols, spacing)
    return np.where(np.isnan(percent), percent, percent >= most)
