"""Hours of yield from a user's own record, in local standard time."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.weather.recorded_weather import Record, RecordedSteps, sort_and_check_days
from ugsolar_gis.jobs.offgrid.local_time import site_at, zone_name
from ugsolar_gis.models.chain import Places
from ugsolar_gis.notes import Assumption, Method
from ugsolar_gis.options.groups import DEFAULT_LOSSES, Panel
from ugsolar_gis.resources.resource import make_air_function, warn_of_fallback_air
from ugsolar_gis.solar import clocks, hours, weather
from ugsolar_gis.solar.array import air_through_the_day, describe_array, losses_percent, mount_of
from ugsolar_gis.solar.ephemeris import SunPath, sun_path
from ugsolar_gis.solar.hours import Hours, Site
from ugsolar_gis.solar.periods import MONTHS

_MOST_LIGHT_BY_NIGHT = 0.03  # as a share of all a record's light
_CLOSURE_TOLERANCE = 0.1  # the share by which beam and diffuse may fail to make up the global
_HIGH_SUN_ZENITH = np.radians(75)  # hours with a lower sun may be missing
_MOST_MISSING_HOURS = 2  # of a day's hours of low sun
_FULLY_LIT = 0.999  # the share of an hour for which the sun is up
_CLEAREST_DAY_KT = 0.95
_MOST_TOO_CLEAR_DAYS = 0.05  # as a share of a record's days


class MeasuredHours(NamedTuple):
    """A record's whole days, hour by hour, with notes on how their yield was found."""

    site: Site
    dates: pd.DataFrame  # each day's year, month, and day of the year
    hours: Hours  # by day and hour
    notes: list[str]


def measured_hours(record: Record, lat: float, lon: float, panel: Panel) -> MeasuredHours:
    """Turn a record that was made at ``lat`` and ``lon`` into hours of yield."""
    if isinstance(record.values, RecordedSteps):
        site = site_at(lat, lon, record.values.utc_offset)
        return _hours_from_steps(record.values, record.source, site, panel)
    return _hours_from_days(record.values, record.source, site_at(lat, lon), panel)


def _hours_from_days(days: pd.DataFrame, source: str, site: Site, panel: Panel) -> MeasuredHours:
    """Generate hours for a record that has only each day's irradiation."""
    dates = days[["year", "month", "day"]].fillna(0).astype(int).reset_index(drop=True)
    months = dates["month"].to_numpy()
    path = hours.path_through_days(site, dates["day"].to_numpy())

    ground_wh_per_m2 = 1000 * days["ghi"].to_numpy()
    above_air_wh_per_m2 = hours.irradiance_above_air(path).sum(axis=1).clip(min=1)
    day_kt = ground_wh_per_m2 / above_air_wh_per_m2
    too_clear_share = (day_kt > _CLEAREST_DAY_KT).mean()
    if too_clear_share > _MOST_TOO_CLEAR_DAYS:
        raise UgsolarError(
            f"{source} has more sun than reaches latitude {site.lat:.3g} on many days. Check its "
            "unit, its dates and the place."
        )

    ghi = hours.generated_ghi(
        path, day_kt.clip(max=_CLEAREST_DAY_KT), weather.cloud_series(len(days))
    )
    dhi = hours.diffuse_irradiance(path, ghi)
    air_celsius = _usual_air_temperature(site, months[:, None], path, panel)
    by_hour = _simulate_array(path, ghi, dhi, air_celsius, site, panel)
    by_hour = by_hour._replace(pv=hours.weaken_dim_hours(by_hour.pv, months))
    method = Method(f"{source} has only days, so their hours are generated.")
    return MeasuredHours(site, dates, by_hour, [method, Assumption(describe_array(panel))])


