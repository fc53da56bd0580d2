"""What a zone or a plant is worth: capacity, energy and cost."""

from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.feedback import progress
from ugsolar_gis.geo.buffers import nearest_distances_km
from ugsolar_gis.geo.contouring.survey import Survey
from ugsolar_gis.geo.measure import areas_km2, haversine_km
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.inputs.siting.siting_layers import Layer
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting import connecting
from ugsolar_gis.jobs.siting.grid_gateways import Gateways
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.options.groups import Costs
from ugsolar_gis.resources.accuracy import own_errors_at
from ugsolar_gis.resources.fields import SheetMaker
from ugsolar_gis.solar.equipment import annuity_factor
from ugsolar_gis.solar.exceedance import p90_share
from ugsolar_gis.solar.uncertainty import Errors, yield_uncertainty

_FARTHEST_TOWN_KM = 100  # only Uganda's are bundled
_CONNECTION_COLUMNS = {
    "connection": "name",
    "connection_kind": "kind",
    "connection_kv": "kv",
    "connection_km": "km",
}


class SearchContext(NamedTuple):
    """What every site of one search is valued by."""

    solar_map: IsodoseMap
    sheets: SheetMaker  # of the year
    near: list[Layer]
    gateways: Gateways | None
    options: SitesOptions


def distance_column(layer: Layer) -> str:
    """Name the column that holds the sites' distances to a layer of ``near``."""
    return f"distance_{layer.column_key}_km"


def ranked_zones(
    zones: gpd.GeoDataFrame, km2: np.ndarray, context: SearchContext
) -> gpd.GeoDataFrame:
    """Value zones with ``km2`` of eligible land, and rank them by cost, with offcuts last."""
    options = context.options
    capacity_mw = km2 * options.density * options.land_use / 100
    table = _with_energy_and_cost(zones.assign(area_km2=km2, capacity_mw=capacity_mw), context)
    if context.gateways is None:
        table = table.drop(columns="connection_usd")
    # The offcut of a patch that crosses a border is no site by itself.
    is_offcut = km2 < min(options.least_km2, options.max_area / 2)
    table.insert(table.columns.get_loc("energy_p90_gwh"), "offcut", is_offcut)
    return _with_ranks(table, ["offcut", "lcoe_usd_mwh"], id_column="zone", id_format="Z{:04}")


def ranked_plants(footprints: np.ndarray, context: SearchContext) -> gpd.GeoDataFrame:
    """Value plants from their footprints, and rank them by cost."""
    districts = context.solar_map.area.zones
    _, district_rows = districts.sindex.nearest(shapely.centroid(footprints), return_all=False)
    names = districts[["district", "region"]].iloc[district_rows].reset_index(drop=True)
    plants = gpd.GeoDataFrame(names, geometry=footprints, crs=districts.crs)
    plants = plants.assign(area_km2=areas_km2(footprints), capacity_mw=context.options.plant_mw)
    table = _with_energy_and_cost(plants, context)

    town_names, town_km = _nearest_towns(table["lat"].to_numpy(), table["lon"].to_numpy())
    after_cost = table.columns.get_loc("connection_usd") + 1
    table.insert(after_cost, "town", town_names)
    table.insert(after_cost + 1, "town_km", town_km)
    return _with_ranks(table, ["lcoe_usd_mwh"], id_column="plant", id_format="P{}")


