"""What the plugin remembers between sessions of QGIS."""

from __future__ import annotations

import json

from qgis.core import QgsSettings

FORMAT_VERSION = 1


def interpreter() -> str:
    return str(QgsSettings().value("ugsolar/python", "") or "")


def set_interpreter(path: str) -> None:
    QgsSettings().setValue("ugsolar/python", path)


def choices() -> dict[str, object]:
    """The panel's last choices, by widget name."""
    try:
        return dict(json.loads(QgsSettings().value("ugsolar/choices", ""))["choices"])
    except (KeyError, TypeError, ValueError):
        return {}


def remember(new: dict[str, object]) -> None:
    """Store choices, keeping any that only another version of the plugin knows."""
    stored = {"format_version": FORMAT_VERSION, "choices": {**choices(), **new}}
    QgsSettings().setValue("ugsolar/choices", json.dumps(stored))
