"""A map's legend: a colour bar or classes, then a key for every mark."""

from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ugsolar_gis.outputs import look, palette
from ugsolar_gis.outputs.colour_bar import ColourBar, Side
from ugsolar_gis.outputs.figures.drawing import Style, legend_width

# The sides of the colour bar, as shares of the legend's width.
_BAR_LEFT = 0.27
_BAR_RIGHT = 0.41
_BAR_EDGE: Style = {"color": palette.MUTED, "linewidth": 0.5, "clip_on": False}
_FIGURE: Style = {"size": 8, "va": "center_baseline"}


class Legend(NamedTuple):
    """What a map's legend holds."""

    keys: list[Artist]
    bar: ColourBar | None = None
    heading: str | None = None  # of the keys


def draw_colour_bar(axes: Axes, bar: ColourBar) -> None:
    """Fill axes with an upright colour bar, with its own unit on the left."""
    left, right = _BAR_LEFT, _BAR_RIGHT
    axes.set_axis_off()
    top_down = to_rgba_array(bar.colours[::-1])
    image = top_down.reshape(-1, 1, 4)  # one pixel wide
    axes.imshow(image, extent=(left, right, 0, 1), aspect="auto", interpolation="bilinear")
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.plot([left, right, right, left, left], [0, 0, 1, 1, 0], **_BAR_EDGE)
    places = [line.place for line in bar.lines]
    pens = [look.BAND_EDGE if line.is_heavy else look.ISODOSE for line in bar.lines]
    axes.hlines(places, left, right, palette.ISODOSE, linewidths=[pen.points for pen in pens])
    _write_left_side(axes, bar.own)
    if bar.other is not None:
        _write_right_side(axes, bar.other)


def _write_left_side(axes: Axes, side: Side) -> None:
    for tick in side.ticks:
        weight = "bold" if tick.is_heavy else "normal"
        axes.text(_BAR_LEFT - 0.03, tick.place, tick.text, ha="right", weight=weight, **_FIGURE)
    _write_heading(axes, side.heading, left=0)


def _write_right_side(axes: Axes, side: Side) -> None:
    axes.hlines([tick.place for tick in side.ticks], _BAR_RIGHT, _BAR_RIGHT + 0.03, **_BAR_EDGE)
    text_left = _BAR_RIGHT + 0.05
    for tick in side.ticks:
        axes.text(text_left, tick.place, tick.text, **_FIGURE)
    _write_heading(axes, side.heading, text_left)


def _write_heading(axes: Axes, heading: str, left: float) -> None:
    axes.annotate(
        heading,
        xy=(left, 1),
        xycoords="axes fraction",
        xytext=(0, 9),
        textcoords="offset points",
        size=8.5,
        weight="bold",
    )


def legend_keywords(legend: Legend) -> Style:
    """Give matplotlib's keywords for a legend of the keys."""
    handles: list[Artist | tuple[Artist, Artist]] = []
    for key in legend.keys:
        if isinstance(key, Line2D) and key.get_color() == "#ffffff":
            # A white line is shown on the colour of land.
            handles.append((Patch(facecolor=palette.SUNLIT), key))
        else:
            handles.append(key)
    return {
        "handles": handles,
        "labels": [key.get_label() for key in legend.keys],
        "handler_map": {tuple: HandlerTuple()},
        "title": legend.heading,
        "title_fontproperties": {"weight": "bold", "size": 8.5},
        "fontsize": 8.5,
        "loc": "upper left",
        "alignment": "left",
        "borderpad": 0,
        "borderaxespad": 0,
        "labelspacing": 0.5,
        "handleheight": 0.95,
    }


def draw_legend_beside(axes: Axes, legend: Legend) -> None:
    """Put the legend to the right of a user's axes."""
    left = 1.03
    keys_top = 1.0
    if legend.bar is not None:
        draw_colour_bar(axes.inset_axes((left, 0.48, legend_width(axes), 0.47)), legend.bar)
        keys_top = 0.44
    axes.legend(bbox_to_anchor=(left, keys_top), **legend_keywords(legend))
