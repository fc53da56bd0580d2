"""A user's zones as places that have names, a kind and a district."""

import re

import geopandas as gpd
import numpy as np

from ugsolar_gis.geo.polygons import as_geometry_array, dissolve
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.files import name_of
from ugsolar_gis.inputs.places.borders import Borders
from ugsolar_gis.inputs.places.place_names import (
    COUNTY,
    DISTRICT,
    PARISH,
    SUBCOUNTY,
    VILLAGE,
    ZONE,
    bundled_district,
)
from ugsolar_gis.inputs.vectors.zones import ONE_REGION, read_zones_with_parents
from ugsolar_gis.options.accepted import CrsLike, VectorLike

# The levels are those of Uganda in UBOS's and OCHA's files.
_KINDS_BY_FIELD = {
    r"adm(in)?3.*|(county|c_?name).*": COUNTY,  # ADM3_EN, County, CNAME2016
    r"adm(in)?4.*|(sub_?county|s_?name).*": SUBCOUNTY,  # admin4Name, Sub_county, SNAME_2014
    r"(parish|p_?name).*": PARISH,
    r"village.*": VILLAGE,
}
_MOSTLY = 0.8  # the share of names that must be districts' for the zones to be districts


def read_borders(boundaries: VectorLike, crs: CrsLike) -> Borders:
    """Read a layer of districts, of their parts, or of any other zones."""
    zones, name_field = read_zones_with_parents(boundaries, crs)
    names = zones["name"].to_numpy(object)
    labels = zones["district"].to_numpy(object)
    has_parents = "parent" in zones
    kind = _kind_of(names, name_field, has_parents)
    if kind == DISTRICT:
        districts = names  # features that share a name are parts of one district
    elif has_parents:
        districts = np.where(zones["parent"] == "", labels, zones["parent"].to_numpy(object))
    else:
        districts = labels
    regions = zones["region"].replace(ONE_REGION, "").to_numpy(object)
    return Borders(
        source=name_of(boundaries),
        kind=kind,
        names=names,
        labels=labels,
        districts=districts,
        regions=regions,
        shapes=as_geometry_array(zones.geometry),
        has_districts=kind == DISTRICT or has_parents,
    )


def _kind_of(names: np.ndarray, name_field: str | None, has_parents: bool) -> str:
    """Tell what the zones are from the field that names them, or else from the names."""
    for pattern, kind in _KINDS_BY_FIELD.items():
        if re.fullmatch(pattern, name_field or "", re.IGNORECASE):
            return kind
    is_district = [bundled_district(name) is not None for name in names]
    if not has_parents and np.mean(is_district) >= _MOSTLY:
        return DISTRICT
    return ZONE


def national_districts(borders: Borders) -> gpd.GeoDataFrame | None:
    """Join a user's zones into their districts. None unless those are all of Uganda's."""
    if not (borders.has_districts and borders.covers_uganda):
        return None
    names, first_zones = np.unique(borders.districts, return_index=True)
    shapes = [dissolve(borders.shapes[borders.districts == name]) for name in names]
    fields = {"district": names, "region": borders.regions[first_zones]}
    return gpd.GeoDataFrame(fields, geometry=shapes, crs=WGS84)
