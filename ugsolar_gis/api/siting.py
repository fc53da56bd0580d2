"""``sites`` and its result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis.api.keywords import takes
from ugsolar_gis.api.maps import SolarMap, mapped, public_map
from ugsolar_gis.api.results import Glance, Result, check_formats, shown
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, recording
from ugsolar_gis.geo.tiles import cluster
from ugsolar_gis.inputs.siting.gathering import gather
from ugsolar_gis.jobs.siting.findings import warn_of_parks
from ugsolar_gis.jobs.siting.siting import SitePlan, SiteTables, find_sites, spacing_metres
from ugsolar_gis.options.by_job import SITES_FORMATS, MapOptions, SitesOptions
from ugsolar_gis.outputs.wording import in_all
from ugsolar_gis.resources.resource import require
from ugsolar_gis.solar.periods import ANNUAL

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Sites(SiteTables, Result):
    """The result of ``sites``, which describes it."""

    resource: SolarMap
    _job: SitePlan
    _kinds: frozenset[str]

    def save(self, folder: StrPath, format: str | Iterable[str] = ()) -> Path:
        """Write the outputs, all or nothing. ``format="gpkg"`` adds a GeoPackage."""
        from ugsolar_gis.outputs.saving import save_sites

        extra = check_formats(format, SITES_FORMATS, self._kinds)
        save_sites(self._job, self._run, folder, extra, self._kinds)
        return Path(folder)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the zones on matplotlib axes, new ones by default, and return them."""
        from ugsolar_gis.outputs.figures.site_maps import plot_sites

        return plot_sites(self._job, ax)

    def _glance(self) -> Glance:
        columns = ["district", "area_km2", "capacity_mw", "energy_gwh", "lcoe_usd_mwh"]
        remarks = [*self.findings, *self.notes]
        if self.plants is None:
            return Glance(", ".join(in_all(self.zones)), self.zones[["zone", *columns]], remarks)
        table = self.plants[["plant", "lat", "lon", *columns]]
        return Glance(", ".join(in_all(self.plants)), table, remarks)


@takes(SitesOptions)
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
    with recording() as journal, cluster(options.scheduler):
        spacing_metres(options)
        if options.kinds == {"rasters"}:
            raise UgsolarError("A search has no rasters. Give `only` tables, vectors or report.")
        if options.plant_mw and options.threshold is None and options.top_percent is None:
            options = options.replace(top_percent=100)
        progress("Reading the layers")
        options, exclude, near, files, credits = gather(options)
        warn_of_parks(exclude)
        with recording() as map_journal:
            sunny = mapped(options, options.kinds | {"tables", "vectors"})
        require(sunny.resource, "pv")
        sunny.resource.check_period(ANNUAL)
        plan = find_sites(sunny, exclude, near, credits, options)
    resource = public_map(sunny, options.part(MapOptions), map_journal)
    used = {
        "min_area": options.least_km2,
        "exclude": options.exclude,
        "near": options.near,
        "dem": options.dem,
    }
    run = resource._run._replace(
        job="sites",
        options={**resource._run.options, **used, **options.given()},
        inputs=resource._run.inputs + files,
        credits=plan.credits,
        journal=journal,
    )
    return Sites(
        **shown(plan, SiteTables), resource=resource, _run=run, _job=plan, _kinds=options.kinds
    )
