"""The one place that a typed name, or typed coordinates, stand for."""

import re
from dataclasses import replace

import shapely

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.inputs.places.place import Place
from ugsolar_gis.inputs.places.place_names import (
    DISTRICT,
    POINT,
    REGION,
    SUBREGION,
    TOWN,
    split_district,
)
from ugsolar_gis.inputs.values import parse_coordinate


def find_place(text: str, gazetteer: Gazetteer, *, prefer_areas: bool = False) -> Place:
    """Find a name, a name with its district as in 'Awach, Gulu', or coordinates."""
    if not isinstance(text, str):
        raise UgsolarError(f"A place is a name or text such as '2.78, 32.28', not {text!r}.")
    point = _typed_point(text)
    if point is not None:
        return point
    places = (
        gazetteer.mapped_places(text)
        or gazetteer.listed_places(text)
        or _places_within_district(text, gazetteer)
    )
    if not places:
        hint = gazetteer.spelling_hint(text) or (
            "Give a town, sub-county, parish, district or sub-region of Uganda, or coordinates."
        )
        raise UgsolarError(f"Unknown place '{text}'. {hint}")
    if prefer_areas:  # districts first, and towns last
        places.sort(key=lambda place: (place.kind != DISTRICT, place.kind == TOWN))
    first, *others = places
    if first.kind not in (TOWN, DISTRICT, SUBREGION, REGION):
        _refuse_namesakes(text, [place for place in places if place.kind != TOWN])
    remark = _stand_in_remark(first) if first.stand_in else _remark_on_others(first, others)
    answered_for = first.stand_in or first
    if answered_for.kind == DISTRICT and answered_for.district in gazetteer.districts_not_in_layer:
        absence = (
            f"{answered_for.name} is not in {gazetteer.borders.source}: its outline is the bundled "
            "one, and its district and rank are those of the layer at its middle."
        )
        remark = absence if remark is None else f"{absence} {remark}"
    return replace(first, remark=remark) if remark else first


def _stand_in_remark(place: Place) -> str:
    """Say that a sub-county or parish is answered for by its district."""
    return (
        f"{place.name} is a {place.kind} of {place.district} district. Its own position is not "
        "bundled, so the answer is the district's. Give coordinates, or `boundaries` that name it."
    )


def _typed_point(text: str) -> Place | None:
    """Read coordinates such as '2.78, 32.28' or '2.78N 32.28E'. None if the text is not that."""
    separator = r"\s*[,;]\s*" if re.search("[,;]", text) else r"\s+"
    try:
        lat_text, lon_text = re.split(separator, text.strip())
        lat = parse_coordinate(lat_text, "N", "S")
        lon = parse_coordinate(lon_text, "E", "W")
    except ValueError:
        return None
    if not (abs(lat) <= 90 and abs(lon) <= 180):  # NaN fails too
        return None
    north_or_south = "S" if lat < 0 else "N"
    east_or_west = "W" if lon < 0 else "E"
    name = f"{abs(lat):.4f}° {north_or_south}, {abs(lon):.4f}° {east_or_west}"
    return Place(name, POINT, spot=shapely.Point(lon, lat))


def _places_within_district(text: str, gazetteer: Gazetteer) -> list[Place]:
    """Find a name that is followed by its district, after a comma or in brackets."""
    name, district = split_district(text)
    if district is None:
        return gazetteer.listed_places(name)
    area = gazetteer.area_named(district)
    if area is None:
        return []
    for search in (gazetteer.mapped_places, gazetteer.listed_places):
        places = [place for place in search(name) if place.lies_in(area.districts)]
        if places:
            return places
    raise UgsolarError(
        f"No place called '{name}' is known in {area.title}. Give its coordinates, or only "
        f"'{area.title}'."
    )


def _refuse_namesakes(text: str, places: list[Place]) -> None:
    """Raise an error if a name is that of places in several districts, or of several zones."""
    districts = sorted({place.district for place in places if place.district})
    if len(districts) > 1:
        raise UgsolarError(
            f"'{text}' is in {len(districts)} districts: {join_briefly(districts, 40)}. Say which, "
            f"as in '{text}, {districts[0]}'."
        )
    labels = [place.label for place in places if place.label]
    if len(labels) > 1:
        raise UgsolarError(
            f"Several zones are called '{text}'. Write one of: {join_briefly(labels)}."
        )


def _remark_on_others(first: Place, others: list[Place]) -> str | None:
    """Say which place of a name was taken, and how to ask for the others."""
    if not others or first.kind in (SUBREGION, REGION):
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
    return " ".join(sorted(remarks))
