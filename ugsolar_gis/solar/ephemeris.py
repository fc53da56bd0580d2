"""Where the sun truly is, by the day of the year and the hour. Angles are radians."""

from functools import cache
from typing import NamedTuple

import numpy as np

RADIANS_PER_HOUR = np.pi / 12  # of hour angle
_DEGREES_PER_HOUR = 15  # of longitude


class SunPath(NamedTuple):
    """The sun in steps of time. Its position is that at the middle of each step's daylight."""

    day: np.ndarray  # of the year
    hour_angle: np.ndarray  # at the middle of the whole step
    lit_share: np.ndarray  # of the step
    zenith: np.ndarray
    azimuth: np.ndarray


class _Almanac(NamedTuple):
    """The sun on each day of the year, from 1 January."""

    declination: np.ndarray
    equation_of_time: np.ndarray  # hours by which a sundial is ahead


@cache
def _almanac() -> _Almanac:
    """Work out the sun's place at Uganda's noon on each day.

    The year is midway between leap years. The paper's Eq. 9 is up to a degree off, which moves a
    wall's monthly yield by 5%.
    """
    import pandas as pd
    import pvlib  # slow to load

    noons = pd.date_range("2026-01-01 10:00", periods=366, tz="UTC")
    # At the North Pole the sun's height is its declination.
    at_pole = pvlib.solarposition.get_solarposition(noons, latitude=90, longitude=0)
    return _Almanac(
        declination=np.radians(at_pole["elevation"].to_numpy()),
        equation_of_time=at_pole["equation_of_time"].to_numpy() / 60,
    )


def declination(day: np.ndarray) -> np.ndarray:
    """Give the sun's declination on days of the year."""
    return _almanac().declination[day - 1]


def sunset_angle(lat: float, day: np.ndarray) -> np.ndarray:
    """Give the hour angle of sunset at a latitude in degrees: 0 in polar night, π in polar day."""
    cosine = -np.tan(np.radians(lat)) * np.tan(declination(day))
    return np.arccos(np.clip(cosine, -1, 1))


def hour_angle(lon: float, day: np.ndarray, utc_hour: np.ndarray) -> np.ndarray:
    """Give the angle from solar noon, between -π and π."""
    solar_hour = utc_hour + lon / _DEGREES_PER_HOUR + _almanac().equation_of_time[day - 1]
    hours_from_noon = solar_hour % 24 - 12
    return hours_from_noon * RADIANS_PER_HOUR


def zenith_and_azimuth(
    lat: float, day: np.ndarray, hour_angles: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give the sun's position at hour angles."""
    import pvlib

    phi, delta = np.radians(lat), declination(day)
    zenith = pvlib.solarposition.solar_zenith_analytical(phi, hour_angles, delta)
    azimuth = pvlib.solarposition.solar_azimuth_analytical(phi, hour_angles, delta, zenith)
    return zenith, azimuth


def sun_path(
    lat: float, lon: float, day: np.ndarray, utc_hour: np.ndarray, step_hours: float = 1.0
) -> SunPath:
    """Follow the sun through steps of time whose middles are at ``utc_hour``."""
    middle = hour_angle(lon, day, utc_hour)
    half_step = step_hours * RADIANS_PER_HOUR / 2
    sunset = sunset_angle(lat, day)
    sunset = np.where(sunset < np.pi, sunset, np.inf)  # the midnight sun never sets
    first_light = np.clip(middle - half_step, -sunset, sunset)
    last_light = np.clip(middle + half_step, -sunset, sunset)
    zenith, azimuth = zenith_and_azimuth(lat, day, (first_light + last_light) / 2)
    lit_share = (last_light - first_light) / (2 * half_step)
    return SunPath(day, middle, lit_share, zenith, azimuth)
