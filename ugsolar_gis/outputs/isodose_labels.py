"""The values written along isodoses."""

import numpy as np
import shapely

from ugsolar_gis.geo.polygons import parts_of
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.lettering import Face, Lettering, box_corners
from ugsolar_gis.outputs.look import Pen
from ugsolar_gis.outputs.shading import Shading

_TEXT_POINTS = 6.8
_HALO_POINTS = 3.6
_FINEST_DETAIL_POINTS = 0.3
_TRIAL_STEP_POINTS = 9  # between the places that are tried
_APART_POINTS = 110  # between two labels of one level
_MOST_BEND_POINTS = 1.6  # of the line, under its label

_DARKEST_HALO = 0.8  # along the ramp
_MOST_TRIES = 40  # for each level


def label_isodoses(lettering: Lettering, shading: Shading, avoided: np.ndarray) -> None:
    """Label each isodose where it runs straight and clear of the others, and of ``avoided`` lines.

    A label's halo has the colour of its level, so it breaks the line as on a topographic sheet.
    """
    isodoses = shading.isodoses.sort_values("is_edge", ascending=False, kind="stable")
    lines = _lines_in_points(lettering, isodoses.geometry.to_numpy())
    all_lines = np.concatenate([lines, _lines_in_points(lettering, avoided)])
    shapely.prepare(all_lines)
    for i, row in enumerate(isodoses.itertuples()):
        place_on_ramp = np.minimum(shading.scale.place([row.level]), _DARKEST_HALO)
        halo = Pen("Halo", palette.sun_colours(place_on_ramp)[0], _HALO_POINTS)
        face = Face(_TEXT_POINTS, palette.ISODOSE, halo, bold=shading.is_heavy(row.is_edge))
        _label_level(lettering, lines[i], row.label, face, other_lines=np.delete(all_lines, i))


def _lines_in_points(lettering: Lettering, lines: np.ndarray) -> np.ndarray:
    """Convert the parts of lines that are in view from degrees to points on the map."""
    in_view = shapely.clip_by_rect(lines, *lettering.view)
    in_points = shapely.transform(in_view, lettering.to_points)
    return shapely.simplify(in_points, _FINEST_DETAIL_POINTS, preserve_topology=False)


def _label_level(
    lettering: Lettering, line: shapely.Geometry, text: str, face: Face, other_lines: np.ndarray
) -> None:
    """Try the places along one level's lines in turn, skipping those near any that was tried."""
    width = face.width(text)
    middles, angles = _straight_places(line, width)
    for _ in range(_MOST_TRIES):
        if len(middles) == 0:
            return
        middle, angle = middles[0], float(angles[0])
        box = shapely.polygons(box_corners(middle, width + 2, 0.95 * face.size, angle))
        is_clear = not shapely.intersects(other_lines, box).any()
        if is_clear and lettering.put(middle, text, face, angle):
            skipped_points: float = _APART_POINTS
        else:
            skipped_points = _TRIAL_STEP_POINTS * 1.5
        is_far = _lengths(middles - middle) > skipped_points
        middles = middles[is_far]
        angles = angles[is_far]


def _straight_places(line: shapely.Geometry, width: float) -> tuple[np.ndarray, np.ndarray]:
    """List the middles and angles of the labels that fit along lines, the easiest to read first."""
    parts = parts_of(line, shapely.GeometryType.LINESTRING)
    middles = [np.empty((0, 2))]
    angles = [np.empty(0)]
    penalties = [np.empty(0)]
    for part in parts[shapely.length(parts) > 2.2 * width]:
        vertices = shapely.get_coordinates(part)
        vertex_distances = np.append(0, np.cumsum(_lengths(np.diff(vertices, axis=0))))
        length = vertex_distances[-1]
        distances = np.arange(width, length - width, _TRIAL_STEP_POINTS)
        start = _points_along(vertices, vertex_distances, distances - 0.6 * width)
        middle = _points_along(vertices, vertex_distances, distances)
        end = _points_along(vertices, vertex_distances, distances + 0.6 * width)

        bend = _lengths((start + end) / 2 - middle)
        east, north = (end - start).T
        angle = (np.degrees(np.arctan2(north, east)) + 90) % 180 - 90  # never upside down
        distance_to_end = np.minimum(distances, length - distances)
        nearness_to_end = np.maximum(0, 1 - distance_to_end / (4 * width))
        penalty = bend + np.abs(angle) / 90 + nearness_to_end

        is_straight = bend < _MOST_BEND_POINTS
        middles.append(middle[is_straight])
        angles.append(angle[is_straight])
        penalties.append(penalty[is_straight])
    order = np.argsort(np.concatenate(penalties), kind="stable")
    return np.concatenate(middles)[order], np.concatenate(angles)[order]


def _points_along(
    vertices: np.ndarray, vertex_distances: np.ndarray, distances: np.ndarray
) -> np.ndarray:
    """Find the points at some distances from the start of a line."""
    x, y = vertices.T
    return np.column_stack(
        [np.interp(distances, vertex_distances, x), np.interp(distances, vertex_distances, y)]
    )


def _lengths(vectors: np.ndarray) -> np.ndarray:
    x, y = vectors.T
    return np.hypot(x, y)
