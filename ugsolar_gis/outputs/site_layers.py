"""What a map of sites shows under and over its zones, the same in the picture and the report."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis.geo.buffers import widen_bounds
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, keep_polygons, parts_of
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.wording import shorten_text, voltages_in_words

if TYPE_CHECKING:
    from ugsolar_gis.inputs.siting.network import Network
    from ugsolar_gis.jobs.siting.site_plan import SitePlan

_LEAST_VISIBLE_SHARE = 1e-3  # of the land
_AROUND_METRES = 20_000
_NUMBERED_ZONES = 10
_NUMBERED_PLANTS = 30
# For the layers to be near: beside the grid's lines, whose colours are taken, and without them.
_COLOURS_BESIDE_GRID = ("#CC79A7", "#E69F00")
_COLOURS_WITHOUT_GRID = ("#0072B2", "#6a1b9a", "#009E73")


class _LineClass(NamedTuple):
    """The look of the power lines from ``lowest_kv`` up to the class above."""

    lowest_kv: float
    label: str
    colour: str
    width: float


_LINE_CLASSES = (
    _LineClass(50, "Line, 66 kV or more", palette.TRANSMISSION, 2.0),
    _LineClass(20, "Line, 33 kV", "#0072B2", 1.0),
    _LineClass(1e-9, "Line, 11 kV or less", "#56B4E9", 0.7),
    _LineClass(0, "Line, voltage unknown", "#009E73", 1.0),
)


class StyledShapes(NamedTuple):
    """Shapes of one look. ``width`` is that of lines, relative to the usual."""

    label: str
    colour: str
    shapes: np.ndarray
    width: float = 1.0


def ground_layers(plan: SitePlan) -> list[StyledShapes]:
    """List the layers that show why land is no zone, the lowest first.

    Each is drawn over the one before, and left out if none of it would show.
    """
    searched = plan.map
    stack = [
        StyledShapes("No solar data", palette.UNKNOWN, searched.area.land),
        StyledShapes(
            "Set aside: less sunny", palette.SET_ASIDE, as_geometry_array(searched.bands.geometry)
        ),
        StyledShapes(
            "Excluded", palette.EXCLUDED, as_geometry_array(searched.concentrated.geometry)
        ),
    ]
    areas = [shapely.area(layer.shapes).sum() for layer in stack]
    least_visible = _LEAST_VISIBLE_SHARE * areas[0]
    covered_areas = [*areas[1:], 0]  # each by the next layer
    shown = []
    for layer, area, covered in zip(stack, areas, covered_areas, strict=True):
        if area - covered > least_visible:
            shown.append(layer)
    parks = _protected_areas(plan)
    if len(parks):
        shown.append(StyledShapes("Protected area", palette.PARK, parks))
    if plan.plants is not None:  # a zone's cost is for all its capacity, and would mislead
        shown.append(StyledShapes("Eligible land", palette.ELIGIBLE, plan.eligible))
    return shown


def zone_shades(plan: SitePlan) -> list[palette.Shade]:
    """Give the classes in which a picture colours the zones; none in a search for plants."""
    return palette.cost_shades(plan.zones) if plan.plants is None else []


def _protected_areas(plan: SitePlan) -> np.ndarray:
    """Cut the parks and reserves to the land searched."""
    layers = [each.shapes for each in plan.criteria.exclude if each.is_protected and not each.marks]
    if not layers:
        return as_geometry_array([])
    land = dissolve(plan.map.area.land)
    shapely.prepare(land)
    parks = parts_of(np.concatenate(layers))
    parks = parks[shapely.intersects(land, parks)]
    crosses_edge = ~shapely.contains(land, parks)
    parks[crosses_edge] = keep_polygons(shapely.intersection(parks[crosses_edge], land))
    return parks


def network_layers(plan: SitePlan) -> list[StyledShapes]:
    """List the grid's lines by voltage and the other layers to be near, the topmost first."""
    network = plan.criteria.network
    layers = [] if network is None else _lines_by_voltage(network)
    colours = cycle(_COLOURS_BESIDE_GRID if layers else _COLOURS_WITHOUT_GRID)
    for near in plan.criteria.near:
        label = shorten_text(near.name, 24)
        if "roads" in near.covers:
            layers.append(StyledShapes(label, palette.ROAD, near.shapes, width=0.6))
        elif not near.is_grid:
            layers.append(StyledShapes(label, next(colours), near.shapes))
    return layers


