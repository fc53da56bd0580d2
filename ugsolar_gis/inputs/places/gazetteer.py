"""Uganda's towns, districts, sub-regions and regions by name, offline."""

import re
import unicodedata
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.polygons import dissolve, parts_of, subtract
from ugsolar_gis.inputs.values import coordinate

TOWN, DISTRICT, SUBREGION, REGION, POINT = "town", "district", "sub-region", "region", "point"
_SUFFIXES = {
    TOWN: r"town council|town|city|municipality",
    DISTRICT: r"district( local government)?",
    SUBREGION: r"sub ?region|region",
    REGION: r"region|uganda",
}


class Place(NamedTuple):
    """An area has ``districts``, and a town or a point has a ``spot``."""

    name: str
    kind: str
    districts: tuple[str, ...] = ()
    spot: shapely.Point | None = None
    remark: str = ""  # on any other place of that name

    @property
    def title(self) -> str:
        return self.name if self.kind == POINT else f"{self.name} {self.kind}"

    @property
    def point(self) -> shapely.Point:
        return self.spot or _middle(self.districts)

    @property
    def how(self) -> str:
        """What its ``point`` is."""
        return f"middle of {self.title}" if self.districts else self.title


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


@cache
def _index() -> dict[str, list[Place]]:
    """Of towns that share a name, the largest comes first."""
    rows = bundle.features("districts")[0]
    places = [Place(name, TOWN, spot=spot) for name, spot in zip(*bundle.towns(), strict=True)]
    places += [Place(row["district"], DISTRICT, (row["district"],)) for row in rows]
    places += [Place(name, SUBREGION, own) for name, own in bundle.subregions().items()]
    places += [
        Place(name, REGION, tuple(row["district"] for row in rows if row["region"] == name))
        for name in bundle.REGIONS
    ]
    index: dict[str, list[Place]] = {}
    for place in places:
        index.setdefault(_key(place.name), []).append(place)
    return index


@cache
def outline(districts: tuple[str, ...]) -> shapely.Geometry:
    rows, shapes = bundle.features("districts")
    return dissolve(shapes[np.isin([row["district"] for row in rows], districts)])


@cache
def _middle(districts: tuple[str, ...]) -> shapely.Point:
    """On its largest piece of land: Kalangala's centre is open water."""
    pieces = parts_of(subtract(parts_of(outline(districts)), bundle.features("lakes")[1]))
    land = pieces[shapely.area(pieces).argmax()]
    return land.centroid if land.contains(land.centroid) else land.point_on_surface()


def named(text: str) -> list[Place]:
    """Every place of that name, or those of the kind that follows it, as in 'Gulu district'."""
    plain = re.sub(r",\s*uganda$", "", text.strip().casefold())
    words = re.sub(r"[\W_]+", " ", plain).strip()
    found = _index().get(_key(plain), [])
    for kind, suffix in _SUFFIXES.items() if not found else ():
        if match := re.fullmatch(rf"(.+?) ({suffix})", words):
            found = found + [p for p in _index().get(_key(match[1]), ()) if p.kind == kind]
    return found


def suggestion(text: str) -> str:
    bare = re.sub(rf"(?i)\W+({'|'.join(_SUFFIXES.values())})\W*$", "", text)
    close = [_index()[key][0] for key in get_close_matches(_key(bare), _index(), cutoff=0.7)]
    names = [place.title if _key(place.name) == _key(bare) else place.name for place in close]
    return f"Did you mean {' or '.join(names)}?" if names else ""


def find(text: str, prefer: str = TOWN) -> Place:
    """A name, or coordinates such as '2.78, 32.28'."""
    if not isinstance(text, str):
        raise UgsolarError(f"A place is a name or text such as '2.78, 32.28', not {text!r}.")
    with suppress(ValueError):
        north, east = re.split(r"\s*[,;]\s*" if re.search("[,;]", text) else r"\s+", text.strip())
        lat, lon = coordinate(north, "N", "S"), coordinate(east, "E", "W")
        if abs(lat) <= 90 and abs(lon) <= 180:
            name = f"{abs(lat):.4f}° {'NS'[lat < 0]}, {abs(lon):.4f}° {'EW'[lon < 0]}"
            return Place(name, POINT, spot=shapely.Point(lon, lat))
    if not (found := sorted(named(text), key=lambda place: place.kind != prefer)):
        hint = suggestion(text) or "Give a town, district or sub-region of Uganda, or coordinates."
        raise UgsolarError(f"Unknown place '{text}'. {hint}")
    first, *others = found
    remarks = {
        f"Several towns are called {first.name}: the largest was taken."
        if other.kind == first.kind
        else f"{first.name} is both a {first.kind} and a {other.kind}: the {first.kind} was "
        f"taken. For the other, write '{other.title}'."
        for other in others
        if first.kind in (TOWN, DISTRICT) and (other.kind != first.kind or first.kind == TOWN)
    }
    return first._replace(remark=" ".join(sorted(remarks)))
