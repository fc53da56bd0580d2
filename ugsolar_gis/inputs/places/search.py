"""The one place that a typed name, or typed coordinates, stand for."""

import re
from contextlib import suppress
from dataclasses import replace

import shapely

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.inputs.places.names import DISTRICT, POINT, REGION, SUBREGION, TOWN, split_district
from ugsolar_gis.inputs.places.place import Place
from ugsolar_gis.inputs.values import coordinate


def find_place(text: str, gazetteer: Gazetteer, *, prefer_areas: bool = False) -> Place:
    """Find a name, a name with its district as in 'Awach, Gulu', or coordinates."""
    if not isinstance(text, str):
        raise UgsolarError(f"A place is a name or text such as '2.78, 32.28', not {text!r}.")
    if (point := _typed_point(text)) is not None:
        return point
    found = gazetteer.with_positions(text) or gazetteer.in_lists(text) or _within(text, gazetteer)
    if not found:
        hint = gazetteer.suggestion(text) or (
            "Give a town, sub-county, parish, district or sub-region of Uganda, or coordinates."
        )
        raise UgsolarError(f"Unknown place '{text}'. {hint}")
    if prefer_areas:
        found.sort(key=lambda place: (place.kind != DISTRICT, place.kind == TOWN))
    first, *others = found
    if first.kind not in (TOWN, DISTRICT, SUBREGION, REGION):
        _refuse_namesakes(text, [place for place in found if place.kind != TOWN])
    remark = stand_in_remark(first) if first.stand_in else _remark_on_others(first, others)
    return replace(first, remark=remark) if remark else first


def stand_in_remark(place: Place) -> str:
    """Say that a sub-county or parish is answered for by its district."""
    return (
        f"{place.name} is a {place.kind} of {place.district} district. Its own position is not "
        "bundled, so the answer is the district's. Give coordinates, or `boundaries` that name it."
    )


def _typed_point(text: str) -> Place | None:
    with suppress(ValueError):
        north, east = re.split(r"\s*[,;]\s*" if re.search("[,;]", text) else r"\s+", text.strip())
        lat, lon = coordinate(north, "N", "S"), coordinate(east, "E", "W")
        if abs(lat) <= 90 and abs(lon) <= 180:
            name = f"{abs(lat):.4f}° {'NS'[lat < 0]}, {abs(lon):.4f}° {'EW'[lon < 0]}"
            return Place(name, POINT, spot=shapely.Point(lon, lat))
    return None


def _within(text: str, gazetteer: Gazetteer) -> list[Place]:
    """Find a name that is followed by its district, after a comma or in brackets."""
    name, district = split_district(text)
    if district is None:
        return gazetteer.in_lists(name)
    area = gazetteer.area_named(district)
    if area is None:
        return []
    for search in (gazetteer.with_positions, gazetteer.in_lists):
        if found := [place for place in search(name) if place.lies_in(area.districts)]:
            return found
    raise UgsolarError(
        f"No place called '{name}' is known in {area.title}. Give its coordinates, or only "
        f"'{area.title}'."
    )


def _refuse_namesakes(text: str, found: list[Place]) -> None:
    districts = sorted({place.district for place in found if place.district})
    if len(districts) > 1:
        raise UgsolarError(
            f"'{text}' is in {len(districts)} districts: {listing(districts, 40)}. Say which, as "
            f"in '{text}, {districts[0]}'."
        )
    if len(labels := [place.label for place in found if place.label]) > 1:
        raise UgsolarError(f"Several zones are called '{text}'. Write one of: {listing(labels)}.")


def _remark_on_others(first: Place, others: list[Place]) -> str | None:
    if first.kind in (SUBREGION, REGION):
        return None
    remarks = set()
    for other in others:
        if other.kind != first.kind:
            remarks.add(
                f"{first.name} is both a {first.kind} and a {other.kind}: the {first.kind} was "
                f"taken. For the other, write '{other.title}'."
            )
        elif other.district != first.district:
            remarks.add(
                f"Several towns are called {first.name}: the largest, in {first.district}, was "
                f"taken. For another, write '{other.name}, {other.district}'."
            )
        else:
            remarks.add(f"Several towns are called {first.name}: the largest was taken.")
    return " ".join(sorted(remarks)) or None
