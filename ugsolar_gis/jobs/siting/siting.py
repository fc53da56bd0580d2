"""From sunny land to ranked, buildable zones and plants."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle, limits
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.geo.measure import areas
from ugsolar_gis.geo.polygons import as_array, polygonal
from ugsolar_gis.geo.split import SLIVER_KM2, split
from ugsolar_gis.inputs.siting.layers import Layer, distance
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting import findings, screening, valuing
from ugsolar_gis.jobs.siting.land import Outline
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.options.groups import DEFAULT_SPACING
from ugsolar_gis.resources.fields import sheet_maker
from ugsolar_gis.solar.periods import ANNUAL

_LEAST_BARE_SPACING = 500  # a smaller number was surely meant as km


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
    map: IsodoseMap
    exclude: list[Layer]
    near: list[Layer]
    credits: list[str]


def find_sites(
    mapped: IsodoseMap,
    exclude: list[Layer],
    near: list[Layer],
    credits: list[str],
    options: SitesOptions,
) -> SitePlan:
    findings.warn_of_lakes(mapped, exclude)
    outline, exclusions = screening.screen(
        mapped, exclude, near, options.least_km2, plants=bool(options.plant_mw)
    )
    basis = valuing.Basis(mapped, sheet_maker(mapped.resource, ANNUAL), near, options)
    plants = _plants(outline, basis) if options.plant_mw else None
    pieces = _zoned(outline.shapes, mapped.area.zones, options.max_area)
    km2 = outline.eligible_km2(as_array(pieces.geometry))
    zones = valuing.ranked_zones(pieces[km2 > 0], km2[km2 > 0], basis)
    mapped.resource.warn_if_coarse(zones["area_km2"].to_numpy(), "buildable zones")
    if zones.empty:
        warn("No land meets every criterion. Lower the threshold or relax a criterion.")
    notes = findings.assumptions(zones, outline, mapped, near, options)
    towns = plants is not None and plants["town"].notna().any()
    return SitePlan(
        zones=zones,
        districts=valuing.totals(zones),
        exclusions=exclusions,
        plants=plants,
        parks_excluded=any(layer.protected for layer in exclude),
        findings=[*findings.ties(plants, mapped, options.error), *findings.set_aside(mapped)],
        notes=[*dict.fromkeys([*notes, *findings.features_read(exclude + near), *mapped.notes])],
        map=mapped,
        exclude=exclude,
        near=near,
        credits=[*dict.fromkeys([*mapped.credits, *credits, *[bundle.TOWNS_CREDIT] * bool(towns)])],
    )


def spacing_metres(options: SitesOptions) -> float:
    """Also refuses the options of a plant search that has no size of plant."""
    spacing = options.spacing
    if not options.plant_mw and (spacing is not None or options.count is not None):
        raise UgsolarError("`count` and `spacing` are for plants. Give `plant_mw` too.")
    if spacing is None or isinstance(spacing, str):
        return distance(spacing or DEFAULT_SPACING, f"`spacing` '{spacing}'")
    if not (spacing == 0 or spacing >= _LEAST_BARE_SPACING):
        raise UgsolarError(f"`spacing` {spacing} would be metres. Give its unit: `spacing='20km'`.")
    return float(spacing)


def _plants(outline: Outline, basis: valuing.Basis) -> gpd.GeoDataFrame:
    from ugsolar_gis.jobs.siting.plants import footprints  # SciPy is slow to load

    options = basis.options
    found = footprints(outline, basis, spacing_metres(options))
    if len(found) < options.plants:
        warn(
            f"{len(found)} of the {options.plants} plants found room, at "
            f"{options.footprint_km2:.3g} km² each. Lower `plant_mw` or `spacing`, or relax a "
            "criterion."
        )
    return valuing.ranked_plants(found, basis)


def _zoned(patches: np.ndarray, districts: gpd.GeoDataFrame, max_area: float) -> gpd.GeoDataFrame:
    """Cut patches at district borders, then into pieces of at most ``max_area``."""
    fix = "Raise `max_area` or the threshold."
    limits.check_limit(areas(patches).sum() / max_area, limits.SITE_ZONES, "zones", fix)
    borders = as_array(districts.geometry)
    district, patch = shapely.STRtree(patches).query(borders, predicate="intersects")
    shared = polygonal(shapely.intersection(borders[district], patches[patch]))
    parts, pair = shapely.get_parts(shared, return_index=True)
    owners, shapes = [], []
    for i, (part, km2) in enumerate(zip(parts, areas(parts), strict=True)):
        progress("Splitting into zones", i / len(parts))
        pieces = split(part, km2, max_area) if km2 > SLIVER_KM2 else []
        shapes += pieces
        owners += [district[pair[i]]] * len(pieces)
    names = districts[["district", "region"]].iloc[owners].reset_index(drop=True)
    return gpd.GeoDataFrame(names, geometry=shapes, crs=districts.crs)
