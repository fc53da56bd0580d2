"""QGIS styles (QML) that make the layers look like ``map.png``.

Labels read fields directly, so no name from a user's file ever enters an expression.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import lettering, look, palette, site_layers
from ugsolar_gis.outputs.files import qml
from ugsolar_gis.outputs.files.base_styles import CLOSE_VIEW, base_styles, district_labels
from ugsolar_gis.outputs.files.qml import Label, Placement, Rule
from ugsolar_gis.outputs.lettering import Face
from ugsolar_gis.outputs.look import Pen
from ugsolar_gis.outputs.wording import band_decimals
from ugsolar_gis.solar.sun import GHI_PER_SPP
from ugsolar_gis.solar.units import GHI_UNIT, pretty_unit, with_unit

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.site_plan import SitePlan
    from ugsolar_gis.outputs.files.base_styles import Layers
    from ugsolar_gis.outputs.shading import Shading

_NUMBERED_BEST = 10  # districts or zones
_NUMBERED_PLANTS = 30
_CLOSE_UP_DISTRICTS = 15  # a map of more has thinner lines
_NO_COST = -1.5  # stands in for a zone's missing cost, and falls in the one shade below zero
# QGIS keeps only the texts apart, so spaces make room for the discs.
_RANK = Label(
    """' ' || "rank" || ' '""", lettering.RANK, Placement.CENTRED, priority=10, disc=palette.INK
)
_LEVEL_FACE = Face(6, palette.ISODOSE, lettering.HALO)
_LEVEL = Label("label", _LEVEL_FACE, Placement.ALONG, priority=0, least_mm=24)
_EDGE_LEVEL = _LEVEL._replace(face=_LEVEL_FACE._replace(bold=True))
# With its voltage, a substation's name is not taken for that of its town.
_NAME_AND_VOLTAGE = (
    """if("name" ILIKE '%kV%' OR "voltage" NOT LIKE '%kV', "name", "name" || ' ' || "voltage")"""
)


def map_styles(result: IsodoseMap, shading: Shading | None, layers: Layers) -> dict[str, str]:
    """Style an isodose map's layers, and its variable's raster."""
    decimals = band_decimals(result.bands)
    edge_level = _EDGE_LEVEL._replace(text=f'format_number("level", {decimals})')
    hatched = [qml.hatch(look.HATCH, look.HATCH_POINTS), qml.line(look.CONCENTRATED)]
    styles = {
        "isodose_lines": qml.single_symbol("line", [qml.line(look.BAND_EDGE)], [edge_level]),
        "concentrated": qml.single_symbol("fill", hatched),
        "districts": _ranked_districts_style(layers),
    }
    if shading is not None:
        styles["contours"] = _contours_style(shading)
    return styles | _colour_styles(result) | base_styles(layers)


def _colour_styles(result: IsodoseMap) -> dict[str, str]:
    """Shade the variable's raster and fill its bands, on one scale."""
    scale = look.colour_scale(result)
    decimals = band_decimals(result.bands)

    def legend_text(*values: float) -> str:
        """Write a value or a range with its unit, and SPP as irradiation too."""
        numbers = " – ".join(f"{value:,.{decimals}f}" for value in values)
        text = with_unit(numbers, result.unit)
        if result.variable != "spp":
            return text
        irradiation = " – ".join(f"{value * GHI_PER_SPP:.2f}" for value in values)
        return f"{text} ({irradiation} {pretty_unit(GHI_UNIT)})"

    shades = [
        shade._replace(label=legend_text(shade.lower, shade.upper))
        for shade in reversed(scale.shades(result.bands))
    ]
    ends = (legend_text(scale.values[0]), legend_text(scale.values[-1]))
    middle = '("lower" + "upper") / 2'
    return {
        result.variable: qml.colour_ramp(scale.stops(), ends),
        "isodose_bands": qml.by_ranges(middle, shades, outline=None),
        "district_bands": qml.by_ranges(middle, shades, outline=look.DISTRICT),
    }


def _ranked_districts_style(layers: Layers) -> str:
    """Outline and name the districts, and number the best if there is more than one."""
    numbered = _NUMBERED_BEST if len(layers["districts"]) > 1 else 0
    rank = _RANK._replace(condition=f'"rank" <= {numbered} AND "mean" IS NOT NULL')
    border = qml.line_on_ground(look.DISTRICT, palette.SUNLIT)
    return qml.single_symbol("fill", border, [*district_labels(layers, numbered), rank])


