"""A map's lettering, drawn on its axes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D

from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import POINTS_PER_INCH, Style, size_in_points, view_of
from ugsolar_gis.outputs.lettering import DISC_POINTS, Label, Lettering, Position
from ugsolar_gis.outputs.look import Pen

_MIDDLE_EMS = 0.36  # from the baseline to the middle of a figure
_NO_HALO = Pen("None", "white", points=0, opacity=0)
_TOWN: Style = {
    "marker": "o",
    "markersize": 3.6,
    "markerfacecolor": "white",
    "markeredgecolor": palette.INK,
    "markeredgewidth": 0.9,
}
_SUMMIT: Style = {
    "marker": "^",
    "markersize": 5,
    "markerfacecolor": palette.INK,
    "markeredgecolor": "white",
    "markeredgewidth": 0.5,
}
_DISC: Style = {
    "marker": "o",
    "markersize": 2 * DISC_POINTS,
    "markerfacecolor": palette.INK,
    "markeredgecolor": "white",
    "markeredgewidth": 0.7,
}


def start_lettering(axes: Axes) -> Lettering:
    """Begin the lettering of a framed map, clear of its scale bar and arrow."""
    width, height = size_in_points(axes)
    lettering = Lettering(view_of(axes), (width, height))
    lettering.reserve_top(left=0.2 * width + 42, right=28, depth=42)
    return lettering


def draw_lettering(axes: Axes, lettering: Lettering) -> list[Artist]:
    """Draw the text and its symbols, and return the keys of those."""
    keys: list[Artist] = []
    if lettering.towns:
        keys += _plot(axes, lettering.towns, linestyle="", zorder=4, label="Town", **_TOWN)
    if lettering.summits:
        keys += _plot(axes, lettering.summits, linestyle="", zorder=4, label="Mountain", **_SUMMIT)
    for disc in lettering.discs:
        if disc.at != disc.place:  # it stepped aside, and a line leads back
            _plot(axes, [disc.at, disc.place], color=palette.INK, linewidth=0.6, zorder=4)
    if lettering.discs:
        middles = [disc.at for disc in lettering.discs]
        keys += _plot(axes, middles, linestyle="", zorder=5, label="Rank", **_DISC)
    if lettering.labels:
        _draw_labels(axes, lettering.labels)
    return keys


def _plot(axes: Axes, positions: list[Position], **style: Any) -> Sequence[Artist]:
    lon, lat = zip(*positions, strict=True)
    return axes.plot(lon, lat, **style)


def _draw_labels(axes: Axes, labels: list[Label]) -> None:
    """Draw the labels as outlines, over their halos. As texts they are far slower."""
    outlines = [_letter_outlines(label) for label in labels]
    halos = [label.face.halo or _NO_HALO for label in labels]
    halo_style: Style = {
        "facecolors": "none",
        "edgecolors": [(halo.colour, halo.opacity) for halo in halos],
        "linewidths": [halo.points for halo in halos],
        "joinstyle": "round",
    }
    letter_style: Style = {"facecolors": [label.face.colour for label in labels], "linewidths": 0}
    places: Style = {"offsets": [label.at for label in labels], "offset_transform": axes.transData}
    points_to_pixels = Affine2D().scale(1 / POINTS_PER_INCH) + axes.figure.dpi_scale_trans
    for style in (halo_style, letter_style):
        shapes = PathCollection(outlines, transform=points_to_pixels, zorder=6, **places, **style)
        axes.add_collection(shapes, autolim=False)


def _letter_outlines(label: Label) -> Path:
    """Give a label's letters in points, around its middle."""
    face = label.face
    weight = "bold" if face.bold else "normal"
    font = FontProperties(weight=weight, style="italic" if face.italic else "normal")
    vertices, codes = text_to_path.get_text_path(font, label.text)
    if len(vertices) == 0:
        return Path(np.empty((0, 2)))
    vertices = np.asarray(vertices) * face.size / text_to_path.FONT_SCALE
    x, _ = vertices.T
    middle = (x.max() / 2, _MIDDLE_EMS * face.size)
    rotation = Affine2D().rotate_deg(label.angle)
    return Path(rotation.transform(vertices - middle), codes)
