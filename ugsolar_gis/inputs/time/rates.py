"""From stored irradiation to kWh/m²/day, whatever its step, and also from running totals."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.time.intervals import DATE, day_of_year
from ugsolar_gis.solar import sun, units

_MOST_JOULES_AN_HOUR = 4.5e6


class Rates(NamedTuple):
    """Each step's ``factor`` and, for running totals, the position of the step before (or -1)."""

    factor: np.ndarray
    before: np.ndarray | None = None

    def of(self, read: Callable[[np.ndarray], np.ndarray], index: np.ndarray) -> np.ndarray:
        """The rates of the steps ``index``; ``read`` gives stored values, steps first."""
        if self.before is None:
            values = read(index)
        else:
            before = self.before[index]
            wanted = np.union1d(index, before[before >= 0])
            totals = read(wanted)
            now, then = (totals[np.searchsorted(wanted, each)] for each in (index, before))
            then[before < 0] = np.nan
            values = np.where((now == 0) | (now < then / 2), now, np.maximum(now - then, 0))
        factor = self.factor[index].astype(values.dtype).reshape(-1, *[1] * (values.ndim - 1))
        return values if (factor == 1).all() else values * factor


def settle(
    steps: pd.DataFrame,
    sample: np.ndarray,
    unit: str,
    what: str,
    lat: float = np.nan,
    *,
    era5: bool = False,
) -> Rates:
    """How to read values in ``unit``, judged by ``sample``: one place's, NaN for a step not seen.

    ``era5`` marks ECMWF's ``ssrd``, which is one hour's energy however seldom it is sampled.
    """
    standard, days = units.known_unit(unit, what), steps["days"].to_numpy()
    spanless, before = units.is_energy(standard), None
    if np.median(days) < 1 and standard not in units.POWER:
        before = _running(steps, sample)
    if before is not None:
        warn(f"{what} holds running totals, so each step is read as the rise from the one before.")
    elif era5 and standard == "j/m2" and np.nanmax(sample) < _MOST_JOULES_AN_HOUR:
        days = _an_hour_each(steps, what, lat)
    amounts = Rates(np.ones(len(steps)), before).of(sample.__getitem__, np.arange(len(steps)))
    if np.median(days) < 1 and (spanless or before is not None):
        energy = standard if spanless else standard.rpartition("/")[0]
        choices = {"step": units.ghi_factor(f"{energy}/day") / days}
    elif spanless:
        choices = {"day": units.ghi_factor(f"{standard}/day") * np.ones(len(days))}
        choices["step"] = choices["day"] / days
        if steps["month"].isna().all():  # undated, so it may be a month's total too
            choices |= {"month": choices["day"] * 12 / 365}
    else:
        factor = units.ghi_factor(standard, steps["month_days"].to_numpy())
        choices = {"own": factor * np.ones(len(days))}
    low, high = np.multiply(units.TYPICAL_GHI, _sunniness(steps, sample, lat))
    typicals = {span: typical(steps, amounts * factor) for span, factor in choices.items()}
    for span, value in typicals.items():
        if low <= value <= high:
            if span != next(iter(choices)) and steps["month"].isna().all():
                length = "month" if span == "month" else "year"
                warn(f"{what} is read as a {length}'s total, as its values fit no other span.")
            return Rates(choices[span], before)
    raise units.implausible(what, unit, typical(steps, amounts), next(iter(typicals.values())))


def typical(steps: pd.DataFrame, rates: np.ndarray) -> float:
    """The median of the days, or longer steps, that have anything above zero."""
    values = pd.Series(np.clip(rates, 0, None), steps.index)
    if steps["days"].median() < 1:
        values = (values * steps["days"]).groupby([steps[p] for p in DATE], dropna=False).sum()
    return float(values[values > 0].median()) if (values > 0).any() else 0.0


def _sunniness(steps: pd.DataFrame, sample: np.ndarray, lat: float) -> float:
    """The sun that there is above the atmosphere, against the equator's: winters are dim."""
    seen = steps[~np.isnan(sample)].dropna(subset="month")
    if np.isnan(lat) or seen.empty:
        return 1.0
    days = day_of_year(seen.fillna({"day": 15}))
    return min(float(np.median(sun.extraterrestrial(lat, days) / sun.extraterrestrial(0, days))), 1)


def _running(steps: pd.DataFrame, sample: np.ndarray) -> np.ndarray | None:
    """Running totals rise by day, stand still above zero by night, and fall only when reset."""
    order = np.lexsort(steps[["hour", "day", "month", "year"]].fillna(0).to_numpy().T)
    values, noise = sample[order], 1e-4 * np.nanpercentile(sample, 90)
    change = np.diff(values)
    rises, falls = (change > noise).sum(), (change < -noise).sum()
    still = ((np.abs(change) <= noise) & (values[1:] > 500 * noise)).sum()
    if not (still and rises > 1.5 * falls and falls <= still + 1):
        return None
    hours, length = steps["hour"].to_numpy()[order], 24 * steps["days"].to_numpy()[order]
    follows = np.abs(np.diff(hours) % 24 / length[1:] - 1) < 0.5
    before = np.full(len(order), -1)
    before[order[1:][follows]] = order[:-1][follows]
    return before


def _an_hour_each(steps: pd.DataFrame, what: str, lat: float) -> np.ndarray:
    days = steps["days"].to_numpy()
    if np.median(days) >= 1 and abs(lat) < 35:  # nearer the poles, a whole day can be that dim
        raise UgsolarError(
            f"{what} holds one hour's energy at each step, not a day's. Download every hour; or "
            "if these are means over all 24, give `unit='J/m2/hour'`."
        )
    if 1.5 / 24 < np.median(days) < 1:
        warn(f"{what} is read as ERA5 gives it: one hour's energy at each of its longer steps.")
    return np.where(days < 1, 1 / 24, days)
