"""Grid zones into an xarray Dataset."""

from typing import Any

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, check_range
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import haversine
from ugsolar_gis.geo.polygons import in_degrees

DEFAULT_RESOLUTION = 0.01


def grid_frame(shapes: np.ndarray, resolution: float) -> Frame:
    """The grid over some geometries, checked against the limit on cells."""
    check_range(resolution, 1e-5, 1, "`resolution` (degrees)")
    frame = Frame.around(tuple(shapely.total_bounds(shapes)), resolution)
    needed = resolution * (frame.size / limits.MODEL_CELLS) ** 0.5 * 1.06
    fix = f"Use `resolution={needed:.2g}` or coarser, or select fewer districts."
    limits.check_limit(frame.size, limits.MODEL_CELLS, "cells", fix)
    return frame


def make_grid(zones: Any, resolution: float = DEFAULT_RESOLUTION) -> xr.Dataset:
    """Lay a north-up grid over zones.

    Parameters
    ----------
    zones
        A GeoDataFrame with ``district`` and ``region``, as from ``load_districts``.
    resolution
        Cell size in degrees.

    Returns
    -------
    A Dataset on ``lat`` and ``lon``. ``district`` and ``region`` name the zone at each cell's
    centre or, on the rim, one that touches the cell; they are "" elsewhere. ``x`` and ``y`` are
    the paper's Haversine distances (km) east and north of the south-west cell.
    """
    from rasterio.features import rasterize

    if not hasattr(zones, "columns") or not len(zones) or "district" not in zones:
        raise UgsolarError("make_grid needs zones with a 'district' column: see load_districts.")
    shapes = in_degrees(zones)
    frame = grid_frame(shapes, resolution)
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
