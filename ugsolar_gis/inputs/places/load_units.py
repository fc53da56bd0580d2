"""The unit of a load, from all that its cell, a units row and its header say."""

from collections.abc import Sequence
from typing import NamedTuple

from ugsolar_gis.inputs.load_wording import DAYS_IN, KWH_IN, Wording, read_wording

_POWER_WORDS = {"peak", "max", "maximum", "connected", "installed", "rated"}


class NotALoad(ValueError):
    """Why a unit is not that of one site's energy in a known time."""


class LoadUnit(NamedTuple):
    """An energy in a number of days, such as Wh a month."""

    energy: str
    days: float
    doubt: str | None = None  # where the evidence disagreed or fell short
    is_period_assumed: bool = False

    @property
    def kwh_a_day(self) -> float:
        """What one of this unit is in kWh a day."""
        return KWH_IN[self.energy] / self.days

    def in_words(self) -> str:
        """Word the unit, as in 'Wh a month' or 'kWh in 90 days'."""
        period_names = {days: name for name, days in DAYS_IN.items()}
        if self.days in period_names:
            return f"{self.energy} a {period_names[self.days]}"
        return f"{self.energy} in {self.days:g} days"


def load_unit(texts: Sequence[str]) -> LoadUnit:
    """Work out one unit from texts, the best evidence first. The default is kWh a day.

    >>> load_unit(["Wh", "Monthly demand"]).in_words()
    'Wh a month'
    >>> load_unit(["Annual demand (kWh/day)"]).in_words()
    'kWh a day'
    """
    wordings = [read_wording(text) for text in texts]
    for wording in wordings:
        if wording.faults:
            raise NotALoad(wording.faults[0])
    energy = _energy_unit(wordings)
    days, doubt = _period_in_days(wordings)
    energies_named = {wording.energy for wording in wordings if wording.energy}
    if len(energies_named) > 1:
        doubt = "different units are given for it"
    has_period = any(wording.has_period for wording in wordings)
    return LoadUnit(energy, days, doubt, is_period_assumed=not has_period)


def _energy_unit(wordings: list[Wording]) -> str:
    """Take the first unit of energy that is named, or kWh if nothing speaks against that."""
    for wording in wordings:
        if wording.other_unit:
            raise NotALoad(f"it is {wording.other_unit}, not an energy")
        if wording.energy:
            return wording.energy
    for wording in wordings:
        if _POWER_WORDS & set(wording.unknown_words):
            raise NotALoad("it is a power, not an energy")
        if wording.unknown_in_brackets:
            raise NotALoad(f"'{wording.unknown_in_brackets}' is not a known unit")
    return "kWh"


def _period_in_days(wordings: list[Wording]) -> tuple[float, str | None]:
    """Find the period in days, and any doubt. A unit's own period outranks other words."""
    in_units = [wording.unit_period for wording in wordings if wording.unit_period]
    in_words = {days for wording in wordings for days in wording.word_periods}
    if in_units:
        days = in_units[0]
        units_disagree = len(set(in_units)) > 1
        words_disagree = bool(in_words) and days not in in_words
        if units_disagree or words_disagree:
            return days, "different periods are given for it"
        return days, None
    for wording in wordings:
        if wording.unclear_period:
            raise NotALoad(f"'{wording.unclear_period}' is no fixed number of days")
    if len(in_words) > 1:
        raise NotALoad("it names several periods")
    if in_words:
        (days,) = in_words
        if days < 1:
            raise NotALoad("it is for less than a day")
        return days, None
    return 1.0, _doubt_of_a_day(wordings)


def _doubt_of_a_day(wordings: list[Wording]) -> str | None:
    """Say what speaks against a day, where no period is given."""
    for wording in wordings:
        if wording.date_label and not wording.date_label.isdigit():
            raise NotALoad(
                f"it does not say whether it is for a day or all of '{wording.date_label}'"
            )
    for wording in wordings:
        if wording.date_label:
            return f"it names {wording.date_label} and no period, so may be that year's total"
        if wording.unknown_words:
            return f"it names no period, and '{wording.unknown_words[0]}' is not understood"
    return None
