"""The algorithms for places: those of a layer, a table or a name."""

from __future__ import annotations

import contextlib
import json
from pathlib import Path
from typing import ClassVar, NamedTuple

from qgis import core

from .. import compat
from ..child import Failure
from . import options
from .base import Algorithm
from .call import Call
from .inputs import crs_of, write_features
from .point_layers import FEATURE_NUMBER, open_point_layer, points_of, sites_flag, wgs84

# The optional fields that hold text. They may be blank in every row, so their values cannot tell.
_OPTIONAL_TEXTS = ("worst_month", "pv_worst_month", "profile", "why_blank")


class _PlacesAlgorithm(Algorithm):
    """A command for the points of a layer, a named place, a table of places or coordinates."""

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [
            core.QgsProcessingParameterFeatureSource(
                "INPUT", "Points", [compat.POINTS], optional=True
            ),
            core.QgsProcessingParameterString(
                "PLACE", "Place, in place of a layer: a town or district", optional=True
            ),
        ]


def _places_are_a_layer(call: Call) -> bool:
    """Tell whether the places are a layer's points. Refuse places that are given in two ways."""
    ways = [name for name in ("INPUT", "PLACE", "SITES") if call.parameters.get(name)]
    if any(flag.startswith(("--lat=", "--lon=")) for flag in call.flags):
        ways.append("LAT")
    if len(ways) > 1:
        raise Failure("Give only one of: points, a place, a table of places, or coordinates.")
    return ways == ["INPUT"]


class _Points(NamedTuple):
    """The features to which a command's rows are added, one for each row, and what they are."""

    features: list[core.QgsFeature]
    fields: core.QgsFields
    geometry_type: object
    crs: core.QgsCoordinateReferenceSystem


class _PointLayerAlgorithm(_PlacesAlgorithm):
    """A command whose rows become a layer of points."""

    # The fields that a user's layer gains. Without a layer, the command's whole table is kept.
    text_fields: ClassVar[tuple[str, ...]]
    number_fields: ClassVar[tuple[str, ...]]
    optional_fields: ClassVar[tuple[str, ...]]  # which follow those, if the command gives them

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFeatureSink("OUTPUT", self.title, compat.POINTS)

    def perform(self, call: Call) -> dict:
        if _places_are_a_layer(call):
            return {"OUTPUT": self._add_to_layer(call)}
        return {"OUTPUT": self._make_layer(call)}

    def _fields_to_read(self, call: Call) -> dict[str, str]:
        """Return the layer's fields that the command is to read, by what they hold."""
        return {}

    def _add_to_layer(self, call: Call) -> str:
        """Write a copy of the user's points, with the command's fields after their own."""
        source = open_point_layer(call)
        features = points_of(source)
        crs = crs_of(source, call)
        fields_to_read = self._fields_to_read(call)
        for role, field in fields_to_read.items():
            call.flags.append(f"--column={role}={field}")
        sites = sites_flag(call, features, crs, list(fields_to_read.values()))
        rows = json.loads(self.run_command(call, sites, "--format=json"))

        names = [*self.text_fields, *self.number_fields]
        names += [name for name in self.optional_fields if name in rows[0]]
        texts = (*self.text_fields, *_OPTIONAL_TEXTS)
        is_numeric = {name: name not in texts for name in names}
        feature_of_row = [features[row[FEATURE_NUMBER] - 1] for row in rows]
        points = _Points(feature_of_row, source.fields(), source.wkbType(), crs)
        return self._write_layer(call, points, rows, is_numeric)

    def _make_layer(self, call: Call) -> str:
        """Write a point for each of the command's rows, with all of its columns."""
        rows = json.loads(self.run_command(call, "--format=json"))
        is_numeric = {}
        for name in rows[0]:
            has_text = any(isinstance(row[name], str) for row in rows)
            is_numeric[name] = not has_text and name not in _OPTIONAL_TEXTS
        features = [_point_of_row(row) for row in rows]
        points = _Points(features, core.QgsFields(), compat.POINT_SHAPE, wgs84())
        return self._write_layer(call, points, rows, is_numeric)

    def _write_layer(
        self, call: Call, points: _Points, rows: list[dict], is_numeric: dict[str, bool]
    ) -> str:
        """Write the points to OUTPUT, with those columns of the rows that ``is_numeric`` has."""
        fields = _add_fields(points.fields, is_numeric)
        _make_folder_for(self.parameterAsOutputLayer(call.parameters, "OUTPUT", call.context))
        sink, output = self.parameterAsSink(
            call.parameters, "OUTPUT", call.context, fields, points.geometry_type, points.crs
        )
        if sink is None:
            raise Failure("The output cannot be written. Choose another place.")

        distinct_ids = {point.id() for point in points.features}
        has_repeats = len(distinct_ids) < len(points.features)
        for point, row in zip(points.features, rows):
            values = [_as_attribute(row.get(name)) for name in is_numeric]
            feature = core.QgsFeature(fields)
            feature.setGeometry(point.geometry())
            feature.setAttributes([*point.attributes(), *values])
            if has_repeats and fields.lookupField("fid") >= 0:
                feature["fid"] = None  # a GeoPackage refuses to repeat it
            if not sink.addFeature(feature):
                raise Failure(f"A point could not be written: {sink.lastError()}")
        return output


def _point_of_row(row: dict) -> core.QgsFeature:
    """Make a feature at a row's coordinates, or with no geometry if it has none."""
    feature = core.QgsFeature()
    if row["lon"] is not None and row["lat"] is not None:
        point = core.QgsPointXY(row["lon"], row["lat"])
        feature.setGeometry(core.QgsGeometry.fromPointXY(point))
    return feature


