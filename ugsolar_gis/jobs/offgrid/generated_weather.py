"""Hours of yield made from a resource's monthly means. Their months are those of ``point``."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.jobs.observations import places_by_period
from ugsolar_gis.jobs.offgrid.local_time import site_at
from ugsolar_gis.models.chain import daily_yields, sky_values
from ugsolar_gis.models.surfaces import DOMAIN
from ugsolar_gis.resources.resource import Resource, make_air_function, warn_of_fallback_air
from ugsolar_gis.solar import hours, weather
from ugsolar_gis.solar.array import Mount, air_through_the_day
from ugsolar_gis.solar.hours import Hours, Site
from ugsolar_gis.solar.periods import ANNUAL, MONTH_DAYS, MONTHS
from ugsolar_gis.solar.typical import typical_days

# Places in one degree square, in months of much the same clearness, share their clouds and sun.
_KT_STEP = 0.02
_SHARED_AIR_CELSIUS = 23.0


class Climate(NamedTuple):
    """A place and its twelve monthly means."""

    site: Site
    kt: np.ndarray
    ghi: np.ndarray  # kWh/m²/day
    air_temperature: np.ndarray  # °C
    pv: np.ndarray  # kWh/kWp/day


def climates_at(resource: Resource, table: pd.DataFrame) -> dict[Hashable, Climate]:
    """Give the climate of each row of ``table`` for which the resource has one."""
    _require_a_year(resource)
    positions = table[["lat", "lon"]].assign(region=table["model_region"])
    places, _ = next(places_by_period(resource, positions))  # undated rows are all of the year
    warn_of_fallback_air(places, resource.panel)
    if not places.is_inside(DOMAIN).all():
        warn(
            "The generated days are those of Uganda. A monsoon climate can need twice the array: "
            "give a local record with `weather`."
        )
    if not resource.has_all_months:
        warn(f"{resource.about.name} has no months: the dull season is missed.")

    sky = resource.sky()
    air_at = make_air_function(resource.panel)
    months = [replace(places, period=month) for month in MONTHS]
    monthly_values = [sky_values(sky, month) for month in months]
    # Each of these has a row for each place, and a column for each month.
    kt = np.transpose([values["kt"] for values in monthly_values])
    ghi = np.transpose([values["ghi"] for values in monthly_values])
    air_celsius = np.transpose([np.broadcast_to(air_at(month), places.shape) for month in months])
    pv = np.transpose(daily_yields(sky, places, air_at, resource.panel))

    climates = {}
    for i, label in enumerate(table.index):
        if pv[i].sum() > 0:
            site = site_at(places.lat[i], places.lon[i])
            climates[label] = Climate(site, kt[i], ghi[i], air_celsius[i], pv[i])
    return climates


def _require_a_year(resource: Resource) -> None:
    try:
        resource.check_period(ANNUAL)
    except UgsolarError:
        raise UgsolarError(
            f"{resource.about.name} holds only part of the year, and hours are made for all of it. "
            "Give a `raster` of the twelve months or of the year's mean."
        ) from None


@cache
def generated_dates() -> pd.DataFrame:
    """Give each generated day's ``year``, ``month`` and ``day`` of the year."""
    years = np.repeat(np.arange(weather.YEARS), 365)
    return pd.DataFrame(
        {"year": years, "month": weather.MONTH_OF_DAY + 1, "day": weather.DAY_OF_YEAR}
    )


def generated_yields(climate: Climate, mount: Mount) -> np.ndarray:
    """Give kWh/kWp by day and hour, for all the generated years."""
    lat, lon, utc_offset = climate.site
    middle_of_square = Site(math.floor(lat) + 0.5, math.floor(lon) + 0.5, utc_offset)
    yields = np.empty((weather.YEARS, 365, 24), "float32")
    for i, month in enumerate(MONTHS):
        kt_steps = round(climate.kt[i] / _KT_STEP)
        relative_yields = _relative_yields(middle_of_square, i, kt_steps, mount)
        mean_daily_yield = np.float32(climate.pv[i])  # kWh/kWp
        days = slice(month.days.start - 1, month.days.stop - 1)
        yields[:, days] = relative_yields * mean_daily_yield
    return yields.reshape(-1, 24)


