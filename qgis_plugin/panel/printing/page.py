"""Share out an A4 page among a run's titles, map, keys and notes. Lengths are in mm."""

from __future__ import annotations

import re
from typing import Any

from qgis import core
from qgis.PyQt.QtCore import QRectF

from ... import compat, results
from ...child import Failure
from ..ranking import rank_table
from . import best_table, colour_bar, maps
from .items import (
    ALERT,
    INK,
    MUTED,
    add_item,
    line_height,
    new_label,
    new_one_line_label,
    text_format,
    wrap,
)
from .legend import legend_size, new_legend

_PAGE_WIDTH = 210
_PAGE_HEIGHT = 297
_LEFT = 12
_WIDTH = 186
# From the top of the page.
_TITLE_TOP = 9
_SUMMARY_TOP = 17.5
_HEADINGS_BOTTOM = 24.5
_FOOTER_BOTTOM = 288

_HEADING_HEIGHT = 7
_DEGREES_HEIGHT = 5.5  # the graticule's numbers, under the map
_GAP = 3
_LOCATOR_SIDE = 36
_LEAST_LOCATOR_SIDE = 24
_MOST_NOTE_LINES = 3


def make_layout(project: core.QgsProject) -> core.QgsPrintLayout:
    """Lay out the newest run, with any other layers that are shown and were not its inputs."""
    layers = results.topmost_run(project)
    folder = results.folder_of(layers["districts"])
    run = results.read_record(folder)
    if not run:
        raise Failure(f"The results in {folder} are gone. Run the map again.")

    title = results.title_of(run)
    layout = _new_page(project, title)
    _add_heading(layout, "Title", title, _TITLE_TOP, text_format(15, bold=True))
    _add_heading(layout, "Summary", run.get("summary", ""), _SUMMARY_TOP, text_format(9.5, MUTED))
    top = _add_warnings(layout, run["warnings"])
    bottom = _add_footer(layout, run, maps.utm_zone_of(layers["districts"])) - _GAP
    printed = _layers_to_print(project, layers, run)
    _add_map_and_keys(layout, run, layers, printed, QRectF(_LEFT, top, _WIDTH, bottom - top))
    project.layoutManager().addLayout(layout)
    return layout


def _add_map_and_keys(
    layout: core.QgsLayout,
    run: dict[str, Any],
    layers: dict[str, core.QgsMapLayer],
    printed: list[core.QgsMapLayer],
    box: QRectF,
) -> None:
    """Fill a box from the bottom: a strip of legend, table and locator; any colour bar; the map."""
    has_bar = layers.get("shading") in printed
    has_locator = bool(maps.neighbours_of(layers))
    in_legend = printed
    if has_bar:  # which is the key to the bands too
        in_legend = [layer for layer in printed if layer is not layers.get("isodose_bands")]
    legend = new_legend(layout, in_legend)
    size = legend_size(legend)
    ranks = rank_table(layers)

    locator_side = _LOCATOR_SIDE if has_locator else 0
    strip_height = max(size.height(), best_table.height_of(ranks), locator_side)
    strip = QRectF(box.left(), box.bottom() - strip_height, box.width(), strip_height)
    bar_top = strip.top()
    if has_bar:
        bar_top -= colour_bar.height_of(run["colour_bar"]) + _GAP
    map_box = QRectF(box.left(), box.top(), box.width(), bar_top - _DEGREES_HEIGHT - box.top())

    page_map = maps.add_map(layout, printed, layers["districts"], map_box)
    if has_bar:
        colour_bar.add_bar(layout, run["colour_bar"], QRectF(box.left(), bar_top, box.width(), 0))
    legend.setLinkedMap(page_map)
    add_item(legend, "Legend", QRectF(strip.topLeft(), size))
    beside_legend = strip.adjusted(size.width() + 2 * _GAP, 0, 0, 0)
    table_width = best_table.add_table(layout, ranks, beside_legend, spare=locator_side + 2 * _GAP)
    if has_locator:
        beside_table = beside_legend.adjusted(table_width + _GAP, 0, 0, 0)
        maps.add_locator(page_map, layers, _locator_box(beside_table, map_box))


