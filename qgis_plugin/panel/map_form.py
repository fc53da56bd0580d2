"""The panel's Map tab: choices in, algorithm parameters out."""

from __future__ import annotations

from typing import NamedTuple

from qgis import core
from qgis.PyQt import QtWidgets

from .. import compat, widgets
from ..algorithms import options
from ..child import Failure
from ..widgets import Choice, Number
from . import names
from .borders import BorderChoice

_AREAS = {"regions": "Regions", "districts": "Districts", "layer": "Polygon layer"}
_RULES = {
    "top_band": "Each region's top band",
    "threshold": "At or above",
    "top_percent": "The best",
}
_UNITS = ("kWh/m2/day", "kWh/m2/year", "MJ/m2/day", "Wh/m2/day", "W/m2", "spp", "none")
_USUAL_MODEL = "calibrated"


class _Threshold(NamedTuple):
    """A level that the sunnier half of Uganda reaches, to start a threshold from."""

    level: float
    suffix: str


_THRESHOLDS = {
    "spp": _Threshold(750, " W/m²"),
    "ghi": _Threshold(5.7, " kWh/m²/day"),
    "kt": _Threshold(0.57, ""),
    "rsh": _Threshold(0.58, ""),
    "": _Threshold(5.7, " (the raster's unit)"),
}
_YIELD_THRESHOLDS = {
    "annual": _Threshold(1650, " kWh/kWp/year"),
    "worst": _Threshold(4, " kWh/kWp/day"),
}
_MONTHLY_YIELD_THRESHOLD = _Threshold(137, " kWh/kWp/month")


