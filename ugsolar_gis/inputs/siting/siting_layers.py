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
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.inputs.files import LAYER_MARK, RASTER_SUFFIXES, filter_of, name_of, split_layer
from ugsolar_gis.inputs.siting import parks, raster_rules, subjects
from ugsolar_gis.inputs.siting.words import has_any_word
from ugsolar_gis.inputs.vectors.vector_reader import read_vector
from ugsolar_gis.options.accepted import CrsLike, LayerLike, RasterLike, VectorLike

# What a layer may account for. A report names those that no layer does.
PARKS = subjects.PARKS
ROADS = subjects.ROADS
FOREST = "forest"
WETLAND = "wetland"
WATER = "water"
SETTLEMENTS = "settlements"
SLOPES = "slopes"

_FARTHEST_METRES = 500_000
_TOPIC_WORDS = {
    FOREST: {"forest", "tree", "woodland"},
    WETLAND: {"wetland", "swamp", "marsh", "papyrus"},
    WATER: {"water", "lake", "waterbody", "waterbodies"},
    SETTLEMENTS: {"settlement", "building", "built", "urban", "village", "town", "population"},
    SLOPES: {"slope", "steep"},
}
_WORLDCOVER_TOPICS = {10: FOREST, 50: SETTLEMENTS, 80: WATER, 90: WETLAND}
_WORLDCOVER_NAME = re.compile(r"(?i)world.?cover|^landcover$")  # the latter is what fetch writes
_DISTANCE = re.compile(r"(?P<number>\d+\.?\d*|\.\d+) ?(?P<unit>km|m)", re.IGNORECASE)
# The end of 'kv > 33@2km'. It takes any unit, or none, so that a wrong one is refused by name.
_DISTANCE_AT_END = re.compile(r"@ *(?P<distance>[\d.]+ ?[a-z]*)$", re.IGNORECASE)


class Layer(NamedTuple):
    """Something to avoid or be near: features or, with ``marks``, a raster's cells."""

    source: VectorLike | RasterLike
    name: str
    metres: float | None = None  # the distance to keep from it, or to be within, if one is given
    shapes: np.ndarray = as_geometry_array([])
    marks: Callable[[Bounds], Marks] | None = None
    features: gpd.GeoDataFrame | None = None  # with their fields, row for row with ``shapes``
    subject: str | None = None  # what the features are of, as ``subjects`` names it
    covers: frozenset[str] = frozenset()  # which of PARKS, WETLAND and the like it accounts for
    is_costed: bool = True  # whether a plain spur to it is costed
    is_grid: bool = False

    @property
    def is_protected(self) -> bool:
        """Whether it is of protected areas."""
        return PARKS in self.covers

    @property
    def column_key(self) -> str:
        """The name as part of a column's name."""
        return re.sub(r"[^0-9a-z]+", "_", self.name.lower()).strip("_") or "layer"

    @property
    def source_name(self) -> str:
        """What to call its source in a message."""
        return name_of(self.source)

    @property
    def where(self) -> str | None:
        """The filter by which its features were chosen."""
        return filter_of(self.source)


class _Request(NamedTuple):
    """The parts of ``FILE[|RULE][@2km]``."""

    source: VectorLike | RasterLike  # with any choice of layer, and any filter
    rule_parts: list[str]  # of a raster, as in ['values=50,90', 'band=2']
    metres: float | None


def read_layers(given: LayerLike | list[LayerLike] | None, crs: CrsLike) -> list[Layer]:
    """Read ``FILE[|RULE][@2km]`` texts, or objects alone or paired with a distance in metres."""
    if given is None:
        return []
    entries = given if isinstance(given, list) else [given]
    return number_namesakes([_read_layer(entry, crs) for entry in entries])


def number_namesakes(layers: list[Layer]) -> list[Layer]:
    """Add its number to the name of each layer that would share a column with an earlier one."""
    numbered: list[Layer] = []
    for number, layer in enumerate(layers, start=1):
        if any(earlier.column_key == layer.column_key for earlier in numbered):
            layer = layer._replace(name=f"{layer.name} {number}")
        numbered.append(layer)
    return numbered


def _read_layer(entry: LayerLike, crs: CrsLike) -> Layer:
    """Read one layer. A distance that is paired with it outranks one in its text."""
    given, paired_metres = entry if isinstance(entry, tuple) else (entry, None)
    source, rule_parts, metres = _parse_request(given)
    if paired_metres is not None:
        metres = paired_metres
    if metres is not None:
        check_range(metres, 0, _FARTHEST_METRES, "A distance in metres")

    if isinstance(source, xr.DataArray):
        layer = _mask_layer(source, crs)
    elif rule_parts or Path(name_of(source)).suffix.lower() in RASTER_SUFFIXES:
        layer = _raster_layer(source, rule_parts, crs)
    else:
        layer = vector_layer(source, read_vector(source, crs=crs))
    return layer._replace(metres=metres)


