"""The layers that a site must avoid or be near, each with its distance."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError, check_range
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.masks import Marks
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.inputs.files import LAYER_MARK, filter_of, name_of, split_layer
from ugsolar_gis.inputs.rasters.stacks import SUFFIXES
from ugsolar_gis.inputs.siting import rules
from ugsolar_gis.inputs.siting.parks import are_parks
from ugsolar_gis.inputs.vectors.layers import read_vector
from ugsolar_gis.options.accepted import CrsLike, LayerLike, RasterLike, VectorLike

_FARTHEST = 500_000  # metres


class Layer(NamedTuple):
    """Features or, with ``marks``, a raster's cells. ``metres`` is None if not given."""

    source: VectorLike | RasterLike
    name: str
    metres: float | None = None
    shapes: np.ndarray = as_array([])
    marks: Callable[[Bounds], Marks] | None = None
    protected: bool = False
    charged: bool = True  # whether the distance to it is costed

    @property
    def key(self) -> str:
        """The name as part of a column's name."""
        return re.sub(r"[^0-9a-z]+", "_", self.name.lower()).strip("_") or "layer"

    @property
    def file(self) -> str:
        return name_of(self.source)


def read_layers(given: LayerLike | list[LayerLike] | None, crs: CrsLike) -> list[Layer]:
    """Read ``FILE[|RULE][@2km]`` texts, or objects alone or paired with a distance in metres."""
    entries = [] if given is None else given if isinstance(given, list) else [given]
    return distinct([read_layer(entry, crs) for entry in entries])


def distinct(layers: list[Layer]) -> list[Layer]:
    """Number the layers whose names would share a column."""
    found: list[Layer] = []
    for number, layer in enumerate(layers, 1):
        twice = layer.key in [other.key for other in found]
        found.append(layer._replace(name=f"{layer.name} {number}") if twice else layer)
    return found


def read_layer(entry: LayerLike, crs: CrsLike) -> Layer:
    given, paired = entry if isinstance(entry, tuple) else (entry, None)
    source, parts, metres = _taken_apart(given)
    if (metres := metres if paired is None else paired) is not None:
        check_range(metres, 0, _FARTHEST, "A distance in metres")
    file, title = split_layer(source)
    path = Path(file) if isinstance(file, str | Path) else Path("layer")
    name = title or path.stem
    if isinstance(source, xr.DataArray):
        return Layer(source, str(source.name or "mask"), metres, marks=_mask(source, crs))
    if parts or path.suffix.lower() in SUFFIXES:
        if filter_of(source):
            raise UgsolarError(f"{path.name} is a raster, which has no fields. {rules.HOW}")
        rule, band = rules.parsed(parts)
        if not rule:
            raise UgsolarError(f"{path.name} is a raster: say which cells it marks. {rules.HOW}")
        marks = rules.marker(source, rule, band, crs)
        parks = are_parks(name, None)
        return Layer(source, f"{name} {rules.in_words(rule)}", metres, marks=marks, protected=parks)
    table = read_vector(source, crs=crs)
    shapes = shapely.force_2d(as_array(table.geometry))
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
    return Layer(source, name, metres, shapes, protected=are_parks(name, table))


def _mask(array: xr.DataArray, crs: CrsLike) -> Callable[[Bounds], Marks]:
    if array.dtype != bool:
        raise UgsolarError("A DataArray to exclude must be true or false, as cover.isin([50]) is.")
    return rules.marker(array, {"values": [1]}, None, crs)


def _taken_apart(
    entry: VectorLike | RasterLike,
) -> tuple[VectorLike | RasterLike, list[str], float | None]:
    """The source, the parts of any raster rule, and the distance, which may follow either."""
    if not isinstance(entry, str | Path) or Path(entry).is_file():
        return entry, [], None
    if (where := filter_of(str(entry))) is not None:
        # A condition may hold any sign, so only a whole distance at its very end is one.
        ending = re.search(r"@ *([\d.]+ ?[a-z]*)$", where, re.IGNORECASE)
        file, layer = split_layer(str(entry))
        source, _, metres = _taken_apart(f"{file}{LAYER_MARK}{layer}" if layer else str(file))
        if ending:
            where, metres = where[: ending.start()], distance(ending[1], f"'{ending[1]}'", "@")
        return f"{source}|where={where}", [], metres
    file, *rest = str(entry).split("|")
    parts, metres = [file, *rest], None
    for i, part in enumerate(parts):
        if "@" in Path(part).name and not Path(part).is_file():
            parts[i], _, text = part.rpartition("@")
            metres = distance(text, f"'{text}' in '{entry}'", "@")
    whole = "|".join(parts)
    return (whole, [], metres) if LAYER_MARK in whole else (parts[0], parts[1:], metres)


def distance(text: str, what: str, mark: str = "") -> float:
    """Metres, from text such as 2km or 500m."""
    if not (match := re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(km|m)", text.strip(), re.IGNORECASE)):
        raise UgsolarError(f"{what} is not a distance. Write it as {mark}2km or {mark}500m.")
    return float(match[1]) * (1000 if match[2].lower() == "km" else 1)
