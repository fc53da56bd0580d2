"""P90: the year's yield that is exceeded with 90% probability."""

from statistics import NormalDist

import numpy as np

from ugsolar_gis.notes import Caution, Method

_Z = NormalDist().inv_cdf(0.9)
# Each is one standard deviation, as a share of the yield. docs/methods.md has the evidence.
REFERENCE = 0.08 / _Z  # Solargis's ±8% for equatorial Africa is itself at P90
WEATHER = 0.021  # Kampala's yearly totals in PVGIS
SIMULATION = 0.04  # assumed


def p90_share(own_error: np.ndarray | float) -> np.ndarray:
    """P90 over the best estimate, given the irradiation's relative error against its reference.

    The parts are taken as independent and normal.
    """
    spread = np.sqrt(np.square(own_error) + REFERENCE**2 + WEATHER**2 + SIMULATION**2)
    return np.maximum(1 - _Z * spread, 0)


def p90_note(own_error: float) -> str:
    """The parts in words. An error of 0 is that of a raster taken to be as good as the atlas."""
    if np.isnan(own_error):
        return Caution("No P90 is given, because this model's error is not known.")
    own = f"{own_error:.1%} for these values against the satellite reference, " * bool(own_error)
    whose = "the reference" if own_error else "the raster (assumed to be as good as the atlas)"
    return Method(
        f"P90, the year's yield exceeded with 90% probability, is {1 - p90_share(own_error):.0%} "
        f"lower. It combines standard deviations of {own}{REFERENCE:.1%} for {whose}, "
        f"{WEATHER:.1%} for one year's weather and an assumed {SIMULATION:.0%} for the simulation."
    )
