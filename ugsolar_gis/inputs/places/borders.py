"""The polygons that say which district a point is in: the bundled ones, or a user's layer."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.inputs.places.names import DISTRICT

_WHOLE_COUNTRY = 0.9  # the share of the bundled districts' middles that a national layer covers


@dataclass(frozen=True, eq=False)
class Borders:
    """Arrays with an item for each zone. A zone that states no district is its own."""

    source: str | None  # None for the bundled districts
    kind: str  # of the zones
    names: np.ndarray  # as the layer has them, so they may repeat
    labels: np.ndarray  # the same, kept apart
    districts: np.ndarray
    regions: np.ndarray  # empty where the layer gives none
    shapes: np.ndarray
    has_districts: bool = True

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.shapes)

    @cached_property
    def covers_uganda(self) -> bool:
        middles = shapely.get_coordinates(shapely.point_on_surface(bundled_borders().shapes))
        covered = self.districts_at(middles[:, 1], middles[:, 0])[0] != ""
        return bool(covered.mean() >= _WHOLE_COUNTRY)

    def districts_at(self, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find each point's district and region, which are empty outside the zones."""
        point, zone = self.tree.query(shapely.points(lon, lat), predicate="intersects")
        districts, regions = np.full((2, len(lat)), "", dtype=object)
        districts[point], regions[point] = self.districts[zone], self.regions[zone]
        return districts, regions


@cache
def bundled_borders() -> Borders:
    """Give Uganda's approximate districts."""
    rows, shapes = bundle.features("districts")
    names = np.array([row["district"] for row in rows], object)
    regions = np.array([row["region"] for row in rows], object)
    return Borders(None, DISTRICT, names, names, names, regions, shapes)
