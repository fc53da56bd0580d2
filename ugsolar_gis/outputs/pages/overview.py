"""The map at the top of a report."""

from __future__ import annotations

import base64
import io
from typing import TYPE_CHECKING

from ugsolar_gis.geo.polygons import as_geometry_array, dissolve
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.outputs import footers, landmarks, look, map_names, palette, site_layers
from ugsolar_gis.outputs.colour_bar import lay_out_colour_bar
from ugsolar_gis.outputs.lettering import DISC_POINTS, Lettering
from ugsolar_gis.outputs.pages.canvas import Canvas
from ugsolar_gis.outputs.shading import Shading

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.site_plan import SitePlan

# The map's width in points of its lettering, by the class of screen that shows that lettering.
_POINTS_ACROSS = {"wide": 450, "narrow": 240}


def solar_overview(result: IsodoseMap, shading: Shading) -> dict[str, object]:
    """Give what ``overview.html`` draws of a solar map."""
    canvas = Canvas(landmarks.land_bounds(result.area))
    image = io.BytesIO()
    shading.image().save(image, "png", compress_level=4)
    concentrated = landmarks.visible_parts(result.concentrated.geometry, canvas.bounds)
    letterings = _start_letterings(canvas)
    for lettering in letterings.values():
        map_names.name_solar_map(lettering, result, shading)
    return _common_parts(canvas, result, letterings) | {
        "image": base64.b64encode(image.getvalue()).decode(),
        "image_box": canvas.rectangle(shading.frame.bounds),
        "isodoses": [(pen, canvas.path(lines)) for pen, lines in shading.lines_by_pen()],
        "concentrated": canvas.path(concentrated),
        "extrapolated": canvas.path(result.extrapolated),
        "smoothed": footers.SMOOTHING_NOTE if shading.is_smoothed else None,
        "has_gaps": landmarks.has_gaps(result.districts),
        "bar": lay_out_colour_bar(result, shading, least_gap=0.1),
        "district_pen": look.DISTRICT,
    }


def sites_overview(plan: SitePlan) -> dict[str, object]:
    """Give what ``overview.html`` draws of a search's sites."""
    canvas = Canvas(landmarks.land_bounds(plan.map.area))
    zones = as_geometry_array(plan.zones.geometry)
    substations = site_layers.substation_points(plan)
    letterings = _start_letterings(canvas)
    for lettering in letterings.values():
        map_names.name_sites(lettering, plan)
    networks = site_layers.network_layers(plan)
    return _common_parts(canvas, plan.map, letterings) | {
        "ground": [(each, canvas.path(each.shapes)) for each in site_layers.ground_layers(plan)],
        "fills": [(each, canvas.path(zones[each.rows])) for each in site_layers.zone_shades(plan)],
        "networks": [(each, canvas.path_of_network(each.shapes)) for each in networks],
        "substations": canvas.points_in_view(substations["name"], substations.geometry.to_numpy()),
        "district_pen": look.DISTRICT_ON_PALE,
    }


def _start_letterings(canvas: Canvas) -> dict[str, Lettering]:
    """Begin a lettering for each class of screen, clear of the scale bar."""
    letterings = {}
    for screen, width_points in _POINTS_ACROSS.items():
        height_points = width_points * canvas.height / canvas.width
        lettering = Lettering(canvas.bounds, (width_points, height_points))
        lettering.reserve_top(left=0.22 * width_points + 5, right=0, depth=22)
        letterings[screen] = lettering
    return letterings


def _common_parts(
    canvas: Canvas, result: IsodoseMap, letterings: dict[str, Lettering]
) -> dict[str, object]:
    """Give what ``overview.html`` draws of every map."""
    area = result.area
    return {
        "palette": palette,
        "look": look,
        "canvas": canvas,
        "zone_word": area.zone_word,
        "neighbours": canvas.path(landmarks.neighbours(area, canvas.bounds).geometry),
        "lakes": canvas.path(landmarks.lakes_in_view(area, canvas.bounds)),
        "outline": canvas.path(dissolve(area.zones.geometry)),
        "regions": canvas.path(landmarks.region_borders(area)),
        "borders": [canvas.path(shape) for shape in result.districts.geometry],
        "letterings": letterings,
        "disc_points": DISC_POINTS,
    }
