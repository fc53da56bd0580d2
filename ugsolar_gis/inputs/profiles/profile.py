"""What a load profile is, and the two that need no table."""

from typing import NamedTuple

import numpy as np

from ugsolar_gis.options.groups import DEFAULT_NIGHT_SHARE

EVEN, PUMP = "even", "pump"
TANK_DAYS = 2.0  # of water; assumed
_IS_NIGHT = (np.arange(24) < 6) | (np.arange(24) >= 18)


class ApplianceUse(NamedTuple):
    """Appliances of one kind, that run for some ``hours`` between ``start`` and ``end``."""

    appliance: str
    quantity: float
    watts: float
    start: float | None  # None if the list does not say when
    end: float | None
    hours: float
    days_a_week: int

    def times_in_words(self) -> str:
        """Say when they run.

        >>> ApplianceUse("Lamp", 1, 9, 18.5, 6, 4, 7).times_in_words()
        '4 h a day between 18:30 and 06:00, 7 days a week'
        """
        hours = f"{self.hours:.3g} h a day"
        if self.start is not None and self.end is not None:
            hours += f" between {_as_clock_time(self.start)} and {_as_clock_time(self.end)}"
        return f"{hours}, {self.days_a_week} days a week"


def _as_clock_time(hours: float) -> str:
    hour, minute = divmod(round(60 * hours), 60)
    return f"{hour:02}:{minute:02}"


class Profile(NamedTuple):
    """How a load is spread over time. ``shares`` and ``peak`` are for a mean of 1 kWh a day."""

    name: str
    shares: np.ndarray  # by day and local hour
    peak: float  # kW
    description: str
    daily_kwh: float | None = None  # its own mean, if it has one
    days_of_year: np.ndarray | None = None  # if its days have dates
    least_autonomy: float = 0.0  # days
    takes_night_share: bool = False
    appliances: tuple[ApplianceUse, ...] = ()

    @property
    def stores_water(self) -> bool:
        """Whether a tank stands in for the battery."""
        return self.name == PUMP

    @property
    def has_varying_days(self) -> bool:
        """Whether it has more than a week of days, which may then differ as real ones do."""
        return len(self.shares) > 7


def profile_of_power(name: str, kw: np.ndarray, peak_kw: float, description: str) -> Profile:
    """Make a profile from the mean power by day and hour."""
    daily_kwh = float(kw.sum()) / len(kw)
    return Profile(name, kw / daily_kwh, peak_kw / daily_kwh, description, daily_kwh)


def steady_shares(night_share: float | None) -> np.ndarray:
    """Spread 1 over the 24 hours, with ``night_share`` percent of it from 18:00 to 06:00."""
    night = (DEFAULT_NIGHT_SHARE if night_share is None else night_share) / 100
    return np.where(_IS_NIGHT, night, 1 - night) / 12


def even_profile(night_share: float | None) -> Profile:
    """Make a load that is steady by day and steady by night."""
    shares = steady_shares(night_share)
    at_night = 100 * shares[_IS_NIGHT].sum()
    description = f"a steady load, with {at_night:g}% of it between 18:00 and 06:00"
    return Profile(EVEN, shares.reshape(1, 24), shares.max(), description, takes_night_share=True)


def pump_profile() -> Profile:
    """Give the draw on a tank, which the pump fills whenever the sun allows."""
    shares = steady_shares(night_share=0)
    description = (
        "a pump that follows the sun, and fills a tank from which water is drawn steadily between "
        "06:00 and 18:00; the load is the electricity that lifts a day's water"
    )
    return Profile(PUMP, shares.reshape(1, 24), shares.max(), description, least_autonomy=TANK_DAYS)
