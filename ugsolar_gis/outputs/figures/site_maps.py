"""The map of buildable zones and plants, on a page or on the user's axes."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ugsolar_gis.geo.polygons import as_array, parts_of
from ugsolar_gis.notes import Caution, of_kind
from ugsolar_gis.outputs import palette, site_layers
from ugsolar_gis.outputs.figures.drawing import Style, draw, users_axes
from ugsolar_gis.outputs.figures.labels import Labels
from ugsolar_gis.outputs.figures.maps import (
    BEST,
    NAMED_ZONES,
    borders,
    ground,
    surroundings,
    titled,
)
from ugsolar_gis.outputs.figures.page import Legend, finish, page, side
from ugsolar_gis.outputs.wording import in_all, sites_title

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.siting import SitePlan

_PARKS = "Parks and reserves are NOT excluded"


def write_sites(plan: SitePlan, path: Path) -> None:
    mapped, table = plan.map, plan.zones if plan.plants is None else plan.plants
    best = table.head(BEST).itertuples()
    if plan.plants is None:
        heading, rows = "Best zones", [(r.district, f"{r.capacity_mw:,.0f} MW") for r in best]
    else:
        heading, rows = "Plants, USD/MWh", [(r.district, f"{r.lcoe_usd_mwh:.1f}") for r in best]
    ruled_out = "; ".join(plan.exclusions["criterion"])
    notes = [*plan.findings, f"Excluded: {ruled_out}.", *of_kind(plan.notes, Caution)]
    notes.append("report.html has the assumptions and methods.")
    with page(sites_title(plan), " · ".join([mapped.area.name, *in_all(table)])) as (fig, axes):
        side(fig, _sites(axes, plan), heading, rows)
        if not plan.parks_excluded:
            alert = {"facecolor": "#fff3cd", "edgecolor": "#b00020", "pad": 5}
            fig.text(0.98, 0.96, _PARKS, ha="right", weight="bold", color="#b00020", bbox=alert)
        finish(fig, notes, plan.credits, path)


def plot_sites(plan: SitePlan, axes: Axes | None) -> Axes:
    with users_axes(axes, 8.5, 7) as axes:
        title = sites_title(plan) + f"\n{_PARKS}" * (not plan.parks_excluded)
        return titled(axes, title, _sites(axes, plan))


def _sites(axes: Axes, plan: SitePlan) -> Legend:
    area, shades = plan.map.area, site_layers.zone_shades(plan)
    keys: list[Artist] = []
    ground(axes, area)
    for label, colour, shapes, _ in site_layers.ground(plan):
        draw(axes, shapes, facecolor=colour)
        keys.insert(0, Patch(facecolor=colour, edgecolor=palette.MUTED, lw=0.3, label=label))
    zones = as_array(plan.zones.geometry)
    width = 0.35 if len(area.zones) > NAMED_ZONES or len(plan.zones) > 300 else 1.0
    for shade in shades:
        draw(axes, zones[shade.rows], facecolor=shade.colour, edgecolor="white", lw=width**2 / 2)
    for i, (label, colour, shapes, bold) in enumerate(site_layers.networks(plan)):
        points = shapely.get_coordinates(parts_of(shapes, shapely.GeometryType.POINT))
        axes.plot(*points.T, "s", color=colour, markersize=2.5)
        draw(axes, shapes, edgecolor=colour, linewidth=width * bold, zorder=1.5 - i / 10)
        keys.append(Line2D([], [], color=colour, linewidth=0.9 * bold, label=label))
    substations = shapely.get_coordinates(site_layers.substations(plan).geometry)
    if len(substations):
        square: Style = {"marker": "s", "ls": "", "mec": "white", "mew": 0.5, "ms": 4}
        keys += axes.plot(*substations.T, color=palette.TRANSMISSION, label="Substation", **square)
    keys += borders(axes, area)
    labels = Labels(axes)
    if plan.plants is not None:
        draw(axes, plan.plants.geometry, facecolor=palette.PLANT, zorder=4)
        look: Style = {"marker": "o", "ls": "", "color": palette.PLANT, "mec": "white", "ms": 7}
        keys[:0] = axes.plot(
            plan.plants["lon"], plan.plants["lat"], label="Plant", zorder=7, **look
        )
    labels.mark(site_layers.best(plan), aside=plan.plants is not None)
    labels.name(area.zones.head(NAMED_ZONES if len(area.zones) <= NAMED_ZONES else 0))
    surroundings(labels, area)
    return Legend("Zones' LCOE, USD/MWh" if shades else "", shades, keys)
