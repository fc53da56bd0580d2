"""Names that moved between QGIS 3.22 on Qt 5 and QGIS 4 on Qt 6."""

from __future__ import annotations

from functools import reduce

from qgis import core
from qgis.PyQt import QtCore, QtGui, QtWidgets


def _first(*paths: str) -> object:
    for path in paths:
        try:
            return reduce(getattr, path.split("."), core)
        except AttributeError:
            continue
    raise ImportError(f"This QGIS has none of {paths}")


QAction = getattr(QtGui, "QAction", None) or QtWidgets.QAction
POLYGONS = _first("Qgis.ProcessingSourceType.VectorPolygon", "QgsProcessing.TypeVectorPolygon")
POINTS = _first("Qgis.ProcessingSourceType.VectorPoint", "QgsProcessing.TypeVectorPoint")
ANY_GEOMETRY = _first(
    "Qgis.ProcessingSourceType.VectorAnyGeometry", "QgsProcessing.TypeVectorAnyGeometry"
)
INTEGER = _first(
    "Qgis.ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Integer"
)
DOUBLE = _first("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double")
ADVANCED = _first(
    "Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced"
)
UNCHECKED = _first(
    "Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks",
)
FILE = _first("Qgis.ProcessingFileParameterBehavior.File", "QgsProcessingParameterFile.File")
FOLDER = _first("Qgis.ProcessingFileParameterBehavior.Folder", "QgsProcessingParameterFile.Folder")
RASTERS = _first("Qgis.ProcessingSourceType.Raster", "QgsProcessing.TypeRaster")
POINT_SHAPE = _first("Qgis.WkbType.Point", "QgsWkbTypes.Point")
POLYGON_GEOMETRY = _first("Qgis.GeometryType.Polygon", "QgsWkbTypes.PolygonGeometry")
POINT_LAYERS = _first("Qgis.LayerFilter.PointLayer", "QgsMapLayerProxyModel.PointLayer")
LINE_LAYERS = _first("Qgis.LayerFilter.LineLayer", "QgsMapLayerProxyModel.LineLayer")
POLYGON_LAYERS = _first("Qgis.LayerFilter.PolygonLayer", "QgsMapLayerProxyModel.PolygonLayer")
VECTOR_LAYERS = _first("Qgis.LayerFilter.HasGeometry", "QgsMapLayerProxyModel.HasGeometry")
RASTER_LAYERS = _first("Qgis.LayerFilter.RasterLayer", "QgsMapLayerProxyModel.RasterLayer")
REVERSE = _first("Qgis.TransformDirection.Reverse", "QgsCoordinateTransform.ReverseTransform")
KILOMETRES = _first("Qgis.DistanceUnit.Kilometers", "QgsUnitTypes.DistanceKilometers")
FIT_WIDTH = _first(
    "Qgis.ScaleBarSegmentSizeMode.FitWidth", "QgsScaleBarSettings.SegmentSizeFitWidth"
)
LEGEND_LAYER, LEGEND_LABEL, LEGEND_SYMBOL, LEGEND_TITLE, LEGEND_HIDDEN = (
    _first(f"Qgis.LegendComponent.{part}", f"QgsLegendStyle.{part}")
    for part in ("Subgroup", "SymbolLabel", "Symbol", "Title", "Hidden")
)
LEGEND_TOP = _first("QgsLegendStyle.Side.Top", "QgsLegendStyle.Top")


def _of_grid(enum: str, member: str) -> object:
    return _first(f"Qgis.MapGrid{enum}.{member}", f"QgsLayoutItemMapGrid.{member}")


GRID_LEFT, GRID_RIGHT, GRID_TOP, GRID_BOTTOM = (
    _of_grid("BorderSide", side) for side in ("Left", "Right", "Top", "Bottom")
)
GRID_LATITUDES, GRID_LONGITUDES, GRID_NOTHING = (
    _of_grid("ComponentVisibility", shown) for shown in ("LatitudeOnly", "LongitudeOnly", "HideAll")
)
GRID_OWN_FORMAT = _of_grid("AnnotationFormat", "CustomFormat")
GRID_UPWARDS = _of_grid("AnnotationDirection", "Vertical")


def detach_from_project(legend: core.QgsLayoutItemLegend) -> None:
    """Stop a legend from following the project's layers."""
    if hasattr(legend, "setSyncMode"):
        legend.setSyncMode(core.Qgis.LegendSyncMode.Manual)
    else:
        legend.setAutoUpdateModel(False)


def field(name: str, numeric: bool) -> core.QgsField:
    if core.Qgis.QGIS_VERSION_INT >= 33800:
        kinds = QtCore.QMetaType.Type
        return core.QgsField(name, kinds.Double if numeric else kinds.QString)
    return core.QgsField(name, QtCore.QVariant.Double if numeric else QtCore.QVariant.String)