class MapForm(widgets.Page):
    """The area, the source of values and the bands. The other tabs use the first two as well."""

    action = "Make map"

    def __init__(self, borders: BorderChoice) -> None:
        super().__init__()
        self.borders = borders
        self._usual_threshold: _Threshold | None = None
        self._make_area_widgets()
        self._make_value_widgets()
        self._make_band_widgets()
        # By their names in the settings. They are restored in this order: a field after its
        # layer, and a threshold after its variable.
        self.remembered = {
            "area": self.area,
            "regions": self.regions,
            "districts": self.districts,
            "layer": self.layer,
            "selected": self.selected,
            "name_field": self.name_field,
            "source": self.source,
            "model": self.model,
            "raster": self.raster,
            "unit": self.unit,
            "variable": self.variable,
            "period": self.period,
            "resolution": self.resolution,
            "bands": self.bands,
            # Not "round_levels": older versions ticked the box themselves, and stored that.
            "round_bands": self.round_levels,
            "rule": self.rule,
            "threshold": self.threshold,
            "top_percent": self.top_percent,
            "keep_water": self.keep_water,
            "tracker": self.tracker,
        }
        self._lay_out_rows()
        for box in (self.area, self.source, self.rule, self.variable, self.period):
            box.currentIndexChanged.connect(self._follow_choices)
        self._follow_choices()

    def _make_area_widgets(self) -> None:
        self.area = Choice(_AREAS)
        self.regions = widgets.checklist(options.REGIONS_AND_PARTS, "All of Uganda")
        self.districts = widgets.checklist(names.districts(), "All of Uganda")
        self.layer = widgets.layer_box(compat.POLYGON_LAYERS)
        self.selected = QtWidgets.QCheckBox("Selected features only")
        self.name_field = widgets.field_box(self.layer)
        self.name_field.setToolTip("Leave it empty to have the field detected.")

    def _make_value_widgets(self) -> None:
        self.variable = Choice(options.VARIABLES)
        self.period = Choice(options.PERIODS)
        self.tracker = QtWidgets.QCheckBox("PV yield is for a single-axis tracker")
        self.source = Choice({"model": "Model", "raster": "Raster layer"})
        self.model = widgets.editable_list(_USUAL_MODEL, "published")
        browse = QtWidgets.QToolButton()
        browse.setText("…")
        browse.setToolTip("Use a fitted MODEL.json")
        browse.clicked.connect(self._browse_for_model)
        self._model_row = widgets.row(self.model, browse)
        self.raster = widgets.layer_box(compat.RASTER_LAYERS)
        self.unit = Choice({"": "As the file says", **{unit: unit for unit in _UNITS}})
        self.resolution = Number(0.01, low=0.001, high=1, decimals=3, suffix="°")
        self.keep_water = QtWidgets.QCheckBox("Include lakes")

    def _make_band_widgets(self) -> None:
        self.bands = Number(8, low=1, high=100)
        self.round_levels = QtWidgets.QCheckBox("Round levels")
        self.round_levels.setToolTip("Narrows the bands to a round step, so there may be more.")
        self.round_levels.toggled.connect(
            lambda is_ticked: self.bands.setPrefix("at least " if is_ticked else "")
        )
        self.rule = Choice(_RULES)
        self.threshold = Number(750, low=-1e6, high=1e6, decimals=2)
        self.top_percent = Number(10, low=0.1, high=100, decimals=1, suffix=" %")

    def _lay_out_rows(self) -> None:
        main_rows: list[widgets.FormRow] = [
            ("Area", self.area),
            ("Regions", self.regions),
            ("Districts", self.districts),
            ("Layer", self.layer),
            ("Names from", self.name_field),
            (None, self.selected),
            ("Variable", self.variable),
            ("Period", self.period),
            (None, self.tracker),
        ]
        source_rows: list[widgets.FormRow] = [
            ("Values", self.source),
            ("Model", self._model_row),
            ("Raster", self.raster),
            ("Unit", self.unit),
            ("Cell size", self.resolution),
            (None, self.keep_water),
        ]
        band_rows: list[widgets.FormRow] = [
            ("Bands", widgets.row(self.bands, self.round_levels)),
            ("Concentrated", self.rule),
            ("Threshold", self.threshold),
            ("Best share", self.top_percent),
        ]
        self.folds = [
            widgets.Fold("Model or raster", source_rows),
            widgets.Fold("Bands and concentrated area", band_rows),
        ]
        self.lay_out(widgets.form(main_rows), *self.folds)

    def _follow_choices(self) -> None:
        """Show the rows that apply, and restart the threshold if its unit has changed."""
        area = self.area.value()
        widgets.show_row(self.regions, area == "regions")
        widgets.show_row(self.districts, area == "districts")
        for widget in (self.layer, self.selected, self.name_field):
            widgets.show_row(widget, area == "layer")
        for widget in (self._model_row, self.resolution):
            widgets.show_row(widget, self._uses_model())
        for widget in (self.raster, self.unit):
            widgets.show_row(widget, not self._uses_model())
        widgets.show_row(self.threshold, self.rule.value() == "threshold")
        widgets.show_row(self.top_percent, self.rule.value() == "top_percent")

        usual = _usual_threshold(self._variable_to_map(), self.period.value())
        if usual != self._usual_threshold:
            self._usual_threshold = usual
            self.threshold.setValue(usual.level)
            self.threshold.setSuffix(usual.suffix)

    def _uses_model(self) -> bool:
        return self.source.value() == "model"

    def _variable_to_map(self) -> str:
        """Return a key of ``options.VARIABLES``. It stays empty for a raster's own variable."""
        if not self.variable.value() and self._uses_model():
            return "spp"
        return self.variable.value()

    def _browse_for_model(self) -> None:
        path, _ = QtWidgets.QFileDialog.getOpenFileName(self, "Fitted model", "", "Model (*.json)")
        if path:
            self.model.setCurrentText(path)

    def source_parameters(self) -> dict[str, object]:
        """Return the model or the raster.

        The usual model is not named, so that a data folder's atlas can take its place.
        """
        if self._uses_model():
            model = self.model.currentText().strip()
            return {"MODEL": None if model == _USUAL_MODEL else model}
        if self.raster.currentLayer() is None:
            raise Failure("Add a raster to the project, or choose a model.")
        return {"RASTER": self.raster.currentLayer().id(), "UNIT": self.unit.value()}

    def yield_parameters(self) -> dict[str, object]:
        """Return what a PV yield depends on: the source, and whether there is a tracker."""
        return {**self.source_parameters(), "TRACKER": self.tracker.isChecked()}

    def area_parameters(self) -> dict[str, object]:
        """Return the chosen regions, districts or layer."""
        if self.area.value() == "regions":
            ticked = self.regions.checkedItems()
            return {"REGION": [options.REGIONS_AND_PARTS.index(name) for name in ticked]}
        if self.area.value() == "districts":
            return {"DISTRICT": ",".join(self.districts.checkedItems())}
        zones = feature_source(self.layer.currentLayer(), self.selected.isChecked(), "polygon")
        return {"BOUNDARIES": zones, "NAME_FIELD": self.name_field.currentField()}

    def parameters(self) -> dict[str, object]:
        """Return all the parameters of a map."""
        rule = self.rule.value()
        borders = {} if self.area.value() == "layer" else self.borders.parameters()
        return {
            **borders,
            **self.area_parameters(),
            **self.yield_parameters(),
            "THRESHOLD": self.threshold.value() if rule == "threshold" else None,
            "TOP_PERCENT": self.top_percent.value() if rule == "top_percent" else None,
            "RESOLUTION": self.resolution.value_if_changed() if self._uses_model() else None,
            "VARIABLE": list(options.VARIABLES).index(self._variable_to_map()),
            "PERIOD": list(options.PERIODS).index(self.period.value()),
            "BANDS": int(self.bands.value()),
            "ROUND_LEVELS": self.round_levels.isChecked(),
            "KEEP_WATER": self.keep_water.isChecked(),
        }

    def area_name(self) -> str:
        """Name the chosen area, for use in a sentence."""
        if self.area.value() == "layer":
            return self.layer.currentText() or "no layer yet"
        checklist = self.regions if self.area.value() == "regions" else self.districts
        return ", ".join(checklist.checkedItems()) or "all of Uganda"


def _usual_threshold(variable: str, period: str) -> _Threshold:
    if variable == "pv":  # whose unit depends on the period
        return _YIELD_THRESHOLDS.get(period, _MONTHLY_YIELD_THRESHOLD)
    return _THRESHOLDS[variable]


def feature_source(
    layer: core.QgsVectorLayer | None, only_selected: bool, kind: str
) -> core.QgsProcessingFeatureSourceDefinition:
    """Return a layer or its selection as a parameter. ``kind`` is its geometry, for messages."""
    if layer is None:
        raise Failure(f"Add a {kind} layer to the project, or make another choice above it.")
    if only_selected and layer.selectedFeatureCount() == 0:
        raise Failure(f"Nothing is selected in {layer.name()}. Select features, or untick the box.")
    return core.QgsProcessingFeatureSourceDefinition(layer.id(), only_selected)
