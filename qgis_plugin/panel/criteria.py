"""The list of the project's layers that a site must avoid, stay near or connect to."""

from __future__ import annotations

from qgis import core
from qgis.PyQt import QtWidgets

from .. import compat, widgets
from ..widgets import Choice, Number

# Each role is a parameter of the algorithm that finds sites.
_RASTERS = "EXCLUDE_RASTERS"
_ROLES = {
    "EXCLUDE": "Exclude",
    "GRID": "Connect to grid",
    "NEAR": "Stay near",
    _RASTERS: "Exclude raster cells",
}
_VERBS = {"EXCLUDE": "Exclude", "GRID": "Connect to", "NEAR": "Stay near", _RASTERS: "Exclude"}
_CELL_TESTS = {"values": "equal to", "above": "above", "below": "below"}


class Criteria(QtWidgets.QWidget):
    """A list of criteria, under the widgets that add one.

    Each entry is a dictionary, as it is stored in the settings: a ``role``, a ``layer``'s id, a
    distance in ``km`` and, for a raster, a ``rule``.
    """

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[dict] = []
        self.role = Choice(_ROLES)
        self.layer = widgets.layer_box(compat.VECTOR_LAYERS)
        self.test = Choice(_CELL_TESTS)
        self.test.setMinimumContentsLength(6)
        self.numbers = QtWidgets.QLineEdit()
        self.numbers.setPlaceholderText("50, 90")
        self.distance = Number(0, low=0, high=500, decimals=2, suffix=" km")
        self.distance.setToolTip(
            "The buffer to exclude, or the farthest that a site may be; 0 for any."
        )
        self.add = widgets.button("Add")
        self.remove = widgets.button("Remove")
        self.list = QtWidgets.QListWidget()
        self.list.setFixedHeight(4 * self.fontMetrics().height() + 12)

        self._cells_row = widgets.row(self.test, self.numbers)
        rows: list[widgets.FormRow] = [
            ("Rule", self.role),
            ("Layer", self.layer),
            ("Cells", self._cells_row),
            ("Distance", widgets.row(self.distance, self.add, self.remove)),
            (None, self.list),
        ]
        widgets.form(rows, holder=self)
        self.layout().setContentsMargins(0, 0, 0, 0)

        self.role.currentIndexChanged.connect(self._follow_role)
        self.add.clicked.connect(self._add_entry)
        self.remove.clicked.connect(self._remove_entry)
        self._follow_role()

    def value(self) -> list[dict]:
        """Return the entries to store."""
        return self.entries

    def setValue(self, entries: list[dict]) -> None:
        """Replace the entries. Those of other projects are kept, out of sight."""
        self.entries = [entry for entry in entries if entry["role"] and entry["layer"]]
        self.refresh()

    def refresh(self) -> None:
        """List the entries whose layers are in the project."""
        self.list.clear()
        for entry in self._entries_of_project():
            parts = [core.QgsProject.instance().mapLayer(entry["layer"]).name(), entry.get("rule")]
            if entry["km"]:
                parts.append(f"{entry['km']:g} km")
            description = ", ".join(part for part in parts if part)
            self.list.addItem(f"{_VERBS[entry['role']]} {description}")

    def parameters(self) -> dict[str, object]:
        """Return each role's layers, with their distances or rules in the same order."""
        parameters: dict[str, object] = {}
        for role in _ROLES:
            entries = [entry for entry in self._entries_of_project() if entry["role"] == role]
            parameters[role] = [entry["layer"] for entry in entries]
            if role == _RASTERS:
                parameters["EXCLUDE_RULES"] = ";".join(map(_rule_with_buffer, entries))
            else:
                parameters[f"{role}_KM"] = ",".join(map(_distance_text, entries))
        return parameters

    def _entries_of_project(self) -> list[dict]:
        layers = core.QgsProject.instance().mapLayers()
        return [
            entry for entry in self.entries if entry["layer"] in layers and entry["role"] in _ROLES
        ]

    def _follow_role(self) -> None:
        is_raster = self.role.value() == _RASTERS
        self.layer.setFilters(compat.RASTER_LAYERS if is_raster else compat.VECTOR_LAYERS)
        widgets.show_row(self._cells_row, is_raster)

    def _add_entry(self) -> None:
        """Add what the widgets show. It replaces an entry that differs only in its distance."""
        if self.layer.currentLayer() is None:
            return
        new = {"role": self.role.value(), "layer": self.layer.currentLayer().id()}
        if new["role"] == _RASTERS:
            numbers = self.numbers.text().strip().replace(";", ",")  # a semicolon ends a rule
            if not numbers:
                self.numbers.setFocus()
                return
            new["rule"] = f"{self.test.value()}={numbers}"

        def is_same(entry: dict) -> bool:
            return all(entry.get(key) == value for key, value in new.items())

        others = [entry for entry in self.entries if not is_same(entry)]
        self.setValue([*others, {**new, "km": self.distance.value()}])

    def _remove_entry(self) -> None:
        """Remove the current entry, or the last if none is current."""
        listed = self._entries_of_project()
        position = self.list.currentRow()  # -1 if none is current
        if listed and position < len(listed):
            self.setValue([entry for entry in self.entries if entry != listed[position]])


def _distance_text(entry: dict) -> str:
    return f"{entry['km']:g}" if entry["km"] else ""


def _rule_with_buffer(entry: dict) -> str:
    return f"{entry['rule']}@{entry['km']:g}km" if entry["km"] else entry["rule"]
