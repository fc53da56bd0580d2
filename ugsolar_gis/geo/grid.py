"""Grid zones into an xarray Dataset."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr
from rasterio.features import rasterize

from ugsolar_gis import limits
from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.geo.measure import haversine
from ugsolar_gis.geo.polygons import in_degrees


def grid_frame(bounds: Bounds, resolution: float) -> Frame:
    """The grid over ``bounds``, checked against the limit on cells."""
    frame = Frame.around(bounds, resolution)
    needed = resolution * (frame.size / limits.MODEL_CELLS) ** 0.5 * 1.06
    fix = f"Use `resolution={needed:.2g}` or coarser, or select fewer districts."
    limits.check_limit(frame.size, limits.MODEL_CELLS, "cells", fix)
    return frame


def zone_grid(zones: gpd.GeoDataFrame, resolution: float) -> xr.Dataset:
    """Each cell's ``district`` and ``region``, and its ``x`` and ``y`` in km."""
    shapes = in_degrees(zones)
    frame = grid_frame(tuple(shapely.total_bounds(shapes)), resolution)
    numbered = [(shape.__geo_interface__, i) for i, shape in enumerate(shapes, 1) if shape]
    index = np.zeros((frame.rows, frame.cols), "int32")
    for touching in (True, False):
        rasterize(numbered, out=index, transform=frame.transform, all_touched=touching)
    names = {
        column: np.array(["", *zones.get(column, [""] * len(zones))], dtype=object)[index]
        for column in ("region", "district")
    }
    lat, lon = frame.lat[:, None], frame.lon[None, :]
    x = haversine(lat, lon[0, 0], lat, lon).astype("float32")
    y = np.broadcast_to(haversine(lat[-1], 0, lat, 0).astype("float32"), x.shape)
    cells = ("lat", "lon")
    variables = {name: xr.Variable(cells, values, fastpath=True) for name, values in names.items()}
    distances = {"x": (cells, x, {"units": "km"}), "y": (cells, y, {"units": "km"})}
    return xr.Dataset(variables | distances, frame.coords())
