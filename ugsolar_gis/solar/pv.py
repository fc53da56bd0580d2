"""Specific yield of a fixed PV array, from monthly mean clearness and air temperature.

Every day of a month is run through pvlib at the month's clearness. Yield varies smoothly with
latitude and clearness, and linearly with air temperature, so those days are run on a fixed lattice
and places are interpolated from it: a map costs little more than a point, and both agree.
"""

from functools import cache, lru_cache

import numpy as np

from ugsolar_gis.bundle import bundled
from ugsolar_gis.options.groups import DEFAULT_LOSSES, LEAST_DEFAULT_TILT, Panel
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import MONTHS, Period

POWER_PER_DEGREE = -0.0037  # crystalline silicon, per °C of cell temperature
ALBEDO = 0.2
WIND = 1.0  # m/s
DAILY_SWING = 5.0  # °C either side of the mean air temperature, warmest at 15:00

_LAT_STEP, _KT_STEP, _TIME_STEPS = 0.5, 0.02, 48
_BUNDLED_NODES = 12  # to 5.5° either side of the equator

Angle = float | None  # None for the default


def _losses(panel: Panel) -> float:
    return DEFAULT_LOSSES if panel.losses is None else panel.losses


def describe(panel: Panel) -> str:
    least = f"the latitude, at least {LEAST_DEFAULT_TILT:g}°"
    tilt = least if panel.tilt is None else f"{panel.tilt:g}°"
    facing = "the equator" if panel.azimuth is None else f"{panel.azimuth:g}° from north"
    return (
        f"PV yield is for fixed crystalline panels tilted at {tilt}, facing {facing}, with "
        f"{_losses(panel):.3g}% losses besides heat and reflection, and no shading."
    )


def daily_yield(
    lat: np.ndarray, kt: np.ndarray, air: np.ndarray | float, period: Period, panel: Panel
) -> np.ndarray:
    """Mean yield (kWh/kWp/day) over a day or month of clearness ``kt`` at ``air`` °C."""
    lat = np.asarray(lat, float)
    node, north = np.divmod(np.abs(lat), _LAT_STEP)
    side = np.where(lat < 0, -1, 1)
    nodes, which = np.unique(side * (node + 1), return_inverse=True)
    which = which.reshape(lat.shape)
    # The default panel turns round at the equator, so each hemisphere has its own node there.
    tables = np.array(
        [
            [
                _lattice_row(int(abs(n) - k), bool(n < 0), period, panel.tilt, panel.azimuth)
                for k in (1, 0)
            ]
            for n in nodes
        ]
    )
    position = np.fmin(np.fmax(kt, 0), 1 - 1e-9) / _KT_STEP  # 0 for a gap
    column = position.astype(int)
    cells, clearer = which * tables.shape[-1] + column, position - column
    steps = np.diff(tables, append=0)

    def at_clearness(node: int, part: int) -> np.ndarray:
        values = steps[:, node, part].take(cells)
        values *= clearer
        values += tables[:, node, part].take(cells)
        return values

    lower, upper = (at_clearness(node, 0) + at_clearness(node, 1) * air for node in (0, 1))
    total = lower + (upper - lower) * (north / _LAT_STEP)
    return np.where(np.isnan(kt), np.nan, total * (1 - _losses(panel) / 100))


@lru_cache(maxsize=4096)
def _lattice_row(node: int, south: bool, period: Period, tilt: Angle, facing: Angle) -> np.ndarray:
    """Importing pvlib takes a second, so its rows for the default panel in Uganda are bundled."""
    if tilt is None and facing is None and period in MONTHS and node < _BUNDLED_NODES:
        return _bundled_lattice()[int(south), node, MONTHS.index(period)]
    return _simulated(node, south, period, tilt, facing)


@cache
def _bundled_lattice() -> np.ndarray:
    return np.load(bundled("rasters/pv_lattice.npy"))


def default_lattice() -> np.ndarray:
    """What ``rasters/pv_lattice.npy`` must hold: hemisphere × latitude × month × rows."""
    return np.array(
        [
            [
                [_simulated(node, south, month, None, None) for month in MONTHS]
                for node in range(_BUNDLED_NODES)
            ]
            for south in (False, True)
        ]
    )


