"""What a map of sites shows under and over its zones, the same in the picture and the report."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis.geo.buffers import widened
from ugsolar_gis.geo.polygons import as_array, dissolve, parts_of, polygonal
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.wording import shortened

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.siting import SitePlan

_VISIBLE = 1e-3  # of the land
_AROUND = 20_000  # metres
_LINE = shapely.GeometryType.LINESTRING


class Drawn(NamedTuple):
    label: str
    colour: str
    shapes: np.ndarray


def ground(plan: SitePlan) -> list[Drawn]:
    """Why land is no zone. Each is drawn over the one before, and left out if none would show."""
    mapped = plan.map
    stack = [
        Drawn("No solar data", palette.UNKNOWN, mapped.area.land),
        Drawn("Set aside: less sunny", palette.SET_ASIDE, as_array(mapped.bands.geometry)),
        Drawn("Excluded", palette.EXCLUDED, as_array(mapped.concentrated.geometry)),
    ]
    sizes = np.array([*(shapely.area(each.shapes).sum() for each in stack), 0])
    shown = [
        each for each, own in zip(stack, -np.diff(sizes), strict=True) if own > _VISIBLE * sizes[0]
    ]
    parks = protected(plan)
    return [*shown, Drawn("Protected area", palette.PARK, parks)] if len(parks) else shown


def protected(plan: SitePlan) -> np.ndarray:
    """The parks and reserves on the land searched."""
    layers = [layer.shapes for layer in plan.criteria.exclude if layer.protected and not layer.marks]
    if not layers:
        return as_array([])
    land, shapes = dissolve(plan.map.area.land), parts_of(np.concatenate(layers))
    shapely.prepare(land)
    shapes = shapes[shapely.intersects(land, shapes)]
    across = ~shapely.contains(land, shapes)
    shapes[across] = polygonal(shapely.intersection(shapes[across], land))
    return shapes


def networks(plan: SitePlan) -> list[Drawn]:
    colours = ("#0072B2", "#6a1b9a", "#009E73", "#CC79A7")
    return [
        Drawn(shortened(each.name, 24), c, each.shapes)
        for each, c in zip(plan.criteria.near, colours, strict=False)
    ]


def context_layers(plan: SitePlan) -> dict[str, gpd.GeoDataFrame]:
    """The parks, and the lines around the area numbered by their network, for a GIS to draw."""
    view = widened(plan.map.area.bounds, _AROUND)
    lines = [
        shapely.multilinestrings(parts_of(shapely.clip_by_rect(each.shapes, *view), _LINE))
        for each in networks(plan)
    ]
    columns = {"network": [each.label for each in networks(plan)], "number": range(len(lines))}
    parks = parts_of(protected(plan))
    layers = {
        "protected": gpd.GeoDataFrame(
            {"kind": ["protected"] * len(parks)}, geometry=parks, crs=WGS84
        ),
        "networks": gpd.GeoDataFrame(columns, geometry=as_array(lines), crs=WGS84),
    }
    return {
        name: layer[shapely.length(as_array(layer.geometry)) > 0] for name, layer in layers.items()
    }


def best(plan: SitePlan) -> np.ndarray:
    """The sites that get a number."""
    table = plan.zones.head(10) if plan.plants is None else plan.plants.head(30)
    return as_array(table.geometry)
