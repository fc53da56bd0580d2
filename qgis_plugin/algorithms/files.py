"""The algorithms that fit or list models, and download data."""

from __future__ import annotations

from pathlib import Path
from typing import ClassVar

from qgis import core

from ..child import Failure
from . import options
from .base import Algorithm
from .call import Call

_RESUMES = "If the connection drops, run it again: what has arrived is kept."


class Fit(Algorithm):
    """``ugsolar fit``: a model file from station records."""

    command = "fit"
    title = options.TITLES["fit()"]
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


class Models(Algorithm):
    """``ugsolar models``, whose printed table is saved as a file."""

    command = "models"
    title = options.TITLES["list_models()"]
    summary = (
        "Writes a table of the built-in models: the name to give as the model, its source and "
        "bounds, and why any is unusable as printed."
    )

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFileDestination("OUTPUT", "Models", "CSV (*.csv)")

    def perform(self, call: Call) -> dict:
        output = call.output_path("OUTPUT")
        table = self.run_command(call, "--format=csv").encode("utf-8")
        try:
            _write_without_loss(Path(output), table, call)
        except OSError as error:
            raise Failure(f"Cannot write {output}: {error.strerror}. Choose another.") from None
        return {"OUTPUT": output}


def _write_without_loss(path: Path, content: bytes, call: Call) -> None:
    """Write a file, first setting aside one that holds anything else, as the toolkit does."""
    if path.is_file() and path.read_bytes() not in (b"", content):
        aside = _set_aside_name(path)
        path.rename(aside)
        call.feedback.pushWarning(f"{path} held something else, and is now {aside.name}.")
    path.write_bytes(content)


def _set_aside_name(path: Path) -> Path:
    """Return the first of ``NAME.set-aside-1.csv``, ``NAME.set-aside-2.csv``... that is free."""
    number = 1
    while True:
        aside = path.with_name(f"{path.stem}.set-aside-{number}{path.suffix}")
        if not aside.exists():
            return aside
        number += 1


class Fetch(Algorithm):
    """``ugsolar fetch``, for the datasets of a search for sites."""

    command = "fetch"
    title = options.TITLES["fetch()"]
    summary = (
        "Downloads Global Solar Atlas, elevation, land cover, parks, power lines and roads into a "
        "folder, to give to the site search as its data folder. Choose a region or district to "
        f"download less. {_RESUMES}"
    )
    accepted: ClassVar = [options.DATASET, *options.SELECTION, options.REFRESH]

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFolderDestination("OUTPUT", "Data folder")

    def perform(self, call: Call) -> dict:
        # The dataset is a word of the command, and no flag.
        call.flags = [flag for flag in call.flags if not flag.startswith(options.DATASET.flag)]
        return super().perform(call)

    def command_words(self, call: Call) -> list[str]:
        dataset = list(options.DATASETS)[call.position("DATASET")]
        return [self.command, dataset]


class Power(Algorithm):
    """``ugsolar fetch power``: NASA's irradiation."""

    command = "fetch power"
    title = "Download NASA POWER irradiation"
    summary = (
        "Downloads NASA POWER's irradiation at a point, to validate or fit a model with, or over "
        f"all of Uganda. {_RESUMES}"
    )
    accepted = options.POWER

    def destination(self) -> core.QgsProcessingDestinationParameter:
        return core.QgsProcessingParameterFileDestination("OUTPUT", "File", "JSON (*.json)")


class Boundaries(Algorithm):
    """``ugsolar fetch boundaries``: the official districts."""

    command = "fetch boundaries"
    title = "Download the official districts"
    summary = (
        "Downloads the 135 UBOS / OCHA districts of 2020 through geoBoundaries (CC BY 3.0 IGO), "
        "with their regions, to use as your own zones."
    )
    accepted: ClassVar = [options.REFRESH]

    def destination(self) -> core.QgsProcessingDestinationParameter:
        kind = "GeoJSON (*.geojson)"
        return core.QgsProcessingParameterFileDestination("OUTPUT", "Districts", kind)
