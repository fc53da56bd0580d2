"""``sites`` and its result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.maps import (
    MapInputs,
    SolarMap,
    add_ranks_if_known,
    compute_map,
    map_run,
    open_inputs,
    public_map,
)
from ugsolar_gis.api.results import Glance, Result, check_formats, public_fields
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import keeping_journal, progress, without_feedback
from ugsolar_gis.geo.tiles import use_cluster
from ugsolar_gis.inputs.siting.gathering import gather_criteria
from ugsolar_gis.jobs.isodoses.mapping import make_search_map, survey_field
from ugsolar_gis.jobs.siting.site_findings import warn_of_parks
from ugsolar_gis.jobs.siting.site_plan import SitePlan, SiteTables, check_plant_options, find_sites
from ugsolar_gis.journal import Journal
from ugsolar_gis.options.by_job import SITES_FORMATS, MapOptions, SitesOptions
from ugsolar_gis.outputs.files.run_description import Run
from ugsolar_gis.outputs.wording import totals_in_words
from ugsolar_gis.resources.resource import require_variable
from ugsolar_gis.solar.periods import ANNUAL

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Sites(SiteTables, Result):
    """The result of ``sites``, which describes it."""

    _job: SitePlan
    _kinds: frozenset[str]  # of output to save
    _map_options: MapOptions
    _map_journal: Journal

    @cached_property
    def resource(self) -> SolarMap:
        """The solar map of the area. A search needs no isodoses, so they are made on first use."""
        search_map = self._job.map
        inputs = MapInputs(search_map.resource, search_map.area, search_map.period)
        kinds = self._kinds | {"tables", "vectors"}
        with without_feedback(), keeping_journal() as journal:
            whole_map = compute_map(inputs, self._map_options, kinds)
        journal.uses = self._map_journal.uses
        journal.parts = self._map_journal.parts
        return public_map(whole_map, self._map_options, kinds, journal)

    def save(self, folder: StrPath, format: str | Iterable[str] = ()) -> Path:
        """Write the outputs, all or nothing. ``format="gpkg"`` adds a GeoPackage."""
        from ugsolar_gis.outputs.saving import save_sites

        formats = check_formats(format, SITES_FORMATS, self._kinds)
        save_sites(self._job, self._run, folder, self._kinds, formats)
        return Path(folder)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the zones on matplotlib axes, new ones by default, and return them."""
        from ugsolar_gis.outputs.figures.site_maps import plot_sites

        return plot_sites(self._job, ax)

    def _glance(self) -> Glance:
        columns = ["district", "area_km2", "capacity_mw", "energy_gwh", "lcoe_usd_mwh"]
        remarks = [*self.findings, *self.notes]
        if self.plants is None:
            return Glance(
                ", ".join(totals_in_words(self.zones)), self.zones[["zone", *columns]], remarks
            )
        table = self.plants[["plant", "lat", "lon", *columns]]
        return Glance(", ".join(totals_in_words(self.plants)), table, remarks)


@takes_options(SitesOptions)
def sites(options: SitesOptions) -> Sites:
    """Find and rank buildable zones and, given their size, sites for plants.

    Parameters
    ----------
    {options}

    Returns
    -------
    Sites
        ``zones`` is a GeoDataFrame, cheapest first, in km², MW, GWh a year and USD/MWh;
        ``districts`` has their totals, and ``exclusions`` the km² that each criterion removed.
        With ``grid``, each site has the ``connection`` that can take it.
        ``plants`` has the footprints, or is None without ``plant_mw``. ``findings`` says what land
        was set aside and which plants are level. ``resource`` is the solar map.
        It has ``plot()`` and ``save(folder)``.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> plan = ug.sites(district="Soroti", top_percent=50, max_area=50)
    >>> bool(plan.zones["area_km2"].max() <= 50), plan.parks_excluded
    (True, False)
    >>> ug.sites(district="Soroti", plant_mw=20, count=2).plants["capacity_mw"].tolist()
    [20, 20]
    """
    with keeping_journal() as journal, use_cluster(options.scheduler):
        check_plant_options(options)
        if options.kinds == {"rasters"}:
            raise UgsolarError("A search has no rasters. Give `only` tables, vectors or report.")
        if options.plant_mw and options.threshold is None and options.top_percent is None:
            options = options.replace(top_percent=100)
        progress("Reading the layers")
        options, criteria = gather_criteria(options)
        warn_of_parks(criteria.exclude)
        with keeping_journal() as map_journal:
            search_map = make_search_map(survey_field(*open_inputs(options), options), options)
        require_variable(search_map.resource, "pv")
        search_map.resource.check_period(ANNUAL)
        if options.kinds != {"tables"}:  # no table of a search has the districts' national ranks
            search_map = add_ranks_if_known(search_map, options)
        plan = find_sites(search_map, criteria, options)
    return Sites(
        **public_fields(plan, SiteTables),
        _run=_sites_run(plan, options, journal),
        _job=plan,
        _kinds=options.kinds,
        _map_options=options.part(MapOptions),
        _map_journal=map_journal,
    )


def _sites_run(plan: SitePlan, options: SitesOptions, journal: Journal) -> Run:
    """Describe a search for ``run.json``: its map's run, with the search's options and layers."""
    run = map_run(plan.map, options.part(MapOptions), journal)
    layers = {name: getattr(options, name) for name in ("exclude", "near", "grid", "dem")}
    return run._replace(
        job="sites",
        options={**run.options, "min_area": options.least_km2, **layers, **options.given_values()},
        inputs=run.inputs + plan.criteria.files,
        credits=plan.credits,
    )
