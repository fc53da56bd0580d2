"""Processing parameters, each tied to the toolkit flag of the same name."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

from qgis import core

from .. import compat
from ..child import Failure
from .inputs import raster_arguments, write_features

REGIONS = ("Northern", "Eastern", "Central", "Western")
# Scripts and models store a choice's position, so new choices go at the end.
VARIABLES = {
    "": "Default: SPP, or the raster's own",
    "spp": "Solar power potential, W/m²",
    "ghi": "Irradiation (GHI), kWh/m²/day",
    "kt": "Clearness index",
    "rsh": "Relative sunshine",
    "pv": "PV yield, kWh/kWp",
}
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
PERIODS = {"annual": "Annual", **{m.lower(): m for m in MONTHS}, "worst": "Lowest month"}
FORMS = (
    "angstrom",
    "quadratic",
    "clearness",
    "sunshine",
    "nested",
    "all",
    *(f"nigeria-{n}" for n in range(1, 12)),
)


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
        if self.kind == "polygons":
            values = [
                str(write_features(self._found(algorithm.parameterAsSource(*where)), scratch))
            ]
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


def _advanced(*options: Option) -> list[Option]:
    return [option._replace(advanced=True) for option in options]


BOUNDARIES = Option("BOUNDARIES", "Own zones (default: approximate bundled districts)", "polygons")
UNIT = Option("UNIT", "Unit of the irradiation, if the file does not say", "text", advanced=True)
SOURCE = [
    Option("MODEL", "Model (calibrated), or published, another name, or a MODEL.json", "text"),
    Option("RASTER", "Raster, in place of a model", "raster"),
    Option("PERIOD", "Period", "choice", PERIODS),
    UNIT,
    *_advanced(
        Option("DAY", "Day of the year, in place of a period", "whole"),
        Option("TILT", "Panel tilt, degrees (the latitude, at least 10)"),
        Option("AZIMUTH", "Panel bearing from north (towards the equator)"),
        Option("LOSSES", "System losses, percent (10.7)"),
        Option("AIR_TEMPERATURE", "Mean air temperature, °C (bundled for Uganda)"),
    ),
]
MAP = [
    Option("REGION", "Regions", "choices", REGIONS),
    Option("DISTRICT", "Districts, separated by commas", "list"),
    BOUNDARIES,
    *_advanced(
        Option("NAME_FIELD", "Field of the zones' names", "field", "BOUNDARIES"),
        Option("REGION_FIELD", "Field of the zones' regions", "field", "BOUNDARIES"),
    ),
    *SOURCE,
    Option("VARIABLE", "Variable", "choice", VARIABLES),
    Option("RESOLUTION", "Cell size for a model, degrees (0.01)"),
    Option("BANDS", "Number of bands (8)", "whole"),
    Option("THRESHOLD", "Concentrated area: at or above this value"),
    Option("TOP_PERCENT", "Concentrated area: this best percentage"),
    Option("KEEP_WATER", "Include lakes", "switch"),
    *_advanced(
        Option("LEVELS", "Levels between bands, separated by commas", "text"),
        Option("ERROR", "Error of the values, for the area range"),
        Option("INTERVAL", "Round levels at multiples of this, in place of a number of bands"),
    ),
]
SITES = [
    Option("DEM", "Elevation, for slopes", "raster"),
    Option("MAX_SLOPE", "Steepest slope, percent (20)"),
    Option("MIN_AREA", "Smallest patch, km² (2)"),
    Option("MAX_AREA", "Largest zone, km² (100)"),
    *_advanced(
        Option("DENSITY", "MW per km² of plant (33)"),
        Option("LAND_USE", "Share of suitable land built on, percent (10)"),
        Option("CAPEX", "Capital cost, USD/kW (900)"),
        Option("OPEX", "Running cost, USD/kW a year (15)"),
        Option("CONNECTION_COST", "Connection cost, USD/km (100,000)"),
        Option("DISCOUNT_RATE", "Discount rate, percent (10)"),
        Option("LIFETIME", "Plant life, years (25)"),
    ),
]
TABLE = [
    Option("LAT", "Latitude, if the table has none"),
    Option("LON", "Longitude, if the table has none"),
    UNIT,
    *_advanced(
        Option("COLUMN", "Column names, as in ghi=Radiation, separated by commas", "list"),
        Option("SHEET", "Worksheet", "text"),
        Option("ENCODING", "Code page of a text table", "text"),
        Option("DATE_ORDER", "Order in dates such as 01/02/2024: dmy or mdy", "text"),
    ),
]
FIT = [
    Option("FORM", "Form", "choice", {name: name for name in FORMS}),
    Option(
        "BY",
        "Also fit each",
        "choice",
        {"": "(none)", **{g: g for g in ("year", "month", "season", "region")}},
    ),
    *_advanced(
        Option("TERMS", "Terms of nigeria-11, such as 100,010,102", "text"),
        Option("DRY_MONTHS", "Dry months, such as 12,1,2", "text"),
        Option("HOLDOUT", "Hold out by station or year", "text"),
    ),
    *TABLE,
]
