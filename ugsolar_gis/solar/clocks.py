"""Local standard time, and what clock a record's stamps keep."""

import numpy as np
import pandas as pd

from ugsolar_gis.solar import ephemeris

EAST_AFRICA_UTC_OFFSET = 3.0  # hours ahead of UTC
_TWILIGHT_SHARE = 0.1  # of the light in a record's brightest steps


def hours_of_day(times: pd.Series) -> np.ndarray:
    """Give the hours since midnight, with their fractions."""
    return ((times - times.dt.normalize()) / pd.Timedelta(hours=1)).to_numpy()


def lead_of_stamps(times: pd.Series, light: np.ndarray, lon: float, step_hours: float) -> float:
    """Find by how many hours stamps are ahead of UTC at the middles of their steps.

    Files seldom state their zone, or which end of a step is stamped, and some state them wrongly.
    So the daylight is centred on solar noon. All but twilight counts alike, so that neither
    afternoon clouds nor a panel's bearing moves it. The answer is a whole number of half steps.
    """
    light = np.nan_to_num(light)
    brightest = np.quantile(light[light > 0], 0.99)
    weights = np.minimum(light, _TWILIGHT_SHARE * brightest)
    # Were the stamps UTC, the light's mean hour angle would be 0. It is a mean round a circle.
    hour_angles = ephemeris.hour_angle(lon, times.dt.day_of_year.to_numpy(), hours_of_day(times))
    mean_angle = np.arctan2(weights @ np.sin(hour_angles), weights @ np.cos(hour_angles))
    lead_hours = mean_angle / ephemeris.RADIANS_PER_HOUR
    half_step = step_hours / 2
    return float(half_step * np.round(lead_hours / half_step))
