"""NASA POWER's irradiation, and geoBoundaries' official districts."""

import datetime
from functools import partial
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError, check_range, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.credits import VIA_GEOBOUNDARIES
from ugsolar_gis.inputs.downloads.download import Request, fetch_json, service_url
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.options.by_job import PowerOptions

POWER_URL = "https://power.larc.nasa.gov/api/temporal"
GEOBOUNDARIES_URL = "https://www.geoboundaries.org/api/current"
_UGANDA_BOX = {"latitude-min": -2, "latitude-max": 5, "longitude-min": 29, "longitude-max": 36}
_FIRST_SOLAR_YEAR = 1984
_USUAL_FILL_VALUE = -999
_CREDIT_KEYS = ("boundarySource", "boundaryYearRepresented", "boundaryLicense")

_Query = dict[str, object]


def power_json(options: PowerOptions) -> Json:
    """Download NASA POWER's response for a point or, without one, for the box around Uganda."""
    if (options.lat is None) != (options.lon is None):
        raise UgsolarError("Give both `lat` and `lon` for a point, or neither for all of Uganda.")
    is_regional = options.lat is None
    query: _Query = {"community": "RE", "format": "JSON"}
    if is_regional:
        route = "regional"
        parameters = [power.GHI_PARAMETER]  # a regional request takes one parameter
        query |= _UGANDA_BOX
    else:
        route = "point"
        parameters = [power.GHI_PARAMETER, "T2M", "T2M_MAX", "RH2M"]
        query |= {"latitude": options.lat, "longitude": options.lon}
    query |= _period_of(options)
    query["parameters"] = ",".join(parameters)

    queries = [query]
    if is_regional and options.temporal == "daily":
        queries = _split_by_year(query)
    url = f"{service_url('POWER', POWER_URL)}/{options.temporal}/{route}"
    check = partial(_check_has_values, parameters)
    documents = [
        fetch_json(Request(url, each), check=check, refresh=options.refresh) for each in queries
    ]
    return _join_years(documents)


def _period_of(options: PowerOptions) -> _Query:
    """Give a query's start and end: by default last year, or none for a climatology."""
    if options.temporal == "climatology" and options.start is None and options.end is None:
        return {}
    today = datetime.date.today()
    last_year = today.year - 1 if options.end is None else options.end
    first_year = last_year if options.start is None else options.start
    check_range(last_year, _FIRST_SOLAR_YEAR, today.year, "`end` (a year)", whole=True)
    check_range(first_year, _FIRST_SOLAR_YEAR, last_year, "`start` (a year)", whole=True)
    if options.temporal != "daily":
        return {"start": first_year, "end": last_year}
    last_day = min(datetime.date(last_year, 12, 31), today)
    return {"start": f"{first_year}0101", "end": last_day.strftime("%Y%m%d")}


def _split_by_year(query: _Query) -> list[_Query]:
    """Make a query for each year, which is the most that a daily regional request may span."""
    first_day, last_day = str(query["start"]), str(query["end"])  # as YYYYMMDD
    years = range(int(first_day[:4]), int(last_day[:4]) + 1)
    return [query | {"start": f"{year}0101", "end": min(f"{year}1231", last_day)} for year in years]


def _check_has_values(parameters: list[str], document: Json) -> None:
    """Refuse a response that has no irradiation, and warn of any other parameter that it lacks."""
    places = document.get("features") or [document]
    series_by_place = [place["properties"]["parameter"] for place in places]
    fill_value = document.get("header", {}).get("fill_value", _USUAL_FILL_VALUE)
    blanks = (fill_value, _USUAL_FILL_VALUE, None)

    def has_values(parameter: str) -> bool:
        for series in series_by_place:
            if any(value not in blanks for value in series.get(parameter, {}).values()):
                return True
        return False

    missing = [parameter for parameter in parameters if not has_values(parameter)]
    if not missing:
        return
    message = (
        f"NASA POWER gave no values of {join_briefly(missing)}. {power.service_messages(document)}"
    )
    if power.GHI_PARAMETER in missing:
        raise UgsolarError(f"{message.strip()} Try earlier years.")
    warn(message)


def _join_years(documents: list[Json]) -> Json:
    """Add the days of the later responses to the first one, and return that."""
    whole, *later = documents
    series_by_place = {
        str(feature["geometry"]): feature["properties"]["parameter"]
        for feature in whole.get("features") or ()
    }
    for document in later:
        if "end" in document["header"]:
            whole["header"]["end"] = document["header"]["end"]
        for feature in document["features"]:
            series = series_by_place.get(str(feature["geometry"]))
            if series is None:
                whole["features"].append(feature)
            else:
                series[power.GHI_PARAMETER] |= feature["properties"]["parameter"][
                    power.GHI_PARAMETER
                ]
    return whole


class _Level(NamedTuple):
    """One administrative level of geoBoundaries."""

    metadata: Json
    units: gpd.GeoDataFrame


def official_districts(*, refresh: bool) -> gpd.GeoDataFrame:
    """Download the official districts, with their ``region``, and their credit as ``source``.

    geoBoundaries mirrors the UBOS / OCHA set as gbHumanitarian. Its districts do not name their
    regions, so each gets the region that it overlaps most.
    """
    districts = _download_level("ADM2", refresh)
    regions = _download_level("ADM1", refresh)

    district_shapes = districts.units.geometry.to_numpy()
    region_shapes = regions.units.geometry.to_numpy()
    overlaps = shapely.intersection(district_shapes[:, np.newaxis], region_shapes)
    region_of_district = shapely.area(overlaps).argmax(axis=1)
    region_names = regions.units["shapeName"].iloc[region_of_district].map(bundle.region_name)

    details = [str(districts.metadata[key]) for key in _CREDIT_KEYS if key in districts.metadata]
    credit = ", ".join([*details, VIA_GEOBOUNDARIES])
    table = districts.units.rename(columns={"shapeName": "district"})
    return table.assign(region=region_names.to_numpy(), source=credit)


class _MetadataRequest(Request):
    """A request for geoBoundaries' description of a layer, which only links to the layer."""

    def browser_advice(self) -> str:
        return (
            "Or open this in a browser, save the file at its gjDownloadURL, and give that as "
            f"`boundaries`: {self.address.replace('/ADM1/', '/ADM2/')}"
        )


def _download_level(level: str, refresh: bool) -> _Level:
    base = service_url("GEOBOUNDARIES", GEOBOUNDARIES_URL)
    request = _MetadataRequest(f"{base}/gbHumanitarian/UGA/{level}/")
    metadata = fetch_json(request, check=_check_has_link, refresh=refresh)
    geojson = fetch_json(Request(metadata["gjDownloadURL"]), check=_read_units, refresh=refresh)
    return _Level(metadata, _read_units(geojson))


def _check_has_link(metadata: Json) -> None:
    if not metadata["gjDownloadURL"].startswith(("https://", "http://")):
        raise ValueError("not a web address")


def _read_units(geojson: Json) -> gpd.GeoDataFrame:
    units = gpd.GeoDataFrame.from_features(geojson["features"], crs=4326)
    return units[["shapeName", "geometry"]].set_geometry(units.make_valid(method="structure"))
