"""The QGIS plugin. It holds no science: it runs the toolkit in another interpreter."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    from .plugin import Plugin

    return Plugin(iface)
