"""Districts: the bundled ones or a user's layer, named, repaired and free of overlaps."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError, join_briefly, match_name, option_with_value
from ugsolar_gis.feedback import report_parts, report_use, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import areas_km2
from ugsolar_gis.geo.polygons import (
    Shapes,
    as_geometry_array,
    dissolve,
    remove_overlaps,
    repair_polygons,
    subtract,
)
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.files import name_of
from ugsolar_gis.inputs.vectors import zone_fields
from ugsolar_gis.inputs.vectors.join_keys import join_keys
from ugsolar_gis.inputs.vectors.zone_credits import credit_of_zones
from ugsolar_gis.options.groups import Zones

if TYPE_CHECKING:  # it loads xarray, which a drawing process has no use for
    from ugsolar_gis.options.accepted import CrsLike, VectorLike

ONE_REGION = "All"  # the region of every zone of a layer that names none
BORDER_DOUBT_DEGREES = 0.1  # degrees by which official borders may pass the bundled ones
_AREA_DOUBT = 0.02  # the share by which another layer of all Uganda may differ in area
_OUTLINE_TOLERANCE = 0.01  # degrees by which an outline is simplified before it is widened
_MOSTLY = 0.8  # the share of names that must be districts' for the zones to be called districts
_LAKES_REACH = 0.9  # how far from an area's middle lakes are drawn, in lengths of its longer side
_MOST_ZONES_IN_TITLE = 3
_LEAST_OVERLAP_KM2 = 1e-3  # that is worth a warning


@dataclass(frozen=True, eq=False)
class Area:
    """The zones of a job, and the ``land`` of each: all of it, or what is not lake."""

    zones: gpd.GeoDataFrame
    land: np.ndarray
    name: str
    credits: tuple[str, ...]
    keep_water: bool
    unselected_zones: gpd.GeoDataFrame  # the zones that were not selected
    zone_word: str  # what to call one of the zones
    all_zones: gpd.GeoDataFrame  # selected or not, in the layer's order
    is_of_uganda: bool  # whether all the zones together are the country

    def region_label(self, region: str) -> str:
        """Name a region's part of the selection."""
        if region not in set(self.unselected_zones["region"]):  # all of it is selected
            return region
        zone_names = self.zones["district"][self.regions == region]
        if len(zone_names) == len(self.zones):
            return self.name
        if len(zone_names) == 1:
            return zone_names.iloc[0]
        return f"{region} (part)"

    @property
    def regions(self) -> np.ndarray:
        """The region of each zone."""
        return self.zones["region"].to_numpy()

    @property
    def bounds(self) -> Bounds:
        """The west, south, east and north of all the zones."""
        return tuple(self.zones.total_bounds)

    def zones_by_region(self) -> dict[str, np.ndarray]:
        """Give the positions of each region's zones, with Uganda's four regions first."""
        present = set(self.regions)
        names = [name for name in bundle.REGIONS if name in present]
        names += sorted(present - set(bundle.REGIONS))
        return {name: np.flatnonzero(self.regions == name) for name in names}

    @cached_property
    def lakes(self) -> gpd.GeoDataFrame:
        """The lakes to draw: those in and around the zones, unless the map covers them."""
        west, south, east, north = self.bounds
        middle = shapely.box(west, south, east, north).centroid
        reach = _LAKES_REACH * max(east - west, north - south)
        view = middle.buffer(reach).envelope  # wider than any frame around a narrow area
        _, all_lakes = bundle.features("lakes")
        lakes = gpd.GeoSeries(all_lakes, crs=WGS84).intersection(view)
        if self.keep_water:
            lakes = lakes.difference(dissolve(self.zones.geometry))
        layer = gpd.GeoDataFrame({"source": bundle.LAKES_CREDIT}, lakes.index, geometry=lakes)
        return layer[shapely.area(lakes.to_numpy()) > 0]


class _Selection(NamedTuple):
    is_chosen: np.ndarray  # for each zone
    names: list[str]  # of the regions and districts that were asked for


class _UsersZones(NamedTuple):
    zones: gpd.GeoDataFrame
    fields: pd.DataFrame  # row for row, and indexed by the features' positions in the source
    name_field: str | None


def read_area(options: Zones, keep_water: bool) -> Area:
    """Read the zones that ``options`` select, with their land, title and credits."""
    all_zones = _all_zones(options)
    is_chosen, names = _select_zones(all_zones, options)
    zones = all_zones[is_chosen].reset_index(drop=True)
    land = _land_of(zones, keep_water)
    if not shapely.area(land).any():
        raise UgsolarError("The area is all lake. Give `keep_water=True` to map it.")
    credits = _credits(zones, options.boundaries)
    zone_word = _zone_word(all_zones)
    is_of_uganda = options.boundaries is None or _makes_up_uganda(all_zones)
    return Area(
        zones=zones,
        land=land,
        name=_title(zones, names, zone_word, is_of_uganda=is_of_uganda),
        credits=credits,
        keep_water=keep_water,
        unselected_zones=all_zones[~is_chosen],
        zone_word=zone_word,
        all_zones=all_zones,
        is_of_uganda=is_of_uganda,
    )


