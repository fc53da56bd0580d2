"""The panel's Off-grid tab: an array and a battery for one place, or for each of a layer's."""

from __future__ import annotations

import re

from qgis import core
from qgis.PyQt import QtWidgets as W

from .. import compat, results, widgets
from ..jobs import Finished
from ..widgets import Choice, Number
from .map_form import features
from .place_form import PlaceForm
from .table import Column, Table

_NUMBERS = ("night_share", "short_days", "battery", "pv", "pv_price", "battery_price")
_LOAD_WORDS = {"load", "demand", "consumption", "wh", "kwh", "mwh"}
_PLAIN_WORDS = _LOAD_WORDS | {
    *("energy", "electricity", "total", "average", "avg", "mean", "estimated", "est", "in", "per"),
    *("d", "day", "daily", "week", "weekly", "mo", "month", "monthly", "yr", "year", "annual"),
}
_COLUMNS = [
    Column("load_kwh", "Load\nkWh/day", 2),
    Column("pv_kwp", "Array\nkWp", 2),
    Column("battery_kwh", "Battery\nkWh", 1),
    Column("cost_usd", "Cost\nUSD", 0),
    Column("short_days_pct", "Short\ndays, %", 1),
]


class SizeForm(widgets.Page):
    action = "Size systems"

    def __init__(self, place_form: PlaceForm) -> None:
        super().__init__()
        self.size_for = Choice({"layer": "Each point of a layer", "place": "The Place tab's place"})
        self.points = widgets.layer_box(compat.POINT_LAYERS)
        self.selected_points = W.QCheckBox("Selected features only")
        self.load_field = widgets.field_box(self.points)
        self.load = Number(5, 0.01, 1e6, 2, " kWh a day")
        self.night_share, self.short_days = Number(50, 0, 100, 0, " %"), Number(2, 0, 50, 1, " %")
        self.battery, self.pv = Number(0, 0, 1e6, 1, " usable kWh"), Number(0, 0, 1e6, 2, " kWp")
        self.pv_price = Number(1000, 1, 1e6, suffix=" USD/kWp")
        self.battery_price = Number(400, 1, 1e6, suffix=" USD/kWh")
        self.remembered = dict(vars(self))

        self.place, self.table, self.notes = place_form, Table(), widgets.plain_label()
        for box in (self.battery, self.pv):
            box.setSpecialValueText("The cheapest")
        self.night_share.setToolTip("The load's share from 18:00 to 06:00.")
        self.short_days.setToolTip("The share of days on which any load may go unmet.")
        self.load_field.setToolTip(
            "In kWh a day, unless its name has a unit. Empty: one load for all."
        )
        first = {"For": self.size_for, "Layer": self.points, "": self.selected_points}
        first.update({"Load field": self.load_field, "Load": self.load})
        titles = ("Night share", "Short days", "Battery", "Array", "Array price", "Battery price")
        more = {title: getattr(self, name) for title, name in zip(titles, _NUMBERS)}
        self.folds = [widgets.fold("Reliability and prices", more)]
        self.table.setMinimumHeight(7 * (self.fontMetrics().height() + 6))
        self.lay_out(widgets.form(first), *self.folds, self.table, self.notes)
        self.table.hide()
        self.points.layerChanged.connect(self._suggest)
        self.size_for.currentIndexChanged.connect(self._follow)
        self.load_field.fieldChanged.connect(self._follow)
        self._suggest(self.points.currentLayer())

    def refresh(self) -> None:
        """A map's own towns are not offered, or they would come before the user's points."""
        layers = core.QgsProject.instance().mapLayers().values()
        ours = [layer for layer in layers if layer.customProperty(results.ROLE) == "towns"]
        self.points.setExceptedLayerList(ours)

    def _suggest(self, layer: core.QgsVectorLayer | None) -> None:
        self.load_field.setField(_plain_load_field(layer))
        self._follow()

    def _by_field(self) -> bool:
        return self.size_for.value() == "layer" and bool(self.load_field.currentField())

    def _follow(self) -> None:
        layer = self.size_for.value() == "layer"
        widgets.show_rows(
            *((each, layer) for each in (self.points, self.selected_points, self.load_field)),
            (self.load, not self._by_field()),
        )

    def parameters(self) -> dict[str, object]:
        result: dict[str, object] = {
            name.upper(): getattr(self, name).changed() for name in _NUMBERS
        }
        result["LOAD"] = None if self._by_field() else self.load.value()
        if self.size_for.value() == "place":
            return {**result, **self.place.parameters()}
        source = features(self.points.currentLayer(), self.selected_points.isChecked(), "point")
        return {**result, "INPUT": source, "LOAD_FIELD": self.load_field.currentField()}

    def show_sizes(self, finished: Finished) -> None:
        layer = core.QgsVectorLayer(finished.outputs["OUTPUT"], "Off-grid systems", "ogr")
        project, fields = core.QgsProject.instance(), layer.fields().names()
        project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
        columns = [Column(_field(layer, r"name|facility") or _field(layer, "district"), "Place")]
        for column in _COLUMNS:  # ours come last, with a prefix if the name was taken
            ours = [name for name in fields if re.fullmatch(f"(solar_)*{column.field}", name)][-1]
            columns.append(column._replace(field=ours))
        self.table.fill(columns, {feature.id(): feature for feature in layer.getFeatures()})
        self.table.show()
        self.notes.setText(" ".join(finished.notes))


def _plain_load_field(layer: core.QgsVectorLayer | None) -> str:
    """Find the one field whose name says only that it is a load, as the toolkit will trust it."""
    found = []
    for name in layer.fields().names() if layer is not None else []:
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name).lower()
        words = set(re.findall(r"[a-z]+|[%$]", spaced))
        if words & _LOAD_WORDS and words <= _PLAIN_WORDS:
            found.append(name)
    return found[0] if len(found) == 1 else ""


def _field(layer: core.QgsVectorLayer | None, pattern: str) -> str:
    names = layer.fields().names() if layer is not None else []
    return next((name for name in names if re.search(pattern, name, re.IGNORECASE)), "")
