"""Place the rows of a list that have names of places instead of coordinates."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.inputs.places.names import (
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
from ugsolar_gis.inputs.places.place import Place

_NARROW_KINDS = (TOWN, COUNTY, SUBCOUNTY, PARISH, VILLAGE, ZONE)
_MOST_REMARKS = 5
_MOST_HINTS = 50  # since each is slow to find


class Clues(NamedTuple):
    """A row's cells, which are empty where it has none."""

    region: str
    district: str
    subcounty: str
    parish: str
    town: str
    village: str
    name: str


class Placement(NamedTuple):
    """``remark`` says why there is no place, or what spoke against the one taken."""

    place: Place | None
    remark: str | None = None


def fill_in_by_name(
    places: pd.DataFrame, clues: pd.DataFrame, gazetteer: Gazetteer, source: str
) -> pd.DataFrame:
    """Fill in ``lat``, ``lon`` and ``district`` from ``clues``, and say in ``placed_by`` how."""
    is_open = places[["lat", "lon"]].isna().any(axis=1)
    rows = {row: Clues(*cells) for row, *cells in clues[is_open].itertuples()}
    by_clues = {each: place_row(each, gazetteer) for each in dict.fromkeys(rows.values())}
    found = {row: place for row, each in rows.items() if (place := by_clues[each].place)}
    lost = [each for each, placement in by_clues.items() if placement == Placement(None)]
    if hints := _hints(lost, gazetteer):
        warn(f"{source} has names that are not known: {listing(hints, 5)}")
    if found and not is_open.all():
        lines = listing(places["line"][list(found)], 5)
        warn(f"{source}, line {lines}: no coordinates, so placed by town or district.")
    remarks = [
        f"line {places['line'][row]}: {remark}"
        for row, each in rows.items()
        if (remark := by_clues[each].remark)
    ]
    if remarks:
        more = f"; and {len(remarks) - _MOST_REMARKS:,} more" if remarks[_MOST_REMARKS:] else ""
        warn(f"{source}, {'; '.join(remarks[:_MOST_REMARKS])}{more}.")
    if not found:
        return places
    places = places.assign(placed_by=is_open.map({False: "coordinates", True: ""}))
    by_name = pd.DataFrame(map(position_of, found.values()), list(found))
    for column in by_name:
        places.loc[by_name.index, column] = by_name[column]
    return places


def position_of(place: Place) -> dict[str, object]:
    """Give the columns of a row that is at a place."""
    point = place.point
    return {
        "lat": point.y,
        "lon": point.x,
        "district": place.district or "",
        "placed_by": place.how,
    }


def place_row(clues: Clues, gazetteer: Gazetteer) -> Placement:
    """Find the narrowest place that agrees with the row's district and its other names."""
    clues = _with_district_from_names(clues, gazetteer)
    area = gazetteer.area_named(clues.district) if clues.district else None
    if clues.district and area is None:
        return Placement(None)  # a namesake elsewhere would be a wrong answer
    districts, remark = _possible_districts(clues, area, gazetteer)
    if districts is None:
        placement = _by_name_alone(clues, gazetteer)
        unit = clues.subcounty or clues.parish
        if unit and placement.place and name_key(placement.place.name) != split_kind(unit)[0]:
            remark = f"'{unit}' is not known, so {placement.place.title} may be a namesake"
            return placement._replace(remark=remark)
        return placement
    if place := _narrowest(clues, area, districts, gazetteer):
        return Placement(place, remark)
    if len(districts) == 1 and (area is None or area.district is None):
        return Placement(gazetteer.districts[min(districts)], remark)
    if area is not None:
        return Placement(area, remark)
    unit = clues.subcounty or clues.parish
    if clues.town and (town := _only_place(clues.town, (TOWN,), {*gazetteer.districts}, gazetteer)):
        return Placement(town, f"'{unit}' is not listed in the district of {town.title}")
    return Placement(None, remark or _in_several(unit, districts))


def _with_district_from_names(clues: Clues, gazetteer: Gazetteer) -> Clues:
    """Take a missing district from a cell such as 'Kira, Wakiso'."""
    if clues.district:
        return clues
    for role in ("town", "village", "subcounty", "name"):
        text = getattr(clues, role)
        name, district = split_district(text)
        if district and not gazetteer.with_positions(text) and gazetteer.area_named(district):
            return clues._replace(**{role: name, "district": district})
    return clues


def _in_several(name: str, districts: set[str]) -> str:
    return f"'{name}' is in {listing(sorted(districts), 6)}, so it needs its district"


