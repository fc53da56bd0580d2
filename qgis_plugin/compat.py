"""Names that moved between QGIS 3.22 on Qt 5 and QGIS 4 on Qt 6. The newer name comes first."""

from __future__ import annotations

from functools import reduce

from qgis import core
from qgis.PyQt import QtCore, QtGui, QtWidgets


def _first_present(*paths: str) -> object:
    """Return the first of some dotted names in ``qgis.core`` that this QGIS has."""
    for path in paths:
        try:
            return reduce(getattr, path.split("."), core)
        except AttributeError:
            continue
    raise ImportError(f"This QGIS has none of {paths}")


QAction = getattr(QtGui, "QAction", None) or QtWidgets.QAction

# Processing's parameters
POLYGONS = _first_present(
    "Qgis.ProcessingSourceType.VectorPolygon", "QgsProcessing.TypeVectorPolygon"
)
POINTS = _first_present("Qgis.ProcessingSourceType.VectorPoint", "QgsProcessing.TypeVectorPoint")
ANY_GEOMETRY = _first_present(
    "Qgis.ProcessingSourceType.VectorAnyGeometry", "QgsProcessing.TypeVectorAnyGeometry"
)
INTEGER = _first_present(
    "Qgis.ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Integer"
)
DOUBLE = _first_present(
    "Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Double"
)
ADVANCED = _first_present(
    "Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.FlagAdvanced"
)
SKIP_VALIDITY_CHECKS = _first_present(
    "Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.FlagSkipGeometryValidityChecks",
)
FILE = _first_present(
    "Qgis.ProcessingFileParameterBehavior.File", "QgsProcessingParameterFile.File"
)
FOLDER = _first_present(
    "Qgis.ProcessingFileParameterBehavior.Folder", "QgsProcessingParameterFile.Folder"
)
RASTERS = _first_present("Qgis.ProcessingSourceType.Raster", "QgsProcessing.TypeRaster")

# Layers and geometry
POINT_SHAPE = _first_present("Qgis.WkbType.Point", "QgsWkbTypes.Point")
POLYGON_GEOMETRY = _first_present("Qgis.GeometryType.Polygon", "QgsWkbTypes.PolygonGeometry")
POINT_LAYERS = _first_present("Qgis.LayerFilter.PointLayer", "QgsMapLayerProxyModel.PointLayer")
LINE_LAYERS = _first_present("Qgis.LayerFilter.LineLayer", "QgsMapLayerProxyModel.LineLayer")
POLYGON_LAYERS = _first_present(
    "Qgis.LayerFilter.PolygonLayer", "QgsMapLayerProxyModel.PolygonLayer"
)
VECTOR_LAYERS = _first_present("Qgis.LayerFilter.HasGeometry", "QgsMapLayerProxyModel.HasGeometry")
RASTER_LAYERS = _first_present("Qgis.LayerFilter.RasterLayer", "QgsMapLayerProxyModel.RasterLayer")
REVERSE = _first_present(
    "Qgis.TransformDirection.Reverse", "QgsCoordinateTransform.ReverseTransform"
)

# The scale bar
KILOMETRES = _first_present("Qgis.DistanceUnit.Kilometers", "QgsUnitTypes.DistanceKilometers")
FIT_WIDTH = _first_present(
    "Qgis.ScaleBarSegmentSizeMode.FitWidth", "QgsScaleBarSettings.SegmentSizeFitWidth"
)


def _legend_part(name: str) -> object:
    return _first_present(f"Qgis.LegendComponent.{name}", f"QgsLegendStyle.{name}")


def _grid_setting(enum: str, member: str) -> object:
    return _first_present(f"Qgis.MapGrid{enum}.{member}", f"QgsLayoutItemMapGrid.{member}")


LEGEND_LAYER = _legend_part("Subgroup")
LEGEND_LABEL = _legend_part("SymbolLabel")
LEGEND_SYMBOL = _legend_part("Symbol")
LEGEND_TITLE = _legend_part("Title")
LEGEND_HIDDEN = _legend_part("Hidden")
LEGEND_TOP = _first_present("QgsLegendStyle.Side.Top", "QgsLegendStyle.Top")

GRID_LEFT = _grid_setting("BorderSide", "Left")
GRID_RIGHT = _grid_setting("BorderSide", "Right")
GRID_TOP = _grid_setting("BorderSide", "Top")
GRID_BOTTOM = _grid_setting("BorderSide", "Bottom")
GRID_LATITUDES = _grid_setting("ComponentVisibility", "LatitudeOnly")
GRID_LONGITUDES = _grid_setting("ComponentVisibility", "LongitudeOnly")
GRID_NOTHING = _grid_setting("ComponentVisibility", "HideAll")
GRID_OWN_FORMAT = _grid_setting("AnnotationFormat", "CustomFormat")
GRID_UPWARDS = _grid_setting("AnnotationDirection", "Vertical")


def detach_from_project(legend: core.QgsLayoutItemLegend) -> None:
    """Stop a legend from following the project's layers."""
    if hasattr(legend, "setSyncMode"):
        legend.setSyncMode(core.Qgis.LegendSyncMode.Manual)
    else:
        legend.setAutoUpdateModel(False)


def new_field(name: str, is_numeric: bool) -> core.QgsField:
    """Make a field of numbers or of text. QGIS 3.38 changed how its type is named."""
    if core.Qgis.QGIS_VERSION_INT >= 33800:
        kind = QtCore.QMetaType.Type.Double if is_numeric else QtCore.QMetaType.Type.QString
    else:
        kind = QtCore.QVariant.Double if is_numeric else QtCore.QVariant.String
    return core.QgsField(name, kind)
