"""A few hundred points that stand for an area."""

from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Frame

_WANTED_SPOTS = 400
_FEWEST_SPOTS = 40
_MOST_ACROSS = 300  # points that are tried along the longer side


class Spots(NamedTuple):
    """Points that stand for an area."""

    lat: np.ndarray
    lon: np.ndarray
    zone: np.ndarray  # the number of the shape that each lies in


def spread_spots(land: np.ndarray) -> Spots:
    """Spread points evenly over shapes; or put one in each, if those would miss them."""
    bounds = tuple(shapely.total_bounds(land))
    west, south, east, north = bounds
    wanted_step = (shapely.area(land).sum() / _WANTED_SPOTS) ** 0.5
    least_step = max(east - west, north - south) / _MOST_ACROSS
    frame = Frame.around(bounds, max(wanted_step, least_step))
    lattice = shapely.points(*np.meshgrid(frame.lon, frame.lat)).ravel()
    zone, on_land = shapely.STRtree(lattice).query(land, predicate="contains")
    if len(on_land) >= _FEWEST_SPOTS:
        points = lattice[on_land]
    else:
        zone = np.flatnonzero(~shapely.is_empty(land))
        points = shapely.point_on_surface(land[zone])
    lon, lat = shapely.get_coordinates(points).T
    return Spots(lat, lon, zone)
