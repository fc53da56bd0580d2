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
from .call import Call

_LONGEST_STEM = 60  # letters
_ALL_DECIMALS = 17  # so that a coordinate is not rounded


def features_of(source: core.QgsFeatureSource) -> Iterator[core.QgsFeature]:
    """Go through all features, invalid ones too: the toolkit repairs them and says so."""
    if isinstance(source, core.QgsProcessingFeatureSource):
        return source.getFeatures(core.QgsFeatureRequest(), compat.SKIP_VALIDITY_CHECKS)
    return source.getFeatures()


def crs_of(source: core.QgsFeatureSource, call: Call) -> core.QgsCoordinateReferenceSystem:
    """Return a layer's own CRS, or else the one that the run was given."""
    if source.sourceCrs().isValid():
        return source.sourceCrs()
    if call.given_crs().isValid():
        return call.given_crs()
    raise Failure(f"The layer {source.sourceName()} has no CRS. Set one in its properties.")


def crs_text(crs: core.QgsCoordinateReferenceSystem) -> str:
    """Write a CRS as its EPSG code if it has one, and else in full."""
    return crs.authid() if crs.authid().startswith("EPSG:") else crs.toWkt()


def write_features(source: core.QgsFeatureSource, call: Call) -> Path:
    """Copy a layer or a selection to a scratch GeoJSON file that is named after it.

    It keeps its own CRS, so that the project's cannot affect results.
    """
    stem = re.sub(r"[^\w ()-]+", "_", source.sourceName()).strip()[:_LONGEST_STEM] or "layer"
    own_folder = Path(tempfile.mkdtemp(dir=call.scratch))  # two layers may share a name
    path = own_folder / f"{stem}.geojson"
    crs = {"type": "name", "properties": {"name": crs_text(crs_of(source, call))}}
    field_names = source.fields().names()
    with path.open("w", encoding="utf-8") as file:
        file.write(f'{{"type":"FeatureCollection","crs":{json.dumps(crs)},"features":[')
        for i, feature in enumerate(features_of(source)):
            if i > 0:
                file.write(",")
            file.write(_feature_json(feature, field_names))
        file.write("]}")
    return path


def _feature_json(feature: core.QgsFeature, field_names: list[str]) -> str:
    """Write a feature as GeoJSON, with those of its values that are text or numbers."""
    properties = {
        name: value
        for name, value in zip(field_names, feature.attributes())
        if isinstance(value, (str, int, float))
    }
    geometry = feature.geometry().asJson(_ALL_DECIMALS) if feature.hasGeometry() else "null"
    return f'{{"type":"Feature","properties":{json.dumps(properties)},"geometry":{geometry}}}'


def raster_flags(flag: str, layer: core.QgsMapLayer, rule: str | None = None) -> list[str]:
    """Return the flags that name a raster layer's file, with any rule for its cells."""
    uri = core.QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if layer.providerType() != "gdal" or not Path(uri.get("path", "")).is_file():
        raise Failure(f"{layer.name()} is not a file on this computer. Export it as a GeoTIFF.")
    netcdf_variable = uri.get("layerName")

    value = uri["path"]
    if rule is not None:
        if netcdf_variable:
            value += f"|band={netcdf_variable}"
        value += f"|{rule}"
    flags = [f"{flag}={value}"]
    if netcdf_variable and flag == "--raster":
        flags.append(f"--band={netcdf_variable}")
    is_crs_set_in_qgis = layer.crs().isValid() and not layer.dataProvider().crs().isValid()
    if is_crs_set_in_qgis:
        flags.append(f"--crs={crs_text(layer.crs())}")
    return flags
