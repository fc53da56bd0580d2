"""Uganda's places by name, offline, with those of a user's layer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, cached_property
from typing import NamedTuple

import shapely

from ugsolar_gis import bundle
from ugsolar_gis.inputs.places.borders import Borders, bundled_borders
from ugsolar_gis.inputs.places.place import Place
from ugsolar_gis.inputs.places.place_names import (
    DISTRICT,
    PARISH,
    REGION,
    SUBCOUNTY,
    SUBREGION,
    TOWN,
    bundled_district,
    district_spellings,
    name_alternatives,
    name_key,
    split_kind,
    standard_district,
    without_country,
)

Index = dict[str, list[Place]]  # the places of each name, by its ``name_key``

_LEAST_LIKENESS = 0.7  # of a name that is suggested for a misspelt one, from 0 to 1


class _ListedName(NamedTuple):
    """A sub-county or parish, of which only the district is bundled."""

    name: str
    kind: str
    district: str


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """Finds places by name, among the bundled ones and the zones of ``borders``.

    A place's ``districts`` are in the bundled spelling, where there is one.
    """

    borders: Borders

    @property
    def is_bundled(self) -> bool:
        """Whether it has no layer of the user's."""
        return self.borders.source is None

    @cached_property
    def districts(self) -> dict[str, Place]:
        """The bundled districts and the user's, by name.

        The user's outline wins only if it is whole: a few sub-counties do not make a district.
        """
        bundled = _district_places(bundled_borders())
        if self.is_bundled or not self.borders.has_districts:
            return bundled
        users = _district_places(self.borders)
        if self.borders.kind == DISTRICT or self.borders.covers_uganda:
            return bundled | users
        return users | bundled

    @cached_property
    def districts_not_in_layer(self) -> frozenset[str]:
        """The bundled districts that a user's layer of the whole country does not have."""
        if self.is_bundled or not (self.borders.has_districts and self.borders.covers_uganda):
            return frozenset()
        in_layer = {standard_district(name) for name in self.borders.districts}
        return frozenset(self.districts.keys() - in_layer)

    def pieces_of(self, districts: Iterable[str]) -> tuple[shapely.Geometry, ...]:
        """Gather the polygons of some districts."""
        return tuple(piece for name in districts for piece in self.districts[name].pieces)

    def mapped_places(self, text: str) -> list[Place]:
        """Find the places of a name that have positions. Large towns come first.

        They are towns, districts, regions and the user's zones.
        """
        return _look_up(self._index, text) + self._zones_named(text)

    def listed_places(self, text: str) -> list[Place]:
        """Find the sub-counties and parishes of a name, of which only the district is known."""
        key, kinds = split_kind(text)
        return [
            Place(name, kind, (district,), stand_in=self.districts[district])
            for name, kind, district in _listed_names().get(key, ())
            if kind in kinds or not kinds
        ]

    def area_named(self, text: str) -> Place | None:
        """Find what is written where a district should be: a district, a city, or another area.

        Returns None if the name is unknown, or is that of places in different districts.
        """
        places = self.mapped_places(text)
        district = bundled_district(text)
        if not places:
            # A city that has no bundled town is still known as a district.
            return self.districts[district] if district else None
        # Districts come first, then towns, then the rest.
        places.sort(key=lambda place: (place.kind != DISTRICT, place.kind != TOWN))
        best = places[0]
        if best.kind == TOWN and district:
            in_district = [place for place in places if place.district == district]
            return in_district[0] if in_district else self.districts[district]
        whereabouts = {place.districts for place in places if place.kind == best.kind}
        return best if len(whereabouts) == 1 else None

    def spelling_hint(self, text: str) -> str | None:
        """Word a hint at the known names that are most like ``text``, if any are."""
        key, _ = split_kind(text)
        index = self._zone_index | self._index
        names = []
        for close_key in get_close_matches(key, index, cutoff=_LEAST_LIKENESS):
            place = index[close_key][0]
            # If the name itself is right, it was the kind of place that was wrong.
            names.append(place.title if name_key(place.name) == key else place.name)
        if not names:
            return None
        return f"Did you mean {' or '.join(dict.fromkeys(names))}?"

    @cached_property
    def _index(self) -> Index:
        """The towns, districts and regions, also under the districts' other spellings."""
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
        """List the bundled towns, each in the user's district where one holds it."""
        names, spots = bundle.towns()
        districts = list(bundle.town_districts())
        if not self.is_bundled and self.borders.has_districts:
            lon, lat = shapely.get_coordinates(spots).T
            users_districts, _ = self.borders.districts_at(lat, lon)
            for i, users_district in enumerate(users_districts):
                if users_district:
                    districts[i] = standard_district(users_district)
        return [
            Place(name, TOWN, (district,), spot=spot)
            for name, district, spot in zip(names, districts, spots, strict=True)
        ]

    def _regions(self) -> list[Place]:
        """List the sub-regions, and then the four regions."""
        places = []
        for name, districts in bundle.subregions().items():
            places.append(Place(name, SUBREGION, districts, pieces=self.pieces_of(districts)))
        bundled = bundled_borders()
        for name in bundle.REGIONS:
            districts = tuple(bundled.districts[bundled.regions == name])
            places.append(Place(name, REGION, districts, pieces=self.pieces_of(districts)))
        return places

    @cached_property
    def _zone_index(self) -> Index:
        """A user's zones that are not districts, by their names with and without an ending."""
        borders = self.borders
        if borders.kind == DISTRICT:
            return {}
        index: Index = defaultdict(list)
        zones = zip(borders.names, borders.labels, borders.districts, borders.shapes, strict=True)
        for name, label, district, shape in zones:
            if borders.has_districts:
                districts: tuple[str, ...] = (standard_district(district),)
            else:
                districts = _districts_under(shape)
            place = Place(name, borders.kind, districts, pieces=(shape,), label=label)
            for key in _keys_without_endings(name) | {name_key(name), name_key(label)}:
                index[key].append(place)
        return dict(index)

    def _zones_named(self, text: str) -> list[Place]:
        """Find a user's zones. Abim is not Abim Town Council, where the district has both."""
        zones = _look_up(self._zone_index, text)
        keys = (name_key(text), split_kind(text).key)
        exact = [zone for zone in zones if name_key(zone.name) in keys]
        districts_of_exact = {zone.districts for zone in exact}
        return [zone for zone in zones if zone in exact or zone.districts not in districts_of_exact]


