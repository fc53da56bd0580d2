"""The notes of a search for sites: what it assumed, and what it did not check."""

from pathlib import Path

import geopandas as gpd

from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import respell
from ugsolar_gis.inputs.siting import siting_layers
from ugsolar_gis.inputs.siting.gathering import Criteria
from ugsolar_gis.jobs.siting.land import Outline
from ugsolar_gis.jobs.siting.valuing import SearchContext, mean_errors
from ugsolar_gis.notes import Assumption, Caution, Method
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.resources.accuracy import NOTABLE_SHARE, local_cautions
from ugsolar_gis.resources.resource import yield_note
from ugsolar_gis.solar.exceedance import p90_note
from ugsolar_gis.solar.uncertainty import uncertainty_notes
from ugsolar_gis.solar.units import SPP_NOTE

_CHECKED_BY_A_LAYER = {
    siting_layers.PARKS: "parks and reserves",
    siting_layers.WETLAND: "wetland",
    siting_layers.SETTLEMENTS: "settlements",
    siting_layers.FOREST: "forest",
    siting_layers.WATER: "rivers and small lakes",
    siting_layers.SLOPES: "slopes",
    siting_layers.ROADS: "roads",
}
_NEVER_CHECKED = ("the grid's spare capacity", "land tenure", "flooding")
_CHIEF_UNCHECKED = (
    "parks and reserves",
    "wetland",
    "settlements",
    "the grid's spare capacity",
    "land tenure",
)
_NAMED_IN_BRIEF = 4
_SPARE_CAPACITY = Assumption(
    "Spare capacity is not known: the operator must confirm every connection."
)


def unchecked_criteria(criteria: Criteria) -> list[str]:
    """List what a developer would check, and no layer of the search is known to stand for."""
    covered = {topic for layer in criteria.exclude for topic in layer.covers}
    if any(siting_layers.ROADS in layer.covers for layer in criteria.near):
        covered.add(siting_layers.ROADS)
    unchecked = [words for topic, words in _CHECKED_BY_A_LAYER.items() if topic not in covered]
    if criteria.network is None:
        unchecked.append("whether a line can carry the power")
    return [*unchecked, *_NEVER_CHECKED]


def scope_cautions(criteria: Criteria, context: SearchContext) -> list[str]:
    """Say where a search looked, if a folder decided that, and what it did not count or check."""
    cautions: list[str] = []
    if context.options.data is not None:
        area = context.solar_map.area.name
        folder = Path(context.options.data).absolute().name
        cautions.append(Caution(f"The area searched is {area}, with the data in '{folder}'."))
    if context.options.tracker:
        text = (
            "A tracker's extra cost and land count only if you raise `capex` and lower `density`."
        )
        cautions.append(Caution(respell(text)))
    unchecked = unchecked_criteria(criteria)
    chief = [words for words in unchecked if words in _CHIEF_UNCHECKED]
    lesser = [words for words in unchecked if words not in _CHIEF_UNCHECKED]
    in_full = f"Not checked: {', '.join(unchecked)}."
    in_brief = f"Not checked: {join_briefly(chief + lesser, _NAMED_IN_BRIEF)}."
    cautions.append(Caution(in_full, in_brief))
    return cautions


def resource_cautions(sites: gpd.GeoDataFrame, context: SearchContext) -> list[str]:
    """Say if any plant, or many zones, lie where the resource is less sure."""
    lat = sites["lat"].to_numpy()
    lon = sites["lon"].to_numpy()
    least_share = 0 if context.options.plant_mw else NOTABLE_SHARE
    return local_cautions(context.solar_map.about, lat, lon, least_share)