def whole_country(area: Area) -> Area:
    """Widen a selection of Uganda's zones to all of them."""
    if area.unselected_zones.empty:
        return area
    return replace(
        area,
        zones=area.all_zones,
        land=_land_of(area.all_zones, area.keep_water),
        name="Uganda",
        unselected_zones=area.all_zones.iloc[:0],
    )


def _land_of(zones: gpd.GeoDataFrame, keep_water: bool) -> np.ndarray:
    shapes = as_geometry_array(zones.geometry)
    if keep_water:
        return shapes
    return subtract(shapes, bundle.features("lakes").geometries)


def _makes_up_uganda(zones: gpd.GeoDataFrame) -> bool:
    """Tell whether zones have Uganda's area, and hold the middle of every bundled district."""
    shapes = as_geometry_array(zones.geometry)
    districts = bundle.features("districts").geometries
    area_ratio = shapely.area(shapes).sum() / shapely.area(districts).sum()
    if abs(area_ratio - 1) > _AREA_DOUBT:
        return False
    middles = shapely.point_on_surface(districts)
    covered_middles, _ = shapely.STRtree(shapes).query(middles, predicate="intersects")
    return len(set(covered_middles)) == len(middles)


def _credits(zones: gpd.GeoDataFrame, boundaries: VectorLike | None) -> tuple[str, ...]:
    """Credit the borders, the lakes, and the towns if there are any around the zones."""
    borders = bundle.DISTRICTS_CREDIT if boundaries is None else credit_of_zones(boundaries)
    credits = [borders, bundle.LAKES_CREDIT]
    _, town_points = bundle.towns()
    if shapely.intersects(shapely.box(*zones.total_bounds), town_points).any():
        credits.append(bundle.TOWNS_CREDIT)
    return tuple(credits)


def _zone_word(zones: gpd.GeoDataFrame) -> str:
    """Say "district" of zones that are mostly named for Uganda's districts, and else "zone"."""
    rows, _ = bundle.features("districts")
    districts = {row["district"].casefold() for row in rows}
    is_district = zones["district"].str.casefold().isin(districts)
    return "district" if is_district.mean() > _MOSTLY else "zone"


def _title(zones: gpd.GeoDataFrame, names: list[str], zone_word: str, *, is_of_uganda: bool) -> str:
    """Name an area by the ``names`` that were asked for, or else by its zones."""
    if names and set(names) <= set(bundle.REGIONS):
        return f"{', '.join(names)} Uganda"
    if names:
        return join_briefly(names, 4)
    if len(zones) <= _MOST_ZONES_IN_TITLE:
        return join_briefly(zones["district"])
    return "Uganda" if is_of_uganda else f"{len(zones):,} {zone_word}s"


def read_zones(options: Zones) -> gpd.GeoDataFrame:
    """Read ``district``, ``region`` and ``geometry`` in WGS 84, and a user's zones' join keys."""
    zones = _all_zones(options)
    return zones[_select_zones(zones, options).is_chosen].reset_index(drop=True)


def read_zones_with_parents(
    boundaries: VectorLike, crs: CrsLike
) -> tuple[gpd.GeoDataFrame, str | None]:
    """Read a user's zones with their own ``name``, and tell which field that came from.

    Where they are parts of districts that another field names, ``parent`` has those.
    """
    zones, fields, name_field = _read_users_zones(Zones(boundaries=boundaries, crs=crs))
    fields = fields.reset_index(drop=True)
    names = zones["district"] if name_field is None else zone_fields.tidy_text(fields[name_field])
    zones["name"] = names.mask(names == "", zones["district"])
    district_fields = zone_fields.district_fields(fields)
    if district_fields and name_field not in district_fields:
        report_use(name_of(boundaries), district_fields[0], "their districts")
        zones["parent"] = zone_fields.tidy_text(fields[district_fields[0]])
    return zones, name_field


def _all_zones(options: Zones) -> gpd.GeoDataFrame:
    """Read the user's zones, or else the bundled districts, before any are selected."""
    if options.boundaries is not None:
        zones, fields, _ = _read_users_zones(options)
        return zones.assign(**join_keys(options.boundaries, fields))
    if options.name_field or options.region_field or options.layer:
        raise UgsolarError("`name_field`, `region_field` and `layer` need `boundaries`.")
    properties, shapes = bundle.features("districts")
    return gpd.GeoDataFrame(properties, geometry=shapes.copy(), crs=WGS84)


