"""The bands of any field, without a resource or zones."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.fields import north_up
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.polygons import as_array, dissolve, repaired
from ugsolar_gis.jobs.isodoses.levels import band_edges, band_layer, open_ended
from ugsolar_gis.options.groups import Banding


def bands_of(field: xr.DataArray, banding: Banding, clip: np.ndarray | None) -> gpd.GeoDataFrame:
    field, only = north_up(field), np.array([0])
    whole = shapely.box(*Frame.of(field).bounds) if clip is None else dissolve(repaired(clip)[0])
    parts = [field]
    if "model_region" in field.coords:
        region = field["model_region"]
        parts = [field.where(region == name) for name in set(region.to_numpy().ravel())]
    survey = Survey([Sheet(part, only, as_array(whole)) for part in parts], 1)
    if not survey.area.any():
        raise UgsolarError("The field has no data in the area. Check it and the clip polygons.")
    edges = band_edges(survey.low[0], survey.high[0], banding)
    (division,) = survey.cut([Cut(only, open_ended(edges))])
    return band_layer(edges, division.shapes())
