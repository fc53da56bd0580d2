"""The unit of a load, from all that its cell, a units row and its header say."""

from collections.abc import Sequence
from typing import NamedTuple

from ugsolar_gis.inputs.load_wording import DAYS_IN, KWH_IN, Wording, read_wording

_OF_POWER = {"peak", "max", "maximum", "connected", "installed", "rated"}


class NotALoad(ValueError):
    """Why a unit is not that of one site's energy in a known time."""


class LoadUnit(NamedTuple):
    """``doubt`` says where the evidence disagreed or fell short."""

    energy: str
    days: float
    doubt: str | None = None
    is_period_assumed: bool = False

    @property
    def kwh_a_day(self) -> float:
        return KWH_IN[self.energy] / self.days

    def in_words(self) -> str:
        periods = {days: f"a {name}" for name, days in DAYS_IN.items()}
        return f"{self.energy} {periods.get(self.days, f'in {self.days:g} days')}"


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
    energy, (days, doubt) = _energy(wordings), _period(wordings)
    if len({wording.energy for wording in wordings if wording.energy}) > 1:
        doubt = "different units are given for it"
    return LoadUnit(energy, days, doubt, not any(wording.has_period for wording in wordings))


def _energy(wordings: list[Wording]) -> str:
    for wording in wordings:
        if wording.other_unit:
            raise NotALoad(f"it is {wording.other_unit}, not an energy")
        if wording.energy:
            return wording.energy
    for wording in wordings:
        if _OF_POWER & set(wording.unknown):
            raise NotALoad("it is a power, not an energy")
        if wording.bracketed:
            raise NotALoad(f"'{wording.bracketed}' is not a known unit")
    return "kWh"


def _period(wordings: list[Wording]) -> tuple[float, str | None]:
    """Find the period in days, and any doubt. A unit's own period outranks other words."""
    in_units = [wording.unit_period for wording in wordings if wording.unit_period]
    in_words = {days for wording in wordings for days in wording.word_periods}
    if in_units:
        if len(set(in_units)) > 1 or (in_words and in_units[0] not in in_words):
            return in_units[0], "different periods are given for it"
        return in_units[0], None
    for wording in wordings:
        if wording.unclear_period:
            raise NotALoad(f"'{wording.unclear_period}' is no fixed number of days")
    if len(in_words) > 1:
        raise NotALoad("it names several periods")
    if in_words:
        if min(in_words) < 1:
            raise NotALoad("it is for less than a day")
        return min(in_words), None
    return 1.0, _doubt_of_a_day(wordings)


def _doubt_of_a_day(wordings: list[Wording]) -> str | None:
    """Say what speaks against a day, where no period is given."""
    for wording in wordings:
        if wording.dated and not wording.dated.isdigit():
            raise NotALoad(f"it does not say whether it is for a day or all of '{wording.dated}'")
    for wording in wordings:
        if wording.dated:
            return f"it names {wording.dated} and no period, so may be that year's total"
        if wording.unknown:
            return f"it names no period, and '{wording.unknown[0]}' is not understood"
    return None
