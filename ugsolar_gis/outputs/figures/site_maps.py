"""The map of buildable zones and plants, on a page or on the user's axes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, parts_of
from ugsolar_gis.outputs import footers, landmarks, look, map_names, palette, site_layers
from ugsolar_gis.outputs.captions import sites_caption
from ugsolar_gis.outputs.figures import ground
from ugsolar_gis.outputs.figures.drawing import Style, draw_shapes, map_axes
from ugsolar_gis.outputs.figures.labels import draw_lettering
from ugsolar_gis.outputs.figures.legend import Legend, draw_legend_beside
from ugsolar_gis.outputs.figures.map_page import (
    draw_graticule,
    draw_legend_column,
    new_map_page,
    save_page,
)
from ugsolar_gis.outputs.wording import sites_title

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.site_plan import SitePlan

_PARKS_ALERT = "Parks and reserves are NOT excluded"
_ALERT_PLACE = (0.975, 0.963)  # the page's top right, as shares of its width and height
_ALERT: Style = {
    "ha": "right",
    "weight": "bold",
    "color": "#b00020",
    "bbox": {"facecolor": "#fff3cd", "edgecolor": "#b00020", "pad": 5},
}
_CROWD_OF_ZONES = 300  # with more, lines are drawn thinner
_SWATCH: Style = {"edgecolor": palette.MUTED, "linewidth": 0.3}
_SUBSTATION: Style = {
    "marker": "s",
    "mfc": palette.TRANSMISSION,
    "mec": "white",
    "mew": 0.5,
    "ms": 4,
}
_PLANT: Style = {"marker": "o", "mfc": palette.PLANT, "mec": "white", "ms": 7, "zorder": 7}


def write_sites(plan: SitePlan, path: Path) -> None:
    """Draw a search's map on a page, with its legend, best sites and footer, and save it."""
    caption = sites_caption(plan)
    subtitle = " · ".join([caption.area, *caption.figures])
    with new_map_page(caption.title, subtitle, landmarks.land_bounds(plan.map.area)) as (fig, axes):
        legend = _draw_sites(axes, plan)
        heading, rows = _list_best_sites(plan)
        draw_legend_column(fig, legend, heading, rows)
        if not plan.parks_excluded:
            fig.text(*_ALERT_PLACE, _PARKS_ALERT, **_ALERT)
        save_page(fig, footers.sites_footer(plan), caption.credits, path)


def plot_sites(plan: SitePlan, axes: Axes | None) -> Axes:
    """Draw a search's map and its legend on the user's axes, or on new ones."""
    with map_axes(axes) as axes:
        title = sites_title(plan)
        axes.set_title(title if plan.parks_excluded else f"{title}\n{_PARKS_ALERT}")
        draw_legend_beside(axes, _draw_sites(axes, plan))
        return axes


def _list_best_sites(plan: SitePlan) -> tuple[str, list[tuple[str, str]]]:
    """Give the heading and the rows of the list beside the map."""
    if plan.plants is None:
        zones = plan.zones.head(map_names.BEST_LISTED).itertuples()
        return "Best zones", [(zone.district, f"{zone.capacity_mw:,.0f} MW") for zone in zones]
    plants = plan.plants.head(map_names.BEST_LISTED).itertuples()
    return "Plants, USD/MWh", [(plant.district, f"{plant.lcoe_usd_mwh:.1f}") for plant in plants]


def _draw_sites(axes: Axes, plan: SitePlan) -> Legend:
    """Draw the map's layers from the bottom up, and return their legend."""
    area = plan.map.area
    outline = dissolve(area.zones.geometry)
    is_crowded = len(area.zones) > map_names.MOST_NAMED_ZONES or len(plan.zones) > _CROWD_OF_ZONES
    line_width = 0.35 if is_crowded else 1.0
    around = ground.draw_ground(axes, area)
    land = _draw_land(axes, plan, line_width)
    borders = ground.draw_borders(axes, area, look.DISTRICT_ON_PALE)
    lakes = ground.draw_lakes(axes, area)
    draw_graticule(axes, outline)
    borders.insert(0, ground.draw_outline(axes, area, outline))
    networks = _draw_networks(axes, plan, line_width)
    plants: list[Line2D] = []
    if plan.plants is not None and len(plan.plants):
        draw_shapes(axes, plan.plants.geometry, facecolor=palette.PLANT, zorder=4)
        plants = axes.plot(plan.plants["lon"], plan.plants["lat"], ls="", label="Plant", **_PLANT)
    lettering = ground.start_lettering_with_locator(axes, area)
    map_names.name_sites(lettering, plan)
    symbols = draw_lettering(axes, lettering)
    heading = "Zones' LCOE, USD/MWh" if site_layers.zone_shades(plan) else None
    return Legend([*plants, *land, *networks, *borders, *symbols, *lakes, *around], None, heading)


def _draw_land(axes: Axes, plan: SitePlan, line_width: float) -> list[Artist]:
    """Draw the zones over the land that is none, and return the keys."""
    layers = site_layers.ground_layers(plan)
    shades = site_layers.zone_shades(plan)
    for layer in layers:
        draw_shapes(axes, layer.shapes, facecolor=layer.colour)
    zones = as_geometry_array(plan.zones.geometry)
    for shade in shades:
        draw_shapes(
            axes, zones[shade.rows], facecolor=shade.colour, edgecolor="white", lw=line_width**2 / 2
        )
    in_legend: list[palette.Shade | site_layers.StyledShapes] = [*shades, *reversed(layers)]
    return [Patch(facecolor=entry.colour, label=entry.label, **_SWATCH) for entry in in_legend]


def _draw_networks(axes: Axes, plan: SitePlan, line_width: float) -> list[Artist]:
    """Draw the grid and the other layers to be near, and return the keys."""
    keys: list[Artist] = []
    for i, layer in enumerate(site_layers.network_layers(plan)):
        points = shapely.get_coordinates(parts_of(layer.shapes, shapely.GeometryType.POINT))
        axes.plot(*points.T, "s", color=layer.colour, markersize=2.5)
        zorder = 1.5 - i / 100  # each lies under the one before
        width = line_width * layer.width
        draw_shapes(axes, layer.shapes, edgecolor=layer.colour, linewidth=width, zorder=zorder)
        key = Line2D(
            [],
            [],
            color=layer.colour,
            linewidth=0.9 * layer.width,
            marker="s" if len(points) else "",
            markersize=2.5,
            label=layer.label,
        )
        keys.append(key)
    substations = shapely.get_coordinates(site_layers.substation_points(plan).geometry)
    if len(substations):
        keys += axes.plot(*substations.T, ls="", label="Substation", **_SUBSTATION)
    return keys