def _lines_by_voltage(network: Network) -> list[StyledShapes]:
    lines = network.of_kind("line")
    top_kv = np.array([max(levels, default=0) for levels in lines["levels"]])
    layers = []
    limit_kv = np.inf
    for each in _LINE_CLASSES:
        is_in_class = (top_kv >= each.lowest_kv) & (top_kv < limit_kv)
        if is_in_class.any():
            shapes = lines.geometry.to_numpy()[is_in_class]
            layers.append(StyledShapes(each.label, each.colour, shapes, each.width))
        limit_kv = each.lowest_kv
    return layers


def substation_points(plan: SitePlan) -> gpd.GeoDataFrame:
    """Give the grid's substations as points, with their ``name`` and ``voltage`` as text."""
    network = plan.criteria.network
    if network is None:
        return gpd.GeoDataFrame({"name": [], "voltage": []}, geometry=[], crs=WGS84)
    rows = network.of_kind("substation")
    columns = {
        "name": rows["name"].tolist(),
        "voltage": [voltages_in_words(levels) for levels in rows["levels"]],
    }
    return gpd.GeoDataFrame(columns, geometry=shapely.centroid(rows.geometry.to_numpy()), crs=WGS84)


def context_layers(plan: SitePlan) -> dict[str, gpd.GeoDataFrame]:
    """Make the layers of parks, lines, substations and spurs around the area, for a GIS to draw."""
    view = _page_view(plan.map.area.bounds)
    layers = {"protected": _parks_layer(plan), "networks": _networks_layer(plan, view)}
    if plan.criteria.network is not None:
        points = substation_points(plan)
        layers["grid_substations"] = points[points.intersects(shapely.box(*view))]
    if plan.spurs is not None and plan.plants is not None:
        fields = plan.plants[["plant", "connection", "connection_kv", "connection_km"]]
        layers["spurs"] = gpd.GeoDataFrame(fields, geometry=plan.spurs, crs=WGS84)
    return layers


def _parks_layer(plan: SitePlan) -> gpd.GeoDataFrame:
    parks = parts_of(_protected_areas(plan))
    layer = gpd.GeoDataFrame({"kind": ["protected"] * len(parks)}, geometry=parks, crs=WGS84)
    return _rows_with_length(layer)


def _networks_layer(plan: SitePlan, view: Bounds) -> gpd.GeoDataFrame:
    """Make a layer with the lines in view of each network, numbered as in ``network_layers``."""
    labels = []
    lines = []
    for network in network_layers(plan):
        in_view = shapely.clip_by_rect(network.shapes, *view)
        labels.append(network.label)
        lines.append(shapely.multilinestrings(parts_of(in_view, shapely.GeometryType.LINESTRING)))
    columns = {"network": labels, "number": range(len(lines))}
    return _rows_with_length(
        gpd.GeoDataFrame(columns, geometry=as_geometry_array(lines), crs=WGS84)
    )


def _rows_with_length(layer: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return layer[shapely.length(as_geometry_array(layer.geometry)) > 0]


def _page_view(bounds: Bounds) -> Bounds:
    """Widen an area's bounds to all that a page may show around it."""
    west, south, east, north = widen_bounds(bounds, _AROUND_METRES)
    reach = 0.65 * max(east - west, north - south)
    return shapely.box(west, south, east, north).centroid.buffer(reach).bounds


def numbered_sites(plan: SitePlan) -> np.ndarray:
    """Select the shapes of the best zones or plants, which get a number on the map."""
    if plan.plants is None:
        return as_geometry_array(plan.zones.head(_NUMBERED_ZONES).geometry)
    return as_geometry_array(plan.plants.head(_NUMBERED_PLANTS).geometry)
