"""The Processing algorithms: each turns its parameters into one toolkit command."""

from __future__ import annotations

import html
import json
import re
import tempfile
from pathlib import Path
from typing import ClassVar

from qgis import core
from qgis.PyQt.QtGui import QIcon

from .. import compat, results, toolkit
from ..child import Cancelled, Failure
from . import options
from .inputs import crs_of, features_of, write_features
from .options import Option


class Algorithm(core.QgsProcessingAlgorithm):
    """A command that writes a folder. Subclasses add inputs, or replace ``perform``."""

    command = title = summary = ""
    accepted: ClassVar[list[Option]] = []
    files: ClassVar[dict[str, str]] = {}  # output name to the file in the folder

    def name(self) -> str:
        return self.command

    def displayName(self) -> str:
        return self.title

    def shortHelpString(self) -> str:
        return html.escape(self.summary, quote=False)

    def icon(self) -> QIcon:
        return QIcon(str(toolkit.HERE / "icon.svg"))

    def createInstance(self) -> Algorithm:
        return type(self)()

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return []

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFolderDestination("OUTPUT", "Output folder")

    def initAlgorithm(self, config: dict | None = None) -> None:
        for parameter in (
            *self.inputs(),
            *(f.parameter() for f in self.accepted),
            self.destination(),
        ):
            self.addParameter(parameter)
        kinds = {
            ".geojson": core.QgsProcessingOutputVectorLayer,
            ".html": core.QgsProcessingOutputHtml,
        }
        for name, file in self.files.items():
            self.addOutput(kinds.get(Path(file).suffix, core.QgsProcessingOutputFile)(name, file))

    def processAlgorithm(
        self,
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> dict:
        try:
            with tempfile.TemporaryDirectory(prefix="ugsolar-") as folder:
                scratch, arguments = Path(folder), [self.command]
                for flag in self.accepted:
                    arguments += flag.arguments(self, parameters, context, scratch)
                return self.perform(arguments, parameters, context, feedback, scratch)
        except Cancelled:
            return {}
        except Failure as failure:
            raise core.QgsProcessingException(str(failure)) from None

    def toolkit(self, arguments: list[str], feedback: core.QgsProcessingFeedback) -> str:
        """Run the command, and have its messages name our fields in place of its flags."""
        labels = {
            field.name().lower(): re.split(r",| \(", field.description())[0]
            for field in self.parameterDefinitions()
        }
        return toolkit.run(arguments, feedback, labels)

    def perform(
        self,
        arguments: list[str],
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
        scratch: Path,
    ) -> dict:
        output = Path(self.parameterAsFileOutput(parameters, "OUTPUT", context))
        arguments.append(f"--output={output}")
        if self.parameterDefinition("INPUT"):
            arguments += ["--", self.parameterAsFile(parameters, "INPUT", context)]
        feedback.pushConsoleInfo(self.toolkit(arguments, feedback))
        results.load_on_completion(output, context)
        return {"OUTPUT": str(output), **{k: str(output / file) for k, file in self.files.items()}}


class Map(Algorithm):
    command, title = "map", "Solar map"
    summary = (
        "Maps the solar resource as isodose bands, finds the concentrated area, and ranks the "
        "districts. With nothing chosen it maps all of Uganda with the calibrated model, which is "
        "fitted to Global Solar Atlas and sees nothing finer than about 15 km.\n"
        "The concentrated area is each region's top band, unless a threshold or a percentage is "
        "given. SPP is the peak of a 12-hour half-sine day, not a 24-hour mean.\n"
        "Choose a permanent folder if the layers are to be kept with the project."
    )
    accepted = options.MAP
    files: ClassVar = {
        "ISODOSE_BANDS": "isodose_bands.geojson",
        "ISODOSE_LINES": "isodose_lines.geojson",
        "CONCENTRATED": "concentrated.geojson",
        "DISTRICTS": "districts.geojson",
        "REGIONS": "regions.csv",
        "REPORT": "report.html",
    }


class Sites(Algorithm):
    command, title = "sites", "Buildable zones"
    summary = (
        "Takes the concentrated area of a solar map, removes lakes, excluded layers and steep "
        "ground, keeps what is near lines or roads, and ranks the zones that are left by a "
        "simple cost of energy.\n"
        "Give one distance in km for each layer, in the same order, or one for all.\n"
        "Parks are not excluded unless you add a layer of them, such as OpenStreetMap's from "
        "'ugsolar fetch parks'. The WDPA, at protectedplanet.net, forbids commercial use."
    )
    accepted = options.SITES + options.MAP
    files: ClassVar = {
        "ZONES": "zones.geojson",
        "EXCLUSIONS": "exclusions.csv",
        "REPORT": "report.html",
    }
    _LISTS = (
        ("EXCLUDE", "Layers to exclude", "Their buffers"),
        ("NEAR", "Layers to stay near", "Their reach"),
    )

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [
            parameter
            for name, layers, distances in self._LISTS
            for parameter in (
                core.QgsProcessingParameterMultipleLayers(
                    name, layers, compat.ANY_GEOMETRY, optional=True
                ),
                core.QgsProcessingParameterString(
                    f"{name}_KM", f"{distances}, km, separated by commas", optional=True
                ),
            )
        ]

    def perform(
        self,
        arguments: list[str],
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
        scratch: Path,
    ) -> dict:
        for name, label, _ in self._LISTS:
            layers = self.parameterAsLayerList(parameters, name, context)
            given = self.parameterAsString(parameters, f"{name}_KM", context).split(",")
            distances = given * len(layers) if len(given) == 1 else given
            if len(distances) != len(layers):
                raise Failure(f"{label}: give one distance for each layer, or one for all.")
            for layer, km in zip(layers, distances):
                path = write_features(layer, scratch)
                arguments.append(
                    f"--{name.lower()}={path}" + (f"@{km.strip()}km" if km.strip() else "")
                )
        return super().perform(arguments, parameters, context, feedback, scratch)


class Reproduce(Algorithm):
    command, title = "reproduce", "Reproduce the isodose paper"
    summary = (
        "Recomputes Tables 3 and 4 and Figs. 4-7 of Nnamchi et al., Development of solar isodose "
        "lines, beside the printed values. Rows marked as fitted match the paper by construction."
    )
    accepted: ClassVar = [options.BOUNDARIES]
    files: ClassVar = {"TABLE3": "table3.csv", "TABLE4": "table4.csv"}


class Fit(Algorithm):
    command, title = "fit", "Fit a model to station records"
    summary = (
        "Fits one of the papers' forms to a CSV, xlsx, CLIMWAT or NASA POWER file, and reports "
        "its error on stations or years held out. The form 'all' ranks every form that the "
        "columns allow. A nested model can be mapped anywhere: give its file as the model."
    )
    accepted = options.FIT

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterFile("INPUT", "Station records")]

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFileDestination("OUTPUT", "Model file", "JSON (*.json)")


