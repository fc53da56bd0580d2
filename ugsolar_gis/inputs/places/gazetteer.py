"""Uganda's places by name, offline, with those of a user's layer."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, cached_property

import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.inputs.places.borders import Borders, bundled_borders
from ugsolar_gis.inputs.places.names import (
    DISTRICT,
    PARISH,
    REGION,
    SUBCOUNTY,
    SUBREGION,
    TOWN,
    bundled_district,
    district_spellings,
    name_key,
    other_names,
    split_kind,
    standard_district,
)
from ugsolar_gis.inputs.places.place import Place

Index = dict[str, list[Place]]


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """A place's ``districts`` are in the bundled spelling, where there is one."""

    borders: Borders

    @property
    def is_bundled(self) -> bool:
        return self.borders.source is None

    @cached_property
    def districts(self) -> dict[str, Place]:
        """The bundled districts and the user's. A few sub-counties do not make a district."""
        bundled = _district_places(bundled_borders())
        if self.is_bundled or not self.borders.has_districts:
            return bundled
        own = _district_places(self.borders)
        are_whole = self.borders.kind == DISTRICT or self.borders.covers_uganda
        return bundled | own if are_whole else own | bundled

    def with_positions(self, text: str) -> list[Place]:
        """Find the towns, districts, regions and user's zones of a name. Large towns come first."""
        return _look_up(self._index, text) + self._zones_named(text)

    def in_lists(self, text: str) -> list[Place]:
        """Find the sub-counties and parishes of a name, of which only the district is known."""
        key, kinds = split_kind(text)
        return [
            Place(name, kind, (district,), stand_in=self.districts[district])
            for name, kind, district in _listed_names().get(key, ())
            if kind in kinds or not kinds
        ]

    def area_named(self, text: str) -> Place | None:
        """Find what is written where a district should be: that, a city, or another area."""
        found = self.with_positions(text)
        if not found and (district := bundled_district(text)):  # a city that has no bundled town
            return self.districts[district]
        found.sort(key=lambda place: (place.kind != DISTRICT, place.kind != TOWN))
        if found and found[0].kind == TOWN and (district := bundled_district(text)):
            own = [place for place in found if place.district == district]
            return own[0] if own else self.districts[district]
        rivals = {place.districts for place in found if place.kind == found[0].kind}
        return found[0] if len(rivals) == 1 else None

    def suggestion(self, text: str) -> str | None:
        """Word a hint at the known names that are most like ``text``."""
        key, index = split_kind(text)[0], self._zone_index | self._index
        close = [index[match][0] for match in get_close_matches(key, index, cutoff=0.7)]
        names = [place.title if name_key(place.name) == key else place.name for place in close]
        return f"Did you mean {' or '.join(dict.fromkeys(names))}?" if names else None

    @cached_property
    def _index(self) -> Index:
        index: Index = defaultdict(list)
        for town in self._towns():
            index[name_key(town.name)].append(town)
        for name, district_place in self.districts.items():
            index[name_key(name)].append(district_place)
        for region in self._regions():
            index[name_key(region.name)].append(region)
        for key, district in district_spellings().items():
            if key not in index:
                index[key] = index[name_key(district)]
            elif self.districts[district] not in index[key]:
                index[key].append(self.districts[district])
        return dict(index)

    def _towns(self) -> list[Place]:
        names, spots = bundle.towns()
        districts = bundle.town_districts()
        if not self.is_bundled and self.borders.has_districts:
            own = self.borders.districts_at(*np.transpose([(p.y, p.x) for p in spots]))[0]
            districts = [
                standard_district(a) if a else b for a, b in zip(own, districts, strict=True)
            ]
        return [
            Place(name, TOWN, (district,), spot)
            for name, district, spot in zip(names, districts, spots, strict=True)
        ]

    def _regions(self) -> list[Place]:
        bundled = bundled_borders()
        groups = [(name, SUBREGION, own) for name, own in bundle.subregions().items()]
        for name in bundle.REGIONS:
            groups.append((name, REGION, tuple(bundled.districts[bundled.regions == name])))
        return [Place(name, kind, own, pieces=self._pieces(own)) for name, kind, own in groups]

    def _pieces(self, districts: Iterable[str]) -> tuple[shapely.Geometry, ...]:
        return tuple(piece for name in districts for piece in self.districts[name].pieces)

    @cached_property
    def _zone_index(self) -> Index:
        """A user's zones that are not districts, by their names with and without an ending."""
        borders, index = self.borders, defaultdict(list)
        if borders.kind == DISTRICT:
            return {}
        zones = zip(borders.names, borders.labels, borders.districts, borders.shapes, strict=True)
        for name, label, district, shape in zones:
            if borders.has_districts:
                districts: tuple[str, ...] = (standard_district(district),)
            else:
                districts = _districts_under(shape)
            place = Place(name, borders.kind, districts, pieces=(shape,), label=label)
            keys = {split_kind(spelling)[0] for spelling in other_names(name)}
            for key in keys | {name_key(name), name_key(label)}:
                index[key].append(place)
        return dict(index)

    def _zones_named(self, text: str) -> list[Place]:
        """Find a user's zones. Abim is not Abim Town Council, where the district has both."""
        found = _look_up(self._zone_index, text)
        keys = (name_key(text), split_kind(text)[0])
        exact = {place.districts for place in found if name_key(place.name) in keys}
        return [p for p in found if name_key(p.name) in keys or p.districts not in exact]


@cache
def bundled_gazetteer() -> Gazetteer:
    """Give the places that are known without a user's layer."""
    return Gazetteer(bundled_borders())


def _districts_under(shape: shapely.Geometry) -> tuple[str, ...]:
    """Name the bundled district at a zone's middle, and any others that are mostly within it."""
    bundled = bundled_borders()
    near = bundled.tree.query(shape, "intersects")
    shapes = bundled.shapes[near]
    holds_middle = shapely.intersects(shapes, shape.point_on_surface())
    is_within = shapely.area(shapely.intersection(shapes, shape)) > shapely.area(shapes) / 2
    return tuple(bundled.districts[near[holds_middle | is_within]])


def _district_places(borders: Borders) -> dict[str, Place]:
    pieces = defaultdict(list)
    for district, shape in zip(borders.districts, borders.shapes, strict=True):
        pieces[district].append(shape)
    return {
        standard_district(name): Place(
            name, DISTRICT, (standard_district(name),), pieces=tuple(own)
        )
        for name, own in pieces.items()
    }


def _look_up(index: Index, text: str) -> list[Place]:
    """Find every place of a name, or those of the kind that follows it, as in 'Gulu district'."""
    text = re.sub(r"(?i),\s*uganda$", "", text.strip())
    if name_key(text) in index:
        return list(index[name_key(text)])
    key, kinds = split_kind(text)
    return [place for place in index.get(key, ()) if place.kind in kinds]


@cache
def _listed_names() -> dict[str, list[tuple[str, str, str]]]:
    """Index the name, kind and district of each sub-county and parish, the sub-counties first."""
    rows = bundle.subcounties()
    entries = [(name, SUBCOUNTY, district) for district, name, _ in rows]
    entries += [(name, PARISH, district) for district, _, parishes in rows for name in parishes]
    index = defaultdict(list)
    for entry in entries:
        for key in {split_kind(spelling)[0] for spelling in other_names(entry[0])}:
            index[key].append(entry)
    return dict(index)
