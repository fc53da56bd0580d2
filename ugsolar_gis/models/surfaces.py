"""Smooth surfaces over Uganda, made by blurring the grids of ``rasters/covariates.npz``."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ugsolar_gis.bundle import bundled_path
from ugsolar_gis.models.chain import Places

DOMAIN = (29.0, -2.0, 36.0, 5.0)  # west, south, east, north
EXTENT = (27.0, -4.0, 38.0, 7.0)  # of the grids: wider, so that a blur is true at the domain's edge
_NODES = 281  # along each side of a surface, so 0.025° apart; south row first
_KM_PER_DEGREE = 111.2
_BLUR_REACH = 6  # standard deviations, beyond which a cell has no weight

_WEST, _SOUTH, _EAST, _NORTH = DOMAIN
_NODE_LATS = np.linspace(_SOUTH, _NORTH, _NODES)
_NODE_LONS = np.linspace(_WEST, _EAST, _NODES)
_MIDDLE_LAT = (_SOUTH + _NORTH) / 2
_MIDDLE_LON = (_WEST + _EAST) / 2
_HALF_SIDE = (_NORTH - _SOUTH) / 2  # degrees; the domain is square


class Term(NamedTuple):
    """A term of the calibrated model: a blurred grid, or its slope, times powers of position.

    The fields are stored as they are in ``rasters/calibrated.json``.
    """

    grid: str = ""  # its name; blank for a term of position alone
    km: float = 0  # of the blur
    slope: str = ""  # "north" or "east"; blank for the grid's own values
    north: int = 0  # the power of the position northwards
    east: int = 0  # and eastwards

    def surface(self) -> np.ndarray:
        """Work out the term's value at every node."""
        values = blurred_covariate(self.grid, self.km) if self.grid else np.ones(())
        if self.slope:
            axis = {"north": 0, "east": 1}[self.slope]
            values = np.gradient(values, axis=axis)
        y, x = scaled_position(_NODE_LATS[:, None], _NODE_LONS[None, :])
        return values * y**self.north * x**self.east


def scaled_position(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the position northwards and eastwards, each from -1 to 1 across the domain."""
    return (lat - _MIDDLE_LAT) / _HALF_SIDE, (lon - _MIDDLE_LON) / _HALF_SIDE


@cache
def covariate(name: str) -> np.ndarray:
    """Read one of the bundled grids."""
    with np.load(bundled_path("rasters/covariates.npz")) as grids:
        return grids[name].astype(float)


def cell_centres(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Give the rising latitudes and longitudes of a grid of ``count`` cells a side."""
    west, south, east, north = EXTENT
    share = (np.arange(count) + 0.5) / count
    return south + share * (north - south), west + share * (east - west)


def blur_weights(places: np.ndarray, cells: np.ndarray, km: float) -> np.ndarray:
    """Give each cell's share in each place along one axis: a Gaussian whose deviation is ``km``."""
    deviations = (places[:, None] - cells) * _KM_PER_DEGREE / km
    bell = np.exp(-0.5 * np.minimum(deviations**2, _BLUR_REACH**2))
    bell = np.where(np.abs(deviations) < _BLUR_REACH, bell, 0)
    return bell / bell.sum(axis=1, keepdims=True)


@cache
def _node_weights(count: int, km: float) -> np.ndarray:
    """Give the shares of a grid's cells in a surface's nodes.

    The domain and the grids are squares with one centre, so both axes have the same.
    """
    cell_lats, _ = cell_centres(count)
    return blur_weights(_NODE_LATS, cell_lats, km)


def blur(grid: np.ndarray, km: float) -> np.ndarray:
    """Make a surface from a grid, by a Gaussian blur along each axis."""
    shares = _node_weights(len(grid), km)
    return shares @ grid @ shares.T


@lru_cache(maxsize=16)
def blurred_covariate(name: str, km: float) -> np.ndarray:
    """Make the surface of a bundled grid, which several terms or months may share."""
    return blur(covariate(name), km)


def interpolate_surface(surface: np.ndarray, places: Places) -> np.ndarray:
    """Interpolate a surface bilinearly at places; NaN outside the domain."""
    y, x = scaled_position(places.lat, places.lon)
    row, north_share = _node_and_share(y)
    col, east_share = _node_and_share(x)

    def eastwards(west: np.ndarray, east: np.ndarray) -> np.ndarray:
        return west + east_share * (east - west)

    is_grid = row.ndim == col.ndim == 2 and row.shape[1] == col.shape[0] == 1
    if is_grid:  # a column of latitudes and a row of longitudes, whose rows share the work
        along_rows = eastwards(surface[:, col.ravel()], surface[:, col.ravel() + 1])
        south = along_rows[row.ravel()]
        north = along_rows[row.ravel() + 1]
    else:
        south = eastwards(surface[row, col], surface[row, col + 1])
        north = eastwards(surface[row + 1, col], surface[row + 1, col + 1])
    return np.where(places.is_inside(DOMAIN), south + north_share * (north - south), np.nan)


def _node_and_share(position: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find the node before each scaled position, and the share of the way to the next node."""
    last_node = _NODES - 1
    in_nodes = np.clip((position + 1) / 2 * last_node, 0, last_node - 1e-9)
    node = in_nodes.astype(int)
    return node, in_nodes - node
