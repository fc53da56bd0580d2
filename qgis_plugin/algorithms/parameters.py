"""A Processing parameter that is tied to the toolkit flag of the same name."""

from __future__ import annotations

import re
from typing import Collection, NamedTuple

from qgis import core

from .. import compat, toolkit
from ..child import Failure
from .call import Call
from .inputs import crs_text, raster_flags, write_features


class Option(NamedTuple):
    """An optional parameter. Left empty, the toolkit's own default applies.

    Its ``kind`` is number, whole, switch, text, list (texts between commas), choice (one),
    choices (several), polygons, field (of the layer ``parent``), raster, file, folder or crs.
    """

    name: str
    label: str
    kind: str = "number"
    choices: Collection[str] = ()  # the flag's values; as a dict, with the words to show for each
    parent: str | None = None
    advanced: bool = False

    @property
    def flag(self) -> str:
        """The command line's flag."""
        return "--" + self.name.lower().replace("_", "-")

    @property
    def title(self) -> str:
        """What messages call it: the label up to its first comma, colon or bracket."""
        return re.split(r"[,:] | \(", self.label)[0]

    def make_parameter(self) -> core.QgsProcessingParameterDefinition:
        """Make the Processing parameter."""
        parameter = self._parameter_of_its_kind()
        if self.advanced:
            parameter.setFlags(parameter.flags() | compat.ADVANCED)
        return parameter

    def _parameter_of_its_kind(self) -> core.QgsProcessingParameterDefinition:
        name = self.name
        label = self.label
        if self.kind == "number":
            return core.QgsProcessingParameterNumber(name, label, compat.DOUBLE, optional=True)
        if self.kind == "whole":
            return core.QgsProcessingParameterNumber(name, label, compat.INTEGER, optional=True)
        if self.kind == "choice":
            return core.QgsProcessingParameterEnum(
                name, label, self._choice_titles(), defaultValue=0, optional=True
            )
        if self.kind == "choices":
            return core.QgsProcessingParameterEnum(
                name, label, self._choice_titles(), allowMultiple=True, optional=True
            )
        if self.kind == "switch":
            return core.QgsProcessingParameterBoolean(
                name, label, defaultValue=False, optional=True
            )
        if self.kind == "polygons":
            return core.QgsProcessingParameterFeatureSource(
                name, label, [compat.POLYGONS], optional=True
            )
        if self.kind == "field":
            return core.QgsProcessingParameterField(
                name, label, parentLayerParameterName=self.parent, optional=True
            )
        if self.kind == "raster":
            return core.QgsProcessingParameterRasterLayer(name, label, optional=True)
        if self.kind == "file":
            return core.QgsProcessingParameterFile(name, label, compat.FILE, optional=True)
        if self.kind == "folder":
            return core.QgsProcessingParameterFile(name, label, compat.FOLDER, optional=True)
        if self.kind == "crs":
            return core.QgsProcessingParameterCrs(name, label, optional=True)
        return core.QgsProcessingParameterString(name, label, optional=True)

    def _choice_titles(self) -> list[str]:
        if isinstance(self.choices, dict):
            return list(self.choices.values())
        return list(self.choices)

    def flags_for(self, call: Call) -> list[str]:
        """Return the flags for this parameter's value, as --flag=value so that none is misread."""
        if call.parameters.get(self.name) in (None, "", [], core.NULL):
            return []
        if self.kind == "switch":
            return [self.flag] if call.is_ticked(self.name) else []
        if self.kind == "raster":
            layer = call.raster(self.name)
            if layer is None:
                raise self._cannot_open()
            return raster_flags(self.flag, layer)
        return [f"{self.flag}={value}" for value in self._values(call) if value]

    def _values(self, call: Call) -> list[str]:
        """Write the parameter's value, or each of its values, as the command line takes it."""
        if self.kind == "polygons":
            return [self._polygons_file(call)]
        if self.kind == "crs":
            crs = call.given_crs()
            return [crs_text(crs)] if crs.isValid() else []
        if self.kind == "number":
            return [repr(call.number(self.name))]
        if self.kind == "whole":
            return [str(call.whole_number(self.name))]
        if self.kind == "choice":
            return [list(self.choices)[call.position(self.name)]]
        if self.kind == "choices":
            return [list(self.choices)[i] for i in call.positions(self.name)]
        if self.kind == "list":
            return [part.strip() for part in call.text(self.name).split(",")]
        return [call.text(self.name)]

    def _polygons_file(self, call: Call) -> str:
        official = str(toolkit.official_borders_file())
        if call.parameters[self.name] == official:
            return official  # the toolkit wrote it, so it needs no copy
        source = call.features(self.name)
        if source is None:
            raise self._cannot_open()
        return str(write_features(source, call))

    def _cannot_open(self) -> Failure:
        return Failure(f"The layer for '{self.label}' cannot be opened. Choose another.")
