"""A grid over zones, as an xarray Dataset that says which zone each cell is in."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from rasterio.features import rasterize

from ugsolar_gis import limits
from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.geo.measure import haversine_km
from ugsolar_gis.geo.polygons import geometries_in_degrees

_ADVICE_MARGIN = 1.06  # so that the resolution advised still fits when rounded to two figures


def grid_frame(bounds: Bounds, resolution: float) -> Frame:
    """Make the frame of a grid over ``bounds``, and refuse one with too many cells."""
    frame = Frame.around(bounds, resolution)
    finest_allowed = resolution * (frame.size / limits.MODEL_CELLS) ** 0.5 * _ADVICE_MARGIN
    advice = f"Use `resolution={finest_allowed:.2g}` or coarser, or select fewer districts."
    limits.check_limit(frame.size, limits.MODEL_CELLS, "cells", advice)
    return frame


def zone_grid(zones: gpd.GeoDataFrame, resolution: float) -> xr.Dataset:
    """Make a grid over zones, with each cell's ``district`` and ``region``.

    Its ``x`` and ``y`` are the km from the westernmost and the southernmost cells.
    """
    shapes = geometries_in_degrees(zones)
    frame = grid_frame(tuple(shapely.total_bounds(shapes)), resolution)
    zone_of_cell = _zone_numbers(shapes, frame)
    dims = ("lat", "lon")
    variables = {}
    for column in ("region", "district"):
        zone_names = zones.get(column, [""] * len(zones))
        names = np.array(["", *zone_names], dtype=object)  # a cell in no zone has a blank name
        variables[column] = xr.Variable(dims, names[zone_of_cell], fastpath=True)

    lat, lon = frame.lat[:, None], frame.lon[None, :]
    western_lon, southern_lat = lon[0, 0], lat[-1]
    x = haversine_km(lat, western_lon, lat, lon).astype("float32")
    y = haversine_km(southern_lat, 0, lat, 0).astype("float32")
    variables["x"] = xr.Variable(dims, x, {"units": "km"})
    variables["y"] = xr.Variable(dims, np.broadcast_to(y, frame.shape), {"units": "km"})
    return xr.Dataset(variables, frame.coords())


def _zone_numbers(shapes: np.ndarray, frame: Frame) -> np.ndarray:
    """Number each cell from 1 by the shape at its centre, else by one that touches it, else 0."""
    numbered_shapes = [
        (shape.__geo_interface__, number) for number, shape in enumerate(shapes, 1) if shape
    ]
    numbers = np.zeros(frame.shape, "int32")
    rasterize(numbered_shapes, out=numbers, transform=frame.transform, all_touched=True)
    rasterize(numbered_shapes, out=numbers, transform=frame.transform, all_touched=False)
    return numbers
