"""A resource's values over zones: as sheets to measure and contour, and as grids to hand over."""

from collections.abc import Callable
from functools import partial

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.tiles import fill_from_tiles
from ugsolar_gis.geo.windowed_fields import CACHE_TILE, field_on_frame, windowed_field
from ugsolar_gis.geo.zone_grids import zone_grid
from ugsolar_gis.inputs.rasters.period_means import Raster
from ugsolar_gis.models.chain import ALL_REGIONS, Places, pv_yield, sky_values
from ugsolar_gis.resources.about import OWN_VALUES
from ugsolar_gis.resources.gridded import evaluate_on_grid, label_field
from ugsolar_gis.resources.model_resource import ModelResource
from ugsolar_gis.resources.raster_resource import RasterResource
from ugsolar_gis.resources.resource import Resource, make_air_function, warn_of_fallback_air
from ugsolar_gis.solar.periods import ANNUAL, WORST, Period

SheetMaker = Callable[[str, np.ndarray, np.ndarray], list[Sheet]]  # of variable, regions, shapes

_YIELD_STAGE = "Computing the yield"


def make_field(
    resource: Resource, variable: str, period: Period, frame: Frame, region: str = ALL_REGIONS
) -> xr.DataArray:
    """Make one variable's field over a patch's ``frame``, by one region's equation throughout."""
    if isinstance(resource, RasterResource) and variable == resource.variables[0]:
        return _stored_field(resource.raster, variable, period, frame)
    compute = partial(_compute_window, resource, variable, period, frame.lat, frame.lon, region)
    stage = _YIELD_STAGE if variable == "pv" else "Computing the field"
    return label_field(windowed_field(frame, compute, stage), variable, period)


def _compute_window(
    resource: Resource,
    variable: str,
    period: Period,
    lat: np.ndarray,
    lon: np.ndarray,
    region: str,
    rows: slice,
    cols: slice,
) -> np.ndarray:
    """Compute a variable in one window of the grid whose axes are ``lat`` and ``lon``."""
    places = Places(lat[rows, None], lon[None, cols], period, region)
    sky = resource.sky((rows, cols))
    if variable == "pv":
        return pv_yield(sky, places, make_air_function(resource.panel), resource.panel)
    return sky_values(sky, places)[variable]


def _stored_field(raster: Raster, variable: str, period: Period, frame: Frame) -> xr.DataArray:
    """Make the field of the variable that a raster itself holds."""
    # A raster gives values per day, but yield is shown as the period's total.
    is_total = variable == "pv" and period != WORST
    days = len(period.days) if is_total else 1
    stored = windowed_field(frame, partial(_read_stored, raster, period, days))
    if variable != OWN_VALUES:
        return label_field(stored, variable, period)
    quantity = "Values" if raster.quantity is None else raster.quantity.capitalize()
    title = raster.grid.description or f"{quantity} of {raster.grid.name}"
    if period != ANNUAL and period.label not in title:
        title += f", {period.label}"
    return stored.rename(variable).assign_attrs(units=raster.unit, long_name=title)


def _read_stored(raster: Raster, period: Period, days: int, rows: slice, cols: slice) -> np.ndarray:
    values = raster.read(period, rows, cols)
    return values if days == 1 else values * days


def make_sheets_under(
    resource: Resource, variable: str, period: Period, regions: np.ndarray, shapes: np.ndarray
) -> list[Sheet]:
    """Make the fields under ``shapes``, which lie in the named ``regions``."""
    make_sheets = sheet_maker(resource, period)
    return make_sheets(variable, regions, shapes)


def sheet_maker(resource: Resource, period: Period) -> SheetMaker:
    """Make a function like ``make_sheets_under`` for several sets of shapes, reusing grids."""
    latest_fields: dict[tuple[str, str], xr.DataArray] = {}  # by variable and region

    def field_covering(variable: str, frame: Frame, region: str) -> xr.DataArray:
        latest = latest_fields.get((variable, region))
        if latest is None or not _covers(Frame.of(latest), frame):
            latest_fields[variable, region] = make_field(resource, variable, period, frame, region)
        return latest_fields[variable, region]

    def make_sheets(variable: str, regions: np.ndarray, shapes: np.ndarray) -> list[Sheet]:
        if variable == "pv" and "ghi" in resource.variables:
            _warn_of_air_over(shapes, resource, period)
        return [
            Sheet(field_covering(variable, patch.frame, patch.region), patch.ids, patch.pieces)
            for patch in resource.patches(regions, shapes)
        ]

    return make_sheets


def _warn_of_air_over(shapes: np.ndarray, resource: Resource, period: Period) -> None:
    """Warn if the air's temperature is not known over the whole of some shapes."""
    west, south, east, north = shapely.total_bounds(shapes)
    corners = Places(lat=np.array([south, north]), lon=np.array([west, east]), period=period)
    warn_of_fallback_air(corners, resource.panel)


def _covers(outer: Frame, inner: Frame) -> bool:
    return shapely.box(*outer.bounds).buffer(1e-9).covers(shapely.box(*inner.bounds))


