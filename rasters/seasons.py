"""Fit the shape of the seasons: to NASA SSE for the pattern, then to ground stations."""

from pathlib import Path

import numpy as np
import pandas as pd
import rasterio

from ugsolar_gis.models import calibrated, surfaces
from ugsolar_gis.models.chain import Places
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTH_DAYS, MONTHS

CORRECTED = 2  # of the position terms: the stations support a constant and latitude, no more
NOISE = 0.04  # the scatter of a sound station's months; one further off counts for less
_APART = 0.1  # degrees


def _swings(ghi: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Each month's clearness over the year's, less one, so that a sensor's level cancels."""
    h0 = np.array([sun.period_means(lat, month.days)[0] for month in MONTHS])
    return ghi / h0 / (np.dot(MONTH_DAYS, ghi) / np.dot(MONTH_DAYS, h0)) - 1


def _terms(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    return np.array(np.broadcast_arrays(*calibrated.position_terms(lat, lon)))


_HARMONICS = np.array([calibrated.harmonics(month.days) for month in MONTHS])


def _solved(swings: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """Least squares of month × place on harmonic × position term."""
    return np.linalg.pinv(_HARMONICS) @ swings @ np.linalg.pinv(terms)


def from_sse(path: Path) -> np.ndarray:
    with rasterio.open(path) as source:
        ghi = source.read(masked=True).filled(np.nan).reshape(12, -1)
        lon, lat = map(np.ravel, source.xy(*np.indices(source.shape).reshape(2, -1)))
    use = Places(lat, lon, ANNUAL).inside(surfaces.DOMAIN) & ~np.isnan(ghi).any(axis=0)
    return _solved(_swings(ghi[:, use], lat[use]), _terms(lat[use], lon[use]))


def fit_seasons(sse: Path, network: Path, spared: tuple[float, float]) -> tuple[np.ndarray, int]:
    """The coefficients, and the number of stations used. None near ``spared`` (lat, lon) is."""
    stations = pd.read_csv(network)
    months = [month.name.title() for month in MONTHS]
    away = np.hypot(stations["latitude"] - spared[0], stations["longitude"] - spared[1]) > _APART
    # Two stations with the same twelve values are a slip in copying; which is right is unknown.
    stations = stations[away & ~stations.duplicated(months, keep=False)]
    lat, lon = stations["latitude"].to_numpy(), stations["longitude"].to_numpy()
    coefficients, terms = from_sse(sse), _terms(lat, lon)
    left = _swings(stations[months].to_numpy().T, lat) - _HARMONICS @ coefficients @ terms
    terms, trust = terms[:CORRECTED], np.ones(len(lat))
    for _ in range(30):
        correction = _solved(left * trust, terms * trust)
        trust = (((left - _HARMONICS @ correction @ terms) ** 2).mean(axis=0) + NOISE**2) ** -0.5
    coefficients[:, :CORRECTED] += correction
    return coefficients, len(stations)
