"""A finished solar map."""

from dataclasses import dataclass

import geopandas as gpd
import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar.periods import Period


@dataclass(frozen=True, repr=False, eq=False)
class MapTables:
    """What users see of it. The tables have the columns of the saved files."""

    field: xr.Dataset
    bands: gpd.GeoDataFrame
    lines: gpd.GeoDataFrame
    concentrated: gpd.GeoDataFrame
    regions: pd.DataFrame
    districts: gpd.GeoDataFrame
    district_bands: gpd.GeoDataFrame
    area_curve: pd.DataFrame
    variable: str
    unit: str
    notes: list[str]


@dataclass(frozen=True, repr=False, eq=False)
class IsodoseMap(MapTables):
    """With what it was made from. A table or layer that ``kinds`` has no use for is None."""

    kinds: frozenset[str]
    resource: Resource
    period: Period
    area: Area
    rule: str  # which land is concentrated, in words
    extrapolated: shapely.Geometry
    mean: float
    equivalents: dict[str, float]  # the mean as irradiation and as yield, by unit
    lead: str  # which districts are level with the first

    @property
    def title(self) -> str:
        return self.field[self.variable].attrs["long_name"]

    @property
    def ranked_nationally(self) -> bool:
        """Whether it is a selection whose districts' places in the whole country are known."""
        return bool(len(self.area.others)) and "national_rank" in self.districts

    @property
    def credits(self) -> list[str]:
        return [self.resource.about.credit, *self.area.credits]
