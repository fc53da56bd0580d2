"""A small map, in a corner, of where a selection lies in the whole."""

import numpy as np
import shapely
from matplotlib.axes import Axes

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.polygons import Shapes, as_geometry_array
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import draw_shapes, view_of

# As shares of the main map's sides.
_SIZE = 0.17
_GAP = 0.01


def draw_locator(axes: Axes, country: shapely.Geometry, selection: Shapes) -> shapely.Geometry:
    """Draw the locator in the lower corner that hides least, and return the box that it covers."""
    view = view_of(axes)

    def area_hidden(left: float) -> float:
        hidden = shapely.intersection(as_geometry_array(selection), _box_covered(view, left))
        return shapely.area(hidden).sum()

    left = min(1 - _GAP - _SIZE, _GAP, key=area_hidden)
    inset = axes.inset_axes((left, _GAP, _SIZE, _SIZE), xticks=[], yticks=[], zorder=9)
    view_size = _size_of(view)
    times_the_view = max(_size_of(country.bounds) / view_size)
    half_width, half_height = 0.55 * view_size * times_the_view
    middle = country.envelope.centroid
    inset.set_xlim(middle.x - half_width, middle.x + half_width)
    inset.set_ylim(middle.y - half_height, middle.y + half_height)
    draw_shapes(inset, country, facecolor=palette.NO_DATA, edgecolor=palette.MUTED, linewidth=0.5)
    draw_shapes(inset, selection, facecolor=palette.MUTED)
    draw_shapes(inset, shapely.box(*view), edgecolor=palette.INK, linewidth=0.6)
    return _box_covered(view, left)


def _size_of(bounds: Bounds) -> np.ndarray:
    west, south, east, north = bounds
    return np.array([east - west, north - south])


def _box_covered(view: Bounds, left: float) -> shapely.Polygon:
    """Give the box, in degrees, under a locator that starts so far across the map."""
    west, south, _, _ = view
    width, height = _size_of(view)
    return shapely.box(
        west + left * width,
        south + _GAP * height,
        west + (left + _SIZE) * width,
        south + (_GAP + _SIZE) * height,
    )
