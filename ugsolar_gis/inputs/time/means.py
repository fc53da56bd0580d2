"""Average short steps into days, and count what is taken as a gap."""

from collections import Counter
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.time.intervals import DATE_COLUMNS
from ugsolar_gis.solar.units import HIGHEST_GHI

# Light is irradiation or yield, which no day is without. Sunshine is also zero by night, but may
# be so all day. A state, such as humidity, is averaged, and a peak is the day's highest.
Kind = Literal["light", "sunshine", "state", "peak"]
Gaps = Counter[str]  # how many there are of each cause

FILLS = "fill value(s)"
IMPOSSIBLE = "impossible value(s)"
OUTAGES = "outage zero(s)"
_INCOMPLETE = "day(s) that lack some daylight"

# Levels of light, in kWh/m²/day.
_ONE_WATT = 0.024  # 1 W/m²
_LOWEST_NIGHT_OFFSET = -50 * _ONE_WATT
_DARK = 10 * _ONE_WATT
_BRIGHT = 150 * _ONE_WATT
_BRIGHTEST = 1600 * _ONE_WATT
_NOTHING = 0.001  # Global Solar Atlas's nodata can be 1e-38

_TWILIGHT = 0.3  # of the day's peak: where a logger that sleeps by night may start and stop
_LONGEST_NIGHT_HOURS = 13
_BRIDGED_HOURS = 0.5
_ENOUGH_FOR_A_MEAN = 0.9  # of a day's steps
_ENOUGH_FOR_AN_OUTAGE = 0.7  # of a day's steps


class Days(NamedTuple):
    """How steps fall into days."""

    of_step: np.ndarray  # the number of each step's day
    first_steps: np.ndarray  # the position of the first step, for each day that has several


def warn_of_gaps(gaps: Gaps, what: str) -> None:
    """Warn of how many values of ``what`` were taken as gaps, and why."""
    counts = [f"{count:,} {cause}" for cause, count in gaps.items() if count]
    if counts:
        warn(f"{what}: took {', '.join(counts)} as gaps.")


def without_impossible_light(rates: np.ndarray, gaps: Gaps) -> np.ndarray:
    """Blank out the means of a day or longer that are impossible or nothing, and count them."""
    lowest = np.fmin.reduce(rates, axis=None)
    highest = np.fmax.reduce(rates, axis=None)
    if not (lowest < _NOTHING or highest > HIGHEST_GHI):
        return rates
    rates = _blank_out(rates, (rates < 0) | (rates > HIGHEST_GHI), IMPOSSIBLE, gaps)
    return _blank_out(rates, rates < _NOTHING, OUTAGES, gaps)


def group_into_days(steps: pd.DataFrame) -> Days:
    """Number each step's day, and find the first step of each day that has several.

    A day with one step is no day: a record that is stamped at the ends of its steps finishes on
    the next day's first instant.
    """
    day_of_step = steps.groupby(DATE_COLUMNS, dropna=False, sort=False).ngroup().to_numpy()
    _, first_steps = np.unique(day_of_step, return_index=True)
    has_several_steps = np.bincount(day_of_step) > 1
    return Days(day_of_step, first_steps[has_several_steps])


def average_by_day(steps: pd.DataFrame, rates: np.ndarray, kind: Kind, gaps: Gaps) -> np.ndarray:
    """Average steps within days, for each day that has several. ``rates`` has steps first.

    Night is told from the readings, so the clock's time zone does not matter.
    """
    days = group_into_days(steps)
    shape_of_places = rates.shape[1:]
    means = np.full((days.of_step.max() + 1, *shape_of_places), np.nan)
    hours = steps["hour"].to_numpy()
    # Days are judged beside the others of their month that have steps of the same length.
    blocks = steps.fillna({"year": 0}).groupby(["year", "month", "days"]).indices
    for (_year, _month, step_days), rows in blocks.items():
        days_in_block, day_within_block = np.unique(days.of_step[rows], return_inverse=True)
        slots = _arrange_in_slots(day_within_block, hours[rows], rates[rows], round(1 / step_days))
        means[days_in_block] = _day_means(slots, kind, gaps).reshape(-1, *shape_of_places)
    return means[days.of_step[days.first_steps]]


def _blank_out(values: np.ndarray, is_wrong: np.ndarray, cause: str, gaps: Gaps) -> np.ndarray:
    """Make the wrong values NaN, and count them under their ``cause``."""
    gaps[cause] += int(is_wrong.sum())
    return np.where(is_wrong, np.nan, values)


def _arrange_in_slots(
    day: np.ndarray, hours: np.ndarray, rates: np.ndarray, slots_a_day: int
) -> np.ndarray:
    """Arrange rates by day × place × time of day, with NaN in the slots that have none.

    Where two stamps share a slot, the more punctual has it.
    """
    position = np.nan_to_num(hours) * slots_a_day / 24
    offsets, counts = np.unique(position.round(3) % 1, return_counts=True)
    usual_offset = offsets[counts.argmax()]  # as where every stamp is at ten past the hour
    position = position - usual_offset
    slot = position.round().astype(int) % slots_a_day
    punctual_last = np.argsort(-np.abs(position - position.round()), kind="stable")

    place_count = rates[0].size
    slots = np.full((day.max() + 1, place_count, slots_a_day), np.nan, rates.dtype)
    slots[day[punctual_last], :, slot[punctual_last]] = rates[punctual_last].reshape(len(day), -1)
    return slots


