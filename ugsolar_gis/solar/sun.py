"""Sun geometry: Eqs. 8-10 of Nnamchi et al., "Development of solar isodose lines".

Angles are degrees, and ``day`` is the day of the year (1 January is 1).
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

SOLAR_CONSTANT = 1367.0  # W/m²
# Eq. 8 lacks the usual 24/π, so its W/m² are the peak of a 12-hour half-sine day.
GHI_PER_SPP = 24 / np.pi / 1000
_AT_ONCE = 4096  # latitudes


def declination(day: ArrayLike) -> np.ndarray:
    """The sun's declination (Eq. 9)."""
    return 23.45 * np.sin(2 * np.pi * (284 + np.asarray(day)) / 365)


def sunset_angle(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """The hour angle of sunset (Eq. 10): 0 in polar night, 180 in polar day."""
    cosine = -np.tan(np.radians(declination(day))) * np.tan(np.radians(lat))
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def day_length(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """Hours from sunrise to sunset.

    >>> round(float(day_length(0, 100)), 6)
    12.0
    """
    return 2 / 15 * sunset_angle(lat, day)


def normal_irradiance(day: ArrayLike) -> np.ndarray:
    """Irradiance (W/m²) above the atmosphere, facing the sun."""
    return SOLAR_CONSTANT * (1 + 0.033 * np.cos(2 * np.pi * np.asarray(day) / 365))


def extraterrestrial(lat: ArrayLike, day: ArrayLike) -> np.ndarray:
    """H0 on a horizontal surface (Eq. 8), in the paper's W/m²; see ``GHI_PER_SPP``."""
    phi, delta = np.radians(lat), np.radians(declination(day))
    omega = np.radians(sunset_angle(lat, day))
    shape = np.cos(phi) * np.cos(delta) * np.sin(omega) + omega * np.sin(phi) * np.sin(delta)
    return normal_irradiance(day) * shape


def period_means(lat: ArrayLike, days: Sequence[int]) -> tuple[np.ndarray, np.ndarray]:
    """H0 (W/m²) and day length (h), each averaged over ``days``."""
    unique, back = np.unique(np.asarray(lat, float), return_inverse=True)
    parts = np.split(unique, range(_AT_ONCE, unique.size, _AT_ONCE))
    h0, hours = np.hstack([_means(part.tobytes(), tuple(days)) for part in parts])
    return h0[back].reshape(np.shape(lat)), hours[back].reshape(np.shape(lat))


@lru_cache(maxsize=256)
def _means(latitudes: bytes, days: tuple[int, ...]) -> np.ndarray:
    """Cached, since a model's season asks for every month again in each month."""
    lat = np.frombuffer(latitudes)[:, None]
    return np.array([extraterrestrial(lat, days).mean(axis=1), day_length(lat, days).mean(axis=1)])
