"""Days and longer means from steps of any length, with their gaps counted."""

from collections import Counter
from typing import Literal

import numpy as np
import pandas as pd

from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.time.intervals import DATE
from ugsolar_gis.solar.units import HIGHEST_GHI

# Light is irradiation or yield, which no day is without. Sunshine is also zero by night, but may
# be so all day. A state, such as humidity, is averaged, and a peak is the day's highest.
Kind = Literal["light", "sunshine", "state", "peak"]
Gaps = Counter[str]

FILLS, IMPOSSIBLE, OUTAGES = "fill value(s)", "impossible value(s)", "outage zero(s)"
_INCOMPLETE = "day(s) that lack some daylight"
_W = 0.024  # kWh/m²/day in 1 W/m²
_NIGHT_OFFSET, _DARK, _BRIGHT, _BRIGHTEST = -50 * _W, 10 * _W, 150 * _W, 1600 * _W
_NOTHING = 0.001  # kWh/m²/day; Global Solar Atlas's nodata can be 1e-38
_TWILIGHT = 0.3  # of the day's peak: where a logger that sleeps by night may start and stop
_BRIDGED_HOURS, _ENOUGH = 0.5, 0.9


def warn_of_gaps(gaps: Gaps, what: str) -> None:
    if counts := [f"{count:,} {cause}" for cause, count in gaps.items() if count]:
        warn(f"{what}: took {', '.join(counts)} as gaps.")


def sound_light(rates: np.ndarray, gaps: Gaps) -> np.ndarray:
    """Means of a day or longer, without those that are impossible or nothing."""
    low, high = np.fmin.reduce(rates, axis=None), np.fmax.reduce(rates, axis=None)
    if not (low < _NOTHING or high > HIGHEST_GHI):
        return rates
    rates = _blanked(rates, (rates < 0) | (rates > HIGHEST_GHI), IMPOSSIBLE, gaps)
    return _blanked(rates, rates < _NOTHING, OUTAGES, gaps)


def days_of(steps: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The number of each step's day, and the first step of each day that has several.

    A record that is stamped at the ends of its steps finishes on the next day's first instant.
    """
    day = steps.groupby(DATE, dropna=False, sort=False).ngroup().to_numpy()
    return day, np.unique(day, return_index=True)[1][np.bincount(day) > 1]


def daily(steps: pd.DataFrame, rates: np.ndarray, kind: Kind, gaps: Gaps) -> np.ndarray:
    """The mean of each of ``days_of(steps)``, from steps within days. ``rates`` has steps first.

    Night is told from the readings, so the clock's time zone does not matter.
    """
    day, first = days_of(steps)
    means = np.full((day.max() + 1, *rates.shape[1:]), np.nan)
    blocks = steps.fillna({"year": 0}).groupby(["year", "month", "days"]).indices
    for (_, _, length), rows in blocks.items():
        days, which = np.unique(day[rows], return_inverse=True)
        slots = _slotted(which, steps["hour"].to_numpy()[rows], rates[rows], round(1 / length))
        means[days] = _day_means(slots, kind, gaps).reshape(-1, *rates.shape[1:])
    return means[day[first]]


def _blanked(values: np.ndarray, wrong: np.ndarray, cause: str, gaps: Gaps) -> np.ndarray:
    gaps[cause] += int(wrong.sum())
    return np.where(wrong, np.nan, values)


def _slotted(day: np.ndarray, hours: np.ndarray, rates: np.ndarray, count: int) -> np.ndarray:
    """Day × place × time of day. Where two stamps share a slot, the more punctual has it."""
    place = np.nan_to_num(hours) * count / 24
    offsets, votes = np.unique(place.round(3) % 1, return_counts=True)
    place = place - offsets[votes.argmax()]
    order = np.argsort(-np.abs(place - place.round()), kind="stable")
    slots = np.full((day.max() + 1, rates[0].size, count), np.nan, rates.dtype)
    slots[day[order], :, place.round().astype(int)[order] % count] = rates[order].reshape(
        len(day), -1
    )
    return slots


def _day_means(slots: np.ndarray, kind: Kind, gaps: Gaps) -> np.ndarray:
    if kind in ("state", "peak"):
        known = (~np.isnan(slots)).sum(axis=2)
        mean = np.nansum(slots, axis=2, dtype=float) / known.clip(1)
        value = np.fmax.reduce(slots, axis=2) if kind == "peak" else mean
        return np.where(known >= _ENOUGH * slots.shape[2], value, np.nan)
    if kind == "light":
        slots = _without_faults(slots, gaps)
    missing = np.isnan(slots)
    # Places × times of day, over all these days.
    always_dark, seldom_logged = np.fmax.reduce(slots, axis=0) <= _DARK, missing.mean(axis=0) > 0.5
    day, place = np.nonzero(missing.any(axis=2) & ~missing.all(axis=2))
    patchy = _completed(slots[day, place], always_dark[place], seldom_logged[place], kind)
    slots[day, place] = patchy
    gaps[_INCOMPLETE] += int(
        (np.isnan(patchy).any(axis=1) & ((~missing[day, place]).sum(1) > 1)).sum()
    )
    means = slots.mean(axis=2, dtype=float)
    return sound_light(means, gaps) if kind == "light" else means


def _without_faults(slots: np.ndarray, gaps: Gaps) -> np.ndarray:
    """A zero is an outage if its whole day is dark, or that time of day is usually bright."""
    slots = _blanked(slots, (slots < _NIGHT_OFFSET) | (slots > _BRIGHTEST), IMPOSSIBLE, gaps).clip(
        0
    )
    known = ~np.isnan(slots)
    dead = (np.fmax.reduce(slots, axis=2) <= _W) & (known.mean(axis=2) > 0.7)
    alive = known & ~dead[..., None]
    bright = 2 * (alive & (slots > _BRIGHT)).sum(axis=0) >= alive.sum(axis=0).clip(1)
    return _blanked(slots, known & (dead[..., None] | (bright & (slots <= _W / 2))), OUTAGES, gaps)


def _completed(
    days: np.ndarray, always_dark: np.ndarray, seldom_logged: np.ndarray, kind: Kind
) -> np.ndarray:
    """Days × times, with missing night as zero and up to half an hour of day interpolated."""
    missing, count = np.isnan(days), days.shape[1]
    around, known = np.arange(-count, 2 * count), np.tile(~missing, 3)  # a day is a circle
    last = np.maximum.accumulate(np.where(known, around, -count), axis=1)[:, count:-count]
    next_ = np.minimum.accumulate(np.where(known, around, 2 * count)[:, ::-1], axis=1)
    next_ = next_[:, ::-1][:, count:-count]
    left, right = (np.take_along_axis(days, ends % count, axis=1) for ends in (last, next_))
    edge, peak = np.maximum(left, right), np.nanmax(days, axis=1, keepdims=True)
    asleep = (edge <= _TWILIGHT * peak) & (peak > _DARK)
    if kind == "sunshine":
        asleep = (next_ - last - 1) * 24 / count <= 13
    night = always_dark | ((edge <= _DARK) & (peak > _DARK)) | (seldom_logged & asleep)
    short = (missing & ~night).sum(axis=1, keepdims=True) * 24 / count <= _BRIDGED_HOURS
    bridged = left + (right - left) * (np.arange(count) - last) / (next_ - last).clip(1)
    return np.where(missing, np.where(night, 0, np.where(short, bridged, np.nan)), days)
