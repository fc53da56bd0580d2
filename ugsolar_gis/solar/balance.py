"""The hourly energy balance of a PV array, a store and a load. The store is a battery or a tank.

Each hour's surplus goes into the store, less its losses, and each hour's lack comes out of it. The
result is that of a plain loop over the hours, but all the days are run side by side, for speed.
"""

from typing import NamedTuple

import numpy as np

_ROUNDING = 1e-5  # of a day's mean load: less than this unmet is no shortage


class Duty(NamedTuple):
    """What a system must do. ``pv`` and ``load`` have a row for each step, a column a day."""

    pv: np.ndarray  # kWh/kWp
    load: np.ndarray  # kWh
    round_trip: float  # the share of what is stored that comes back
    daily_load: float  # the mean, in kWh
    daily_yield: float  # the mean, in kWh/kWp


def make_duty(pv: np.ndarray, load: np.ndarray, round_trip: float) -> Duty:
    """Prepare hours of yield and load, each by day and hour, for many balances.

    Hours that are dark on every day only drain the store, so each run of them is one step.
    """
    is_lit = pv.max(axis=0) > 0
    follows_light_or_is_first = np.concatenate([[True], is_lit[:-1]])
    starts_a_step = is_lit | follows_light_or_is_first
    step_of_hour = np.cumsum(starts_a_step) - 1
    steps = np.arange(step_of_hour[-1] + 1)
    # A table of ones and zeros, by step and hour. Multiplying by it adds up each step's hours.
    hours_in_step = (steps[:, None] == step_of_hour).astype("float32")
    pv_by_step = hours_in_step @ pv.T.astype("float32")
    load_by_step = hours_in_step @ load.T.astype("float32")
    day_count = len(pv)
    return Duty(
        pv=pv_by_step,
        load=load_by_step,
        round_trip=round_trip,
        daily_load=float(load_by_step.sum()) / day_count,
        daily_yield=float(pv_by_step.sum()) / day_count,
    )


def unmet_energy(duty: Duty, pv_kwp: float, store_kwh: float) -> np.ndarray:
    """Give the kWh of load that go unmet on each day.

    The days form a circle: the first starts with what the last leaves.
    """
    # The store's gain in each step, in kWh. Only a surplus has losses, and a lack is negative.
    gains = duty.pv * np.float32(pv_kwp) - duty.load
    gains = np.minimum(gains, gains * np.float32(duty.round_trip))
    _, day_count = gains.shape
    full = np.full(day_count, store_kwh, "float32")
    empty = np.zeros_like(full)

    charge = _charge_at_midnight(gains, full)
    unmet = np.zeros_like(full)
    for gain in gains:  # one step of every day
        charge += gain
        unmet -= np.minimum(charge, empty)  # a charge below zero is load that was not met
        _keep_between(charge, empty, full)
    return np.where(unmet > _ROUNDING * duty.daily_load, unmet, 0)


def _charge_at_midnight(gains: np.ndarray, full: np.ndarray) -> np.ndarray:
    """Find the charge that each day starts with.

    Any span of hours adds its ``total`` gain to the charge, and leaves it between the ``lowest``
    and ``highest``: what an empty and a full store would end with. Two spans in a row make one span
    of the same kind, so each day's is joined to those before it until the start no longer matters.
    """
    # First each span is one day.
    empty = np.zeros_like(full)
    total = gains.sum(axis=0)
    lowest, highest = empty.copy(), full.copy()
    for gain in gains:
        for charge in (lowest, highest):
            charge += gain
            _keep_between(charge, empty, full)

    # Then, in each round, it starts from where the span before it ends, which doubles its length.
    span_days = 1
    while span_days < 2 * len(total) and (lowest < highest).any():
        from_empty = _days_before(lowest, span_days) + total
        from_full = _days_before(highest, span_days) + total
        _keep_between(from_empty, lowest, highest)
        _keep_between(from_full, lowest, highest)
        lowest, highest = from_empty, from_full
        total = _days_before(total, span_days) + total
        span_days *= 2
    return _days_before(lowest, 1)


def _days_before(values: np.ndarray, days: int) -> np.ndarray:
    """Give each day the value of ``days`` earlier, as ``np.roll`` does in five times as long."""
    cut = len(values) - days % len(values)
    return np.concatenate([values[cut:], values[:cut]])


def _keep_between(values: np.ndarray, lowest: np.ndarray, highest: np.ndarray) -> None:
    """Clip values in place, as ``np.clip`` does in three times as long."""
    np.maximum(values, lowest, out=values)
    np.minimum(values, highest, out=values)
