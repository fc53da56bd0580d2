"""Specific yield of a PV array, from monthly mean clearness and air temperature.

Every day of a month is run through pvlib. Yield varies smoothly with latitude and clearness, and
linearly with air temperature, so those days are run on a fixed lattice and places are interpolated
from it: a map costs little more than a point, and both agree.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ugsolar_gis.bundle import bundled_path
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.solar import ephemeris, hours, sun, weather
from ugsolar_gis.solar.array import (
    Light,
    Mount,
    air_through_the_day,
    array_power,
    losses_percent,
    mount_of,
)
from ugsolar_gis.solar.periods import MONTHS, Period

# The lattice. Its *nodes* are latitudes, numbered from 0 at the equator in each hemisphere: the
# default panel turns round there, so each hemisphere has its own node on it.
_LAT_STEP = 0.5  # degrees
_HIGHEST_LAT = 89.9
_KT_STEP = 0.02
_CLEARNESSES = np.arange(0, 1 + 1.5 * _KT_STEP, _KT_STEP)
_BUNDLED_NODES = 12  # to 5.5° either side of the equator
_TWO_AIR_TEMPERATURES = (0.0, 1.0)  # °C, which give the yield's line against temperature

_TIME_STEPS = 48  # from sunrise to sunset
_LEAST_SUNSET_ANGLE = 0.01  # radians; a shorter day counts as polar night
_TRACKED_DAYS = 60  # of generated weather, for each clearness

# Erbs, Klein and Duffie's diffuse fraction for monthly means: cubics in kT, highest power first.
_ERBS_SHORT_DAYS = (-2.137, 4.189, -3.560, 1.391)
_ERBS_LONG_DAYS = (-1.821, 3.427, -3.022, 1.311)
_ERBS_LONGEST_SHORT_DAY = 81.4  # its sunset's hour angle, in degrees
_ERBS_KT_RANGE = (0.3, 0.8)


class _NodeYields(NamedTuple):
    """The yield before losses at one node, in kWh/kWp/day, for each of the clearnesses."""

    at_zero: np.ndarray  # with the air at 0 °C
    per_degree: np.ndarray  # its change for each °C


def daily_yield(
    lat: np.ndarray, kt: np.ndarray, air: np.ndarray | float, period: Period, panel: Panel
) -> np.ndarray:
    """Give the mean kWh/kWp/day over a day or month of clearness ``kt`` at ``air`` °C."""
    # Each place lies in a belt between two nodes. Belts count from 1 northwards, -1 southwards.
    lat = np.asarray(lat, float)
    inner_node, degrees_past_node = np.divmod(np.abs(lat), _LAT_STEP)
    hemisphere = np.where(lat < 0, -1, 1)
    belts, belt_of_place = np.unique(hemisphere * (inner_node + 1), return_inverse=True)

    # And it lies between two of the lattice's clearnesses.
    kt_in_steps = np.fmin(np.fmax(kt, 0), 1 - 1e-9) / _KT_STEP  # 0 for a gap
    kt_below = kt_in_steps.astype(int)
    share_of_kt_step = kt_in_steps - kt_below
    position = belt_of_place.reshape(lat.shape) * len(_CLEARNESSES) + kt_below

    def at_clearness(by_belt: list[np.ndarray]) -> np.ndarray:
        table = np.concatenate(by_belt)
        # Linear interpolation, in place, as a map has millions of places.
        values = np.diff(table, append=0).take(position)
        values *= share_of_kt_step
        values += table.take(position)
        return values

    def yield_at(nodes: np.ndarray) -> np.ndarray:
        """Give each place's yield as if it lay on a node, of which each belt has one."""
        by_belt = [
            _node_yields(int(node), bool(belt < 0), period, mount_of(panel))
            for node, belt in zip(nodes, belts, strict=True)
        ]
        at_zero = at_clearness([yields.at_zero for yields in by_belt])
        per_degree = at_clearness([yields.per_degree for yields in by_belt])
        return at_zero + per_degree * air

    inner_yield = yield_at(np.abs(belts) - 1)
    outer_yield = yield_at(np.abs(belts))
    before_losses = inner_yield + (outer_yield - inner_yield) * (degrees_past_node / _LAT_STEP)
    after_losses = before_losses * (1 - losses_percent(panel) / 100)
    return np.where(np.isnan(kt), np.nan, after_losses)


@lru_cache(maxsize=4096)
def _node_yields(node: int, is_south: bool, period: Period, mount: Mount) -> _NodeYields:
    """Look up a node's yields, or simulate them.

    Importing pvlib takes a second, so those of the default panel in Uganda are bundled.
    """
    if mount == Mount() and period in MONTHS and node < _BUNDLED_NODES:
        north, south = _bundled_lattice()
        hemisphere = south if is_south else north
        return _NodeYields(*hemisphere[node, MONTHS.index(period)])
    return _simulate_node(node, is_south, period, mount)


@cache
def _bundled_lattice() -> np.ndarray:
    return np.load(bundled_path("rasters/pv_lattice.npy"))


def default_lattice() -> np.ndarray:
    """Simulate what ``rasters/pv_lattice.npy`` must hold.

    Its axes are hemisphere, node, month, the two parts of a node's yields, and clearness.
    """
    hemispheres = []
    for is_south in (False, True):
        nodes = []
        for node in range(_BUNDLED_NODES):
            nodes.append([_simulate_node(node, is_south, month, Mount()) for month in MONTHS])
        hemispheres.append(nodes)
    return np.array(hemispheres)


