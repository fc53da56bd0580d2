"""Share out an A4 page among a run's titles, map, keys and notes. Lengths are in mm."""

from __future__ import annotations

import itertools
import re
from typing import Any

from qgis import core
from qgis.PyQt.QtCore import QRectF

from ... import compat, results
from ...child import Failure
from ..ranking import ranked
from . import colour_bar, keys, maps
from .items import (
    ALERT,
    INK,
    MUTED,
    label,
    line_height,
    one_line,
    place,
    text_format,
    wrap,
)

_PAGE, _LEFT, _WIDTH, _TITLES_END, _FOOT = (210, 297), 12, 186, 24.5, 288
_GAP, _DEGREES_HEIGHT = 3, 5.5
_LOCATOR_LEAST, _LOCATOR_USUAL = 24, 36
_SMALL = 6.5  # points
_NOTE_LINES = 3


def make_layout(project: core.QgsProject) -> core.QgsPrintLayout:
    """Lay out the newest run, with any other layers that are shown and were not its inputs."""
    layers = results.newest(project)
    folder = results.folder_of(layers["districts"])
    run = results.record(folder)
    if not run:
        raise Failure(f"The results in {folder} are gone. Run the map again.")
    layout, shown = _blank_page(project, results.title(run)), _shown(project, layers, run)
    _add_heading(layout, "Title", results.title(run), 9, text_format(15, bold=True))
    _add_heading(layout, "Summary", run.get("summary", ""), 17.5, text_format(9.5, MUTED))
    top = _add_warnings(layout, run["warnings"])
    bottom = _add_footer(layout, run, maps.area_crs(layers["districts"])) - _GAP

    _add_map_and_keys(layout, run, layers, shown, QRectF(_LEFT, top, _WIDTH, bottom - top))
    project.layoutManager().addLayout(layout)
    return layout


def _add_map_and_keys(
    layout: core.QgsLayout,
    run: dict[str, Any],
    layers: dict[str, core.QgsMapLayer],
    shown: list[core.QgsMapLayer],
    box: QRectF,
) -> None:
    """Fill a box from the bottom: a strip of legend, table and locator; any colour bar; the map."""
    has_bar, has_locator = layers.get("shading") in shown, bool(maps.neighbours_of(layers))
    keyed = [each for each in shown if not (has_bar and each is layers.get("isodose_bands"))]
    legend, legend_box = keys.new_legend(layout, keyed)
    table, locator_room = ranked(layers), _LOCATOR_USUAL if has_locator else 0
    height = max(legend_box.height(), keys.table_height(table), locator_room)
    strip = QRectF(box.left(), box.bottom() - height, box.width(), height)
    bar_top = strip.top() - (colour_bar.height(run["colour_bar"]) + _GAP if has_bar else 0)

    map_box = QRectF(box.left(), box.top(), box.width(), bar_top - _DEGREES_HEIGHT - box.top())
    page_map = maps.add_map(layout, shown, layers["districts"], map_box)
    if has_bar:
        colour_bar.add(layout, run["colour_bar"], QRectF(box.left(), bar_top, box.width(), 0))
    legend.setLinkedMap(page_map)
    place(legend, "Legend", legend_box.translated(strip.topLeft()))
    rest = strip.adjusted(legend_box.width() + 2 * _GAP, 0, 0, 0)
    table_width = keys.add_table(layout, table, rest, locator_room + 2 * _GAP)
    if has_locator:
        free = rest.adjusted(table_width + _GAP, 0, 0, 0)
        maps.add_locator(page_map, layers, _locator_box(free, map_box))


def _locator_box(free: QRectF, map_box: QRectF) -> QRectF:
    """Take the end of the strip; or, if a long legend has filled that, a corner of the map."""
    side = min(free.width(), free.height(), _LOCATOR_USUAL)
    if side >= _LOCATOR_LEAST:
        return QRectF(free.right() - side, free.top(), side, side)
    side = _LOCATOR_LEAST
    return QRectF(map_box.right() - side, map_box.bottom() - side, side, side)


