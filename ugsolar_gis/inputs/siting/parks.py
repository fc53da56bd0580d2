"""Tell whether a layer is one of protected areas: by its name, its fields or where it lies."""

import re

import geopandas as gpd
import shapely

# Matches 'protected_areas', 'parks', 'forest reserves' and 'WDPA', but not 'parking'.
_PARK_NAME = re.compile(
    r"protect|(?<![a-z])parks?(?![a-z])|reserve|wdpa|conserv|gazett", re.IGNORECASE
)
# A road reserve, an industrial park and a protected spring are no habitat.
_OTHER_USE = re.compile(
    r"(road|highway|rail(way)?|line|power|way_?leave|military|land|oil|car|taxi|bus|industrial"
    r"|business|solar|wind)s?[\W_]*(reserve|park)|reservoir|protected[\W_]*(spring|well)",
    re.IGNORECASE,
)
_PARK_FIELDS = {"wdpaid", "wdpa_pid", "iucn_cat", "protect_class"}
_DESIGNATION = (
    r"(?i)national.park|protected.area|sanctuary|(?:forest|game|wildlife|nature|faunal).reserve"
)
_SAMPLE_FEATURES = 1000
_LEAST_DESIGNATED = 0.2  # the share of a field's values that must be designations
_NATIONAL_PARKS = shapely.points(  # the longitude and latitude of a point well inside each
    [
        (31.8, 2.2),  # Murchison Falls
        (33.8, 3.85),  # Kidepo
        (29.95, -0.25),  # Queen Elizabeth
        (29.7, -1.05),  # Bwindi
        (30.4, 0.5),  # Kibale
        (34.5, 1.13),  # Elgon
        (30.97, -0.62),  # Mburo
    ]
)
_MOST_PARKS_MISSED = 2
# All parks and reserves come to under 3 square degrees; districts cover those points too.
_MOST_SQUARE_DEGREES = 6


def is_named_for_parks(name: str) -> bool:
    """Tell whether the name of a file or layer speaks of protected areas."""
    return bool(_PARK_NAME.search(_OTHER_USE.sub("", name)))


def are_designated(table: gpd.GeoDataFrame) -> bool:
    """Tell whether the fields, or a good share of their values, speak of protected areas."""
    fields = table.drop(columns=table.geometry.name).head(_SAMPLE_FEATURES).astype(str)
    for header, values in fields.items():
        if str(header).lower() in _PARK_FIELDS:
            return True
        if values.str.contains(_DESIGNATION).mean() > _LEAST_DESIGNATED:
            return True
    return False


def cover_the_parks(table: gpd.GeoDataFrame) -> bool:
    """Tell whether the shapes lie on most of Uganda's large national parks, and little else."""
    covered_parks, _ = table.sindex.query(_NATIONAL_PARKS, predicate="intersects")
    parks_missed = len(_NATIONAL_PARKS) - len(set(covered_parks))
    square_degrees = shapely.area(table.geometry.to_numpy()).sum()
    return square_degrees < _MOST_SQUARE_DEGREES and parks_missed <= _MOST_PARKS_MISSED
