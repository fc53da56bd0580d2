"""The hourly energy balance of a PV array, a battery and a load of 1 kWh a day.

Within a day the battery drains until the sun passes the load, fills, and drains again. Those three
sums over the hours give its state exactly, in an eighth of the steps.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import MONTHS
from ugsolar_gis.solar.pv import hourly_shares

ROUND_TRIP = 0.9
MOST_DAYS, MOST_ARRAY = 30, 50  # the largest sizes tried, in days of load and times the load
_STEP, _RUNGS = 1.002, 4096  # sizes are found on a ladder, to 0.2%
_WARM_UP = 60  # days from the record's end, run first on an empty battery and not counted
_RUN = 64  # days at a time, which stay in the processor's cache
_ROUNDING = 1e-5
_HOURS = np.arange(24) + 0.5  # solar time

Flows = tuple[np.ndarray, np.ndarray, np.ndarray]  # morning's lack, the surplus stored, evening's


@dataclass(frozen=True, eq=False)
class Days:
    """``yields`` is day × place, in kWh/kWp; ``months`` count from 0."""

    yields: np.ndarray
    months: np.ndarray
    lat: float
    night_share: float  # of the load, from 18:00 to 06:00

    @cached_property
    def mean(self) -> np.ndarray:
        return self.yields.mean(axis=0, dtype=float)

    def flows(self, pv: np.ndarray) -> Flows:
        made = self.yields * pv.astype("float32")
        morning, evening = np.empty((2, *made.shape), "float32")
        load = np.where(np.abs(_HOURS - 12) > 6, self.night_share, 1 - self.night_share) / 12
        for month in np.unique(self.months):
            days, shape = self.months == month, sun_by_hour(self.lat, month)
            for lack, half in ((morning, slice(0, 12)), (evening, slice(12, 24))):
                lack[days] = _lack(made[days], load[half], shape[half])
        return morning, ROUND_TRIP * (made - 1 + morning + evening), evening


def sun_by_hour(lat: float, month: int) -> np.ndarray:
    """Each hour's share of a day's yield."""
    sunset = np.radians(max(float(sun.sunset_angle(lat, MONTHS[month].days[14])), 15))
    angle = sunset * (np.arange(960) + 0.5 - 480) / 480
    shares = hourly_shares(angle[None], np.array([[sunset]]))[0][0]
    return np.bincount((12 + angle * 12 / np.pi).astype(int), shares, 24)


def _lack(made: np.ndarray, load: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """The load that the sun leaves in some hours: piecewise linear in the day's energy."""
    lit = shape > 1e-9
    corners = np.unique([0, *(load[lit] / shape[lit])])
    return np.interp(made, corners, np.maximum(load - corners[:, None] * shape, 0).sum(axis=1))


def short_days(flows: Flows, battery: np.ndarray) -> np.ndarray:
    """Whether any load goes unmet: by day, and by ``battery``, whose last axis is the places."""
    battery, count = battery.astype("float32"), len(flows[0])
    short, charge = np.empty((count, *battery.shape), bool), np.zeros_like(battery)
    runs = [slice(start, start + _RUN) for start in range(0, count, _RUN)]
    for run in (slice(-_WARM_UP, None), *runs):
        short[run] = _lowest(charge, battery, *(part[run] for part in flows)) < -_ROUNDING
    return short


def _lowest(charge: np.ndarray, battery: np.ndarray, *flows: np.ndarray) -> np.ndarray:
    """Run some days on ``charge``. A day's lowest state is negative if load went unmet."""
    dawns, nights = np.empty((2, len(flows[0]), *battery.shape), "float32")
    empty = np.zeros_like(battery)
    for morning, stored, evening, dawn, night in zip(*flows, dawns, nights, strict=True):
        np.maximum(np.subtract(charge, morning, out=dawn), empty, out=charge)
        charge += stored
        np.minimum(charge, battery, out=charge)
        np.maximum(np.subtract(charge, evening, out=night), empty, out=charge)
    return np.minimum(dawns, nights, out=dawns)


def _share(short: np.ndarray) -> np.ndarray:
    return short.sum(axis=0, dtype="int32") / len(short)


def least_battery(days: Days, pv: np.ndarray, allowed: float) -> np.ndarray:
    """kWh for each place, with at most that share of days short; NaN if none would do."""
    flows, at_once = days.flows(pv), int(np.clip(300 // len(pv), 1, 63))
    most = np.full(len(pv), float(MOST_DAYS))
    return _least(lambda size: _share(short_days(flows, size)) <= allowed, most, at_once)


def least_pv(days: Days, battery: np.ndarray, allowed: float) -> np.ndarray:
    def enough(size: np.ndarray) -> np.ndarray:
        return _share(short_days(days.flows(size[0]), battery[None])) <= allowed

    return _least(enough, MOST_ARRAY / days.mean, 1)


def _least(
    enough: Callable[[np.ndarray], np.ndarray], most: np.ndarray, at_once: int
) -> np.ndarray:
    """The lowest rung up to ``most`` that is enough. Trying several at once only saves time."""

    def size(rung: np.ndarray) -> np.ndarray:
        return np.where(rung, most * _STEP ** (rung - (_RUNGS - 2.0)), 0)

    low, high = np.full(len(most), -1), np.full(len(most), _RUNGS - 1)  # the top one is for "none"
    while (high - low > 1).any():
        rungs = low + np.ceil((high - low) * np.arange(1, at_once + 1)[:, None] / (at_once + 1))
        rungs = np.minimum(rungs, high - 1).astype(int).clip(0)
        good = enough(size(rungs))
        high = np.minimum(high, np.where(good, rungs, high).min(axis=0))
        low = np.maximum(low, np.where(good, low, rungs).max(axis=0))
    return np.where(high < _RUNGS - 1, size(high), np.nan)


def cheapest(days: Days, allowed: float, pv_price: float, battery_price: float) -> np.ndarray:
    """kWp and kWh, by a golden-section search over the array's size."""

    def tried(log_ratio: np.ndarray) -> np.ndarray:
        pv = np.exp(log_ratio) / days.mean
        battery = least_battery(days, pv, allowed)
        cost = np.nan_to_num(pv * pv_price + battery * battery_price, nan=np.inf)
        return np.array([log_ratio, cost, pv, battery])

    golden, each = (5**0.5 - 1) / 2, partial(np.full, len(days.mean))
    low, high = each(np.log(0.6)), each(np.log(12))
    left, right = tried(high - golden * (high - low)), tried(low + golden * (high - low))
    for _ in range(11):
        up = left[1] >= right[1]  # where neither would do, a larger array may
        low, high = np.where(up, left[0], low), np.where(up, high, right[0])
        new = tried(np.where(up, low + golden * (high - low), high - golden * (high - low)))
        left, right = np.where(up, right, new), np.where(up, new, left)
    return np.where(left[1] < right[1], left, right)[2:]