def _simulate_node(node: int, is_south: bool, period: Period, mount: Mount) -> _NodeYields:
    """Run a period's days through pvlib, at a node's latitude."""
    lat = min(node * _LAT_STEP, _HIGHEST_LAT)
    if is_south:
        lat = -lat
    if mount.tracker:  # it lives on the low sun's beam, which mean days overstate by up to 8%
        at_zero, at_one = _yields_of_generated_days(lat, period, mount)
    else:
        at_zero, at_one = _yields_of_mean_days(lat, period, mount)
    return _NodeYields(at_zero, per_degree=at_one - at_zero)


def _yields_of_generated_days(lat: float, period: Period, mount: Mount) -> np.ndarray:
    """Give the mean daily yields at 0 and 1 °C, from days and hours that vary as real ones do."""
    # The same days, with the same clouds, are run once for each clearness.
    levels = weather.levels_by_rank(weather.day_levels()[:_TRACKED_DAYS])
    day_kt = np.concatenate([weather.daily_clearness(kt, levels) for kt in _CLEARNESSES])
    days = np.tile(np.resize(period.days, _TRACKED_DAYS), len(_CLEARNESSES))
    clouds = np.tile(weather.cloud_series(_TRACKED_DAYS), (len(_CLEARNESSES), 1))
    path = hours.path_through_days(hours.Site(lat, lon=0, utc_offset=0), days)
    ghi = hours.generated_ghi(path, day_kt, clouds)
    dhi = hours.diffuse_irradiance(path, ghi)

    def sum_by_clearness(values: np.ndarray) -> np.ndarray:
        return values.reshape(len(_CLEARNESSES), -1).sum(axis=1)

    # Their yield is scaled to the irradiation that each clearness stands for.
    h0 = sun.extraterrestrial_h0(lat, period.days).mean()
    daily_irradiation = _CLEARNESSES * h0 * sun.GHI_PER_SPP * 1000  # Wh/m²
    generated_irradiation = sum_by_clearness(ghi).clip(min=1e-9)  # Wh/m²
    yields = []
    for mean_air in _TWO_AIR_TEMPERATURES:
        air = air_through_the_day(mean_air, path.hour_angle)
        pv = hours.simulate_hours(path, ghi, dhi, air, lat, mount).pv
        yields.append(daily_irradiation * sum_by_clearness(pv) / generated_irradiation)
    return np.array(yields)


def _yields_of_mean_days(lat: float, period: Period, mount: Mount) -> np.ndarray:
    """Give the mean daily yields at 0 and 1 °C, with every day at the period's clearness."""
    # The axes are clearness, day and time of day.
    kt = _CLEARNESSES[:, None, None]
    day = np.array(period.days)[:, None]
    sunset = ephemeris.sunset_angle(lat, day)
    has_daylight = sunset.ravel() > _LEAST_SUNSET_ANGLE
    if not has_daylight.any():
        return np.zeros((len(_TWO_AIR_TEMPERATURES), len(_CLEARNESSES)))
    day, sunset = day[has_daylight], sunset[has_daylight]
    share_of_daylight = (np.arange(_TIME_STEPS) + 0.5) / _TIME_STEPS  # gone by each step's middle
    hour_angle = sunset * (share_of_daylight * 2 - 1)
    step_hours = 24 / np.pi * sunset / _TIME_STEPS

    daily_global = kt * sun.extraterrestrial_h0(lat, day) * sun.GHI_PER_SPP * 1000  # Wh/m²
    daily_diffuse = daily_global * _diffuse_fraction(kt, sunset)  # Wh/m²
    global_share, diffuse_share = _shares_of_the_day(hour_angle, sunset)
    ghi = daily_global * global_share / step_hours  # W/m²
    dhi = np.minimum(daily_diffuse * diffuse_share / step_hours, ghi)  # W/m²
    zenith, azimuth = ephemeris.zenith_and_azimuth(lat, day, hour_angle)
    dni = (ghi - dhi) / np.cos(zenith)  # W/m²
    light = Light(day, np.degrees(zenith), np.degrees(azimuth), ghi, dni, dhi)

    # The two temperatures are one more axis, in front of the others.
    air = np.array([air_through_the_day(mean, hour_angle) for mean in _TWO_AIR_TEMPERATURES])
    power = array_power(light, air[:, None], lat, mount)  # kW/kWp
    period_yield = (power * step_hours).sum(axis=(2, 3))  # kWh/kWp, over days and times of day
    return period_yield / len(period.days)


def _diffuse_fraction(kt: np.ndarray, sunset: np.ndarray) -> np.ndarray:
    """Give the diffuse share of a month's irradiation, after Erbs, Klein and Duffie."""
    kt = kt.clip(*_ERBS_KT_RANGE)
    is_short_day = np.degrees(sunset) <= _ERBS_LONGEST_SHORT_DAY
    return np.where(is_short_day, np.polyval(_ERBS_SHORT_DAYS, kt), np.polyval(_ERBS_LONG_DAYS, kt))


def _shares_of_the_day(hour_angle: np.ndarray, sunset: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give each step's share of its day's global irradiation, and of its diffuse."""
    diffuse_course = np.cos(hour_angle) - np.cos(sunset)  # Liu and Jordan
    clearness_course = weather.mean_course(hour_angle, sunset)  # Collares-Pereira and Rabl
    global_course = diffuse_course * clearness_course
    global_share = global_course / global_course.sum(axis=1, keepdims=True)
    diffuse_share = diffuse_course / diffuse_course.sum(axis=1, keepdims=True)
    return global_share, diffuse_share
