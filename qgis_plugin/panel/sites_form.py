"""The panel's Sites tab: what to look for in the Map tab's area, and what rules land out."""

from __future__ import annotations

from .. import compat, widgets
from ..algorithms import options
from ..child import Failure
from ..widgets import Choice, Number
from .criteria import Criteria
from .map_form import MapForm


class SitesForm(widgets.Page):
    """The choices of a search for plants or zones."""

    action = "Find sites"

    def __init__(self, map_form: MapForm) -> None:
        super().__init__()
        self.map = map_form
        self._make_main_widgets()
        self._make_limit_widgets()
        # The numbers that are passed on, in capitals, only if the user changes them.
        self._optional_numbers = {
            "setback": self.setback,
            "max_slope": self.max_slope,
            "min_area": self.min_area,
            "max_area": self.max_area,
            "capex": self.capex,
            "connection_cost": self.connection_cost,
            "discount_rate": self.discount_rate,
        }
        self.remembered = {
            "goal": self.goal,
            "plant_mw": self.plant_mw,
            "count": self.count,
            "data": self.data,
            "land": self.land,
            "spacing": self.spacing,
            "criteria": self.criteria,
            "dem": self.dem,
            **self._optional_numbers,
        }
        self._lay_out_rows()
        self.goal.currentIndexChanged.connect(self.refresh)
        self.land.currentIndexChanged.connect(self.refresh)

    def _make_main_widgets(self) -> None:
        self.where = widgets.plain_label()
        self.goal = Choice({"plants": "Sites for plants", "zones": "Buildable zones only"})
        self.plant_mw = Number(20, low=0.01, high=10_000, decimals=2, suffix=" MW")
        self.count = Number(5, low=1, high=1000, suffix=" plants")
        self._plants_row = widgets.row(self.plant_mw, self.count)
        self.data = widgets.folder_box("None: parks are not excluded")
        self.data.setToolTip(
            "Its atlas is used, unless you change the Map tab's model or cell size."
        )
        self.download = widgets.button("Download data")
        self.criteria = Criteria()
        self.dem = widgets.layer_box(compat.RASTER_LAYERS, optional=True)

    def _make_limit_widgets(self) -> None:
        self.land = Choice({"all": "All land", "concentrated": "The map's concentrated area"})
        self.spacing = Number(20, low=0, high=500, decimals=1, suffix=" km")
        self.setback = Number(30, low=0, high=5000, suffix=" m")
        self.max_slope = Number(20, low=0.1, high=200, decimals=1, suffix=" %")
        self.min_area = Number(2, low=0, high=1e4, decimals=1, suffix=" km²")
        self.max_area = Number(100, low=0.1, high=1e6, decimals=1, suffix=" km²")
        self.capex = Number(900, low=0, high=1e5, suffix=" USD/kW")
        self.connection_cost = Number(100_000, low=0, high=1e8, suffix=" USD/km")
        self.discount_rate = Number(10, low=0, high=100, decimals=1, suffix=" % a year")

    def _lay_out_rows(self) -> None:
        about_data = widgets.plain_label(
            "The atlas, parks, land cover, slopes, grid and roads of the area."
        )
        main_rows: list[widgets.FormRow] = [
            (None, self.where),
            ("Find", self.goal),
            ("Plant size", self._plants_row),
            ("Data folder", self.data),
            (None, widgets.row(about_data, self.download)),
        ]
        limit_rows: list[widgets.FormRow] = [
            ("Search", self.land),
            ("Spacing", self.spacing),
            ("From lines, roads", self.setback),
            ("Steepest slope", self.max_slope),
            ("Smallest patch", self.min_area),
            ("Largest zone", self.max_area),
            ("Capital cost", self.capex),
            ("Connection cost", self.connection_cost),
            ("Discount rate", self.discount_rate),
        ]
        self.folds = [
            widgets.Fold("Your own layers", [(None, self.criteria), ("Elevation", self.dem)]),
            widgets.Fold("Limits and costs", limit_rows),
        ]
        self.lay_out(widgets.form(main_rows), *self.folds)

    def refresh(self) -> None:
        """Show the rows that apply, the area to be searched, and the project's criteria."""
        for widget in (self._plants_row, self.spacing, self.setback):
            widgets.show_row(widget, self.goal.value() == "plants")
        land = "all land" if self.land.value() == "all" else "the concentrated area"
        self.where.setText(f"Searches {land} of the Map tab's area: {self.map.area_name()}.")
        self.criteria.refresh()

    def parameters(self) -> dict[str, object]:
        """Return all the parameters of a search, the Map tab's among them."""
        parameters = {**self.map.parameters(), **self.criteria.parameters()}
        for name, number in self._optional_numbers.items():
            parameters[name.upper()] = number.value_if_changed()
        dem = self.dem.currentLayer()
        parameters["DEM"] = None if dem is None else dem.id()
        parameters["DATA"] = self.data.filePath()

        if self.land.value() == "all":
            parameters["THRESHOLD"] = None
            parameters["TOP_PERCENT"] = 100
            parameters["PERIOD"] = None
            parameters["VARIABLE"] = list(options.VARIABLES).index("ghi")
        if self.goal.value() == "plants":
            if parameters["THRESHOLD"] is None and parameters["TOP_PERCENT"] is None:
                raise Failure(
                    "Plants are sought on all land, or above a threshold or best share. Choose one "
                    "of those on the Map tab, or search all land."
                )
            parameters["PLANT_MW"] = self.plant_mw.value()
            parameters["COUNT"] = int(self.count.value())
            parameters["SPACING"] = f"{self.spacing.value():g}km"
        return parameters
