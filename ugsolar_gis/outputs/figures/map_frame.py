"""A map's frame: its extent, its ticks, its scale bar and its north arrow."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.jobs.round_steps import scale_bar_km
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import label_ticks_in_degrees, size_in_points
from ugsolar_gis.outputs.lettering import HALO

_INSET_POINTS = 16  # from the map's sides to the scale bar and the arrow
_BAR_POINTS_FOR_MIDDLE_FIGURE = 70
_ZORDER = 8


def frame_map(axes: Axes, bounds: Bounds, margin: float) -> None:
    """Fill the axes with ``bounds``, true to scale, and add the ticks, scale bar and arrow.

    The ``margin`` on each side is a share of the bounds' size.
    """
    west, south, east, north = bounds
    middle_lon = (west + east) / 2
    middle_lat = (south + north) / 2
    km_per_lon, km_per_lat = km_per_degree(middle_lat)
    pixels = axes.get_window_extent()
    lat_per_lon = pixels.height / pixels.width * km_per_lon / km_per_lat  # of the view
    half_width = (0.5 + margin) * max(east - west, (north - south) / lat_per_lon)
    half_height = half_width * lat_per_lon
    axes.set_xlim(middle_lon - half_width, middle_lon + half_width)
    axes.set_ylim(middle_lat - half_height, middle_lat + half_height)
    if axes.get_subplotspec():  # a user's subplot may yet be reshaped
        axes.set_aspect(float(km_per_lat / km_per_lon))
    axes.set_autoscale_on(False)
    label_ticks_in_degrees(axes)
    axes.tick_params(labelsize=8, length=2.5)
    width_points, height_points = size_in_points(axes)
    width_km = float(np.ptp(axes.get_xlim())) * float(km_per_lon)
    _draw_scale_bar(axes, width_km, width_points, height_points)
    _draw_north_arrow(axes, width_points, height_points)


def _draw_scale_bar(axes: Axes, width_km: float, width_points: float, height_points: float) -> None:
    """Draw a bar of two halves in the upper left corner. Places are shares of the map's sides."""
    km = scale_bar_km(width_km)
    left = _INSET_POINTS / width_points
    length = km / width_km
    axes.barh(
        y=1 - 25 / height_points,
        width=length / 2,
        height=3.6 / height_points,
        left=[left, left + length / 2],
        color=[palette.INK, "white"],
        edgecolor=palette.INK,
        linewidth=0.6,
        transform=axes.transAxes,
        zorder=_ZORDER,
    )
    text_y = 1 - 19 / height_points
    _write_with_halo(axes, left, text_y, "0")
    _write_with_halo(axes, left + length, text_y, f"{km:g} km")
    if length * width_points > _BAR_POINTS_FOR_MIDDLE_FIGURE:
        _write_with_halo(axes, left + length / 2, text_y, f"{km / 2:g}")


def _draw_north_arrow(axes: Axes, width_points: float, height_points: float) -> None:
    """Draw it in the upper right corner."""
    x = 1 - _INSET_POINTS / width_points
    tail_y = 1 - 27 / height_points
    head_y = 1 - 13 / height_points
    axes.plot(
        [x, x],
        [tail_y, head_y],
        marker="^",
        markevery=[1],  # only the head
        markersize=4.5,
        color=palette.INK,
        linestyle="-",
        linewidth=1,
        transform=axes.transAxes,
        zorder=_ZORDER,
    )
    _write_with_halo(axes, x, 1 - 37 / height_points, "N")


def _write_with_halo(axes: Axes, x: float, y: float, text: str) -> None:
    halo = withStroke(linewidth=HALO.points, foreground=HALO.colour, alpha=HALO.opacity)
    axes.text(
        x,
        y,
        text,
        size=8,
        ha="center",
        path_effects=[halo],
        transform=axes.transAxes,
        zorder=_ZORDER,
    )
