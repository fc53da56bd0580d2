"""Hand a layer's points to the toolkit."""

from __future__ import annotations

import json
import re

from qgis import core

from ..child import Failure
from .call import Call
from .inputs import features_of

FEATURE_NUMBER = "feature number"  # the column by which a row finds its feature again, from 1
_NAME_FIELDS = (r"((site|facility|school)[ _]?)?name", r"facility|site", r".*name")  # best first


def wgs84() -> core.QgsCoordinateReferenceSystem:
    """Return the CRS of longitudes and latitudes."""
    return core.QgsCoordinateReferenceSystem("EPSG:4326")


def open_point_layer(call: Call) -> core.QgsFeatureSource:
    """Open the layer that a run was given as INPUT."""
    source = call.features("INPUT")
    if source is None:
        raise Failure("The point layer cannot be opened. Choose another.")
    return source


def points_of(source: core.QgsFeatureSource) -> list[core.QgsFeature]:
    """List the features that have a geometry, and refuse a layer with none."""
    features = [feature for feature in features_of(source) if feature.hasGeometry()]
    if not features:
        raise Failure("The layer has no points. Add or select some.")
    return features


def find_name_field(fields: list[str]) -> str | None:
    """Find the field that names the sites."""
    for pattern in _NAME_FIELDS:
        for field in fields:
            if re.fullmatch(pattern, field, re.IGNORECASE):
                return field
    return None


def value_of(feature: core.QgsFeature, field: str) -> object:
    """Return a feature's value in a field, with None in place of QGIS's NULL."""
    return None if feature[field] == core.NULL else feature[field]


def sites_flag(
    call: Call,
    features: list[core.QgsFeature],
    crs: core.QgsCoordinateReferenceSystem,
    kept_fields: list[str],
) -> str:
    """Write the points with their names and some fields, and return the flag for that file.

    It is GeoJSON, since a table's degrees would be shifted again by a CRS.
    """
    fields = features[0].fields()
    for field in kept_fields:
        if fields.lookupField(field) < 0:
            raise Failure(f"The layer has no field '{field}'. Choose one of its own.")
    name_field = find_name_field(fields.names())
    points = _points_in_degrees(features, crs, call)

    entries = []
    for number, (feature, point) in enumerate(zip(features, points), start=1):
        name = None if name_field is None else value_of(feature, name_field)
        properties = {field: value_of(feature, field) for field in kept_fields}
        properties["name"] = str(number if name is None else name)
        properties[FEATURE_NUMBER] = number
        geometry = {"type": "Point", "coordinates": [point.x(), point.y()]}
        entries.append({"type": "Feature", "properties": properties, "geometry": geometry})
    path = call.scratch / "points.geojson"
    text = json.dumps({"type": "FeatureCollection", "features": entries}, default=str)
    path.write_text(text, encoding="utf-8")
    return f"--sites={path}"


def _points_in_degrees(
    features: list[core.QgsFeature], crs: core.QgsCoordinateReferenceSystem, call: Call
) -> list[core.QgsPointXY]:
    to_degrees = core.QgsCoordinateTransform(crs, wgs84(), call.context.transformContext())
    centres = [feature.geometry().centroid().asPoint() for feature in features]
    try:
        return [to_degrees.transform(centre) for centre in centres]
    except core.QgsCsException:
        raise Failure("A point lies outside its layer's CRS. Check the layer's CRS.") from None
