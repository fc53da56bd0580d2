"""The isodose paper's Figs. 4-7: one region's isodoses in degrees and in kilometres."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ugsolar_gis.geo.measure import haversine
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import degree_ticks, draw, figure
from ugsolar_gis.solar.units import SPP_NOTE

if TYPE_CHECKING:
    from ugsolar_gis.jobs.reproduction import Study


def draw_study(region: str, study: "Study", zones: Any, path: Path) -> None:
    west, south, east, north = study.bands.total_bounds
    shades, isodoses = palette.band_shades(study.bands, 0), study.isodoses.set_index("method")
    borders = zones.boundary.intersection(shapely.box(west, south, east, north))

    def in_km(points: np.ndarray) -> np.ndarray:
        lon, lat = points.T
        return np.column_stack([haversine(lat, west, lat, lon), haversine(south, 0, lat, 0)])

    marks: dict[str, Any] = {
        "area_matched": ("Fitted to the printed area", palette.CONCENTRATED, "-"),
        "top_band": ("Top band, not fitted", palette.INK, "--"),
    }
    height = 2.1 + 5.2 * (north - south) / (east - west)
    with figure(12, height, layout="constrained") as fig:
        panels = zip(fig.subplots(1, 2), (lambda xy: xy, in_km), strict=True)
        for axes, convert in panels:
            bands = shapely.transform(as_array(study.bands.geometry), convert)
            left, bottom, right, top = shapely.total_bounds(bands)
            axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
            for shade, shape in zip(shades, bands, strict=True):
                draw(axes, shape, facecolor=shade.colour, edgecolor=palette.ISODOSE, linewidth=0.4)
            lines = shapely.transform(as_array(borders), convert)
            draw(axes, lines, edgecolor=palette.BORDER, linewidth=0.3, alpha=0.6)
            for method, (_, colour, dashes) in marks.items():
                shape = shapely.transform(isodoses.geometry[method], convert)
                draw(axes, shape, edgecolor=colour, linewidth=1.6, linestyle=dashes, clip_on=False)
        mercatorian, spatial = fig.axes
        mercatorian.set(title="(a) Mercatorian isodoses", xlabel="Longitude", ylabel="Latitude")
        degree_ticks(mercatorian)
        spatial.set(title="(b) Spatial isodoses", xlabel="x, km east", ylabel="y, km north")
        keys: list[Any] = [Patch(facecolor=s.colour, label=f"{s.label} W/m²") for s in shades]
        for method, (label, colour, dashes) in marks.items():
            row = isodoses.loc[method]
            text = f"{label}: ≥ {row['level']:.1f} W/m², {row['area_km2']:,.0f} km²"
            keys.append(Line2D([], [], color=colour, linestyle=dashes, label=text))
        fig.legend(handles=keys, loc="outside lower center", ncols=5, title=SPP_NOTE)
        title = f"{region} study box: solar power potential by the published model, day 15"
        fig.suptitle(title, size=13, weight="bold")
        fig.savefig(path, dpi=140)
