"""QGIS styles (QML) that make the layers look like ``map.png``.

Labels read fields directly, so no name from a user's file ever enters an expression.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import palette, site_layers
from ugsolar_gis.outputs.templating import template
from ugsolar_gis.outputs.wording import band_decimals
from ugsolar_gis.solar.units import pretty

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.siting import SitePlan


class _Label(NamedTuple):
    """``text`` is a field or an expression; ``placement`` is 0 around, 2 along a line, 4 inside."""

    text: str
    colour: str
    size: float
    placement: int
    italic: bool = False
    bold: bool = False
    priority: int = 5
    rules: Mapping[str, str] = {}  # expressions for QGIS's label properties


# A page is sharp enough for small names at any scale, and a screen is not.
_BY_SCALE = {
    "Show": "@layout_name IS NOT NULL OR @map_scale < 3500000",
    "Size": "scale_linear(@map_scale, 1000000, 3500000, 9, 5)",
}


def _qml(kind: str = "fill", **parts: object) -> str:
    defaults = {"fill": None, "shades": None, "label": None, "stroke": None, "width": 0, "dot": 0}
    return template("style.qml").render(defaults | parts, kind=kind)


def _shared() -> dict[str, str]:
    names = _Label("district", palette.INK, 8, 4, rules=_BY_SCALE)
    towns = _Label("town", "#000000", 7, 0, bold=True, priority=7)
    return {
        "concentrated": _qml(stroke=palette.CONCENTRATED, width=0.6),
        "districts": _qml(stroke=palette.BORDER, width=0.12, label=names),
        "lakes": _qml(fill=palette.WATER, stroke=palette.SHORE, width=0.12),
        "towns": _qml("marker", stroke="#000000", dot=1.6, label=towns),
    }


def map_styles(result: IsodoseMap) -> dict[str, str]:
    unit = pretty(result.unit)
    shades = [s._replace(label=f"{s.label} {unit}") for s in palette.band_shades(result.bands)]
    level = f'format_number("level", {band_decimals(result.bands)})'
    levels = _Label(level, palette.ISODOSE, 7, 2, italic=True, priority=3)
    banded = partial(_qml, shades=shades[::-1], attribute='("lower" + "upper") / 2')
    return _shared() | {
        "isodose_bands": banded(),
        "district_bands": banded(stroke=palette.BORDER, width=0.08),
        "isodose_lines": _qml("line", stroke=palette.ISODOSE, width=0.2, label=levels),
    }


def site_styles(result: SitePlan) -> dict[str, str]:
    shades = [
        shade._replace(label=f"{shade.label} USD/MWh") if shade.upper >= 0 else shade
        for shade in palette.cost_shades(result.zones)
    ]
    cost = 'coalesce("lcoe_usd_mwh", -1.5)'
    substation = _Label("name", palette.TRANSMISSION, 7, 0, priority=6)
    best = _Label('to_string("rank")', palette.PLANT, 10, 0, bold=True, priority=10)
    first_ten = best._replace(rules={"Show": '"rank" <= 10'})
    zones = _qml(shades=shades, attribute=cost, stroke="#ffffff", width=0.08, label=first_ten)
    lines = [
        palette.Shade(i - 0.5, i + 0.5, each.label, each.colour, np.array([i]))
        for i, each in enumerate(site_layers.networks(result))
    ]
    return _shared() | {
        "zones": zones if result.plants is None else _qml(fill=palette.ELIGIBLE),
        "plants": _qml(stroke=palette.PLANT, width=0.4, dot=2.6, label=best),
        "concentrated": _qml(fill=palette.EXCLUDED),  # where no zone covers it
        "protected": _qml(fill=palette.PARK),
        "networks": _qml("line", shades=lines, attribute="number", stroke=palette.INK, width=0.35),
        "grid_substations": _qml("marker", stroke=palette.TRANSMISSION, dot=2.2, label=substation),
        "spurs": _qml("line", stroke=palette.INK, width=0.6),
    }
