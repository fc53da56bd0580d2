"""What stands around a map on its page: titles, graticule, legend, the best few and the notes."""

import textwrap
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.notes import lines_that_fit
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import (
    DPI,
    POINTS_PER_INCH,
    Style,
    draw_shapes,
    new_figure,
    view_of,
)
from ugsolar_gis.outputs.figures.legend import Legend, draw_colour_bar, legend_keywords
from ugsolar_gis.outputs.wording import shorten_text

# In inches, up from the foot of the page before it is cut.
_PAGE_HEIGHT = 11.3
_MAP_TOP = 10.48
_MAP_BOTTOM = 2.29
# In inches, from left to right.
_LEFT_MARGIN = 0.64
_NARROWEST_MAP = 7.98
_WIDEST_MAP = 11.5
_GAP = 0.24
_LEGEND_WIDTH = 2.03
_RIGHT_MARGIN = 0.2
# In inches, down the legend.
_BAR_LENGTH = 3.35
_ROW_HEIGHT = 0.187
_KEYS_UNDER_BAR = 11  # it is shorter with more

_NOTE_POINTS = 8.0
_CREDIT_POINTS = 6.6
_LETTER_EMS = 0.535  # the width of a letter of running text, at most


@contextmanager
def new_map_page(title: str, subtitle: str, bounds: Bounds) -> Iterator[tuple[Figure, Axes]]:
    """Make a page for a map of ``bounds``, which is wider for a wide area."""
    west, south, east, north = bounds
    map_height = _MAP_TOP - _MAP_BOTTOM
    ideal_width = 0.85 * map_height * (east - west) / (north - south)
    map_width = float(np.clip(ideal_width, _NARROWEST_MAP, _WIDEST_MAP))
    page_width = _LEFT_MARGIN + map_width + _GAP + _LEGEND_WIDTH + _RIGHT_MARGIN
    with new_figure(page_width, _PAGE_HEIGHT) as fig:
        fig.set_dpi(DPI)
        title_at = _as_shares(fig, _LEFT_MARGIN, _MAP_TOP + 0.42)
        fig.text(*title_at, shorten_text(title, 70), size=17, weight="bold")
        subtitle_at = _as_shares(fig, _LEFT_MARGIN, _MAP_TOP + 0.15)
        fig.text(*subtitle_at, shorten_text(subtitle, 125), size=10.5, color=palette.MUTED)
        yield fig, _add_axes(fig, _LEFT_MARGIN, _MAP_BOTTOM, map_width, map_height)


def _as_shares(fig: Figure, inches_across: float, inches_up: float) -> tuple[float, float]:
    """Convert inches to shares of the page, in which matplotlib places things."""
    return inches_across / fig.get_figwidth(), inches_up / fig.get_figheight()


def _add_axes(fig: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    """Add axes whose place and size are given in inches."""
    return fig.add_axes((*_as_shares(fig, left, bottom), *_as_shares(fig, width, height)))


def draw_graticule(axes: Axes, hidden_by: shapely.Geometry) -> None:
    """Draw the meridians and parallels of the ticks, outside the map's subject."""
    west, south, east, north = view_of(axes)
    meridians = [[(lon, south), (lon, north)] for lon in axes.get_xticks() if west < lon < east]
    parallels = [[(west, lat), (east, lat)] for lat in axes.get_yticks() if south < lat < north]
    lines = shapely.difference(shapely.MultiLineString(meridians + parallels), hidden_by)
    draw_shapes(axes, lines, edgecolor="#5a6b78", alpha=0.3, linewidth=0.35)


def draw_legend_column(fig: Figure, legend: Legend, best: str, rows: list[tuple[str, str]]) -> None:
    """Draw the legend, and under it the heading ``best`` with its ``rows`` of names and values."""
    left = fig.get_figwidth() - _RIGHT_MARGIN - _LEGEND_WIDTH
    top = _MAP_TOP
    if legend.bar is not None:
        extra_keys = max(len(legend.keys) - _KEYS_UNDER_BAR, 0)
        bar_length = _BAR_LENGTH - _ROW_HEIGHT * extra_keys
        bar_bottom = top - (0.23 + bar_length)  # under its headings
        draw_colour_bar(_add_axes(fig, left, bar_bottom, _LEGEND_WIDTH, bar_length), legend.bar)
        top = bar_bottom - 0.2
    keys = fig.legend(bbox_to_anchor=_as_shares(fig, left, top), **legend_keywords(legend))
    keys_bottom = keys.get_window_extent().y0 / fig.dpi
    if rows:
        _write_ranking(fig, left, keys_bottom - 0.31, best, rows)


def _write_ranking(
    fig: Figure, left: float, top: float, heading: str, rows: list[tuple[str, str]]
) -> None:
    """List names and values under a heading, numbered if there are several."""

    def write(inches_across: float, row: int, text: str, **style: str) -> None:
        x, y = _as_shares(fig, inches_across, top - _ROW_HEIGHT * row)
        fig.text(x, y, text, style, size=8.5)

    write(left, 0, heading, weight="bold")
    is_numbered = len(rows) > 1
    name_left = left + 0.24 if is_numbered else left
    for rank, (name, value) in enumerate(rows, 1):
        if is_numbered:
            write(left + 0.16, rank, str(rank), ha="right", weight="bold")
        write(name_left, rank, shorten_text(name, 24 - len(value)))
        write(left + _LEGEND_WIDTH, rank, value, ha="right")


def save_page(fig: Figure, notes: list[str], credits: list[str], path: Path) -> None:
    """Add the footer and save, on a page that ends under it."""
    corner = _as_shares(fig, _LEFT_MARGIN, _MAP_BOTTOM - 0.32)
    width_points = (fig.get_figwidth() - _LEFT_MARGIN - _RIGHT_MARGIN) * POINTS_PER_INCH
    write_footer(
        fig, corner, width_points, notes, [*credits, "WGS 84", "Every note is in report.html"]
    )
    canvas = FigureCanvasAgg(fig)
    canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    footer_bottom = fig.texts[-1].get_window_extent().y0  # in pixels
    blank_rows = max(round(footer_bottom - 0.15 * DPI), 0)
    picture = picture.crop((0, 0, picture.width, picture.height - blank_rows)).convert("RGB")
    picture.save(path, dpi=(DPI, DPI), compress_type=zlib.Z_RLE)  # half savefig's time, and smaller


def write_footer(
    fig: Figure,
    corner: tuple[float, float],
    width_points: float,
    notes: list[str],
    credits: list[str],
) -> None:
    """Write the notes that fit in three lines, and under them the credits.

    The footer's upper left ``corner`` is given in shares of the page.
    """
    left, top = corner
    style: Style = {"va": "top", "linespacing": 1.45}
    unbroken_notes = [note.replace("° ", "°\u00a0") for note in notes]
    note_letters = int(width_points / _NOTE_POINTS / _LETTER_EMS)
    lines = lines_that_fit(unbroken_notes, note_letters, most_lines=3)
    fig.text(left, top, "\n".join(lines), size=_NOTE_POINTS, color="#444444", **style)

    notes_height_points = 1.5 * _NOTE_POINTS * len(lines) + 4
    credits_top = top - notes_height_points / (fig.get_figheight() * POINTS_PER_INCH)
    credit_letters = int(width_points / _CREDIT_POINTS / _LETTER_EMS)
    sources = textwrap.fill(
        f"Sources: {'. '.join(credits)}. Made with ugsolar-gis.", credit_letters
    )
    fig.text(left, credits_top, sources, size=_CREDIT_POINTS, color=palette.MUTED, **style)
