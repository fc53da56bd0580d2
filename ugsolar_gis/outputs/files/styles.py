"""QGIS styles (QML) that make the layers look like ``map.png``.

Labels read fields directly, so no name from a user's file ever enters an expression.
"""

from typing import TYPE_CHECKING, Any

from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.templating import template
from ugsolar_gis.solar.units import pretty

if TYPE_CHECKING:
    from ugsolar_gis.jobs.isodoses.result import SolarMap
    from ugsolar_gis.jobs.siting.siting import Sites


def _qml(kind: str = "fill", **parts: Any) -> str:
    defaults = {"fill": None, "shades": None, "label": None, "stroke": None, "width": 0}
    return template("style.qml").render(defaults | parts, kind=kind)


def _shared() -> dict[str, str]:
    names = {"field": "district", "expression": 0, "colour": palette.INK, "size": 8,
             "placement": 1, "italic": 0, "farthest": 2_000_000}  # fmt: skip
    return {
        "concentrated": _qml(stroke=palette.CONCENTRATED, width=0.6),
        "districts": _qml(stroke=palette.BORDER, width=0.12, label=names),
        "lakes": _qml(fill=palette.WATER, stroke=palette.SHORE, width=0.12),
    }


def map_styles(result: "SolarMap") -> dict[str, str]:
    unit = pretty(result.unit)
    shades = [s._replace(label=f"{s.label} {unit}") for s in palette.band_shades(result.bands)]
    levels = {
        "field": f'format_number("level", {palette.band_decimals(result.bands)})', "expression": 1,
        "colour": palette.ISODOSE, "size": 7, "placement": 2, "italic": 1, "farthest": 0,
    }  # fmt: skip
    banded: dict[str, Any] = {"shades": shades[::-1], "attribute": '("lower" + "upper") / 2'}
    return _shared() | {
        "isodose_bands": _qml(**banded),
        "district_bands": _qml(**banded, stroke=palette.BORDER, width=0.08),
        "isodose_lines": _qml("line", stroke=palette.ISODOSE, width=0.2, label=levels),
    }


def site_styles(result: "Sites") -> dict[str, str]:
    shades = [s._replace(label=f"{s.label} USD/MWh") for s in palette.cost_shades(result.zones)]
    zones = _qml(shades=shades, attribute="lcoe_usd_mwh", stroke="#ffffff", width=0.08)
    return _shared() | {"zones": zones}
