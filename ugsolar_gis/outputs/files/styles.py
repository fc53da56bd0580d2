"""QGIS styles (QML) that make the layers look like ``map.png``.

Labels read fields directly, so no name from a user's file ever enters an expression.
"""

from functools import partial

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting.siting import SitePlan
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.templating import template
from ugsolar_gis.outputs.wording import band_decimals
from ugsolar_gis.solar.units import pretty

_NAMES = {
    "field": "district",
    "expression": 0,
    "colour": palette.INK,
    "size": 8,
    "placement": 1,
    "italic": 0,
    "farthest": 2_000_000,
}


def _qml(kind: str = "fill", **parts: object) -> str:
    defaults = {"fill": None, "shades": None, "label": None, "stroke": None, "width": 0}
    return template("style.qml").render(defaults | parts, kind=kind)


def _shared() -> dict[str, str]:
    return {
        "concentrated": _qml(stroke=palette.CONCENTRATED, width=0.6),
        "districts": _qml(stroke=palette.BORDER, width=0.12, label=_NAMES),
        "lakes": _qml(fill=palette.WATER, stroke=palette.SHORE, width=0.12),
    }


def map_styles(result: IsodoseMap) -> dict[str, str]:
    unit = pretty(result.unit)
    shades = [s._replace(label=f"{s.label} {unit}") for s in palette.band_shades(result.bands)]
    levels = {
        "field": f'format_number("level", {band_decimals(result.bands)})',
        "expression": 1,
        "colour": palette.ISODOSE,
        "size": 7,
        "placement": 2,
        "italic": 1,
        "farthest": 0,
    }
    banded = partial(_qml, shades=shades[::-1], attribute='("lower" + "upper") / 2')
    return _shared() | {
        "isodose_bands": banded(),
        "district_bands": banded(stroke=palette.BORDER, width=0.08),
        "isodose_lines": _qml("line", stroke=palette.ISODOSE, width=0.2, label=levels),
    }


def site_styles(result: SitePlan) -> dict[str, str]:
    shades = [s._replace(label=f"{s.label} USD/MWh") for s in palette.cost_shades(result.zones)]
    zones = _qml(shades=shades, attribute="lcoe_usd_mwh", stroke="#ffffff", width=0.08)
    ranks = {"field": "plant", "colour": palette.PLANT, "size": 10, "placement": 0, "farthest": 0}
    plants = _qml(stroke=palette.PLANT, width=0.8, label=_NAMES | ranks)
    return _shared() | {"zones": zones, "plants": plants}