def _day_means(slots: np.ndarray, kind: Kind, gaps: Gaps) -> np.ndarray:
    """Reduce day × place × time of day to day × place, with NaN where too much is missing."""
    if kind == "light":
        return without_impossible_light(
            _means_of_whole_days(_without_faults(slots, gaps), kind, gaps), gaps
        )
    if kind == "sunshine":
        return _means_of_whole_days(slots, kind, gaps)
    known_count = (~np.isnan(slots)).sum(axis=2)
    if kind == "peak":
        values = np.fmax.reduce(slots, axis=2)
    else:
        values = np.nansum(slots, axis=2, dtype=float) / known_count.clip(1)
    return np.where(known_count >= _ENOUGH_FOR_A_MEAN * slots.shape[2], values, np.nan)


def _means_of_whole_days(slots: np.ndarray, kind: Kind, gaps: Gaps) -> np.ndarray:
    """Fill in nights and short gaps, and average the days that are then whole."""
    missing = np.isnan(slots)
    # These two are by place × time of day, over all the days.
    always_dark = np.fmax.reduce(slots, axis=0) <= _DARK
    seldom_logged = missing.mean(axis=0) > 0.5

    is_patchy = missing.any(axis=2) & ~missing.all(axis=2)
    day, place = np.nonzero(is_patchy)
    filled = _fill_gaps(slots[day, place], always_dark[place], seldom_logged[place], kind)
    slots[day, place] = filled

    still_has_gaps = np.isnan(filled).any(axis=1)
    has_several_readings = (~missing[day, place]).sum(axis=1) > 1
    gaps[_INCOMPLETE] += int((still_has_gaps & has_several_readings).sum())
    return slots.mean(axis=2, dtype=float)


def _without_faults(slots: np.ndarray, gaps: Gaps) -> np.ndarray:
    """Blank out impossible readings of light, and the zeros of outages.

    A zero is an outage if its whole day is dark, or that time of day is usually bright.
    """
    is_impossible = (slots < _LOWEST_NIGHT_OFFSET) | (slots > _BRIGHTEST)
    slots = _blank_out(slots, is_impossible, IMPOSSIBLE, gaps).clip(0)
    known = ~np.isnan(slots)
    is_dark_day = np.fmax.reduce(slots, axis=2) <= _ONE_WATT
    is_well_logged_day = known.mean(axis=2) > _ENOUGH_FOR_AN_OUTAGE
    in_dead_day = (is_dark_day & is_well_logged_day)[..., None]

    is_live = known & ~in_dead_day
    bright_day_count = (is_live & (slots > _BRIGHT)).sum(axis=0)
    usually_bright = 2 * bright_day_count >= is_live.sum(axis=0).clip(1)
    is_zero = slots <= _ONE_WATT / 2
    is_outage = known & (in_dead_day | (usually_bright & is_zero))
    return _blank_out(slots, is_outage, OUTAGES, gaps)


def _fill_gaps(
    days: np.ndarray, always_dark: np.ndarray, seldom_logged: np.ndarray, kind: Kind
) -> np.ndarray:
    """Fill in day × time of day: missing night as zero, and up to half an hour of daylight."""
    missing = np.isnan(days)
    slots_a_day = days.shape[1]
    slot_before, slot_after = _nearest_known_slots(~missing)
    value_before = np.take_along_axis(days, slot_before % slots_a_day, axis=1)
    value_after = np.take_along_axis(days, slot_after % slots_a_day, axis=1)
    brighter_edge = np.maximum(value_before, value_after)
    peak = np.nanmax(days, axis=1, keepdims=True)
    has_daylight = peak > _DARK

    if kind == "sunshine":
        gap_hours = (slot_after - slot_before - 1) * 24 / slots_a_day
        may_be_asleep = gap_hours <= _LONGEST_NIGHT_HOURS
    else:
        may_be_asleep = (brighter_edge <= _TWILIGHT * peak) & has_daylight
    has_dark_edges = (brighter_edge <= _DARK) & has_daylight
    is_night = always_dark | has_dark_edges | (seldom_logged & may_be_asleep)

    missing_daylight_hours = (missing & ~is_night).sum(axis=1, keepdims=True) * 24 / slots_a_day
    slots_into_gap = np.arange(slots_a_day) - slot_before
    slots_across_gap = (slot_after - slot_before).clip(1)
    interpolated = value_before + (value_after - value_before) * slots_into_gap / slots_across_gap
    by_day = np.where(missing_daylight_hours <= _BRIDGED_HOURS, interpolated, np.nan)
    filling = np.where(is_night, 0, by_day)
    return np.where(missing, filling, days)


def _nearest_known_slots(known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find the known slot at or before each slot of each day, and the one at or after it.

    A day is taken as a circle, so a slot's number may be negative, or beyond the day's last.
    """
    count = known.shape[1]
    three_turns = np.tile(known, 3)
    middle_turn = slice(count, -count)
    numbers = np.arange(-count, 2 * count)
    before = np.maximum.accumulate(np.where(three_turns, numbers, -count), axis=1)
    backwards = np.fliplr(np.where(three_turns, numbers, 2 * count))
    after = np.fliplr(np.minimum.accumulate(backwards, axis=1))
    return before[:, middle_turn], after[:, middle_turn]
