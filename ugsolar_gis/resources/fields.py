"""A resource as fields over zones."""

from collections.abc import Callable
from functools import partial

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.fields import CACHE_TILE, windowed_field
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.grid import zone_grid
from ugsolar_gis.geo.tiles import fill_from_tiles
from ugsolar_gis.inputs.rasters.raster import Raster
from ugsolar_gis.models.chain import Places, pv_yield, sky_values
from ugsolar_gis.resources.about import OWN_VALUES
from ugsolar_gis.resources.gridded import labelled, on_grid
from ugsolar_gis.resources.model import ModelResource
from ugsolar_gis.resources.raster import RasterResource
from ugsolar_gis.resources.resource import Resource, air_temperature, warn_of_fallback_air
from ugsolar_gis.solar.periods import ANNUAL, WORST, Period

SheetMaker = Callable[[str, np.ndarray, np.ndarray], list[Sheet]]

_YIELDING = "Computing the yield"


def field(
    resource: Resource, variable: str, period: Period, frame: Frame, region: str = ""
) -> xr.DataArray:
    """One variable over a patch's ``frame``, by one region's equation throughout."""
    if not (isinstance(resource, RasterResource) and variable == resource.variables[0]):
        derived = partial(_window, resource, variable, period, frame, region)
        stage = _YIELDING if variable == "pv" else "Computing the field"
        return labelled(windowed_field(frame, derived, stage), variable, period)
    raster = resource.raster
    days = len(period.days) if variable == "pv" and period != WORST else 1
    stored = windowed_field(frame, partial(_stored, raster, period, days))
    if variable != OWN_VALUES:
        return labelled(stored, variable, period)
    kind = raster.quantity.capitalize() or "Values"
    title = raster.grid.description or f"{kind} of {raster.grid.name}"
    title += f", {period.label}" * (period != ANNUAL and period.label not in title)
    return stored.rename(variable).assign_attrs(units=raster.unit, long_name=title)


def _stored(raster: Raster, period: Period, days: int, rows: slice, cols: slice) -> np.ndarray:
    values = raster.read(period, rows, cols)
    return values if days == 1 else values * days


def _window(
    resource: Resource, variable: str, period: Period, frame: Frame, region: str, *window: slice
) -> np.ndarray:
    rows, cols = window
    places = Places(frame.lat[rows, None], frame.lon[None, cols], period, region)
    sky = resource.sky((rows, cols))
    if variable == "pv":
        return pv_yield(sky, places, air_temperature(resource.panel), resource.panel)
    return sky_values(sky, places)[variable]


def sheets(
    resource: Resource, variable: str, period: Period, regions: np.ndarray, shapes: np.ndarray
) -> list[Sheet]:
    """The fields under ``shapes``, which lie in the named ``regions``."""
    return sheet_maker(resource, period)(variable, regions, shapes)


def sheet_maker(resource: Resource, period: Period) -> SheetMaker:
    """``sheets`` for several sets of shapes, computing a grid that they share only once."""
    made: dict[tuple[str, str], xr.DataArray] = {}  # by variable and region

    def covering(variable: str, frame: Frame, region: str) -> xr.DataArray:
        earlier = made.get((variable, region))
        if earlier is None or not _covers(Frame.of(earlier), frame):
            made[variable, region] = field(resource, variable, period, frame, region)
        return made[variable, region]

    def make(variable: str, regions: np.ndarray, shapes: np.ndarray) -> list[Sheet]:
        if variable == "pv" and "ghi" in resource.variables:
            lon, lat = shapely.total_bounds(shapes).reshape(2, 2).T
            warn_of_fallback_air(Places(lat, lon, period), resource.panel)
        return [
            Sheet(covering(variable, frame, region), ids, pieces)
            for frame, region, ids, pieces in resource.patches(regions, shapes)
        ]

    return make


def _covers(outer: Frame, inner: Frame) -> bool:
    return shapely.box(*outer.bounds).buffer(1e-9).covers(shapely.box(*inner.bounds))


def survey(
    resource: Resource, variable: str, period: Period, regions: np.ndarray, shapes: np.ndarray
) -> Survey:
    return Survey(sheets(resource, variable, period, regions, shapes), len(shapes))


def dataset(
    resource: Resource,
    variable: str,
    period: Period,
    zones: gpd.GeoDataFrame,
    known: xr.DataArray | None = None,
) -> xr.Dataset:
    """The grids to hand over: a model's whole chain, or a raster's variable and irradiation.

    ``known`` is the variable's field, if that has been made already.
    """
    if isinstance(resource, ModelResource):
        return _whole_chain(resource, variable, period, zones)
    frame = resource.patches(zones["region"].to_numpy(), zones.geometry.to_numpy())[0].frame
    fields = {variable: field(resource, variable, period, frame) if known is None else known}
    if "ghi" in resource.variables and variable != "ghi":
        fields["ghi"] = field(resource, "ghi", period, frame)
    return xr.Dataset(fields)


def _whole_chain(
    resource: ModelResource, variable: str, period: Period, zones: gpd.GeoDataFrame
) -> xr.Dataset:
    result = on_grid(zone_grid(zones, resource.resolution), resource.model, period)
    if variable == "pv":
        ghi = result["ghi"]
        frame, pv = Frame.of(ghi), np.empty(ghi.shape)
        named = np.broadcast_to(ghi.coords.get("model_region", ""), ghi.shape)
        lat, lon = ghi["lat"].to_numpy(), ghi["lon"].to_numpy()
        windows = list(frame.tiles(CACHE_TILE))
        jobs = [(resource, period, lat[r, None], lon[None, c], named[r, c]) for r, c in windows]
        fill_from_tiles(pv, _yield, windows, jobs, _YIELDING)
        result["pv"] = labelled(ghi.copy(data=np.where(ghi.isnull(), np.nan, pv)), "pv", period)
    return result


def _yield(
    resource: ModelResource, period: Period, lat: np.ndarray, lon: np.ndarray, named: np.ndarray
) -> np.ndarray:
    places = Places(lat, lon, period, resource.regions_at(lat, lon, named))
    return pv_yield(resource.sky(), places, air_temperature(resource.panel), resource.panel)
