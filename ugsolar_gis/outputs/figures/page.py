"""What stands around a map on its page: titles, scale, legend, the best few and the notes."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.transforms import Bbox

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import Style, degree_ticks, figure
from ugsolar_gis.outputs.figures.labels import HALO
from ugsolar_gis.outputs.palette import Shade
from ugsolar_gis.outputs.wording import shortened

_SIZE = 11.0, 10.0  # inches
_MAP_BOX = 0.05, 0.135, 0.715, 0.775
_SIDE = 0.785
_LEGEND_ROWS = 18


class Legend(NamedTuple):
    heading: str
    shades: list[Shade]
    keys: list[Artist]

    def swatches(self) -> list[Artist]:
        shades = self.shades[:: -(-len(self.shades) // _LEGEND_ROWS) or 1]
        return [Patch(fc=s.colour, ec=palette.MUTED, lw=0.3, label=s.label) for s in shades]


@contextmanager
def page(title: str, subtitle: str) -> Iterator[tuple[Figure, Axes]]:
    with figure(*_SIZE) as fig:
        fig.text(_MAP_BOX[0], 0.957, shortened(title, 70), size=17, weight="bold")
        fig.text(_MAP_BOX[0], 0.928, shortened(subtitle, 120), size=10.5, color=palette.MUTED)
        yield fig, fig.add_axes(_MAP_BOX)


def frame(axes: Axes, bounds: Bounds, margin: float) -> None:
    """Fill the axes with ``bounds``, true to scale, and add the ticks, scale bar and arrow."""
    west, south, east, north = bounds
    east_km, north_km = km_per_degree((south + north) / 2)
    box = axes.get_window_extent()
    shape = box.height / box.width * east_km / north_km
    half = (0.5 + margin) * max(east - west, (north - south) / shape)
    axes.set_xlim((west + east) / 2 - half, (west + east) / 2 + half)
    axes.set_ylim((south + north) / 2 - half * shape, (south + north) / 2 + half * shape)
    if axes.get_subplotspec():  # a user's subplot may yet be reshaped
        axes.set_aspect(float(north_km / east_km))
    degree_ticks(axes)
    _scale_bar(axes, float(east_km))


def bar_km(across: float) -> float:
    """A round length for the scale bar of a map that is so many km across."""
    power = 10 ** np.floor(np.log10(across / 5))
    return max(step * power for step in (1, 2, 5) if step * power <= across / 5)


def _scale_bar(axes: Axes, east_km: float) -> None:
    across = float(np.ptp(axes.get_xlim())) * east_km
    km = bar_km(across)
    place: Style = {"transform": axes.transAxes, "zorder": 8}
    for i, colour in enumerate((palette.INK, "white")):
        left = 0.035 + i * km / 2 / across
        axes.barh(0.94, km / 2 / across, 0.007, left, color=colour, ec=palette.INK, lw=0.6, **place)
    roomy = km / across * axes.get_window_extent().width / axes.figure.dpi > 0.9  # inches
    for share, text in ((0, "0"), (0.5, f"{km / 2:g}" * bool(roomy)), (1, f"{km:g} km")):
        axes.text(
            0.035 + share * km / across,
            0.95,
            text,
            size=8,
            ha="center",
            path_effects=HALO,
            **place,
        )
    arrow = {"arrowstyle": "-|>", "color": palette.INK}
    axes.annotate(
        "N", (0.965, 0.975), (0.965, 0.915), "axes fraction", arrowprops=arrow, ha="center"
    )


def side(fig: Figure, legend: Legend, best: str, rows: list[tuple[str, str]]) -> None:
    """The legend, and the list of the best under it."""
    top = _MAP_BOX[1] + _MAP_BOX[3]
    for handles, title in ((legend.swatches(), legend.heading), (legend.keys, None)):
        if not handles:
            continue
        drawn = fig.legend(
            handles=handles,
            title=title,
            loc="upper left",
            bbox_to_anchor=(_SIDE, top),
            alignment="left",
            borderpad=0,
            borderaxespad=0,
            labelspacing=0.45,
            title_fontproperties={"weight": "bold"},
        )
        top = drawn.get_window_extent().y0 / fig.bbox.height - 0.022
    fig.text(_SIDE, top - 0.01, best, weight="bold")
    for rank, (name, value) in enumerate(rows, 1):
        y = top - 0.014 - 0.0195 * rank
        fig.text(_SIDE + 0.014, y, str(rank) * (len(rows) > 1), ha="right", color=palette.MUTED)
        fig.text(_SIDE + 0.022, y, shortened(name, 18))
        fig.text(0.985, y, value, ha="right")


def finish(fig: Figure, notes: list[str], credits: list[str], path: Path) -> None:
    """Add the notes and save, on a page that grows to hold them."""
    sources = f"Sources: {'. '.join(credits)}. WGS 84. Made with ugsolar-gis."
    text = "\n".join(textwrap.fill(part, 172) for part in (" ".join(filter(None, notes)), sources))
    block = fig.text(
        _MAP_BOX[0], 0.105, text, size=7.5, va="top", color=palette.MUTED, linespacing=1.4
    )
    bottom = min(block.get_window_extent().y0 / fig.dpi - 0.2, 0)
    fig.savefig(path, bbox_inches=Bbox([(0, bottom), _SIZE]), pil_kwargs={"compress_level": 3})