def _simulated(node: int, south: bool, period: Period, tilt: Angle, facing: Angle) -> np.ndarray:
    """Yield before losses at 0 °C, and its change per °C, for each lattice clearness."""
    import pvlib

    lat = min(node * _LAT_STEP, 89.9) * (-1 if south else 1)
    # The axes are clearness, day and time of day.
    kt = np.arange(0, 1 + 1.5 * _KT_STEP, _KT_STEP)[:, None, None]
    day = np.array(period.days)[:, None]
    phi, delta = np.radians(lat), _declinations()[day - 1]
    sunset = np.arccos(np.clip(-np.tan(phi) * np.tan(delta), -1, 1))
    day, delta, sunset = (each[sunset[:, 0] > 0.01] for each in (day, delta, sunset))
    if not day.size:  # polar night
        return np.zeros((2, len(kt)))
    angle = sunset * ((np.arange(_TIME_STEPS) + 0.5) / _TIME_STEPS * 2 - 1)
    hours = 24 / np.pi * sunset / _TIME_STEPS
    energy = kt * sun.extraterrestrial(lat, day) * sun.GHI_PER_SPP * 1000  # Wh/m²
    overall, scattered = hourly_shares(angle, sunset)
    ghi = energy * overall / hours
    dhi = np.minimum(energy * _diffuse_fraction(kt, sunset) * scattered / hours, ghi)

    zenith = pvlib.solarposition.solar_zenith_analytical(phi, angle, delta)
    azimuth = pvlib.solarposition.solar_azimuth_analytical(phi, angle, delta, zenith)
    tilt = max(abs(lat), LEAST_DEFAULT_TILT) if tilt is None else tilt
    facing = (0 if south else 180) if facing is None else facing
    angles = tilt, facing, np.degrees(zenith), np.degrees(azimuth)
    plane = pvlib.irradiance.get_total_irradiance(
        *angles,
        (ghi - dhi) / np.cos(zenith),
        ghi,
        dhi,
        dni_extra=sun.normal_irradiance(day),
        albedo=ALBEDO,
        model="haydavies",
    )
    reflected = pvlib.iam.physical(pvlib.irradiance.aoi(*angles))
    effective = plane["poa_direct"] * reflected + plane["poa_diffuse"]

    yields = []
    for mean_air in (0.0, 1.0):
        air = mean_air + DAILY_SWING * np.cos(angle - np.pi / 4)
        cell = pvlib.temperature.faiman(plane["poa_global"], air, WIND)
        power = pvlib.pvsystem.pvwatts_dc(effective, cell, 1.0, POWER_PER_DEGREE)
        yields.append((power * hours).sum(axis=(1, 2)) / len(period.days))
    return np.array([yields[0], yields[1] - yields[0]])


@cache
def _declinations() -> np.ndarray:
    """Radians at Uganda's noon, for each day of a year midway between leap years.

    The paper's Eq. 9 is up to a degree off, which moves a wall's monthly yield by 5%.
    """
    import pandas as pd
    import pvlib

    noons = pd.date_range("2026-01-01 10:00", periods=366, tz="UTC")
    # At the North Pole the sun's height is its declination.
    return np.radians(pvlib.solarposition.get_solarposition(noons, 90, 0)["elevation"].to_numpy())


def _diffuse_fraction(kt: np.ndarray, sunset: np.ndarray) -> np.ndarray:
    """Erbs, Klein and Duffie's correlation for monthly means, held within its range of kT."""
    short, long = (
        np.polyval(cubic, kt.clip(0.3, 0.8))
        for cubic in ((-2.137, 4.189, -3.560, 1.391), (-1.821, 3.427, -3.022, 1.311))
    )
    return np.where(np.degrees(sunset) <= 81.4, short, long)


def hourly_shares(angle: np.ndarray, sunset: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each step's share of the day's global (Collares-Pereira, Rabl) and diffuse (Liu, Jordan)."""
    diffuse = np.cos(angle) - np.cos(sunset)
    season = np.sin(sunset - np.pi / 3)
    overall = diffuse * (0.409 + 0.5016 * season + (0.6609 - 0.4767 * season) * np.cos(angle))
    return overall / overall.sum(1, keepdims=True), diffuse / diffuse.sum(1, keepdims=True)
