"""What a search must say of its sites' connections, besides their cost."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import respell, warn
from ugsolar_gis.geo.buffers import widen_bounds
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.inputs.siting.network import LINE, Network
from ugsolar_gis.inputs.siting.siting_layers import Layer
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.siting.valuing import distance_column
from ugsolar_gis.notes import Caution, Method

_FAR_KM = 300
_DETOUR_KM = 10


def warn_if_grid_is_far(network: Network, area: Area) -> None:
    """Warn of lines or substations that lie so far from the area that they may be misplaced."""
    surroundings = shapely.box(*widen_bounds(area.bounds, 1000 * _FAR_KM))
    for kind, features in network.features.groupby("kind"):
        is_near = features.intersects(surroundings)
        if not is_near.any():
            warn(
                f"No {kind} of the grid lies within {_FAR_KM} km of the area. Check the layer's "
                "CRS, and that its latitudes and longitudes are not swapped."
            )
            continue
        far = features[~is_near]
        with_axes_exchanged = shapely.transform(as_geometry_array(far.geometry), np.fliplr)
        swapped = far[shapely.intersects(with_axes_exchanged, surroundings)]
        if len(swapped):
            warn(
                f"The {kind}(s) {join_briefly(swapped['name'], 5)} lie far away, but would be near "
                "if their latitudes and longitudes were exchanged. They are used as they are."
            )


def spur_lines(plants: gpd.GeoDataFrame, cost_parts: pd.DataFrame) -> np.ndarray:
    """Draw each plant's straight spur, from its centre to where it meets the grid."""
    centres = plants[["lon", "lat"]].to_numpy(float)
    gateways = cost_parts[["lon", "lat"]].to_numpy(float)
    return shapely.linestrings(np.stack([centres, gateways], axis=1))


def spur_crossing_notes(
    plants: gpd.GeoDataFrame, spurs: np.ndarray, exclude: list[Layer]
) -> list[str]:
    """Say which spurs cannot run as straight as they were costed."""
    _, lakes = bundle.features("lakes")
    park_layers = [layer.shapes for layer in exclude if layer.is_protected]
    parks = np.concatenate(park_layers) if park_layers else as_geometry_array([])
    cautions: list[str] = []
    for obstacle, shapes in (("a lake", lakes), ("a protected area", parks)):
        crossing_spurs, _ = shapely.STRtree(shapes).query(spurs, predicate="intersects")
        if len(crossing_spurs):
            ranks = join_briefly(plants["rank"].iloc[np.unique(crossing_spurs)])
            gist = f"The straight spur of plant(s) {ranks} crosses {obstacle}."
            cautions.append(Caution(f"{gist} A way round would cost more than is given.", gist))
    return cautions


def shared_connection_notes(plants: gpd.GeoDataFrame, cost_parts: pd.DataFrame) -> list[str]:
    """Say which plants would compete for one line or substation.

    A feeder is often drawn in pieces, so lines of one voltage from one substation count as one.
    """
    connections = cost_parts.assign(rank=plants["rank"])
    is_tap = connections["kind"] == LINE
    connections["substation"] = connections["fed_from"].where(is_tap, connections["name"])
    connections["line_kv"] = connections["kv"].where(is_tap, 0)  # grouping would drop blanks
    shared = []
    for _, sharers in connections.groupby(["substation", "line_kv"], sort=False):
        if len(sharers) > 1:
            shared.append(f"{sharers['name'].iloc[0]} ({join_briefly(sharers['rank'], 5)})")
    if not shared:
        return []
    return [
        Caution(
            f"Several plants may share a connection: {join_briefly(shared, 4)}. Each was screened "
            "alone, so they may not all fit.",
            "Several plants may share a connection, and may not all fit: "
            f"{join_briefly(shared, 1)}.",
        )
    ]


def long_spur_notes(plants: gpd.GeoDataFrame, near: list[Layer]) -> list[str]:
    """Say why a spur is long where the grid is near."""
    grid = next(layer for layer in near if layer.is_grid)
    nearest_km = plants[distance_column(grid)]
    ranks = plants["rank"][plants["connection_km"] > nearest_km + _DETOUR_KM]
    if ranks.empty:
        return []
    return [
        Method(
            f"Plant(s) {join_briefly(ranks)} pass nearer parts of the grid, which cost more to "
            "enter, or are too low in voltage or too far from a substation. Give any substation "
            "that is missing."
        )
    ]


def busiest_connection_notes(zones: gpd.GeoDataFrame) -> list[str]:
    """Say that the capacities of zones on one connection cannot be added up."""
    loads = zones.groupby("connection")["capacity_mw"].agg(total_mw="sum", zone_count="size")
    shared = loads[loads["zone_count"] > 1]
    if shared.empty:
        return []
    name = shared["total_mw"].idxmax()
    megawatts = shared.loc[name, "total_mw"]
    count = shared.loc[name, "zone_count"]
    gist = "Each zone was screened alone, so their sum is not what the grid can take"
    example = f"{count:,.0f} zones, of {megawatts:,.0f} MW in all, connect to {name}"
    return [Caution(f"{gist}: {example}.", f"{gist}.")]


def unconnected_zone_notes(zones: gpd.GeoDataFrame) -> list[str]:
    """Say how many zones have no cost, because nothing can take them."""
    count = int(zones["connection"].isna().sum())
    if not count:
        return []
    gist = (
        f"The grid cannot take the whole capacity of {count:,} of the {len(zones):,} zones, so "
        "those have no cost and rank last."
    )
    return [Caution(respell(f"{gist} Lower `max_area` for smaller ones."), gist)]
