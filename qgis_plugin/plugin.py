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
    """The Processing provider and the panel. QGIS calls these methods by their names."""

    def __init__(self, iface: gui.QgisInterface) -> None:
        self.iface = iface  # None under qgis_process
        self.provider: Provider | None = None
        self.panel: gui.QgsDockWidget | None = None
        self.action: QAction | None = None

    def initProcessing(self) -> None:
        """Register the algorithms. ``qgis_process`` calls only this."""
        if self.provider is None:
            proxy.follow_options()
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        """Add the panel, and the button and menu entry that show it."""
        from .panel.dock import Panel

        self.initProcessing()
        self.panel = Panel(self.iface)
        self.iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        icon = QIcon(str(toolkit.ICON))
        self.action = QAction(icon, "Uganda Solar panel", self.iface.mainWindow())
        self.action.setCheckable(True)
        self.panel.setToggleVisibilityAction(self.action)
        self.iface.addToolBarIcon(self.action)
        self.iface.addPluginToMenu(MENU, self.action)

    def unload(self) -> None:
        """Take everything away again, and end any work that is running."""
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