def _select_zones(zones: gpd.GeoDataFrame, options: Zones) -> _Selection:
    """Mark the zones of the regions and districts asked for, or all if none is."""
    zone_names = set(zones["district"].str.casefold())
    zones_by_region = _zones_by_region(zones)
    regions = [
        match_name(name, zones_by_region, "region") for name in list_of_names(options.region)
    ]
    for typed in list_of_names(options.district):
        name = str(typed).title()
        if name in zones_by_region and name.casefold() not in zone_names:
            raise UgsolarError(
                f"{name} is not one district. Give {option_with_value('region', name)}."
            )
    districts = [
        match_name(name, zones["district"], "district") for name in list_of_names(options.district)
    ]
    if not regions and not districts:
        return _Selection(np.ones(len(zones), bool), [])

    for subregion in set(regions) - set(zones["region"]):
        members = bundle.subregions()[subregion]
        absent = [district for district in members if district.casefold() not in zone_names]
        if absent:
            warn(f"No zone is named {join_briefly(absent)}, so {subregion} may be incomplete.")
    is_chosen = zones["district"].isin(districts)
    for region in regions:
        is_chosen = is_chosen | zones_by_region[region]
    return _Selection(is_chosen.to_numpy(), list(dict.fromkeys(regions + districts)))


def _zones_by_region(zones: gpd.GeoDataFrame) -> dict[str, pd.Series]:
    """Mark the zones of each region and sub-region. A sub-region goes by its districts' names."""
    marks = {name: zones["region"] == name for name in zones["region"].unique()}
    zone_names = zones["district"].str.casefold()
    for subregion, districts in bundle.subregions().items():
        is_member = zone_names.isin([district.casefold() for district in districts])
        if is_member.any() and subregion not in marks:
            marks[subregion] = is_member
    return marks


def widened_outline(districts: Shapes) -> shapely.Geometry:
    """Draw one outline around bundled districts, wide enough to hold the official ones."""
    return dissolve(districts).simplify(_OUTLINE_TOLERANCE).buffer(BORDER_DOUBT_DEGREES)


def list_of_names(names: str | Iterable[str] | None) -> list[str]:
    """Make a list of one name, of several, or of none."""
    if names is None:
        return []
    if isinstance(names, str):
        return [names]
    return list(names)


def _read_users_zones(options: Zones) -> _UsersZones:
    """Read a user's zones, repaired, named and free of overlaps."""
    source = name_of(options.boundaries)
    shapes, fields_by_position = _read_polygons(options, source)
    fields = fields_by_position.reset_index(drop=True)
    report_use(source, None, f"{len(shapes):,} zone(s)")
    report_parts(source, fields)
    name_field = zone_fields.find_name_field(fields, source, options.name_field)
    names = zone_fields.unique_names(fields, source, name_field)
    shapes = _remove_overlaps(shapes, source)
    regions = zone_fields.read_regions(fields, source, options.region_field)

    columns = {"district": names, "region": ONE_REGION if regions is None else regions}
    zones = gpd.GeoDataFrame(columns, geometry=shapes, crs=WGS84)
    is_hidden = shapely.is_empty(shapes)
    if is_hidden.any():
        warn(f"{source}: left out {join_briefly(names[is_hidden])}, wholly covered by other zones.")
    zones = zones[~is_hidden].reset_index(drop=True)
    return _UsersZones(zones, fields_by_position[~is_hidden], name_field)


def _read_polygons(options: Zones, source: str) -> tuple[np.ndarray, pd.DataFrame]:
    """Read a layer's polygons, repaired, and their fields, indexed by position in the source."""
    from ugsolar_gis.inputs.vectors.vector_reader import read_vector  # slow to load

    table = read_vector(options.boundaries, layer=options.layer, crs=options.crs, want="polygons")
    shapes, broken_count = repair_polygons(as_geometry_array(table.geometry))
    if broken_count:
        warn(f"{source}: repaired {broken_count} invalid polygon(s).")
    is_polygon = ~shapely.is_empty(shapes)
    if not is_polygon.any():
        raise UgsolarError(f"{source} holds no polygons. Choose a layer of areas.")
    if not is_polygon.all():
        warn(f"{source}: left out {(~is_polygon).sum()} feature(s) that are not polygons.")
    fields = pd.DataFrame(table.drop(columns=table.geometry.name)).rename(columns=str)
    return shapes[is_polygon], fields[is_polygon]


def _remove_overlaps(shapes: np.ndarray, source: str) -> np.ndarray:
    """Give each overlap to the smaller zone, and warn if they come to much."""
    separate = remove_overlaps(shapes)
    if separate is shapes:  # none overlap
        return shapes
    overlap_km2 = (areas_km2(shapes) - areas_km2(separate)).sum()
    if overlap_km2 > _LEAST_OVERLAP_KM2:
        warn(
            f"{source}: zones overlap by {overlap_km2:,.3f} km². Each overlap counts once, for the "
            "smaller zone."
        )
    return separate
