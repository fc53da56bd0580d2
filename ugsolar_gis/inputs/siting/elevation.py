"""A raster of elevation."""

from typing import NamedTuple

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.rasters.raster import Raster
from ugsolar_gis.inputs.rasters.reading import NO_UNIT, read_raster
from ugsolar_gis.options.accepted import CrsLike, RasterLike
from ugsolar_gis.options.groups import RasterFile

_COARSE = 0.003  # degrees, about 330 m


class Elevation(NamedTuple):
    raster: Raster
    metres: float  # in one of its units


def read_elevation(source: RasterLike, bounds: Bounds, crs: CrsLike) -> Elevation:
    raster = read_raster(source, bounds, RasterFile(unit=NO_UNIT, crs=crs))
    name, size = raster.grid.name, raster.frame.dy
    if len(raster.steps) > 1:
        raise UgsolarError(f"{name} has several bands. Give a DEM of one band, in metres.")
    if size > _COARSE:
        warn(f"{name} has cells of {size * 111:.1f} km, which hide most steep ground.")
    return Elevation(raster, 0.3048 if raster.unit.lower() in ("ft", "feet", "foot") else 1.0)
