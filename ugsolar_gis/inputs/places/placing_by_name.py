"""Place the rows of a list that have names of places instead of coordinates."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.inputs.places.place import Place
from ugsolar_gis.inputs.places.place_names import (
    COUNTY,
    PARISH,
    REGION,
    SUBCOUNTY,
    SUBREGION,
    TOWN,
    VILLAGE,
    ZONE,
    name_key,
    split_district,
    split_kind,
)

_NARROW_KINDS = (TOWN, COUNTY, SUBCOUNTY, PARISH, VILLAGE, ZONE)
_MOST_REMARKS = 5
_MOST_HINTS = 50  # since each is slow to find


class Clues(NamedTuple):
    """The names in one row of a list, which are empty where it has none."""

    region: str
    district: str
    subcounty: str
    parish: str
    town: str
    village: str
    name: str

    @property
    def subcounty_or_parish(self) -> str:
        """The sub-county or, failing that, the parish."""
        return self.subcounty or self.parish


class Placement(NamedTuple):
    """Where a row was placed, if anywhere."""

    place: Place | None
    remark: str | None = None  # why there is no place, or what spoke against the one taken


_UNKNOWN = Placement(None)


def fill_in_by_name(
    places: pd.DataFrame, clues: pd.DataFrame, gazetteer: Gazetteer, source: str
) -> pd.DataFrame:
    """Fill in ``lat``, ``lon`` and ``district`` from ``clues``, and say in ``placed_by`` how."""
    lacks_coordinates = places[["lat", "lon"]].isna().any(axis=1)
    placements: dict[Clues, Placement] = {}  # so that rows with the same names are looked up once
    place_by_row = {}
    remarks = []
    for row, *cells in clues[lacks_coordinates].itertuples():
        row_clues = Clues(*cells)
        if row_clues not in placements:
            placements[row_clues] = _place_row(row_clues, gazetteer)
        place, remark = placements[row_clues]
        if place is not None:
            place_by_row[row] = place
        if remark is not None:
            remarks.append(f"line {places['line'][row]}: {remark}")

    unknown = [row_clues for row_clues, placement in placements.items() if placement == _UNKNOWN]
    hints = _spelling_hints(unknown, gazetteer)
    if hints:
        warn(f"{source} has names that are not known: {join_briefly(hints, 5)}")
    if place_by_row and not lacks_coordinates.all():
        lines = join_briefly(places["line"][list(place_by_row)], 5)
        warn(f"{source}, line {lines}: no coordinates, so placed by town or district.")
    if remarks:
        _warn_of_remarks(remarks, source)
    if not place_by_row:
        return places

    places = places.assign(placed_by=lacks_coordinates.map({False: "coordinates", True: ""}))
    positions = pd.DataFrame(map(position_columns, place_by_row.values()), index=list(place_by_row))
    for column in positions:
        places.loc[positions.index, column] = positions[column]
    return places


def _warn_of_remarks(remarks: list[str], source: str) -> None:
    text = "; ".join(remarks[:_MOST_REMARKS])
    if len(remarks) > _MOST_REMARKS:
        text += f"; and {len(remarks) - _MOST_REMARKS:,} more"
    warn(f"{source}, {text}.")


def position_columns(place: Place) -> dict[str, object]:
    """Give the columns of a row that is at a place."""
    point = place.point
    return {
        "lat": point.y,
        "lon": point.x,
        "district": place.district or "",
        "placed_by": place.point_in_words,
    }


def _place_row(clues: Clues, gazetteer: Gazetteer) -> Placement:
    """Find the narrowest place that agrees with the row's district and its other names."""
    clues = _with_district_from_names(clues, gazetteer)
    area = None
    if clues.district:
        area = gazetteer.area_named(clues.district)
        if area is None:
            return _UNKNOWN  # a namesake elsewhere would be a wrong answer
    districts, remark = _possible_districts(clues, area, gazetteer)
    if districts is None:
        return _doubt_namesake(_place_by_name_alone(clues, gazetteer), clues)

    place = _narrowest_place(clues, area, districts, gazetteer)
    if place is not None:
        return Placement(place, remark)
    if len(districts) == 1 and (area is None or area.district is None):
        (district,) = districts
        return Placement(gazetteer.districts[district], remark)
    if area is not None:
        return Placement(area, remark)

    # The row has no district, and its sub-county or parish is in several.
    unit = clues.subcounty_or_parish
    if clues.town:
        town = _only_place(clues.town, (TOWN,), set(gazetteer.districts), gazetteer)
        if town is not None:
            return Placement(town, f"'{unit}' is not listed in the district of {town.title}")
    return Placement(None, remark or _needs_district_remark(unit, districts))


def _doubt_namesake(placement: Placement, clues: Clues) -> Placement:
    """Add a remark where a row was placed although its sub-county or parish is not known."""
    unit = clues.subcounty_or_parish
    place = placement.place
    if not unit or place is None or name_key(place.name) == split_kind(unit).key:
        return placement
    return Placement(place, f"'{unit}' is not known, so {place.title} may be a namesake")


def _with_district_from_names(clues: Clues, gazetteer: Gazetteer) -> Clues:
    """Take a missing district from a cell such as 'Kira, Wakiso'."""
    if clues.district:
        return clues
    for role in ("town", "village", "subcounty", "name"):
        text = getattr(clues, role)
        name, district = split_district(text)
        if district and not gazetteer.mapped_places(text) and gazetteer.area_named(district):
            return clues._replace(**{role: name, "district": district})
    return clues


def _needs_district_remark(name: str, districts: set[str]) -> str:
    return f"'{name}' is in {join_briefly(sorted(districts), 6)}, so it needs its district"


