"""The panel's Off-grid tab: an array and a battery for one place, or for each of a layer's."""

from __future__ import annotations

import re

from qgis import core
from qgis.PyQt import QtWidgets

from .. import compat, results, widgets
from ..algorithms import options
from ..algorithms.point_layers import find_name_field
from ..child import Failure
from ..jobs import Finished
from ..widgets import Choice, Number
from .load_fields import find_level_field, find_load_field
from .map_form import feature_source
from .place_form import PlaceForm
from .table import Column, Table

# Two of the choices of profile: by each facility's level, and the user's own file.
_BY_LEVEL = ""
_OWN_FILE = "file"
_PROFILES_WITHOUT_LOAD = (_BY_LEVEL, "even", "pump")
_BATTERY_PRICES = {"lithium": 400, "lead-acid": 300}  # USD per usable kWh
_COLUMNS = [
    Column("load_kwh", "Load\nkWh/day", decimals=1),
    Column("modules", "Modules", decimals=0),
    Column("battery_nominal_kwh", "Battery\nkWh to buy", decimals=1),
    Column("inverter_kw", "Inverter\nkW", decimals=1),
    Column("cost_usd", "Cost\nUSD", decimals=0),
    Column("pv_kwp", "Array\nkWp", decimals=2),
    Column("short_days_pct", "Short\ndays, %", decimals=1),
    Column("distance_grid_km", "Grid\nkm", decimals=1),
    Column("why_blank", "Why blank"),
]


