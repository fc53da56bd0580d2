"""``solar_map`` and its result."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.models import load_model
from ugsolar_gis.api.results import Glance, Result, check_formats
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import keeping_journal, progress
from ugsolar_gis.geo.tiles import use_cluster
from ugsolar_gis.geo.zone_grids import grid_frame
from ugsolar_gis.inputs.files import files_among, plain_files
from ugsolar_gis.inputs.quantities import GHI, PV
from ugsolar_gis.inputs.rasters.raster_reader import read_raster
from ugsolar_gis.inputs.vectors.zones import Area, read_area, whole_country
from ugsolar_gis.jobs.isodoses.levels import chosen_levels
from ugsolar_gis.jobs.isodoses.mapping import add_equivalents, make_map, survey_field, tabulate_map
from ugsolar_gis.jobs.isodoses.national import add_national_ranks
from ugsolar_gis.jobs.isodoses.result import AnyTabulated, FieldMap, IsodoseMap, TabulatedMap
from ugsolar_gis.jobs.isodoses.seasons import monthly_fields
from ugsolar_gis.journal import Journal
from ugsolar_gis.options.by_job import MAP_FORMATS, MapOptions
from ugsolar_gis.options.groups import DEFAULT_BANDS, DEFAULT_RESOLUTION, Panel
from ugsolar_gis.outputs.files.run_description import Run
from ugsolar_gis.outputs.wording import averages_in_words
from ugsolar_gis.resources.gridded import check_domain
from ugsolar_gis.resources.model_resource import ModelResource
from ugsolar_gis.resources.raster_resource import RasterResource
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar.periods import Period, parse_period
from ugsolar_gis.solar.units import with_unit

if TYPE_CHECKING:
    import geopandas as gpd
    import xarray as xr
    from matplotlib.axes import Axes

    from ugsolar_gis.options.accepted import RasterLike


class MapInputs(NamedTuple):
    """What a map is made from."""

    resource: Resource
    area: Area
    period: Period


@dataclass(frozen=True, repr=False, eq=False)
class SolarMap(Result):
    """The result of ``solar_map``, which describes it."""

    field: xr.Dataset
    variable: str
    unit: str
    notes: list[str]
    _job: FieldMap  # taken as far as its outputs need
    _options: MapOptions
    _kinds: frozenset[str]  # of output to save

    @property
    def regions(self) -> pd.DataFrame:
        """Each region's values, threshold and concentrated area."""
        return self._with_tables.regions

    @property
    def districts(self) -> gpd.GeoDataFrame:
        """Each district's values and concentrated area, the best first."""
        return self._with_tables.districts

    @property
    def district_bands(self) -> gpd.GeoDataFrame:
        """Each district's area in each band."""
        return self._with_tables.district_bands

    @property
    def area_curve(self) -> pd.DataFrame:
        """Each region's area at or above each level."""
        return self._with_tables.area_curve

    @property
    def bands(self) -> gpd.GeoDataFrame:
        """The polygons between the isodoses."""
        return self._with_outlines.bands

    @property
    def lines(self) -> gpd.GeoDataFrame:
        """The isodoses."""
        return self._with_outlines.lines

    @property
    def concentrated(self) -> gpd.GeoDataFrame:
        """Each region's land at or above its threshold."""
        return self._with_outlines.concentrated

    @property
    def findings(self) -> list[str]:
        """The area's average, its national ranks, and which districts are level with the first."""
        average = f"On average: {', '.join(averages_in_words(self._job))}."
        return [average, self._job.lead] if self._job.lead else [average]

    def save(self, folder: StrPath, format: str | Iterable[str] = ()) -> Path:
        """Write the outputs, all or nothing. ``format`` adds "gpkg", "netcdf" or both."""
        from ugsolar_gis.outputs.saving import save_map

        formats = check_formats(format, MAP_FORMATS, self._kinds)
        months = monthly_fields(self._job) if "netcdf" in formats else None
        # A yield too large to keep is computed again.
        scheduler = self._options.scheduler if self.variable == "pv" else None
        with _cluster_if_still_there(scheduler):
            save_map(self._job, self._run, folder, self._kinds, formats, months)
        return Path(folder)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the isodose map on matplotlib axes, new ones by default, and return them."""
        from ugsolar_gis.outputs.figures.solar_maps import plot_map

        return plot_map(self._with_outlines, ax)

    @property
    def _with_tables(self) -> TabulatedMap:
        return self._job if isinstance(self._job, TabulatedMap) else self._with_outlines

    @cached_property
    def _with_outlines(self) -> IsodoseMap:
        """The finished map. If its outputs needed less, it is made on first use."""
        if isinstance(self._job, IsodoseMap):
            return self._job
        inputs = MapInputs(self._job.resource, self._job.area, self._job.period)
        with keeping_journal() as journal, _cluster_if_still_there(self._options.scheduler):
            journal.warnings += self.warnings  # so that only new ones are issued
            return _outline_map(inputs, self._options, frozenset({"vectors"}))

    def _glance(self) -> Glance:
        title = f"{with_unit(self._job.title, self.unit, link=', in ')}; {self._job.area.name}"
        columns = ["rank", "district", "region", "mean", "area_km2", "concentrated_km2"]
        districts = self._job.districts if isinstance(self._job, TabulatedMap) else None
        table = pd.DataFrame(districts, columns=columns)
        return Glance(title, table, [*self.findings, *self.notes])


@contextmanager
def _cluster_if_still_there(scheduler: str | None) -> Iterator[None]:
    """Run later work on the map's cluster or, if that has gone, on this machine."""
    with ExitStack() as stack:
        with suppress(UgsolarError):
            stack.enter_context(use_cluster(scheduler))
        yield