@cache
def bundled_gazetteer() -> Gazetteer:
    """Give the places that are known without a user's layer."""
    return Gazetteer(bundled_borders())


def _districts_under(shape: shapely.Geometry) -> tuple[str, ...]:
    """Name the bundled district at a zone's middle, and any others that are mostly within it."""
    bundled = bundled_borders()
    touching = bundled.tree.query(shape, "intersects")
    shapes = bundled.shapes[touching]
    holds_middle = shapely.intersects(shapes, shape.point_on_surface())
    area_within = shapely.area(shapely.intersection(shapes, shape))
    is_mostly_within = area_within > shapely.area(shapes) / 2
    return tuple(bundled.districts[touching[holds_middle | is_mostly_within]])


def _district_places(borders: Borders) -> dict[str, Place]:
    """Make a place of each district's zones, under the district's standard spelling."""
    pieces_by_district = defaultdict(list)
    for district, shape in zip(borders.districts, borders.shapes, strict=True):
        pieces_by_district[district].append(shape)
    places = {}
    for name, pieces in pieces_by_district.items():
        standard_name = standard_district(name)
        places[standard_name] = Place(name, DISTRICT, (standard_name,), pieces=tuple(pieces))
    return places


def _look_up(index: Index, text: str) -> list[Place]:
    """Find every place of a name, or those of the kind that follows it, as in 'Gulu district'."""
    text = without_country(text)
    if name_key(text) in index:
        return list(index[name_key(text)])
    key, kinds = split_kind(text)
    return [place for place in index.get(key, ()) if place.kind in kinds]


def _keys_without_endings(name: str) -> set[str]:
    """Give the keys of a name and of its alternatives, less any ending such as 'Parish'."""
    return {split_kind(spelling).key for spelling in name_alternatives(name)}


@cache
def _listed_names() -> dict[str, list[_ListedName]]:
    """Index the sub-counties and parishes by their keys, the sub-counties first."""
    subcounties = []
    parishes = []
    for district, subcounty, parish_names in bundle.subcounties():
        subcounties.append(_ListedName(subcounty, SUBCOUNTY, district))
        parishes += [_ListedName(name, PARISH, district) for name in parish_names]
    index = defaultdict(list)
    for entry in subcounties + parishes:
        for key in _keys_without_endings(entry.name):
            index[key].append(entry)
    return dict(index)
