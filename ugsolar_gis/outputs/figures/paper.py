"""The isodose paper's Figs. 4-7: one region's isodoses in degrees and in kilometres."""

from collections.abc import Callable
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ugsolar_gis.geo.measure import haversine_km
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.jobs.paper_tables import RegionStudy
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import (
    Style,
    draw_shapes,
    label_ticks_in_degrees,
    new_figure,
    users_axes,
)
from ugsolar_gis.solar.units import SPP_NOTE

# The label and the line of each isodose, by the method that chose its level.
_ISODOSE_STYLES: dict[str, tuple[str, Style]] = {
    "area_matched": ("Fitted to the printed area", {"color": palette.CONCENTRATED, "ls": "-"}),
    "top_band": ("Top band, not fitted", {"color": palette.INK, "ls": "--"}),
}
_TITLE = "{} study box: solar power potential by the published model, day 15"


def write_study(region: str, study: RegionStudy, zones: gpd.GeoDataFrame, path: Path) -> None:
    """Save a region's figure, with one panel in degrees and one in kilometres."""
    west, south, east, north = study.bands.total_bounds

    def in_km(points: np.ndarray) -> np.ndarray:
        lon, lat = points.T
        km_east = haversine_km(lat, west, lat, lon)
        km_north = haversine_km(south, 0, lat, 0)
        return np.column_stack([km_east, km_north])

    height_inches = 2.1 + 5.2 * (north - south) / (east - west)
    with new_figure(12, height_inches, constrained=True) as fig:
        mercatorian, spatial = fig.subplots(1, 2)
        keys = _draw_study(mercatorian, study, zones)
        _draw_study(spatial, study, zones, in_km)
        mercatorian.set(title="(a) Mercatorian isodoses", xlabel="Longitude", ylabel="Latitude")
        label_ticks_in_degrees(mercatorian)
        spatial.set(title="(b) Spatial isodoses", xlabel="x, km east", ylabel="y, km north")
        fig.legend(handles=keys, loc="outside lower center", ncols=5, title=SPP_NOTE)
        fig.suptitle(_TITLE.format(region), size=13, weight="bold")
        fig.savefig(path, dpi=140)


def plot_study(region: str, study: RegionStudy, zones: gpd.GeoDataFrame, axes: Axes | None) -> Axes:
    """Draw a region's isodoses in degrees, on the user's axes or on new ones."""
    with users_axes(axes, 10, 4.5) as axes:
        keys = _draw_study(axes, study, zones)
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1))
        axes.set_title(_TITLE.format(region), loc="left")
        label_ticks_in_degrees(axes)
        return axes


def _draw_study(
    axes: Axes,
    study: RegionStudy,
    zones: gpd.GeoDataFrame,
    convert: Callable[[np.ndarray], np.ndarray] = np.asarray,
) -> list[Artist]:
    """Draw the study with its degrees converted, and return the keys of its legend."""
    colours = palette.brown_colours(np.linspace(0, 1, len(study.bands)))
    shades = palette.band_shades(study.bands, colours)
    isodoses = study.isodoses.set_index("method")
    borders = zones.boundary.intersection(shapely.box(*study.bands.total_bounds))
    borders = shapely.transform(as_geometry_array(borders), convert)
    bands = shapely.transform(as_geometry_array(study.bands.geometry), convert)
    left, bottom, right, top = shapely.total_bounds(bands)
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    keys: list[Artist] = []
    for shade, shape in zip(shades, bands, strict=True):
        draw_shapes(axes, shape, facecolor=shade.colour, edgecolor=palette.ISODOSE, linewidth=0.4)
        keys.append(Patch(facecolor=shade.colour, label=f"{shade.label} W/m²"))
    draw_shapes(axes, borders, edgecolor=palette.BORDER, linewidth=0.3, alpha=0.6)
    for method, (label, line) in _ISODOSE_STYLES.items():
        row = isodoses.loc[method]
        shape = shapely.transform(row["geometry"], convert)
        draw_shapes(
            axes, shape, edgecolor=line["color"], linewidth=1.6, ls=line["ls"], clip_on=False
        )
        text = f"{label}: ≥ {row['level']:.1f} W/m², {row['area_km2']:,.0f} km²"
        keys.append(Line2D([], [], label=text, **line))
    return keys