def _possible_districts(
    clues: Clues, area: Place | None, gazetteer: Gazetteer
) -> tuple[set[str] | None, str | None]:
    """Narrow the row's own districts by its sub-county and parish. None is any district."""
    districts = None if area is None else set(area.districts)
    for text, kind in ((clues.subcounty, SUBCOUNTY), (clues.parish, PARISH)):
        listed = _districts_of(text, kind, gazetteer)
        if not listed:
            continue
        if districts is None:
            districts = _in_region(listed, clues.region, gazetteer)
        elif districts & listed:
            districts &= listed
        elif kind == SUBCOUNTY and len(listed) == 1:  # a common name may well be in one more
            return districts, f"the sub-county '{text}' is not listed in '{clues.district}'"
    return districts, None


def _districts_of(text: str, kind: str, gazetteer: Gazetteer) -> set[str]:
    if not text:
        return set()
    own = [place for place in gazetteer.with_positions(text) if place.kind == kind]
    listed = [place for place in gazetteer.in_lists(text) if place.kind == kind]
    return {place.district for place in own or listed if place.district}


def _in_region(districts: set[str], region: str, gazetteer: Gazetteer) -> set[str]:
    """Keep those in the row's region, if any are: people group districts in their own ways."""
    areas = [p for p in gazetteer.with_positions(region) if p.kind in (REGION, SUBREGION)]
    return districts & {name for area in areas for name in area.districts} or districts


def _narrowest(
    clues: Clues, area: Place | None, districts: set[str], gazetteer: Gazetteer
) -> Place | None:
    """Find a town or a user's zone that the row names, inside the wider zones that it names."""
    zone = _only_place(clues.parish, (PARISH, ZONE), districts, gazetteer)
    zone = zone or _only_place(clues.subcounty, (SUBCOUNTY, COUNTY, ZONE), districts, gazetteer)
    if zone is None and area is not None and area.label:
        zone = area
    for text in (clues.town, clues.village, clues.name):
        place = _only_place(text, _NARROW_KINDS, districts, gazetteer)
        if place and (zone is None or zone.outline.intersects(place.point)):
            return place
    if zone or len(districts) > 1:
        return zone
    # A town council or a division, such as Kira Division, is at the town of its name.
    return _only_place(split_kind(clues.subcounty)[0], (TOWN,), districts, gazetteer)


def _only_place(
    text: str, kinds: tuple[str, ...], districts: set[str], gazetteer: Gazetteer
) -> Place | None:
    """Find the one place of a name in some districts. Of a district's towns, take the largest."""
    found = [p for p in gazetteer.with_positions(text) if p.kind in kinds and p.lies_in(districts)]
    if not found:
        return None
    rivals = [place for place in found if place.kind == found[0].kind]
    if len(rivals) == 1 or (found[0].kind == TOWN and len(districts) == 1):
        return found[0]
    return None


def _by_name_alone(clues: Clues, gazetteer: Gazetteer) -> Placement:
    """Place a row that has no district, by the first of its names that is known."""
    texts = [text for text in (clues.town, clues.village, clues.name, clues.subcounty) if text]
    for text in texts:
        if found := gazetteer.with_positions(text):
            if text == clues.village and found[0].kind == TOWN:
                found += gazetteer.in_lists(text)  # a village need not be the town of its name
            return _one_of(found, text, clues.region, gazetteer)
    for text in texts:
        if text != clues.village and (found := gazetteer.in_lists(text)):
            return _one_of(found, text, clues.region, gazetteer)
    return Placement(None)


def _one_of(found: list[Place], text: str, region: str, gazetteer: Gazetteer) -> Placement:
    """Choose among namesakes by the row's region. Of towns, the largest is taken."""
    rivals = [p for p in found if p.kind == found[0].kind or p.stand_in]
    districts = _in_region({p.district for p in rivals if p.district}, region, gazetteer)
    rivals = [p for p in rivals if p.district in districts] or rivals
    first = rivals[0]
    if len(districts) > 1 and first.kind == TOWN:
        return Placement(first, f"'{text}' is taken as the town in {first.district}, of several")
    if len(districts) > 1:
        return Placement(None, _in_several(text, districts))
    if sum(bool(p.label) for p in rivals) > 1:
        return Placement(None, f"several zones are called '{text}'")
    regions = [p for p in gazetteer.with_positions(region) if p.kind == REGION]
    if regions and districts and not districts & set(regions[0].districts):
        return Placement(first, f"{first.title} is not in the {regions[0].name} region")
    return Placement(first)


def _hints(lost: list[Clues], gazetteer: Gazetteer) -> list[str]:
    """Suggest spellings. A row's district is what stopped it, if it has one."""
    districts = [*dict.fromkeys(each.district for each in lost if each.district)]
    others = [text for each in lost if not each.district for text in each[2:] if text]
    hints = []
    for text in [*dict.fromkeys(districts + others)][:_MOST_HINTS]:
        if hint := gazetteer.suggestion(text):
            hints.append(f"'{text}' ({hint})")
        elif text in districts:
            hints.append(f"'{text}'")
    return hints
