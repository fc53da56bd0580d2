"""A layer of points as a table."""

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.inputs.files import name_of
from ugsolar_gis.inputs.vectors.layers import read_vector
from ugsolar_gis.options.accepted import CrsLike, VectorLike

AXES = {"lat": "point y", "lon": "point x"}  # headers that no field is likely to have


def read_points(source: VectorLike, crs: CrsLike) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read its fields; and those with the ``AXES``, which are NaN for what is no single point."""
    layer = read_vector(source, crs=crs, want="points")
    shapes = as_array(layer.geometry)
    single = shapely.get_num_coordinates(shapes) == 1
    if not single.any():
        raise UgsolarError(f"{name_of(source)} is not a layer of single points. Use centroids.")
    lon, lat = np.full((2, len(layer)), np.nan)
    lon[single], lat[single] = shapely.get_coordinates(shapes[single]).T
    fields = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    return fields, fields.assign(**{AXES["lat"]: lat, AXES["lon"]: lon})
