"""``map.png``: the isodose map and the map of buildable zones."""

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.polygons import as_array, dissolve, parts_of
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import degree_ticks, draw, figure, shortened
from ugsolar_gis.outputs.palette import Shade
from ugsolar_gis.solar.units import pretty

if TYPE_CHECKING:
    from ugsolar_gis.jobs.isodoses.result import Run, SolarMap
    from ugsolar_gis.jobs.siting.siting import Sites

_SIZE = 11.0, 10.0  # inches
_MAP_BOX = 0.05, 0.135, 0.715, 0.775
_SIDE = 0.785
_HALO = [withStroke(linewidth=2, foreground="white", alpha=0.85)]
_BEST, _NAMED_ZONES, _NAMED_REGIONS, _LEGEND_ROWS = 10, 45, 10, 18
_WATER: dict[str, Any] = {"facecolor": palette.WATER, "edgecolor": palette.SHORE, "linewidth": 0.4}
_PEAK: dict[str, Any] = {"facecolor": "none", "edgecolor": palette.CONCENTRATED, "linewidth": 1.5}
_HATCH: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": palette.MUTED,
    "linewidth": 0,
    "hatch": "///",
}


class _Labels:
    """Places text on a map, skipping any that would cover earlier text."""

    def __init__(self, axes: Axes) -> None:
        self.axes, self.taken = axes, list[shapely.Geometry]()
        self.per_point = float(np.ptp(axes.get_xlim())) / (_SIZE[0] * _MAP_BOX[2] * 72)

    def put(self, x: float, y: float, text: str, size: float, **style: Any) -> bool:
        half = np.array([0.33 * len(text) + 0.4, 0.7]) * size * self.per_point
        box = shapely.box(x - half[0], y - half[1], x + half[0], y + half[1])
        box = shapely.affinity.rotate(box, style.get("rotation", 0))
        if shapely.intersects(box, self.taken).any():
            return False
        self.taken.append(box)
        halo: dict[str, Any] = {} if "bbox" in style else {"path_effects": _HALO}
        self.axes.text(
            x, y, text, size=size, ha="center", va="center", clip_on=True, **halo | style
        )
        return True

    def mark(self, shapes: Any) -> None:
        """Number the best zones, stepping aside where two would touch."""
        disc = {"boxstyle": "circle,pad=0.22", "facecolor": palette.INK, "edgecolor": "white"}
        step = 13 * self.per_point
        for rank, (x, y) in enumerate(shapely.get_coordinates(shapely.point_on_surface(shapes)), 1):
            for turn in range(40):
                reach = step * np.ceil(turn / 8)
                at = x + reach * np.cos(turn * np.pi / 4), y + reach * np.sin(turn * np.pi / 4)
                if self.put(*at, str(rank), 7, color="white", weight="bold", bbox=disc, zorder=6):
                    self.axes.plot(
                        [x, at[0]], [y, at[1]], color=palette.INK, linewidth=0.6, zorder=5
                    )
                    break

    def name(self, zones: Any) -> None:
        for row in zones[~zones.is_empty].itertuples():
            at = row.geometry.point_on_surface()
            for drop in (0, 11 * self.per_point):
                if self.put(at.x, at.y - drop, shortened(row.district, 22), 7):
                    break

    def regions(self, districts: Any) -> None:
        """Name each region near the middle of its land, where there is room."""
        groups = districts[~districts.is_empty].groupby("region")
        for name, group in groups if 1 < len(groups) <= _NAMED_REGIONS else ():
            middle = shapely.multipolygons(parts_of(group.geometry)).centroid
            spots = shapely.point_on_surface(as_array(group.geometry))
            for spot in spots[np.argsort(shapely.distance(spots, middle))[:8]]:
                if self.put(spot.x, spot.y, shortened(name.upper(), 22), 10, weight="bold"):
                    break

    def levels(self, lines: Any, digits: int) -> None:
        for row in lines.itertuples():
            parts = parts_of(row.geometry, shapely.GeometryType.LINESTRING)
            for line in parts[np.argsort(-shapely.length(parts))[:5]]:
                count = min(int(line.length / self.per_point / 260 + 0.75), 3)
                for place in (np.arange(count) + 0.5) / count * line.length if count else ():
                    ends = place + np.array([-9, 0, 9]) * self.per_point
                    a, at, b = shapely.get_coordinates(shapely.line_interpolate_point(line, ends))
                    angle = (np.degrees(np.arctan2(*(b - a)[::-1])) + 90) % 180 - 90
                    text = f"{row.level:,.{digits}f}"
                    self.put(
                        at[0], at[1], text, 7, rotation=angle, color=palette.ISODOSE, style="italic"
                    )


