"""The words around a map, the same on its picture and, through ``run.json``, in QGIS."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from ugsolar_gis.outputs.footers import credits_to_show
from ugsolar_gis.outputs.wording import headline_in_words, sites_title, totals_in_words

if TYPE_CHECKING:
    from ugsolar_gis.jobs.isodoses.result import FieldMap
    from ugsolar_gis.jobs.siting.site_plan import SitePlan


class Caption(NamedTuple):
    """What a map shows, of where, what that comes to, and from whose data."""

    title: str
    area: str
    figures: list[str]
    source: str
    credits: list[str]


def map_caption(result: FieldMap) -> Caption:
    """Word the caption of a solar map."""
    return Caption(
        title=result.title,
        area=result.area.name,
        figures=[f"On average {headline_in_words(result)}"],
        source=result.about.label,
        credits=credits_to_show(result.credits, result.area),
    )


def sites_caption(plan: SitePlan) -> Caption:
    """Word the caption of a search's plants or, if it looked for none, of its zones."""
    sites = plan.zones if plan.plants is None else plan.plants
    return Caption(
        title=sites_title(plan),
        area=plan.map.area.name,
        figures=totals_in_words(sites, plan.errors.pv),
        source=plan.map.about.label,
        credits=credits_to_show(plan.credits, plan.map.area),
    )
