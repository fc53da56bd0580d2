"""The map at the top of a report."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import context, palette, site_layers
from ugsolar_gis.outputs.pages.canvas import Canvas

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.siting import SitePlan


def overview(result: IsodoseMap, plan: SitePlan | None) -> dict[str, object]:
    """Give what ``overview.html`` draws: a map's bands, or a search's sites."""
    area, canvas = result.area, Canvas(result.area.bounds)
    parts: dict[str, object] = {
        "palette": palette,
        "size": (canvas.width, canvas.height),
        "neighbours": canvas.path(context.neighbours(area, canvas.bounds).geometry),
        "lakes": canvas.path(area.lakes.geometry),
        "land": canvas.path(area.land),
        "borders": [canvas.path(shape) for shape in result.districts.geometry],
        "towns": canvas.towns(area),
        "scale": canvas.scale_bar(),
    }
    if plan is None:
        shades, shapes = palette.band_shades(result.bands)[::-1], as_array(result.bands.geometry)
        parts["concentrated"] = canvas.path(result.concentrated.geometry)
    else:
        shades, shapes = site_layers.zone_shades(plan), as_array(plan.zones.geometry)
        substations = site_layers.substations(plan)
        parts |= {
            "ground": [(each, canvas.path(each.shapes)) for each in site_layers.ground(plan)],
            "networks": [
                (each, canvas.strokes(each.shapes)) for each in site_layers.networks(plan)
            ],
            "substations": canvas.points_in_view(
                substations["name"], substations.geometry.to_numpy()
            ),
            "marks": canvas.marks(site_layers.best(plan)),
        }
    return parts | {"fills": [(shade, canvas.path(shapes[shade.rows])) for shade in shades]}