def _locator_box(free: QRectF, map_box: QRectF) -> QRectF:
    """Take the end of the strip; or, if a long legend has filled that, a corner of the map."""
    side = min(free.width(), free.height(), _LOCATOR_SIDE)
    if side >= _LEAST_LOCATOR_SIDE:
        return QRectF(free.right() - side, free.top(), side, side)
    side = _LEAST_LOCATOR_SIDE
    return QRectF(map_box.right() - side, map_box.bottom() - side, side, side)


def _new_page(project: core.QgsProject, title: str) -> core.QgsPrintLayout:
    """Make a blank page, under a name that no other layout of the project has."""
    name = title
    number = 1
    while project.layoutManager().layoutByName(name) is not None:
        number += 1
        name = f"{title} ({number})"
    layout = core.QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(core.QgsLayoutSize(_PAGE_WIDTH, _PAGE_HEIGHT))
    layout.setName(name)
    return layout


def _layers_to_print(
    project: core.QgsProject, run_layers: dict[str, core.QgsMapLayer], run: dict[str, Any]
) -> list[core.QgsMapLayer]:
    """List the layers to print, topmost first. A run has its own drawing of its inputs."""
    root = project.layerTreeRoot()

    def is_wanted(layer: core.QgsMapLayer) -> bool:
        node = root.findLayer(layer)
        if layer in run_layers.values():
            return node.itemVisibilityChecked()
        is_of_another_run = bool(layer.customProperty(results.ROLE))
        if is_of_another_run or results.is_input(layer, run):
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
    label = new_one_line_label(layout, text, style, _WIDTH)
    add_item(label, name, QRectF(_LEFT, top, _WIDTH, _HEADING_HEIGHT))


def _add_warnings(layout: core.QgsLayout, warnings: list[str]) -> float:
    """Write what each warning is of, without its advice, over the map. Return where that ends."""
    if not warnings:
        return _HEADINGS_BOTTOM
    gists = [_first_sentence(warning) for warning in warnings]
    gists.sort(key=_is_grave, reverse=True)
    style = text_format(7.5, ALERT)
    lines = _lines_that_fit(gists, style)
    height = len(lines) * line_height(style) + 1.5
    label = new_label(layout, "\n".join(lines), style)
    add_item(label, "Warnings", QRectF(_LEFT, _HEADINGS_BOTTOM - 1, _WIDTH, height))
    return label.sceneBoundingRect().bottom()


def _first_sentence(text: str) -> str:
    return re.split(r"(?<=\.) (?=[A-Z])", text)[0]


def _is_grave(warning: str) -> bool:
    """Tell whether a warning opens in capitals, as the toolkit's gravest do."""
    opening = warning.split(":")[0]
    return opening.isupper()


def _add_footer(
    layout: core.QgsLayout, run: dict[str, Any], crs: core.QgsCoordinateReferenceSystem
) -> float:
    """Write the credits and the notes, from the bottom up. Return where they start."""
    # The runs of older versions have no "credits" or "footer".
    sources = ". ".join(run.get("credits", run["sources"]))
    notes = run.get("footer", [*run.get("findings", ()), *run["notes"]])

    date = run["created"][: len("YYYY-MM-DD")]
    origin = f"{crs.description()}. Made with ugsolar-gis {run['version']}, {date}."
    credit_style = text_format(6, MUTED)
    credit_lines = wrap(f"Sources: {sources}. {origin}", credit_style, _WIDTH)
    credits_top = _add_lines_above(layout, "Credits", credit_lines, credit_style, _FOOTER_BOTTOM)

    note_style = text_format(6.5, INK)
    note_lines = _lines_that_fit(notes, note_style)
    return _add_lines_above(layout, "Notes", note_lines, note_style, credits_top)


def _add_lines_above(
    layout: core.QgsLayout, name: str, lines: list[str], style: core.QgsTextFormat, bottom: float
) -> float:
    """Write lines so that they end at ``bottom``. Return where they start."""
    height = len(lines) * line_height(style) + 1
    top = bottom - height
    add_item(new_label(layout, "\n".join(lines), style), name, QRectF(_LEFT, top, _WIDTH, height))
    return top


def _lines_that_fit(notes: list[str], style: core.QgsTextFormat) -> list[str]:
    """Wrap as many whole notes as three lines hold, and say where any others are."""
    kept = list(notes)
    lines = wrap(" ".join(kept), style, _WIDTH)
    while len(lines) > _MOST_NOTE_LINES and kept:
        kept.pop()
        lines = wrap(" ".join([*kept, "report.html has more."]), style, _WIDTH)
    return lines
