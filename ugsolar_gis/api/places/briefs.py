"""``brief`` and its result."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis.api.keywords import takes
from ugsolar_gis.api.maps import mapped
from ugsolar_gis.api.results import Glance, Result, shown
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.feedback import recording
from ugsolar_gis.inputs.files import files_among
from ugsolar_gis.inputs.places import gazetteer
from ugsolar_gis.jobs.places.brief import BriefTables, PlaceBrief, make_brief
from ugsolar_gis.options.by_job import BriefOptions, MapOptions
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.outputs.files.record import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INTERVAL = 0.1  # kWh/m²/day


@dataclass(frozen=True, repr=False, eq=False)
class Brief(BriefTables, Result):
    """The result of ``brief``, which describes it."""

    _job: PlaceBrief

    def save(self, folder: StrPath) -> Path:
        """Write ``brief.pdf`` and the months, all or nothing."""
        from ugsolar_gis.outputs.saving import save_brief

        save_brief(self._job, self._run, folder)
        return Path(folder)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the twelve months on matplotlib axes, new ones by default, and return them."""
        from ugsolar_gis.outputs.figures.brief import plot_brief

        return plot_brief(self._job, ax)

    def _glance(self) -> Glance:
        title = f"{self.place}, {self.ghi:.2f} kWh/m²/day, {self.pv:,.0f} kWh/kWp/year"
        return Glance(title, self.months, [*self.findings, *self.notes])


@takes(BriefOptions)
def brief(options: BriefOptions) -> Brief:
    """The solar resource of one place in Uganda, for one printed page.

    Parameters
    ----------
    {options}

    Returns
    -------
    Brief
        The year's ``ghi`` (kWh/m²/day), ``pv`` and ``pv_p90`` (kWh/kWp), the ``national_rank`` of
        its district, and ``months`` with ``ghi`` and ``pv`` a day. It has ``plot()`` and
        ``save(folder)``.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.brief("Karamoja").place
    'Karamoja sub-region'
    """
    with recording() as journal:
        place = gazetteer.find(options.place, prefer=gazetteer.DISTRICT)
        national = MapOptions(variable="ghi", interval=_INTERVAL, model=options.model)
        country = mapped(national.replace(**options.part(Panel).given()), frozenset({"report"}))
        job = make_brief(place, country)
    run = Run("brief", options.given(), files_among(options.model), country.credits, journal)
    return Brief(**shown(job, BriefTables), _run=run, _job=job)
