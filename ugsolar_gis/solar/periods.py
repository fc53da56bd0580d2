"""The stretches of a 365-day year that results are given for."""

from dataclasses import dataclass

from ugsolar_gis.errors import UgsolarError, match_name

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

    name: str  # as a user gives it
    label: str  # as a title shows it
    days: range  # of the year; 1 January is 1
    month: int | None = None

    @property
    def parts(self) -> tuple["Period", ...]:
        """The year's months, or a shorter period itself."""
        return MONTHS if self.month is None else (self,)


def _month(number: int) -> Period:
    label = MONTH_NAMES[number - 1]
    first_day = 1 + sum(MONTH_DAYS[: number - 1])
    days = range(first_day, first_day + MONTH_DAYS[number - 1])
    return Period(name=label[:3].lower(), label=label, days=days, month=number)


MONTHS = tuple(_month(number) for number in range(1, 13))
ANNUAL = Period("annual", "annual mean", range(1, 366))
WORST = Period("worst", "lowest month", range(1, 366))


def single_day(day: int) -> Period:
    """Make the period of one day of the year; day 366 counts as December."""
    month = next((month.month for month in MONTHS if day in month.days), 12)
    return Period(f"day {day}", f"day {day}", range(day, day + 1), month)


def parse_period(
    period: str | None = None, day: int | None = None, usual: Period = ANNUAL
) -> Period:
    """Find the period that ``period`` or ``day`` names, or the ``usual`` one.

    >>> parse_period("February").days
    range(32, 60)
    """
    if day is not None:
        if period not in (None, "annual"):
            raise UgsolarError("`period` and `day` cannot be used together. Give one of them.")
        return single_day(day)
    by_name = {each.name: each for each in (ANNUAL, WORST, *MONTHS)}
    synonyms = {month.label.lower(): month.name for month in MONTHS} | {"year": "annual"}
    given_name = str(period or usual.name)
    name = synonyms.get(given_name.lower(), given_name)
    return by_name[match_name(name, by_name, "period")]
