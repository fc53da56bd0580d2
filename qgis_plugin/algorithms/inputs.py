"""Hand QGIS layers to the toolkit as files."""

from __future__ import annotations

import json
import re
import tempfile
from pathlib import Path
from typing import Iterator

from qgis import core

from .. import compat
from ..child import Failure


def features_of(source: core.QgsFeatureSource) -> Iterator[core.QgsFeature]:
    """All features, invalid ones too: the toolkit repairs them and says so."""
    if isinstance(source, core.QgsProcessingFeatureSource):
        return source.getFeatures(core.QgsFeatureRequest(), compat.UNCHECKED)
    return source.getFeatures()


def crs_of(
    source: core.QgsFeatureSource, given: core.QgsCoordinateReferenceSystem
) -> core.QgsCoordinateReferenceSystem:
    crs = source.sourceCrs() if source.sourceCrs().isValid() else given
    if not crs.isValid():
        raise Failure(f"The layer {source.sourceName()} has no CRS. Set one in its properties.")
    return crs


def crs_text(crs: core.QgsCoordinateReferenceSystem) -> str:
    return crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt()


def write_features(
    source: core.QgsFeatureSource, scratch: Path, given: core.QgsCoordinateReferenceSystem
) -> Path:
    """Write any layer or selection in its own CRS, so the project's CRS cannot affect results."""
    stem = re.sub(r"[^\w ()-]+", "_", source.sourceName()).strip()[:60] or "layer"
    path = Path(tempfile.mkdtemp(dir=scratch)) / f"{stem}.geojson"
    crs = {"type": "name", "properties": {"name": crs_text(crs_of(source, given))}}
    names = source.fields().names()
    with path.open("w", encoding="utf-8") as file:
        file.write(f'{{"type":"FeatureCollection","crs":{json.dumps(crs)},"features":[')
        for i, feature in enumerate(features_of(source)):
            row = {
                k: v
                for k, v in zip(names, feature.attributes())
                if isinstance(v, (str, int, float))
            }
            shape = feature.geometry().asJson(17) if feature.hasGeometry() else "null"
            file.write(f'{"," * bool(i)}{{"type":"Feature","properties":{json.dumps(row)},')
            file.write(f'"geometry":{shape}}}')
        file.write("]}")
    return path


def raster_arguments(flag: str, layer: core.QgsMapLayer, rule: str = "") -> list[str]:
    """The flags that name a raster layer's file, with any rule for its cells."""
    parts = core.QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if layer.providerType() != "gdal" or not Path(parts.get("path", "")).is_file():
        raise Failure(f"{layer.name()} is not a file on this computer. Export it as a GeoTIFF.")
    variable = parts.get("layerName")  # of a NetCDF file
    pieces = [parts["path"], *[f"band={variable}"] * bool(rule and variable), *[rule] * bool(rule)]
    arguments = [f"{flag}={'|'.join(pieces)}"]
    if variable and flag == "--raster":
        arguments.append(f"--band={variable}")
    if layer.crs().isValid() and not layer.dataProvider().crs().isValid():
        arguments.append(f"--crs={crs_text(layer.crs())}")
    return arguments
