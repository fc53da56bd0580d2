"""Matplotlib helpers for geometries and figures. Saved figures never touch pyplot."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.polygons import Shapes
from ugsolar_gis.outputs.look import HATCH, Pen
from ugsolar_gis.outputs.outlines import outline_points
from ugsolar_gis.outputs.palette import INK, MUTED

Style = dict[str, Any]  # keywords of matplotlib
DPI = 170
POINTS_PER_INCH = 72
_LEGEND_INCHES = 1.9
_FINEST_DETAILS_ACROSS = 4000  # a map shows nothing smaller than its width over this

_STYLE: Any = {
    "text.parse_math": False,  # a name with dollar signs stays a name
    "text.usetex": False,
    "text.hinting": "no_hinting",  # a quarter of a map's drawing time, and unseen at our resolution
    "font.size": 9,
    "text.color": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "hatch.linewidth": HATCH.points,
    "savefig.dpi": DPI,
}


@contextmanager
def new_figure(width: float, height: float, *, constrained: bool = False) -> Iterator[Figure]:
    """Make a figure in our style, so many inches across and up. Save it inside the block."""
    with mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield Figure((width, height), layout="constrained" if constrained else None)


@contextmanager
def users_axes(axes: Axes | None, width: float, height: float) -> Iterator[Axes]:
    """Give axes for ``plot()``: the user's, or new ones that pyplot knows of and so shows."""
    from matplotlib import pyplot

    with mpl.rc_context(_STYLE):
        if axes is None:
            _, axes = pyplot.subplots(figsize=(width, height), layout="constrained")
        yield axes


@contextmanager
def map_axes(axes: Axes | None) -> Iterator[Axes]:
    """Give the user's axes, or new ones of a fixed size: a map's labels are placed for that."""
    from matplotlib import pyplot

    with mpl.rc_context(_STYLE):
        if axes is None:
            axes = pyplot.figure(figsize=(9.8, 8)).add_axes((0.06, 0.045, 0.71, 0.875))
        else:
            _make_room_for_legend(axes)
        yield axes


def legend_width(axes: Axes) -> float:
    """Give the width of a legend beside some axes, as a share of theirs."""
    inches = axes.get_window_extent().width / axes.figure.dpi
    return _LEGEND_INCHES / inches


def _make_room_for_legend(axes: Axes) -> None:
    """Narrow the axes, as a colour bar does, unless their figure lays itself out."""
    if axes.figure.get_layout_engine() is None:
        box = axes.get_position()
        share_kept = max(1 - legend_width(axes), 0.5)
        axes.set_position((box.x0, box.y0, share_kept * box.width, box.height))


def path_of(axes: Axes, shapes: Shapes) -> Path:
    """Join geometries in one path. Set the axes' limits first: they decide the detail kept."""
    tolerance = float(np.ptp(axes.get_xlim())) / _FINEST_DETAILS_ACROSS
    points, starts = outline_points(shapes, tolerance)
    codes = np.full(len(points), Path.LINETO, Path.code_type)
    codes[starts] = Path.MOVETO
    return Path(points, codes)


def draw_shapes(axes: Axes, shapes: Shapes, **style: object) -> None:
    """Draw polygons or lines, with only the fill and the edge that ``style`` gives them."""
    path = path_of(axes, shapes)
    if len(path):
        plain: Style = {"facecolor": "none", "edgecolor": "none", "joinstyle": "round"}
        axes.add_artist(PathPatch(path, **(plain | style)))


def draw_with_pen(axes: Axes, shapes: Shapes, pen: Pen) -> Line2D:
    """Draw lines or outlines with a pen, and return their key."""
    draw_shapes(axes, shapes, edgecolor=pen.colour, linewidth=pen.points, alpha=pen.opacity)
    return Line2D([], [], color=pen.colour, lw=pen.points, alpha=pen.opacity, label=pen.label)


def view_of(axes: Axes) -> Bounds:
    """Give the bounds that axes show."""
    west, east = axes.get_xlim()
    south, north = axes.get_ylim()
    return west, south, east, north


def size_in_points(axes: Axes) -> tuple[float, float]:
    """Give the width and the height of axes."""
    pixels = axes.get_window_extent()
    dpi = axes.figure.dpi
    return pixels.width / dpi * POINTS_PER_INCH, pixels.height / dpi * POINTS_PER_INCH


def label_ticks_in_degrees(axes: Axes) -> None:
    """Write the ticks as longitudes and latitudes, such as 32°E and 1°S."""
    axes.xaxis.set_major_formatter(lambda lon, _: _degrees_text(lon, positive="E", negative="W"))
    axes.yaxis.set_major_formatter(lambda lat, _: _degrees_text(lat, positive="N", negative="S"))


def _degrees_text(degrees: float, positive: str, negative: str) -> str:
    degrees = round(float(degrees), 6)
    if degrees == 0:
        return "0°"
    side = negative if degrees < 0 else positive
    return f"{abs(degrees):g}°{side}"
