"""What QGIS loads and unloads."""

from __future__ import annotations

from qgis import gui
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon

from . import child, proxy, toolkit
from .algorithms.provider import Provider
from .compat import QAction

MENU = "&Uganda Solar"


class Plugin:
    def __init__(self, iface: gui.QgisInterface) -> None:
        self.iface = iface  # None under qgis_process
        self.provider: Provider | None = None
        self.panel: gui.QgsDockWidget | None = None
        self.action: QAction | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            proxy.watch()
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        from .panel.dock import Panel

        self.initProcessing()
        self.panel = Panel(self.iface)
        self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        icon = QIcon(str(toolkit.HERE / "icon.svg"))
        self.action = QAction(icon, "Uganda Solar panel", self.iface.mainWindow())
        self.action.setCheckable(True)
        self.panel.setToggleVisibilityAction(self.action)
        self.iface.addToolBarIcon(self.action)
        self.iface.addPluginToMenu(MENU, self.action)

    def unload(self) -> None:
        if self.panel is not None and self.action is not None:
            self.panel.shut_down()
            self.iface.removeDockWidget(self.panel)
            self.iface.removeToolBarIcon(self.action)
            self.iface.removePluginMenu(MENU, self.action)
            self.panel.deleteLater()
            self.action.deleteLater()
        child.stop_all()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
        self.provider = self.panel = self.action = None