@takes_options(MapOptions)
def solar_map(options: MapOptions) -> SolarMap:
    """Map the solar resource, and tabulate it by region and district.

    Parameters
    ----------
    {options}

    Returns
    -------
    SolarMap
        ``field`` is a Dataset; ``bands``, ``lines``, ``concentrated``, ``districts`` and
        ``district_bands`` are GeoDataFrames; ``regions`` and ``area_curve`` are DataFrames. Values
        are in ``unit`` and areas in km². It has ``plot()`` and ``save(folder)``. With ``only``, a
        part that those outputs do not need is computed on first use.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.solar_map(district=["Gulu", "Kabale"], variable="ghi").districts["district"].tolist()
    ['Gulu', 'Kabale']
    """
    kinds = options.kinds
    with keeping_journal() as journal, use_cluster(options.scheduler):
        job = compute_map(open_inputs(options), options, kinds)
    return public_map(job, options, kinds, journal)


def compute_map(inputs: MapInputs, options: MapOptions, kinds: frozenset[str]) -> FieldMap:
    """Take a map as far as the ``kinds`` of output need: to its outlines, tables or field."""
    if "vectors" in kinds or "report" in kinds:
        return _outline_map(inputs, options, kinds)
    surveyed = survey_field(*inputs, options)
    if "tables" in kinds:
        return add_ranks_if_known(tabulate_map(surveyed, options), options)
    return surveyed.map


def open_and_outline_map(options: MapOptions) -> IsodoseMap:
    """Open the inputs and make a finished map, with what is needed to draw it."""
    return _outline_map(open_inputs(options), options, frozenset({"report"}))


def _outline_map(inputs: MapInputs, options: MapOptions, kinds: frozenset[str]) -> IsodoseMap:
    """Make a finished map, with what the ``kinds`` of output need besides its outlines."""
    surveyed = survey_field(*inputs, options)
    if "report" in kinds:
        surveyed = add_equivalents(surveyed)
    result = make_map(surveyed, options, by_district="vectors" in kinds)
    return add_ranks_if_known(result, options)


def open_inputs(options: MapOptions) -> MapInputs:
    """Open what a map is made from."""
    progress("Reading the inputs")
    area = read_area(options, options.keep_water)
    if options.raster is None:
        resource: Resource = _open_model(options, area)
    else:
        resource = _open_raster(options.raster, options, area)
    period = parse_period(options.period, options.day, resource.usual_period)
    resource.check_period(period)
    return MapInputs(resource, area, period)


def add_ranks_if_known(result: AnyTabulated, options: MapOptions) -> AnyTabulated:
    """Add national ranks, which only a model on a layer of all Uganda's districts has."""
    area = result.area
    if options.raster is not None or not area.is_of_uganda or area.zone_word != "district":
        return result
    return add_national_ranks(result, whole_country(area))


def _open_raster(source: RasterLike, options: MapOptions, area: Area) -> RasterResource:
    panel = options.part(Panel)
    levels = chosen_levels(options)
    if options.resolution is not None:
        raise UgsolarError("A raster is used at its own resolution. Leave out `resolution`.")
    typical_level = options.threshold if levels is None else float(np.median(levels))
    quantity = PV if options.variable == "pv" and not panel.changed_panel_options() else GHI
    raster = read_raster(source, area.bounds, options, typical_level, quantity)
    return RasterResource(raster, panel)


def _open_model(options: MapOptions, area: Area) -> ModelResource:
    chosen_levels(options)  # so that wrong ones are refused before the work
    if options.unit is not None or options.band is not None:
        raise UgsolarError("`unit` and `band` describe a raster. Give `raster` too.")
    model = load_model(options.model)
    resolution = options.resolution or DEFAULT_RESOLUTION
    frame = grid_frame(area.bounds, resolution)
    check_domain(model, frame.lat, frame.lon)
    return ModelResource(model, options.part(Panel), resolution)


def public_map(
    job: FieldMap, options: MapOptions, kinds: frozenset[str], journal: Journal
) -> SolarMap:
    """Wrap a job's map as the result that users get."""
    return SolarMap(
        field=job.field,
        variable=job.variable,
        unit=job.unit,
        notes=job.notes,
        _run=map_run(job, options, journal),
        _job=job,
        _options=options,
        _kinds=kinds,
    )


def map_run(job: FieldMap, options: MapOptions, journal: Journal) -> Run:
    """Describe a map's run for ``run.json``, with what the options that were not given came to."""
    used = {"variable": job.variable, "period": job.period.name, "bands": DEFAULT_BANDS}
    if isinstance(job.resource, ModelResource):
        used |= {"model": job.resource.model.name, "resolution": job.resource.resolution}
    inputs = plain_files(options.model) + files_among(options.raster, options.boundaries)
    return Run("map", used | options.given_values(), inputs, job.credits, journal)
