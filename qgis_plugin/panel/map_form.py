"""The panel's Map tab: choices in, algorithm parameters out."""

from __future__ import annotations

from qgis import core
from qgis.PyQt import QtWidgets as W

from .. import compat, widgets
from ..algorithms import options
from ..child import Failure
from ..widgets import Choice, Number, row
from . import names
from .borders import BorderChoice

_UNITS = ("kWh/m2/day", "kWh/m2/year", "MJ/m2/day", "Wh/m2/day", "W/m2", "spp", "none")
_USUAL_MODEL = "calibrated"
# A level that the sunnier half of Uganda reaches, to start a threshold from.
_THRESHOLDS = {
    "spp": (750, " W/m²"),
    "ghi": (5.7, " kWh/m²/day"),
    "kt": (0.57, ""),
    "rsh": (0.58, ""),
    "pv annual": (1650, " kWh/kWp/year"),
    "pv month": (137, " kWh/kWp/month"),
    "pv worst": (4, " kWh/kWp/day"),
    "": (5.7, " (the raster's unit)"),
}


class MapForm(widgets.Page):
    action = "Make map"

    def __init__(self, borders: BorderChoice) -> None:
        super().__init__()
        self.area = Choice(
            {"regions": "Regions", "districts": "Districts", "layer": "Polygon layer"}
        )
        self.regions = widgets.checklist(options.REGIONS_AND_PARTS, "All of Uganda")
        self.districts = widgets.checklist(names.districts(), "All of Uganda")
        self.layer = widgets.layer_box(compat.POLYGON_LAYERS)
        self.selected = W.QCheckBox("Selected features only")
        self.name_field = widgets.field_box(self.layer)
        self.name_field.setToolTip("Leave it empty to have the field detected.")
        self.source = Choice({"model": "Model", "raster": "Raster layer"})
        self.model = widgets.editable(_USUAL_MODEL, "published")
        self.raster = widgets.layer_box(compat.RASTER_LAYERS)
        self.unit = Choice({"": "As the file says", **{unit: unit for unit in _UNITS}})
        self.variable, self.period = Choice(options.VARIABLES), Choice(options.PERIODS)
        self.resolution = Number(0.01, 0.001, 1, 3, "°")
        self.bands, self.round_levels = Number(8, 1, 100), W.QCheckBox("Round levels")
        self.round_levels.setToolTip("Narrows the bands to a round step, so there may be more.")
        self.round_levels.toggled.connect(
            lambda rounded: self.bands.setPrefix("at least " if rounded else "")
        )
        self.rule = Choice(
            {
                "top_band": "Each region's top band",
                "threshold": "At or above",
                "top_percent": "The best",
            }
        )
        self.threshold, self.top_percent = Number(750, -1e6, 1e6, 2), Number(10, 0.1, 100, 1, " %")
        self.keep_water = W.QCheckBox("Include lakes")
        self.tracker = W.QCheckBox("PV yield is for a single-axis tracker")
        self.remembered = dict(vars(self))  # in this order: a threshold after its variable
        # Older versions ticked this box themselves, and stored that under its own name.
        self.remembered["round_bands"] = self.remembered.pop("round_levels")

        self.borders = borders
        browse = W.QToolButton()
        browse.setText("…")
        browse.setToolTip("Use a fitted MODEL.json")
        browse.clicked.connect(self._browse)
        self._model_row, self._scale = row(self.model, browse), "none yet"
        first = {
            "Area": self.area,
            "Regions": self.regions,
            "Districts": self.districts,
            "Layer": self.layer,
            "Names from": self.name_field,
            "": self.selected,
            "Variable": self.variable,
            "Period": self.period,
            " ": self.tracker,
        }
        values = {"Values": self.source, "Model": self._model_row, "Raster": self.raster}
        values.update({"Unit": self.unit, "Cell size": self.resolution, "": self.keep_water})
        levels = {"Bands": row(self.bands, self.round_levels), "Concentrated": self.rule}
        levels.update({"Threshold": self.threshold, "Best share": self.top_percent})
        self.folds = [
            widgets.fold("Model or raster", values),
            widgets.fold("Bands and concentrated area", levels),
        ]
        self.lay_out(widgets.form(first), *self.folds)
        for box in (self.area, self.source, self.rule, self.variable, self.period):
            box.currentIndexChanged.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        area, source, rule = self.area.value(), self.source.value(), self.rule.value()
        widgets.show_rows(
            (self.regions, area == "regions"),
            (self.districts, area == "districts"),
            *((each, area == "layer") for each in (self.layer, self.selected, self.name_field)),
            *((each, source == "model") for each in (self._model_row, self.resolution)),
            *((each, source == "raster") for each in (self.raster, self.unit)),
            (self.threshold, rule == "threshold"),
            (self.top_percent, rule == "top_percent"),
        )
        scale, period = self._variable(), self.period.value()
        if scale == "pv":
            scale += f" {period}" if period in ("annual", "worst") else " month"
        if scale != self._scale:  # a threshold means nothing in another unit
            self._scale, (usual, unit) = scale, _THRESHOLDS[scale]
            self.threshold.setValue(usual)
            self.threshold.setSuffix(unit)

    def _variable(self) -> str:
        return self.variable.value() or ("spp" if self.source.value() == "model" else "")

    def _browse(self) -> None:
        path, _ = W.QFileDialog.getOpenFileName(self, "Fitted model", "", "Model (*.json)")
        if path:
            self.model.setCurrentText(path)

    def source_parameters(self) -> dict[str, object]:
        """The usual model is not named, so that a data folder's atlas can take its place."""
        if self.source.value() == "model":
            model = self.model.currentText().strip()
            return {"MODEL": None if model == _USUAL_MODEL else model}
        if self.raster.currentLayer() is None:
            raise Failure("Add a raster to the project, or choose a model.")
        return {"RASTER": self.raster.currentLayer().id(), "UNIT": self.unit.value()}

    def yield_parameters(self) -> dict[str, object]:
        return {**self.source_parameters(), "TRACKER": self.tracker.isChecked()}

    def parameters(self) -> dict[str, object]:
        rule = self.rule.value()
        borders = {} if self.area.value() == "layer" else self.borders.parameters()
        return {
            **borders,
            **self.area_parameters(),
            **self.yield_parameters(),
            "THRESHOLD": self.threshold.value() if rule == "threshold" else None,
            "TOP_PERCENT": self.top_percent.value() if rule == "top_percent" else None,
            "RESOLUTION": self.resolution.changed() if self.source.value() == "model" else None,
            "VARIABLE": [*options.VARIABLES].index(self._variable()),
            "PERIOD": [*options.PERIODS].index(self.period.value()),
            "BANDS": int(self.bands.value()),
            "ROUND_LEVELS": self.round_levels.isChecked(),
            "KEEP_WATER": self.keep_water.isChecked(),
        }

    def area_name(self) -> str:
        if self.area.value() == "layer":
            return self.layer.currentText() or "no layer yet"
        chosen = (self.regions if self.area.value() == "regions" else self.districts).checkedItems()
        return ", ".join(chosen) or "all of Uganda"

    def area_parameters(self) -> dict[str, object]:
        if self.area.value() == "regions":
            return {"REGION": [*map(options.REGIONS_AND_PARTS.index, self.regions.checkedItems())]}
        if self.area.value() == "districts":
            return {"DISTRICT": ",".join(self.districts.checkedItems())}
        return {
            "BOUNDARIES": features(self.layer.currentLayer(), self.selected.isChecked(), "polygon"),
            "NAME_FIELD": self.name_field.currentField(),
        }


def features(
    layer: core.QgsVectorLayer | None, selected: bool, kind: str
) -> core.QgsProcessingFeatureSourceDefinition:
    if layer is None:
        raise Failure(f"Add a {kind} layer to the project, or make another choice above it.")
    if selected and not layer.selectedFeatureCount():
        raise Failure(f"Nothing is selected in {layer.name()}. Select features, or untick the box.")
    return core.QgsProcessingFeatureSourceDefinition(layer.id(), selected)