def _blank_page(project: core.QgsProject, title: str) -> core.QgsPrintLayout:
    layout = core.QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(core.QgsLayoutSize(*_PAGE))
    names = itertools.chain([title], (f"{title} ({i})" for i in itertools.count(2)))
    layout.setName(next(n for n in names if project.layoutManager().layoutByName(n) is None))
    return layout


def _shown(
    project: core.QgsProject, own: dict[str, core.QgsMapLayer], run: dict[str, Any]
) -> list[core.QgsMapLayer]:
    """List the layers to print, topmost first. A run has its own drawing of its inputs."""
    root = project.layerTreeRoot()

    def is_wanted(layer: core.QgsMapLayer) -> bool:
        node = root.findLayer(layer)
        if layer in own.values():
            return node.itemVisibilityChecked()
        if layer.customProperty(results.ROLE) or results.is_input(layer, run):
            return False
        return node.isVisible()

    wanted = [layer for layer in root.layerOrder() if is_wanted(layer)]
    # A new run goes to the top of the project, where its opaque land would hide these.
    lifted = [layer for layer in wanted if _is_users_points_or_lines(layer)]
    return lifted + [layer for layer in wanted if layer not in lifted]


def _is_users_points_or_lines(layer: core.QgsMapLayer) -> bool:
    if layer.customProperty(results.ROLE) or not isinstance(layer, core.QgsVectorLayer):
        return False
    return layer.geometryType() != compat.POLYGON_GEOMETRY


def _add_heading(
    layout: core.QgsLayout, name: str, text: str, top: float, style: core.QgsTextFormat
) -> None:
    place(one_line(layout, text, style, _WIDTH), name, QRectF(_LEFT, top, _WIDTH, 7))


def _add_warnings(layout: core.QgsLayout, warnings: list[str]) -> float:
    """Write what each warning is of, without its advice, over the map. Return where that ends."""
    if not warnings:
        return _TITLES_END
    style = text_format(7.5, ALERT)
    gists = [re.split(r"(?<=\.) (?=[A-Z])", warning)[0] for warning in warnings]
    gists.sort(key=lambda gist: not gist.partition(":")[0].isupper())  # the gravest are in capitals
    lines = _lines_that_fit(gists, style)
    height = len(lines) * line_height(style) + 1.5
    box = QRectF(_LEFT, _TITLES_END - 1, _WIDTH, height)
    return (
        place(label(layout, "\n".join(lines), style), "Warnings", box).sceneBoundingRect().bottom()
    )


def _add_footer(
    layout: core.QgsLayout, run: dict[str, Any], crs: core.QgsCoordinateReferenceSystem
) -> float:
    """Write the credits and the notes, from the bottom up. Return where they start."""
    made = f"{crs.description()}. Made with ugsolar-gis {run['version']}, {run['created'][:10]}."
    credit_style, note_style = text_format(6, MUTED), text_format(_SMALL, INK)
    sources = ". ".join(run.get("credits", run["sources"]))
    credits = wrap(f"Sources: {sources}. {made}", credit_style, _WIDTH)
    notes = run.get("footer", [*run.get("findings", ()), *run["notes"]])
    top = float(_FOOT)
    for name, lines, style in (
        ("Credits", credits, credit_style),
        ("Notes", _lines_that_fit(notes, note_style), note_style),
    ):
        height = len(lines) * line_height(style) + 1
        top -= height
        place(label(layout, "\n".join(lines), style), name, QRectF(_LEFT, top, _WIDTH, height))
    return top


def _lines_that_fit(notes: list[str], style: core.QgsTextFormat) -> list[str]:
    """Wrap as many whole notes as three lines hold, and say where any others are."""
    lines = wrap(" ".join(notes), style, _WIDTH)
    for count in range(len(notes) - 1, -1, -1):
        if len(lines) > _NOTE_LINES:
            lines = wrap(" ".join([*notes[:count], "report.html has more."]), style, _WIDTH)
    return lines
