"""The criteria that take land out of consideration for a solar plant."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from ugsolar_gis.errors import UgsolarError, check_range
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.buffers import buffered, within_reach
from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.measure import areas
from ugsolar_gis.geo.polygons import as_array, parts_of, subtract
from ugsolar_gis.geo.slope import slope_field
from ugsolar_gis.inputs.rasters.raster import NO_UNIT, read_raster
from ugsolar_gis.inputs.vectors.layers import read_vector, split_layer
from ugsolar_gis.options.groups import RasterFile
from ugsolar_gis.solar.periods import ANNUAL

PARKS_WARNING = (
    "PARKS ARE NOT EXCLUDED: no excluded layer is named as protected areas, so zones may lie in "
    "national parks and forest reserves. Get a layer from protectedplanet.net (the WDPA) and give "
    "it with `exclude`."
)
_PROTECTED = re.compile(
    r"protect|(?<![a-z])parks?(?![a-z])|reserve|wdpa|conserv|gazett", re.IGNORECASE
)
_FARTHEST = 500_000  # metres
_COARSE_DEM = 0.003  # degrees, about 330 m


class Layer(NamedTuple):
    """A layer of ``exclude`` or ``near``; ``metres`` is None if no distance was given."""

    source: Any
    name: str
    key: str  # the name as part of a column's name
    shapes: np.ndarray
    metres: float | None
    protected: bool


def read_layers(given: Any, crs: Any) -> list[Layer]:
    """Read ``FILE[@2km]`` texts, or GeoDataFrames alone or paired with a distance in metres."""
    entries = [] if given is None else given if isinstance(given, list) else [given]
    layers: list[Layer] = []
    for entry in entries:
        source, metres = entry if isinstance(entry, tuple) else _split_distance(entry)
        if metres is not None:
            check_range(metres, 0, _FARTHEST, "A distance in metres")
        table = read_vector(source, crs=crs)
        file, layer = split_layer(source)
        name = layer or (Path(file).stem if isinstance(file, str | Path) else "layer")
        key = re.sub(r"[^0-9a-z]+", "_", name.lower()).strip("_") or "layer"
        if key in [other.key for other in layers]:
            name, key = f"{name} {len(layers) + 1}", f"{key}_{len(layers) + 1}"
        shapes = shapely.force_2d(as_array(table.geometry))
        broken = ~shapely.is_valid(shapes)
        shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
        protected = bool(_PROTECTED.search(name)) or "WDPAID" in table
        layers.append(Layer(source, name, key, shapes, metres, protected))
    return layers


def _split_distance(entry: Any) -> tuple[Any, float | None]:
    if not isinstance(entry, str) or Path(entry).is_file() or "@" not in Path(entry).name:
        return entry, None
    file, _, text = entry.rpartition("@")
    if not (match := re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(km|m)", text.strip(), re.IGNORECASE)):
        raise UgsolarError(f"'{text}' in '{entry}' is not a distance. Write it as @2km or @500m.")
    return file, float(match[1]) * (1000 if match[2].lower() == "km" else 1)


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


def too_steep(dem: Any, crs: Any, most: float, area: shapely.Geometry) -> np.ndarray:
    """The polygons with a slope of ``most`` percent or more."""
    raster = read_raster(dem, area.bounds, RasterFile(unit=NO_UNIT, crs=crs))
    name, frame = raster.grid.name, raster.frame
    if len(raster.grid.months) > 1:
        raise UgsolarError(f"{name} has several bands. Give a DEM of one band, in metres.")
    if frame.dy > _COARSE_DEM:
        warn(f"{name} has cells of {frame.dy * 111:.1f} km, which hide most steep ground.")
    metres = 0.3048 if raster.unit.lower() in ("ft", "feet", "foot") else 1.0
    slope = slope_field(frame, partial(raster.read, ANNUAL))
    survey = Survey([Sheet(slope, np.array([0]), as_array(area))], 1)
    if (missing := areas([area])[0] - survey.area[0]) > 1e-3 * survey.area[0]:
        warn(f"{name} has no data on {missing:,.1f} km² of the area; slope is not checked there.")
    return survey.above(most / metres).shapes()


Criterion = tuple[str, Callable[[shapely.Geometry], np.ndarray]]


def criteria(
    exclude: list[Layer], near: list[Layer], dem: Any, crs: Any, slope: float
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
    if dem is not None:
        found.append((f"slope over {slope:g}%", partial(too_steep, dem, crs, slope)))
    return found + [
        (f"over {distance(layer)} from {layer.name}", partial(beyond_reach, layer))
        for layer in near
        if layer.metres is not None
    ]
