"""A raster of elevation, as the cells that are too steep."""

from functools import partial
from pathlib import Path

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.masks import Marks
from ugsolar_gis.geo.slope import ground_spacing, slope_percent
from ugsolar_gis.inputs.quantities import ELEVATION
from ugsolar_gis.inputs.rasters.raster_sources import open_grid
from ugsolar_gis.inputs.rasters.stored_grid import Grid
from ugsolar_gis.inputs.siting.raster_rules import lay_out_marks
from ugsolar_gis.inputs.siting.raster_subjects import why_not_heights
from ugsolar_gis.inputs.siting.siting_layers import SLOPES, Layer
from ugsolar_gis.options.accepted import CrsLike, RasterLike

_COARSE_CELL_METRES = 330  # larger cells hide most steep ground
_METRES_IN_A_FOOT = 0.3048


def slope_layer(dem: RasterLike | list[Path], max_slope: float, crs: CrsLike) -> Layer:
    """Make the layer of ground that slopes by ``max_slope`` percent or more."""
    grid = open_grid(dem, crs, band=None, wanted=ELEVATION)
    if len(grid.stamps) > 1:
        raise UgsolarError(f"{grid.name} has several bands. Give a DEM of one band, in metres.")
    doubt = why_not_heights(grid)
    if doubt is not None:
        warn(
            f"{grid.name} is used as heights, as you asked, but {doubt}. For a raster of slopes, "
            "give `exclude='FILE|above=20'`."
        )
    report_use(grid.name, None, "heights", "feet" if _is_in_feet(grid) else "metres")
    return Layer(
        source=dem[0] if isinstance(dem, list) else dem,
        name=f"slope over {max_slope:g}%",
        marks=partial(_steep_marks, grid, max_slope),
        covers=frozenset({SLOPES}),
    )


def _is_in_feet(grid: Grid) -> bool:
    return grid.unit.lower() in ("ft", "feet", "foot")


def _steep_marks(grid: Grid, max_slope: float, bounds: Bounds) -> Marks:
    """Lay out the steep cells around ``bounds``, and warn if the DEM is too coarse to show them."""
    height, width = grid.shape
    middle_row = slice(height // 2, height // 2 + 1)
    cell_metres = float(np.max(ground_spacing(grid.transform, grid.crs, middle_row, width / 2)))
    if cell_metres > _COARSE_CELL_METRES:
        warn(f"{grid.name} has cells of {cell_metres / 1000:.1f} km, which hide most steep ground.")
    return lay_out_marks(grid, partial(_mark_steep_cells, grid, max_slope), bounds)


def _mark_steep_cells(grid: Grid, max_slope: float, rows: slice, cols: slice) -> np.ndarray:
    """Mark a window of the DEM's own cells. Resampling it first would smooth or roughen it."""
    _, width = grid.shape
    spacing = ground_spacing(grid.transform, grid.crs, rows, width / 2)
    percent = slope_percent(partial(_read_metres, grid), grid.shape, rows, cols, spacing)
    return np.where(np.isnan(percent), percent, percent >= max_slope)  # 1, 0, or NaN if unknown


def _read_metres(grid: Grid, rows: slice, cols: slice) -> np.ndarray:
    heights = grid.first_band(rows, cols)
    return heights * _METRES_IN_A_FOOT if _is_in_feet(grid) else heights
