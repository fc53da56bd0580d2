"""Where a map's names and numbers go, so that none covers another. For pictures and reports."""

from collections.abc import Iterable
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.polygons import EMPTY, as_geometry_array, parts_of
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.landmarks import NamedPoint
from ugsolar_gis.outputs.look import Pen
from ugsolar_gis.outputs.wording import shorten_text

Position = tuple[float, float]  # longitude and latitude

DISC_POINTS = 5.6  # the radius of the disc behind a rank
_MOST_NAMED_REGIONS = 10
_SPOTS_FOR_A_REGION = 16  # that are tried for its name
_LONGEST_NAME = 22  # letters
_THIN_SPACE = "\u2009"
_NARROW_LETTERS = set("fijlrt.,' I" + _THIN_SPACE)
_WIDE_LETTERS = set("mwMW")
# Where a zone's name is tried, in points across and up from its middle.
_ZONE_NAME_OFFSETS = np.array([(0, 0), (0, -11), (0, 11), (-14, 0), (14, 0), (0, -20), (0, 20)])


class Face(NamedTuple):
    """The look of some text. A ``halo`` around its letters clears the lines behind it."""

    size: float  # points
    colour: str = palette.INK
    halo: Pen | None = None
    bold: bool = False
    italic: bool = False

    def width(self, text: str) -> float:
        """Estimate the points that ``text`` takes, in as wide a font as we may meet."""
        widening = 1.12 if self.bold else 1
        return self.size * widening * sum(map(_width_in_ems, text))


def _width_in_ems(letter: str) -> float:
    if letter in _NARROW_LETTERS:
        return 0.34
    if letter in _WIDE_LETTERS:
        return 0.95
    return 0.7 if letter.isupper() else 0.63


HALO = Pen("Halo", "#ffffff", 1.9, 0.8)
TOWN = Face(7.2, "#111111", HALO)
DISTRICT = Face(6.8, "#2b2b2b", HALO, italic=True)
NEIGHBOUR = Face(6.8, "#7a7a7a", italic=True)
PLACE = Face(8.5, palette.INK, HALO, bold=True)
REGION = Face(9.5, "#3b3a4d", HALO._replace(opacity=0.45), bold=True)
COUNTRY = Face(8.5, "#8c8c8c")
LAKE = Face(7.5, "#3c7299", italic=True)
SUMMIT = Face(6.4, "#33231c", HALO, italic=True)
RANK = Face(6.6, "#ffffff", bold=True)


class Label(NamedTuple):
    """Some text that has found its place on a map."""

    at: Position  # its middle
    text: str
    face: Face
    angle: float = 0.0  # degrees, anticlockwise


class Disc(NamedTuple):
    """The disc behind a rank, and the place that it stands for."""

    at: Position
    place: Position