@lru_cache(maxsize=2048)
def _relative_yields(site: Site, month_index: int, kt_steps: int, mount: Mount) -> np.ndarray:
    """Give a month's yield by year, day and hour, as shares of its mean day's."""
    days = np.flatnonzero(month_index == weather.MONTH_OF_DAY)
    path = hours.path_through_days(site, weather.DAY_OF_YEAR[days])
    month_kt = max(kt_steps, 1) * _KT_STEP
    day_kt = weather.daily_clearness(month_kt, weather.day_levels()[days])
    ghi = hours.generated_ghi(path, day_kt, _clouds_on(days))
    dhi = hours.diffuse_irradiance(path, ghi)
    air_celsius = air_through_the_day(_SHARED_AIR_CELSIUS, path.hour_angle)
    pv = hours.simulate_hours(path, ghi, dhi, air_celsius, site.lat, mount).pv
    pv = hours.weaken_dim_hours(pv, weather.MONTH_OF_DAY[days])
    shares = _scale_to_daily_mean(pv, 1)
    return shares.astype("float32").reshape(weather.YEARS, -1, 24)


def typical_year(climate: Climate, mount: Mount) -> Hours:
    """Give the 365 days of the most typical generated months."""
    days = _typical_days()
    month_of_day = weather.MONTH_OF_DAY[days]
    path = hours.path_through_days(climate.site, weather.DAY_OF_YEAR[days])

    levels_by_month = _split_into_months(weather.day_levels()[days])
    day_kt_by_month = [
        weather.daily_clearness(month_kt, levels)
        for month_kt, levels in zip(climate.kt, levels_by_month, strict=True)
    ]
    ghi = hours.generated_ghi(path, np.concatenate(day_kt_by_month), _clouds_on(days))  # W/m²
    daily_wh_per_m2 = 1000 * climate.ghi
    ghi = _scale_to_monthly_means(ghi, daily_wh_per_m2)
    dhi = hours.diffuse_irradiance(path, ghi)
    air_celsius = air_through_the_day(climate.air_temperature[month_of_day, None], path.hour_angle)

    year = hours.simulate_hours(path, ghi, dhi, air_celsius, climate.site.lat, mount)
    pv = hours.weaken_dim_hours(year.pv, month_of_day)
    return year._replace(pv=_scale_to_monthly_means(pv, climate.pv))


@cache
def _typical_days() -> np.ndarray:
    return typical_days(generated_dates(), weather.day_levels())


def _clouds_on(days: np.ndarray) -> np.ndarray:
    """Give the clouds on some of the generated days, chosen by position."""
    day_count = len(weather.MONTH_OF_DAY)
    return weather.cloud_series(day_count)[days]


def _split_into_months(year: np.ndarray) -> list[np.ndarray]:
    month_ends = np.cumsum(MONTH_DAYS)
    return np.split(year, month_ends[:-1])


def _scale_to_monthly_means(year: np.ndarray, daily_means: np.ndarray) -> np.ndarray:
    """Scale a year of hours so that each month's mean day adds up to its ``daily_means``."""
    months = [
        _scale_to_daily_mean(month, daily_mean)
        for month, daily_mean in zip(_split_into_months(year), daily_means, strict=True)
    ]
    return np.concatenate(months)


def _scale_to_daily_mean(days: np.ndarray, daily_mean: float) -> np.ndarray:
    """Scale hours so that their mean day adds up to ``daily_mean``. A polar night stays dark."""
    total = days.sum()
    if total > 0:
        wanted_total = daily_mean * len(days)
        return days * (wanted_total / total)
    return days
