"""The layers that a site must avoid or be near, each with its distance."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.errors import UgsolarError, check_range
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.inputs.files import split_layer
from ugsolar_gis.inputs.siting.parks import are_parks
from ugsolar_gis.inputs.vectors.layers import read_vector
from ugsolar_gis.options.accepted import CrsLike, LayerLike, VectorLike

_FARTHEST = 500_000  # metres


class Layer(NamedTuple):
    """A layer of ``exclude`` or ``near``; ``metres`` is None if no distance was given."""

    source: VectorLike
    name: str
    key: str  # the name as part of a column's name
    shapes: np.ndarray
    metres: float | None
    protected: bool


def read_layers(given: LayerLike | list[LayerLike] | None, crs: CrsLike) -> list[Layer]:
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
        layers.append(Layer(source, name, key, shapes, metres, are_parks(name, table)))
    return layers


def _split_distance(entry: VectorLike) -> tuple[VectorLike, float | None]:
    if not isinstance(entry, str) or Path(entry).is_file() or "@" not in Path(entry).name:
        return entry, None
    file, _, text = entry.rpartition("@")
    if not (match := re.fullmatch(r"(\d+\.?\d*|\.\d+) ?(km|m)", text.strip(), re.IGNORECASE)):
        raise UgsolarError(f"'{text}' in '{entry}' is not a distance. Write it as @2km or @500m.")
    return file, float(match[1]) * (1000 if match[2].lower() == "km" else 1)
