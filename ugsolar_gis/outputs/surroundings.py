"""The layers that set a map in its surroundings, for a GIS to draw as ``map.png`` does."""

from __future__ import annotations

from typing import NamedTuple

import geopandas as gpd
import shapely
from shapely.affinity import rotate

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, keep_polygons, parts_of
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import landmarks
from ugsolar_gis.outputs.lettering import COUNTRY, LAKE, Face, spaced_capitals
from ugsolar_gis.resources.model_resource import ModelResource

_WHOLE_COVERAGE_PCT = 99.95
_RIM_CELLS = 3  # how far a model's cells may reach beyond the zones
_PAGE_POINTS = 400  # across the area on an A4 page


class _Feature(NamedTuple):
    """A row of the layer ``ground`` or ``outlines``, which is styled by its kind."""

    kind: str
    shape: shapely.Geometry
    name: str | None = None


def layers_around_map(result: IsodoseMap) -> dict[str, gpd.GeoDataFrame]:
    """Make the layers that go with an isodose map. Its ``ground`` lies over the shading."""
    outline = dissolve(result.area.zones.geometry)
    ground = [_Feature("outside", _cells_beyond(result, outline)), *_land_without_data(result)]
    marked_land = [_Feature("extrapolated", result.extrapolated)]
    return _layers(result.area, outline, ground, marked_land)


def layers_around_sites(searched: IsodoseMap) -> dict[str, gpd.GeoDataFrame]:
    """Make the layers that go with a map of sites. Its ``ground`` lies under all the others."""
    ground = _land_without_data(searched)
    searched_km2 = searched.concentrated["area_km2"].sum()
    mapped_km2 = searched.bands["area_km2"].sum()
    if searched_km2 < 0.999 * mapped_km2:
        ground.append(_Feature("set_aside", dissolve(searched.bands.geometry)))
    return _layers(searched.area, dissolve(searched.area.zones.geometry), ground, marked_land=[])


def _layers(
    area: Area, outline: shapely.Geometry, ground: list[_Feature], marked_land: list[_Feature]
) -> dict[str, gpd.GeoDataFrame]:
    """Make the layers that both kinds of map have, with the features that only one has."""
    return {
        "lakes": area.lakes,
        "towns": landmarks.towns_layer(area),
        "landmarks": _landmarks_layer(area),
        "ground": _layer_of([*ground, *_neighbours(area)]),
        "outlines": _layer_of([*marked_land, *_regions(area), _Feature("border", outline)]),
    }


def _layer_of(features: list[_Feature]) -> gpd.GeoDataFrame:
    rows = [(each.kind, each.name, each.shape) for each in features if not each.shape.is_empty]
    columns = ["kind", "name", "geometry"]
    return gpd.GeoDataFrame(rows, columns=columns, geometry="geometry", crs=WGS84)


def _landmarks_layer(area: Area) -> gpd.GeoDataFrame:
    """Place the summits, and the names of lakes and countries where a page has room for them."""
    west, south, east, north = landmarks.land_bounds(area)
    page_degrees = max(east - west, north - south)
    view = shapely.box(west, south, east, north).centroid.buffer(page_degrees / 2).envelope
    water = shapely.multipolygons(parts_of(area.lakes.geometry))
    rows = [("summit", summit.name, 0.0, summit.point) for summit in landmarks.summits(area)]

    def add_name(
        kind: str, landmark: landmarks.Landmark, face: Face, room: shapely.Geometry
    ) -> None:
        length = page_degrees * face.width(landmark.name) / _PAGE_POINTS
        place = _first_place(landmark, length, room)
        if place is not None and view.contains(place):
            rows.append((kind, landmark.name, landmark.angle, place))

    for lake in landmarks.lake_names(area):
        add_name("lake", lake, LAKE, room=water)
    for country in landmarks.country_names(area):
        in_capitals = country._replace(name=spaced_capitals(country.name))
        add_name("country", in_capitals, COUNTRY, room=view)
    columns = ["kind", "name", "angle", "geometry"]
    return gpd.GeoDataFrame(rows, columns=columns, geometry="geometry", crs=WGS84)


def _first_place(
    landmark: landmarks.Landmark, length: float, room: shapely.Geometry
) -> shapely.Point | None:
    """Find the first place where most of a name, so many degrees long, lies within ``room``."""
    for lon, lat in landmark.places:
        level_line = shapely.LineString([(lon - length / 2, lat), (lon + length / 2, lat)])
        baseline = rotate(level_line, landmark.angle)
        if baseline.intersection(room).length > 0.9 * length:
            return shapely.Point(lon, lat)
    return None


def _neighbours(area: Area) -> list[_Feature]:
    others = zip(area.unselected_zones["district"], area.unselected_zones.geometry, strict=True)
    return [_Feature("neighbour", shape, name) for name, shape in others]


def _regions(area: Area) -> list[_Feature]:
    """Outline the regions, if there are several."""
    members_by_region = area.zones_by_region()
    if len(members_by_region) == 1:
        return []
    zones = as_geometry_array(area.zones.geometry)
    return [
        _Feature("region", dissolve(zones[members]), area.region_label(region))
        for region, members in members_by_region.items()
    ]


def _cells_beyond(result: IsodoseMap, outline: shapely.Geometry) -> shapely.Geometry:
    """Cover the raster's cells outside the zones: a model's ragged rim, or all of a raster's."""
    frame = Frame.of(result.field[result.variable])
    reach = _RIM_CELLS * max(frame.dx, frame.dy)
    if isinstance(result.resource, ModelResource):
        cells = outline.simplify(reach / 4).buffer(reach, quad_segs=2)
    else:
        box = shapely.box(*frame.bounds).buffer(reach, join_style="mitre")
        cells = box.segmentize(box.length / 100)  # so that its sides bend in other projections
    return keep_polygons(cells.difference(outline))[0]


def _land_without_data(result: IsodoseMap) -> list[_Feature]:
    if (result.districts["coverage_pct"] >= _WHOLE_COVERAGE_PCT).all():
        return []
    gaps = dissolve(result.area.land).difference(dissolve(result.bands.geometry))
    return [_Feature("no_data", keep_polygons(gaps)[0])]
