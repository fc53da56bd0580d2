"""A place's brief: one A4 page."""

import datetime
import textwrap
from pathlib import Path

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ugsolar_gis.errors import ordinal
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve
from ugsolar_gis.jobs.places.place_brief import PlaceBrief
from ugsolar_gis.outputs import footers, landmarks, look, map_names, palette
from ugsolar_gis.outputs.colour_bar import lay_out_colour_bar
from ugsolar_gis.outputs.figures import ground
from ugsolar_gis.outputs.figures.drawing import (
    POINTS_PER_INCH,
    Style,
    draw_with_pen,
    new_figure,
    users_axes,
    view_of,
)
from ugsolar_gis.outputs.figures.labels import draw_lettering, start_lettering
from ugsolar_gis.outputs.figures.legend import Legend, draw_colour_bar, legend_keywords
from ugsolar_gis.outputs.figures.locator import draw_locator
from ugsolar_gis.outputs.figures.map_frame import frame_map
from ugsolar_gis.outputs.figures.map_page import write_footer
from ugsolar_gis.outputs.isodose_labels import label_isodoses
from ugsolar_gis.outputs.lettering import PLACE, Lettering
from ugsolar_gis.outputs.shading import make_shading_within
from ugsolar_gis.outputs.wording import shorten_text
from ugsolar_gis.solar.uncertainty import format_with_uncertainty, round_to_uncertainty

_A4_WIDTH_INCHES = 210 / 25.4
_A4_HEIGHT_INCHES = 297 / 25.4
# Places are shares of the page, from its lower left corner.
_LEFT = 0.08
_RIGHT = 0.93
_LEGEND_LEFT = 0.79
_HEADLINE_INDENTS = (0, 0.215, 0.48, 0.68)
# A box is its left, bottom, width and height.
_MAP_BOX = (_LEFT + 0.03, 0.335, 0.66, 0.405)
_COLOUR_BAR_BOX = (_LEGEND_LEFT, 0.48, 0.2, 0.24)
_MONTHS_BOX = (_LEFT + 0.03, 0.165, _RIGHT - _LEFT - 0.03, 0.115)

_LEAST_VIEW_DEGREES = 0.25  # either way; the model sees nothing finer than 15 km
_LEAST_NAMED_FITS = 300  # a district is named if it would fit fewer times into the view
_OWN_OUTLINE = look.Pen("This area", palette.INK, 1.6)
_SPOT: Style = {
    "marker": "*",
    "markersize": 14,
    "markerfacecolor": palette.INK,
    "markeredgecolor": "white",
    "markeredgewidth": 0.7,
    "linestyle": "",
    "zorder": 7,
}


def write_brief(brief: PlaceBrief, path: Path) -> None:
    """Save the page: its headlines and findings, a map, and the yield by month."""
    with new_figure(_A4_WIDTH_INCHES, _A4_HEIGHT_INCHES) as fig:
        _write_title(fig, brief)
        _write_headlines(fig, brief)
        findings = "\n".join(textwrap.fill(finding, 100) for finding in brief.findings)
        fig.text(_LEFT, 0.841, findings, size=9.5, va="top", linespacing=1.4)
        legend = _draw_map(fig.add_axes(_MAP_BOX), brief)
        if legend.bar is not None:
            draw_colour_bar(fig.add_axes(_COLOUR_BAR_BOX), legend.bar)
        fig.legend(bbox_to_anchor=(_LEGEND_LEFT, 0.463), **legend_keywords(legend))
        _draw_months(fig.add_axes(_MONTHS_BOX), brief)
        width_points = (_RIGHT - _LEFT) * _A4_WIDTH_INCHES * POINTS_PER_INCH
        write_footer(
            fig,
            (_LEFT, 0.118),
            width_points,
            footers.brief_footer(brief),
            brief.national_map.credits,
        )
        fig.savefig(path, metadata={"Title": brief.place})


def plot_brief(brief: PlaceBrief, axes: Axes | None) -> Axes:
    """Draw the yield by month, on the user's axes or on new ones."""
    with users_axes(axes, 8, 3) as axes:
        _draw_months(axes, brief)
        return axes


def _write_title(fig: Figure, brief: PlaceBrief) -> None:
    title = shorten_text(f"Solar power: {brief.place}", 62)
    size = min(19, 790 / len(title))  # a long title is smaller, to fit the page
    fig.text(_LEFT, 0.945, title, size=size, weight="bold")
    extent = "At that spot" if brief.found_place.spot else "Means over its land"
    subtitle = (
        f"{extent} · {brief.national_map.resource.about.label} · {datetime.date.today():%d %B %Y}"
    )
    fig.text(_LEFT, 0.925, subtitle, color=palette.MUTED)


