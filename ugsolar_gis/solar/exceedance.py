"""P90: the year's yield that is exceeded with 90% probability."""

from statistics import NormalDist

import numpy as np

from ugsolar_gis.notes import Caution, Method

_P90_DEVIATIONS = NormalDist().inv_cdf(0.9)  # by which P90 lies below the best estimate
# Each is one standard deviation, as a share of the yield. docs/methods.md has the evidence.
REFERENCE_ERROR = 0.08 / _P90_DEVIATIONS  # Solargis's ±8% for equatorial Africa is itself at P90
WEATHER_ERROR = 0.021  # Kampala's yearly totals in PVGIS
SIMULATION_ERROR = 0.04  # assumed


def p90_share(own_error: np.ndarray | float) -> np.ndarray:
    """Give P90 over the best estimate, from the irradiation's relative error against its reference.

    The parts are taken as independent and normal.
    """
    variance = np.square(own_error) + REFERENCE_ERROR**2 + WEATHER_ERROR**2 + SIMULATION_ERROR**2
    return np.maximum(1 - _P90_DEVIATIONS * np.sqrt(variance), 0)


def p90_note(own_error: float) -> str:
    """Say what P90 is made of. An error of 0 is that of a raster taken as good as the atlas."""
    if np.isnan(own_error):
        return Caution("No P90 is given, because this model's error is not known.")
    if own_error == 0:
        irradiation = f"{REFERENCE_ERROR:.1%} for the raster (assumed to be as good as the atlas)"
    else:
        irradiation = (
            f"{own_error:.1%} for these values against the satellite reference, "
            f"{REFERENCE_ERROR:.1%} for the reference"
        )
    return Method(
        f"P90, the year's yield exceeded with 90% probability, is {1 - p90_share(own_error):.0%} "
        f"lower. It combines standard deviations of {irradiation}, {WEATHER_ERROR:.1%} for one "
        f"year's weather and an assumed {SIMULATION_ERROR:.0%} for the simulation."
    )
