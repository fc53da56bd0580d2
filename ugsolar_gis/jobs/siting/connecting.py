"""Where a plant of a given size can connect to the grid, and for how much."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.geo.nearness import earth_centred_km
from ugsolar_gis.inputs.siting.network import LINE
from ugsolar_gis.inputs.siting.voltages import TRANSMISSION_KV
from ugsolar_gis.jobs.siting import circuits
from ugsolar_gis.jobs.siting.grid_gateways import GatewayGroup, Gateways
from ugsolar_gis.options.by_job import SitesOptions

_STEPS_PER_DOUBLING = 4
# The nearest point of a line may have no rise left for a spur, where a farther one has. So the
# nearest is also sought among the points that can take this many steps more power.
_STEPS_TO_SPARE = (0, 1, 3, 8)
_BASE_KV = 66  # above it, lines and switchgear cost in proportion to their voltage
_STATION_KV = 132  # the voltage at which `station_cost` is given
_NEXT_TO_NOTHING_MW_KM = 1e-12  # spares a division by zero, where no rise is left for a spur

_GATEWAY_COLUMNS = ("name", "lon", "lat", "feeder_km", "fed_from", "feeder_is_assumed")
_NUMBER_COLUMNS = (
    "kv",
    "lon",
    "lat",
    "feeder_km",
    "km",
    "circuits",
    "rise_pct",
    "spur_usd",
    "works_usd",
)
_OTHER_COLUMNS = ("name", "kind", "fed_from", "feeder_is_assumed")


class _Candidates(NamedTuple):
    """Some of the sites, each with a point of one ``group`` that it might connect to."""

    group: GatewayGroup
    sites: np.ndarray  # their positions among all the sites
    spur_km: np.ndarray
    point_rows: np.ndarray  # in the group's points


def connect(
    gateways: Gateways,
    lon: np.ndarray,
    lat: np.ndarray,
    megawatts: np.ndarray,
    options: SitesOptions,
) -> pd.DataFrame:
    """Choose each site's cheapest connection among those within the limits of heat and voltage.

    The columns are the ``name``, ``kind``, ``kv``, ``lon``, ``lat``, ``feeder_km``, ``fed_from``
    and ``feeder_is_assumed`` of the point connected to; the spur's ``km`` and ``circuits``; and
    ``rise_pct``, ``spur_usd`` and ``works_usd``. They are blank where nothing can take the power.
    """
    site_count = len(lon)
    best = {name: np.full(site_count, np.nan) for name in _NUMBER_COLUMNS}
    best |= {name: np.full(site_count, None, object) for name in _OTHER_COLUMNS}
    best_usd = np.full(site_count, np.inf)
    for candidates in _find_candidates(gateways, earth_centred_km(lon, lat), megawatts):
        sites = candidates.sites
        offer = _design_connections(candidates, megawatts[sites], options)
        offer_usd = offer["spur_usd"] + offer["works_usd"]
        is_cheaper = offer_usd < best_usd[sites]
        improved_sites = sites[is_cheaper]
        best_usd[improved_sites] = offer_usd[is_cheaper]
        for name, column in best.items():
            column[improved_sites] = np.broadcast_to(offer[name], sites.shape)[is_cheaper]
    return pd.DataFrame(best)


def total_usd(connections: pd.DataFrame) -> np.ndarray:
    """Give the whole cost of each of ``connect``'s connections."""
    return (connections["spur_usd"] + connections["works_usd"]).to_numpy()


def least_connection_usd(
    gateways: Gateways, lon: np.ndarray, lat: np.ndarray, radius_km: float, options: SitesOptions
) -> np.ndarray:
    """Give a cost that no plant within ``radius_km`` of each place can connect below."""
    places = earth_centred_km(lon, lat)
    megawatts = np.array([options.plant_mw])
    no_rise_used = np.zeros(1)
    least_usd = np.full(len(lon), np.inf)
    for group in gateways.groups:
        if group.count_taking(megawatts).item() == 0:
            continue
        point_count = group.count_taking(_round_down_to_step(megawatts)).item()
        nearest_km, _ = group.nearest(point_count, places)
        shortest_spur_km = np.maximum(nearest_km - radius_km, 0)
        circuit_count = _circuits_needed(group, megawatts, shortest_spur_km, no_rise_used, options)
        spur_usd = _spur_usd(group, shortest_spur_km, circuit_count, options)
        works_usd = _works_usd(group, megawatts, options)
        least_usd = np.minimum(least_usd, spur_usd + works_usd)
    return least_usd


def _round_down_to_step(megawatts: np.ndarray) -> np.ndarray:
    """Round sizes down to a few steps, so that many zones share one tree of points."""
    steps = np.floor(np.log2(megawatts) * _STEPS_PER_DOUBLING)
    return 2 ** (steps / _STEPS_PER_DOUBLING)