def _write_headlines(fig: Figure, brief: PlaceBrief) -> None:
    """Write four large figures across the page, each with its meaning under it."""
    errors = brief.errors
    ranked = "as one district" if len(brief.districts) > 1 else f"{brief.districts[0]} district"
    headlines = [
        (format_with_uncertainty(brief.ghi, errors.ghi), "kWh/m² of sunlight\na day"),
        (format_with_uncertainty(brief.pv, errors.pv), "kWh a year from\n1 kWp of panels"),
        (round_to_uncertainty(brief.pv_p90, errors.pv), "kWh a year, nine\nchances in ten (P90)"),
        (
            ordinal(brief.national_rank),
            f"of {len(brief.national_map.districts)} in Uganda,\n{ranked}",
        ),
    ]
    for indent, (number, meaning) in zip(_HEADLINE_INDENTS, headlines, strict=True):
        fig.text(_LEFT + indent, 0.888, number, size=16, weight="bold", color=palette.ISODOSE)
        fig.text(_LEFT + indent, 0.88, meaning, size=8.5, va="top")


def _draw_map(axes: Axes, brief: PlaceBrief) -> Legend:
    """Draw the sunlight in and around the place, which is a spot or an area."""
    area = brief.national_map.area
    spot = brief.found_place.spot
    place = spot or brief.found_place.land
    least_view = place.centroid.buffer(_LEAST_VIEW_DEGREES)
    frame_map(axes, shapely.union(least_view, place).bounds, margin=0.06)
    country = dissolve(area.zones.geometry)
    shading = make_shading_within(brief.national_map, view_of(axes))
    ground.draw_shading(axes, shading, country)

    keys: list[Artist] = [draw_with_pen(axes, shading.isodoses.geometry, look.ISODOSE)]
    keys.append(
        draw_with_pen(axes, area.zones.geometry, look.DISTRICT._replace(points=0.8, opacity=0.9))
    )
    keys += ground.draw_lakes(axes, area)
    if country.boundary.intersects(shapely.box(*view_of(axes))):
        keys.append(draw_with_pen(axes, country, look.OUTLINE))
    lettering = start_lettering(axes)
    if spot:
        (place_key,) = axes.plot(spot.x, spot.y, label="This place", **_SPOT)
        on_locator = spot.buffer(0.08)
        avoided_lines = as_geometry_array([])
    else:
        place_key = draw_with_pen(axes, brief.found_place.outline, _OWN_OUTLINE)
        on_locator = place
        avoided_lines = as_geometry_array(brief.found_place.outline.boundary)

    lettering.reserve(draw_locator(axes, country, as_geometry_array(on_locator)))
    _name_places(lettering, brief)
    label_isodoses(lettering, shading, avoided_lines)
    map_names.name_surroundings(lettering, area)
    keys += draw_lettering(axes, lettering)
    return Legend(
        [place_key, *keys], lay_out_colour_bar(brief.national_map, shading, least_gap=0.055)
    )


def _name_places(lettering: Lettering, brief: PlaceBrief) -> None:
    """Name the place itself, then the towns and the districts in view, its own first."""
    area = brief.national_map.area
    place = brief.found_place
    if place.spot:
        lettering.put_beside(
            (place.spot.x, place.spot.y), shorten_text(place.name, 30), PLACE, gap=7
        )
    elif place.label:  # a user's zone, which is not among the districts that are named below
        lettering.name_zones([place.name], as_geometry_array(place.land), PLACE)
    lettering.name_towns(landmarks.main_towns(area, lettering.view))
    lettering.name_summits(landmarks.summits(area))

    view = shapely.box(*lettering.view)
    land_in_view = shapely.intersection(area.land, view)
    names = area.zones["district"]
    is_large = shapely.area(land_in_view) > view.area / _LEAST_NAMED_FITS
    is_own = names.isin(brief.districts).to_numpy()
    own_first = np.append(np.flatnonzero(is_large & is_own), np.flatnonzero(is_large & ~is_own))
    named = own_first[: map_names.MOST_NAMED_ZONES]
    lettering.name_zones(names.iloc[named], land_in_view[named])


def _draw_months(axes: Axes, brief: PlaceBrief) -> None:
    """Draw a bar for each month's yield, and mark the poorest."""
    yields = brief.months["pv"]
    is_worst = brief.months["month"] == brief.worst_month
    colours = np.where(is_worst, palette.CONCENTRATED, palette.SUNLIT)
    bars = axes.bar(range(12), yields, color=colours)
    axes.bar_label(bars, [f"{kwh:.1f}" for kwh in yields], size=8, padding=1)
    style = {"rotation": 90, "color": "white", "weight": "bold", "ha": "center", "va": "center"}
    axes.text(float(is_worst.argmax()), yields.min() / 2, "poorest", style)
    labels = [f"{row.month[:3]}\n{row.ghi:.1f}" for row in brief.months.itertuples()]
    axes.set_xticks(range(12), labels, size=8)
    axes.set(yticks=[], xlim=(-0.55, 11.55), ylim=(0, 1.15 * yields.max()))
    axes.spines[["top", "right", "left"]].set_visible(False)
    title = "kWh a day from 1 kWp, with the sunlight (kWh/m² a day) under each month"
    axes.set_title(title, loc="left", size=9, weight="bold")
