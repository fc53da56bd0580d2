"""From sunny land to ranked, buildable zones and plants."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle, limits
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.geo.measure import areas_km2
from ugsolar_gis.geo.polygons import as_geometry_array, intersections
from ugsolar_gis.geo.split import split_polygons
from ugsolar_gis.geo.tiles import background_calls
from ugsolar_gis.inputs.siting.gathering import Criteria
from ugsolar_gis.inputs.siting.siting_layers import parse_distance
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting import connection_findings, screening, site_findings, valuing
from ugsolar_gis.jobs.siting.grid_gateways import Gateways, find_gateways
from ugsolar_gis.jobs.siting.land import Outline, PackedCriterion
from ugsolar_gis.jobs.siting.search_notes import (
    resource_cautions,
    scope_cautions,
    site_notes,
    unchecked_criteria,
)
from ugsolar_gis.notes import Caution, brief_forms
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.options.groups import DEFAULT_SPACING
from ugsolar_gis.resources.fields import sheet_maker
from ugsolar_gis.solar.periods import ANNUAL
from ugsolar_gis.solar.uncertainty import Errors

_LEAST_BARE_SPACING = 500  # metres; a smaller number was surely meant as km


@dataclass(frozen=True, repr=False, eq=False)
class SiteTables:
    """What users see of the result."""

    zones: gpd.GeoDataFrame
    districts: pd.DataFrame
    exclusions: pd.DataFrame
    plants: gpd.GeoDataFrame | None
    parks_excluded: bool
    findings: list[str]
    notes: list[str]


@dataclass(frozen=True, repr=False, eq=False)
class SitePlan(SiteTables):
    """A finished search, with all that its outputs need."""

    map: IsodoseMap
    criteria: Criteria
    credits: list[str]
    eligible: np.ndarray  # the polygons that the zones were cut from
    ruled_out: list[PackedCriterion]
    cost_parts: pd.DataFrame  # row for row with any plants
    spurs: np.ndarray | None  # likewise, if there is a grid
    unchecked: list[str]
    errors: Errors  # of its plants, or else of its zones
    cautions: list[str]  # what could change a decision, each in about a line, most important first


def check_plant_options(options: SitesOptions) -> None:
    """Refuse a wrong spacing, and the options of a plant search that has no size of plant."""
    if not options.plant_mw and (options.spacing is not None or options.count is not None):
        raise UgsolarError("`count` and `spacing` are for plants. Give `plant_mw` too.")
    _spacing_metres(options.spacing)


def find_sites(search_map: IsodoseMap, criteria: Criteria, options: SitesOptions) -> SitePlan:
    """Screen the land, then find and value its zones and any plants."""
    area = search_map.area
    site_findings.warn_of_lakes(search_map, criteria.exclude)
    gateways = _open_gateways(criteria, area, options)
    screened = screening.screen_land(search_map, criteria.exclude, criteria.near, options)
    annual_sheets = sheet_maker(search_map.resource, ANNUAL)
    context = valuing.SearchContext(search_map, annual_sheets, criteria.near, gateways, options)
    with background_calls() as start:
        if options.plant_mw:  # outlining leaves a core free for the field that the search needs
            start(annual_sheets, "pv", area.regions, area.land)
        outline, exclusions = screening.outline_and_exclusions(screened, options.least_km2)

    plants = None
    cost_parts = pd.DataFrame()
    if options.plant_mw:
        plants = _find_plants(outline, criteria, context)
        cost_parts = valuing.cost_parts(plants, context)
    zones = _find_zones(outline, context)
    answer = zones if plants is None or plants.empty else plants
    errors = valuing.mean_errors(answer, context)

    if plants is None:
        on_land = site_findings.unsearched_land_notes(search_map)
        on_land += site_findings.tied_cost_notes(zones[~zones["offcut"]], "zone", errors.own)
    else:
        on_land = site_findings.tied_cost_notes(plants, "plant", errors.own)
        on_land += site_findings.unsearched_land_notes(search_map)
    on_land += site_findings.unchecked_land_notes(plants, outline.land)
    on_land += site_findings.near_town_notes(plants, criteria.exclude)

    spurs = None
    on_grid: list[str] = []
    if gateways is not None and plants is not None:
        spurs = connection_findings.spur_lines(plants, cost_parts)
        on_grid += connection_findings.spur_crossing_notes(plants, spurs, criteria.exclude)
        on_grid += connection_findings.shared_connection_notes(plants, cost_parts)
        on_grid += connection_findings.long_spur_notes(plants, criteria.near)
    elif gateways is not None:
        on_grid += connection_findings.unconnected_zone_notes(zones)
        on_grid += connection_findings.busiest_connection_notes(zones)

    notes = site_notes(answer, outline, criteria, context)
    by_importance = [
        *search_map.about.notes,
        *scope_cautions(criteria, context),
        *on_land,
        *resource_cautions(answer, context),
        *on_grid,
        *notes,
    ]
    return SitePlan(
        zones=zones,
        districts=valuing.district_totals(zones),
        exclusions=exclusions,
        plants=plants,
        parks_excluded=any(layer.is_protected for layer in criteria.exclude),
        findings=on_land + on_grid,
        notes=notes,
        map=search_map,
        criteria=criteria,
        credits=_list_credits(search_map, criteria, plants),
        eligible=outline.shapes,
        ruled_out=screened.ruled_out,
        cost_parts=cost_parts,
        spurs=spurs,
        unchecked=unchecked_criteria(criteria),
        errors=errors,
        cautions=brief_forms(by_importance, Caution),
    )


def _open_gateways(criteria: Criteria, area: Area, options: SitesOptions) -> Gateways | None:
    """Find where the grid can take power, if a grid was given."""
    if criteria.network is None:
        return None
    connection_findings.warn_if_grid_is_far(criteria.network, area)
    return find_gateways(criteria.network, options)


def _list_credits(
    search_map: IsodoseMap, criteria: Criteria, plants: gpd.GeoDataFrame | None
) -> list[str]:
    """List whose data a search used, each once."""
    credits = [*search_map.credits, *criteria.credits]
    if plants is not None and plants["town"].notna().any():
        credits.append(bundle.TOWNS_CREDIT)
    return list(dict.fromkeys(credits))


def _find_zones(outline: Outline, context: valuing.SearchContext) -> gpd.GeoDataFrame:
    """Cut the eligible land into zones, and value and rank them."""
    pieces = _split_into_zones(
        outline.shapes, context.solar_map.area.zones, context.options.max_area
    )
    km2 = outline.eligible_km2(as_geometry_array(pieces.geometry))
    zones = valuing.ranked_zones(pieces[km2 > 0], km2[km2 > 0], context)
    context.solar_map.resource.warn_if_coarse(zones["area_km2"].to_numpy(), "buildable zones")
    if zones.empty:
        warn("No land meets every criterion. Lower the threshold or relax a criterion.")
    return zones


def _spacing_metres(spacing: str | float | None) -> float:
    """Read the least distance between plants: text with its unit, or a number of metres."""
    if spacing is None or isinstance(spacing, str):
        return parse_distance(spacing or DEFAULT_SPACING, f"`spacing` '{spacing}'")
    if spacing == 0 or spacing >= _LEAST_BARE_SPACING:
        return float(spacing)
    raise UgsolarError(f"`spacing` {spacing} would be metres. Give its unit: `spacing='20km'`.")


def _find_plants(
    outline: Outline, criteria: Criteria, context: valuing.SearchContext
) -> gpd.GeoDataFrame:
    """Place the plants on the eligible land, and value and rank them."""
    from ugsolar_gis.jobs.siting.plants import find_plant_footprints  # SciPy is slow to load

    options, gateways = context.options, context.gateways
    if gateways is not None and gateways.largest_mw < (options.plant_mw or 0):
        warn(
            f"Nothing in the grid can take {options.plant_mw:g} MW: the most is "
            f"{gateways.largest_mw:.3g} MW. Lower `plant_mw`, or add substations or transmission "
            "lines with `grid`."
        )
        return valuing.ranked_plants(np.empty(0, object), context)
    found = find_plant_footprints(outline, criteria, context, _spacing_metres(options.spacing))
    if len(found) < options.plant_count:
        where = "" if gateways is None else " where the grid can take them"
        warn(
            f"{len(found)} of the {options.plant_count} plants found room{where}, at "
            f"{options.footprint_km2:.3g} km² each. Lower `plant_mw` or `spacing`, or relax a "
            "criterion, such as a distance after @."
        )
    return valuing.ranked_plants(found, context)


def _split_into_zones(
    patches: np.ndarray, districts: gpd.GeoDataFrame, max_area: float
) -> gpd.GeoDataFrame:
    """Cut patches at district borders, then into pieces of at most ``max_area``."""
    fix = "Raise `max_area` or the threshold."
    limits.check_limit(areas_km2(patches).sum() / max_area, limits.SITE_ZONES, "zones", fix)
    progress("Splitting into zones")
    borders = as_geometry_array(districts.geometry)
    district_of_pair, patch_of_pair = shapely.STRtree(patches).query(
        borders, predicate="intersects"
    )
    overlaps = intersections(borders[district_of_pair], patches[patch_of_pair])
    parts, pair_of_part = shapely.get_parts(overlaps, return_index=True)
    pieces, part_of_piece = split_polygons(parts, max_area)
    district_of_piece = district_of_pair[pair_of_part[part_of_piece]]
    names = districts[["district", "region"]].iloc[district_of_piece].reset_index(drop=True)
    return gpd.GeoDataFrame(names, geometry=pieces, crs=districts.crs)
