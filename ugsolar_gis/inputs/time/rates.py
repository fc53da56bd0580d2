"""Convert stored irradiation to kWh/m²/day, whatever its step, and also from running totals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.time.intervals import DATE_COLUMNS, day_of_year
from ugsolar_gis.solar import sun, units

_MOST_JOULES_AN_HOUR = 4.5e6  # J/m²
_HIGHEST_SUNNY_LATITUDE = 35  # degrees; nearer the poles, a whole day can be as dim as an hour
_NO_STEP = -1  # in an array of positions
_NOISE = 1e-4  # of a high value: a smaller change is none
_WELL_ABOVE_ZERO = 500  # times the noise


class Rates(NamedTuple):
    """How to turn each step's stored value into kWh/m²/day."""

    factor: np.ndarray
    previous_step: np.ndarray | None = None  # only for running totals; ``_NO_STEP`` after a gap

    def read_rates(self, read: Callable[[np.ndarray], np.ndarray], index: np.ndarray) -> np.ndarray:
        """Read the rates of the steps ``index``. ``read`` gives stored values, steps first."""
        if self.previous_step is None:
            amounts = read(index)
        else:
            amounts = _rises_of_totals(read, index, self.previous_step[index])
        factor = self.factor[index].astype(amounts.dtype)
        if (factor == 1).all():
            return amounts
        axes_of_places = tuple(range(1, amounts.ndim))
        return amounts * np.expand_dims(factor, axes_of_places)

    def convert(self, stored: np.ndarray) -> np.ndarray:
        """Convert the stored values of all the steps."""
        return self.read_rates(lambda index: stored[index], np.arange(len(stored)))


def _rises_of_totals(
    read: Callable[[np.ndarray], np.ndarray], index: np.ndarray, previous: np.ndarray
) -> np.ndarray:
    """Give the amount by which a running total rose in each of the steps ``index``."""
    has_previous = previous != _NO_STEP
    steps_to_read = np.union1d(index, previous[has_previous])
    totals = read(steps_to_read)
    total = totals[np.searchsorted(steps_to_read, index)]
    total_before = totals[np.searchsorted(steps_to_read, previous)]
    total_before[~has_previous] = np.nan
    was_reset = (total == 0) | (total < total_before / 2)
    return np.where(was_reset, total, np.maximum(total - total_before, 0))


def find_rates(
    steps: pd.DataFrame,
    sample: np.ndarray,
    unit: str,
    what: str,
    lat: float = np.nan,
    *,
    era5: bool = False,
) -> Rates:
    """Work out how to convert values in ``unit``, and refuse them if they cannot be irradiation.

    They are judged by ``sample``: one place's values, with NaN for a step that was not seen.
    ``era5`` marks ECMWF's ``ssrd``, which is one hour's energy however seldom it is sampled.
    """
    standard_unit = units.require_known_unit(unit, what)
    days = steps["days"].to_numpy()
    previous_step = None
    if np.median(days) < 1 and standard_unit not in units.GHI_PER_POWER_UNIT:
        previous_step = _previous_steps_of_totals(steps, sample)
    is_running_total = previous_step is not None
    if is_running_total:
        warn(f"{what} holds running totals, so each step is read as the rise from the one before.")
    elif era5 and standard_unit == "j/m2" and np.nanmax(sample) < _MOST_JOULES_AN_HOUR:
        days = _lengths_of_era5_steps(steps, what, lat)
    amounts = Rates(np.ones(len(steps)), previous_step).convert(sample)

    factors = _factors_by_span(steps, days, standard_unit, is_running_total)
    likeliest_span = next(iter(factors))
    lowest, highest = np.multiply(units.TYPICAL_GHI, _share_of_equators_sun(steps, sample, lat))
    typical_rates = {
        span: typical_rate(steps, amounts * factor) for span, factor in factors.items()
    }
    for span, rate in typical_rates.items():
        if lowest <= rate <= highest:
            if span != likeliest_span and steps["month"].isna().all():
                period = "month" if span == "month" else "year"
                warn(f"{what} is read as a {period}'s total, as its values fit no other span.")
            return Rates(factors[span], previous_step)
    raise units.implausible_unit_error(
        what, unit, typical_rate(steps, amounts), typical_rates[likeliest_span]
    )