class Lettering:
    """Collects the text of a map that is ``size`` points across and up. The first to ask wins."""

    def __init__(self, view: Bounds, size: tuple[float, float]) -> None:
        west, south, east, north = view
        self.view = view
        self.size = np.array(size)
        self.labels: list[Label] = []
        self.discs: list[Disc] = []
        self.towns: list[Position] = []
        self.summits: list[Position] = []
        self._origin = np.array([west, south])
        self._points_per_degree = self.size / np.array([east - west, north - south])
        self._taken: list[shapely.Geometry] = []  # in points
        self._names_shown: set[str] = set()

    def to_points(self, lonlat: np.ndarray | Position) -> np.ndarray:
        """Convert degrees to points from the map's lower left corner."""
        return np.subtract(lonlat, self._origin) * self._points_per_degree

    def _to_degrees(self, points: np.ndarray) -> np.ndarray:
        return points / self._points_per_degree + self._origin

    def _to_position(self, point: np.ndarray) -> Position:
        lon, lat = self._to_degrees(point)
        return float(lon), float(lat)

    def reserve(self, shape: shapely.Geometry) -> None:
        """Keep text off a shape that is given in degrees."""
        self._taken.append(shapely.transform(shape, self.to_points))

    def reserve_top(self, left: float, right: float, depth: float) -> None:
        """Keep text off so many points in the upper corners, for the scale bar and the arrow."""
        width, height = self.size
        self._taken.append(shapely.box(0, height - depth, left, height))
        self._taken.append(shapely.box(width - right, height - depth, width, height))

    def put(self, middle: np.ndarray, text: str, face: Face, angle: float = 0.0) -> bool:
        """Place text around a point, if it is in view and covers nothing. Tell whether it was."""
        corners = box_corners(middle, face.width(text) + 3, 1.15 * face.size + 1, angle)
        if not self._is_free(corners):
            return False
        self._take(corners)
        self.labels.append(Label(self._to_position(middle), text, face, angle))
        return True

    def put_beside(
        self,
        place: Position,
        text: str,
        face: Face,
        gap: float = 3.5,
        avoided: shapely.Geometry = EMPTY,
    ) -> bool:
        """Name a symbol that reaches ``gap`` points from its place. Tell whether there was room.

        The name goes above, right, below or left, and as little as it can on ``avoided`` land.
        """
        middle = self.to_points(place)
        symbol = box_corners(middle, 2 * gap - 1, 2 * gap - 1)
        if not self._is_free(symbol):
            return False
        across = face.width(text) / 2 + gap + 1.5
        up = 0.6 * face.size + gap
        sides = list(middle + np.array([(0, up), (across, 0), (0, -up), (-across, 0)]))
        if not avoided.is_empty:
            sides.sort(key=lambda side: self._share_on(avoided, side, text, face))
        for side in sides:
            if self.put(side, text, face):
                self._take(symbol)
                return True
        return False

    def put_at_first_free(
        self,
        places: Iterable[Position],
        text: str,
        face: Face,
        angle: float = 0,
        forbidden: shapely.Geometry = EMPTY,
    ) -> None:
        """Place text at the first of some places that has room, and is off ``forbidden`` land."""
        for place in places:
            middle = self.to_points(place)
            if self._share_on(forbidden, middle, text, face, angle) > 0:
                continue
            if self.put(middle, text, face, angle):
                return

    def number(self, shapes: np.ndarray, *, aside: bool = False) -> None:
        """Number shapes from 1. A disc steps aside where two would touch; all do if ``aside``."""
        places = shapely.get_coordinates(shapely.point_on_surface(_largest_parts(shapes)))
        if aside:
            for middle in self.to_points(places):
                self._take(box_corners(middle, 7, 7))
        offsets = _disc_offsets()
        for rank, (lon, lat) in enumerate(places, 1):
            for middle in self.to_points((lon, lat)) + offsets:
                corners = box_corners(middle, 2 * DISC_POINTS, 2 * DISC_POINTS)
                if self._is_free(corners):
                    self._take(corners)
                    position = self._to_position(middle)
                    self.discs.append(Disc(position, (lon, lat)))
                    self.labels.append(Label(position, str(rank), RANK))
                    break

    def name_towns(self, towns: Iterable[NamedPoint]) -> None:
        """Mark and name the towns that have room, but for those whose name is already shown."""
        for name, point in towns:
            if name in self._names_shown:
                continue
            if self.put_beside((point.x, point.y), name, TOWN):
                self.towns.append((point.x, point.y))
                self._names_shown.add(name)

    def name_summits(self, summits: Iterable[NamedPoint], land: shapely.Geometry = EMPTY) -> None:
        """Mark and name the summits that have room, with their names off ``land`` if they can."""
        for name, point in summits:
            if self.put_beside((point.x, point.y), name, SUMMIT, avoided=land):
                self.summits.append((point.x, point.y))

    def name_zones(self, names: Iterable[str], shapes: np.ndarray, face: Face = DISTRICT) -> None:
        """Name zones inside them, but for those whose town of that name is shown."""
        for name, shape in zip(names, _largest_parts(shapes), strict=True):
            if name in self._names_shown or shape.is_empty:
                continue
            zone_middle = self.to_points(shape.point_on_surface().coords[0])
            for middle in zone_middle + _ZONE_NAME_OFFSETS:
                is_inside = shapely.contains_xy(shape, *self._to_position(middle))
                if is_inside and self.put(middle, shorten_text(name, _LONGEST_NAME), face):
                    self._names_shown.add(name)
                    break

    def name_regions(self, districts: gpd.GeoDataFrame) -> None:
        """Name each region near the middle of its land, and off its hatching if it can."""
        regions = districts[~districts.is_empty].groupby("region")
        if not 1 < len(regions) <= _MOST_NAMED_REGIONS:
            return
        for name, members in regions:
            middle = shapely.multipolygons(parts_of(members.geometry)).centroid
            spots = shapely.point_on_surface(as_geometry_array(members.geometry))
            is_hatched = members["concentrated_pct"].to_numpy() > 5
            # The districts without hatching come first, and among those the nearest.
            order = np.lexsort([shapely.distance(spots, middle), is_hatched])
            places = shapely.get_coordinates(spots[order[:_SPOTS_FOR_A_REGION]])
            self.put_at_first_free(
                places, spaced_capitals(shorten_text(name, _LONGEST_NAME)), REGION
            )

    def _is_free(self, corners: np.ndarray) -> bool:
        """Tell whether a box is in view and covers nothing."""
        is_in_view = (corners > 1).all() and (corners < self.size - 1).all()
        if not is_in_view:
            return False
        return not shapely.intersects(shapely.polygons(corners), self._taken).any()

    def _take(self, corners: np.ndarray) -> None:
        """Keep later text off a box."""
        self._taken.append(shapely.polygons(corners))

    def _share_on(
        self, shape: shapely.Geometry, middle: np.ndarray, text: str, face: Face, angle: float = 0
    ) -> float:
        """Estimate how much of a label would lie on a shape, from points along its two edges."""
        corners = box_corners(middle, face.width(text), 0.8 * face.size, angle)
        lower_left, lower_right, upper_right, upper_left = corners
        edges = np.linspace([lower_left, upper_left], [lower_right, upper_right], 12)
        samples = self._to_degrees(edges.reshape(-1, 2))
        return float(shapely.contains_xy(shape, samples).mean())


def spaced_capitals(name: str) -> str:
    """Write a name in spaced capitals, as maps do for large areas."""
    return _THIN_SPACE.join(name.upper())


def box_corners(middle: np.ndarray, width: float, height: float, angle: float = 0) -> np.ndarray:
    """Give the corners of a box that is turned about its middle, from the lower left."""
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    upright = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (width / 2, height / 2)
    rotation = np.array([(cos, sin), (-sin, cos)])
    return middle + upright @ rotation


def _disc_offsets() -> np.ndarray:
    """List where a disc is tried, in points from its place: on it, then on eight rings of eight."""
    tries = np.arange(1 + 8 * 8)
    radii = 2.4 * DISC_POINTS * np.ceil(tries / 8)
    angles = tries * np.pi / 4
    return np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])


def _largest_parts(shapes: np.ndarray) -> np.ndarray:
    """Select each shape's mainland."""
    return as_geometry_array(
        [max(parts_of(shape), key=shapely.area, default=shape) for shape in shapes]
    )
