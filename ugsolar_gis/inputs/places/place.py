"""A named place: a spot, an area, or a name that is only known to lie in a district."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, parts_of, subtract
from ugsolar_gis.inputs.places.place_names import POINT, split_kind


@dataclass(frozen=True, eq=False)
class Place:
    """A place with a name.

    A town has a ``spot``, and an area has the ``pieces`` of its outline. A place whose own
    position is not known has its district as a ``stand_in``.
    """

    name: str
    kind: str
    districts: tuple[str, ...] = ()  # those that it is made of, or the one that it lies in
    spot: shapely.Point | None = None
    pieces: tuple[shapely.Geometry, ...] = ()
    stand_in: Place | None = None
    label: str | None = None  # of a user's zone: its name, kept apart from its namesakes
    remark: str | None = None  # on any other place of that name

    @property
    def title(self) -> str:
        """Its name with its kind, as in 'Gulu district', unless the name says that already."""
        if self.kind == POINT:
            return self.name
        if self.spot is None and self.kind in split_kind(self.name).kinds:
            return self.name
        return f"{self.name} {self.kind}"

    @property
    def district(self) -> str | None:
        """The one district that holds all of it."""
        return self.districts[0] if len(self.districts) == 1 else None

    def lies_in(self, districts: Collection[str]) -> bool:
        """Tell whether all of it is known to be within some districts."""
        return bool(self.districts) and set(self.districts) <= set(districts)

    @cached_property
    def outline(self) -> shapely.Geometry:
        """Its pieces, joined."""
        return dissolve(as_geometry_array(self.pieces))

    @cached_property
    def land(self) -> shapely.Geometry:
        """Its outline without the lakes, unless it is all lake."""
        _, lakes = bundle.features("lakes")
        parts = parts_of(subtract(parts_of(self.outline), lakes))
        return shapely.multipolygons(parts) if shapely.area(parts).any() else self.outline

    @cached_property
    def point(self) -> shapely.Point:
        """Its spot, or the middle of its largest piece of land: Kalangala's centre is water."""
        if self.spot is not None:
            return self.spot
        if self.stand_in is not None:
            return self.stand_in.point
        parts = parts_of(self.land)
        largest = parts[np.argmax(shapely.area(parts))]
        if largest.contains(largest.centroid):
            return largest.centroid
        return largest.point_on_surface()

    @property
    def point_in_words(self) -> str:
        """What its ``point`` is, as in 'middle of Gulu district'."""
        if self.stand_in is not None:
            return self.stand_in.point_in_words
        return f"middle of {self.title}" if self.pieces else self.title
