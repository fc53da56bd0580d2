"""The isodose map, on a page or on the user's axes, and the ground that every map has."""

from pathlib import Path

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ugsolar_gis.errors import ordinal
from ugsolar_gis.geo.polygons import as_array, dissolve
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import context, palette
from ugsolar_gis.outputs.figures.drawing import Style, draw, users_axes, view_of
from ugsolar_gis.outputs.figures.labels import Labels
from ugsolar_gis.outputs.figures.locator import locator
from ugsolar_gis.outputs.figures.page import Legend, finish, frame, page, side
from ugsolar_gis.outputs.wording import averages, band_decimals, shortened
from ugsolar_gis.solar.units import pretty

BEST, NAMED_ZONES = 10, 45
WATER: Style = {"facecolor": palette.WATER, "edgecolor": palette.SHORE, "linewidth": 0.4}
_PEAK: Style = {"facecolor": "none", "edgecolor": palette.CONCENTRATED, "linewidth": 1.5}
_HATCH: Style = {"facecolor": "none", "edgecolor": palette.MUTED, "linewidth": 0, "hatch": "///"}


def write_map(result: IsodoseMap, path: Path) -> None:
    average, digits = f"on average {', '.join(averages(result))}", band_decimals(result.bands)
    best = result.districts.dropna(subset="mean").head(BEST)
    heading, rows = (
        "Best districts, by mean",
        [(r.district, f"{r.mean:,.{digits}f}") for r in best.itertuples()],
    )
    if result.ranked_nationally:
        ranks = (ordinal(int(rank)) for rank in best["national_rank"].fillna(0))
        heading = "Mean, and national rank"
        rows = [(name, f"{mean}, {rank}") for (name, mean), rank in zip(rows, ranks, strict=True)]
    notes = [f"The concentrated area is {result.rule}.", result.lead, *result.notes]
    title, about = result.title, [result.area.name, result.about.label, average]
    if len(result.area.others) and len(result.area.name) <= 24:
        title = f"{about.pop(0)}: {title}"
    with page(title, " · ".join(about)) as (fig, axes):
        side(fig, _isodoses(axes, result), heading, rows)
        finish(fig, notes, result.credits, path)


def plot_map(result: IsodoseMap, axes: Axes | None) -> Axes:
    with users_axes(axes, 8.5, 7) as axes:
        title = f"{result.title}\n{result.area.name} · {result.about.label}"
        return titled(axes, title, _isodoses(axes, result))


def titled(axes: Axes, title: str, legend: Legend) -> Axes:
    handles = [*legend.swatches(), *legend.keys]
    axes.set_title(title)
    axes.legend(handles=handles, title=legend.heading, loc="upper left", bbox_to_anchor=(1, 1))
    return axes


def _isodoses(axes: Axes, result: IsodoseMap) -> Legend:
    area, shades = result.area, palette.band_shades(result.bands)
    ground(axes, area)
    for shade, shape in zip(shades, result.bands.geometry, strict=True):
        draw(axes, shape, facecolor=shade.colour)
    draw(axes, result.extrapolated, **_HATCH)
    shared = borders(axes, area)
    draw(axes, result.lines.geometry, edgecolor=palette.ISODOSE, linewidth=0.55)
    draw(axes, result.concentrated.geometry, edgecolor="white", linewidth=2.6, alpha=0.7)
    draw(axes, result.concentrated.geometry, **_PEAK)
    labels = Labels(axes)
    if len(area.zones) > 1:
        labels.mark(as_array(result.districts.dropna(subset="mean").geometry)[:BEST])
    labels.name(result.districts.head(NAMED_ZONES if len(area.zones) <= NAMED_ZONES else 0))
    named = {region: area.label(region) for region in set(area.regions)}
    labels.regions(result.districts.assign(region=result.districts["region"].map(named)))
    surroundings(labels, area)
    labels.levels(result.lines, band_decimals(result.bands))

    keys = [
        Line2D([], [], color=palette.ISODOSE, linewidth=0.7, label="Isodose"),
        Patch(label="Concentrated area", **_PEAK),
    ]
    if not result.extrapolated.is_empty:
        keys.append(Patch(label="Extrapolated", **_HATCH))
    if (result.districts["coverage_pct"] < 99.5).any():
        keys.append(Patch(facecolor=palette.NO_DATA, label="No data"))
    return Legend(shortened(pretty(result.unit), 24), shades[::-1], keys + shared)


def ground(axes: Axes, area: Area) -> None:
    frame(axes, area.bounds, margin=0.12 if len(area.others) else 0.03)
    around = context.neighbours(area, view_of(axes)).geometry
    draw(axes, around, facecolor=palette.NEIGHBOUR, edgecolor=palette.FAINT, linewidth=0.5)
    draw(axes, area.lakes.geometry, **WATER)
    draw(axes, area.land, facecolor=palette.NO_DATA)


def surroundings(labels: Labels, area: Area) -> None:
    """The main towns and, around a selection, its neighbours' names and a locator."""
    view = view_of(labels.axes)
    if len(area.others):
        labels.taken.append(
            locator(labels.axes, [*area.zones.geometry, *area.others.geometry], area.land)
        )
    labels.towns(context.main_towns(area, view))
    if len(around := context.neighbours(area, view)) <= NAMED_ZONES:
        labels.name(around, color=palette.MUTED)


def borders(axes: Axes, area: Area) -> list[Artist]:
    """Draw them, and return the keys that every map has."""
    thin = 0.3 if len(area.zones) < 400 else 0.12
    draw(axes, area.zones.geometry, edgecolor=palette.BORDER, linewidth=thin, alpha=0.7)
    regions = [dissolve(group.geometry) for _, group in area.zones.groupby("region")]
    draw(axes, regions, edgecolor=palette.INK, linewidth=0.8)
    return [
        Line2D(
            [],
            [],
            color=palette.INK,
            linewidth=0.8,
            label="Selection" if len(area.others) else "Region",
        ),
        Line2D([], [], color=palette.BORDER, linewidth=0.4, label="District"),
        Patch(label="Lake", **WATER),
    ]
