"""The polygons that say which district a point is in: the bundled ones, or a user's layer."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.inputs.places.place_names import DISTRICT

_WHOLE_COUNTRY = 0.9  # the share of the bundled districts' middles that a national layer covers


@dataclass(frozen=True, eq=False)
class Borders:
    """A layer of zones, as arrays that have an item for each zone.

    A zone that states no district is its own district.
    """

    source: str | None  # None for the bundled districts
    kind: str  # what the zones are: districts, sub-counties and so on
    names: np.ndarray  # as the layer has them, so they may repeat
    labels: np.ndarray  # the names again, with a suffix on those that repeat
    districts: np.ndarray
    regions: np.ndarray  # empty where the layer gives none
    shapes: np.ndarray
    has_districts: bool = True

    @cached_property
    def tree(self) -> shapely.STRtree:
        """A spatial index of the zones."""
        return shapely.STRtree(self.shapes)

    @cached_property
    def covers_uganda(self) -> bool:
        """Whether the zones cover nearly all of the country."""
        middles = shapely.point_on_surface(bundled_borders().shapes)
        lon, lat = shapely.get_coordinates(middles).T
        return bool(self.contains(lat, lon).mean() >= _WHOLE_COUNTRY)

    def contains(self, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """Mark the points that lie in one of the zones."""
        districts, _ = self.districts_at(lat, lon)
        return districts != ""

    def districts_at(self, lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find each point's district and region, which are empty outside the zones."""
        point, zone = self.tree.query(shapely.points(lon, lat), predicate="intersects")
        districts = np.full(len(lat), "", dtype=object)
        regions = np.full(len(lat), "", dtype=object)
        districts[point] = self.districts[zone]
        regions[point] = self.regions[zone]
        return districts, regions


@cache
def bundled_borders() -> Borders:
    """Give Uganda's approximate districts."""
    rows, shapes = bundle.features("districts")
    names = np.array([row["district"] for row in rows], object)
    regions = np.array([row["region"] for row in rows], object)
    return Borders(
        source=None,
        kind=DISTRICT,
        names=names,
        labels=names,
        districts=names,
        regions=regions,
        shapes=shapes,
    )
