"""The stretches of a 365-day year that results are given for."""

from dataclasses import dataclass
from itertools import accumulate

from ugsolar_gis.errors import UgsolarError, choose

MONTH_NAMES = (
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
)
MONTH_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@dataclass(frozen=True)
class Period:
    """A day, a month or the year. ``month`` (1-12) is None for the year."""

    name: str
    label: str
    days: range
    month: int | None = None

    @property
    def parts(self) -> tuple["Period", ...]:
        """The year's months, or a shorter period itself."""
        return MONTHS if self.month is None else (self,)


MONTHS = tuple(
    Period(name[:3].lower(), name, range(last - length + 1, last + 1), number)
    for number, (name, length, last) in enumerate(
        zip(MONTH_NAMES, MONTH_DAYS, accumulate(MONTH_DAYS), strict=True), start=1
    )
)
ANNUAL = Period("annual", "annual mean", range(1, 366))
WORST = Period("worst", "lowest month", range(1, 366))


def single_day(day: int) -> Period:
    """One day of the year; day 366 counts as December."""
    month = next((m.month for m in MONTHS if day in m.days), 12)
    return Period(f"day {day}", f"day {day}", range(day, day + 1), month)


def parse_period(
    period: str | None = None, day: int | None = None, usual: Period = ANNUAL
) -> Period:
    """The period that ``period`` or ``day`` names, or the ``usual`` one.

    >>> parse_period("February").days
    range(32, 60)
    """
    if day is not None:
        if period not in (None, "annual"):
            raise UgsolarError("`period` and `day` cannot be used together. Give one of them.")
        return single_day(day)
    known = {p.name: p for p in (ANNUAL, WORST, *MONTHS)}
    spelt = {m.label.lower(): m.name for m in MONTHS} | {"year": "annual"}
    name = str(period or usual.name)
    return known[choose(spelt.get(name.lower(), name), known, "period")]
