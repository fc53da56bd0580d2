"""What a zone or a plant is worth: capacity, energy and cost."""

from functools import partial
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.feedback import progress
from ugsolar_gis.geo.buffers import distances_km
from ugsolar_gis.geo.contouring.survey import Survey
from ugsolar_gis.geo.measure import areas, haversine
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.options.groups import Costs
from ugsolar_gis.resources.fields import SheetMaker
from ugsolar_gis.solar.exceedance import p90_share

_FARTHEST_TOWN = 100  # km; only Uganda's are bundled


class Basis(NamedTuple):
    """What every site of one search is valued by."""

    mapped: IsodoseMap
    sheets: SheetMaker  # of the year
    near: list[Layer]
    options: SitesOptions


def ranked_zones(zones: gpd.GeoDataFrame, km2: np.ndarray, basis: Basis) -> gpd.GeoDataFrame:
    o = basis.options
    sized = zones.assign(area_km2=km2, capacity_mw=km2 * o.density * o.land_use / 100)
    table = _valued(sized, basis)
    # The offcut of a patch that crosses a border is no site by itself.
    offcut = km2 < min(o.least_km2, o.max_area / 2)
    table.insert(table.columns.get_loc("energy_p90_gwh"), "offcut", offcut)
    return _ranked(table, ["offcut", "lcoe_usd_mwh"], "zone", "Z{:04}")


def ranked_plants(footprints: np.ndarray, basis: Basis) -> gpd.GeoDataFrame:
    mapped, _, near, o = basis
    districts, centres = mapped.area.zones, shapely.centroid(footprints)
    owners = districts[["district", "region"]].iloc[
        districts.sindex.nearest(centres, return_all=False)[1]
    ]
    plants = gpd.GeoDataFrame(owners.reset_index(drop=True), geometry=footprints, crs=districts.crs)
    table = _valued(plants.assign(area_km2=areas(footprints), capacity_mw=o.plant_mw), basis)
    names, towns = bundle.towns()
    lat, lon = (table[axis].to_numpy()[:, None] for axis in ("lat", "lon"))
    away = haversine(lat, lon, shapely.get_y(towns), shapely.get_x(towns))
    km = np.where(away.min(axis=1) <= _FARTHEST_TOWN, away.min(axis=1), np.nan)
    table = table.assign(
        connection_usd=o.connection_cost * _spur_km(table, near),
        town=np.where(np.isnan(km), None, names[away.argmin(axis=1)]),
        town_km=km,
    )
    return _ranked(table, ["lcoe_usd_mwh"], "plant", "P{}")


def _valued(sites: gpd.GeoDataFrame, basis: Basis) -> gpd.GeoDataFrame:
    """Add energy, distances and cost to sites that have a ``capacity_mw``."""
    progress("Computing the yield")
    mapped, sheets, near, o = basis
    shapes, regions = as_array(sites.geometry), sites["region"].to_numpy()
    ghi, pv = (
        Survey(sheets(variable, regions, shapes), len(shapes)).mean
        if len(sites) and variable in mapped.resource.variables
        else np.full(len(sites), np.nan)
        for variable in ("ghi", "pv")
    )
    megawatts, centres = sites["capacity_mw"].to_numpy(float), shapely.point_on_surface(shapes)
    distances = {f"distance_{layer.key}_km": distances_km(centres, layer.shapes) for layer in near}
    energy = megawatts * pv / 1000
    return sites.assign(
        energy_gwh=energy,
        ghi=ghi,
        pv=pv,
        lcoe_usd_mwh=lcoe(pv, _spur_km(pd.DataFrame(distances), near), megawatts, o),
        **distances,
        energy_p90_gwh=energy * p90_share(own_error(mapped, ghi, o.error)),
        lat=shapely.get_y(centres),
        lon=shapely.get_x(centres),
    )


def _spur_km(table: pd.DataFrame, near: list[Layer]) -> np.ndarray | float:
    return sum(table[f"distance_{layer.key}_km"].to_numpy() for layer in near if layer.charged)


def _ranked(table: gpd.GeoDataFrame, by: list[str], kind: str, label: str) -> gpd.GeoDataFrame:
    table = table.sort_values(by, ignore_index=True, kind="stable")
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    table.insert(0, kind, [label.format(rank) for rank in table["rank"]])
    return table[[*table.columns.drop("geometry"), "geometry"]]


def lcoe(
    pv: np.ndarray, km: np.ndarray | float, megawatts: np.ndarray | float, costs: Costs
) -> np.ndarray:
    """USD/MWh, with ``km`` of connection."""
    rate, years = costs.discount_rate / 100, costs.lifetime
    annuity = rate / (1 - (1 + rate) ** -years) if rate else 1 / years
    per_kw = costs.capex + costs.connection_cost * km / (1000 * megawatts)
    return 1000 * (per_kw * annuity + costs.opex) / pv


def own_error(mapped: IsodoseMap, ghi: np.ndarray, given: float | None) -> np.ndarray | float:
    """The irradiation's relative error against the satellite reference."""
    own = mapped.resource.own_error
    return (own and own / ghi) if given is None else given / mapped.mean


def totals(zones: gpd.GeoDataFrame) -> pd.DataFrame:
    table = zones.groupby(["district", "region"], as_index=False).agg(
        zones=("zone", "size"),
        **{column: (column, "sum") for column in ("area_km2", "capacity_mw", "energy_gwh")},
        best_rank=("rank", "min"),
        best_lcoe_usd_mwh=("lcoe_usd_mwh", "first"),
        energy_p90_gwh=("energy_p90_gwh", partial(pd.Series.sum, min_count=1)),
    )
    return pd.DataFrame(table).sort_values("capacity_mw", ascending=False, ignore_index=True)
