"""Text on a map, placed so that none covers another."""

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from ugsolar_gis.geo.polygons import as_array, parts_of
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import Style, view_of
from ugsolar_gis.outputs.wording import shortened

HALO = [withStroke(linewidth=2, foreground="white", alpha=0.85)]
_NAMED_REGIONS = 10


class Labels:
    """Places text on a map, skipping any that would cover earlier text."""

    def __init__(self, axes: Axes) -> None:
        self.axes, self.taken = axes, list[shapely.Geometry]()
        self.view = shapely.box(*view_of(axes))
        points = axes.get_window_extent().width / axes.figure.dpi * 72
        self.per_point = float(np.ptp(axes.get_xlim())) / points
        self.towns_named: set[str] = set()
        west, south, east, north = self.view.bounds
        under = north - 0.1 * (north - south)  # the scale bar and the arrow
        for left, right in ((0, 0.26), (0.94, 1)):
            x = west + (east - west) * np.array([left, right])
            self.taken.append(shapely.box(x[0], under, x[1], north))

    def put(self, x: float, y: float, text: str, size: float, **style: object) -> bool:
        half = np.array([0.33 * len(text) + 0.4, 0.7]) * size * self.per_point
        box = shapely.box(x - half[0], y - half[1], x + half[0], y + half[1])
        box = shapely.affinity.rotate(box, style.get("rotation", 0))
        if shapely.intersects(box, self.taken).any() or not self.view.contains(box):
            return False
        self.taken.append(box)
        look: Style = style if "bbox" in style else {"path_effects": HALO, **style}
        self.axes.text(x, y, text, size=size, ha="center", va="center", clip_on=True, **look)
        return True

    def mark(self, shapes: np.ndarray, *, aside: bool = False) -> None:
        """Number the best zones, stepping aside where two would touch, or always."""
        disc = {"boxstyle": "circle,pad=0.22", "facecolor": palette.INK, "edgecolor": "white"}
        step = 13 * self.per_point
        places = shapely.point_on_surface(shapes)
        self.taken += list(shapely.buffer(places, step / 3)) * aside
        for rank, (x, y) in enumerate(shapely.get_coordinates(places), 1):
            for turn in range(40):
                reach = step * np.ceil(turn / 8)
                at = x + reach * np.cos(turn * np.pi / 4), y + reach * np.sin(turn * np.pi / 4)
                if self.put(*at, str(rank), 7, color="white", weight="bold", bbox=disc, zorder=6):
                    self.axes.plot(
                        [x, at[0]], [y, at[1]], color=palette.INK, linewidth=0.6, zorder=5
                    )
                    break

    def name(self, zones: gpd.GeoDataFrame, color: str = palette.INK) -> None:
        for row in zones[~zones.is_empty & ~zones["district"].isin(self.towns_named)].itertuples():
            at = row.geometry.point_on_surface()
            for drop in (0, 11 * self.per_point):
                if self.put(at.x, at.y - drop, shortened(row.district, 22), 7, color=color):
                    break

    def towns(self, towns: list[tuple[str, shapely.Point]]) -> None:
        dot: Style = {"marker": "o", "ms": 3.2, "mfc": "white", "mec": palette.INK, "mew": 0.8}
        for name, at in towns:
            rises = np.array([7, -8]) * self.per_point
            if any(self.put(at.x, at.y + rise, name, 7, style="italic") for rise in rises):
                self.axes.plot(at.x, at.y, zorder=4, **dot)
                self.towns_named.add(name)

    def regions(self, districts: gpd.GeoDataFrame) -> None:
        """Name each region near the middle of its land, where there is room."""
        groups = districts[~districts.is_empty].groupby("region")
        for name, group in groups if 1 < len(groups) <= _NAMED_REGIONS else ():
            middle = shapely.multipolygons(parts_of(group.geometry)).centroid
            spots = shapely.point_on_surface(as_array(group.geometry))
            for spot in spots[np.argsort(shapely.distance(spots, middle))[:8]]:
                if self.put(spot.x, spot.y, shortened(name.upper(), 22), 10, weight="bold"):
                    break

    def levels(self, lines: gpd.GeoDataFrame, digits: int) -> None:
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
