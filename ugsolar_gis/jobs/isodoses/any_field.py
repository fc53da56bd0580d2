"""The bands of any field, without a resource or zones."""

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, repair_polygons
from ugsolar_gis.geo.windowed_fields import turn_north_up
from ugsolar_gis.jobs.isodoses.levels import band_edges, band_layer, open_outer_edges
from ugsolar_gis.options.groups import Banding


def bands_of(field: xr.DataArray, banding: Banding, clip: np.ndarray | None) -> gpd.GeoDataFrame:
    """Outline a field's bands within the polygons ``clip``, or else over all of it."""
    field = turn_north_up(field)
    if clip is None:
        outline = shapely.box(*Frame.of(field).bounds)
    else:
        valid_clip, _ = repair_polygons(clip)
        outline = dissolve(valid_clip)
    the_zone = np.array([0])  # the outline is surveyed as a single zone
    sheets = [
        Sheet(part, the_zone, as_geometry_array(outline)) for part in _continuous_parts(field)
    ]
    survey = Survey(sheets, 1)
    if not survey.area.any():
        raise UgsolarError("The field has no data in the area. Check it and the clip polygons.")
    edges = band_edges(survey.low[0], survey.high[0], banding)
    (division,) = survey.cut([Cut(the_zone, open_outer_edges(edges))])
    return band_layer(edges, division.shapes())


def _continuous_parts(field: xr.DataArray) -> list[xr.DataArray]:
    """Part a field by its model's regions, as it jumps at their borders."""
    if "model_region" not in field.coords:
        return [field]
    region = field["model_region"]
    return [field.where(region == name) for name in set(region.to_numpy().ravel())]
