"""The layout of a map's colour bar: its colours, its lines and the figures beside it."""

from typing import NamedTuple

import numpy as np

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import look, palette
from ugsolar_gis.outputs.shading import Shading
from ugsolar_gis.outputs.wording import decimals_to_tell_apart, shorten_text
from ugsolar_gis.solar.sun import GHI_PER_SPP
from ugsolar_gis.solar.units import GHI_UNIT, pretty_unit

_COLOUR_COUNT = 65


class Tick(NamedTuple):
    """A mark on the bar."""

    place: float  # along the bar, from 0 to 1
    text: str
    is_heavy: bool = False


class Side(NamedTuple):
    """The figures along one side of the bar, in one unit."""

    heading: str
    ticks: list[Tick]


class ColourBar(NamedTuple):
    """All that is needed to draw a colour bar, in a picture, a report or QGIS."""

    colours: list[str]  # evenly spaced, from the lowest value
    lines: list[Tick]  # the isodoses
    own: Side  # in the map's own unit
    other: Side | None  # the same in a second unit


def lay_out_colour_bar(result: IsodoseMap, shading: Shading, least_gap: float) -> ColourBar:
    """Lay out the bar, with its figures at least ``least_gap`` of its length apart."""
    scale = shading.scale
    colours = palette.sun_colours(np.linspace(scale.places[0], scale.places[-1], _COLOUR_COUNT))
    isodose_ticks = _isodose_ticks(shading)
    lines = _ticks_with_room(isodose_ticks, least_gap / 3)
    ticks = _ticks_with_room(_end_ticks(shading) + isodose_ticks, least_gap)
    unit = shorten_text(pretty_unit(result.unit), 24)
    if result.variable != "spp":
        return ColourBar(colours, lines, Side(unit, ticks), None)
    ghi_side = Side(pretty_unit(GHI_UNIT), _ticks_with_room(_ghi_ticks(scale), least_gap))
    return ColourBar(colours, lines, Side(f"SPP, {unit}", ticks), ghi_side)


def _place_on_bar(scale: look.Scale, value: float) -> float:
    """Tell how far along the bar a value lies. The bar shows only the colours that are used."""
    first, last = scale.places[0], scale.places[-1]
    if last > first:
        return float((scale.place(value) - first) / (last - first))
    return 0.5


def _isodose_ticks(shading: Shading) -> list[Tick]:
    """Make a tick for each isodose: the heavy ones first, and then from the top down."""
    ticks = [
        Tick(_place_on_bar(shading.scale, row.level), row.label, shading.is_heavy(row.is_edge))
        for row in shading.isodoses.itertuples()
    ]
    return sorted(ticks, key=lambda tick: (tick.is_heavy, tick.place), reverse=True)


def _end_ticks(shading: Shading) -> list[Tick]:
    """Make the ticks of the highest and the lowest value."""
    scale = shading.scale
    ends = [scale.highest, scale.lowest]
    digits = decimals_to_tell_apart(ends)
    if np.isin(np.round(ends, digits), shading.isodoses["level"]).any():
        digits += 1  # or an end would be labelled as the line beside it
    return [Tick(_place_on_bar(scale, value), f"{value:,.{digits}f}") for value in ends]


def _ghi_ticks(spp_scale: look.Scale) -> list[Tick]:
    """Make ticks at round values of daily irradiation on a bar of SPP, from the top down."""
    ghi_scale = spp_scale._replace(values=spp_scale.values * GHI_PER_SPP)
    levels = look.round_isodose_levels(ghi_scale, edges=np.empty(0))
    if len(levels) < 2:
        levels = np.array([ghi_scale.lowest, ghi_scale.highest])
    digits = 1 if np.allclose(levels, levels.round(1)) else 2
    ghi_by_text = {f"{ghi:.{digits}f}": round(ghi, digits) for ghi in reversed(levels)}
    return [
        Tick(_place_on_bar(spp_scale, ghi / GHI_PER_SPP), text) for text, ghi in ghi_by_text.items()
    ]


def _ticks_with_room(ticks: list[Tick], least_gap: float) -> list[Tick]:
    """Keep the ticks that have room, preferring the earlier, and sort them along the bar."""
    kept: list[Tick] = []
    for tick in ticks:
        if all(abs(tick.place - other.place) >= least_gap for other in kept):
            kept.append(tick)
    return sorted(kept)
