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
from ugsolar_gis.inputs.vectors.overpass import COLUMNS, check_complete, features_from_overpass

_POWER_KINDS = {"grid": ("line", "minor_line", "cable"), "substations": ("substation",)}
_STATUSES = ("proposed", "planned", "construction", "disused")


def _power_selectors(element: str, kinds: tuple[str, ...]) -> list[str]:
    """Select power features of some ``kinds``, whether in service or not.

    A line being built may be tagged power=line with construction=yes, construction:power=line, or
    power=construction with construction=line.
    """
    any_kind = f'"^({"|".join(kinds)})$"'
    any_status = f'"^({"|".join(_STATUSES)})$"'
    return [
        f"{element}[power~{any_kind}]",
        *(f'{element}["{status}:power"~{any_kind}]' for status in _STATUSES),
        f"{element}[power~{any_status}][~{any_status}~{any_kind}]",
    ]


_SELECTORS = {
    "parks": ['wr[boundary~"^(protected_area|national_park)$"]', "wr[leisure=nature_reserve]"],
    "grid": _power_selectors("way", _POWER_KINDS["grid"]),
    "substations": _power_selectors("nwr", _POWER_KINDS["substations"]),
    "roads": ['way[highway~"^(motorway|trunk|primary|secondary)$"]'],
}


def download_features(kind: str, bounds: Bounds | None, *, refresh: bool) -> gpd.GeoDataFrame:
    """Download one kind of feature for all Uganda, or for its part within ``bounds``.

    Parks are always asked for whole: a box finds outlines, and so misses a park that surrounds it.
    """
    if kind == "parks":
        bounds = None
    request = OverpassRequest(service_url("OVERPASS", OVERPASS_URL), {"data": _query(kind, bounds)})
    check = partial(_check_reply, request, may_be_empty=bounds is not None)
    reply = fetch_json(request, check=check, refresh=refresh)
    features = features_from_overpass(reply, f"OpenStreetMap's {kind}")[[*COLUMNS, "geometry"]]
    if kind in _POWER_KINDS:
        # A track that was once a line has the track's status, and would pass for a live line.
        is_wanted = (features["tag"] == "power") & features["kind"].isin(_POWER_KINDS[kind])
        features = features[is_wanted]
    return features


def _query(kind: str, bounds: Bounds | None) -> str:
    """Write the query in Overpass QL."""
    where = "(area.a)"
    if bounds is not None:
        west, south, east, north = bounds
        where += f"({south:.3f},{west:.3f},{north:.3f},{east:.3f})"
    settings = f"[out:json][timeout:{TIMEOUT_SECONDS}];"
    uganda = 'area["ISO3166-1"="UG"][admin_level=2]->.a;'
    union = "".join(f"{selector}{where};" for selector in _SELECTORS[kind])
    output = "out tags center;" if kind == "substations" else "out geom;"
    return f"{settings}{uganda}({union});{output}"


def _check_reply(request: Request, document: Json, *, may_be_empty: bool) -> None:
    try:
        check_complete(document, "The reply")
    except UgsolarError as error:
        raise request.failure(str(error)) from None
    if not document["elements"] and not may_be_empty:
        raise request.failure("The reply is empty, though Uganda has many. Try again later.")
