"""What a search must say of its sites' connections, besides their cost."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import spelt, warn
from ugsolar_gis.geo.buffers import widened
from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.inputs.siting.network import Network
from ugsolar_gis.inputs.vectors.zones import Area

_FAR_KM = 300


def warn_if_far(network: Network, area: Area) -> None:
    around = shapely.box(*widened(area.bounds, 1000 * _FAR_KM))
    for kind, own in network.features.groupby("kind"):
        if not own.intersects(around).any():
            warn(
                f"No {kind} of the grid lies within {_FAR_KM} km of the area. Check the layer's "
                "CRS, and that its latitudes and longitudes are not swapped."
            )


def spurs_of(plants: gpd.GeoDataFrame, cost_parts: pd.DataFrame) -> np.ndarray:
    """Draw each plant's straight spur, from its centre to where it meets the grid."""
    ends = [table[["lon", "lat"]].to_numpy(float) for table in (plants, cost_parts)]
    return shapely.linestrings(np.stack(ends, axis=1))


def crossings(plants: gpd.GeoDataFrame, spurs: np.ndarray, exclude: list[Layer]) -> list[str]:
    """Say which spurs cannot run as straight as they were costed."""
    parks = [layer.shapes for layer in exclude if layer.protected]
    obstacles = {
        "a lake": bundle.features("lakes")[1],
        "a protected area": np.concatenate([as_array([]), *parks]),
    }
    found = []
    for what, shapes in obstacles.items():
        crossing = np.unique(shapely.STRtree(shapes).query(spurs, predicate="intersects")[0])
        if len(crossing):
            found.append(
                f"The straight spur of plant(s) {listing(plants['rank'].iloc[crossing])} crosses "
                f"{what}. A way round would cost more than is given."
            )
    return found


def shared_connections(plants: gpd.GeoDataFrame) -> list[str]:
    """Say which plants would compete for one line or substation."""
    groups = plants.groupby(["connection", "connection_kind"], sort=False)["rank"]
    shared = [f"{name} ({listing(ranks, 5)})" for (name, _), ranks in groups if len(ranks) > 1]
    if not shared:
        return []
    return [
        f"Several plants share a connection: {listing(shared, 4)}. Each was screened alone, so "
        "they may not all fit."
    ]


def unconnected_zones(zones: gpd.GeoDataFrame) -> list[str]:
    """Say how many zones have no cost, because nothing can take them."""
    count = int(zones["connection"].isna().sum())
    if not count:
        return []
    return [
        spelt(
            f"The grid cannot take the whole capacity of {count:,} of the {len(zones):,} zones, "
            "so those have no cost and rank last. Lower `max_area` for smaller ones."
        )
    ]
