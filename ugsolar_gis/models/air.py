"""Monthly mean air temperature: ERA5's at sea level, carried up to the ground."""

from functools import cache

import numpy as np

from ugsolar_gis.models import surfaces
from ugsolar_gis.models.chain import Places

CREDIT = "Air temperature: Copernicus ERA5, 2000-2025"
LAPSE_RATE = 0.0065  # °C per metre
_ERA5_KM, _GROUND_KM = 14, 5  # the least blurs that hide each grid's cells


@cache
def _surface(month: int) -> np.ndarray:
    at_sea = surfaces.blurred(surfaces.covariate("sea_level_temperature")[month - 1], _ERA5_KM)
    return at_sea - LAPSE_RATE * surfaces.smoothed("elevation", _GROUND_KM)


def air_temperature(places: Places) -> np.ndarray:
    """°C in the month of the places' period; NaN outside the domain."""
    return surfaces.interpolated(_surface(places.period.month), places)
