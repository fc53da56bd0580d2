"""The panel's Sites tab."""

from __future__ import annotations

from qgis.PyQt import QtWidgets as W

from .. import compat, widgets
from ..algorithms import options
from ..child import Failure
from ..widgets import Choice, Number, row
from .criteria import Criteria
from .map_form import MapForm

_NUMBERS = (
    "max_slope",
    "min_area",
    "max_area",
    "capex",
    "discount_rate",
    "connection_cost",
    "setback",
)


class SitesForm(widgets.Page):
    action = "Find sites"

    def __init__(self, map_form: MapForm) -> None:
        super().__init__()
        self.goal = Choice({"plants": "Sites for plants", "zones": "Buildable zones only"})
        self.plant_mw, self.count = (
            Number(20, 0.01, 10_000, 2, " MW"),
            Number(5, 1, 1000, 0, " plants"),
        )
        self.data = widgets.folder_box("None: parks are not excluded")
        self.land = Choice({"all": "All land", "concentrated": "The map's concentrated area"})
        self.spacing = Number(20, 0, 500, 1, " km")
        self.setback = Number(30, 0, 5000, 0, " m")
        self.criteria = Criteria()
        self.dem = widgets.layer_box(compat.RASTER_LAYERS, optional=True)
        self.max_slope = Number(20, 0.1, 200, 1, " %")
        self.min_area, self.max_area = (
            Number(2, 0, 1e4, 1, " km²"),
            Number(100, 0.1, 1e6, 1, " km²"),
        )
        self.capex = Number(900, 0, 1e5, suffix=" USD/kW")
        self.connection_cost = Number(100_000, 0, 1e8, suffix=" USD/km")
        self.discount_rate = Number(10, 0, 100, 1, " % a year")
        self.remembered = dict(vars(self))

        self.map, self.where = map_form, widgets.plain_label()
        self.download, self._plants = W.QPushButton("Download data"), row(self.plant_mw, self.count)
        about = widgets.plain_label(
            "The atlas, parks, land cover, slopes, grid and roads of the area."
        )
        self.data.setToolTip(
            "Its atlas is used, unless you change the Map tab's model or cell size."
        )
        first = {"": self.where, "Find": self.goal, "Plant size": self._plants}
        first.update({"Data folder": self.data, " ": row(about, self.download)})
        own = {"": self.criteria, "Elevation": self.dem}
        limits = {
            "Search": self.land,
            "Spacing": self.spacing,
            "From lines, roads": self.setback,
            "Steepest slope": self.max_slope,
            "Smallest patch": self.min_area,
            "Largest zone": self.max_area,
            "Capital cost": self.capex,
            "Connection cost": self.connection_cost,
            "Discount rate": self.discount_rate,
        }
        self.folds = [
            widgets.fold("Your own layers", own),
            widgets.fold("Limits and costs", limits),
        ]
        self.lay_out(widgets.form(first), *self.folds)
        self.goal.currentIndexChanged.connect(self.refresh)
        self.land.currentIndexChanged.connect(self.refresh)

    def refresh(self) -> None:
        plants = self.goal.value() == "plants"
        widgets.show_rows((self._plants, plants), (self.spacing, plants), (self.setback, plants))
        land = "all land" if self.land.value() == "all" else "the concentrated area"
        self.where.setText(f"Searches {land} of the Map tab's area: {self.map.area_name()}.")
        self.criteria.refresh()

    def parameters(self) -> dict[str, object]:
        dem, result = (
            self.dem.currentLayer(),
            {**self.map.parameters(), **self.criteria.parameters()},
        )
        result.update({name.upper(): getattr(self, name).changed() for name in _NUMBERS})
        result.update(DEM=dem.id() if dem else None, DATA=self.data.filePath())
        if self.land.value() == "all":
            result.update(THRESHOLD=None, TOP_PERCENT=100, PERIOD=None)
            result["VARIABLE"] = [*options.VARIABLES].index("ghi")
        if self.goal.value() == "plants":
            if result["THRESHOLD"] is None and result["TOP_PERCENT"] is None:
                raise Failure(
                    "Plants are sought on all land, or above a threshold or best share. Choose one "
                    "of those on the Map tab, or search all land."
                )
            result.update(PLANT_MW=self.plant_mw.value(), COUNT=int(self.count.value()))
            result["SPACING"] = f"{self.spacing.value():g}km"
        return result
