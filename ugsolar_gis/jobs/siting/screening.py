"""The criteria that take land out of consideration for a solar plant."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.geo.buffers import buffered, within_reach
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.measure import areas
from ugsolar_gis.geo.polygons import as_array, dissolve, parts_of, polygonal, subtract
from ugsolar_gis.geo.slope import slope_field
from ugsolar_gis.inputs.siting.elevation import Elevation
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.resources import fields
from ugsolar_gis.solar.periods import ANNUAL

Criterion = tuple[str, Callable[[shapely.Geometry], np.ndarray]]


def excluded_by(layer: Layer, area: shapely.Geometry) -> np.ndarray:
    """The polygons that an ``exclude`` layer rules out."""
    if not layer.metres and (flat := shapely.get_dimensions(layer.shapes) < 2).any():
        if flat.all():
            raise UgsolarError(
                f"{layer.name} holds points or lines, which have no area. Add a buffer, as in "
                "`exclude='FILE@500m'`."
            )
        warn(f"{layer.name}: {flat.sum()} points or lines exclude nothing without a buffer.")
    return _reach(layer, area)


def beyond_reach(layer: Layer, area: shapely.Geometry) -> np.ndarray:
    """The polygons that are too far from a ``near`` layer."""
    return subtract(as_array(area.envelope.buffer(0.01)), _reach(layer, area))


def _reach(layer: Layer, area: shapely.Geometry) -> np.ndarray:
    near = within_reach(layer.shapes, area, layer.metres or 0)
    if not len(near):
        warn(f"No feature of {layer.name} lies near the candidate area.")
    return parts_of(buffered(near, layer.metres or 0))


def too_steep(elevation: Elevation, most: float, area: shapely.Geometry) -> np.ndarray:
    """The polygons with a slope of ``most`` percent or more."""
    raster, metres = elevation
    name, frame = raster.grid.name, raster.frame
    slope = slope_field(frame, partial(raster.read, ANNUAL))
    survey = Survey([Sheet(slope, np.array([0]), as_array(area))], 1)
    if (missing := areas([area])[0] - survey.area[0]) > 1e-3 * survey.area[0]:
        warn(f"{name} has no data on {missing:,.1f} km² of the area; slope is not checked there.")
    return survey.above(most / metres).shapes()


def criteria(
    exclude: list[Layer], near: list[Layer], elevation: Elevation | None, slope: float
) -> list[Criterion]:
    """Each criterion's name, and the function that gives the polygons it rules out of an area."""

    def distance(layer: Layer) -> str:
        return f"{(layer.metres or 0) / 1000:g} km"

    found: list[Criterion] = [
        (
            f"{layer.name} + {distance(layer)}" if layer.metres else layer.name,
            partial(excluded_by, layer),
        )
        for layer in exclude
    ]
    if elevation is not None:
        found.append((f"slope over {slope:g}%", partial(too_steep, elevation, slope)))
    return found + [
        (f"over {distance(layer)} from {layer.name}", partial(beyond_reach, layer))
        for layer in near
        if layer.metres is not None
    ]


def screen(
    mapped: IsodoseMap, criteria: list[Criterion], min_area: float
) -> tuple[np.ndarray, pd.DataFrame]:
    """Apply the criteria in turn. Ground that several rule out counts for the first."""
    area = dissolve(parts_of(mapped.concentrated.geometry))
    start = patches = parts_of(area)
    total, water = areas(start).sum(), _lake_km2(mapped)
    rows = [] if water is None else [("lakes", water, water, total)]
    for i, (name, ruled_out) in enumerate(criteria if total else ()):
        progress(f"Excluding: {name}", i / len(criteria))
        holes, before = ruled_out(area), areas(patches).sum()
        patches = parts_of(subtract(patches, holes))
        left, alone = areas(patches).sum(), total - areas(subtract(start, holes)).sum()
        rows.append((name, max(before - left, 0), max(alone, 0), left))
    km2 = areas(patches)
    small = km2 < min_area
    rows.append((f"patches under {min_area:g} km2", km2[small].sum(), np.nan, km2[~small].sum()))
    columns = ["criterion", "excluded_km2", "alone_km2", "remaining_km2"]
    return patches[~small], pd.DataFrame(rows, columns=columns)


def _lake_km2(mapped: IsodoseMap) -> float | None:
    """The water that reaches its region's threshold, which the map has already left out."""
    area = mapped.area
    if area.keep_water:
        return None
    lakes = shapely.multipolygons(bundle.features("lakes")[1])
    water = polygonal(shapely.intersection(as_array(area.zones.geometry), lakes))
    if not shapely.area(water).any():
        return 0.0
    survey = fields.survey(mapped.resource, mapped.variable, mapped.period, area.regions, water)
    cuts = [
        Cut(np.flatnonzero(area.regions == row.region), np.array([row.threshold, np.inf]), False)
        for row in mapped.regions.dropna(subset="threshold").itertuples()
    ]
    return float(sum(division.areas.sum() for division in survey.cut(cuts)))
