"""Gateways: the points at which a network can be entered, with the power that each can take."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.feedback import respell, warn
from ugsolar_gis.geo.nearness import build_point_tree, earth_centred_km, points_along
from ugsolar_gis.inputs.siting.network import LINE, SUBSTATION, Network, describe_left_out
from ugsolar_gis.inputs.siting.voltages import TRANSMISSION_KV
from ugsolar_gis.jobs.siting import circuits
from ugsolar_gis.jobs.siting.circuits import USUAL_KV
from ugsolar_gis.notes import Caution
from ugsolar_gis.options.by_job import SitesOptions

if TYPE_CHECKING:
    from scipy.spatial import KDTree

_TAP_STEP_DEGREES = 0.001  # between the points that stand for a line, about 110 m
_SOURCE_KV = 132.0  # assumed for the upper side of a substation, if none states one
_HIGHEST_KV = 400.0
_LOWER_KVS = (USUAL_KV, 132.0, 220.0)  # tried in turn, for a grid that states no voltage


@dataclass(frozen=True, eq=False)
class GatewayGroup:
    """Points of one kind and voltage, those that can take the most power first.

    ``points`` has ``name``, ``lon``, ``lat``, ``capacity_mw``, the ``feeder_km`` back to the
    substation that feeds each, and ``rise_per_mw``: the share of the allowed rise in voltage that
    one MW uses up on that way.
    """

    kind: str
    kv: float
    reach_km: float
    points: pd.DataFrame
    _trees: dict[int, "KDTree"] = field(default_factory=dict)

    def count_taking(self, megawatts: np.ndarray) -> np.ndarray:
        """Count the points that can take each of ``megawatts``."""
        capacity_mw = self.points["capacity_mw"].to_numpy()
        # The search needs rising values, and the capacities fall, so both are negated.
        return np.searchsorted(-capacity_mw, -megawatts, side="right")

    def nearest(self, count: int, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Find the nearest of the first ``count`` points to places in space: its km and its row."""
        if count not in self._trees:
            first = self.points.iloc[:count]
            self._trees[count] = build_point_tree(first["lon"].to_numpy(), first["lat"].to_numpy())
        return self._trees[count].query(places, workers=-1)


@dataclass(frozen=True, eq=False)
class Gateways:
    """Every way into a network, and what had to be assumed of it."""

    groups: list[GatewayGroup]
    cautions: list[str]

    @property
    def largest_mw(self) -> float:
        """The most power that any one point can take."""
        return max(group.points["capacity_mw"].iloc[0] for group in self.groups)


class _Feeder(NamedTuple):
    """The way from some points back to the substation that feeds each, as columns for them."""

    heat_mw: float  # the most that its conductors carry
    rise_per_mw: np.ndarray  # the share of the allowed rise in voltage that one MW uses up
    feeder_km: np.ndarray
    fed_from: np.ndarray  # the substation's name
    feeder_is_assumed: bool  # as no substation that is given can feed the points


def find_gateways(network: Network, options: SitesOptions) -> Gateways:
    """Work out where a network can be entered, and how much power each point can take."""
    cautions: list[str] = []
    if network.left_out:
        cautions.append(
            f"Lines or substations left out of the grid: {describe_left_out(network.left_out)}."
        )
    substations = _substation_table(network, options, cautions)
    busbars = _busbar_points(substations)
    taps = _tap_points(network, substations, options, cautions)
    points = pd.concat([table for table in (busbars, taps) if len(table)], ignore_index=True)

    with np.errstate(divide="ignore"):  # with no rise at all, only heat limits the power
        rise_limit_mw = 1 / points["rise_per_mw"]
    points["capacity_mw"] = np.minimum(points["heat_mw"], rise_limit_mw)
    points = points.sort_values("capacity_mw", ascending=False, kind="stable")

    unfed_kvs = sorted(set(points.loc[points["feeder_is_assumed"], "kv"]))
    if unfed_kvs:
        voltages = " or ".join(f"{kv:g}" for kv in unfed_kvs)
        cautions.append(
            f"No substation given can feed the grid at {voltages} kV, so that is assumed to be "
            f"{options.feeder_km:g} km from one (`feeder_km`)."
        )
    groups = [
        GatewayGroup(kind, kv, reach_km, alike.reset_index(drop=True))
        for (kind, kv, reach_km), alike in points.groupby(["kind", "kv", "reach_km"])
    ]
    return Gateways(groups, [Caution(respell(text)) for text in cautions])


