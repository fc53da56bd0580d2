"""The panel's Results tab: the newest run's districts, zones or plants, best first."""

from __future__ import annotations

from typing import NamedTuple

from qgis import core, gui
from qgis.PyQt import QtWidgets

from .. import results, widgets
from .table import Column, Table

_RANK = Column("rank", "#", decimals=0)
_DISTRICT = Column("district", "District")
_LCOE = Column("lcoe_usd_mwh", "USD/\nMWh", decimals=1)
_MEAN_DECIMALS = {"fraction": 3, "W/m2": 0, "kWh/kWp/year": 0}  # by unit; any other has 2


class RankTable(NamedTuple):
    """A layer whose features are in order of merit, and how to list them."""

    layer: core.QgsVectorLayer
    caption: str
    columns: list[Column]


def rank_table(layers: dict[str, core.QgsVectorLayer]) -> RankTable:
    """Choose what to list of a run's layers, which are given by role."""
    if "plants" in layers:
        return _plants_table(layers["plants"])
    if "zones" in layers:
        return _zones_table(layers["zones"])
    return _districts_table(layers["districts"])


def _plants_table(layer: core.QgsVectorLayer) -> RankTable:
    columns = [_RANK, _DISTRICT, Column("energy_gwh", "GWh\na year", decimals=1), _LCOE]
    if layer.fields().lookupField("connection") >= 0:
        columns += [Column("connection", "Connects to"), Column("connection_kv", "kV", decimals=0)]
    else:
        columns += [Column("lat", "Lat", decimals=3), Column("lon", "Lon", decimals=3)]
    return RankTable(layer, "Plants, cheapest first", columns)


def _zones_table(layer: core.QgsVectorLayer) -> RankTable:
    columns = [
        _RANK,
        _DISTRICT,
        Column("area_km2", "km²", decimals=1),
        Column("capacity_mw", "MW", decimals=0),
        Column("energy_gwh", "GWh\na year", decimals=0),
        _LCOE,
    ]
    return RankTable(layer, "Zones, cheapest first", columns)


def _districts_table(layer: core.QgsVectorLayer) -> RankTable:
    unit = next(layer.getFeatures())["unit"] or ""  # NULL where the raster's unit is unknown
    caption = "Districts by their mean"
    if unit not in ("fraction", ""):
        caption += f", in {unit.replace('m2', 'm²')}"
    columns = [
        _RANK,
        _DISTRICT,
        Column("mean", "Mean", decimals=_MEAN_DECIMALS.get(unit, 2)),
        Column("area_km2", "Area\nkm²", decimals=0),
        Column("concentrated_km2", "Concentrated\nkm²", decimals=0),
    ]
    return RankTable(layer, caption, columns)


class Ranking(QtWidgets.QWidget):
    """The table of the topmost run, in which a click zooms to the row, and the run's buttons."""

    action = None  # this tab runs nothing

    def __init__(self, canvas: gui.QgsMapCanvas) -> None:
        super().__init__()
        self.canvas = canvas
        self.layer_id: str | None = None
        self.caption = widgets.plain_label()
        self.table = Table()
        self.table.cellClicked.connect(self._zoom_to_row)
        self.print = widgets.button(
            "Print layout", "Make an A4 page of this map, to edit, print or export."
        )
        self.report = widgets.button("Report")
        self.export = widgets.button(
            "Export…", "Copy the GeoTIFF, GeoJSON and CSV files to a folder."
        )
        buttons = widgets.row(self.print, self.report, self.export)
        self.setLayout(widgets.column(self.caption, self.table, buttons))

    def layer(self) -> core.QgsVectorLayer:
        """Return the layer that is listed. QGIS gives None if it has left the project."""
        return core.QgsProject.instance().mapLayer(self.layer_id)

    def refresh(self) -> None:
        """List the topmost run, unless it is listed already."""
        layers = results.topmost_run(core.QgsProject.instance())
        for button in (self.print, self.report, self.export):
            button.setEnabled(bool(layers))
        if not layers:
            self.layer_id = None
            self.caption.setText("No results yet. Make a map, or find sites.")
            self.table.fill([], {})
            return
        ranks = rank_table(layers)
        if ranks.layer.id() != self.layer_id:
            self._show_ranks(ranks)

    def _show_ranks(self, ranks: RankTable) -> None:
        self.layer_id = ranks.layer.id()
        summary = results.read_record(results.folder_of(ranks.layer)).get("summary")
        self.caption.setText(f"{summary}\n{ranks.caption}" if summary else ranks.caption)
        features = {feature.id(): feature for feature in ranks.layer.getFeatures()}
        self.table.fill(ranks.columns, features)
        header = self.table.horizontalHeader()
        header.setSortIndicator(-1, header.sortIndicatorOrder())  # by no column, until a click
        self.table.setSortingEnabled(True)

    def zoom_to_all(self) -> None:
        """Fit the topmost run's area into the map, with a margin."""
        area = results.topmost_run(core.QgsProject.instance())["districts"]
        extent = self.canvas.mapSettings().layerExtentToOutputExtent(area, area.extent())
        self.canvas.setExtent(extent.scaled(1.05))
        self.canvas.refresh()

    def _zoom_to_row(self, row: int, column: int) -> None:
        if self.layer() is not None:
            feature_id = self.table.key(row)
            self.canvas.zoomToFeatureIds(self.layer(), [feature_id])
            self.canvas.flashFeatureIds(self.layer(), [feature_id])
