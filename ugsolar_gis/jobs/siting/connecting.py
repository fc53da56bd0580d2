"""Where a plant of a given size can connect to the grid, and for how much."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ugsolar_gis.geo.nearness import in_space
from ugsolar_gis.inputs.siting.network import LINE
from ugsolar_gis.inputs.siting.voltages import TRANSMISSION_KV
from ugsolar_gis.jobs.siting import circuits
from ugsolar_gis.jobs.siting.access import Access, Gateways
from ugsolar_gis.options.by_job import SitesOptions

_STEPS_PER_DOUBLING = 4
# The nearest point of a line may have no rise left for a spur, where a farther one has. So the
# nearest is also sought among the points that can take this many steps more power.
_STEPS_TO_SPARE = (0, 1, 3, 8)
_OF_THE_POINT = "name", "lon", "lat", "feeder_km", "fed_from", "feeder_is_assumed"
_BASE_KV = 66  # above it, lines and switchgear cost in proportion to their voltage


def connect(
    gateways: Gateways,
    lon: np.ndarray,
    lat: np.ndarray,
    megawatts: np.ndarray,
    options: SitesOptions,
) -> pd.DataFrame:
    """Choose each site's cheapest connection among those that pass both screens.

    The columns are the ``name``, ``kind``, ``kv``, ``lon``, ``lat``, ``feeder_km``, ``fed_from``
    and ``feeder_is_assumed`` of the point connected to; the spur's ``km`` and ``circuits``; and
    ``rise_pct``, ``spur_usd`` and ``works_usd``. They are blank where nothing can take the power.
    """
    places, cheapest = in_space(lon, lat), np.full(len(lon), np.inf)
    numbers = [
        "kv",
        "lon",
        "lat",
        "feeder_km",
        "km",
        "circuits",
        "rise_pct",
        "spur_usd",
        "works_usd",
    ]
    found = {name: np.full(len(lon), np.nan) for name in numbers}
    found |= {
        name: np.full(len(lon), None, object)
        for name in ("name", "kind", "fed_from", "feeder_is_assumed")
    }
    for access, sites, km, rows in _candidates(gateways, places, megawatts):
        points, power = access.points.iloc[rows], megawatts[sites]
        rise_used = power * points["rise_per_mw"].to_numpy()
        count = _circuits_needed(access, power, km, rise_used, options)
        count[power > points["capacity_mw"].to_numpy()] = np.inf
        spur_usd, works_usd = (
            _spur_usd(access, km, count, options),
            _works_usd(access, power, options),
        )
        spur_rise = power * km / count / circuits.rise_limit_mw_km(access.kv, options.voltage_rise)
        values = {name: points[name].to_numpy() for name in _OF_THE_POINT}
        values |= {"kind": access.kind, "kv": access.kv, "km": km, "circuits": count}
        values |= {"spur_usd": spur_usd, "works_usd": works_usd}
        values["rise_pct"] = options.voltage_rise * (rise_used + spur_rise)
        cheaper = spur_usd + works_usd < cheapest[sites]
        cheapest[sites[cheaper]] = (spur_usd + works_usd)[cheaper]
        for name, column in found.items():
            column[sites[cheaper]] = np.broadcast_to(values[name], cheaper.shape)[cheaper]
    return pd.DataFrame(found)


def least_connection_usd(
    gateways: Gateways, lon: np.ndarray, lat: np.ndarray, radius_km: float, options: SitesOptions
) -> np.ndarray:
    """Give a cost that no plant within ``radius_km`` of each place can connect below."""
    places, least = in_space(lon, lat), np.full(len(lon), np.inf)
    power = np.array([options.plant_mw])
    for access in gateways.accesses:
        if access.count_taking(power)[0]:
            km, _ = access.nearest(int(access.count_taking(_step_below(power))[0]), places)
            km = np.maximum(km - radius_km, 0)
            count = _circuits_needed(access, power, km, np.zeros(1), options)
            cost = _spur_usd(access, km, count, options) + _works_usd(access, power, options)
            least = np.minimum(least, cost)
    return least


def _step_below(megawatts: np.ndarray) -> np.ndarray:
    """Round sizes down to a few steps, so that many zones share one tree of points."""
    return 2 ** (np.floor(np.log2(megawatts) * _STEPS_PER_DOUBLING) / _STEPS_PER_DOUBLING)


def _candidates(
    gateways: Gateways, places: np.ndarray, megawatts: np.ndarray
) -> Iterator[tuple[Access, np.ndarray, np.ndarray, np.ndarray]]:
    """Yield an access, some sites, and the km to and the row of a point that each might use."""
    steps = _step_below(megawatts)
    for access in gateways.accesses:
        able = access.count_taking(megawatts)
        tried = np.zeros(len(places), int)
        for spare in _STEPS_TO_SPARE:
            counts = access.count_taking(steps * 2 ** (spare / _STEPS_PER_DOUBLING))
            if spare == 1:  # which may lie beyond every point that can take the site itself
                counts = np.where(counts == 0, able, counts)
            wanted = (able > 0) & (counts > 0) & (counts != tried)
            for count in np.unique(counts[wanted]):
                sites = np.flatnonzero(wanted & (counts == count))
                yield access, sites, *access.nearest(int(count), places[sites])
            tried = counts


def _circuits_needed(
    access: Access,
    megawatts: np.ndarray,
    km: np.ndarray,
    rise_used: np.ndarray,
    options: SitesOptions,
) -> np.ndarray:
    """Count the circuits that a spur needs; infinity if no spur will do.

    ``rise_used`` is the share of the allowed rise that the power causes beyond the spur's end.
    """
    rise_left = circuits.rise_limit_mw_km(access.kv, options.voltage_rise) * (1 - rise_used)
    for_rise = megawatts * km / np.maximum(rise_left, 1e-12)
    count = np.ceil(np.maximum(megawatts / circuits.heat_limit_mw(access.kv), for_rise))
    most = 1 if access.kind == LINE else circuits.most_circuits(access.kv)
    return np.where((count <= most) & (km <= access.reach_km), count, np.inf)


def _spur_usd(
    access: Access, km: np.ndarray, count: np.ndarray, options: SitesOptions
) -> np.ndarray:
    """Each circuit after the first costs half as much, as it shares the route and the poles."""
    possible = np.isfinite(count)
    widening = (1 + np.where(possible, count, 1)) / 2
    per_km = options.connection_cost * max(access.kv / _BASE_KV, 1) * widening
    return np.where(possible, per_km * km, np.inf)


def _works_usd(access: Access, megawatts: np.ndarray, options: SitesOptions) -> np.ndarray:
    if access.kind != LINE:
        fixed = options.bay_cost * max(access.kv / _BASE_KV, 1)
    elif access.kv < TRANSMISSION_KV:
        fixed = options.tap_cost
    else:
        fixed = options.station_cost * access.kv / 132
    return fixed + options.works_cost * megawatts
