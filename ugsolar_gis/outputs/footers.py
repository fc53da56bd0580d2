"""The sentences under a picture, most important first. As many as fit three lines are printed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ugsolar_gis import bundle
from ugsolar_gis.notes import Assumption, Caution, brief_forms
from ugsolar_gis.outputs.wording import decimals_to_tell_apart, exclusions_sentence, rule_sentence
from ugsolar_gis.solar.uncertainty import uncertainty_notes

if TYPE_CHECKING:
    from ugsolar_gis.inputs.vectors.zones import Area
    from ugsolar_gis.jobs.isodoses.result import IsodoseMap
    from ugsolar_gis.jobs.places.place_brief import PlaceBrief
    from ugsolar_gis.jobs.siting.site_plan import SitePlan
    from ugsolar_gis.outputs.look import Scale
    from ugsolar_gis.outputs.shading import Shading

SMOOTHING_NOTE = "Isodoses are smoothed here, but not in the saved bands."
_SQUEEZE_WORTH_SAYING = 3  # times as much value to a step of colour as among the usual values
_LONGEST_EXCLUSIONS = 130  # characters


def map_footer(result: IsodoseMap, shading: Shading) -> list[str]:
    """List the sentences under an isodose map."""
    sentences = []
    if len(result.concentrated):
        sentences.append(rule_sentence(result))
    else:
        sentences.append(f"No land is {result.rule}.")
    squeezed_ends = _squeezed_ends(shading.scale)
    if squeezed_ends:
        sentences.append(f"The colours are squeezed {' and '.join(squeezed_ends)}.")
    if shading.is_smoothed:
        sentences.append(SMOOTHING_NOTE)
    sentences += result.cautions
    if result.errors.own == 0:  # a raster, whose cautions say nothing of the ± above the map
        sentences += brief_forms(uncertainty_notes(result.errors), Caution)
    return sentences


def _squeezed_ends(scale: Scale) -> list[str]:
    """Say beyond which values a step of colour stands for much more than among the usual ones."""
    low_span, usual_span, high_span = np.diff(scale.values)
    low_share, usual_share, high_share = np.diff(scale.places)  # of the ramp
    digits = decimals_to_tell_apart([scale.usual_low, scale.usual_high])
    ends = []
    # The spans per share are compared without dividing, as a share may be zero.
    if low_span * usual_share > _SQUEEZE_WORTH_SAYING * usual_span * low_share:
        ends.append(f"below {scale.usual_low:,.{digits}f}")
    if high_span * usual_share > _SQUEEZE_WORTH_SAYING * usual_span * high_share:
        ends.append(f"above {scale.usual_high:,.{digits}f}")
    return ends


def sites_footer(plan: SitePlan) -> list[str]:
    """List the sentences under a map of sites."""
    if plan.exclusions.empty:
        return plan.cautions
    excluded = exclusions_sentence(plan, _LONGEST_EXCLUSIONS).replace(" km2", " km²")
    return [excluded, *plan.cautions]


def credits_to_show(credits: list[str], area: Area) -> list[str]:
    """List the credits under a map, without that of the lakes where there are none."""
    if len(area.lakes):
        return list(credits)
    return [credit for credit in credits if credit != bundle.LAKES_CREDIT]


def brief_footer(brief: PlaceBrief) -> list[str]:
    """List the sentences at the foot of a brief.

    They leave out how the place's name was found, which the page's reader did not ask.
    """
    cautions = [caution for caution in brief.cautions if caution not in brief.remarks]
    return cautions + brief_forms(brief.notes, Assumption)