def _mask_layer(array: xr.DataArray, crs: CrsLike) -> Layer:
    """Make a layer of the true cells of a DataArray."""
    if array.dtype != bool:
        raise UgsolarError("A DataArray to exclude must be true or false, as cover.isin([50]) is.")
    marks = raster_rules.open_with_rule(array, {"values": [1]}, band=None, crs=crs)
    return Layer(array, str(array.name or "mask"), marks=marks)


def _raster_layer(source: RasterLike, rule_parts: list[str], crs: CrsLike) -> Layer:
    """Make a layer of the cells of a raster file that meet a rule."""
    file = name_of(source)
    if filter_of(source):
        raise UgsolarError(f"{file} is a raster, which has no fields. {raster_rules.HOW_TO_WRITE}")
    rule, band = raster_rules.parse_rule(rule_parts)
    if not rule:
        raise UgsolarError(
            f"{file} is a raster: say which cells it marks. {raster_rules.HOW_TO_WRITE}"
        )
    marks = raster_rules.open_with_rule(source, rule, band, crs)
    name = _name_of_layer(source)
    covers = _topics_by_name(name)
    if _WORLDCOVER_NAME.search(name):
        classes = rule.get("values", [])
        covers |= {topic for code, topic in _WORLDCOVER_TOPICS.items() if code in classes}
    return Layer(source, f"{name} {raster_rules.rule_in_words(rule)}", marks=marks, covers=covers)


def vector_layer(source: VectorLike, features: gpd.GeoDataFrame) -> Layer:
    """Make a layer of features that have been read, with their shapes repaired."""
    name = _name_of_layer(source)
    shapes = shapely.force_2d(as_geometry_array(features.geometry))
    is_broken = ~shapely.is_valid(shapes)
    shapes[is_broken] = shapely.make_valid(shapes[is_broken], method="structure")
    covers = _topics_by_name(name)
    subject = subjects.subject_of(name, features)
    if subject in (PARKS, ROADS):
        covers |= {subject}
    return Layer(source, name, shapes=shapes, features=features, subject=subject, covers=covers)


def _name_of_layer(source: object) -> str:
    """Name a layer by its title in its file, or else by the file."""
    file, title = split_layer(source)
    if title:
        return title
    return Path(file).stem if isinstance(file, str | Path) else "layer"


def _topics_by_name(name: str) -> frozenset[str]:
    """Tell what a layer accounts for, going by its name."""
    if parks.is_named_for_parks(name):  # forest reserves are not all the forest
        return frozenset({PARKS})
    return frozenset(topic for topic, words in _TOPIC_WORDS.items() if has_any_word(name, words))


def _parse_request(entry: VectorLike | RasterLike) -> _Request:
    """Split text into the source, any raster rule, and the distance, which may follow either."""
    if not isinstance(entry, str | Path) or Path(entry).is_file():
        return _Request(entry, [], None)
    where = filter_of(str(entry))
    if where is not None:
        return _parse_filtered_request(str(entry), where)

    parts = []
    metres = None
    for part in str(entry).split("|"):
        if "@" in Path(part).name and not Path(part).is_file():
            part, _, text = part.rpartition("@")
            metres = parse_distance(text, f"'{text}' in '{entry}'", "@")
        parts.append(part)
    without_distance = "|".join(parts)
    if LAYER_MARK in without_distance:  # what follows the file is a layer's name, and no rule
        return _Request(without_distance, [], metres)
    file, *rule_parts = parts
    return _Request(file, rule_parts, metres)


def _parse_filtered_request(entry: str, where: str) -> _Request:
    """Split the distance from a file that has a filter.

    A condition may hold any sign, so only a whole distance at its very end is one.
    """
    file, layer = split_layer(entry)
    source, _, metres = _parse_request(f"{file}{LAYER_MARK}{layer}" if layer else str(file))
    ending = _DISTANCE_AT_END.search(where)
    if ending is not None:
        where = where[: ending.start()]
        metres = parse_distance(ending["distance"], f"'{ending['distance']}'", "@")
    return _Request(f"{source}|where={where}", [], metres)


def parse_distance(text: str, what: str, mark: str = "") -> float:
    """Read text such as 2km or 500m as metres.

    An error calls the text ``what``, and puts ``mark`` before its examples.
    """
    match = _DISTANCE.fullmatch(text.strip())
    if match is None:
        raise UgsolarError(f"{what} is not a distance. Write it as {mark}2km or {mark}500m.")
    number = float(match["number"])
    return number * 1000 if match["unit"].lower() == "km" else number