def survey_shapes(
    resource: Resource, variable: str, period: Period, regions: np.ndarray, shapes: np.ndarray
) -> Survey:
    """Measure a variable over ``shapes``, which lie in the named ``regions``."""
    return Survey(make_sheets_under(resource, variable, period, regions, shapes), len(shapes))


def make_dataset(
    resource: Resource,
    variable: str,
    period: Period,
    zones: gpd.GeoDataFrame,
    known: xr.DataArray | None = None,
) -> xr.Dataset:
    """Make the grids to hand over: a model's whole chain, or a raster's variable and irradiation.

    ``known`` is a raster's field of the variable, if that has been made already.
    """
    if isinstance(resource, ModelResource):
        chain = _chain_over_zones(resource, period, zones)
        if variable == "pv":
            _add_yield(chain, _yields_by_region(resource, period, chain), period)
        return chain
    (patch,) = resource.patches(zones["region"].to_numpy(), zones.geometry.to_numpy())
    if known is None:
        known = make_field(resource, variable, period, patch.frame)
    fields = {variable: known}
    if "ghi" in resource.variables and variable != "ghi":
        fields["ghi"] = make_field(resource, "ghi", period, patch.frame)
    return xr.Dataset(fields)


def sheets_and_dataset(
    resource: Resource,
    variable: str,
    period: Period,
    zones: gpd.GeoDataFrame,
    regions: np.ndarray,
    land: np.ndarray,
) -> tuple[list[Sheet], xr.Dataset]:
    """Make a map's sheets under the zones' ``land``, and its dataset, sharing the work.

    A regional model shares none: each of its sheets carries one equation across the borders.
    """
    if variable == "pv" and isinstance(resource, ModelResource) and not resource.model.regions:
        return _yield_sheets_and_dataset(resource, period, zones, regions, land)
    land_sheets = make_sheets_under(resource, variable, period, regions, land)
    return land_sheets, make_dataset(resource, variable, period, zones, known=land_sheets[0].field)


def _yield_sheets_and_dataset(
    resource: ModelResource,
    period: Period,
    zones: gpd.GeoDataFrame,
    regions: np.ndarray,
    land: np.ndarray,
) -> tuple[list[Sheet], xr.Dataset]:
    """Compute a model's yield once, and cut both the sheet and the dataset's grid from it."""
    _warn_of_air_over(land, resource, period)
    chain = _chain_over_zones(resource, period, zones)

    # The zones hold the land, so their grid lacks only the sheet's margin of one cell.
    frame = Frame.of(chain).pad(1)
    lat, lon = frame.lat, frame.lon
    lat[1:-1], lon[1:-1] = chain["lat"], chain["lon"]  # to the last bit
    yields = np.empty(frame.shape)
    windows = list(frame.tiles(CACHE_TILE))
    compute = partial(_compute_window, resource, "pv", period, lat, lon, ALL_REGIONS)
    fill_from_tiles(yields, compute, windows, jobs=windows, stage=_YIELD_STAGE)

    land_sheets = []
    for patch in resource.patches(regions, land):
        values = yields[frame.window(patch.frame.centre_bounds)]
        if values.shape == patch.frame.shape:
            pv = label_field(field_on_frame(patch.frame, values.astype("float32")), "pv", period)
        else:  # rounding has left the land a hair outside the zones
            pv = make_field(resource, "pv", period, patch.frame)
        land_sheets.append(Sheet(pv, patch.ids, patch.pieces))
    _add_yield(chain, yields[1:-1, 1:-1], period)
    return land_sheets, chain


def _chain_over_zones(
    resource: ModelResource, period: Period, zones: gpd.GeoDataFrame
) -> xr.Dataset:
    return evaluate_on_grid(zone_grid(zones, resource.resolution), resource.model, period)


def _add_yield(chain: xr.Dataset, yields: np.ndarray, period: Period) -> None:
    """Add yields to a model's grids, in the cells that have irradiation."""
    ghi = chain["ghi"]
    pv = ghi.copy(data=np.where(ghi.isnull(), np.nan, yields))
    chain["pv"] = label_field(pv, "pv", period)


def _yields_by_region(resource: ModelResource, period: Period, chain: xr.Dataset) -> np.ndarray:
    """Compute the yield in every cell of a model's grids, each by its own region's equation."""
    frame = Frame.of(chain)
    lat, lon = chain["lat"].to_numpy(), chain["lon"].to_numpy()
    named_regions = np.broadcast_to(chain.coords.get("model_region", ALL_REGIONS), frame.shape)
    windows = list(frame.tiles(CACHE_TILE))
    jobs = [
        (resource, period, lat[rows, None], lon[None, cols], named_regions[rows, cols])
        for rows, cols in windows
    ]
    yields = np.empty(frame.shape)
    fill_from_tiles(yields, _tile_yields_by_region, windows, jobs, _YIELD_STAGE)
    return yields


def _tile_yields_by_region(
    resource: ModelResource, period: Period, lat: np.ndarray, lon: np.ndarray, named: np.ndarray
) -> np.ndarray:
    places = Places(lat, lon, period, resource.regions_at(lat, lon, named))
    return pv_yield(resource.sky(), places, make_air_function(resource.panel), resource.panel)