def _possible_districts(
    clues: Clues, area: Place | None, gazetteer: Gazetteer
) -> tuple[set[str] | None, str | None]:
    """Narrow the districts of the row's ``area`` by its sub-county and parish.

    Returns those districts, or None if it could be in any, and a remark if its names disagree.
    """
    districts = None if area is None else set(area.districts)
    for text, kind in ((clues.subcounty, SUBCOUNTY), (clues.parish, PARISH)):
        listed = _districts_with(text, kind, gazetteer)
        if not listed:
            continue
        if districts is None:
            districts = _narrow_to_region(listed, clues.region, gazetteer)
        elif districts & listed:
            districts &= listed
        elif kind == SUBCOUNTY and len(listed) == 1:  # a common name may well be in one more
            return districts, f"the sub-county '{text}' is not listed in '{clues.district}'"
    return districts, None


def _districts_with(text: str, kind: str, gazetteer: Gazetteer) -> set[str]:
    """Find the districts that have a sub-county or parish of a name. A user's zones come first."""
    if not text:
        return set()
    places = [place for place in gazetteer.mapped_places(text) if place.kind == kind]
    if not places:
        places = [place for place in gazetteer.listed_places(text) if place.kind == kind]
    return {place.district for place in places if place.district}


def _narrow_to_region(districts: set[str], region: str, gazetteer: Gazetteer) -> set[str]:
    """Keep the districts in the row's region, or all if none is: people group them differently."""
    in_region: set[str] = set()
    for place in gazetteer.mapped_places(region):
        if place.kind in (REGION, SUBREGION):
            in_region.update(place.districts)
    return (districts & in_region) or districts


def _narrowest_place(
    clues: Clues, area: Place | None, districts: set[str], gazetteer: Gazetteer
) -> Place | None:
    """Find a town or a user's zone that the row names, inside the wider zones that it names."""
    zone = _only_place(clues.parish, (PARISH, ZONE), districts, gazetteer)
    if zone is None:
        zone = _only_place(clues.subcounty, (SUBCOUNTY, COUNTY, ZONE), districts, gazetteer)
    if zone is None and area is not None and area.label:
        zone = area
    for text in (clues.town, clues.village, clues.name):
        place = _only_place(text, _NARROW_KINDS, districts, gazetteer)
        if place is not None and (zone is None or zone.outline.intersects(place.point)):
            return place
    if zone is not None or len(districts) > 1:
        return zone
    # A town council or a division, such as Kira Division, is at the town of its name.
    return _only_place(split_kind(clues.subcounty).key, (TOWN,), districts, gazetteer)


def _only_place(
    text: str, kinds: tuple[str, ...], districts: set[str], gazetteer: Gazetteer
) -> Place | None:
    """Find the one place of a name in some districts. Of a district's towns, take the largest."""
    places = [
        place
        for place in gazetteer.mapped_places(text)
        if place.kind in kinds and place.lies_in(districts)
    ]
    if not places:
        return None
    first = places[0]
    namesakes = [place for place in places if place.kind == first.kind]
    if len(namesakes) == 1 or (first.kind == TOWN and len(districts) == 1):
        return first
    return None


def _place_by_name_alone(clues: Clues, gazetteer: Gazetteer) -> Placement:
    """Place a row that has no district, by the first of its names that is known."""
    texts = [text for text in (clues.town, clues.village, clues.name, clues.subcounty) if text]
    for text in texts:
        places = gazetteer.mapped_places(text)
        if places:
            if text == clues.village and places[0].kind == TOWN:
                places += gazetteer.listed_places(text)  # a village may not be the town of its name
            return _choose_namesake(places, text, clues.region, gazetteer)
    for text in texts:
        if text == clues.village:
            continue
        places = gazetteer.listed_places(text)
        if places:
            return _choose_namesake(places, text, clues.region, gazetteer)
    return _UNKNOWN


def _choose_namesake(
    places: list[Place], text: str, region: str, gazetteer: Gazetteer
) -> Placement:
    """Choose among the places of a name by the row's region. Of towns, the largest is taken."""
    namesakes = [place for place in places if place.kind == places[0].kind or place.stand_in]
    districts = {place.district for place in namesakes if place.district}
    districts = _narrow_to_region(districts, region, gazetteer)
    namesakes = [place for place in namesakes if place.district in districts] or namesakes
    first = namesakes[0]
    if len(districts) > 1 and first.kind == TOWN:
        return Placement(first, f"'{text}' is taken as the town in {first.district}, of several")
    if len(districts) > 1:
        return Placement(None, _needs_district_remark(text, districts))
    users_zones = [place for place in namesakes if place.label]
    if len(users_zones) > 1:
        return Placement(None, f"several zones are called '{text}'")
    regions = [place for place in gazetteer.mapped_places(region) if place.kind == REGION]
    if regions and districts and districts.isdisjoint(regions[0].districts):
        return Placement(first, f"{first.title} is not in the {regions[0].name} region")
    return Placement(first)


def _spelling_hints(unknown: list[Clues], gazetteer: Gazetteer) -> list[str]:
    """Suggest spellings for rows that were not placed.

    A row's district is what stopped it, if it has one.
    """
    districts = []
    other_names = []
    for clues in unknown:
        if clues.district:
            districts.append(clues.district)
        else:
            names = (clues.subcounty, clues.parish, clues.town, clues.village, clues.name)
            other_names += [name for name in names if name]
    hints = []
    for text in list(dict.fromkeys(districts + other_names))[:_MOST_HINTS]:
        hint = gazetteer.spelling_hint(text)
        if hint is not None:
            hints.append(f"'{text}' ({hint})")
        elif text in districts:
            hints.append(f"'{text}'")
    return hints