def site_notes(
    sites: gpd.GeoDataFrame, outline: Outline, criteria: Criteria, context: SearchContext
) -> list[str]:
    """Gather the notes, each with its kind, of a search whose answer is ``sites``."""
    options = context.options
    errors = mean_errors(sites, context)
    notes = scope_cautions(criteria, context) + resource_cautions(sites, context)
    if context.gateways is not None:
        notes += [_SPARE_CAPACITY, *context.gateways.cautions, *_connection_assumptions(options)]
    notes += _size_assumptions(options)
    notes += [_cost_assumption(context), yield_note(context.solar_map.resource)]

    uncosted = [layer.name for layer in context.near if not layer.is_costed and not layer.is_grid]
    if uncosted:
        notes.append(
            Assumption(f"The distance to {join_briefly(uncosted)} is measured, but not costed.")
        )
    if outline.block_side > 1:
        notes.append(
            Method(
                f"Zones are drawn in {outline.block_metres:,.0f} m blocks. Excluded specks inside "
                "them are not drawn, but are left out of their areas."
            )
        )
    if len(sites):
        notes += [*uncertainty_notes(errors), p90_note(errors.own)]

    vector_layers = [layer for layer in (*criteria.exclude, *criteria.near) if layer.marks is None]
    if vector_layers:
        counts = "; ".join(f"{len(layer.shapes):,} of {layer.name}" for layer in vector_layers)
        notes.append(Method(f"Features read: {counts}."))
    notes += _resource_notes(context)
    return list(dict.fromkeys(notes))  # of two that read alike, the first stays, with its kind


def _resource_notes(context: SearchContext) -> list[str]:
    """Give the notes on the resource. Those that do not bear on this search become methods."""
    solar_map = context.solar_map
    if context.options.plant_mw:  # plants are not chosen by the mapped variable
        methods = [Method(note) for note in solar_map.source_notes]
        return [*solar_map.about.notes, *solar_map.resource.notes("pv"), *methods]
    if context.options.threshold is None:  # then no SPP is shown
        return [Method(note) if note == SPP_NOTE else note for note in solar_map.source_notes]
    return list(solar_map.source_notes)


def _size_assumptions(options: SitesOptions) -> list[Assumption]:
    zone = Assumption(
        f"A zone's capacity is {options.density:g} MW/km² on {options.land_use:g}% of it. Zones "
        f"are at most {options.max_area:g} km²."
    )
    if not options.plant_mw:
        return [zone]
    side_metres = 1000 * options.footprint_km2**0.5
    plant = Assumption(
        f"A plant is a square {side_metres:,.0f} m across, wholly on "
        f"eligible land and at least {options.setback:g} m from every line and road given."
    )
    return [plant, zone]


def _cost_assumption(context: SearchContext) -> Assumption:
    options = context.options
    connections = []
    if context.gateways is not None:
        connections.append("the connection to the grid")
    costed = [layer.name for layer in context.near if layer.is_costed]
    if costed:
        price = f"{options.connection_cost:,.0f} USD/km"
        connections.append(f"{price} for a straight spur to {' and one to '.join(costed)}")
    connection_costs = ", ".join(connections) if connections else "no connection cost"
    return Assumption(
        f"LCOE assumes {options.capex:,g} USD/kW, {options.opex:,g} USD/kW a year, "
        f"{connection_costs}, {options.discount_rate:g}% and {options.lifetime:g} years. It ranks "
        "sites; it is not a price."
    )


def _connection_assumptions(options: SitesOptions) -> list[str]:
    return [
        Method(
            "A site runs a straight spur from its centre to a substation, or taps a line, "
            "whichever is cheaper among those that stay within the conductors' assumed rating and "
            f"raise the voltage by at most {options.voltage_rise:g}%. A line's length back to its "
            "substation is taken as straight, which flatters it."
        ),
        Assumption(
            f"A spur costs {options.connection_cost:,.0f} USD/km, and half as much again for each "
            f"further circuit. The works at the grid's end cost {options.works_cost:,.0f} USD/MW, "
            f"and besides {options.tap_cost:,.0f} USD for a tap, {options.bay_cost:,.0f} for a bay "
            f"or {options.station_cost:,.0f} for a new station on a 132 kV line. Above 66 kV the "
            "spur and the fixed works cost in proportion to the voltage. These are not quotations."
        ),
    ]
