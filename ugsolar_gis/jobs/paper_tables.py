"""Tables 3 and 4 of the isodose paper, recomputed through the same code as any map."""

from dataclasses import dataclass
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr
from numpy.typing import ArrayLike

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.jobs.isodoses.levels import band_layer, layer_with_areas, open_outer_edges
from ugsolar_gis.models.papers.printed_tables import printed_table, study_box
from ugsolar_gis.models.papers.published import published_model
from ugsolar_gis.notes import Assumption, Finding, Method
from ugsolar_gis.options.groups import DEFAULT_BANDS, Panel
from ugsolar_gis.resources.fields import make_field
from ugsolar_gis.resources.model_resource import ModelResource
from ugsolar_gis.solar.periods import single_day

ASSUMED_DAY = 15  # inferred: the paper names no day
_CELL_DEGREES = 0.005
_CLOSE_PCT = 5  # an area this near the printed one reproduces it
_NOTES = (
    Assumption(
        f"The paper names no day for H0. Day {ASSUMED_DAY} is taken: of about ten that were "
        "tried, it brings the northern peak nearest the printed one."
    ),
    Assumption("The study areas are the boxes of the authors' sunshine paper, not the regions."),
    Method(
        f"An area reproduces if it is within {_CLOSE_PCT}% of the printed one, with no fitting."
    ),
)


class RegionStudy(NamedTuple):
    """One region's box: its eight bands, and its isodose by each method."""

    bands: gpd.GeoDataFrame
    isodoses: gpd.GeoDataFrame


@dataclass(frozen=True, repr=False, eq=False)
class PaperTables:
    """What users see of the result."""

    table3: pd.DataFrame
    table4: pd.DataFrame
    findings: list[str]
    notes: list[str]


@dataclass(frozen=True, repr=False, eq=False)
class RecomputedPaper(PaperTables):
    """The tables, with each region's polygons and the districts, for the figures."""

    studies: dict[str, RegionStudy]
    zones: gpd.GeoDataFrame


def recompute_tables(zones: gpd.GeoDataFrame) -> RecomputedPaper:
    """Recompute Table 3's areas, and Table 4's districts among ``zones``."""
    if not set(bundle.REGIONS) <= set(zones["region"]):
        raise UgsolarError(
            f"Table 4 needs districts with the regions {join_briefly(bundle.REGIONS)}."
        )
    studies = {region: _study_region(region) for region in bundle.REGIONS}
    area_rows = [study.isodoses.drop(columns="geometry") for study in studies.values()]
    district_rows = [_table4_rows(region, study, zones) for region, study in studies.items()]
    table3 = pd.DataFrame(pd.concat(area_rows, ignore_index=True))
    table4 = pd.DataFrame(pd.concat(district_rows, ignore_index=True))
    return RecomputedPaper(
        table3=table3,
        table4=table4,
        findings=_verdicts(table3),
        notes=list(_NOTES),
        studies=studies,
        zones=zones,
    )


def _verdicts(table3: pd.DataFrame) -> list[str]:
    """Say which printed areas come out without fitting, and how well the fitted ones lie."""
    rows_by_region = [rows for _, rows in table3.groupby("region", sort=False)]
    verdicts = [_verdict_on_area(rows) for rows in rows_by_region]
    worst_miss_degrees = max(_latitude_miss(rows) for rows in rows_by_region)
    rounded_up = np.ceil(100 * worst_miss_degrees) / 100
    verdicts.append(
        Finding(
            f"Isodoses fitted to the printed areas end within {rounded_up:.2f}° of Table 4's "
            "latitudes."
        )
    )
    return verdicts


def _verdict_on_area(rows: pd.DataFrame) -> str:
    """Say whether one region's printed area comes out, and by which method."""
    region = rows["region"].iloc[0]
    deviation_pct = rows[~rows["fitted"]].set_index("method")["deviation_pct"]
    as_printed_pct = deviation_pct["as_printed"]
    if abs(as_printed_pct) <= _CLOSE_PCT:
        return Finding(
            f"{region} reproduces: its printed level gives its area to {as_printed_pct:+.1f}%."
        )
    nearest_method = deviation_pct.abs().idxmin()
    nearest_pct = deviation_pct[nearest_method]
    if abs(nearest_pct) <= _CLOSE_PCT:
        return Finding(
            f"{region} reproduces, to {nearest_pct:+.1f}%, only by {nearest_method}: a method "
            "chosen after seeing the result."
        )
    return Finding(
        f"{region} does not reproduce: the nearest area without fitting is "
        f"{abs(nearest_pct):,.0f}% off."
    )


