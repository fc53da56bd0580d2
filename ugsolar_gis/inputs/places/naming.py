"""Place the rows of a list that have a town or a district in place of coordinates."""

import re
from functools import cache

import pandas as pd

from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.places import gazetteer
from ugsolar_gis.inputs.places.gazetteer import DISTRICT, TOWN, Place

_TOWN_HEADER = r"(nearest)?(town|city|place|location|village|tradingcentre)(name)?"
_DISTRICT_HEADER = r"district(name)?|dname\d*|adm2en"
_BORDER_DOUBT = 0.15  # degrees by which a town may lie outside its district's bundled border


def placed_by_name(places: pd.DataFrame, cells: pd.DataFrame, source: str) -> pd.DataFrame:
    """Fill in ``lat`` and ``lon``, and say in ``placed_by`` how. ``cells`` are row for row."""
    places = places.reindex(columns=[*dict.fromkeys([*places, "lat", "lon"])])
    open_ = places[["lat", "lon"]].isna().any(axis=1)
    clues = pd.DataFrame(
        {
            "town": _column(cells, _TOWN_HEADER),
            "name": places.get("name", ""),
            "district": _column(cells, _DISTRICT_HEADER),
        },
        places.index,
    )[open_]
    found = {row: _place(*clue) for row, *clue in clues.itertuples()}
    lost = [row for row, place in found.items() if place is None]
    if hints := _hints(clues.loc[lost]):
        warn(f"{source} has names that are not known: {listing(hints, 5)}")
    if len(lost) == len(found):
        return places
    if not open_.all():
        lines = listing(places["line"][[row for row in found if found[row]]], 5)
        warn(f"{source}, line {lines}: no coordinates, so placed by town or district.")
    places["placed_by"] = open_.map({False: "coordinates", True: ""})
    for row, place in found.items():
        if place:
            places.loc[row, ["lat", "lon", "placed_by"]] = place.point.y, place.point.x, place.how
    return places


def _column(cells: pd.DataFrame, pattern: str) -> pd.Series | str:
    headers = (h for h in cells if re.fullmatch(pattern, re.sub(r"[\W_]", "", str(h).lower())))
    return next((cells[header].map(str).reset_index(drop=True) for header in headers), "")


@cache
def _place(town: str, name: str, district: str) -> Place | None:
    """A town counts only if it is in the district given, since names recur."""
    area = next((p for p in gazetteer.named(district) if p.kind == DISTRICT), None)
    # A list that has only districts takes them as its names too.
    named = [*gazetteer.named(town), *gazetteer.named(name * (name != district))]
    if area:
        reach = gazetteer.outline(area.districts)
        towns = (p for p in named if p.kind == TOWN and reach.distance(p.point) < _BORDER_DOUBT)
        return next(towns, area)
    # The ten cities are written as districts, and some have other names than theirs.
    return next(iter(named or gazetteer.named(district)), None)


def _hints(clues: pd.DataFrame) -> list[str]:
    texts = [
        text for text in pd.unique(clues[["district", "town", "name"]].to_numpy().T.ravel()) if text
    ]
    return [f"'{text}' ({hint})" for text in texts[:50] if (hint := gazetteer.suggestion(text))]