def _add_fields(own: core.QgsFields, is_numeric: dict[str, bool]) -> core.QgsFields:
    """Return a layer's own fields and the new ones, which get a prefix if their name is taken."""
    fields = core.QgsFields(own)
    for name, holds_numbers in is_numeric.items():
        while fields.lookupField(name) >= 0 or name.lower() == "fid":
            name = f"solar_{name}"
        fields.append(compat.new_field(name, holds_numbers))
    return fields


def _as_attribute(value: object) -> object:
    """Turn true and false into 1 and 0, since a field holds numbers or text."""
    return float(value) if isinstance(value, bool) else value


def _make_folder_for(destination: str) -> None:
    """Make a layer's folder, as QGIS does not. If this cannot either, the writing says so."""
    if Path(destination).is_absolute():
        with contextlib.suppress(OSError):
            Path(destination).parent.mkdir(parents=True, exist_ok=True)


class Point(_PointLayerAlgorithm):
    """``ugsolar point``: the solar resource at each place."""

    command = "point"
    title = "Solar values at points"
    summary = (
        "Adds relative sunshine, sunshine hours, clearness, SPP (W/m²), GHI (kWh/m²/day) with "
        "its errors, and PV yield (kWh/kWp) to each point of a layer, or to a named place or a "
        "table of them. With the months, each point is repeated for each of them. A field whose "
        "name is taken gets the prefix solar_."
    )
    accepted: ClassVar = [*options.PLACES, *options.POINT]
    text_fields = ("district", "region", "period", "pv_unit")
    number_fields = ("rsh", "sunshine_h", "kt", "spp", "ghi", "ghi_error", "pv", "pv_p90")
    optional_fields = ("worst_month", "pv_worst_month", "ghi_uncertainty", "pv_uncertainty")


class Size(_PointLayerAlgorithm):
    """``ugsolar size``: an off-grid system for each place."""

    command = "size"
    title = "Off-grid system sizes"
    summary = (
        "Designs an off-grid system for each point: the cheapest PV array and battery that serve "
        "its load, with a margin, on all but a share of days; and the modules, inverter and costs. "
        "Given one size it finds the other, and given both the short days.\n"
        "A load is in kWh a day, unless its field's name gives a unit, such as Wh/day. A health "
        "centre needs none: its level, such as HC III, chooses an assumed one. The workbook has a "
        "purchase list and the assumptions. Diesel, cabling and pipes are left out."
    )
    accepted: ClassVar = [*options.SIZE, *options.PLACES]
    text_fields = ("district", "region")
    number_fields = (
        *("load_kwh", "pv_kwp", "battery_kwh", "short_days_pct", "cost_usd", "yield_kwh"),
        *(f"short_{month.lower()}_pct" for month in options.MONTHS),
    )
    optional_fields = (
        *("modules", "inverter_kw", "battery_nominal_kwh", "autonomy_days", "unmet_pct"),
        *("short_days_plus20_pct", "lifetime_usd", "usd_per_kwh", "distance_grid_km"),
        *("profile", "why_blank"),
    )

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        points, place = super().inputs()
        return [
            points,
            _field_of_points("LOAD_FIELD", "Load field"),
            _field_of_points("PROFILE_FIELD", "Field of levels or profiles"),
            place,
            core.QgsProcessingParameterMultipleLayers(
                "GRID", "Grid: lines to measure the distance to", compat.ANY_GEOMETRY, optional=True
            ),
        ]

    def initAlgorithm(self, config: dict | None = None) -> None:
        super().initAlgorithm(config)
        self.addParameter(
            core.QgsProcessingParameterFileDestination(
                "WORKBOOK", "Purchase list", "Excel (*.xlsx)", optional=True, createByDefault=False
            )
        )

    def perform(self, call: Call) -> dict:
        for layer in call.layers("GRID"):
            call.flags.append(f"--grid={write_features(layer, call)}")
        if not call.parameters.get("WORKBOOK"):
            return super().perform(call)
        workbook = call.output_path("WORKBOOK")
        call.flags.append(f"--output={workbook}")
        return {**super().perform(call), "WORKBOOK": workbook}

    def _fields_to_read(self, call: Call) -> dict[str, str]:
        load = call.text("LOAD_FIELD")
        profile = call.text("PROFILE_FIELD")
        if load.lower() in ("name", "lat", "lon"):
            raise Failure(f"The field '{load}' holds no load. Choose another.")
        fields = {}
        if load:
            fields["load"] = load
        if profile:
            fields["profile"] = profile
        return fields


def _field_of_points(name: str, label: str) -> core.QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterField(
        name, label, parentLayerParameterName="INPUT", optional=True
    )


class Hourly(_PlacesAlgorithm):
    """``ugsolar hourly``: a file with a year of hours."""

    command = "hourly"
    title = "Typical year of hours"
    summary = (
        "Writes 8,760 hours of irradiance, air temperature and PV yield for one place, or the "
        "yield of each of many, for HOMER, SAM or a grid model. The hours are generated from "
        "monthly means, not measured, unless you give a record."
    )
    accepted: ClassVar = [*options.HOURLY, *options.PLACES]

    def destination(self) -> core.QgsProcessingDestinationParameter:
        kinds = "CSV (*.csv);;Excel (*.xlsx)"
        return core.QgsProcessingParameterFileDestination("OUTPUT", "Hours", kinds)

    def perform(self, call: Call) -> dict:
        if _places_are_a_layer(call):
            source = open_point_layer(call)
            features = points_of(source)
            call.flags.append(sites_flag(call, features, crs_of(source, call), kept_fields=[]))
        return super().perform(call)
