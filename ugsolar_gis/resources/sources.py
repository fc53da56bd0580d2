"""Where a map's values come from: a model on a grid, or a user's raster."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.api.models import load_model
from ugsolar_gis.api.steps import check_domain, evaluate_period, labelled
from ugsolar_gis.errors import UgsolarError, check_exclusive
from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.fields import windowed_field
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.grid import DEFAULT_RESOLUTION, grid_frame, make_grid
from ugsolar_gis.inputs.rasters.raster import Raster, read_raster
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import Model, Places, pv_yield, sky_values
from ugsolar_gis.options.groups import Panel, RasterFile
from ugsolar_gis.resources.regions import (
    model_pieces,
    model_regions,
)
from ugsolar_gis.resources.resource import air_temperature, warn_of_fallback_air
from ugsolar_gis.solar import sun, units
from ugsolar_gis.solar.periods import ANNUAL, WORST, Period
from ugsolar_gis.solar.pv import describe

OWN_VALUES = "value"


@dataclass(frozen=True)
class Source:
    """A model, with the raster that feeds it if there is one."""

    model: Model
    panel: Panel
    raster: Raster | None = None
    resolution: float = DEFAULT_RESOLUTION

    @property
    def solar(self) -> bool:
        """Whether the values are irradiation, from which the other variables follow."""
        return self.raster is None or self.raster.stored_unit is not None

    @property
    def seasonal(self) -> bool:
        return self.solar and (self.raster is None or self.raster.monthly)

    def field(self, variable: str, period: Period, frame: Frame, region: str = "") -> xr.DataArray:
        """One variable over ``frame`` (a raster's own), by one region's equation throughout."""
        if self.raster is not None and variable in ("ghi", OWN_VALUES):
            values = windowed_field(frame, partial(self.raster.read, period))
        else:
            values = windowed_field(frame, partial(self._window, variable, period, frame, region))
        if self.raster is None or self.solar:
            return labelled(values, variable, period)
        title = self.raster.grid.description or f"Values of {self.raster.grid.name}"
        return values.rename(variable).assign_attrs(units=self.raster.unit, long_name=title)

    def _window(
        self, variable: str, period: Period, frame: Frame, region: str, rows: slice, cols: slice
    ) -> np.ndarray:
        places = Places(frame.lat[rows, None], frame.lon[None, cols], period, region)
        model = self.model
        if self.raster is not None:
            model = replace(model, sky=partial(raster_sky, self.raster, (rows, cols)))
        if variable == "pv":
            return pv_yield(model.sky, places, air_temperature(self.panel), self.panel)
        return sky_values(model.sky, places)[variable]

    def sheets(
        self, variable: str, period: Period, regions: Any, shapes: np.ndarray
    ) -> list[Sheet]:
        """The fields under ``shapes``, which lie in the named ``regions``."""
        if variable == "pv":
            lon, lat = shapely.total_bounds(shapes).reshape(2, 2).T
            warn_of_fallback_air(Places(lat, lon, period), self.panel)
        if self.raster is not None:
            values = self.field(variable, period, self.raster.frame)
            return [Sheet(values, np.arange(len(shapes)), shapes)]
        # A margin of true values lets contours reach the border without flattening.
        return [
            Sheet(self.field(variable, period, self._frame(pieces), region), ids, pieces)
            for region, ids, pieces in model_pieces(self.model, np.asarray(regions), shapes)
        ]

    def at_points(self) -> Model:
        """The model to evaluate at scattered places."""
        if self.raster is None:
            return self.model
        return replace(self.model, sky=partial(_scattered_sky, self.raster, {}))

    def _frame(self, shapes: np.ndarray) -> Frame:
        return Frame.around(tuple(shapely.total_bounds(shapes)), self.resolution, margin=1)

    def survey(self, variable: str, period: Period, regions: Any, shapes: np.ndarray) -> Survey:
        return Survey(self.sheets(variable, period, regions, shapes), len(shapes))

    def dataset(
        self, variable: str, period: Period, zones: gpd.GeoDataFrame, known: Any = None
    ) -> xr.Dataset:
        """The grids to hand over. ``known`` is a raster's variable if it is already read."""
        if self.raster is not None:
            frame = self.raster.frame
            fields = {variable: self.field(variable, period, frame) if known is None else known}
            if self.solar and variable != "ghi":
                fields["ghi"] = self.field("ghi", period, frame)
            return xr.Dataset(fields)
        grid = make_grid(zones, self.resolution)
        result = evaluate_period(grid, self.model, period)
        if variable == "pv":
            result["pv"] = self._pv_like(result["ghi"], period)
        return result

    def _pv_like(self, ghi: xr.DataArray, period: Period) -> xr.DataArray:
        lat, lon = ghi["lat"].to_numpy()[:, None], ghi["lon"].to_numpy()[None, :]
        regions = model_regions(self.model, lat, lon, ghi.coords.get("model_region", ""))
        places = Places(lat, lon, period, regions)
        values = pv_yield(self.model.sky, places, air_temperature(self.panel), self.panel)
        return labelled(ghi.copy(data=np.where(ghi.isnull(), np.nan, values)), "pv", period)


def raster_sky(raster: Raster, window: tuple[slice, slice], places: Places) -> tuple:
    """Sunshine and clearness of a window's cells."""
    return _sky_of(raster, raster.read(places.period, *window), places)


def _scattered_sky(raster: Raster, seen: dict, places: Places) -> tuple:
    """Those of the cells that hold some points, each band being read once."""
    period = places.period if len(raster.grid.months) > 1 else ANNUAL
    key = period, places.lat.tobytes(), places.lon.tobytes()
    if key not in seen:
        seen[key] = raster.read_at(period, places.lat, places.lon)
    return _sky_of(raster, seen[key], places)


def _sky_of(raster: Raster, ghi: np.ndarray, places: Places) -> tuple:
    """One band's clearness holds for every month."""
    own = raster.monthly or places.period.month in raster.grid.months
    h0 = sun.period_means(places.lat, (places.period if own else ANNUAL).days)[0]
    with np.errstate(divide="ignore", invalid="ignore"):
        kt = ghi / (h0 * sun.GHI_PER_SPP)
    return calibrated.sunshine(places.lat, kt).clip(0, 1), kt


def raster_model(raster: Raster) -> Model:
    """A stand-in that carries a raster's name and notes; ``raster_sky`` gives its values."""
    name = raster.grid.name
    return Model(name, name, f"Raster: {name}", lambda places: (np.array(np.nan),) * 2)


def open_source(
    shapes: np.ndarray,
    period: Period,
    panel: Panel,
    *,
    model: Any = None,
    raster: Any = None,
    resolution: float | None = None,
    unit: str | None = None,
    band: str | None = None,
    crs: Any = None,
    level: float | None = None,
) -> Source:
    """The source that the options name, checked against the zones and the period."""
    check_exclusive(model=model, raster=raster)
    if raster is None:
        if unit is not None or band is not None:
            raise UgsolarError("`unit` and `band` describe a raster. Give `raster` too.")
        chosen = load_model(model)
        step = DEFAULT_RESOLUTION if resolution is None else resolution
        frame = grid_frame(shapes, step)
        check_domain(chosen, frame.lat, frame.lon)
        return Source(chosen, panel, resolution=step)
    if resolution is not None:
        raise UgsolarError("A raster is used at its own resolution. Leave out `resolution`.")
    bounds = tuple(shapely.total_bounds(shapes))
    found = read_raster(raster, bounds, RasterFile(unit=unit, crs=crs, band=band), level)
    found.check_period(period)
    return Source(raster_model(found), panel, found)


def source_notes(source: Source, variable: str, period: Period) -> list[str]:
    """What a reader must know to interpret the numbers."""
    notes = list(source.model.notes)
    if variable == "spp":
        notes.append(units.SPP_NOTE)
    if variable == "pv":
        notes.append(describe(source.panel))
    if variable == "rsh" and source.raster is not None:
        notes.append("Sunshine is derived from the raster's irradiation, not measured.")
    if variable == "pv" and not source.seasonal:
        notes.append("The raster has one band, so its clearness is taken to hold in every month.")
    if period == WORST:
        lowest = "yield" if variable == "pv" else "irradiation"
        notes.append(f"Each place is shown in its own month of lowest {lowest}.")
    return notes