def _contours_style(shading: Shading) -> str:
    """Draw and number the isodoses, with the bands' edges heavier if the picture has them so."""
    is_heavy = '"is_edge"' if shading.is_heavy(is_edge=True) else "false"
    conditions = {look.BAND_EDGE: is_heavy, look.ISODOSE: f"NOT {is_heavy}"}
    rules = [
        Rule(pen.label, pen.label, conditions[pen], [qml.line(pen)])
        for pen, _ in shading.lines_by_pen()
    ]
    # Wide enough that the line does not show between the digits.
    on_own_colour = {"BufferColor": '"colour"', "BufferOpacity": "100", "BufferSize": "2.1"}
    levels = [
        _EDGE_LEVEL._replace(condition=is_heavy, expressions=on_own_colour),
        _LEVEL._replace(condition=f"NOT {is_heavy}", expressions=on_own_colour),
    ]
    return qml.by_rules("line", rules, levels)


def site_styles(plan: SitePlan, layers: Layers) -> dict[str, str]:
    """Style the layers of a search for sites."""
    border = qml.line(look.DISTRICT_ON_PALE)
    spur = qml.line(Pen("Spur", palette.INK, 1.1))
    return base_styles(layers) | {
        "districts": qml.single_symbol("fill", [border], district_labels(layers)),
        "zones": _zones_by_cost_style(plan) if plan.plants is None else _eligible_land_style(),
        "plants": _plants_style(),
        "concentrated": qml.single_symbol("fill", [qml.fill(palette.EXCLUDED)]),  # under the zones
        "protected": qml.single_symbol("fill", [qml.fill(palette.PARK)]),
        "networks": _networks_style(plan, set(layers["networks"]["number"])),
        "grid_substations": _substations_style(),
        "spurs": qml.single_symbol("line", [spur]),
    }


def _zones_by_cost_style(plan: SitePlan) -> str:
    shades = []
    for shade in palette.cost_shades(plan.zones):
        is_of_costs = shade.upper >= 0
        shades.append(shade._replace(label=f"{shade.label} USD/MWh") if is_of_costs else shade)
    edge = Pen("", "#ffffff", 0.15, 0.7)
    is_best = f'"rank" <= {_NUMBERED_BEST}'
    best = _RANK._replace(placement=Placement.AROUND, condition=is_best, distance=2.6, leader=True)
    return qml.by_ranges(f'coalesce("lcoe_usd_mwh", {_NO_COST})', shades, edge, [best])


def _eligible_land_style() -> str:
    seam = Pen("", palette.ELIGIBLE, 0.3)  # or the ground would show between the zones
    return qml.single_symbol("fill", [qml.fill(palette.ELIGIBLE), qml.line(seam)])


def _plants_style() -> str:
    dot = qml.marker_at_centre(qml.marker("circle", 2.3, palette.PLANT))
    is_numbered = f'"rank" <= {_NUMBERED_PLANTS}'
    rank = _RANK._replace(placement=Placement.AROUND, condition=is_numbered, distance=2, repels=10)
    return qml.single_symbol("fill", [qml.fill_without_key(palette.PLANT), dot], [rank])


def _networks_style(plan: SitePlan, numbers_drawn: set[int]) -> str:
    """Give a rule to each kind of line or road that the layer holds, which it knows by number."""
    is_close_up = len(plan.map.area.zones) <= _CLOSE_UP_DISTRICTS
    usual_points = 0.8 if is_close_up else 0.4
    rules = []
    for number, network in enumerate(site_layers.network_layers(plan)):
        if number in numbers_drawn:
            line = qml.line(Pen(network.label, network.colour, usual_points * network.width))
            rules.append(Rule(f"network{number}", network.label, f'"number" = {number}', [line]))
    return qml.by_rules("line", rules)


def _substations_style() -> str:
    face = Face(6.5, palette.TRANSMISSION, lettering.HALO)
    name = Label(
        _NAME_AND_VOLTAGE,
        face,
        Placement.AROUND,
        priority=8,
        condition=CLOSE_VIEW,
        distance=2,
        repels=10,
    )
    return qml.single_symbol("marker", [qml.marker("square", 2.8, palette.TRANSMISSION)], [name])
