"""Sun geometry: Eqs. 8-10 of Nnamchi et al., "Development of solar isodose lines".

Angles are degrees, and ``day`` is the day of the year (1 January is 1).
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

SOLAR_CONSTANT = 1367.0  # W/m²
# Eq. 8 lacks the usual 24/π, so its W/m² are the peak of a 12-hour half-sine day.
GHI_PER_SPP = 24 / np.pi / 1000
_LATITUDES_AT_ONCE = 4096


class PeriodMeans(NamedTuple):
    """The sun at some latitudes, averaged over the days of a period."""

    h0: np.ndarray  # W/m², as ``extraterrestrial_h0`` gives it
    day_length: np.ndarray  # hours


def declination(day: ArrayLike) -> np.ndarray:
    """Give the sun's declination (Eq. 9)."""
    return 23.45 * np.sin(2 * np.pi * (284 + np.asarray(day)) / 365)


def sunset_angle(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """Give the hour angle of sunset (Eq. 10): 0 in polar night, 180 in polar day."""
    cosine = -np.tan(np.radians(declination(day))) * np.tan(np.radians(lat))
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def day_length(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """Give the hours from sunrise to sunset.

    >>> round(float(day_length(0, 100)), 6)
    12.0
    """
    return 2 / 15 * sunset_angle(lat, day)


def normal_irradiance(day: ArrayLike) -> np.ndarray:
    """Give the irradiance above the atmosphere, facing the sun, in W/m²."""
    eccentricity_factor = 1 + 0.033 * np.cos(2 * np.pi * np.asarray(day) / 365)
    return SOLAR_CONSTANT * eccentricity_factor


def extraterrestrial_h0(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """Give H0 on a horizontal surface (Eq. 8), in the paper's W/m²; see ``GHI_PER_SPP``."""
    phi = np.radians(lat)
    delta = np.radians(declination(day))
    omega = np.radians(sunset_angle(lat, day))
    geometry = np.cos(phi) * np.cos(delta) * np.sin(omega) + omega * np.sin(phi) * np.sin(delta)
    return normal_irradiance(day) * geometry


def period_means(lat: ArrayLike, days: Sequence[int]) -> PeriodMeans:
    """Average H0 and the day's length over ``days``, at each latitude."""
    distinct, distinct_of_place = np.unique(np.asarray(lat, float), return_inverse=True)
    batches = np.split(distinct, range(_LATITUDES_AT_ONCE, distinct.size, _LATITUDES_AT_ONCE))
    means = [_batch_means(batch.tobytes(), tuple(days)) for batch in batches]
    h0 = np.concatenate([batch.h0 for batch in means])
    hours = np.concatenate([batch.day_length for batch in means])
    return PeriodMeans(
        h0=h0[distinct_of_place].reshape(np.shape(lat)),
        day_length=hours[distinct_of_place].reshape(np.shape(lat)),
    )


@lru_cache(maxsize=256)
def _batch_means(latitudes: bytes, days: tuple[int, ...]) -> PeriodMeans:
    """Work out the means for an array of latitudes, given as bytes so that they can be cached.

    A model's season asks for every month again in each month.
    """
    lat = np.frombuffer(latitudes)[:, None]
    return PeriodMeans(
        extraterrestrial_h0(lat, days).mean(axis=1), day_length(lat, days).mean(axis=1)
    )
