"""From the concentrated area to ranked, buildable zones."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import limits
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.geo.measure import areas
from ugsolar_gis.geo.polygons import as_array, polygonal
from ugsolar_gis.geo.split import SLIVER_KM2, split
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting import screening, valuing
from ugsolar_gis.options.by_job import SitesOptions

_PARKS_WARNING = (
    "PARKS ARE NOT EXCLUDED: no excluded layer is named as protected areas, so zones may lie in "
    "national parks and forest reserves. Get a layer from protectedplanet.net (the WDPA) and give "
    "it with `exclude`."
)


@dataclass(frozen=True, repr=False, eq=False)
class SiteTables:
    """What users see of the result. Parks count as excluded if a layer is named as them."""

    zones: gpd.GeoDataFrame
    districts: pd.DataFrame
    exclusions: pd.DataFrame
    parks_excluded: bool
    notes: list[str]


@dataclass(frozen=True, repr=False, eq=False)
class SitePlan(SiteTables):
    map: IsodoseMap
    near: list[Layer]


def warn_of_parks(exclude: list[Layer]) -> None:
    """For the start of a run, so that it is the first warning."""
    if not any(layer.protected for layer in exclude):
        warn(_PARKS_WARNING)


def find_sites(
    mapped: IsodoseMap,
    exclude: list[Layer],
    near: list[Layer],
    options: SitesOptions,
) -> SitePlan:
    parks_excluded = any(layer.protected for layer in exclude)
    outline, exclusions = screening.screen(mapped, exclude, near, options.min_area, plants=False)
    zones = _zoned(outline.shapes, mapped.area.zones, options.max_area)
    zones = valuing.valued(
        zones, outline.eligible_km2(as_array(zones.geometry)), mapped, near, options
    )
    mapped.resource.warn_if_coarse(zones["area_km2"].to_numpy(), "buildable zones")
    if zones.empty:
        warn("No land meets every criterion. Lower the threshold or relax a criterion.")
    counts = "; ".join(
        f"{len(layer.shapes):,} of {layer.name}" for layer in (*exclude, *near) if not layer.marks
    )
    read = [f"Features read: {counts}."] if counts else []
    notes = [*dict.fromkeys([*valuing.assumptions(zones, mapped, options), *read, *mapped.notes])]
    return SitePlan(zones, valuing.totals(zones), exclusions, parks_excluded, notes, mapped, near)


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