def _hours_from_steps(steps: RecordedSteps, source: str, site: Site, panel: Panel) -> MeasuredHours:
    """Find the yield of each step of a record, and average the steps by local hour."""
    table = steps.table
    utc_middles, path = _align_with_sun(steps, source, site)

    if "air_temperature" in table and panel.air_temperature is None:
        air_celsius = table["air_temperature"].interpolate(limit_direction="both").to_numpy()
    else:
        air_celsius = _usual_air_temperature(site, utc_middles.dt.month.to_numpy(), path, panel)

    if "ghi" in table:
        dhi = _diffuse_irradiance(table, path, source)
        by_step = _simulate_array(path, table["ghi"].to_numpy(), dhi, air_celsius, site, panel)
    else:
        blank = np.full(len(table), np.nan)
        by_step = Hours(ghi=blank, dni=blank, dhi=blank, air_temperature=air_celsius, pv=blank)

    note = Assumption(describe_array(panel))
    if _uses_recorded_output(table, source, panel):
        pv, note = _recorded_output(steps, source, panel)
        by_step = by_step._replace(pv=pv)

    local_middles = utc_middles + pd.Timedelta(hours=site.utc_offset)
    dates, by_hour = _average_by_local_hour(by_step, local_middles, site, source)
    return MeasuredHours(site, dates, by_hour, [note])


def _align_with_sun(steps: RecordedSteps, source: str, site: Site) -> tuple[pd.Series, SunPath]:
    """Give the middle of each step in UTC, and the sun's path, from where the daylight falls."""
    table = steps.table
    light_column = "ghi" if "ghi" in table else "pv"
    light = table[light_column].to_numpy()
    lead_hours = clocks.lead_of_stamps(table["time"], light, site.lon, steps.hours)
    utc_middles = table["time"] - pd.Timedelta(hours=lead_hours)

    day_of_year = utc_middles.dt.day_of_year.to_numpy()
    utc_hour = clocks.hours_of_day(utc_middles)
    path = sun_path(site.lat, site.lon, day_of_year, utc_hour, steps.hours)
    light_by_night = np.nansum(light[path.lit_share == 0])
    if light_by_night > _MOST_LIGHT_BY_NIGHT * np.nansum(light):
        raise UgsolarError(
            f"{source} has light while the sun is down at {site.lat:.3g}, {site.lon:.3g}, in any "
            "time zone. Check the place and the dates, and that one clock is kept throughout."
        )
    zone = zone_name(math.ceil(lead_hours))
    report_use(source, None, f"hours in {zone}, by where their daylight falls")
    return utc_middles, path


def _usual_air_temperature(
    site: Site, months: np.ndarray, path: SunPath, panel: Panel
) -> np.ndarray:
    """Give the air's temperature in °C along the sun's path, from the site's monthly means."""
    lat = np.array([site.lat])
    lon = np.array([site.lon])
    site_by_month = [Places(lat, lon, month) for month in MONTHS]
    warn_of_fallback_air(site_by_month[0], panel)
    air_at = make_air_function(panel)
    monthly_celsius = np.ravel([air_at(places) for places in site_by_month])
    return air_through_the_day(monthly_celsius[months - 1], path.hour_angle)


def _simulate_array(
    path: SunPath,
    ghi: np.ndarray,
    dhi: np.ndarray,
    air_celsius: np.ndarray,
    site: Site,
    panel: Panel,
) -> Hours:
    """Add the beam, and the array's yield after all its losses, to irradiance in W/m²."""
    before_losses = hours.simulate_hours(path, ghi, dhi, air_celsius, site.lat, mount_of(panel))
    kept_share = 1 - losses_percent(panel) / 100
    return before_losses._replace(pv=before_losses.pv * kept_share)


def _diffuse_irradiance(table: pd.DataFrame, path: SunPath, source: str) -> np.ndarray:
    """Give DHI in W/m²: from the record's own beam and diffuse if they add up, else estimated."""
    ghi = table["ghi"]
    estimated_dhi = hours.diffuse_irradiance(path, ghi.to_numpy())
    if "dni" not in table and "dhi" not in table:
        return estimated_dhi

    recorded = table.reindex(columns=["dni", "dhi"])
    horizontal_beam = recorded["dni"] * np.cos(path.zenith).clip(min=0)
    dhi = recorded["dhi"].fillna(ghi - horizontal_beam)
    horizontal_beam = horizontal_beam.fillna(ghi - dhi)

    sum_of_parts = horizontal_beam.clip(lower=0) + dhi.clip(lower=0)
    misfit_share = (sum_of_parts - ghi).abs().sum() / ghi.sum()
    smaller_part = min(dhi.sum(), horizontal_beam.sum())
    lacks_a_part = smaller_part < _CLOSURE_TOLERANCE * ghi.sum() / 2
    if misfit_share > _CLOSURE_TOLERANCE or lacks_a_part:
        warn(f"The beam and diffuse of {source} do not make up its GHI, so they are estimated.")
        return estimated_dhi
    return np.where(dhi.isna(), estimated_dhi, dhi.clip(lower=0, upper=ghi))


