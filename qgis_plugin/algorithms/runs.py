"""The algorithms that fill a folder with results."""

from __future__ import annotations

from pathlib import Path
from typing import ClassVar

from qgis import core

from .. import compat, results
from ..child import Failure
from . import options
from .base import Algorithm, Call
from .inputs import raster_arguments, write_features
from .parameters import given_crs

_OUTPUTS = {
    ".geojson": core.QgsProcessingOutputVectorLayer,
    ".tif": core.QgsProcessingOutputRasterLayer,
    ".html": core.QgsProcessingOutputHtml,
}


class Run(Algorithm):
    files: ClassVar[dict[str, str]] = {}  # output name to its file, with fields of run.json

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFolderDestination("OUTPUT", "Output folder")

    def initAlgorithm(self, config: dict | None = None) -> None:
        super().initAlgorithm(config)
        for name, file in self.files.items():
            kind = _OUTPUTS.get(Path(file).suffix, core.QgsProcessingOutputFile)
            self.addOutput(kind(name, file.format(variable="the variable's ")))

    def prepareAlgorithm(
        self,
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> bool:
        self.open_files = results.open_files(
            context.project()
        )  # before the project's thread is left
        return True

    def perform(self, call: Call) -> dict:
        folder = Path(self.parameterAsFileOutput(*call.at("OUTPUT"))).absolute()
        if self.open_files & {(folder / name).resolve() for name in results.files(folder)}:
            asked, folder = folder, results.unused(folder.parent, folder.name)
            call.feedback.pushWarning(
                f"The project has the last run's layers from {asked} open, so they cannot be "
                f"replaced. This run goes to {folder}."
            )
        call.feedback.pushConsoleInfo(self.toolkit(call, f"--output={folder}"))
        results.load_on_completion(folder, call.context)
        variable, written = results.record(folder).get("variable"), results.files(folder)
        if _cannot_take_html(call.feedback):
            written = [name for name in written if not name.endswith(".html")]
        names = {output: file.format(variable=variable) for output, file in self.files.items()}
        found = {
            key: str(folder / name) if name in written else None for key, name in names.items()
        }
        return {"OUTPUT": str(folder), **found}


def _cannot_take_html(feedback: core.QgsProcessingFeedback) -> bool:
    """QGIS's batch window ends in a TypeError if it is given any, in 3.22 and still in 3.40."""
    return feedback.metaObject().className().endswith("BatchFeedback")


class Map(Run):
    command, title = "map", "Solar map"
    summary = (
        "Maps the solar resource as isodose bands, finds the concentrated area, and ranks the "
        "districts. With nothing chosen it maps all of Uganda with the calibrated model, which is "
        "fitted to Global Solar Atlas and sees nothing finer than about 15 km.\n"
        "The concentrated area is each region's top band, unless a threshold or a percentage is "
        "given. SPP is the peak of a 12-hour half-sine day, not a 24-hour mean.\n"
        "Choose a permanent folder if the layers are to be kept with the project."
    )
    accepted: ClassVar = [*options.MAP, options.MAP_FORMATS]
    files: ClassVar = {
        "ISODOSE_BANDS": "isodose_bands.geojson",
        "ISODOSE_LINES": "isodose_lines.geojson",
        "CONCENTRATED": "concentrated.geojson",
        "DISTRICTS": "districts.geojson",
        "DISTRICT_BANDS": "district_bands.geojson",
        "REGIONS": "regions.csv",
        "REPORT": "report.html",
        "VALUES": "{variable}.tif",
        **{name.upper(): f"{name}.tif" for name in options.VARIABLES if name},
    }


class Sites(Run):
    command, title = "sites", "Buildable zones and plant sites"
    summary = (
        "Takes the concentrated area of a solar map, removes lakes, excluded layers and steep "
        "ground, keeps what is near lines or roads, and ranks the zones that are left by a "
        "simple cost of energy. With a plant size it searches all land, and finds sites for "
        "that many plants. Given the grid's lines and substations, each site connects where its "
        "power can be taken, going by their voltage and status fields.\n"
        "Give one distance in km for each layer, in the same order, or one for all. A raster's "
        "rule is values=50,90 or above=300 or below=2, with any buffer: above=300@500m.\n"
        "Parks are not excluded unless you give a layer of them, or a folder from Download "
        "data. The WDPA, at protectedplanet.net, forbids commercial use."
    )
    accepted: ClassVar = [*options.SITES, *options.MAP, options.SITES_FORMATS]
    files: ClassVar = {
        "ZONES": "zones.geojson",
        "PLANTS": "plants.geojson",
        "PLANTS_KML": "plants.kml",
        "SPURS": "spurs.geojson",
        "EXCLUSIONS": "exclusions.csv",
        "DISTRICT_TOTALS": "district_totals.csv",
        "REPORT": "report.html",
    }

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        layers, text = core.QgsProcessingParameterMultipleLayers, core.QgsProcessingParameterString
        return [
            layers("EXCLUDE", "Exclude these layers", compat.ANY_GEOMETRY, optional=True),
            text("EXCLUDE_KM", "Their buffers, km, separated by commas", optional=True),
            layers(
                "EXCLUDE_RASTERS", "Exclude cells of these rasters", compat.RASTERS, optional=True
            ),
            text("EXCLUDE_RULES", "Their rules, separated by semicolons", optional=True),
            layers("NEAR", "Stay near these layers", compat.ANY_GEOMETRY, optional=True),
            text("NEAR_KM", "Their reach, km, separated by commas", optional=True),
            layers(
                "GRID", "Connect to these lines and substations", compat.ANY_GEOMETRY, optional=True
            ),
            text("GRID_KM", "Their longest spurs, km, separated by commas", optional=True),
        ]

    def perform(self, call: Call) -> dict:
        crs = given_crs(self, call.parameters, call.context)
        for name in ("EXCLUDE", "NEAR", "GRID"):
            for layer, km in self._paired(call, name, f"{name}_KM", ","):
                path = write_features(layer, call.scratch, crs)
                call.flags.append(f"--{name.lower()}={path}" + f"@{km}km" * bool(km))
        for layer, rule in self._paired(call, "EXCLUDE_RASTERS", "EXCLUDE_RULES", ";"):
            if not rule:
                raise Failure(f"Give a rule for {layer.name()}, such as values=50,90 or above=300.")
            call.flags.extend(raster_arguments("--exclude", layer, rule))
        return super().perform(call)

    def _paired(
        self, call: Call, name: str, texts: str, separator: str
    ) -> list[tuple[core.QgsMapLayer, str]]:
        layers = self.parameterAsLayerList(*call.at(name))
        listed = call.parameters.get(name)
        if isinstance(listed, list) and len(listed) > len(layers):
            raise Failure(f"{self.parameterDefinition(name).description()}: one cannot be opened.")
        given = [text.strip() for text in self.parameterAsString(*call.at(texts)).split(separator)]
        if len(given) not in (1, len(layers)):
            label = self.parameterDefinition(texts).description()
            raise Failure(f"{label}: give one for each layer, or one for all.")
        return list(zip(layers, given * len(layers) if len(given) == 1 else given))


class Brief(Run):
    command, title = "brief", "One-page brief"
    summary = (
        "Writes one A4 page on the solar resource of a district, town, sub-region or point, with "
        "its map, its twelve months, its national rank and the error of the figures."
    )
    accepted: ClassVar = [options.MODEL, *options.PANEL, options.BOUNDARIES]
    files: ClassVar = {"BRIEF": "brief.pdf", "MONTHS": "months.csv"}

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterString("PLACE", "Place: a name, or latitude, longitude")]


class Validate(Run):
    command, title = "validate", "Validate models"
    summary = (
        "Compares models with station records or a reference raster, and writes a table of "
        "errors with scatter and monthly plots."
    )
    accepted = options.VALIDATE
    files: ClassVar = {"METRICS": "metrics.csv"}

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterFile("INPUT", "Station records or raster")]


class Reproduce(Run):
    command, title = "reproduce", "Reproduce the isodose paper"
    summary = (
        "Recomputes Tables 3 and 4 and Figs. 4-7 of Nnamchi et al., Development of solar isodose "
        "lines, beside the printed values. Rows marked as fitted match the paper by construction."
    )
    accepted: ClassVar = [options.BOUNDARIES]
    files: ClassVar = {"TABLE3": "table3.csv", "TABLE4": "table4.csv"}
