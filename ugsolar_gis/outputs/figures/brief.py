"""A place's brief: one A4 page."""

import datetime
import textwrap
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ugsolar_gis.errors import ordinal
from ugsolar_gis.geo.polygons import as_array, dissolve
from ugsolar_gis.jobs.places.brief import PlaceBrief
from ugsolar_gis.outputs import context, palette
from ugsolar_gis.outputs.figures.drawing import draw, figure, users_axes, view_of
from ugsolar_gis.outputs.figures.labels import Labels
from ugsolar_gis.outputs.figures.locator import locator
from ugsolar_gis.outputs.figures.maps import NAMED_ZONES, WATER
from ugsolar_gis.outputs.figures.page import Legend, frame

_A4 = 210 / 25.4, 297 / 25.4  # inches
_LEFT, _RIGHT = 0.08, 0.93
_MOST_BANDS = 7
_LEAST_VIEW = 0.25  # degrees either way; the model sees nothing finer than 15 km


def write_brief(brief: PlaceBrief, path: Path) -> None:
    with figure(*_A4) as fig:
        fig.text(_LEFT, 0.945, f"Solar power: {brief.place}", size=19, weight="bold")
        basis = "At that spot" if brief.where.spot else "Means over its land"
        about = f"{basis} · {brief.country.resource.about.label} · {datetime.date.today():%d %B %Y}"
        fig.text(_LEFT, 0.925, about, color=palette.MUTED)
        _headlines(fig, brief)
        _text(fig, 0.838, brief.findings, size=9.5)
        legend = _map(fig.add_axes((_LEFT + 0.03, 0.385, 0.66, 0.345)), brief)
        title = {"title": legend.heading, "alignment": "left", "fontsize": 8}
        fig.legend(
            handles=legend.swatches(), loc="upper left", bbox_to_anchor=(0.775, 0.738), **title
        )
        _months(fig.add_axes((_LEFT + 0.03, 0.215, _RIGHT - _LEFT - 0.03, 0.115)), brief)
        sources = f"Sources: {'. '.join(brief.country.credits)}. Made with ugsolar-gis."
        caution = "These figures are for planning. Measure on the site before a large investment."
        notes = [note for note in brief.notes if note not in brief.remarks]
        _text(fig, 0.172, [" ".join([caution, *notes]), sources], size=7.5, color=palette.MUTED)
        fig.savefig(path, metadata={"Title": brief.place})


def plot_brief(brief: PlaceBrief, axes: Axes | None) -> Axes:
    with users_axes(axes, 8, 3) as axes:
        _months(axes, brief)
        return axes


def _text(
    fig: Figure, top: float, paragraphs: list[str], size: float, color: str = palette.INK
) -> None:
    text = "\n".join(textwrap.fill(each, int(950 / size)) for each in paragraphs)
    fig.text(_LEFT, top, text, size=size, color=color, va="top", linespacing=1.45)


def _headlines(fig: Figure, brief: PlaceBrief) -> None:
    error = brief.country.resource.about.error
    ranked = "as one district" if len(brief.districts) > 1 else f"{brief.districts[0]} district"
    cells = [
        (f"{brief.ghi:.2f}" + f" ± {error or 0:.2f}" * bool(error), "kWh/m² of sunlight\na day"),
        (f"{round(brief.pv, -1):,.0f}", "kWh a year from\n1 kWp of panels"),
        (
            f"{round(brief.pv_p90, -1):,.0f}".replace("nan", "–"),
            "kWh a year, nine\nchances in ten (P90)",
        ),
        (ordinal(brief.national_rank), f"of {len(brief.country.districts)} in Uganda,\n{ranked}"),
    ]
    for i, (number, meaning) in enumerate(cells):
        left = _LEFT + i * (_RIGHT - _LEFT) / len(cells)
        fig.text(left, 0.888, number, size=16, weight="bold", color=palette.ISODOSE)
        fig.text(left, 0.88, meaning, size=8.5, va="top")


