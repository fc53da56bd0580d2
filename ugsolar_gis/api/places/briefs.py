"""The public function ``brief``, and its result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis import bundle
from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.maps import open_and_outline_map
from ugsolar_gis.api.places.place_inputs import open_gazetteer
from ugsolar_gis.api.results import Glance, Result, public_fields
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import keeping_journal, respell, without_feedback
from ugsolar_gis.inputs.files import files_among, name_of
from ugsolar_gis.inputs.places.districts import assign_districts
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.inputs.places.place import Place
from ugsolar_gis.inputs.places.place_names import POINT
from ugsolar_gis.inputs.places.search import find_place
from ugsolar_gis.inputs.vectors.zone_credits import credit_of_zones
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.places.place_brief import BriefTables, PlaceBrief, make_brief
from ugsolar_gis.notes import Caution
from ugsolar_gis.options.by_job import BriefOptions, MapOptions
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.outputs.files.run_description import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ISODOSE_INTERVAL = 0.1  # kWh/m²/day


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
        from ugsolar_gis.outputs.figures.brief_page import plot_brief

        return plot_brief(self._job, ax)

    def _glance(self) -> Glance:
        title = f"{self.place}, {self._job.headline}"
        return Glance(title, self.months, [*self.findings, *self.notes])


@takes_options(BriefOptions)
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
    with keeping_journal() as journal:
        gazetteer = _open_brief_gazetteer(options)
        place = find_place(options.place, gazetteer, prefer_areas=True)
        remarks: list[str] = []
        if place.remark:
            remarks.append(Caution(respell(place.remark)))
        if place.kind == POINT:
            spot = pd.DataFrame({"lat": [place.point.y], "lon": [place.point.x]})
            _, border_doubts = assign_districts(spot, gazetteer.borders)
            remarks += border_doubts
        national_map = _make_national_map(options, gazetteer, place)
        job = make_brief(place.stand_in or place, national_map, remarks)
    credits = list(national_map.credits)
    if place.stand_in:
        credits.append(bundle.SUBCOUNTIES_CREDIT)
    inputs = files_among(options.model, options.boundaries)
    run = Run("brief", options.given_values(), inputs, credits, journal)
    return Brief(**public_fields(job, BriefTables), _run=run, _job=job)


def _open_brief_gazetteer(options: BriefOptions) -> Gazetteer:
    """Open the names and borders. A brief takes no CRS, so a layer must have its own."""
    try:
        return open_gazetteer(options.boundaries, None)
    except UgsolarError as error:
        if "crs" not in error.options:
            raise
        raise UgsolarError(
            f"{name_of(options.boundaries)} lacks a coordinate reference system that fits it. "
            "Export it again with one."
        ) from None


def _make_national_map(options: BriefOptions, gazetteer: Gazetteer, place: Place) -> IsodoseMap:
    """Map all Uganda: by a user's districts if they cover it, and else by the bundled ones."""
    map_options = MapOptions(variable="ghi", interval=_ISODOSE_INTERVAL, model=options.model)
    map_options = map_options.replace(**options.part(Panel).given_values())
    if gazetteer.is_bundled:
        return open_and_outline_map(map_options)
    from ugsolar_gis.inputs.places.users_borders import national_districts  # slow to load

    districts = national_districts(gazetteer.borders)
    with without_feedback():  # the layer has been reported on, under its own name
        national_map = open_and_outline_map(map_options.replace(boundaries=districts))
    _, *other_credits = national_map.area.credits
    credits = [credit_of_zones(options.boundaries)]
    has_bundled_outline = not gazetteer.districts_not_in_layer.isdisjoint(place.districts)
    if districts is None or has_bundled_outline:
        credits.append(bundle.DISTRICTS_CREDIT)
    credits += other_credits
    area = replace(national_map.area, credits=tuple(credits))
    return replace(national_map, area=area)
