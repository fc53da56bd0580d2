"""Smooth surfaces over Uganda, made by blurring the grids of ``rasters/covariates.npz``."""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ugsolar_gis.bundle import bundled
from ugsolar_gis.models.chain import Places

DOMAIN = (29.0, -2.0, 36.0, 5.0)
EXTENT = (27.0, -4.0, 38.0, 7.0)  # of the grids: wider, so that a blur is true at the domain's edge
NODES = 281  # along each side of a surface, so 0.025° apart; south row first
_KM_PER_DEGREE = 111.2
_LAT, _LON = np.linspace(DOMAIN[1], DOMAIN[3], NODES), np.linspace(DOMAIN[0], DOMAIN[2], NODES)


class Term(NamedTuple):
    """A grid blurred by ``km``, or its ``slope`` to the north or east, times powers of position."""

    grid: str = ""  # none, for a term of position alone
    km: float = 0
    slope: str = ""
    north: int = 0
    east: int = 0

    def surface(self) -> np.ndarray:
        y, x = position(_LAT[:, None], _LON[None, :])
        values = smoothed(self.grid, self.km) if self.grid else np.ones(())
        if self.slope:
            values = np.gradient(values, axis=("north", "east").index(self.slope))
        return values * y**self.north * x**self.east


def position(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """North and east, from -1 to 1 across the domain."""
    return (lat - 1.5) / 3.5, (lon - 32.5) / 3.5


@cache
def covariate(name: str) -> np.ndarray:
    with np.load(bundled("rasters/covariates.npz")) as grids:
        return grids[name].astype(float)


def centres(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes of a grid with ``count`` cells a side, from the south-west."""
    west, south, east, north = EXTENT
    share = (np.arange(count) + 0.5) / count
    return south + share * (north - south), west + share * (east - west)


def weights(places: np.ndarray, cells: np.ndarray, km: float) -> np.ndarray:
    """Each cell's share in each place along one axis: a Gaussian whose deviation is ``km``."""
    distance = (places[:, None] - cells) * _KM_PER_DEGREE / km
    bell = np.where(np.abs(distance) < 6, np.exp(-0.5 * np.minimum(distance**2, 36)), 0)
    return bell / bell.sum(axis=1, keepdims=True)


@cache
def _node_weights(count: int, km: float) -> np.ndarray:
    """The domain and the grids are squares with one centre, so both axes share these."""
    return weights(_LAT, centres(count)[0], km)


def blurred(grid: np.ndarray, km: float) -> np.ndarray:
    """The surface of a grid."""
    shares = _node_weights(len(grid), km)
    return shares @ grid @ shares.T


@lru_cache(maxsize=16)
def smoothed(name: str, km: float) -> np.ndarray:
    """The surface of a bundled grid, which several terms or months may share."""
    return blurred(covariate(name), km)


def interpolated(surface: np.ndarray, places: Places) -> np.ndarray:
    """Bilinear values of a surface; NaN outside the domain."""
    y, x = (
        np.clip((axis + 1) / 2 * (NODES - 1), 0, NODES - 1 - 1e-9)
        for axis in position(places.lat, places.lon)
    )
    i, j = y.astype(int), x.astype(int)
    if y.ndim == x.ndim == 2 and y.shape[1] == x.shape[0] == 1:  # a grid's rows share the work
        rows = surface[:, j[0]] + (x - j) * (surface[:, j[0] + 1] - surface[:, j[0]])
        south, north = rows[i[:, 0]], rows[i[:, 0] + 1]
    else:
        south = surface[i, j] + (x - j) * (surface[i, j + 1] - surface[i, j])
        north = surface[i + 1, j] + (x - j) * (surface[i + 1, j + 1] - surface[i + 1, j])
    return np.where(places.inside(DOMAIN), south + (y - i) * (north - south), np.nan)