def _substation_table(network: Network, options: SitesOptions, cautions: list[str]) -> pd.DataFrame:
    """List the substations, with the limits of what feeds each from above.

    A substation's ``levels`` are its voltages in kV, highest first. ``cautions`` is added to.
    """
    given = network.of_kind(SUBSTATION)
    lon, lat = shapely.get_coordinates(shapely.centroid(given.geometry.to_numpy())).T
    table = pd.DataFrame(given[["name", "levels", "reach_km"]]).assign(lon=lon, lat=lat)
    table["top_kv"] = _top_voltages(table["levels"], cautions)
    table["levels"] = [levels or (USUAL_KV,) for levels in table["levels"]]
    table = table.assign(
        heat_mw=0.0, rise_per_mw=0.0, feeder_km=0.0, feeder_is_assumed=False, fed_from=""
    )
    # The highest come first, as the limits of the lower ones build on theirs.
    for kv in sorted(set(table["top_kv"]), reverse=True):
        is_fed_at_kv = table["top_kv"] == kv
        if kv >= TRANSMISSION_KV:
            table.loc[is_fed_at_kv, "heat_mw"] = circuits.substation_limit_mw(kv)
        else:
            # A 33/11 kV substation hangs on a 33 kV feeder, and can take no more than that does.
            feeder = _trace_feeder(table[is_fed_at_kv], kv, table, options)
            for column, values in feeder._asdict().items():
                table.loc[is_fed_at_kv, column] = values
    return table


def _top_voltages(stated_levels: pd.Series, cautions: list[str]) -> list[float]:
    """Give the voltage at which each substation is fed. ``cautions`` is added to."""
    stated_tops = [levels[0] for levels in stated_levels if levels]
    if any(kv >= TRANSMISSION_KV for kv in stated_tops):
        unknown_count = len(stated_levels) - len(stated_tops)
        if unknown_count:
            cautions.append(
                f"{unknown_count:,} substation(s) state no voltage, and are assumed to hang on a "
                f"{USUAL_KV:g} kV feeder."
            )
        return [levels[0] if levels else USUAL_KV for levels in stated_levels]

    without_upper_side = [levels for levels in stated_levels if len(levels) < 2]
    if without_upper_side:
        cautions.append(
            f"No substation states a transmission voltage, so the {len(without_upper_side):,} that "
            f"give one voltage or none are assumed to be fed at {_SOURCE_KV:g} kV, and to have a "
            f"{USUAL_KV:g} kV side if they give none."
        )
    return [levels[0] if len(levels) > 1 else _SOURCE_KV for levels in stated_levels]


def _busbar_points(substations: pd.DataFrame) -> pd.DataFrame:
    """Give a point for each voltage of each substation."""
    points = substations.explode("levels").rename(columns={"levels": "kv"}).astype({"kv": float})
    upstream_limit_mw = points["heat_mw"]
    busbar_limit_mw = [circuits.substation_limit_mw(kv) for kv in points["kv"]]
    heat_mw = np.minimum(upstream_limit_mw, busbar_limit_mw)
    return points.drop(columns="top_kv").assign(kind=SUBSTATION, heat_mw=heat_mw)


