"""A layer of points as a table."""

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.inputs.files import name_of
from ugsolar_gis.inputs.vectors.vector_reader import read_vector
from ugsolar_gis.options.accepted import CrsLike, VectorLike

COORDINATE_HEADERS = {"lat": "point y", "lon": "point x"}  # which no field is likely to have


def read_points(source: VectorLike, crs: CrsLike) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read a layer of points as two tables: its fields, and its fields with its coordinates.

    The coordinates are under the ``COORDINATE_HEADERS``, and are NaN for what is no single point.
    """
    layer = read_vector(source, crs=crs, want="points")
    shapes = as_geometry_array(layer.geometry)
    is_single = shapely.get_num_coordinates(shapes) == 1
    if not is_single.any():
        raise UgsolarError(f"{name_of(source)} is not a layer of single points. Use centroids.")
    lon = np.full(len(layer), np.nan)
    lat = np.full(len(layer), np.nan)
    lon[is_single], lat[is_single] = shapely.get_coordinates(shapes[is_single]).T
    fields = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    coordinates = {COORDINATE_HEADERS["lat"]: lat, COORDINATE_HEADERS["lon"]: lon}
    return fields, fields.assign(**coordinates)