class Validate(Algorithm):
    command, title = "validate", "Validate models"
    summary = (
        "Compares models with station records or a reference raster, and writes a table of "
        "errors with scatter and monthly plots."
    )
    accepted: ClassVar = [
        Option("MODEL", "Models, separated by commas", "list"),
        options.BOUNDARIES,
        *options.TABLE,
    ]
    files: ClassVar = {"METRICS": "metrics.csv"}

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterFile("INPUT", "Station records or raster")]


class Point(Algorithm):
    command, title = "point", "Solar values at points"
    summary = (
        "Adds relative sunshine, sunshine hours, clearness, SPP (W/m²), GHI (kWh/m²/day) with "
        "its error, and PV yield (kWh/kWp) to each point. With the months, each point is "
        "repeated for each of them. A field whose name is taken gets the prefix solar_."
    )
    accepted: ClassVar = [*options.SOURCE, Option("MONTHLY", "Add the twelve months", "switch")]
    _TEXTS = ("district", "region", "period", "pv_unit")
    _NUMBERS = ("rsh", "sunshine_h", "kt", "spp", "ghi", "ghi_error", "pv", "pv_p90")

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterFeatureSource("INPUT", "Points", [compat.POINTS])]

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFeatureSink("OUTPUT", "Solar values", compat.POINTS)

    def perform(
        self,
        arguments: list[str],
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
        scratch: Path,
    ) -> dict:
        source = self.parameterAsSource(parameters, "INPUT", context)
        if source is None:
            raise Failure("The point layer cannot be opened. Choose another.")
        features = [feature for feature in features_of(source) if feature.hasGeometry()]
        if not features:
            raise Failure("The layer has no points. Add or select some.")
        table = scratch / "points.csv"
        table.write_text(_sites_table(features, crs_of(source), context), encoding="utf-8")
        rows = json.loads(self.toolkit([*arguments, f"--sites={table}", "--format=json"], feedback))

        fields, added = core.QgsFields(source.fields()), (*self._TEXTS, *self._NUMBERS)
        for name in added:
            label = name
            while fields.lookupField(label) >= 0:
                label = f"solar_{label}"
            fields.append(compat.field(label, name in self._NUMBERS))
        sink, output = self.parameterAsSink(
            parameters, "OUTPUT", context, fields, source.wkbType(), source.sourceCrs()
        )
        if sink is None:
            raise Failure("The output cannot be written. Choose another place.")
        for row in rows:
            original, feature = features[int(row["name"])], core.QgsFeature(fields)
            feature.setGeometry(original.geometry())
            feature.setAttributes([*original.attributes(), *map(row.get, added)])
            if len(rows) > len(features) and fields.lookupField("fid") >= 0:
                feature["fid"] = None  # a GeoPackage refuses to repeat it
            if not sink.addFeature(feature):
                raise Failure(f"A point could not be written: {sink.lastError()}")
        return {"OUTPUT": output}


def _sites_table(
    features: list[core.QgsFeature],
    crs: core.QgsCoordinateReferenceSystem,
    context: core.QgsProcessingContext,
) -> str:
    wgs84 = core.QgsCoordinateReferenceSystem("EPSG:4326")
    to_degrees = core.QgsCoordinateTransform(crs, wgs84, context.transformContext())
    try:
        points = [to_degrees.transform(f.geometry().centroid().asPoint()) for f in features]
    except core.QgsCsException:
        raise Failure("A point lies outside its layer's CRS. Check the layer's CRS.") from None
    return "name,lat,lon\n" + "".join(
        f"{i},{p.y():.9f},{p.x():.9f}\n" for i, p in enumerate(points)
    )


class Provider(core.QgsProcessingProvider):
    def id(self) -> str:
        return "ugsolar"

    def name(self) -> str:
        return "Uganda Solar"

    def icon(self) -> QIcon:
        return QIcon(str(toolkit.HERE / "icon.svg"))

    def loadAlgorithms(self) -> None:
        for algorithm in (Map, Sites, Point, Fit, Validate, Reproduce):
            self.addAlgorithm(algorithm())
