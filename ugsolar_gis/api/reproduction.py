"""The public function ``reproduce``, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis import bundle
from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.results import Glance, Result, public_fields
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import match_name
from ugsolar_gis.feedback import keeping_journal
from ugsolar_gis.inputs.files import files_among
from ugsolar_gis.inputs.vectors.zones import read_zones
from ugsolar_gis.jobs.paper_tables import (
    ASSUMED_DAY,
    PaperTables,
    RecomputedPaper,
    recompute_tables,
)
from ugsolar_gis.models.papers.published import ISODOSE_PAPER
from ugsolar_gis.options.groups import Boundaries, Zones
from ugsolar_gis.outputs.files.run_description import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class Reproduction(PaperTables, Result):
    """The result of ``reproduce``, which describes it."""

    _job: RecomputedPaper

    def save(self, folder: StrPath) -> Path:
        """Write both tables and each region's polygons and figure, all or nothing."""
        from ugsolar_gis.outputs.saving import save_reproduction

        save_reproduction(self._job, self._run, folder)
        return Path(folder)

    def plot(self, ax: Axes | None = None, region: str = "Northern") -> Axes:
        """Draw one region's isodoses on matplotlib axes, new ones by default, and return them."""
        from ugsolar_gis.outputs.figures.paper import plot_study

        region = match_name(region, self._job.studies, "region")
        return plot_study(region, self._job.studies[region], self._job.zones, ax)

    def _glance(self) -> Glance:
        rows = self.table3.query("method in ('as_printed', 'area_matched')")
        columns = ["region", "method", "level", "area_km2", "published_km2", "fitted"]
        return Glance("Tables 3 and 4 of the isodose paper", rows[columns], self.findings)


@takes_options(Boundaries)
def reproduce(options: Boundaries) -> Reproduction:
    """Recompute Tables 3 and 4 of Nnamchi et al., Development of solar isodose lines.

    Parameters
    ----------
    {options}

    Returns
    -------
    Reproduction
        ``table3`` has each region's concentrated area (km²) and level (W/m²) by five methods,
        beside the printed ones; ``table4`` its districts; ``findings`` the verdict. It has
        ``plot()`` and ``save(folder)``.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.reproduce().table3[["region", "method"]].iloc[0].tolist()
    ['Northern', 'as_printed']
    """
    boundaries = options.boundaries
    with keeping_journal() as journal:
        job = recompute_tables(read_zones(Zones(boundaries=boundaries)))
    credits = [ISODOSE_PAPER]
    if boundaries is None:
        credits.append(bundle.DISTRICTS_CREDIT)
    settings = {"boundaries": boundaries, "day": ASSUMED_DAY}
    run = Run("reproduce", settings, files_among(boundaries), credits, journal)
    return Reproduction(**public_fields(job, PaperTables), _run=run, _job=job)