def _base(fig: Figure, run: "Run", lakes: Any, title: str, subtitle: str) -> Axes:
    """The frame, titles, lakes and bare land."""
    west, south, east, north = run.zones.total_bounds
    east_km, north_km = km_per_degree((south + north) / 2)
    shape = _SIZE[1] * _MAP_BOX[3] / (_SIZE[0] * _MAP_BOX[2]) * east_km / north_km
    half = 0.53 * max(east - west, (north - south) / shape)
    axes = fig.add_axes(_MAP_BOX)
    axes.set_xlim((west + east) / 2 - half, (west + east) / 2 + half)
    axes.set_ylim((south + north) / 2 - half * shape, (south + north) / 2 + half * shape)
    degree_ticks(axes)
    fig.text(_MAP_BOX[0], 0.957, shortened(title, 70), size=17, weight="bold")
    fig.text(_MAP_BOX[0], 0.928, shortened(subtitle, 120), size=10.5, color=palette.MUTED)
    draw(axes, lakes.geometry, **_WATER)
    draw(axes, run.land, facecolor=palette.NO_DATA)
    _scale_bar(axes, float(east_km))
    return axes


def _scale_bar(axes: Axes, east_km: float) -> None:
    across = float(np.ptp(axes.get_xlim())) * east_km
    power = 10 ** np.floor(np.log10(across / 5))
    km = max(step * power for step in (1, 2, 5) if step * power <= across / 5)
    place: dict[str, Any] = {"transform": axes.transAxes, "zorder": 8}
    for i, colour in enumerate((palette.INK, "white")):
        left = 0.035 + i * km / 2 / across
        axes.barh(0.94, km / 2 / across, 0.007, left, color=colour, ec=palette.INK, lw=0.6, **place)
    for share, text in ((0, "0"), (0.5, f"{km / 2:g}"), (1, f"{km:g} km")):
        axes.text(
            0.035 + share * km / across,
            0.95,
            text,
            size=8,
            ha="center",
            path_effects=_HALO,
            **place,
        )
    arrow = {"arrowstyle": "-|>", "color": palette.INK}
    axes.annotate(
        "N", (0.965, 0.975), (0.965, 0.915), "axes fraction", arrowprops=arrow, ha="center"
    )


def _borders(axes: Axes, run: "Run") -> None:
    thin = 0.3 if len(run.zones) < 400 else 0.12
    draw(axes, run.zones.geometry, edgecolor=palette.BORDER, linewidth=thin, alpha=0.7)
    regions = [dissolve(group.geometry) for _, group in run.zones.groupby("region")]
    draw(axes, regions, edgecolor=palette.INK, linewidth=0.8)


