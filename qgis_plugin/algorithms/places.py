"""The algorithms that give a point for each place: of a layer, a table or a name."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from typing import ClassVar

from qgis import core

from .. import compat
from ..child import Failure
from . import options
from .base import Algorithm, Call
from .inputs import crs_of, features_of
from .parameters import given_crs


class _AtPlaces(Algorithm):
    # The fields that a layer gains. Without a layer, the command's whole table is kept.
    _TEXTS: tuple[str, ...] = ()
    _NUMBERS: tuple[str, ...] = ()

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [
            core.QgsProcessingParameterFeatureSource(
                "INPUT", "Points", [compat.POINTS], None, True
            ),
            core.QgsProcessingParameterString(
                "PLACE", "Place, in place of a layer: a town or district", optional=True
            ),
        ]

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFeatureSink("OUTPUT", self.title, compat.POINTS)

    def perform(self, call: Call) -> dict:
        given = [name for name in ("INPUT", "PLACE", "SITES") if call.parameters.get(name)]
        given += ["LAT"] * any(flag.startswith(("--lat=", "--lon=")) for flag in call.flags)
        if len(given) > 1:
            raise Failure("Give only one of: points, a place, a table of places, or coordinates.")
        return {"OUTPUT": self._of_layer(call) if given == ["INPUT"] else self._of_rows(call)}

    def _own_columns(self, call: Call) -> list[str]:
        """The layer's fields that the command is to read."""
        return []

    def _of_layer(self, call: Call) -> str:
        source = self.parameterAsSource(*call.at("INPUT"))
        if source is None:
            raise Failure("The point layer cannot be opened. Choose another.")
        features = [feature for feature in features_of(source) if feature.hasGeometry()]
        if not features:
            raise Failure("The layer has no points. Add or select some.")
        crs, own = (
            crs_of(source, given_crs(self, call.parameters, call.context)),
            self._own_columns(call),
        )
        for name in own:
            if source.fields().lookupField(name) < 0:
                raise Failure(f"The layer has no field '{name}'. Choose one of its own.")
        table = call.scratch / "points.geojson"  # a table's degrees would be shifted again by a CRS
        table.write_text(_geojson(features, _degrees(features, crs, call), own), encoding="utf-8")
        rows = json.loads(self.toolkit(call, f"--sites={table}", "--format=json"))
        added = {name: name in self._NUMBERS for name in (*self._TEXTS, *self._NUMBERS)}
        added.update({name: False for name in rows[0] if name.endswith("worst_month")})
        originals = [features[int(row["name"])] for row in rows]
        return self._write(call, source.fields(), source.wkbType(), crs, originals, rows, added)

    def _of_rows(self, call: Call) -> str:
        rows = json.loads(self.toolkit(call, "--format=json"))
        added = {name: not any(isinstance(row[name], str) for row in rows) for name in rows[0]}
        points = [core.QgsFeature() for _ in rows]
        for point, row in zip(points, rows):
            if None not in (row["lon"], row["lat"]):
                point.setGeometry(
                    core.QgsGeometry.fromPointXY(core.QgsPointXY(row["lon"], row["lat"]))
                )
        return self._write(
            call, core.QgsFields(), compat.POINT_SHAPE, _wgs84(), points, rows, added
        )

    def _write(
        self,
        call: Call,
        own: core.QgsFields,
        shape: object,
        crs: core.QgsCoordinateReferenceSystem,
        originals: list[core.QgsFeature],
        rows: list[dict],
        added: dict[str, bool],
    ) -> str:
        """``added`` says of each new field whether it holds numbers."""
        fields, repeated = core.QgsFields(own), len({f.id() for f in originals}) < len(originals)
        for name, numeric in added.items():
            while fields.lookupField(name) >= 0 or name.lower() == "fid":
                name = f"solar_{name}"
            fields.append(compat.field(name, numeric))
        _make_room(self.parameterAsOutputLayer(*call.at("OUTPUT")))
        sink, output = self.parameterAsSink(*call.at("OUTPUT"), fields, shape, crs)
        if sink is None:
            raise Failure("The output cannot be written. Choose another place.")
        for original, row in zip(originals, rows):
            feature = core.QgsFeature(fields)
            feature.setGeometry(original.geometry())
            values = [float(v) if isinstance(v, bool) else v for v in map(row.get, added)]
            feature.setAttributes([*original.attributes(), *values])
            if repeated and fields.lookupField("fid") >= 0:
                feature["fid"] = None  # a GeoPackage refuses to repeat it
            if not sink.addFeature(feature):
                raise Failure(f"A point could not be written: {sink.lastError()}")
        return output


