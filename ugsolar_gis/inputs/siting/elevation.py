"""A raster of elevation, as the cells that are too steep."""

from functools import partial

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.masks import Marks
from ugsolar_gis.geo.slope import slope
from ugsolar_gis.inputs.rasters.reading import NO_UNIT, read_raster
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.options.accepted import CrsLike, RasterLike
from ugsolar_gis.options.groups import RasterFile
from ugsolar_gis.solar.periods import ANNUAL

_COARSE = 0.003  # degrees, about 330 m


def slope_layer(dem: RasterLike, most: float, crs: CrsLike) -> Layer:
    """Ground with a slope of ``most`` percent or more."""
    return Layer(dem, f"slope over {most:g}%", marks=partial(_steep, dem, most, crs))


def _steep(dem: RasterLike, most: float, crs: CrsLike, bounds: Bounds) -> Marks:
    raster = read_raster(dem, bounds, RasterFile(unit=NO_UNIT, crs=crs))
    name, size = raster.grid.name, raster.frame.dy
    if len(raster.steps) > 1:
        raise UgsolarError(f"{name} has several bands. Give a DEM of one band, in metres.")
    if size > _COARSE:
        warn(f"{name} has cells of {size * 111:.1f} km, which hide most steep ground.")
    metres = 0.3048 if raster.unit.lower() in ("ft", "feet", "foot") else 1.0

    def read(rows: slice, cols: slice) -> np.ndarray:
        percent = metres * slope(raster.frame, partial(raster.read, ANNUAL), rows, cols)
        return np.where(np.isnan(percent), percent, percent >= most)

    return Marks(raster.frame, read)
