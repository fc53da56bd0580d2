"""The panel's Map tab: choices in, algorithm parameters out."""

from __future__ import annotations

import json

from qgis import core, gui
from qgis.PyQt import QtWidgets as W

from .. import compat, toolkit
from ..algorithms import options
from . import names
from ..child import Failure
from ..widgets import checklist, combo, layer_box, number, row, show_row

REGIONS, DISTRICTS, LAYER = range(3)
MODEL, RASTER = range(2)
TOP_BAND, THRESHOLD, TOP_PERCENT = range(3)
_UNITS = ("", "kWh/m2/day", "kWh/m2/year", "MJ/m2/day", "Wh/m2/day", "W/m2", "spp", "none")


class MapForm(W.QWidget):
    def __init__(self) -> None:
        super().__init__()

        self.area = combo("Regions", "Districts", "Polygon layer")
        self.regions = checklist(options.REGIONS, "All of Uganda")
        self.districts = checklist(names.districts(), "All of Uganda")
        self.layer = layer_box(compat.POLYGON_LAYERS)
        self.selected = W.QCheckBox("Selected only")
        self.name_field = gui.QgsFieldComboBox()
        self.name_field.setAllowEmptyFieldName(True)
        self.name_field.setToolTip("Leave it empty to have the field detected.")
        self.source = combo("Model", "Raster layer")
        self.model = combo("calibrated", "published")
        self.model.setEditable(True)
        self.raster = layer_box(compat.RASTER_LAYERS)
        self.unit = combo("As the file says", *_UNITS[1:])
        self.variable = combo(*options.VARIABLES.values())
        self.period = combo(*options.PERIODS.values())
        self.resolution = number(0.01, 0.001, 1, 3, "°")
        self.bands = number(8, 1, 100, suffix=" bands")
        self.rule = combo("Each region's top band", "At or above", "The best")
        self.threshold = number(750, -1e6, 1e6, 2)
        self.threshold.setToolTip("In the unit of the variable.")
        self.top_percent = number(10, 0.1, 100, 1, " %")
        self.keep_water = W.QCheckBox("Include lakes")
        self.remembered = dict(vars(self))

        browse = W.QToolButton()
        browse.setText("…")
        browse.setToolTip("Use a fitted MODEL.json")
        browse.clicked.connect(self._browse)
        self._layer_row, self._model_row = row(self.layer, self.selected), row(self.model, browse)
        self._form = W.QFormLayout(self)
        for label, widget in (
            ("Area", self.area),
            ("Regions", self.regions),
            ("Districts", self.districts),
            ("Layer", self._layer_row),
            ("Names from", self.name_field),
            ("Values", self.source),
            ("Model", self._model_row),
            ("Raster", self.raster),
            ("Unit", self.unit),
            ("Variable", self.variable),
            ("Period", self.period),
            ("Detail", row(self.bands, self.resolution, self.keep_water)),
            ("Concentrated", row(self.rule, self.threshold, self.top_percent)),
        ):
            self._form.addRow(label, widget)
        # Hidden rows keep their spacing in Qt 5, so the widgets carry it instead.
        self._form.setVerticalSpacing(1)
        self.layer.layerChanged.connect(self.name_field.setLayer)
        self.name_field.setLayer(self.layer.currentLayer())
        for box in (self.area, self.source, self.rule):
            box.currentIndexChanged.connect(self._show_what_applies)
        self._show_what_applies()

    def _show_what_applies(self) -> None:
        area, source, rule = (box.currentIndex() for box in (self.area, self.source, self.rule))
        for widget, visible in (
            (self.regions, area == REGIONS),
            (self.districts, area == DISTRICTS),
            (self._layer_row, area == LAYER),
            (self.name_field, area == LAYER),
            (self._model_row, source == MODEL),
            (self.resolution, source == MODEL),
            (self.raster, source == RASTER),
            (self.unit, source == RASTER),
            (self.threshold, rule == THRESHOLD),
            (self.top_percent, rule == TOP_PERCENT),
        ):
            show_row(self._form, widget, visible)

    def _browse(self) -> None:
        path, _ = W.QFileDialog.getOpenFileName(self, "Fitted model", "", "Model (*.json)")
        if path:
            self.model.setCurrentText(path)

    def source_parameters(self) -> dict[str, object]:
        if self.source.currentIndex() == MODEL:
            return {"MODEL": self.model.currentText()}
        if self.raster.currentLayer() is None:
            raise Failure("Add a raster to the project, or choose a model.")
        return {"RASTER": self.raster.currentLayer().id(), "UNIT": _UNITS[self.unit.currentIndex()]}

    def parameters(self) -> dict[str, object]:
        rules: tuple[dict, ...] = (
            {},
            {"THRESHOLD": self.threshold.value()},
            {"TOP_PERCENT": self.top_percent.value()},
        )
        return {
            **self._area_parameters(),
            **self.source_parameters(),
            **rules[self.rule.currentIndex()],
            "RESOLUTION": self.resolution.value() if self.source.currentIndex() == MODEL else None,
            "VARIABLE": self.variable.currentIndex(),
            "PERIOD": self.period.currentIndex(),
            "BANDS": int(self.bands.value()),
            "KEEP_WATER": self.keep_water.isChecked(),
        }

    def _area_parameters(self) -> dict[str, object]:
        if self.area.currentIndex() == REGIONS:
            return {"REGION": [options.REGIONS.index(name) for name in self.regions.checkedItems()]}
        if self.area.currentIndex() == DISTRICTS:
            return {"DISTRICT": ",".join(self.districts.checkedItems())}
        layer, selected = self.layer.currentLayer(), self.selected.isChecked()
        if layer is None:
            raise Failure("Add a polygon layer to the project, or choose regions or districts.")
        if selected and not layer.selectedFeatureCount():
            raise Failure(
                f"Nothing is selected in {layer.name()}. Select features, or untick the box."
            )
        return {
            "BOUNDARIES": core.QgsProcessingFeatureSourceDefinition(layer.id(), selected),
            "NAME_FIELD": self.name_field.currentField(),
        }