def _latitude_miss(rows: pd.DataFrame) -> float:
    """Measure how far from the printed latitude the fitted isodose ends, inside its box."""
    (fitted,) = rows[rows["fitted"]].to_dict("records")
    _, south, _, north = study_box(fitted["region"])
    gap_to_south_edge = fitted["lat_min"] - south
    gap_to_north_edge = north - fitted["lat_max"]
    if gap_to_south_edge > gap_to_north_edge:
        return abs(fitted["lat_min"] - fitted["published_lat_min"])
    return abs(fitted["lat_max"] - fitted["published_lat_max"])


def _spp_in_box(region: str) -> xr.DataArray:
    """Give SPP with cell centres on the box's very edges, where three regions have their peak."""
    west, south, east, north = study_box(region)
    steps_across = round((east - west) / _CELL_DEGREES)
    steps_down = round((north - south) / _CELL_DEGREES)
    dx = (east - west) / steps_across
    dy = (north - south) / steps_down
    frame = Frame(west - dx / 2, north + dy / 2, dx, dy, steps_down + 1, steps_across + 1)
    resource = ModelResource(published_model(), Panel())
    return make_field(resource, "spp", single_day(ASSUMED_DAY), frame, region)


def _study_region(region: str) -> RegionStudy:
    """Draw one region's bands, and its isodose at the level that each method gives, in W/m²."""
    printed = printed_table("isodose_results")[region]
    printed_level = float(printed["level"])
    printed_peak = float(printed["peak"])
    printed_km2 = float(printed["concentrated_km2"])

    box = shapely.box(*study_box(region))
    only_zone = np.array([0])  # the survey has one zone, which is the box
    survey = Survey([Sheet(_spp_in_box(region), only_zone, as_geometry_array(box))], 1)
    lowest = survey.low[0]
    peak = survey.high[0]
    band_height = (peak - lowest) / DEFAULT_BANDS
    levels = {
        "as_printed": printed_level,
        "peak_scaled": printed_level * peak / printed_peak,
        "top_band": peak - band_height,
        "top_two_bands": peak - 2 * band_height,
        "area_matched": survey.level_for_area(printed_km2),
    }

    band_edges = np.linspace(lowest, peak, DEFAULT_BANDS + 1)
    band_cut = Cut(only_zone, open_outer_edges(band_edges))
    level_cuts = [Cut(only_zone, np.array([level, np.inf])) for level in levels.values()]
    bands, *above_levels = survey.cut([band_cut, *level_cuts])

    columns: dict[str, ArrayLike] = {
        "region": [region] * len(levels),
        "method": list(levels),
        "level": list(levels.values()),
    }
    isodoses = layer_with_areas(columns, [division.shapes()[0] for division in above_levels])
    west, south, east, north = isodoses.bounds.to_numpy().T
    isodoses = isodoses.assign(
        published_km2=printed_km2,
        deviation_pct=100 * (isodoses["area_km2"] / printed_km2 - 1),
        fitted=isodoses["method"] == "area_matched",
        lon_min=west,
        lat_min=south,
        lon_max=east,
        lat_max=north,
        published_level=printed_level,
        published_lat_min=float(printed["lat_min"]),
        published_lat_max=float(printed["lat_max"]),
        box_km2=survey.area[0],
        published_distributed_km2=float(printed["distributed_km2"]),
        peak=peak,
        published_peak=printed_peak,
        unit="W/m2",
    )
    return RegionStudy(band_layer(band_edges, bands.shapes()), isodoses)


def _table4_rows(region: str, study: RegionStudy, zones: gpd.GeoDataFrame) -> pd.DataFrame:
    """Tell which of a region's districts the paper lists, and which each of three rules picks."""
    printed = printed_table("isodose_results")[region]
    west = float(printed["lon_min"])
    south = float(printed["lat_min"])
    east = float(printed["lon_max"])
    north = float(printed["lat_max"])
    printed_names = set(printed["districts"].split())

    districts = zones[zones["region"] == region].sort_values("district")
    names = districts["district"].str.title()
    absent = printed_names - set(names)
    if absent:
        warn(f"The boundaries have no {join_briefly(sorted(absent))} in the {region} region.")
    fitted_isodose = study.isodoses.set_index("method").geometry["area_matched"]
    return districts[["region", "district"]].assign(
        published=names.isin(printed_names),
        intersects_box=districts.intersects(shapely.box(west, south, east, north)),
        intersects_lat_range=districts.intersects(shapely.box(-180, south, 180, north)),
        intersects_isodose=districts.intersects(fitted_isodose),
    )
