"""A Processing parameter that is tied to the toolkit flag of the same name."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

from qgis import core

from .. import compat, toolkit
from ..child import Failure
from .inputs import crs_text, raster_arguments, write_features


class Option(NamedTuple):
    """An optional parameter. Left empty, the toolkit's own default applies."""

    name: str
    label: str
    kind: str = "number"
    choices: Any = None  # a dict for a choice, a tuple for several, the layer of a field
    advanced: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.lower().replace("_", "-")

    @property
    def title(self) -> str:
        """What messages call it."""
        return re.split(r"[,:] | \(", self.label)[0]

    def parameter(self) -> core.QgsProcessingParameterDefinition:
        name, label = self.name, self.label
        if self.kind in ("number", "whole"):
            kind = compat.DOUBLE if self.kind == "number" else compat.INTEGER
            made = core.QgsProcessingParameterNumber(name, label, kind, optional=True)
        elif self.kind == "choice":
            made = core.QgsProcessingParameterEnum(
                name, label, [*self.choices.values()], False, 0, True
            )
        elif self.kind == "choices":
            made = core.QgsProcessingParameterEnum(
                name, label, [*self.choices], True, optional=True
            )
        elif self.kind == "switch":
            made = core.QgsProcessingParameterBoolean(name, label, False, optional=True)
        elif self.kind == "polygons":
            made = core.QgsProcessingParameterFeatureSource(
                name, label, [compat.POLYGONS], optional=True
            )
        elif self.kind == "field":
            made = core.QgsProcessingParameterField(name, label, None, self.choices, optional=True)
        elif self.kind == "raster":
            made = core.QgsProcessingParameterRasterLayer(name, label, optional=True)
        elif self.kind in ("file", "folder"):
            what = compat.FILE if self.kind == "file" else compat.FOLDER
            made = core.QgsProcessingParameterFile(name, label, what, optional=True)
        elif self.kind == "crs":
            made = core.QgsProcessingParameterCrs(name, label, optional=True)
        else:
            made = core.QgsProcessingParameterString(name, label, optional=True)
        if self.advanced:
            made.setFlags(made.flags() | compat.ADVANCED)
        return made

    def arguments(
        self,
        algorithm: core.QgsProcessingAlgorithm,
        parameters: dict,
        context: core.QgsProcessingContext,
        scratch: Path,
    ) -> list[str]:
        """The flags for this parameter's value, written as --flag=value so none is misread."""
        where, values = (parameters, self.name, context), []
        if parameters.get(self.name) in (None, "", [], core.NULL):
            return []
        if self.kind == "switch":
            return [self.flag] if algorithm.parameterAsBoolean(*where) else []
        if self.kind == "raster":
            return raster_arguments(
                self.flag, self._found(algorithm.parameterAsRasterLayer(*where))
            )
        if parameters[self.name] == str(toolkit.official_borders_file()):
            values = [parameters[self.name]]  # the toolkit wrote it, so it needs no copy
        elif self.kind == "polygons":
            source = self._found(algorithm.parameterAsSource(*where))
            values = [
                str(write_features(source, scratch, given_crs(algorithm, parameters, context)))
            ]
        elif self.kind == "crs":
            crs = algorithm.parameterAsCrs(*where)
            values = [crs_text(crs)] * crs.isValid()
        elif self.kind == "number":
            values = [repr(algorithm.parameterAsDouble(*where))]
        elif self.kind == "whole":
            values = [str(algorithm.parameterAsInt(*where))]
        elif self.kind == "choice":
            values = [[*self.choices][algorithm.parameterAsEnum(*where)]]
        elif self.kind == "choices":
            values = [self.choices[i] for i in algorithm.parameterAsEnums(*where)]
        else:
            text = algorithm.parameterAsString(*where)
            values = [part.strip() for part in text.split(",")] if self.kind == "list" else [text]
        return [f"{self.flag}={value}" for value in values if value]

    def _found(self, layer: core.QgsMapLayer) -> core.QgsMapLayer:
        if layer is None:
            raise Failure(f"The layer for '{self.label}' cannot be opened. Choose another.")
        return layer


def given_crs(
    algorithm: core.QgsProcessingAlgorithm, parameters: dict, context: core.QgsProcessingContext
) -> core.QgsCoordinateReferenceSystem:
    """For layers that have none; not valid unless it was given."""
    if not parameters.get("CRS"):
        return core.QgsCoordinateReferenceSystem()
    return algorithm.parameterAsCrs(parameters, "CRS", context)
