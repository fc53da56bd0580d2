"""Find a meter's or a logger's quirks: running totals, fill values, spikes and dead days."""

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.profiles.profile_sheet import words_of_header
from ugsolar_gis.inputs.tables.columns import Column

_OF_REGISTERS = {"cumulative", "cum", "accumulated", "register", "today", "lifetime", "running"}
_FILL_VALUES = (9999, 32767, 65535, 99999, 999999)
_MOSTLY_RISING = 0.9  # of the changes
_FEWEST_RISES = 8
_STEPS_AROUND = 7  # whose spacing gives a step's length
_SPIKE = 5  # times the highest hundredth of the steps


def is_running_total(amounts: np.ndarray, column: Column) -> bool:
    """Tell a meter's register, which stands still or rises but for a reset, from a load."""
    changes = np.diff(amounts[~np.isnan(amounts)])
    rises = (changes > 0).sum()
    falls = (changes < 0).sum()
    is_series = len(amounts) > 24  # one day's load may well rise until evening
    if is_series and rises >= _FEWEST_RISES and rises >= _MOSTLY_RISING * (rises + falls):
        return True
    if not words_of_header(column.header) & _OF_REGISTERS:
        return False
    if rises > 2 * falls:
        return True
    raise UgsolarError(
        f"{column.label} is headed as a running total, but often falls. Give "
        "the power, or each step's energy, under a header such as 'Load (kW)'."
    )


def energy_between(totals: np.ndarray, hours: np.ndarray, step_hours: np.ndarray) -> np.ndarray:
    """Give each step the rise to the next reading. A reset, or a lost reading, is a gap."""
    rises = np.diff(totals, append=np.nan)
    follows_a_fall = np.concatenate([[False], rises[:-1] < 0])
    # After a false low reading, the next rise only regains the total from before it.
    previous_totals = np.roll(totals, 1)
    comes_back = follows_a_fall & (totals + rises >= previous_totals)
    has_next = np.diff(hours, append=np.inf) < 1.5 * step_hours
    return np.where((rises >= 0) & ~comes_back & has_next, rises, np.nan)


def length_of_steps(hours: np.ndarray) -> np.ndarray:
    """Give each step's hours from the usual spacing around it, which a logger may change."""
    spacing = pd.Series(np.diff(hours, append=np.nan))
    spacing = spacing.where(spacing > 0)
    usual_spacing = spacing.rolling(_STEPS_AROUND, min_periods=1, center=True).median()
    return usual_spacing.ffill().bfill().to_numpy()


def without_spikes(power: np.ndarray, stored: np.ndarray, column: Column) -> np.ndarray:
    """Blank out loggers' fill values, and warn of any other peak that stands far above the rest."""
    usual_peak = np.nanquantile(power, 0.99) if (power > 0).any() else np.inf
    is_spike = (power > _SPIKE * usual_peak) & (usual_peak > 0)
    is_fill = is_spike & np.isin(stored, _FILL_VALUES)
    if is_fill.any():
        warn(f"{column.label}: took {is_fill.sum():,} fill value(s) as gaps.")
    is_kept_spike = is_spike & ~is_fill
    if is_kept_spike.any():
        ratio = power[is_kept_spike].max() / usual_peak
        warn(
            f"{column.label} peaks at {ratio:,.0f} times its usual high, and "
            "the inverter is sized for that. If it is a fault, remove it."
        )
    return np.where(is_fill, np.nan, power)


def warn_of_dead_days(days: pd.DataFrame, source: str) -> None:
    """Warn of the days that have no load at all."""
    dead_count = (days.sum(axis=1) == 0).sum()
    if dead_count > 0:
        warn(
            f"{source} has no load at all on {dead_count:,} of its {len(days):,} days, which "
            "count. If the supply or the logger was off, remove them."
        )
