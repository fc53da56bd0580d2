"""What a zone is worth: capacity, energy and cost."""

from functools import partial

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.feedback import progress
from ugsolar_gis.geo.buffers import distances_km
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.options.groups import Costs
from ugsolar_gis.resources.fields import survey
from ugsolar_gis.resources.resource import yield_note
from ugsolar_gis.solar.exceedance import p90_note, p90_share
from ugsolar_gis.solar.periods import ANNUAL


def valued(
    zones: gpd.GeoDataFrame,
    km2: np.ndarray,
    mapped: IsodoseMap,
    near: list[Layer],
    options: SitesOptions,
) -> gpd.GeoDataFrame:
    """Add capacity, energy, distances and cost, and put the cheapest first."""
    progress("Computing the yield")
    shapes, regions = as_array(zones.geometry), zones["region"].to_numpy()
    ghi, pv = (
        survey(mapped.resource, variable, ANNUAL, regions, shapes).mean
        if len(zones) and variable in mapped.resource.variables
        else km2 * np.nan
        for variable in ("ghi", "pv")
    )
    megawatts = km2 * options.density * options.land_use / 100
    centres = shapely.point_on_surface(shapes)
    distances = {f"distance_{layer.key}_km": distances_km(centres, layer.shapes) for layer in near}
    energy = megawatts * pv / 1000
    table = zones.assign(
        area_km2=km2,
        capacity_mw=megawatts,
        energy_gwh=energy,
        ghi=ghi,
        pv=pv,
        lcoe_usd_mwh=_lcoe(pv, megawatts, sum(distances.values()), options),
        **distances,
        # The offcut of a patch that crosses a district border is no site by itself.
        offcut=km2 < min(options.min_area, options.max_area / 2),
        energy_p90_gwh=energy * p90_share(_own_error(mapped, ghi, options.error)),
    ).sort_values(["offcut", "lcoe_usd_mwh"], ignore_index=True)
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    table.insert(0, "zone", [f"Z{rank:04}" for rank in table["rank"]])
    return table[[*table.columns.drop("geometry"), "geometry"]]


def _lcoe(
    pv: np.ndarray, megawatts: np.ndarray, km: np.ndarray | float, costs: Costs
) -> np.ndarray:
    """USD/MWh, with ``km`` of connection."""
    rate, years = costs.discount_rate / 100, costs.lifetime
    annuity = rate / (1 - (1 + rate) ** -years) if rate else 1 / years
    per_kw = costs.capex + costs.connection_cost * km / (1000 * megawatts)
    return 1000 * (per_kw * annuity + costs.opex) / pv


def _own_error(mapped: IsodoseMap, ghi: np.ndarray, given: float | None) -> np.ndarray | float:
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


def assumptions(zones: gpd.GeoDataFrame, mapped: IsodoseMap, o: SitesOptions) -> list[str]:
    notes = [
        f"Capacity is {o.density:g} MW/km² on {o.land_use:g}% of each zone. Zones are at most "
        f"{o.max_area:g} km².",
        f"LCOE assumes {o.capex:,g} USD/kW, {o.opex:,g} USD/kW a year, {o.connection_cost:,.0f} "
        f"USD/km to each layer that a zone must be near, {o.discount_rate:g}% and {o.lifetime:g} "
        "years. It ranks zones; it is not a price.",
        yield_note(mapped.resource),
    ]
    if len(zones):
        notes.append(p90_note(float(_own_error(mapped, zones["ghi"].mean(), o.error))))
    return notes
