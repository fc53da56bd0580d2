"""Monthly mean air temperature: ERA5's at sea level, carried up to the ground."""

from functools import cache

import numpy as np

from ugsolar_gis.models import surfaces
from ugsolar_gis.models.chain import Places

CREDIT = "Air temperature: Copernicus ERA5, 2000-2025"
LAPSE_RATE = 0.0065  # °C per metre
# The least blurs that hide each grid's cells.
_ERA5_BLUR_KM = 14
_GROUND_BLUR_KM = 5


@cache
def _temperature_surface(month: int) -> np.ndarray:
    era5_grid = surfaces.covariate("sea_level_temperature")[month - 1]
    at_sea_level = surfaces.blur(era5_grid, _ERA5_BLUR_KM)  # °C
    elevation = surfaces.blurred_covariate("elevation", _GROUND_BLUR_KM)  # metres
    return at_sea_level - LAPSE_RATE * elevation


def air_temperature(places: Places) -> np.ndarray:
    """Give the mean °C in the month of the places' period; NaN outside the domain."""
    return surfaces.interpolate_surface(_temperature_surface(places.period.month), places)
