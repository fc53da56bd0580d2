"""One run of an algorithm: the values of its parameters, and the flags made of them."""

from __future__ import annotations

from pathlib import Path

from qgis import core


class Call:
    """Reads a run's parameters by name, and gathers the ``flags`` of its command.

    ``scratch`` is a folder for copies of layers, which is deleted after the run.
    """

    def __init__(
        self,
        algorithm: core.QgsProcessingAlgorithm,
        parameters: dict,
        context: core.QgsProcessingContext,
        feedback: core.QgsProcessingFeedback,
        scratch: Path,
    ) -> None:
        self.algorithm = algorithm
        self.parameters = parameters
        self.context = context
        self.feedback = feedback
        self.scratch = scratch
        self.flags: list[str] = []

    def label(self, name: str) -> str:
        """Return the words that the user sees beside a parameter."""
        return self.algorithm.parameterDefinition(name).description()

    def text(self, name: str) -> str:
        """Read a parameter as text, which is empty if it was not given."""
        return self.algorithm.parameterAsString(self.parameters, name, self.context)

    def number(self, name: str) -> float:
        """Read a parameter as a number."""
        return self.algorithm.parameterAsDouble(self.parameters, name, self.context)

    def whole_number(self, name: str) -> int:
        """Read a parameter as a whole number."""
        return self.algorithm.parameterAsInt(self.parameters, name, self.context)

    def is_ticked(self, name: str) -> bool:
        """Read a parameter as true or false."""
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def position(self, name: str) -> int:
        """Read the position of the choice that was made."""
        return self.algorithm.parameterAsEnum(self.parameters, name, self.context)

    def positions(self, name: str) -> list[int]:
        """Read the positions of several choices."""
        return self.algorithm.parameterAsEnums(self.parameters, name, self.context)

    def input_path(self, name: str) -> str:
        """Read the path of a file to read."""
        return self.algorithm.parameterAsFile(self.parameters, name, self.context)

    def output_path(self, name: str) -> str:
        """Read the path of a file or folder to write."""
        return self.algorithm.parameterAsFileOutput(self.parameters, name, self.context)

    def features(self, name: str) -> core.QgsFeatureSource | None:
        """Open a vector layer, or its selection. None if it cannot be opened."""
        return self.algorithm.parameterAsSource(self.parameters, name, self.context)

    def raster(self, name: str) -> core.QgsRasterLayer | None:
        """Open a raster layer. None if it cannot be opened."""
        return self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)

    def layers(self, name: str) -> list[core.QgsMapLayer]:
        """Open a list of layers, leaving out any that cannot be opened."""
        return self.algorithm.parameterAsLayerList(self.parameters, name, self.context)

    def given_crs(self) -> core.QgsCoordinateReferenceSystem:
        """Return the CRS for inputs that have none. It is not valid unless it was given."""
        if not self.parameters.get("CRS"):
            return core.QgsCoordinateReferenceSystem()
        return self.algorithm.parameterAsCrs(self.parameters, "CRS", self.context)
