"""The panel's Place tab: a name or a click, and the values there."""

from __future__ import annotations

import contextlib

from qgis import core, gui
from qgis.PyQt import QtWidgets
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor

from .. import compat, widgets
from ..algorithms.point_layers import wgs84
from ..child import Failure
from ..jobs import Finished
from . import names
from .table import Column, Table

_COLUMNS = [
    Column("period", "Period"),
    Column("ghi", "GHI, kWh\n/m²/day", decimals=2),
    Column("pv", "PV\nkWh/kWp", decimals=0),
    Column("spp", "SPP\nW/m²", decimals=0),
    Column("kt", "kT", decimals=3),
    Column("sunshine_h", "Sun\nh/day", decimals=1),
]


class PlaceForm(widgets.Page):
    """A place, its mark on the map, and the table of its year and months."""

    action = "Show values"
    values_wanted = pyqtSignal()

    def __init__(self, canvas: gui.QgsMapCanvas) -> None:
        super().__init__()
        self.canvas = canvas
        self.point: core.QgsPointXY | None = None  # in degrees
        self.marker = _new_marker(canvas)
        self.place = _new_place_box()
        self.remembered = {"place": self.place}

        self.pick = widgets.button("Pick on map")
        self.pick.setCheckable(True)
        self.tool = gui.QgsMapToolEmitPoint(canvas)
        self.tool.setButton(self.pick)
        self.brief = widgets.button("Brief", "Write one A4 page on this place, and open it.")
        self.hours = widgets.button(
            "Hours", "Write a generated year of hours for HOMER or SAM, and open it."
        )
        self.caption = widgets.plain_label()
        self.table = Table()
        self.table.make_room_for(rows=16)  # the headings, the year and its months
        self.notes = widgets.plain_label()
        self.lay_out(
            widgets.row(self.place, self.pick),
            widgets.row(self.caption, self.brief, self.hours),
            self.table,
            self.notes,
        )
        self.table.hide()

        self.pick.clicked.connect(self._set_picking)
        self.tool.canvasClicked.connect(self._take_click)
        self.place.returnPressed.connect(self.values_wanted)
        canvas.destinationCrsChanged.connect(self._move_marker)

    def parameters(self) -> dict[str, object]:
        """Return the place, as it was typed or picked."""
        if not self.place.text().strip():
            raise Failure("On the Place tab, type a town or district, or press Pick on map.")
        return {"PLACE": self.place.text()}

    def clear(self) -> None:
        """Remove the values, so that one place's never stand under another's name."""
        self.table.fill([], {})
        self.table.hide()
        self.caption.clear()
        self.notes.clear()

    def show_values(self, finished: Finished) -> None:
        """Show the rows of the year and its months, and bring their place into view."""
        rows = finished.rows()
        year = rows[0]
        self.point = year.geometry().asPoint()
        self._move_marker()
        if not self.canvas.extent().contains(self.marker.center()):
            self.canvas.setCenter(self.marker.center())
            self.canvas.refresh()
        name = year["district"] or "This point"
        self.caption.setText(f"{name}, {_coordinates_text(self.point)}\n{_ghi_text(year)}")
        self.table.fill(_COLUMNS, dict(enumerate(rows)))
        self.table.show()
        self.notes.setText("\n".join(finished.notes))

    def shut_down(self) -> None:
        """Take the tool and the marker off the map."""
        self._set_picking(False)
        self.tool.deleteLater()
        self.canvas.destinationCrsChanged.disconnect(self._move_marker)
        self.canvas.scene().removeItem(self.marker)

    def _set_picking(self, is_picking: bool) -> None:
        if is_picking:
            self.canvas.setMapTool(self.tool)
        else:
            self.canvas.unsetMapTool(self.tool)

    def _degrees_to_canvas(self) -> core.QgsCoordinateTransform:
        canvas_crs = self.canvas.mapSettings().destinationCrs()
        return core.QgsCoordinateTransform(wgs84(), canvas_crs, core.QgsProject.instance())

    def _take_click(self, point: core.QgsPointXY, button: object = None) -> None:
        try:
            self.point = self._degrees_to_canvas().transform(point, compat.REVERSE)
        except core.QgsCsException:
            self.caption.setText("That point is off the globe. Click within the map.")
            return
        self.place.setText(f"{self.point.y():.5f}, {self.point.x():.5f}")
        self._move_marker()
        self.values_wanted.emit()

    def _move_marker(self) -> None:
        self.marker.hide()
        if self.point is not None:
            with contextlib.suppress(core.QgsCsException):
                self.marker.setCenter(self._degrees_to_canvas().transform(self.point))
                self.marker.show()


def _new_place_box() -> QtWidgets.QLineEdit:
    box = QtWidgets.QLineEdit()
    box.setPlaceholderText("A town, a district, or 2.78, 32.28")
    completer = QtWidgets.QCompleter(names.places(), box)
    completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
    box.setCompleter(completer)
    return box


def _new_marker(canvas: gui.QgsMapCanvas) -> gui.QgsVertexMarker:
    marker = gui.QgsVertexMarker(canvas)
    marker.setColor(QColor("#b0003a"))
    marker.setIconSize(16)
    marker.setPenWidth(3)
    marker.hide()
    return marker


def _coordinates_text(point: core.QgsPointXY) -> str:
    north_south = "S" if point.y() < 0 else "N"
    east_west = "W" if point.x() < 0 else "E"
    return f"{abs(point.y()):.4f}° {north_south}, {abs(point.x()):.4f}° {east_west}"


def _ghi_text(row: core.QgsFeature) -> str:
    if not row["ghi"]:
        return "No value"
    if not row["ghi_uncertainty"]:
        return f"{row['ghi']:.1f} kWh/m²/day"
    return f"{row['ghi']:.1f} ± {row['ghi_uncertainty']:.1f} kWh/m²/day"