def _tap_points(
    network: Network, substations: pd.DataFrame, options: SitesOptions, cautions: list[str]
) -> pd.DataFrame:
    """Give points along the lines, for each voltage of a line. ``cautions`` is added to."""
    lines = network.of_kind(LINE)
    unknown_count = len([levels for levels in lines["levels"] if not levels])
    if unknown_count:
        nothing_is_stated = unknown_count == len(lines) and substations.empty
        assumed_kv = _unknown_line_kv(nothing_is_stated, options)
        cautions.append(
            f"{unknown_count:,} of {len(lines):,} line(s) state no voltage, and are assumed to be "
            f"{assumed_kv:g} kV (`unknown_kv`)."
        )
        lines = lines.assign(levels=[levels or (assumed_kv,) for levels in lines["levels"]])

    tables = []
    for kv, lines_at_kv in pd.DataFrame(lines).explode("levels").groupby("levels"):
        lonlat, line_of_point = points_along(lines_at_kv["geometry"].to_numpy(), _TAP_STEP_DEGREES)
        lon, lat = lonlat.T
        points = lines_at_kv[["name", "reach_km"]].iloc[line_of_point].assign(lon=lon, lat=lat)
        feeder = _trace_feeder(points, kv, substations, options)
        tables.append(points.assign(kind=LINE, kv=float(kv), **feeder._asdict()))
    return pd.concat(tables) if tables else pd.DataFrame()


def _unknown_line_kv(nothing_is_stated: bool, options: SitesOptions) -> float:
    """Choose the voltage of lines that state none.

    Where the whole network is bare lines, none can be preferred, and none is ruled out.
    """
    if options.unknown_kv is not None:
        return options.unknown_kv
    if not nothing_is_stated:
        return USUAL_KV
    largest_zone_mw = options.max_area * options.density * options.land_use / 100
    kv = _lowest_kv_to_carry(options.plant_mw or largest_zone_mw, options)
    warn(
        f"THE CONNECTION IS NOT SCREENED: the grid has no voltages and no substations, so every "
        f"line is assumed to be {kv:g} kV. Add a voltage field, or give `unknown_kv`."
    )
    return kv


def _lowest_kv_to_carry(megawatts: float, options: SitesOptions) -> float:
    """Find the lowest voltage that takes the power over a feeder, and as much again of spur."""
    needed_mw_km = megawatts * 2 * options.feeder_km
    for kv in _LOWER_KVS:
        is_within_heat = megawatts <= circuits.heat_limit_mw(kv)
        is_within_rise = needed_mw_km <= circuits.rise_limit_mw_km(kv, options.voltage_rise)
        if is_within_heat and is_within_rise:
            return kv
    return _HIGHEST_KV


def _trace_feeder(
    points: pd.DataFrame, kv: float, substations: pd.DataFrame, options: SitesOptions
) -> _Feeder:
    """Find the limits on the way from points on a line of ``kv`` to the substation that feeds it.

    Public layers have gaps and stubs, so the way is taken as straight, which is the least it is.
    """
    can_feed = [_can_feed(row.top_kv, row.levels, kv) for row in substations.itertuples()]
    sources = substations[np.array(can_feed, bool)]
    if sources.empty:
        feeder_km = np.full(len(points), options.feeder_km)
        upstream_rise_per_mw = np.zeros(len(points))
        fed_from = points["name"].to_numpy()  # nothing shows which lines are joined
    else:
        tree = build_point_tree(sources["lon"].to_numpy(), sources["lat"].to_numpy())
        places = earth_centred_km(points["lon"].to_numpy(), points["lat"].to_numpy())
        feeder_km, nearest = tree.query(places)
        upstream_rise_per_mw = sources["rise_per_mw"].to_numpy()[nearest]
        fed_from = sources["name"].to_numpy()[nearest]
    feeder_rise_per_mw = feeder_km / circuits.rise_limit_mw_km(kv, options.voltage_rise)
    return _Feeder(
        heat_mw=circuits.heat_limit_mw(kv),
        rise_per_mw=feeder_rise_per_mw + upstream_rise_per_mw,
        feeder_km=feeder_km,
        fed_from=fed_from,
        feeder_is_assumed=sources.empty,
    )


def _can_feed(top_kv: float, levels: tuple[float, ...], line_kv: float) -> bool:
    """Tell whether a substation that is fed at ``top_kv`` can feed a line of ``line_kv``."""
    if line_kv >= TRANSMISSION_KV:
        return top_kv >= line_kv
    lowest_kv = levels[-1]
    has_no_distribution_side = len(levels) > 1 and lowest_kv >= TRANSMISSION_KV
    return top_kv > line_kv and not has_no_distribution_side