def _make_room(destination: str) -> None:
    """QGIS makes no folder for a layer. If this cannot either, the writing says so."""
    if Path(destination).is_absolute():
        with contextlib.suppress(OSError):
            Path(destination).parent.mkdir(parents=True, exist_ok=True)


def _geojson(features: list[core.QgsFeature], points: list[core.QgsPointXY], own: list[str]) -> str:
    """The points, named by their numbers, with the fields ``own``."""
    entries = []
    for i, (feature, point) in enumerate(zip(features, points)):
        values = {name: None if feature[name] == core.NULL else feature[name] for name in own}
        shape = {"type": "Point", "coordinates": [point.x(), point.y()]}
        entries.append(
            {"type": "Feature", "properties": {"name": str(i), **values}, "geometry": shape}
        )
    return json.dumps({"type": "FeatureCollection", "features": entries}, default=str)


def _wgs84() -> core.QgsCoordinateReferenceSystem:
    return core.QgsCoordinateReferenceSystem("EPSG:4326")


def _degrees(
    features: list[core.QgsFeature], crs: core.QgsCoordinateReferenceSystem, call: Call
) -> list[core.QgsPointXY]:
    to_degrees = core.QgsCoordinateTransform(crs, _wgs84(), call.context.transformContext())
    try:
        return [to_degrees.transform(f.geometry().centroid().asPoint()) for f in features]
    except core.QgsCsException:
        raise Failure("A point lies outside its layer's CRS. Check the layer's CRS.") from None


class Point(_AtPlaces):
    command, title = "point", "Solar values at points"
    summary = (
        "Adds relative sunshine, sunshine hours, clearness, SPP (W/m²), GHI (kWh/m²/day) with "
        "its error, and PV yield (kWh/kWp) to each point of a layer, or to a named place or a "
        "table of them. With the months, each point is repeated for each of them. A field whose "
        "name is taken gets the prefix solar_."
    )
    accepted: ClassVar = [*options.PLACES, *options.POINT]
    _TEXTS = ("district", "region", "period", "pv_unit")
    _NUMBERS = ("rsh", "sunshine_h", "kt", "spp", "ghi", "ghi_error", "pv", "pv_p90")


class Size(_AtPlaces):
    command, title = "size", "Off-grid system sizes"
    summary = (
        "Finds the cheapest PV array (kWp) and usable battery (kWh) that serve a daily load at "
        "each point, on all but a share of days. Given one size it finds the other, and given "
        "both the short days. The weather is generated, unless you give a record. A load is in "
        "kWh a day, unless its field's name gives a unit, such as Wh/day or kWh/month."
    )
    accepted: ClassVar = [*options.SIZE, *options.PLACES]
    _TEXTS = ("district", "region")
    _NUMBERS = (
        *("load_kwh", "pv_kwp", "battery_kwh", "short_days_pct", "cost_usd", "yield_kwh"),
        *(f"short_{month.lower()}_pct" for month in options.MONTHS),
    )

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        field = core.QgsProcessingParameterField(
            "LOAD_FIELD", "Load field", None, "INPUT", optional=True
        )
        points, place = super().inputs()
        return [points, field, place]

    def _own_columns(self, call: Call) -> list[str]:
        field = self.parameterAsString(*call.at("LOAD_FIELD"))
        if field.lower() in ("name", "lat", "lon"):
            raise Failure(f"The field '{field}' holds no load. Choose another.")
        if not (field or call.parameters.get("LOAD") is not None):
            raise Failure("No load is given. Choose a “Load field”, or give one “Load” for all.")
        call.flags.extend([f"--column=load={field}"] * bool(field))
        return [field] * bool(field)