def _uses_recorded_output(table: pd.DataFrame, source: str, panel: Panel) -> bool:
    """Tell whether the record's own PV output is used. It is, unless another array is asked for."""
    if "pv" not in table:
        return False
    changes = [f"`{name}`" for name in panel.changed_panel_options() if name != "losses"]
    if not changes:
        return True
    if "ghi" not in table:
        raise UgsolarError(
            f"{source} holds a PV system's output and no GHI, so {join_briefly(changes)} cannot "
            "change it. Leave that out, or give a record with GHI."
        )
    warn(
        f"With {join_briefly(changes)}, the PV output in {source} is not used, but its irradiance."
    )
    return False


def _recorded_output(
    steps: RecordedSteps, source: str, panel: Panel
) -> tuple[np.ndarray, Assumption]:
    """Give the record's PV output with the panel's losses in place of its own, and a note."""
    if steps.losses is None:
        recorded_losses_pct = DEFAULT_LOSSES
        evidence = "is taken to have"
    else:
        recorded_losses_pct = steps.losses
        evidence = "states"
    wanted_losses_pct = losses_percent(panel)
    scale = (100 - wanted_losses_pct) / (100 - recorded_losses_pct)
    note = Assumption(
        f"PV yield is the output in {source}, with losses of {wanted_losses_pct:.3g}% in place "
        f"of the {recorded_losses_pct:.3g}% that it {evidence}."
    )
    return steps.table["pv"].to_numpy() * scale, note


def _average_by_local_hour(
    by_step: Hours, local_middles: pd.Series, site: Site, source: str
) -> tuple[pd.DataFrame, Hours]:
    """Average steps by local day and hour, and keep the days that have all their daylight."""
    day_of_step = local_middles.dt.normalize().to_numpy()
    hour_of_step = local_middles.dt.hour.to_numpy()
    means = pd.DataFrame(by_step._asdict()).groupby([day_of_step, hour_of_step]).mean()
    # Each quantity gets a table with a row for each day and a column for each hour.
    tables = {name: means[name].unstack().reindex(columns=range(24)) for name in Hours._fields}

    days = tables["pv"].index
    dates = pd.DataFrame({"year": days.year, "month": days.month, "day": days.day_of_year})
    path = hours.path_through_days(site, dates["day"].to_numpy())
    is_whole = _has_its_daylight(tables["pv"].notna().to_numpy(), path)
    dates = sort_and_check_days(dates[is_whole], source)

    filled = {name: _fill_gaps(name, table.iloc[dates.index]) for name, table in tables.items()}
    return dates.reset_index(drop=True), Hours(**filled)


def _fill_gaps(quantity: str, by_hour: pd.DataFrame) -> np.ndarray:
    """Fill the missing hours of whole days, which are all of night or twilight."""
    if quantity == "air_temperature":
        return by_hour.interpolate(axis=1, limit_direction="both").to_numpy()
    was_never_recorded = by_hour.isna().all(axis=None)
    if was_never_recorded:
        return by_hour.to_numpy()
    return by_hour.fillna(0).to_numpy()


def _has_its_daylight(is_known: np.ndarray, path: SunPath) -> np.ndarray:
    """Tell the days that lack at most a little twilight, from which of their hours are known."""
    is_missing = ~is_known
    is_daytime = path.lit_share > 0
    is_fully_lit = path.lit_share > _FULLY_LIT
    has_high_sun = path.zenith < _HIGH_SUN_ZENITH

    lacks_high_sun = (is_missing & has_high_sun).any(axis=1)
    lacks_many_hours = np.count_nonzero(is_missing & is_fully_lit, axis=1) > _MOST_MISSING_HOURS
    lacks_all_daytime = is_daytime.any(axis=1) & ~(is_known & is_daytime).any(axis=1)
    return ~(lacks_high_sun | lacks_many_hours | lacks_all_daytime)