def _nearest_towns(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the name of each place's nearest town, and the km to it. Both are blank if it is far."""
    names, towns = bundle.towns()
    km_to_each = haversine_km(
        lat[:, None], lon[:, None], shapely.get_y(towns), shapely.get_x(towns)
    )
    nearest_names = names[km_to_each.argmin(axis=1)]
    nearest_km = km_to_each.min(axis=1)
    is_near = nearest_km <= _FARTHEST_TOWN_KM
    nearest_names[~is_near] = None
    nearest_km[~is_near] = np.nan
    return nearest_names, nearest_km


def _with_energy_and_cost(sites: gpd.GeoDataFrame, context: SearchContext) -> gpd.GeoDataFrame:
    """Add energy, distances and cost to sites that have a ``capacity_mw``."""
    progress("Computing the yield")
    options = context.options
    ghi = _mean_over_sites("ghi", sites, context)  # kWh/m²/day
    pv = _mean_over_sites("pv", sites, context)  # kWh/kWp a year
    megawatts = sites["capacity_mw"].to_numpy(float)
    energy_gwh = megawatts * pv / 1000

    centres = shapely.point_on_surface(as_geometry_array(sites.geometry))
    lon, lat = shapely.get_coordinates(centres).T
    distances = {
        distance_column(layer): nearest_distances_km(centres, layer.shapes)
        for layer in context.near
    }
    connection_usd = _near_spurs_usd(pd.DataFrame(distances, index=range(len(sites))), context)
    connection_columns = {}
    if context.gateways is not None:
        connections = connecting.connect(context.gateways, lon, lat, megawatts, options)
        connection_usd = connection_usd + connecting.total_usd(connections)
        for column, source_column in _CONNECTION_COLUMNS.items():
            connection_columns[column] = connections[source_column].to_numpy()

    relative_errors = _relative_errors(context, ghi, lat, lon)
    return sites.assign(
        energy_gwh=energy_gwh,
        ghi=ghi,
        pv=pv,
        lcoe_usd_mwh=lcoe(pv, connection_usd, megawatts, options),
        **distances,
        energy_p90_gwh=energy_gwh * p90_share(relative_errors),
        lat=lat,
        lon=lon,
        connection_usd=connection_usd,
        **connection_columns,
        uncertainty_pct=100 * yield_uncertainty(relative_errors),
    )


def _mean_over_sites(variable: str, sites: gpd.GeoDataFrame, context: SearchContext) -> np.ndarray:
    """Give a variable's mean over each site, or NaN if the resource does not have it."""
    if len(sites) == 0 or variable not in context.solar_map.resource.variables:
        return np.full(len(sites), np.nan)
    sheets = context.sheets(variable, sites["region"].to_numpy(), as_geometry_array(sites.geometry))
    return Survey(sheets, len(sites)).mean


def _near_spurs_usd(sites: pd.DataFrame, context: SearchContext) -> np.ndarray:
    """Cost a straight spur to each layer of ``near``, from the sites' distances to those."""
    columns = [distance_column(layer) for layer in context.near if layer.is_costed]
    total_km = sites[columns].to_numpy(float).sum(axis=1)
    return context.options.connection_cost * total_km


def cost_parts(plants: gpd.GeoDataFrame, context: SearchContext) -> pd.DataFrame:
    """Break down each plant's first cost, with all that ``connect`` says of its connection."""
    options = context.options
    megawatts = plants["capacity_mw"].to_numpy(float)
    kilowatts = 1000 * megawatts
    parts = pd.DataFrame(
        {"plant_usd": kilowatts * options.capex, "near_usd": _near_spurs_usd(plants, context)}
    )
    if context.gateways is None:
        return parts
    lon = plants["lon"].to_numpy()
    lat = plants["lat"].to_numpy()
    return parts.join(connecting.connect(context.gateways, lon, lat, megawatts, options))


def _with_ranks(
    table: gpd.GeoDataFrame, sort_by: list[str], *, id_column: str, id_format: str
) -> gpd.GeoDataFrame:
    """Sort the sites, and put an id and a rank first and the geometry last."""
    table = table.sort_values(sort_by, ignore_index=True, kind="stable")
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    table.insert(0, id_column, [id_format.format(rank) for rank in table["rank"]])
    return table[[*table.columns.drop("geometry"), "geometry"]]


def lcoe(
    pv: np.ndarray, connection_usd: np.ndarray, megawatts: np.ndarray | float, costs: Costs
) -> np.ndarray:
    """Compute the levelised cost in USD/MWh, from the yield in kWh/kWp a year."""
    capital_recovery_factor = 1 / annuity_factor(costs.discount_rate / 100, costs.lifetime)
    kilowatts = 1000 * megawatts
    capital_usd_per_kw = costs.capex + connection_usd / kilowatts
    yearly_usd_per_kw = capital_usd_per_kw * capital_recovery_factor + costs.opex
    yearly_usd_per_mw = 1000 * yearly_usd_per_kw
    return yearly_usd_per_mw / pv  # a yield in kWh/kWp is the same in MWh/MWp


def _relative_errors(
    context: SearchContext, ghi: np.ndarray, lat: np.ndarray, lon: np.ndarray
) -> np.ndarray:
    """Give the relative error of each site's irradiation against the satellite reference."""
    solar_map = context.solar_map
    if context.options.error is not None or solar_map.about.error is None:
        return np.full(len(ghi), solar_map.errors.own)
    return own_errors_at(solar_map.resource, lat, lon) / ghi


def mean_errors(sites: gpd.GeoDataFrame, context: SearchContext) -> Errors:
    """Give the errors that sites have on average, or those of the area if there are none."""
    if sites.empty:
        return context.solar_map.errors
    ghi = sites["ghi"].to_numpy(float)
    lat = sites["lat"].to_numpy(float)
    lon = sites["lon"].to_numpy(float)
    errors = pd.Series(_relative_errors(context, ghi, lat, lon))  # whose mean skips blanks
    return Errors(float(errors.mean()))


def district_totals(zones: gpd.GeoDataFrame) -> pd.DataFrame:
    """Add up ranked zones by district, with the largest capacity first."""
    table = zones.groupby(["district", "region"], as_index=False).agg(
        zones=("zone", "size"),
        area_km2=("area_km2", "sum"),
        capacity_mw=("capacity_mw", "sum"),
        energy_gwh=("energy_gwh", "sum"),
        best_rank=("rank", "min"),
        best_lcoe_usd_mwh=("lcoe_usd_mwh", "first"),
        energy_p90_gwh=("energy_p90_gwh", _sum_unless_all_blank),
    )
    return pd.DataFrame(table).sort_values("capacity_mw", ascending=False, ignore_index=True)


def _sum_unless_all_blank(values: pd.Series) -> float:
    return values.sum(min_count=1)
