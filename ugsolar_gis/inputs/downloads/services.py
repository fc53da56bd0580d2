"""Requests to NASA POWER and geoBoundaries."""

import datetime
from functools import partial

import geopandas as gpd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError, check_range, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.downloads.download import Request, fetch_json, service_url
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.options.by_job import PowerOptions

POWER_URL = "https://power.larc.nasa.gov/api/temporal"
GEOBOUNDARIES_URL = "https://www.geoboundaries.org/api/current"
_UGANDA = {"latitude-min": -2, "latitude-max": 5, "longitude-min": 29, "longitude-max": 36}
_FIRST_SOLAR_YEAR = 1984


def power_json(options: PowerOptions) -> Json:
    """NASA POWER's response for a point or, without one, for the box around Uganda."""
    lat, lon, start, end = options.lat, options.lon, options.start, options.end
    temporal = options.temporal
    if (lat is None) != (lon is None):
        raise UgsolarError("Give both `lat` and `lon` for a point, or neither for all of Uganda.")
    query: dict[str, object] = {"community": "RE", "format": "JSON"}
    if lat is None:
        wanted = [power.GHI]  # a regional request takes one parameter
        query |= _UGANDA
    else:
        wanted = [power.GHI, "T2M", "T2M_MAX", "RH2M"]
        query |= {"latitude": lat, "longitude": lon}
    if temporal != "climatology" or start is not None or end is not None:
        this_year = datetime.date.today().year
        end = this_year - 1 if end is None else end
        start = end if start is None else start
        check_range(end, _FIRST_SOLAR_YEAR, this_year, "`end` (a year)", whole=True)
        check_range(start, _FIRST_SOLAR_YEAR, end, "`start` (a year)", whole=True)
        daily = temporal == "daily"
        last = min(datetime.date(end, 12, 31), datetime.date.today()).strftime("%Y%m%d")
        query |= {"start": f"{start}0101" if daily else start, "end": last if daily else end}

    url = f"{service_url('POWER', POWER_URL)}/{temporal}/{'regional' if lat is None else 'point'}"
    queries = [query | {"parameters": ",".join(wanted)}]
    if lat is None and temporal == "daily":
        queries = _year_by_year(queries[0])
    check = partial(_check_power, wanted)
    return _joined(
        [fetch_json(Request(url, q), check=check, refresh=options.refresh) for q in queries]
    )


def _year_by_year(query: dict[str, object]) -> list[dict[str, object]]:
    """A daily regional request may span one year at most."""
    start, end = str(query["start"]), str(query["end"])
    return [
        query | {"start": f"{year}0101", "end": min(f"{year}1231", end)}
        for year in range(int(start[:4]), int(end[:4]) + 1)
    ]


def _check_power(wanted: list[str], document: Json) -> None:
    places = [each["properties"]["parameter"] for each in document.get("features") or [document]]
    fill = document.get("header", {}).get("fill_value", -999)

    def has(name: str) -> bool:
        return any(v not in (fill, -999, None) for p in places for v in p.get(name, {}).values())

    if missing := [name for name in wanted if not has(name)]:
        said = f"NASA POWER gave no values of {listing(missing)}. {power.complaints(document)}"
        if power.GHI in missing:
            raise UgsolarError(f"{said.strip()} Try earlier years.")
        warn(said)


def _joined(documents: list[Json]) -> Json:
    """The first response, with the days of the others."""
    whole, *others = documents
    series = {str(f["geometry"]): f["properties"]["parameter"] for f in whole.get("features") or ()}
    for document in others:
        whole["header"] |= {k: v for k, v in document["header"].items() if k == "end"}
        for feature in document["features"]:
            if (own := series.get(str(feature["geometry"]))) is None:
                whole["features"].append(feature)
            else:
                own[power.GHI] |= feature["properties"]["parameter"][power.GHI]
    return whole


def official_districts(*, refresh: bool) -> gpd.GeoDataFrame:
    """The official districts with their ``region``, and their credit as ``source``.

    geoBoundaries mirrors the UBOS / OCHA set as gbHumanitarian. Its districts do not name their
    regions, so each gets the region that it overlaps most.
    """
    base = service_url("GEOBOUNDARIES", GEOBOUNDARIES_URL)

    def has_link(about: Json) -> None:
        if not about["gjDownloadURL"].startswith(("https://", "http://")):
            raise ValueError("not a web address")

    def layer(document: Json) -> gpd.GeoDataFrame:
        found = gpd.GeoDataFrame.from_features(document["features"], crs=4326)
        return found[["shapeName", "geometry"]].set_geometry(found.make_valid(method="structure"))

    def level(name: str) -> tuple[Json, gpd.GeoDataFrame]:
        about = fetch_json(
            Request(f"{base}/gbHumanitarian/UGA/{name}/"), check=has_link, refresh=refresh
        )
        return about, layer(
            fetch_json(Request(about["gjDownloadURL"]), check=layer, refresh=refresh)
        )

    (about, districts), (_, regions) = level("ADM2"), level("ADM1")
    shared = shapely.intersection(
        districts.geometry.to_numpy()[:, None], regions.geometry.to_numpy()
    )
    names = regions["shapeName"].iloc[shapely.area(shared).argmax(axis=1)].map(bundle.region_name)
    details = ("boundarySource", "boundaryYearRepresented", "boundaryLicense")
    credit = ", ".join(str(about[key]) for key in details if key in about) + ", via geoBoundaries"
    result = districts.rename(columns={"shapeName": "district"})
    return result.assign(region=names.to_numpy(), source=credit)
