"""The light of each hour, and the yield that it gives."""

from typing import NamedTuple

import numpy as np

from ugsolar_gis.solar import sun, weather
from ugsolar_gis.solar.array import Light, Mount, array_power
from ugsolar_gis.solar.ephemeris import SunPath, sun_path

_LEAST_COS_ZENITH = np.cos(np.radians(87))  # under a lower sun all light is diffuse, as in pvlib


class Site(NamedTuple):
    """A place and its clock."""

    lat: float
    lon: float
    utc_offset: float  # hours by which its standard time is ahead


class Hours(NamedTuple):
    """Means over steps of time, which are mostly days × the 24 hours of local standard time."""

    ghi: np.ndarray  # W/m², as are the next two
    dni: np.ndarray
    dhi: np.ndarray
    air_temperature: np.ndarray  # °C
    pv: np.ndarray  # kW/kWp


def path_through_days(site: Site, days: np.ndarray) -> SunPath:
    """Follow the sun through the local hours of some days of the year."""
    local_middles = np.arange(24) + 0.5
    return sun_path(site.lat, site.lon, days[:, None], utc_hour=local_middles - site.utc_offset)


def irradiance_above_air(path: SunPath) -> np.ndarray:
    """Give each step's mean irradiance on a level plane above the atmosphere, in W/m²."""
    return sun.normal_irradiance(path.day) * np.cos(path.zenith).clip(0) * path.lit_share


def generated_ghi(path: SunPath, day_kt: np.ndarray, clouds: np.ndarray) -> np.ndarray:
    """Make the hours' irradiance, in W/m², of days whose clearness is known."""
    return weather.hourly_clearness(day_kt, path, clouds) * irradiance_above_air(path)


def diffuse_irradiance(path: SunPath, ghi: np.ndarray) -> np.ndarray:
    """Estimate diffuse irradiance by Erbs, Klein and Duffie's correlation for single hours."""
    import pvlib  # slow to load

    has_sun = path.lit_share > 0
    ghi_while_lit = np.divide(ghi, path.lit_share, out=np.zeros_like(ghi), where=has_sun)
    dhi_while_lit = pvlib.irradiance.erbs(ghi_while_lit, np.degrees(path.zenith), path.day)["dhi"]
    return np.where(has_sun, dhi_while_lit * path.lit_share, ghi)


def simulate_hours(
    path: SunPath, ghi: np.ndarray, dhi: np.ndarray, air: np.ndarray, lat: float, mount: Mount
) -> Hours:
    """Work out each step's beam, and its yield before the losses besides heat and reflection."""
    cos_zenith = np.cos(path.zenith)
    has_sun = path.lit_share > 0
    has_beam = has_sun & (cos_zenith > _LEAST_COS_ZENITH)
    level_beam = (ghi - dhi).clip(min=0)  # W/m²
    dni = np.where(has_beam, level_beam / np.maximum(cos_zenith, _LEAST_COS_ZENITH), 0)
    dni_above_the_air = sun.normal_irradiance(path.day) * path.lit_share
    dni = np.minimum(dni, dni_above_the_air)
    dhi = ghi - dni * cos_zenith  # all that the beam does not explain

    is_lit = ghi > 0
    # A step that holds sunrise or sunset has all its light in a part of it.
    lit_share = np.where(has_sun, path.lit_share, 1)[is_lit]
    light = Light(
        day=np.broadcast_to(path.day, ghi.shape)[is_lit],
        zenith=np.degrees(path.zenith[is_lit]),
        azimuth=np.degrees(path.azimuth[is_lit]),
        ghi=ghi[is_lit] / lit_share,
        dni=dni[is_lit] / lit_share,
        dhi=dhi[is_lit] / lit_share,
    )
    pv = np.where(np.isnan(ghi), np.nan, 0.0)
    if is_lit.any():
        power_while_lit = array_power(light, air[is_lit], lat, mount)  # kW/kWp
        pv[is_lit] = (power_while_lit * lit_share).clip(min=0)
    return Hours(ghi, dni, dhi, air, pv)


def weaken_dim_hours(pv: np.ndarray, months: np.ndarray) -> np.ndarray:
    """Move generated yield from dim hours to bright ones, as dim light is converted less well.

    The curve is that of Huld et al. for crystalline silicon, which PVGIS uses. Monthly means count
    this among their losses, so each month keeps its total. ``months`` are the days'.
    """
    import pvlib

    # Yield stands in for the light on the panels, which it follows to about a tenth.
    irradiance = 1000 * np.maximum(pv, 1e-6)  # W/m²
    power = pvlib.pvarray.huld(irradiance, temp_mod=25, pdc0=1.0, cell_type="csi")
    adjusted = np.where(pv > 0, power.clip(min=0), 0)
    for month in np.unique(months):
        in_month = months == month
        adjusted_total = adjusted[in_month].sum()
        if adjusted_total > 0:
            adjusted[in_month] *= pv[in_month].sum() / adjusted_total
    return adjusted
