"""The algorithms that fill a folder with results."""

from __future__ import annotations

from pathlib import Path
from typing import ClassVar

from qgis import core

from .. import compat, results
from ..child import Failure
from . import options
from .base import Algorithm
from .call import Call
from .inputs import raster_flags, write_features

_OUTPUT_KINDS = {
    ".geojson": core.QgsProcessingOutputVectorLayer,
    ".tif": core.QgsProcessingOutputRasterLayer,
    ".html": core.QgsProcessingOutputHtml,
}


class Run(Algorithm):
    """A command that writes a folder. Some of its files are outputs of their own."""

    files: ClassVar[dict[str, str]] = {}  # each output's file, in which {variable} is filled in

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFolderDestination("OUTPUT", "Output folder")

    def initAlgorithm(self, config: dict | None = None) -> None:
        super().initAlgorithm(config)
        for name, file in self.files.items():
            kind = _OUTPUT_KINDS.get(Path(file).suffix, core.QgsProcessingOutputFile)
            self.addOutput(kind(name, file.format(variable="the variable's ")))

    def prepareAlgorithm(
        self,
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
    ) -> bool:
        # The project may be read only here, before the work leaves the project's thread.
        self.open_files = results.files_open_in(context.project())
        return True

    def perform(self, call: Call) -> dict:
        folder = self._choose_folder(call)
        printed = self.run_command(call, f"--output={folder}")
        call.feedback.pushConsoleInfo(printed)
        results.load_on_completion(folder, call.context)

        variable = results.read_record(folder).get("variable")
        written = results.file_names(folder)
        if _cannot_take_html(call.feedback):
            written = [name for name in written if not name.endswith(".html")]
        outputs: dict[str, str | None] = {"OUTPUT": str(folder)}
        for output, pattern in self.files.items():
            name = pattern.format(variable=variable)
            outputs[output] = str(folder / name) if name in written else None
        return outputs

    def _choose_folder(self, call: Call) -> Path:
        """Return the folder that was asked for, or a new one if the project has its files open."""
        asked = Path(call.output_path("OUTPUT")).absolute()
        earlier_files = {(asked / name).resolve() for name in results.file_names(asked)}
        if earlier_files.isdisjoint(self.open_files):
            return asked
        folder = results.unused_folder(asked.parent, asked.name)
        call.feedback.pushWarning(
            f"The project has the last run's layers from {asked} open, so they cannot be "
            f"replaced. This run goes to {folder}."
        )
        return folder


def _cannot_take_html(feedback: core.QgsProcessingFeedback) -> bool:
    """Tell whether this is QGIS's batch window, which ends in a TypeError if it is given any.

    That was seen in 3.22, and still in 3.40.
    """
    return feedback.metaObject().className().endswith("BatchFeedback")


class Map(Run):
    """``ugsolar map``: isodoses, the concentrated area and the districts' ranks."""

    command = "map"
    title = "Solar map"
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
    """``ugsolar sites``, with the project's layers as its criteria."""

    command = "sites"
    title = "Buildable zones and plant sites"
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
        return [
            _layers("EXCLUDE", "Exclude these layers", compat.ANY_GEOMETRY),
            _text("EXCLUDE_KM", "Their buffers, km, separated by commas"),
            _layers("EXCLUDE_RASTERS", "Exclude cells of these rasters", compat.RASTERS),
            _text("EXCLUDE_RULES", "Their rules, separated by semicolons"),
            _layers("NEAR", "Stay near these layers", compat.ANY_GEOMETRY),
            _text("NEAR_KM", "Their reach, km, separated by commas"),
            _layers("GRID", "Connect to these lines and substations", compat.ANY_GEOMETRY),
            _text("GRID_KM", "Their longest spurs, km, separated by commas"),
        ]

    def perform(self, call: Call) -> dict:
        for name in ("EXCLUDE", "NEAR", "GRID"):
            for layer, km in _pair_layers_with_texts(call, name, f"{name}_KM", ","):
                flag = f"--{name.lower()}={write_features(layer, call)}"
                if km:
                    flag += f"@{km}km"
                call.flags.append(flag)
        for layer, rule in _pair_layers_with_texts(call, "EXCLUDE_RASTERS", "EXCLUDE_RULES", ";"):
            if not rule:
                raise Failure(f"Give a rule for {layer.name()}, such as values=50,90 or above=300.")
            call.flags.extend(raster_flags("--exclude", layer, rule))
        return super().perform(call)


def _layers(name: str, label: str, kind: object) -> core.QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterMultipleLayers(name, label, kind, optional=True)


def _text(name: str, label: str) -> core.QgsProcessingParameterDefinition:
    return core.QgsProcessingParameterString(name, label, optional=True)


def _pair_layers_with_texts(
    call: Call, layers_name: str, texts_name: str, separator: str
) -> list[tuple[core.QgsMapLayer, str]]:
    """Give each layer of one parameter its part of another's text. One part serves them all."""
    layers = call.layers(layers_name)
    asked_for = call.parameters.get(layers_name)
    if isinstance(asked_for, list) and len(asked_for) > len(layers):
        raise Failure(f"{call.label(layers_name)}: one cannot be opened.")
    texts = [text.strip() for text in call.text(texts_name).split(separator)]
    if len(texts) == 1:
        return [(layer, texts[0]) for layer in layers]
    if len(texts) != len(layers):
        raise Failure(f"{call.label(texts_name)}: give one for each layer, or one for all.")
    return list(zip(layers, texts))


class Brief(Run):
    """``ugsolar brief``: one page on a place."""

    command = "brief"
    title = "One-page brief"
    summary = (
        "Writes one A4 page on the solar resource of a district, town, sub-region or point, with "
        "its map, its twelve months, its national rank and the error of the figures."
    )
    accepted: ClassVar = [options.MODEL, *options.PANEL, options.BOUNDARIES]
    files: ClassVar = {"BRIEF": "brief.pdf", "MONTHS": "months.csv"}

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterString("PLACE", "Place: a name, or latitude, longitude")]


class Validate(Run):
    """``ugsolar validate``: models against records."""

    command = "validate"
    title = "Validate models"
    summary = (
        "Compares models with station records or a reference raster, and writes a table of "
        "errors with scatter and monthly plots."
    )
    accepted = options.VALIDATE
    files: ClassVar = {"METRICS": "metrics.csv"}

    def inputs(self) -> list[core.QgsProcessingParameterDefinition]:
        return [core.QgsProcessingParameterFile("INPUT", "Station records or raster")]


class Reproduce(Run):
    """``ugsolar reproduce``: the paper's tables and figures."""

    command = "reproduce"
    title = "Reproduce the isodose paper"
    summary = (
        "Recomputes Tables 3 and 4 and Figs. 4-7 of Nnamchi et al., Development of solar isodose "
        "lines, beside the printed values. Rows marked as fitted match the paper by construction."
    )
    accepted: ClassVar = [options.BOUNDARIES]
    files: ClassVar = {"TABLE3": "table3.csv", "TABLE4": "table4.csv"}
