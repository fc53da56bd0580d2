"""The QGIS plugin. It holds no science: it runs the toolkit in another interpreter."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qgis import gui


def classFactory(iface: gui.QgisInterface) -> object:
    """Make the plugin. QGIS looks for a function of this name."""
    from .plugin import Plugin

    return Plugin(iface)
