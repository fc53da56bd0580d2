"""Tell whether a layer is one of protected areas: by its name, its fields or where it lies."""

import re

import geopandas as gpd
import shapely

_NAMED = re.compile(r"protect|(?<![a-z])parks?(?![a-z])|reserve|wdpa|conserv|gazett", re.IGNORECASE)
# A road reserve, an industrial park and a protected spring are no habitat.
_OTHER_USE = re.compile(
    r"(road|highway|rail(way)?|line|power|way_?leave|military|land|oil|car|taxi|bus|industrial"
    r"|business|solar|wind)s?[\W_]*(reserve|park)|reservoir|protected[\W_]*(spring|well)",
    re.IGNORECASE,
)
_FIELDS = {"wdpaid", "wdpa_pid", "iucn_cat", "protect_class"}
_DESIGNATED = (
    r"(?i)national.park|protected.area|sanctuary|(?:forest|game|wildlife|nature|faunal).reserve"
)
# A point well inside Murchison Falls, Kidepo, Queen Elizabeth, Bwindi, Kibale, Elgon and Mburo.
_NATIONAL_PARKS = shapely.points(
    [31.8, 33.8, 29.95, 29.7, 30.4, 34.5, 30.97], [2.2, 3.85, -0.25, -1.05, 0.5, 1.13, -0.62]
)


def is_named_for_parks(name: str) -> bool:
    return bool(_NAMED.search(_OTHER_USE.sub("", name)))


def are_designated(table: gpd.GeoDataFrame) -> bool:
    """Tell whether the fields, or a good share of their values, speak of protected areas."""
    fields = table.drop(columns=table.geometry.name).head(1000).astype(str)
    return any(
        str(header).lower() in _FIELDS or values.str.contains(_DESIGNATED).mean() > 0.2
        for header, values in fields.items()
    )


def cover_the_parks(table: gpd.GeoDataFrame) -> bool:
    """Tell whether the shapes lie on most of Uganda's large national parks, and little else."""
    covered, _ = table.sindex.query(_NATIONAL_PARKS, predicate="intersects")
    # All parks and reserves come to under 3 square degrees; districts cover those points too.
    small = shapely.area(table.geometry.to_numpy()).sum() < 6
    return small and len(set(covered)) >= len(_NATIONAL_PARKS) - 2
