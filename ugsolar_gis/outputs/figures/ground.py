"""What every map has under and over its subject: land, lakes, borders and a locator."""

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.image import PcolorImage
from matplotlib.patches import Patch

from ugsolar_gis.geo.polygons import dissolve
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.outputs import landmarks, look, palette
from ugsolar_gis.outputs.figures.drawing import Style, draw_shapes, draw_with_pen, path_of, view_of
from ugsolar_gis.outputs.figures.labels import start_lettering
from ugsolar_gis.outputs.figures.locator import draw_locator
from ugsolar_gis.outputs.figures.map_frame import frame_map
from ugsolar_gis.outputs.lettering import Lettering
from ugsolar_gis.outputs.shading import Shading

_WATER: Style = {"facecolor": palette.WATER, "edgecolor": palette.SHORE, "linewidth": 0.4}
_NEIGHBOUR: Style = {"facecolor": palette.NEIGHBOUR, "edgecolor": palette.FAINT, "linewidth": 0.5}
_MANY_ZONES = 400  # with more, their borders are thinner


def draw_ground(axes: Axes, area: Area) -> list[Artist]:
    """Frame the area and draw the zones neighbours it. Returns any key for those."""
    frame_map(
        axes, landmarks.land_bounds(area), margin=0.05 if len(area.unselected_zones) else 0.035
    )
    neighbours = landmarks.neighbours(area, view_of(axes)).geometry
    draw_shapes(axes, neighbours, **_NEIGHBOUR)
    return [Patch(label="Not selected", **_NEIGHBOUR)] if len(neighbours) else []


def draw_shading(axes: Axes, shading: Shading, zones: shapely.Geometry) -> None:
    """Colour the field within ``zones``. Its cells are too small to need ``imshow``'s smoothing."""
    west, south, east, north = shading.frame.bounds
    lon = np.linspace(west, east, shading.frame.cols + 1)
    lat = np.linspace(north, south, shading.frame.rows + 1)
    colours = np.asarray(shading.image().convert("RGBA"))
    image = PcolorImage(axes, lon, lat, colours, extent=(west, east, south, north), zorder=1)
    axes.add_image(image)
    zones_in_view = shapely.clip_by_rect(zones, *view_of(axes))
    image.set_clip_path(path_of(axes, zones_in_view), axes.transData)


def draw_borders(axes: Axes, area: Area, pen: look.Pen) -> list[Artist]:
    """Draw the borders of regions and, with ``pen``, of zones. Returns their keys."""
    keys: list[Artist] = []
    if len(area.zones) > _MANY_ZONES:
        pen = pen._replace(points=pen.points / 2)
    if len(area.zones) > 1:
        keys.append(
            draw_with_pen(axes, area.zones.geometry, pen._replace(label=area.zone_word.title()))
        )
    between_regions = landmarks.region_borders(area)
    if len(between_regions):
        keys.insert(0, draw_with_pen(axes, between_regions, look.REGION))
    return keys


def draw_lakes(axes: Axes, area: Area) -> list[Artist]:
    """Draw the lakes in view, and return any key for them."""
    lakes = landmarks.lakes_in_view(area, view_of(axes))
    draw_shapes(axes, lakes, **_WATER)
    return [Patch(label="Lake", **_WATER)] if len(lakes) else []


def draw_outline(axes: Axes, area: Area, outline: shapely.Geometry) -> Artist:
    """Draw the outline of all the zones, and return its key."""
    pen = look.OUTLINE._replace(label="Selection") if len(area.unselected_zones) else look.OUTLINE
    return draw_with_pen(axes, outline, pen)


def start_lettering_with_locator(axes: Axes, area: Area) -> Lettering:
    """Begin the lettering, after drawing where a selection lies in the whole."""
    lettering = start_lettering(axes)
    if len(area.unselected_zones):
        whole = dissolve([*area.zones.geometry, *area.unselected_zones.geometry])
        lettering.reserve(draw_locator(axes, whole, area.land))
    return lettering
