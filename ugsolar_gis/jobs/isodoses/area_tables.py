"""The tables and layers of a solar map."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd

from ugsolar_gis.geo.contouring.survey import Division, Survey
from ugsolar_gis.geo.measure import areas_km2
from ugsolar_gis.geo.polygons import dissolve
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses.levels import layer_with_areas

_RANK_POSITION = 2  # among the columns: after the district and its region


class ConcentratedAreas(NamedTuple):
    """Each zone's concentrated km², with its range when the threshold moves by the values' error.

    An area gets a range because it is very sensitive to the level where the resource is flat: in
    the paper's western box, a change of 0.2% more than doubles it. The two ends are NaN if the
    error is unknown.
    """

    at_threshold: np.ndarray
    low: np.ndarray | float = np.nan  # with the threshold raised by the error
    high: np.ndarray | float = np.nan  # with it lowered


def _percent(part: np.ndarray | pd.Series, whole: np.ndarray | pd.Series) -> np.ndarray:
    """Give ``part`` as a percentage of ``whole``: at most 100, and 0 of nothing."""
    divisor = np.where(whole != 0, whole, np.inf)
    return np.minimum(100 * np.asarray(part) / divisor, 100)


def district_table(
    area: Area,
    survey: Survey,
    concentrated_km2: ConcentratedAreas,
    extrapolated_land: np.ndarray,
    unit: str,
) -> gpd.GeoDataFrame:
    """Tabulate each zone's values and areas, with its land as the geometry."""
    zones = area.zones
    land_km2 = areas_km2(area.land)
    coverage_pct = _percent(survey.area, land_km2).round(5)
    columns = {
        "district": zones["district"],
        "region": zones["region"],
        "area_km2": survey.area,
        "coverage_pct": np.where(land_km2 != 0, coverage_pct, np.nan),
        "min": survey.low,
        "mean": survey.mean,
        "max": survey.high,
        "unit": unit,
        "concentrated_km2": concentrated_km2.at_threshold,
        "concentrated_pct": _percent(concentrated_km2.at_threshold, survey.area),
        "concentrated_low_km2": concentrated_km2.low,
        "concentrated_high_km2": concentrated_km2.high,
        "extrapolated_km2": areas_km2(extrapolated_land),
        **zones.drop(columns=["district", "region", "geometry"]),  # the keys of a user's zones
    }
    return gpd.GeoDataFrame(columns, geometry=area.land, crs=zones.crs)


def rank_districts(districts: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Sort zones by their mean and rank them. Those without data come last and have no rank."""
    table = districts.sort_values("mean", ascending=False, kind="stable", ignore_index=True)
    rank = pd.Series(range(1, len(table) + 1))
    lacks_data = table["mean"].isna()
    if lacks_data.any():
        rank = rank.astype("Int64").mask(lacks_data)
    table.insert(_RANK_POSITION, "rank", rank)
    return table


def region_table(
    districts: gpd.GeoDataFrame,
    regions: list[str],
    thresholds: dict[str, float],
    error: float | None,
) -> pd.DataFrame:
    """Total the districts' table by region, in the order of ``regions``."""
    mean_times_km2 = districts["mean"] * districts["area_km2"]
    by_region = pd.DataFrame(districts).assign(mean_times_km2=mean_times_km2).groupby("region")
    last_columns = ["concentrated_low_km2", "concentrated_high_km2", "extrapolated_km2"]
    summed_columns = ["area_km2", "mean_times_km2", "concentrated_km2", *last_columns]
    sums = by_region[summed_columns].sum(min_count=1).loc[regions]
    columns = {
        "area_km2": sums["area_km2"],
        "threshold": pd.Series(thresholds),
        "concentrated_km2": sums["concentrated_km2"],
        "concentrated_pct": _percent(sums["concentrated_km2"], sums["area_km2"]),
        "min": by_region["min"].min(),
        "mean": sums["mean_times_km2"] / sums["area_km2"],
        "max": by_region["max"].max(),
        "unit": districts["unit"].iloc[0],
        "error": np.nan if error is None else error,
        **sums[last_columns],
    }
    return pd.DataFrame(columns, index=sums.index).reset_index()


def district_band_table(
    zones: gpd.GeoDataFrame, edges: np.ndarray, bands: Division, unit: str
) -> pd.DataFrame:
    """Tabulate each zone's area in each band, with its polygons if those were kept."""
    zone_numbers, band_numbers = np.nonzero(bands.areas)
    columns = {
        "district": zones["district"].to_numpy()[zone_numbers],
        "region": zones["region"].to_numpy()[zone_numbers],
        "lower": edges[band_numbers],
        "upper": edges[band_numbers + 1],
        "area_km2": bands.areas[zone_numbers, band_numbers],
        "unit": unit,
    }
    if not bands.pieces:
        return pd.DataFrame(columns)
    pairs = zip(zone_numbers.tolist(), band_numbers.tolist(), strict=True)
    shapes = [dissolve(bands.pieces[zone, band]) for zone, band in pairs]
    return gpd.GeoDataFrame(columns, geometry=shapes, crs=zones.crs)


def isodose_lines(edges: np.ndarray, bands: Division) -> gpd.GeoDataFrame:
    """Make a layer of the lines between the bands."""
    lines = gpd.GeoDataFrame({"level": edges[1:-1]}, geometry=bands.lines(), crs=WGS84)
    return lines[~lines.is_empty].reset_index(drop=True)


def concentrated_layer(thresholds: dict[str, float], divisions: list[Division]) -> gpd.GeoDataFrame:
    """Make a layer of each region's concentrated area, which is the one band of its division."""
    shapes = [division.shapes()[0] for division in divisions]
    return layer_with_areas({"region": [*thresholds], "threshold": [*thresholds.values()]}, shapes)


def area_curve(survey: Survey, zones_by_region: dict[str, np.ndarray]) -> pd.DataFrame:
    """Tabulate each region's km² at or above levels across its range."""
    curves = []
    for region, zones in zones_by_region.items():
        if survey.area[zones].any():
            levels, km2 = survey.area_curve(zones)
            curves.append(pd.DataFrame({"region": region, "level": levels, "area_km2": km2}))
    return pd.concat(curves, ignore_index=True)
