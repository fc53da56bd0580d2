"""Geometries as the paths and marks of an SVG map."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.polygons import Shapes, parts_of
from ugsolar_gis.jobs.round_steps import scale_bar_km
from ugsolar_gis.outputs.outlines import outline_points

_FINEST_DETAIL = 1.2  # units


class NamedPosition(NamedTuple):
    """A town or a substation on a canvas."""

    name: str
    position: list[int]  # x and y


class Canvas:
    """An SVG map around some bounds. Its units run right and down from its upper left corner."""

    width = 4000  # units, so that whole numbers are precise enough

    def __init__(self, bounds: Bounds) -> None:
        west, south, east, north = bounds
        km_per_lon, km_per_lat = km_per_degree((south + north) / 2)
        longer_side = max(east - west, (north - south) * km_per_lat / km_per_lon)  # in longitude
        # The bounds take 96% of the width, or as much of the height, which leaves a margin.
        self._units_per_lon = 0.96 * self.width / longer_side
        units_per_lat = self._units_per_lon * (km_per_lat / km_per_lon)
        self.height = round((north - south) * units_per_lat + 0.04 * self.width)
        self._units_per_km = float(self._units_per_lon / km_per_lon)
        self._scale = np.array([self._units_per_lon, -units_per_lat])  # y runs down

        lon, lat = (west + east) / 2, (south + north) / 2
        half_width = self.width / 2 / self._units_per_lon
        half_height = self.height / 2 / units_per_lat
        self._centre = (lon, lat)
        self.bounds: Bounds = (
            lon - half_width,
            lat - half_height,
            lon + half_width,
            lat + half_height,
        )

    def _to_units(self, lonlat: np.ndarray) -> np.ndarray:
        middle = (self.width / 2, self.height / 2)
        return np.rint((lonlat - self._centre) * self._scale + middle).astype(int)

    def path(self, shapes: Shapes) -> str:
        """Write the outlines of shapes as an SVG path: a move to each one's start, then steps."""
        points, starts = outline_points(shapes, _FINEST_DETAIL / self._units_per_lon)
        if len(points) == 0:
            return ""
        positions = self._to_units(points)
        numbers = np.diff(positions, axis=0, prepend=0)
        numbers[starts] = positions[starts]
        # One long format is much quicker to fill than a short one for each point.
        formats = np.full(len(positions), "%d %d ", object)
        formats[starts] = "M%d %dl"
        return "".join(formats) % tuple(numbers.ravel().tolist())

    def path_of_cells(self, frame: Frame, is_marked: np.ndarray) -> str:
        """Write the marked cells of a grid as a path, with a rectangle for each run along a row."""
        changes = np.diff(is_marked.astype("int8"), axis=1, prepend=0, append=0)
        rows, start_cols = np.nonzero(changes > 0)
        _, end_cols = np.nonzero(changes < 0)
        upper_left = self._to_units(frame.to_lonlat(np.column_stack([start_cols, rows])))
        lower_right = self._to_units(frame.to_lonlat(np.column_stack([end_cols, rows + 1])))
        boxes = np.hstack([upper_left, lower_right]).tolist()
        return "".join(
            f"M{left} {top}H{right}V{bottom}H{left}z" for left, top, right, bottom in boxes
        )

    def path_of_network(self, shapes: np.ndarray) -> str:
        """Write the lines that are in view as a path, with small squares for points."""
        in_view = shapes[shapely.intersects(shapes, shapely.box(*self.bounds))]
        points = shapely.get_coordinates(parts_of(in_view, shapely.GeometryType.POINT))
        squares = "".join(f"M{x - 8} {y - 8}h16v16h-16z" for x, y in self._to_units(points))
        return self.path(in_view) + squares

    def position(self, lonlat: tuple[float, float]) -> list[int]:
        """Give the x and y of a place."""
        return self._to_units(np.array(lonlat)).tolist()

    def rectangle(self, bounds: Bounds) -> list[int]:
        """Give the left, top, width and height of a box."""
        west, south, east, north = bounds
        left, top = self.position((west, north))
        right, bottom = self.position((east, south))
        return [left, top, right - left, bottom - top]

    def points_in_view(self, names: Iterable[str], points: np.ndarray) -> list[NamedPosition]:
        """Select the named points that are on the canvas, with their positions."""
        are_in_view = shapely.intersects(points, shapely.box(*self.bounds))
        found = []
        for name, point, is_in_view in zip(names, points, are_in_view, strict=True):
            if is_in_view:
                found.append(NamedPosition(name, self.position((point.x, point.y))))
        return found

    def scale_bar(self) -> tuple[float, int]:
        """Give the length of a scale bar, in km and in units."""
        km = scale_bar_km(self.width / self._units_per_km)
        return km, round(km * self._units_per_km)
