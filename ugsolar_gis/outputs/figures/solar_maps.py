"""The isodose map, on a page or on the user's axes."""

from pathlib import Path

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ugsolar_gis.errors import ordinal
from ugsolar_gis.geo.polygons import dissolve
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import footers, landmarks, look, map_names, palette
from ugsolar_gis.outputs.captions import map_caption
from ugsolar_gis.outputs.colour_bar import lay_out_colour_bar
from ugsolar_gis.outputs.figures import ground
from ugsolar_gis.outputs.figures.drawing import Style, draw_shapes, draw_with_pen, map_axes, view_of
from ugsolar_gis.outputs.figures.labels import draw_lettering
from ugsolar_gis.outputs.figures.legend import Legend, draw_legend_beside
from ugsolar_gis.outputs.figures.map_page import (
    draw_graticule,
    draw_legend_column,
    new_map_page,
    save_page,
)
from ugsolar_gis.outputs.shading import Shading, make_shading
from ugsolar_gis.outputs.wording import band_decimals

_HATCH: Style = {"facecolor": "none", "edgecolor": look.HATCH.colour, "hatch": "////"}
_STIPPLE: Style = {"facecolor": "none", "edgecolor": palette.STIPPLE, "linewidth": 0, "hatch": ".."}
_LONGEST_AREA_IN_TITLE = 24  # characters; a longer name goes under the title
_BAR_FIGURES_APART = 22  # points


def write_map(result: IsodoseMap, shading: Shading, path: Path) -> None:
    """Draw a solar map on a page, with its legend, best districts and footer, and save it."""
    caption = map_caption(result)
    title = caption.title
    subtitle = [*caption.figures, caption.source]
    if len(caption.area) <= _LONGEST_AREA_IN_TITLE:
        title = f"{caption.area}: {title}"
    else:
        subtitle.insert(0, caption.area)
    with new_map_page(title, " · ".join(subtitle), landmarks.land_bounds(result.area)) as (
        fig,
        axes,
    ):
        legend = _draw_map(axes, result, shading, number_the_best=True)
        heading, rows = _list_best_districts(result)
        draw_legend_column(fig, legend, heading, rows)
        save_page(fig, footers.map_footer(result, shading), caption.credits, path)


def plot_map(result: IsodoseMap, axes: Axes | None) -> Axes:
    """Draw a solar map and its legend on the user's axes, or on new ones."""
    caption = map_caption(result)
    with map_axes(axes) as axes:
        axes.set_title(f"{caption.title}\n{caption.area} · {caption.source}")
        draw_legend_beside(
            axes, _draw_map(axes, result, make_shading(result), number_the_best=False)
        )
        return axes


def _list_best_districts(result: IsodoseMap) -> tuple[str, list[tuple[str, str]]]:
    """Give the heading and the rows of the list beside the map."""
    best = result.districts.dropna(subset="mean").head(map_names.BEST_LISTED)
    digits = band_decimals(result.bands)
    figures = [f"{mean:,.{digits}f}" for mean in best["mean"]]
    if result.ranked_nationally:
        heading = "Mean, and national rank"
        ranks = [ordinal(int(rank)) for rank in best["national_rank"].fillna(0)]
        figures = [f"{mean}, {rank}" for mean, rank in zip(figures, ranks, strict=True)]
    elif len(best) > 1:
        heading = f"Best {result.area.zone_word}s, by mean"
    else:
        heading = "Mean"
    return heading, list(zip(best["district"], figures, strict=True))


def _draw_map(axes: Axes, result: IsodoseMap, shading: Shading, *, number_the_best: bool) -> Legend:
    """Draw the map's layers from the bottom up, and return their legend."""
    area = result.area
    outline = dissolve(area.zones.geometry)
    around = ground.draw_ground(axes, area)
    gaps: list[Artist] = []
    if landmarks.has_gaps(result.districts):
        draw_shapes(axes, outline, facecolor=palette.NO_DATA)
        gaps.append(Patch(facecolor=palette.NO_DATA, label="No data"))
    ground.draw_shading(axes, shading, outline)
    borders = ground.draw_borders(axes, area, look.DISTRICT)
    isodoses = [draw_with_pen(axes, lines, pen) for pen, lines in shading.lines_by_pen()]
    marked = _draw_marked_land(axes, result)
    lakes = ground.draw_lakes(axes, area)
    draw_graticule(axes, outline)
    borders.insert(0, ground.draw_outline(axes, area, outline))

    lettering = ground.start_lettering_with_locator(axes, area)
    if number_the_best:
        lettering.number(map_names.best_districts(result))
    map_names.name_solar_map(lettering, result, shading)
    symbols = draw_lettering(axes, lettering)
    _, height = lettering.size
    bar = lay_out_colour_bar(result, shading, least_gap=_BAR_FIGURES_APART / height)
    return Legend([*marked, *isodoses, *borders, *symbols, *lakes, *gaps, *around], bar)


def _draw_marked_land(axes: Axes, result: IsodoseMap) -> list[Artist]:
    """Hatch the concentrated area and stipple the extrapolated one. Returns their keys."""
    keys: list[Artist] = []
    if len(result.concentrated):
        pen = look.CONCENTRATED
        parts = landmarks.visible_parts(result.concentrated.geometry, view_of(axes))
        draw_shapes(axes, result.concentrated.geometry, linewidth=0, **_HATCH)
        draw_with_pen(axes, parts, pen)
        keys.append(Patch(label=pen.label, linewidth=pen.points, **_HATCH))
    if not result.extrapolated.is_empty:
        draw_shapes(axes, result.extrapolated, **_STIPPLE)
        keys.append(Patch(label="Extrapolated", **_STIPPLE))
    return keys
