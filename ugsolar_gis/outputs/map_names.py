"""What each kind of map names, and in which order of importance."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import shapely

from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, parts_of
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import landmarks, site_layers
from ugsolar_gis.outputs.isodose_labels import label_isodoses
from ugsolar_gis.outputs.lettering import COUNTRY, LAKE, NEIGHBOUR, Lettering, spaced_capitals
from ugsolar_gis.outputs.shading import Shading

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.site_plan import SitePlan

BEST_LISTED = 10  # how many districts or sites are listed beside a map
MOST_NAMED_ZONES = 45  # at most
_SQUARE_POINTS_FOR_A_NAME = 3500  # with less of the map for each, names would hide it
_WIDTH_FOR_SUMMITS_POINTS = 400  # a narrower map names neither summits nor regions


def best_districts(result: IsodoseMap) -> np.ndarray:
    """Select the land of the districts that a map numbers."""
    if len(result.districts) == 1:
        return as_geometry_array([])
    return as_geometry_array(result.districts.dropna(subset="mean").geometry)[:BEST_LISTED]


def name_solar_map(lettering: Lettering, result: IsodoseMap, shading: Shading) -> None:
    """Place the names and the isodoses' values of a solar map."""
    area = result.area
    _name_towns_and_zones(lettering, area)
    width, _ = lettering.size
    if width > _WIDTH_FOR_SUMMITS_POINTS:
        lettering.name_summits(landmarks.summits(area), dissolve(area.zones.geometry))
        labels = {region: area.region_label(region) for region in set(area.regions)}
        region_labels = result.districts["region"].map(labels)
        lettering.name_regions(result.districts.assign(region=region_labels))
    concentrated = landmarks.visible_parts(result.concentrated.geometry, lettering.view)
    label_isodoses(lettering, shading, avoided=shapely.boundary(concentrated))
    name_surroundings(lettering, area)


def name_sites(lettering: Lettering, plan: SitePlan) -> None:
    """Place the ranks and the names of a map of sites."""
    lettering.number(site_layers.numbered_sites(plan), aside=plan.plants is not None)
    _name_towns_and_zones(lettering, plan.map.area)
    name_surroundings(lettering, plan.map.area)


def _most_names(lettering: Lettering) -> int:
    width, height = lettering.size
    return min(int(width * height / _SQUARE_POINTS_FOR_A_NAME), MOST_NAMED_ZONES)


def _name_towns_and_zones(lettering: Lettering, area: Area) -> None:
    most = _most_names(lettering)
    lettering.name_towns(landmarks.main_towns(area, lettering.view)[: most // 2])
    if len(area.zones) <= most:
        lettering.name_zones(area.zones["district"], area.land)


def name_surroundings(lettering: Lettering, area: Area) -> None:
    """Name the lakes, the countries around, and the zones around a selection if they are few."""
    water = shapely.multipolygons(parts_of(area.lakes.geometry))
    dry_land = shapely.box(*lettering.view).difference(water)
    for lake in landmarks.lake_names(area):
        lettering.put_at_first_free(lake.places, lake.name, LAKE, lake.angle, forbidden=dry_land)

    uganda = dissolve([*area.zones.geometry, *area.unselected_zones.geometry])
    for country in landmarks.country_names(area):
        text = spaced_capitals(country.name)
        lettering.put_at_first_free(country.places, text, COUNTRY, forbidden=uganda)

    neighbours = landmarks.neighbours(area, lettering.view)
    if len(neighbours) <= _most_names(lettering):
        their_land = shapely.intersection(as_geometry_array(neighbours.geometry), dry_land)
        lettering.name_zones(neighbours["district"], their_land, NEIGHBOUR)
