"""The data that ships with the package."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

REGIONS = ("Northern", "Eastern", "Central", "Western")
DISTRICTS_CREDIT = "Districts: geoBoundaries gbOpen (CC0); borders are approximate"
LAKES_CREDIT = "Lakes: GSHHG, Wessel and Smith (LGPL)"
TOWNS_CREDIT = "Towns: GeoNames (CC BY 4.0)"
SUBCOUNTIES_CREDIT = "Sub-counties and parishes: ug-address, Jesse Byarugaba (MIT)"


class Features(NamedTuple):
    """A bundled layer: each feature's fields, and its shapely geometry."""

    properties: list[dict[str, str]]
    geometries: np.ndarray


class Towns(NamedTuple):
    """The towns' names, and their shapely points."""

    names: np.ndarray
    points: np.ndarray


class Subcounty(NamedTuple):
    """A row of the administrative list."""

    district: str
    name: str
    parishes: list[str]


def bundled_path(name: str) -> Path:
    """Find a file of ``boundaries/`` or ``rasters/``, in a wheel or in a checkout."""
    package = Path(__file__).parent
    installed = package / "_data" / name
    return installed if installed.exists() else package.parent / name


@cache
def features(layer: str) -> Features:
    """Read the ``districts`` or the ``lakes``, without loading GDAL."""
    text = bundled_path(f"boundaries/{layer}.geojson").read_text(encoding="utf-8")
    properties = [feature["properties"] for feature in json.loads(text)["features"]]
    return Features(properties, shapely.get_parts(shapely.from_geojson(text)))


def _read_rows(name: str) -> list[dict[str, str]]:
    with bundled_path(f"boundaries/{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def _town_rows() -> list[dict[str, str]]:
    return sorted(_read_rows("towns"), key=lambda row: -int(row["population"] or 0))


@cache
def towns() -> Towns:
    """List Uganda's towns, the largest first."""
    rows = _town_rows()
    points = shapely.points([(float(row["lon"]), float(row["lat"])) for row in rows])
    return Towns(np.array([row["name"] for row in rows], object), points)


def town_districts() -> list[str]:
    """List the district of each of ``towns``, which the approximate borders may not show."""
    return [row["district"] for row in _town_rows()]


def subcounties() -> list[Subcounty]:
    """List each sub-county's district, name and parishes."""
    found = []
    for row in _read_rows("subcounties"):
        parishes = row["parishes"].split(";") if row["parishes"] else []
        found.append(Subcounty(row["district"], row["name"], parishes))
    return found


def spellings() -> dict[str, str]:
    """Map other usual spellings of districts to ours."""
    return {row["spelling"]: row["district"] for row in _read_rows("spellings")}


@cache
def subregions() -> dict[str, tuple[str, ...]]:
    """List the districts of each sub-region."""
    return {row["name"]: tuple(row["districts"].split(";")) for row in _read_rows("subregions")}


def region_name(name: str) -> str:
    """Give our spelling of one of the four regions; any other name is left as it is.

    >>> region_name("NORTHERN REGION")
    'Northern'
    """
    plain = name.strip().title().removesuffix(" Region")
    return plain if plain in REGIONS else name
