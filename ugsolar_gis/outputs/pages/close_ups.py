"""Each plant's close-up: its footprint among the lines, roads and exclusions around it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.outputs import palette, site_layers
from ugsolar_gis.outputs.pages.canvas import Canvas, NamedPosition
from ugsolar_gis.outputs.site_layers import StyledShapes
from ugsolar_gis.outputs.wording import shorten_text

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.land import PackedCriterion
    from ugsolar_gis.jobs.siting.site_plan import SitePlan

# The view's width, in sides of the footprint.
_LEAST_SIDES = 4.5
_MOST_SIDES = 16
_LEAST_WIDTH_KM = 1.5
_HEIGHT_PER_WIDTH = 0.64
_EXCLUSION_COLOURS = ("#9fb7a4", "#c9a58a", "#b4b4b4", "#b9a7cf")


class Stroke(NamedTuple):
    """A path of the close-up, with its key."""

    label: str
    colour: str
    path: str
    width: float | None = None  # of a line; an area has none


class CloseUp(NamedTuple):
    """What ``plant.html`` draws of one plant. Its shapes are SVG paths on its canvas."""

    canvas: Canvas
    areas: list[Stroke]
    lines: list[Stroke]
    footprint: str
    spur: str | None
    spur_end: list[int] | None
    substations: list[NamedPosition]
    towns: list[NamedPosition]


class _IndexedLayer:
    """A layer with a tree of its parts, so that hundreds of close-ups are quick to cut from it.

    An exclusion's layer has its ``criterion``, which may be of cells instead of polygons.
    """

    def __init__(self, layer: StyledShapes, criterion: PackedCriterion | None = None) -> None:
        self._layer = layer
        self._criterion = criterion
        self._tree = shapely.STRtree(shapely.get_parts(layer.shapes))

    def as_area(self, canvas: Canvas) -> Stroke:
        cells = None if self._criterion is None else self._criterion.cells_in(canvas.bounds)
        if cells is None:
            path = canvas.path(self._cut_to(canvas.bounds))
        else:
            path = canvas.path_of_cells(*cells)
        return Stroke(shorten_text(self._layer.label, 45), self._layer.colour, path)

    def as_lines(self, canvas: Canvas) -> Stroke:
        path = canvas.path_of_network(self._cut_to(canvas.bounds))
        return Stroke(self._layer.label, self._layer.colour, path, self._layer.width)

    def _cut_to(self, bounds: Bounds) -> np.ndarray:
        near = self._tree.geometries[self._tree.query(shapely.box(*bounds))]
        return shapely.clip_by_rect(near, *bounds)


def draw_close_ups(plan: SitePlan) -> Iterator[CloseUp]:
    """Draw a close-up for each plant, in their order."""
    if plan.plants is None:
        return
    area_layers = _area_layers(plan)
    line_layers = [_IndexedLayer(network) for network in reversed(site_layers.network_layers(plan))]
    substations = site_layers.substation_points(plan)
    labels = (substations["name"].astype(str) + ", " + substations["voltage"].astype(str)).tolist()
    shows_towns = bundle.TOWNS_CREDIT in plan.credits
    for i, footprint in enumerate(plan.plants.geometry):
        spur = None if plan.spurs is None else plan.spurs[i]
        canvas = Canvas(_view_around(footprint, spur))
        areas = [layer.as_area(canvas) for layer in area_layers]
        lines = [layer.as_lines(canvas) for layer in line_layers]
        yield CloseUp(
            canvas=canvas,
            areas=[area for area in areas if area.path],
            lines=[line for line in lines if line.path],
            footprint=canvas.path(footprint),
            spur=None if spur is None else canvas.path(spur),
            spur_end=None if spur is None else canvas.position(spur.coords[-1]),
            substations=canvas.points_in_view(labels, substations.geometry.to_numpy()),
            towns=canvas.points_in_view(*bundle.towns()) if shows_towns else [],
        )


def _area_layers(plan: SitePlan) -> list[_IndexedLayer]:
    """List the land searched, the exclusions and the lakes, each to be drawn over the last."""
    searched = plan.map.concentrated.geometry.to_numpy()
    layers = [_IndexedLayer(StyledShapes("Not ruled out", palette.ELIGIBLE, searched))]
    colours = cycle(_EXCLUSION_COLOURS)
    for criterion in reversed(plan.ruled_out):
        colour = palette.PARK if criterion.protected else next(colours)
        excluded = StyledShapes(criterion.name, colour, criterion.shapes)
        layers.append(_IndexedLayer(excluded, criterion))
    lakes = plan.map.area.lakes.geometry.to_numpy()
    layers.append(_IndexedLayer(StyledShapes("Lake", palette.WATER, lakes)))
    return layers


def _view_around(footprint: shapely.Polygon, spur: shapely.LineString | None) -> Bounds:
    """Frame the footprint with its whole spur, unless that would leave the footprint a speck."""
    lon, lat = footprint.centroid.coords[0]
    km_per_lon, km_per_lat = km_per_degree(lat)
    west, _, east, _ = footprint.bounds
    side_km = (east - west) * km_per_lon
    width_km = max(_LEAST_SIDES * side_km, _LEAST_WIDTH_KM)
    if spur is not None:
        end_lon, end_lat = spur.coords[-1]
        km_across = 1.3 * abs(end_lon - lon) * km_per_lon + 2 * side_km
        km_up = 1.3 * abs(end_lat - lat) * km_per_lat + 2 * side_km
        needed_km = max(km_across, km_up / _HEIGHT_PER_WIDTH)
        if needed_km <= max(_MOST_SIDES * side_km, 2 * _LEAST_WIDTH_KM):
            width_km = max(width_km, needed_km)
            lon += (end_lon - lon) / 2
            lat += (end_lat - lat) / 2
    half_width = width_km / 2 / km_per_lon
    half_height = _HEIGHT_PER_WIDTH * width_km / 2 / km_per_lat
    return lon - half_width, lat - half_height, lon + half_width, lat + half_height
