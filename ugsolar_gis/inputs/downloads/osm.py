"""OpenStreetMap's protected areas, power lines, substations and main roads, through Overpass."""

from functools import partial

import geopandas as gpd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.downloads.download import Request, fetch_json, service_url
from ugsolar_gis.inputs.downloads.overpass_rules import (
    OVERPASS_URL,
    TIMEOUT_SECONDS,
    OverpassRequest,
)
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.vectors.overpass import COLUMNS, check_complete, from_overpass

_QUERIES = {
    "parks": '(wr[boundary~"^(protected_area|national_park)$"](area.a);'
    "wr[leisure=nature_reserve](area.a););out geom;",
    "grid": 'way[power~"^(line|minor_line|cable)$"](area.a);out geom;',
    "substations": "nwr[power=substation](area.a);out tags center;",
    "roads": 'way[highway~"^(motorway|trunk|primary|secondary)$"](area.a);out geom;',
}


def features(kind: str, bounds: Bounds | None, *, refresh: bool) -> gpd.GeoDataFrame:
    """In all Uganda, or its part in ``bounds``.

    Parks are always asked for whole: a box finds outlines, and so misses a park that surrounds it.
    """
    query = _QUERIES[kind]
    if bounds and kind != "parks":
        west, south, east, north = bounds
        query = query.replace(
            "(area.a)", f"(area.a)({south:.3f},{west:.3f},{north:.3f},{east:.3f})"
        )
    start = f'[out:json][timeout:{TIMEOUT_SECONDS}];area["ISO3166-1"="UG"][admin_level=2]->.a;'
    url = service_url("OVERPASS", OVERPASS_URL)
    request = OverpassRequest(url, {"data": start + query})
    check = partial(_check, request, may_be_empty=bool(bounds) and kind != "parks")
    reply = fetch_json(request, check=check, refresh=refresh)
    return from_overpass(reply, f"OpenStreetMap's {kind}")[[*COLUMNS, "geometry"]]


def _check(request: Request, document: Json, *, may_be_empty: bool) -> None:
    try:
        check_complete(document, "The reply")
    except UgsolarError as error:
        raise request.failure(str(error)) from None
    if not (document["elements"] or may_be_empty):
        raise request.failure("The reply is empty, though Uganda has many. Try again later.")
