"""The panel's Sites tab."""

from __future__ import annotations

from qgis import core
from qgis.PyQt import QtWidgets as W

from .. import compat
from ..widgets import combo, layer_box, number, plain_label, row

_ROLES = {"EXCLUDE": "Exclude", "NEAR": "Stay near"}


class Criteria(W.QListWidget):
    """The layers to exclude or stay near, as (role, layer id, km)."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[list] = []
        self.setMaximumHeight(4 * self.fontMetrics().height() + 12)

    def value(self) -> list[list]:
        return self.entries

    def setValue(self, entries: list[list]) -> None:
        """Show the entries whose layers are in the project."""
        layers = core.QgsProject.instance().mapLayers()
        self.entries = [entry for entry in entries if entry[1] in layers]
        self.clear()
        self.addItems([f"{_ROLES[r]}: {layers[i].name()}, {km:g} km" for r, i, km in self.entries])


class SitesForm(W.QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.criteria = Criteria()
        self.dem = layer_box(compat.RASTER_LAYERS, optional=True)
        self.max_slope = number(20, 0.1, 200, 1, " % slope")
        self.min_area = number(2, 0, 1e4, 1, " km²")
        self.max_area = number(100, 0.1, 1e6, 1, " km²")
        self.capex = number(900, 0, 1e5, suffix=" USD/kW")
        self.discount_rate = number(10, 0, 100, 1, " % a year")
        self.remembered = dict(vars(self))

        self.role, self.layer = combo(*_ROLES.values()), layer_box(compat.VECTOR_LAYERS)
        self.distance = number(0, 0, 500, 2, " km")
        self.distance.setToolTip("The buffer to exclude, or the farthest that a zone may be.")
        self.add, self.remove = W.QPushButton("Add"), W.QPushButton("Remove")
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(self._remove)
        form = W.QFormLayout(self)
        form.setVerticalSpacing(2)
        form.addRow(
            plain_label("Starts from the Map tab's concentrated area. No parks layer is built in.")
        )
        form.addRow(self.role, row(self.layer, self.distance, self.add))
        form.addRow(row(self.criteria, self.remove))
        form.addRow("Elevation", row(self.dem, self.max_slope))
        form.addRow("Zone size", row(self.min_area, W.QLabel("to"), self.max_area))
        form.addRow("Costs", row(self.capex, self.discount_rate))

    def _add(self) -> None:
        if self.layer.currentLayer() is not None:
            entry = [[*_ROLES][self.role.currentIndex()], self.layer.currentLayer().id()]
            others = [other for other in self.criteria.entries if other[:2] != entry]
            self.criteria.setValue([*others, [*entry, self.distance.value()]])

    def _remove(self) -> None:
        chosen = self.criteria.currentRow()
        self.criteria.setValue([e for i, e in enumerate(self.criteria.entries) if i != chosen])

    def parameters(self) -> dict[str, object]:
        self.criteria.setValue(self.criteria.entries)
        dem = self.dem.currentLayer()
        result: dict[str, object] = {"DEM": dem.id() if dem else None}
        for name in ("max_slope", "min_area", "max_area", "capex", "discount_rate"):
            result[name.upper()] = getattr(self, name).value()
        for role in _ROLES:
            own = [entry for entry in self.criteria.entries if entry[0] == role]
            result[role] = [layer for _, layer, _ in own]
            result[f"{role}_KM"] = ",".join(f"{km:g}" if km else "" for _, _, km in own)
        return result
