"""A solar map at each of its three stages: the field, then its tables, then its isodoses."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import geopandas as gpd
import pandas as pd
import shapely

from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.notes import Caution, brief_forms
from ugsolar_gis.resources.about import About
from ugsolar_gis.solar.periods import Period
from ugsolar_gis.solar.uncertainty import Errors

if TYPE_CHECKING:
    import xarray as xr

    from ugsolar_gis.resources.resource import Resource


@dataclass(frozen=True, repr=False, eq=False)
class FieldMap:
    """A resource's values over an area, with what they were made from and how sure they are."""

    field: xr.Dataset
    variable: str
    unit: str
    title: str
    about: About
    resource: Resource
    period: Period
    area: Area
    rule: str  # which land is concentrated, in words
    mean: float
    errors: Errors  # of its mean
    equivalents: dict[str, float]  # the mean as irradiation and as yield, by unit
    findings: list[str]  # the districts' national ranks, and which are level with the first
    notes: list[str]
    source_notes: list[str]  # those of the notes that other results from its resource share

    @property
    def lead(self) -> str:
        """The findings, as one paragraph."""
        return " ".join(self.findings)

    @property
    def cautions(self) -> list[str]:
        """What could change a decision, each in about a line, most important first."""
        return brief_forms([*self.source_notes, *self.findings, *self.notes], Caution)

    @property
    def credits(self) -> list[str]:
        """Whose resource, borders and lakes were used."""
        return [self.about.credit, *self.area.credits]


@dataclass(frozen=True, repr=False, eq=False)
class TabulatedMap(FieldMap):
    """A field with its tables of areas, which have the columns of the saved files."""

    regions: pd.DataFrame
    districts: gpd.GeoDataFrame
    district_bands: gpd.GeoDataFrame
    area_curve: pd.DataFrame

    @property
    def ranked_nationally(self) -> bool:
        """Whether it is a selection whose districts' places in the whole country are known."""
        return len(self.area.unselected_zones) > 0 and "national_rank" in self.districts


@dataclass(frozen=True, repr=False, eq=False)
class IsodoseMap(TabulatedMap):
    """A finished map: the field, its tables, and the outlines of its bands."""

    bands: gpd.GeoDataFrame
    lines: gpd.GeoDataFrame
    concentrated: gpd.GeoDataFrame
    extrapolated: shapely.Geometry

    def for_drawing(self) -> IsodoseMap:
        """Copy it without the grids and their source, to be quick to send to another process."""
        left_out: dict[str, Any] = {"field": None, "resource": None}
        return replace(self, **left_out, district_bands=self.district_bands[["lower", "upper"]])


AnyTabulated = TypeVar("AnyTabulated", bound=TabulatedMap)  # a step returns the kind it is given
