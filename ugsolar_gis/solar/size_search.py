"""Searches for the least array, least store or cheapest pair that is short on few enough days."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ugsolar_gis.solar.balance import Duty, unmet_energy

MOST_STORE_DAYS = 30  # of load, in the largest store that is tried
MOST_ARRAY = 50  # times the load, made by the largest array that is tried
_USUAL_ARRAY = 1.5  # times the load: where a search starts
_LEAST_SIZE = 0.001  # of either, in days of load
_PRECISION = 0.005  # of a size
_FINEST_STEP = 0.02  # of the store, or of half a day's load, in the search for the cheapest
_FIRST_STRIDE = 1.15  # the factor by which a search first steps out from its guess
_ROUNDING = 1e-9


class Sizes(NamedTuple):
    """An array and a store."""

    pv_kwp: float
    store_kwh: float


class Target(NamedTuple):
    """The ``duty`` is to be short on at most a share of its days."""

    duty: Duty
    short_share: float

    def is_met_by(self, pv_kwp: float, store_kwh: float) -> bool:
        """Tell whether an array and a store are short on few enough days."""
        unmet_by_day = unmet_energy(self.duty, pv_kwp, store_kwh)
        short_days = np.count_nonzero(unmet_by_day)
        allowed_days = self.short_share * len(unmet_by_day)
        return bool(short_days <= allowed_days + _ROUNDING)


def least_array(target: Target, store_kwh: float) -> float | None:
    """Find the least kWp for a store. None if no array will do."""
    kwp_for_the_load = target.duty.daily_load / target.duty.daily_yield
    return _least_size(
        lambda kwp: target.is_met_by(kwp, store_kwh),
        guess=_USUAL_ARRAY * kwp_for_the_load,
        least=_LEAST_SIZE * kwp_for_the_load,
        most=MOST_ARRAY * kwp_for_the_load,
    )


def least_store(target: Target, pv_kwp: float, least_kwh: float) -> float | None:
    """Find the least kWh, from ``least_kwh`` up, for an array. None if no store will do."""
    if target.is_met_by(pv_kwp, least_kwh):
        return least_kwh
    daily_kwh = target.duty.daily_load
    return _least_size(
        lambda kwh: target.is_met_by(pv_kwp, kwh),
        guess=max(daily_kwh, least_kwh),
        least=max(_LEAST_SIZE * daily_kwh, least_kwh),
        most=max(MOST_STORE_DAYS * daily_kwh, least_kwh),
    )


def cheapest_pair(
    target: Target, pv_price: float, store_price: float, least_kwh: float
) -> Sizes | None:
    """Find the cheapest array and store, by trying ever smaller changes to the store.

    A change is kept if the target is still met with the array that the same money would then buy.
    """
    daily_kwh = target.duty.daily_load

    def cheaper_pair(pair: Sizes, step_kwh: float) -> Sizes | None:
        """Try a store that is one step smaller, then one that is a step larger."""
        smaller_kwh = max(pair.store_kwh - step_kwh, least_kwh)
        larger_kwh = pair.store_kwh + step_kwh
        for store_kwh in (smaller_kwh, larger_kwh):
            if store_kwh == pair.store_kwh or store_kwh > MOST_STORE_DAYS * daily_kwh:
                continue
            money_saved = (pair.store_kwh - store_kwh) * store_price
            affordable_kwp = pair.pv_kwp + money_saved / pv_price
            cheaper_kwp = affordable_kwp * (1 - _PRECISION / 2)
            if cheaper_kwp > 0 and target.is_met_by(cheaper_kwp, store_kwh):
                return Sizes(_shrink_array(target, cheaper_kwp, store_kwh), store_kwh)
        return None

    best = _any_pair(target, least_kwh)
    if best is None:
        return None
    # A store that is held up by its least size is seldom worth enlarging, so one trial settles it.
    first_step_share = 1.5 * _FINEST_STEP if best.store_kwh == least_kwh else 1 / 3
    step_kwh = best.store_kwh * first_step_share
    while step_kwh > _FINEST_STEP * max(best.store_kwh, daily_kwh / 2):
        cheaper = cheaper_pair(best, step_kwh)
        if cheaper is None:
            step_kwh /= 2
        else:
            best = cheaper
    return best


def _any_pair(target: Target, least_kwh: float) -> Sizes | None:
    """Find a pair that will do, from a store of one day's load up."""
    for days in (1, 2, 4, 8, 16, MOST_STORE_DAYS):
        store_kwh = max(days * target.duty.daily_load, least_kwh)
        pv_kwp = least_array(target, store_kwh)
        if pv_kwp is not None:
            return Sizes(pv_kwp, store_kwh)
    return None


def _shrink_array(target: Target, enough_kwp: float, store_kwh: float) -> float:
    """Find the least kWp for a store, given a size that is known to be enough."""
    least_kwp = _least_size(
        lambda kwp: target.is_met_by(kwp, store_kwh),
        guess=0.95 * enough_kwp,
        least=_LEAST_SIZE * enough_kwp,
        most=enough_kwp,
    )
    return enough_kwp if least_kwp is None else least_kwp


def _least_size(
    is_enough: Callable[[float], bool], guess: float, least: float, most: float
) -> float | None:
    """Find the least size that is enough. None if even the ``most`` is not."""
    # Step out from the guess, ever further, until one size is too small and another enough.
    too_small, enough = None, None
    size = guess
    stride = _FIRST_STRIDE
    while too_small is None or enough is None:
        if is_enough(size):
            if size <= least:
                return size
            enough = size
            size = max(size / stride, least)
        else:
            if size >= most:
                return None
            too_small = size
            size = min(size * stride, most)
        stride *= stride

    # Then halve the gap between the two.
    while enough > too_small * (1 + _PRECISION):
        size = math.sqrt(too_small * enough)
        if is_enough(size):
            enough = size
        else:
            too_small = size
    return enough
