"""Fit the shape of the seasons: half to two long-term grids, and half to recent ground stations."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import rasterio
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.models import calibrated, surfaces
from ugsolar_gis.models.chain import Places
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTH_DAYS, MONTHS

# The stations measure irradiation, but hold a few years' weather. The grids hold decades, but one
# is a satellite's model and the other is of sunshine. Neither kind is known to be the better.
STATIONS_WEIGHT = 0.5
CORRECTED = 2  # of the position terms: the stations support a constant and latitude, no more
NOISE = 0.04  # the scatter of a sound station's months; one further off counts for less
NORTH_OF = 2.0  # degrees
_APART = 0.1  # degrees
_HARMONICS = np.array([calibrated.mean_harmonics(month.days) for month in MONTHS])


class Record(NamedTuple):
    """Irradiation by month and place, in any unit."""

    ghi: np.ndarray
    lat: np.ndarray
    lon: np.ndarray

    def where(self, is_kept: np.ndarray) -> "Record":
        return Record(self.ghi[:, is_kept], self.lat[is_kept], self.lon[is_kept])

    def swings(self) -> np.ndarray:
        """Give each month's clearness over the year's, less one, so that a level cancels."""
        h0 = _monthly_h0(self.lat)
        return self.ghi / h0 / (np.dot(MONTH_DAYS, self.ghi) / np.dot(MONTH_DAYS, h0)) - 1

    def terms(self) -> np.ndarray:
        return np.array(np.broadcast_arrays(*calibrated.position_terms(self.lat, self.lon)))


class Seasons(NamedTuple):
    coefficients: np.ndarray  # harmonic × position term
    stations: int
    scores: dict[str, float]  # in-sample RMSE of a month, as a share of the year


def _monthly_h0(lat: np.ndarray) -> np.ndarray:
    return np.array([sun.period_means(lat, month.days)[0] for month in MONTHS])


def read_months(path: Path) -> Record:
    """Read the cells in the model's domain of a raster of twelve bands."""
    with rasterio.open(path) as source:
        values = source.read(masked=True).filled(np.nan).reshape(12, -1)
        lon, lat = map(np.ravel, source.xy(*np.indices(source.shape).reshape(2, -1)))
    in_domain = Places(lat, lon, ANNUAL).is_inside(surfaces.DOMAIN)
    return Record(values, lat, lon).where(in_domain & ~np.isnan(values).any(axis=0))


def read_normals(path: Path) -> Record:
    """Read relative sunshine in thousandths, as irradiation by the model's own relation."""
    thousandths, lat, lon = read_months(path)
    if not 100 < thousandths.mean() < 1000:
        raise ValueError(f"{path} must hold thousandths of the possible sunshine.")
    return Record(
        calibrated.clearness_from_sunshine(lat, thousandths / 1000) * _monthly_h0(lat), lat, lon
    )


def read_network(path: Path, spared: tuple[float, float]) -> Record:
    """Read the stations, but for any near ``spared`` (lat, lon)."""
    stations = pd.read_csv(path)
    months = [month.name.title() for month in MONTHS]
    away = np.hypot(stations["latitude"] - spared[0], stations["longitude"] - spared[1]) > _APART
    # Two stations with the same twelve values are a slip in copying; which is right is unknown.
    stations = stations[away & ~stations.duplicated(months, keep=False)]
    lat, lon = stations["latitude"].to_numpy(), stations["longitude"].to_numpy()
    return Record(stations[months].to_numpy().T, lat, lon)


def _least_squares(swings: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """Fit month × place on harmonic × position term."""
    return np.linalg.pinv(_HARMONICS) @ swings @ np.linalg.pinv(terms)


def _correction(coefficients: np.ndarray, stations: Record) -> np.ndarray:
    """Fit what ``coefficients`` miss at the stations, trusting less those that stray."""
    left = stations.swings() - _HARMONICS @ coefficients @ stations.terms()
    terms, trust = stations.terms()[:CORRECTED], np.ones(len(stations.lat))
    for _ in range(30):
        correction = _least_squares(left * trust, terms * trust)
        trust = (((left - _HARMONICS @ correction @ terms) ** 2).mean(axis=0) + NOISE**2) ** -0.5
    return correction


def _squared_misses(coefficients: np.ndarray, record: Record) -> np.ndarray:
    """Give each place's mean square miss of a month, with months as shares of their year."""
    fitted = (1 + _HARMONICS @ coefficients @ record.terms()) * _monthly_h0(record.lat)
    ours, theirs = (ghi / np.average(ghi, 0, MONTH_DAYS) for ghi in (fitted, record.ghi))
    return ((ours - theirs) ** 2).mean(axis=0)


def _scores(
    coefficients: np.ndarray, sse: Record, normals: Record, stations: Record
) -> dict[str, float]:
    uganda = shapely.union_all(bundle.features("districts")[1])
    sse, normals = (
        grid.where(shapely.contains_xy(uganda, grid.lon, grid.lat)) for grid in (sse, normals)
    )
    northern = normals.where(normals.lat >= NORTH_OF)
    squares = {
        "sse": _squared_misses(coefficients, sse).mean(),
        "normals": _squared_misses(coefficients, normals).mean(),
        "normals_north": _squared_misses(coefficients, northern).mean(),
        "median_station": np.median(_squared_misses(coefficients, stations)),
    }
    return {name: round(float(square) ** 0.5, 3) for name, square in squares.items()}


def fit_seasons(sse: Path, normals: Path, network: Path, spared: tuple[float, float]) -> Seasons:
    """Fit the seasons, without any station near ``spared`` (lat, lon).

    The two grids give the pattern. The stations give a correction to it that is linear in
    latitude, of which half is applied.
    """
    grids, stations = (read_months(sse), read_normals(normals)), read_network(network, spared)
    coefficients = np.mean([_least_squares(grid.swings(), grid.terms()) for grid in grids], axis=0)
    coefficients[:, :CORRECTED] += STATIONS_WEIGHT * _correction(coefficients, stations)
    return Seasons(coefficients, len(stations.lat), _scores(coefficients, *grids, stations))