def _factors_by_span(
    steps: pd.DataFrame, days: np.ndarray, unit: str, is_running_total: bool
) -> dict[str, np.ndarray]:
    """Give the steps' factors for each span of time that a value may be for, likeliest first."""
    is_bare_energy = units.is_energy(unit)  # such as kWh/m², which states no span
    if np.median(days) < 1 and (is_bare_energy or is_running_total):
        energy = unit if is_bare_energy else unit.rpartition("/")[0]
        return {"step": units.ghi_factor(f"{energy}/day") / days}
    if not is_bare_energy:
        factor = units.ghi_factor(unit, steps["month_days"].to_numpy())
        return {"as stated": factor * np.ones(len(days))}
    for_a_day = units.ghi_factor(f"{unit}/day") * np.ones(len(days))
    factors = {"day": for_a_day, "step": for_a_day / days}
    if steps["month"].isna().all():  # undated, so it may be a month's total too
        factors["month"] = for_a_day * 12 / 365
    return factors


def typical_rate(steps: pd.DataFrame, rates: np.ndarray) -> float:
    """Give the median of the days, or longer steps, that have anything above zero."""
    values = pd.Series(np.clip(rates, 0, None), steps.index)
    if steps["days"].median() < 1:
        dates = [steps[part] for part in DATE_COLUMNS]
        values = (values * steps["days"]).groupby(dates, dropna=False).sum()
    above_zero = values[values > 0]
    return 0.0 if above_zero.empty else float(above_zero.median())


def _share_of_equators_sun(steps: pd.DataFrame, sample: np.ndarray, lat: float) -> float:
    """Compare the sun above the atmosphere with the equator's, up to 1: winters are dim."""
    seen = steps[~np.isnan(sample)].dropna(subset="month")
    if np.isnan(lat) or seen.empty:
        return 1.0
    days = day_of_year(seen.fillna({"day": 15}))
    shares = sun.extraterrestrial_h0(lat, days) / sun.extraterrestrial_h0(0, days)
    return min(float(np.median(shares)), 1)


def _previous_steps_of_totals(steps: pd.DataFrame, sample: np.ndarray) -> np.ndarray | None:
    """Give the position of the step before each, if ``sample`` is a running total."""
    order = np.lexsort(steps[["hour", "day", "month", "year"]].fillna(0).to_numpy().T)
    if not _is_running_total(sample[order]):
        return None
    hours_apart = np.diff(steps["hour"].to_numpy()[order]) % 24
    step_hours = 24 * steps["days"].to_numpy()[order]
    follows_directly = np.abs(hours_apart / step_hours[1:] - 1) < 0.5
    earlier, later = order[:-1], order[1:]
    previous_step = np.full(len(order), _NO_STEP)
    previous_step[later[follows_directly]] = earlier[follows_directly]
    return previous_step


def _is_running_total(values: np.ndarray) -> bool:
    """Tell values that rise by day, stand still above zero by night, and fall only when reset."""
    noise = _NOISE * np.nanpercentile(values, 90)
    change = np.diff(values)
    rises = (change > noise).sum()
    falls = (change < -noise).sum()
    standstills = ((np.abs(change) <= noise) & (values[1:] > _WELL_ABOVE_ZERO * noise)).sum()
    return bool(standstills > 0 and rises > 1.5 * falls and falls <= standstills + 1)


def _lengths_of_era5_steps(steps: pd.DataFrame, what: str, lat: float) -> np.ndarray:
    """Give the days that each of ERA5's values is for: one hour, if the steps are within days."""
    days = steps["days"].to_numpy()
    if np.median(days) >= 1 and abs(lat) < _HIGHEST_SUNNY_LATITUDE:
        raise UgsolarError(
            f"{what} holds one hour's energy at each step, not a day's. Download every hour; or "
            "if these are means over all 24, give `unit='J/m2/hour'`."
        )
    if 1.5 / 24 < np.median(days) < 1:
        warn(f"{what} is read as ERA5 gives it: one hour's energy at each of its longer steps.")
    return np.where(days < 1, 1 / 24, days)