class SizeForm(widgets.Page):
    """The places, loads and equipment of off-grid systems, and the table of their sizes."""

    action = "Size systems"

    def __init__(self, place_form: PlaceForm) -> None:
        super().__init__()
        self.place = place_form
        self._make_load_widgets()
        self._make_design_widgets()
        self._make_equipment_widgets()
        self._make_result_widgets()
        # The numbers that are passed on, in capitals, only if the user changes them.
        self._optional_numbers = {
            "night_share": self.night_share,
            "short_days": self.short_days,
            "margin": self.margin,
            "autonomy": self.autonomy,
            "battery": self.battery,
            "pv": self.pv,
            "module_watts": self.module_watts,
            "pv_price": self.pv_price,
            "battery_price": self.battery_price,
            "inverter_price": self.inverter_price,
        }
        # By their names in the settings. They are restored in this order: the fields after their
        # layer, and the battery's price after its chemistry.
        self.remembered = {
            "size_for": self.size_for,
            "points": self.points,
            "selected_points": self.selected_points,
            "profile": self.profile,
            "profile_file": self.profile_file,
            "profile_field": self.profile_field,
            "load_field": self.load_field,
            "scaled": self.scaled,
            "load": self.load,
            "weather": self.weather,
            "grid_lines": self.grid_lines,
            "chemistry": self.chemistry,
            **self._optional_numbers,
        }
        self._lay_out_rows()
        self._connect_signals()
        self._suggest_fields(self.points.currentLayer())

    # Building the tab

    def _make_load_widgets(self) -> None:
        self.size_for = Choice({"layer": "Each point of a layer", "place": "The Place tab's place"})
        self.points = widgets.layer_box(compat.POINT_LAYERS)
        self.selected_points = QtWidgets.QCheckBox("Selected features only")
        self.profile = Choice({**options.PROFILES, _OWN_FILE: "Your own hours or appliances"})
        self.profile_file = widgets.file_box("A CSV or xlsx file")
        self.profile_field = widgets.field_box(self.points)
        self.profile_field.setToolTip("Holds levels such as HC III, or the names of profiles.")
        self.load_field = widgets.field_box(self.points)
        self.load_field.setToolTip("In kWh a day, unless its name has a unit.")
        self.scaled = QtWidgets.QCheckBox("Scale the profile to a load")
        self.load = Number(5, low=0.01, high=1e6, decimals=2, suffix=" kWh a day")

    def _make_design_widgets(self) -> None:
        self.night_share = Number(50, low=0, high=100, suffix=" %")
        self.night_share.setToolTip("An even load's share from 18:00 to 06:00.")
        self.margin = Number(20, low=0, high=500, suffix=" %")
        self.margin.setToolTip("Added to the load when a size is found.")
        self.short_days = Number(2, low=0, high=50, decimals=1, suffix=" %")
        self.short_days.setToolTip("The share of days on which any load may go unmet.")
        # Qt shows the special text in place of a box's lowest number, which stands for none.
        self.autonomy = Number(-1, low=-1, high=30, decimals=1, suffix=" days")
        self.autonomy.setSpecialValueText("The profile's")
        self.battery = Number(0, low=0, high=1e6, decimals=1, suffix=" usable kWh")
        self.battery.setSpecialValueText("The cheapest")
        self.pv = Number(0, low=0, high=1e6, decimals=2, suffix=" kWp")
        self.pv.setSpecialValueText("The cheapest")
        self.weather = widgets.file_box("None: generated hours")
        self.grid_lines = widgets.layer_box(compat.LINE_LAYERS, optional=True)
        self.grid_lines.setToolTip("Each site's distance to these is given.")

    def _make_equipment_widgets(self) -> None:
        self.chemistry = Choice(options.CHEMISTRIES)
        self.module_watts = Number(400, low=5, high=1000, suffix=" Wp")
        self.pv_price = Number(1000, low=1, high=1e6, suffix=" USD/kWp")
        self.battery_price = Number(400, low=1, high=1e6, suffix=" USD/usable kWh")
        self.inverter_price = Number(173, low=0, high=1e5, suffix=" USD/kW")

    def _make_result_widgets(self) -> None:
        self.table = Table()
        self.table.make_room_for(rows=7)
        self.workbook = widgets.button("Open the purchase list")
        self.workbook_path: str | None = None
        self.notes = widgets.plain_label()

    def _lay_out_rows(self) -> None:
        main_rows: list[widgets.FormRow] = [
            ("For", self.size_for),
            ("Layer", self.points),
            (None, self.selected_points),
            ("Profile", self.profile),
            ("File", self.profile_file),
            ("Level field", self.profile_field),
            ("Load field", self.load_field),
            (None, self.scaled),
            ("Load", self.load),
        ]
        design_rows: list[widgets.FormRow] = [
            ("Night share", self.night_share),
            ("Margin", self.margin),
            ("Short days", self.short_days),
            ("Least autonomy", self.autonomy),
            ("Battery", self.battery),
            ("Array", self.pv),
            ("Weather record", self.weather),
            ("Grid lines", self.grid_lines),
        ]
        equipment_rows: list[widgets.FormRow] = [
            ("Battery kind", self.chemistry),
            ("Module", self.module_watts),
            ("Array price", self.pv_price),
            ("Battery price", self.battery_price),
            ("Inverter price", self.inverter_price),
        ]
        self.folds = [
            widgets.Fold("Design", design_rows),
            widgets.Fold("Equipment and prices", equipment_rows),
        ]
        self.lay_out(widgets.form(main_rows), *self.folds, self.table, self.workbook, self.notes)
        self.table.hide()
        self.workbook.hide()

    def _connect_signals(self) -> None:
        self.points.layerChanged.connect(self._suggest_fields)
        self.chemistry.currentIndexChanged.connect(self._follow_chemistry)
        for signal in (
            self.size_for.currentIndexChanged,
            self.profile.currentIndexChanged,
            self.profile_field.fieldChanged,
            self.load_field.fieldChanged,
            self.scaled.toggled,
        ):
            signal.connect(self._show_rows_that_apply)

    # Following the user's choices

    def refresh(self) -> None:
        """Leave maps' own towns out of the layers offered, or they would come before the user's."""
        layers = core.QgsProject.instance().mapLayers().values()
        towns = [layer for layer in layers if layer.customProperty(results.ROLE) == "towns"]
        self.points.setExceptedLayerList(towns)

    def _suggest_fields(self, layer: core.QgsVectorLayer | None) -> None:
        self.load_field.setField(find_load_field(layer) or "")
        self.profile_field.setField(find_level_field(layer) or "")
        self._show_rows_that_apply()

    def _follow_chemistry(self) -> None:
        """Show the usual price of the new kind, unless the user has given their own."""
        was_usual = self.battery_price.value_if_changed() is None
        self.battery_price.default = _BATTERY_PRICES[self.chemistry.value()]
        if was_usual:
            self.battery_price.setValue(self.battery_price.default)

    def _is_for_layer(self) -> bool:
        return self.size_for.value() == "layer"

    def _has_load_field(self) -> bool:
        return self._is_for_layer() and bool(self.load_field.currentField())

    def _offers_level_field(self) -> bool:
        return self._is_for_layer() and self.profile.value() == _BY_LEVEL

    def _has_level_field(self) -> bool:
        return self._offers_level_field() and bool(self.profile_field.currentField())

    def _profile_has_load(self) -> bool:
        return self._has_level_field() or self.profile.value() not in _PROFILES_WITHOUT_LOAD

    def _is_even(self) -> bool:
        return self.profile.value() in (_BY_LEVEL, "even") and not self._has_level_field()

    def _takes_one_load(self) -> bool:
        is_wanted = self.scaled.isChecked() or not self._profile_has_load()
        return is_wanted and not self._has_load_field()

    def _show_rows_that_apply(self) -> None:
        for widget in (self.points, self.selected_points, self.load_field):
            widgets.show_row(widget, self._is_for_layer())
        widgets.show_row(self.profile_field, self._offers_level_field())
        widgets.show_row(self.profile_file, self.profile.value() == _OWN_FILE)
        widgets.show_row(self.scaled, self._profile_has_load() and not self._has_load_field())
        widgets.show_row(self.load, self._takes_one_load())
        widgets.show_row(self.night_share, self._is_even())

    # A run

    def parameters(self) -> dict[str, object]:
        """Return the parameters of a sizing, but for its model or raster and its borders."""
        parameters: dict[str, object] = {
            name.upper(): number.value_if_changed()
            for name, number in self._optional_numbers.items()
        }
        if not self._is_even():
            parameters["NIGHT_SHARE"] = None
        parameters["LOAD"] = self.load.value() if self._takes_one_load() else None
        parameters["PROFILE"] = self._profile_name_or_file()
        parameters["CHEMISTRY"] = list(options.CHEMISTRIES).index(self.chemistry.value())
        parameters["WEATHER"] = self.weather.filePath()
        grid = self.grid_lines.currentLayer()
        parameters["GRID"] = [] if grid is None else [grid.id()]
        places = self._layer_parameters() if self._is_for_layer() else self.place.parameters()
        return {**parameters, **places}

    def _profile_name_or_file(self) -> str:
        if self._is_even():
            return "even"
        if self.profile.value() != _OWN_FILE:
            return self.profile.value()
        if not self.profile_file.filePath():
            raise Failure("Choose the file of your own hours or appliances.")
        return self.profile_file.filePath()

    def _layer_parameters(self) -> dict[str, object]:
        layer = self.points.currentLayer()
        return {
            "INPUT": feature_source(layer, self.selected_points.isChecked(), "point"),
            "LOAD_FIELD": self.load_field.currentField(),
            "PROFILE_FIELD": self.profile_field.currentField() if self._has_level_field() else None,
        }

    def show_sizes(self, finished: Finished) -> None:
        """Add the systems to the project as a layer, and list them."""
        layer = core.QgsVectorLayer(finished.outputs["OUTPUT"], "Off-grid systems", "ogr")
        project = core.QgsProject.instance()
        project.addMapLayer(layer, False)
        project.layerTreeRoot().insertLayer(0, layer)
        rows = {feature.id(): feature for feature in layer.getFeatures()}
        self.table.fill(_columns_to_show(layer.fields().names(), list(rows.values())), rows)
        self.workbook_path = finished.outputs["WORKBOOK"]
        self.table.show()
        self.workbook.show()
        self.notes.setText("\n".join(finished.notes))


def _columns_to_show(fields: list[str], features: list[core.QgsFeature]) -> list[Column]:
    """Choose the places' names, and each of the sizes' columns that is not wholly blank."""
    columns = []
    name_field = find_name_field(fields) or _find_toolkit_field(fields, "district")
    if name_field is not None:
        columns.append(Column(name_field, "Place"))
    for wanted in _COLUMNS:
        field = _find_toolkit_field(fields, wanted.field)
        if field is None:
            continue
        column = wanted._replace(field=field)
        if any(column.text(feature) for feature in features):
            columns.append(column)
    return columns


def _find_toolkit_field(fields: list[str], name: str) -> str | None:
    """Find one of the toolkit's fields. Those come last, with a prefix if the name was taken."""
    for field in reversed(fields):
        if re.fullmatch(f"(solar_)*{name}", field):
            return field
    return None