def _map(axes: Axes, brief: PlaceBrief) -> Legend:
    country, spot = brief.country, brief.where.spot
    zones, chosen = country.area.zones, country.area.zones["district"].isin(brief.districts)
    own = dissolve(zones.geometry[chosen]) if spot else brief.where.outline
    shown = spot or brief.where.land
    frame(axes, shapely.union(shown.centroid.buffer(_LEAST_VIEW), shown).bounds, margin=0.06)
    view = shapely.box(*view_of(axes))
    draw(axes, country.area.lakes.geometry, **WATER)
    shades = _bands(axes, country.bands.assign(geometry=country.bands.intersection(view)))
    draw(axes, zones.geometry[zones.intersects(view)], edgecolor=palette.BORDER, linewidth=0.4)
    labels = Labels(axes)
    labels.taken.append(locator(axes, zones.geometry, as_array(own)))
    if spot:
        axes.plot(spot.x, spot.y, "*", ms=15, mfc=palette.CONCENTRATED, mec="white", zorder=7)
        labels.put(spot.x, spot.y + 13 * labels.per_point, brief.where.name, 8.5, weight="bold")
        labels.taken.append(spot.buffer(7 * labels.per_point))
    else:
        draw(axes, own, edgecolor="white", linewidth=3.2)
        draw(axes, own, edgecolor=palette.CONCENTRATED, linewidth=1.6)
    if brief.where.label:  # a user's zone, which is not among the districts that are named below
        middle = brief.where.point
        labels.put(middle.x, middle.y, brief.where.name, 8.5, weight="bold")
        labels.taken.append(own)
    land = zones.set_geometry(shapely.intersection(country.area.land, view), crs=zones.crs)
    land = land[shapely.area(land.geometry.to_numpy()) > view.area / 300]
    labels.name(land[chosen[land.index]])
    towns = context.main_towns(country.area, view.bounds)
    labels.towns([town for town in towns if not (spot and town[1].equals(spot))])
    labels.name(land[~chosen[land.index]].head(NAMED_ZONES), color="#444444")
    return Legend("Sunlight,\nkWh/m² a day", shades[::-1], [])


def _bands(axes: Axes, bands: gpd.GeoDataFrame) -> list[palette.Shade]:
    """Those in view, in the paler half of the ramp, which prints well under names."""
    bands = bands[~bands.is_empty]
    together = np.arange(len(bands)) // -(-len(bands) // _MOST_BANDS)
    bands = bands.dissolve(together, {"lower": "min", "upper": "max"})
    colours = palette.ramp(np.linspace(0.05, min(0.65, 0.14 * len(bands)), len(bands)))
    for colour, shape in zip(colours, bands.geometry, strict=True):
        draw(axes, shape, facecolor=colour, edgecolor="#c49a5c", linewidth=0.3)
    return [
        palette.Shade(low, high, f"{low:.1f} – {high:.1f}", colour, np.empty(0))
        for low, high, colour in zip(bands["lower"], bands["upper"], colours, strict=True)
    ]


def _months(axes: Axes, brief: PlaceBrief) -> None:
    months, worst = brief.months, brief.months["month"] == brief.worst
    bars = axes.bar(range(12), months["pv"], color=np.where(worst, palette.CONCENTRATED, "#f5b25c"))
    axes.bar_label(bars, [f"{v:.1f}" for v in months["pv"]], size=8, padding=1)
    look = {"rotation": 90, "color": "white", "weight": "bold", "ha": "center", "va": "center"}
    axes.text(float(worst.argmax()), months["pv"].min() / 2, "poorest", look)
    axes.set_xticks(
        range(12), [f"{row.month[:3]}\n{row.ghi:.1f}" for row in months.itertuples()], size=8
    )
    axes.set(yticks=[], xlim=(-0.55, 11.55), ylim=(0, 1.15 * months["pv"].max()))
    axes.spines[["top", "right", "left"]].set_visible(False)
    title = "kWh a day from 1 kWp, with the sunlight (kWh/m² a day) under each month"
    axes.set_title(title, loc="left", size=9, weight="bold")