def _side(
    fig: Figure, heading: str, shades: list[Shade], keys: list[Any], best: str, rows: list[tuple]
) -> None:
    """The legend, and the list of the best under it."""
    shades = shades[:: -(-len(shades) // _LEGEND_ROWS) or 1]
    swatches = [Patch(fc=s.colour, ec=palette.MUTED, lw=0.3, label=s.label) for s in shades]
    keys = [
        *keys,
        Line2D([], [], color=palette.INK, linewidth=0.8, label="Region"),
        Line2D([], [], color=palette.BORDER, linewidth=0.4, label="District"),
        Patch(label="Lake", **_WATER),
    ]
    top = _MAP_BOX[1] + _MAP_BOX[3]
    for handles, title in ((swatches, heading), (keys, None)):
        legend = fig.legend(
            handles=handles, title=title, loc="upper left", bbox_to_anchor=(_SIDE, top),
            alignment="left", borderpad=0, borderaxespad=0, labelspacing=0.45,
            title_fontproperties={"weight": "bold"},
        )  # fmt: skip
        top = legend.get_window_extent().y0 / fig.bbox.height - 0.022
    fig.text(_SIDE, top - 0.01, best, weight="bold")
    for rank, (name, value) in enumerate(rows, 1):
        y = top - 0.014 - 0.0195 * rank
        fig.text(_SIDE + 0.014, y, str(rank), ha="right", color=palette.MUTED)
        fig.text(_SIDE + 0.022, y, shortened(name, 18))
        fig.text(0.985, y, value, ha="right")


def _finish(fig: Figure, notes: list[str], credits: list[str], path: Path) -> None:
    """Add the notes and save, on a page that grows to hold them."""
    sources = f"Sources: {'. '.join(credits)}. WGS 84. Made with ugsolar-gis."
    text = "\n".join(textwrap.fill(part, 172) for part in (" ".join(filter(None, notes)), sources))
    block = fig.text(
        _MAP_BOX[0], 0.105, text, size=7.5, va="top", color=palette.MUTED, linespacing=1.4
    )
    bottom = min(block.get_window_extent().y0 / fig.dpi - 0.2, 0)
    fig.savefig(path, bbox_inches=Bbox([(0, bottom), _SIZE]), pil_kwargs={"compress_level": 3})


def area_name(run: "Run") -> str:
    """What to call the selection in a title."""
    names, regions = run.zones["district"], run.zones["region"].unique()
    if len(names) <= 3:
        return ", ".join(names)
    if run.options.keys() & {"district", "boundaries"}:
        return f"{len(names):,} zones"
    return f"{', '.join(regions)} Uganda" if run.options.get("region") else "Uganda"


def draw_map(result: "SolarMap", lakes: Any, path: Path) -> None:
    run, unit = result._run, pretty(result.unit)
    source = run.source.model.name + ("" if run.source.raster else " model")
    subtitle = f"{area_name(run)} · {source} · on average {', '.join(palette.averages(result))}"
    shades, digits = palette.band_shades(result.bands), palette.band_decimals(result.bands)
    best = result.districts.dropna(subset="mean").head(_BEST)
    with figure(*_SIZE) as fig:
        axes = _base(fig, run, lakes, result.field[result.variable].attrs["long_name"], subtitle)
        for shade, shape in zip(shades, result.bands.geometry, strict=True):
            draw(axes, shape, facecolor=shade.colour)
        draw(axes, run.extrapolated, **_HATCH)
        _borders(axes, run)
        draw(axes, result.lines.geometry, edgecolor=palette.ISODOSE, linewidth=0.55)
        draw(axes, result.concentrated.geometry, edgecolor="white", linewidth=2.6, alpha=0.7)
        draw(axes, result.concentrated.geometry, **_PEAK)
        labels = _Labels(axes)
        labels.mark(as_array(best.geometry))
        labels.name(result.districts.head(_NAMED_ZONES if len(run.zones) <= _NAMED_ZONES else 0))
        labels.levels(result.lines, digits)
        labels.regions(result.districts)

        keys = [
            Line2D([], [], color=palette.ISODOSE, linewidth=0.7, label="Isodose"),
            Patch(label="Concentrated area", **_PEAK),
        ]
        if not run.extrapolated.is_empty:
            keys.append(Patch(label="Extrapolated", **_HATCH))
        if (result.districts["coverage_pct"] < 99.5).any():
            keys.append(Patch(facecolor=palette.NO_DATA, label="No data"))
        rows = [(row.district, f"{row.mean:,.{digits}f}") for row in best.itertuples()]
        _side(fig, shortened(unit, 24), shades[::-1], keys, "Best districts, by mean", rows)
        _finish(
            fig,
            [f"The concentrated area is {run.rule}.", run.findings.lead, *result.notes],
            run.credits,
            path,
        )


def draw_sites(result: "Sites", lakes: Any, path: Path) -> None:
    run, zones = result.resource._run, result.zones
    subtitle = (
        f"{area_name(run)} · {len(zones):,} zones · {zones['area_km2'].sum():,.0f} km² · "
        f"{zones['capacity_mw'].sum():,.0f} MW · {zones['energy_gwh'].sum():,.0f} GWh a year"
    )
    shades, shapes = palette.cost_shades(zones), as_array(zones.geometry)
    with figure(*_SIZE) as fig:
        axes = _base(fig, run, lakes, "Buildable solar zones", subtitle)
        draw(axes, run.land, facecolor="#f7f5f0")
        draw(axes, result.resource.concentrated.geometry, facecolor=palette.EXCLUDED)
        for shade in shades:
            draw(
                axes, shapes[shade.rows], facecolor=shade.colour, edgecolor="white", linewidth=0.15
            )
        keys: list[Any] = [Patch(facecolor=palette.EXCLUDED, label="Sunny enough, but excluded")]
        for (name, lines), colour in zip(result._near.items(), palette.SERIES[::2], strict=False):
            points = shapely.get_coordinates(parts_of(lines, shapely.GeometryType.POINT))
            axes.plot(*points.T, ".", color=colour, markersize=3)
            draw(axes, lines, edgecolor=colour, linewidth=0.25, alpha=0.8)
            keys.append(Line2D([], [], color=colour, linewidth=0.8, label=shortened(name, 24)))
        _borders(axes, run)
        labels = _Labels(axes)
        labels.mark(shapes[:_BEST])
        labels.name(run.zones.head(_NAMED_ZONES if len(run.zones) <= _NAMED_ZONES else 0))
        rows = [
            (row.district, f"{row.capacity_mw:,.0f} MW") for row in zones.head(_BEST).itertuples()
        ]
        _side(fig, "LCOE, USD/MWh", shades, keys, "Best zones", rows)
        if not result.parks_excluded:
            alert = {"facecolor": "#fff3cd", "edgecolor": "#b00020", "pad": 5}
            text = "Parks and reserves are NOT excluded"
            fig.text(0.98, 0.96, text, ha="right", weight="bold", color="#b00020", bbox=alert)
        _finish(
            fig,
            [f"Resource: {result.resource.variable.upper()}, {run.rule}.", *result.notes],
            run.credits,
            path,
        )
