"""The Processing toolbox's group of algorithms."""

from __future__ import annotations

from qgis import core
from qgis.PyQt.QtGui import QIcon

from .. import toolkit
from .files import Boundaries, Fetch, Fit, Models, Power
from .places import Hourly, Point, Size
from .runs import Brief, Map, Reproduce, Sites, Validate

ALGORITHMS = (
    Map,
    Sites,
    Point,
    Size,
    Hourly,
    Brief,
    Fit,
    Validate,
    Reproduce,
    Models,
    Fetch,
    Power,
    Boundaries,
)


class Provider(core.QgsProcessingProvider):
    """Lists our algorithms in the toolbox, under the prefix ``ugsolar:``."""

    def id(self) -> str:
        return "ugsolar"

    def name(self) -> str:
        return "Uganda Solar"

    def icon(self) -> QIcon:
        return QIcon(str(toolkit.ICON))

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
