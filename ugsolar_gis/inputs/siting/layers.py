"""The layers that a site must avoid or be near, each with its distance."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError, check_range
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.masks import Marks
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.inputs.files import LAYER_MARK, RASTER_SUFFIXES, filter_of, name_of, split_layer
from ugsolar_gis.inputs.siting import parks, rules, subjects
from ugsolar_gis.inputs.siting.words import has_any
from ugsolar_gis.inputs.vectors.layers import read_vector
from ugsolar_gis.options.accepted import CrsLike, LayerLike, RasterLike, VectorLike

# What a layer may account for. A report names those that no layer does.
PARKS, FOREST, WETLAND, WATER = "parks", "forest", "wetland", "water"
SETTLEMENTS, SLOPES, ROADS = "settlements", "slopes", "roads"

_FARTHEST = 500_000  # metres
_TOPIC_WORDS = {
    FOREST: {"forest", "tree", "woodland"},
    WETLAND: {"wetland", "swamp", "marsh", "papyrus"},
    WATER: {"water", "lake", "waterbody", "waterbodies"},
    SETTLEMENTS: {"settlement", "building", "built", "urban", "village", "town", "population"},
    SLOPES: {"slope", "steep"},
}
_WORLDCOVER_TOPICS = {10: FOREST, 50: SETTLEMENTS, 80: WATER, 90: WETLAND}


class Layer(NamedTuple):
    """Features or, with ``marks``, a raster's cells. ``metres`` is None if not given."""

    source: VectorLike | RasterLike
    name: str
    metres: float | None = None
    shapes: np.ndarray = as_array([])
    marks: Callable[[Bounds], Marks] | None = None
    features: gpd.GeoDataFrame | None = None  # with their fields, row for row with ``shapes``
    subject: str | None = None  # what the features are of, as ``subjects`` names it
    covers: frozenset[str] = frozenset()  # which of PARKS, WETLAND and the like it accounts for
    charged: bool = True  # whether a plain spur to it is costed
    is_grid: bool = False

    @property
    def protected(self) -> bool:
        return PARKS in self.covers

    @property
    def key(self) -> str:
        """The name as part of a column's name."""
        return re.sub(r"[^0-9a-z]+", "_", self.name.lower()).strip("_") or "layer"

    @property
    def file(self) -> str:
        return name_of(self.source)

    @property
    def where(self) -> str | None:
        """The filter by which its features were chosen."""
        return filter_of(self.source)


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
    path, name = Path(name_of(source)), _name_of_layer(source)
    if isinstance(source, xr.DataArray):
        return Layer(source, str(source.name or "mask"), metres, marks=_mask(source, crs))
    if parts or path.suffix.lower() in RASTER_SUFFIXES:
        if filter_of(source):
            raise UgsolarError(f"{path.name} is a raster, which has no fields. {rules.HOW}")
        rule, band = rules.parsed(parts)
        if not rule:
            raise UgsolarError(f"{path.name} is a raster: say which cells it marks. {rules.HOW}")
        marks = rules.marker(source, rule, band, crs)
        covers = _topics_by_name(name)
        if re.search(r"(?i)world.?cover|^landcover$", name):  # the latter is what fetch writes
            classes = rule.get("values", [])
            covers |= {topic for code, topic in _WORLDCOVER_TOPICS.items() if code in classes}
        return Layer(source, f"{name} {rules.in_words(rule)}", metres, marks=marks, covers=covers)
    return vector_layer(source, read_vector(source, crs=crs))._replace(metres=metres)


def vector_layer(source: VectorLike, features: gpd.GeoDataFrame) -> Layer:
    """Make a layer of features that have been read, with their shapes repaired."""
    name = _name_of_layer(source)
    shapes = shapely.force_2d(as_array(features.geometry))
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure")
    covers = _topics_by_name(name)
    subject = subjects.subject_of(name, features)
    if subject in (subjects.PARKS, subjects.ROADS):
        covers |= {subject}
    return Layer(source, name, shapes=shapes, features=features, subject=subject, covers=covers)


def _name_of_layer(source: object) -> str:
    file, title = split_layer(source)
    return title or (Path(file).stem if isinstance(file, str | Path) else "layer")


def _topics_by_name(name: str) -> frozenset[str]:
    if parks.is_named_for_parks(name):  # forest reserves are not all the forest
        return frozenset({PARKS})
    return frozenset(topic for topic, words in _TOPIC_WORDS.items() if has_any(name, words))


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
