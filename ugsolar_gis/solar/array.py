"""The power of a PV array under a given sky, through pvlib."""

from typing import NamedTuple

import numpy as np

from ugsolar_gis.options.groups import DEFAULT_LOSSES, LEAST_DEFAULT_TILT, Panel
from ugsolar_gis.solar import sun

POWER_PER_DEGREE = -0.0037  # crystalline silicon, per °C of cell temperature
ALBEDO = 0.2  # of the ground
WIND_SPEED = 1.0  # m/s
DAILY_SWING = 5.0  # °C either side of the mean air temperature
_WARMEST_HOUR_ANGLE = np.pi / 4  # 15:00
TRACKER_LIMIT = 55.0  # degrees either side of level
TRACKER_COVER = 0.35  # a row's width over the distance between rows
_NORTH, _SOUTH = 0, 180  # bearings


class Mount(NamedTuple):
    """How the panels are held. An angle of None is the default for the latitude."""

    tilt: float | None = None
    azimuth: float | None = None
    tracker: bool = False


class Light(NamedTuple):
    """The sun's position in degrees, and the global, beam and diffuse irradiance in W/m²."""

    day: np.ndarray  # of the year
    zenith: np.ndarray
    azimuth: np.ndarray
    ghi: np.ndarray
    dni: np.ndarray
    dhi: np.ndarray


def mount_of(panel: Panel) -> Mount:
    """Pick out how the panels are held."""
    return Mount(panel.tilt, panel.azimuth, panel.tracker)


def losses_percent(panel: Panel) -> float:
    """Give the losses besides heat and reflection, in percent."""
    return DEFAULT_LOSSES if panel.losses is None else panel.losses


def describe_array(panel: Panel) -> str:
    """Say what array the yields are for."""
    if panel.tracker:
        panels = (
            "crystalline panels that turn on a level north-south axis, by up to "
            f"{TRACKER_LIMIT:g}°, backtracking in rows that cover {TRACKER_COVER:.0%} of the ground"
        )
    else:
        default_tilt = f"the latitude, at least {LEAST_DEFAULT_TILT:g}°"
        tilt = default_tilt if panel.tilt is None else f"{panel.tilt:g}°"
        facing = "the equator" if panel.azimuth is None else f"{panel.azimuth:g}° from north"
        panels = f"fixed crystalline panels tilted at {tilt}, facing {facing}"
    return (
        f"PV yield is for {panels}, with {losses_percent(panel):.3g}% losses besides heat and "
        "reflection, and no shading."
    )


def air_through_the_day(mean: np.ndarray | float, hour_angle: np.ndarray) -> np.ndarray:
    """Give the air's temperature at hour angles, in radians from solar noon."""
    return mean + DAILY_SWING * np.cos(hour_angle - _WARMEST_HOUR_ANGLE)


def array_power(light: Light, air: np.ndarray, lat: float, mount: Mount) -> np.ndarray:
    """Give kW for each kWp, after heat and reflection but before the other losses."""
    import pvlib  # slow to load

    tilt, facing = _orientation(light, lat, mount)
    on_plane = pvlib.irradiance.get_total_irradiance(  # W/m², by Hay and Davies
        surface_tilt=tilt,
        surface_azimuth=facing,
        solar_zenith=light.zenith,
        solar_azimuth=light.azimuth,
        dni=light.dni,
        ghi=light.ghi,
        dhi=light.dhi,
        dni_extra=sun.normal_irradiance(light.day),
        albedo=ALBEDO,
        model="haydavies",
    )
    incidence = pvlib.irradiance.aoi(tilt, facing, light.zenith, light.azimuth)  # degrees
    transmitted_share = pvlib.iam.physical(incidence)  # of the beam, through the glass
    effective = on_plane["poa_direct"] * transmitted_share + on_plane["poa_diffuse"]  # W/m²
    cell_temperature = pvlib.temperature.faiman(on_plane["poa_global"], air, WIND_SPEED)  # °C
    return pvlib.pvsystem.pvwatts_dc(
        effective, cell_temperature, pdc0=1.0, gamma_pdc=POWER_PER_DEGREE
    )


def _orientation(
    light: Light, lat: float, mount: Mount
) -> tuple[np.ndarray | float, np.ndarray | float]:
    """Give the panels' tilt and bearing, in degrees. A latitude of -0.0 counts as south."""
    if mount.tracker:
        return _tracker_orientation(light)
    tilt, facing = mount.tilt, mount.azimuth
    if tilt is None:
        tilt = max(abs(lat), LEAST_DEFAULT_TILT)
    if facing is None:  # towards the equator
        facing = _NORTH if np.signbit(lat) else _SOUTH
    return tilt, facing


def _tracker_orientation(light: Light) -> tuple[np.ndarray, np.ndarray]:
    """Give the tilt and bearing, in degrees, of panels that follow the sun."""
    import pvlib

    angles = pvlib.tracking.singleaxis(
        light.zenith.ravel(),
        light.azimuth.ravel(),
        axis_azimuth=_SOUTH,
        max_angle=TRACKER_LIMIT,
        backtrack=True,
        gcr=TRACKER_COVER,
    )
    # With the sun down there is no angle, and the panels lie level.
    tilt = np.nan_to_num(angles["surface_tilt"]).reshape(light.zenith.shape)
    facing = np.nan_to_num(angles["surface_azimuth"]).reshape(light.zenith.shape)
    return tilt, facing
