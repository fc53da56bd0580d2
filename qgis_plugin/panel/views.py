"""The lower half of the panel: the ranked table, and a clicked point's values."""

from __future__ import annotations

from qgis import core, gui
from qgis.PyQt import QtWidgets as W

from .. import results
from ..widgets import Table, plain_label, row

_ZONES = [
    ("rank", "Rank", 0),
    ("district", "District", None),
    ("area_km2", "km²", 1),
    ("capacity_mw", "MW", 0),
    ("energy_gwh", "GWh/yr", 0),
    ("lcoe_usd_mwh", "USD/MWh", 1),
]
_POINT = [
    ("period", "Period", None),
    ("ghi", "GHI", 2),
    ("spp", "SPP", 0),
    ("kt", "kT", 3),
    ("sunshine_h", "Sun, h", 1),
    ("pv", "PV", 0),
]


class Ranking(W.QWidget):
    """The newest run's districts or zones. A click zooms to the row."""

    def __init__(self, canvas: gui.QgsMapCanvas) -> None:
        super().__init__()
        self.canvas, self.layer_id = canvas, ""
        self.caption, self.table = plain_label(), Table()
        self.report, self.export = W.QPushButton("Report"), W.QPushButton("Export…")
        self.export.setToolTip("Copy the GeoTIFF, GeoJSON and CSV files to a folder.")
        self.table.cellClicked.connect(self._zoom)
        layout = W.QVBoxLayout(self)
        layout.addWidget(row(self.caption, self.report, self.export))
        layout.addWidget(self.table)

    def layer(self) -> core.QgsVectorLayer:
        return core.QgsProject.instance().mapLayer(self.layer_id)

    def refresh(self) -> None:
        layers = results.newest(core.QgsProject.instance())
        layer = layers.get("zones") or layers.get("districts")
        if layer is not None and layer.id() == self.layer_id:
            return
        self.layer_id = layer.id() if layer else ""
        for button in (self.report, self.export):
            button.setEnabled(layer is not None)
        if layer is None:
            self.caption.setText("No results yet.")
            self.table.fill([], {})
            return
        rows = {feature.id(): feature for feature in layer.getFeatures()}
        if "zones" in layers:
            self.caption.setText(f"{len(rows):,} zones, cheapest first")
            self.table.fill(_ZONES, rows)
        else:
            unit = next(iter(rows.values()))["unit"]
            self.caption.setText(f"Means in {unit.replace('m2', 'm²')}")
            digits = 3 if unit == "fraction" else 0 if unit in ("W/m2", "kWh/kWp/year") else 2
            columns = [
                ("rank", "Rank", 0),
                ("district", "District", None),
                ("mean", "Mean", digits),
                ("area_km2", "km²", 0),
                ("concentrated_km2", "Conc. km²", 0),
            ]
            self.table.fill(columns, rows)
        self.table.horizontalHeader().setSortIndicator(
            -1, self.table.horizontalHeader().sortIndicatorOrder()
        )
        self.table.setSortingEnabled(True)

    def _zoom(self, row: int, column: int) -> None:
        if self.layer() is not None:
            self.canvas.zoomToFeatureIds(self.layer(), [self.table.key(row)])
            self.canvas.flashFeatureIds(self.layer(), [self.table.key(row)])


class Probe(W.QWidget):
    """A map tool, and the values of the point last clicked with it."""

    def __init__(self, canvas: gui.QgsMapCanvas) -> None:
        super().__init__()
        self.canvas, self.tool = canvas, gui.QgsMapToolEmitPoint(canvas)
        self.caption, self.table = plain_label("No point yet."), Table()
        self.pick = W.QPushButton("Pick on map")
        self.pick.setCheckable(True)
        self.pick.clicked.connect(self.activate)
        self.tool.setButton(self.pick)
        layout = W.QVBoxLayout(self)
        layout.addWidget(row(self.caption, self.pick))
        layout.addWidget(self.table)
        layout.addWidget(
            plain_label("GHI in kWh/m²/day, SPP in W/m², PV in kWh/kWp over the period.")
        )

    def activate(self, on: bool) -> None:
        (self.canvas.setMapTool if on else self.canvas.unsetMapTool)(self.tool)

    def layer_at(self, point: core.QgsPointXY) -> core.QgsVectorLayer:
        layer = core.QgsVectorLayer("Point", "point", "memory")
        layer.setCrs(self.canvas.mapSettings().destinationCrs())
        feature = core.QgsFeature()
        feature.setGeometry(core.QgsGeometry.fromPointXY(point))
        layer.dataProvider().addFeatures([feature])
        return layer

    def show_values(self, outputs: dict, context: core.QgsProcessingContext) -> None:
        rows = list(context.getMapLayer(outputs["OUTPUT"]).getFeatures())
        year = rows[0]
        error = f" ± {year['ghi_error']:.2f}" if year["ghi_error"] else ""
        value = f"{year['ghi']:.2f}{error} kWh/m²/day" if year["ghi"] else "no value"
        self.caption.setText(f"{year['district'] or 'This point'}: {value}")
        self.table.fill(_POINT, dict(enumerate(rows)))