def _find_candidates(
    gateways: Gateways, places: np.ndarray, megawatts: np.ndarray
) -> Iterator[_Candidates]:
    """Yield the nearest points that the sites might use, in each group and at a few capacities.

    A group's points come in order of capacity, so a count of them stands for a least capacity.
    """
    rounded_mw = _round_down_to_step(megawatts)
    for group in gateways.groups:
        able_counts = group.count_taking(megawatts)
        previous_counts = np.zeros(len(places), int)
        for spare_steps in _STEPS_TO_SPARE:
            least_capacity_mw = rounded_mw * 2 ** (spare_steps / _STEPS_PER_DOUBLING)
            counts = group.count_taking(least_capacity_mw)
            if spare_steps == 1:  # which may lie beyond every point that can take the site itself
                counts = np.where(counts == 0, able_counts, counts)
            is_worth_trying = (able_counts > 0) & (counts > 0) & (counts != previous_counts)
            for count in np.unique(counts[is_worth_trying]):
                sites = np.flatnonzero(is_worth_trying & (counts == count))
                spur_km, point_rows = group.nearest(int(count), places[sites])
                yield _Candidates(group, sites, spur_km, point_rows)
            previous_counts = counts


def _design_connections(
    candidates: _Candidates, megawatts: np.ndarray, options: SitesOptions
) -> dict[str, Any]:
    """Give the columns of ``connect`` for some candidates. One that fails costs infinity."""
    group = candidates.group
    spur_km = candidates.spur_km
    points = group.points.iloc[candidates.point_rows]

    # Rises are shares of the allowed rise in voltage.
    feeder_rise = megawatts * points["rise_per_mw"].to_numpy()
    circuit_count = _circuits_needed(group, megawatts, spur_km, feeder_rise, options)
    is_overloaded = megawatts > points["capacity_mw"].to_numpy()
    circuit_count[is_overloaded] = np.inf
    mw_km_per_circuit = megawatts * spur_km / circuit_count
    spur_rise = mw_km_per_circuit / circuits.rise_limit_mw_km(group.kv, options.voltage_rise)
    return {
        **{name: points[name].to_numpy() for name in _GATEWAY_COLUMNS},
        "kind": group.kind,
        "kv": group.kv,
        "km": spur_km,
        "circuits": circuit_count,
        "rise_pct": options.voltage_rise * (feeder_rise + spur_rise),
        "spur_usd": _spur_usd(group, spur_km, circuit_count, options),
        "works_usd": _works_usd(group, megawatts, options),
    }


def _circuits_needed(
    group: GatewayGroup,
    megawatts: np.ndarray,
    spur_km: np.ndarray,
    feeder_rise: np.ndarray,
    options: SitesOptions,
) -> np.ndarray:
    """Count the circuits that a spur needs; infinity if no spur will do.

    ``feeder_rise`` is the share of the allowed rise that the power causes beyond the spur's end.
    """
    rise_limit_mw_km = circuits.rise_limit_mw_km(group.kv, options.voltage_rise)
    left_for_spur_mw_km = np.maximum(rise_limit_mw_km * (1 - feeder_rise), _NEXT_TO_NOTHING_MW_KM)
    circuits_for_rise = megawatts * spur_km / left_for_spur_mw_km
    circuits_for_heat = megawatts / circuits.heat_limit_mw(group.kv)
    circuit_count = np.ceil(np.maximum(circuits_for_heat, circuits_for_rise))

    most_circuits = 1 if group.kind == LINE else circuits.most_circuits(group.kv)
    is_possible = (circuit_count <= most_circuits) & (spur_km <= group.reach_km)
    return np.where(is_possible, circuit_count, np.inf)


def _spur_usd(
    group: GatewayGroup, spur_km: np.ndarray, circuit_count: np.ndarray, options: SitesOptions
) -> np.ndarray:
    """Cost spurs, at infinity where none will do.

    Each circuit after the first costs half as much, as it shares the route and the poles.
    """
    is_possible = np.isfinite(circuit_count)
    circuits_factor = (1 + np.where(is_possible, circuit_count, 1)) / 2
    usd_per_km = options.connection_cost * _voltage_factor(group.kv) * circuits_factor
    return np.where(is_possible, usd_per_km * spur_km, np.inf)


def _works_usd(group: GatewayGroup, megawatts: np.ndarray, options: SitesOptions) -> np.ndarray:
    """Cost the works at the grid's end: a bay, a tap or a new station, and a part for each MW."""
    if group.kind != LINE:
        fixed_usd = options.bay_cost * _voltage_factor(group.kv)
    elif group.kv < TRANSMISSION_KV:
        fixed_usd = options.tap_cost
    else:
        fixed_usd = options.station_cost * group.kv / _STATION_KV
    return fixed_usd + options.works_cost * megawatts


def _voltage_factor(kv: float) -> float:
    """Give how many times their given price lines and switchgear cost at a voltage."""
    return max(kv / _BASE_KV, 1)
