"""The list of the project's layers that a site must avoid, stay near or connect to."""

from __future__ import annotations

from qgis import core
from qgis.PyQt import QtWidgets as W

from .. import compat, widgets
from ..widgets import Choice, Number, row

_ROLES = {
    "EXCLUDE": "Exclude",
    "GRID": "Connect to grid",
    "NEAR": "Stay near",
    "EXCLUDE_RASTERS": "Exclude raster cells",
}
_VERBS = {"GRID": "Connect to", "NEAR": "Stay near"}
_TESTS = {"values": "equal to", "above": "above", "below": "below"}


class Criteria(W.QWidget):
    """Each entry has a ``role``, a ``layer``'s id, a distance in ``km`` and a raster's ``rule``."""

    def __init__(self) -> None:
        super().__init__()
        self.entries: list[dict] = []
        self.role, self.test = Choice(_ROLES), Choice(_TESTS)
        self.test.setMinimumContentsLength(6)
        self.layer, self.numbers = widgets.layer_box(compat.VECTOR_LAYERS), W.QLineEdit()
        self.numbers.setPlaceholderText("50, 90")
        self.distance = Number(0, 0, 500, 2, " km")
        self.distance.setToolTip(
            "The buffer to exclude, or the farthest that a site may be; 0 for any."
        )
        self.add, self.remove, self.list = (
            W.QPushButton("Add"),
            W.QPushButton("Remove"),
            W.QListWidget(),
        )
        self.list.setFixedHeight(4 * self.fontMetrics().height() + 12)
        self._cells = row(self.test, self.numbers)
        rows = {"Rule": self.role, "Layer": self.layer, "Cells": self._cells}
        rows.update({"Distance": row(self.distance, self.add, self.remove), "": self.list})
        widgets.form(rows, self).layout().setContentsMargins(0, 0, 0, 0)
        self.role.currentIndexChanged.connect(self._follow)
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(self._remove)
        self._follow()

    def _follow(self) -> None:
        raster = self.role.value() == "EXCLUDE_RASTERS"
        self.layer.setFilters(compat.RASTER_LAYERS if raster else compat.VECTOR_LAYERS)
        widgets.show_rows((self._cells, raster))

    def value(self) -> list[dict]:
        return self.entries

    def setValue(self, entries: list[dict]) -> None:
        """Those of other projects are kept, out of sight."""
        self.entries = [entry for entry in entries if entry["role"] and entry["layer"]]
        self.refresh()

    def active(self) -> list[dict]:
        layers = core.QgsProject.instance().mapLayers()
        return [each for each in self.entries if each["layer"] in layers and each["role"] in _ROLES]

    def refresh(self) -> None:
        self.list.clear()
        for entry in self.active():
            name = core.QgsProject.instance().mapLayer(entry["layer"]).name()
            parts = [name, entry.get("rule"), f"{entry['km']:g} km" * bool(entry["km"])]
            verb = _VERBS.get(entry["role"], "Exclude")
            self.list.addItem(f"{verb} {', '.join(filter(None, parts))}")

    def _add(self) -> None:
        if self.layer.currentLayer() is None:
            return
        entry = {"role": self.role.value(), "layer": self.layer.currentLayer().id()}
        if self.role.value() == "EXCLUDE_RASTERS":
            if not self.numbers.text().strip():
                self.numbers.setFocus()
                return
            entry["rule"] = f"{self.test.value()}={self.numbers.text().strip().replace(';', ',')}"
        others = [each for each in self.entries if {**each, **entry} != each]
        self.setValue([*others, {**entry, "km": self.distance.value()}])

    def _remove(self) -> None:
        chosen = self.active()[self.list.currentRow() :][:1]  # the last, if none is current
        self.setValue([entry for entry in self.entries if entry not in chosen])

    def parameters(self) -> dict[str, object]:
        result: dict[str, object] = {}
        for role in _ROLES:
            own = [entry for entry in self.active() if entry["role"] == role]
            distances = [f"{entry['km']:g}" * bool(entry["km"]) for entry in own]
            result[role] = [entry["layer"] for entry in own]
            if role == "EXCLUDE_RASTERS":
                rules = (e["rule"] + f"@{km}km" * bool(km) for e, km in zip(own, distances))
                result["EXCLUDE_RULES"] = ";".join(rules)
            else:
                result[f"{role}_KM"] = ",".join(distances)
        return result
