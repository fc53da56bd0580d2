"""What an off-grid system is bought as, and what it costs over its life.

The batteries' and the inverter's figures are those that Columbia University's Sustainable
Engineering Lab assumed for a Ugandan mini-grid. They are not surveyed prices.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple


class Chemistry(NamedTuple):
    """A kind of battery."""

    usable_share: float  # of the nominal energy
    round_trip: float  # the share of what is stored that comes back
    life: float  # years
    price: float  # USD for each usable kWh


class Part(NamedTuple):
    """Something that is bought, and bought again when it wears out."""

    cost: float  # USD
    life: float  # years


CHEMISTRIES = {
    "lithium": Chemistry(usable_share=0.9, round_trip=0.9, life=10, price=400),  # a round price
    "lead-acid": Chemistry(usable_share=0.6, round_trip=0.8, life=5, price=300),
}
# Assumed, in percent. With heat and the battery they give PVGIS's off-grid ratio of about 0.67.
LOSSES = {
    "dust": 5,
    "mismatch and wiring": 4,
    "charge controller": 3,
    "inverter": 7,
    "inverter's idle draw": 3,
}
_SHARE_AFTER_LOSSES = math.prod(1 - loss / 100 for loss in LOSSES.values())
OFF_GRID_LOSSES = 100 * (1 - _SHARE_AFTER_LOSSES)  # percent
ARRAY_LIFE = 25  # years
INVERTER_LIFE = 10  # years
INVERTER_HEADROOM = 0.25  # over the peak
UPKEEP_SHARE = 0.02  # of the first cost, each year; assumed
_INVERTER_KW = (0.3, 0.5, 0.8, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 15)
_LARGE_INVERTER_STEP = 5  # kW
_SLACK = 1e-9  # so that a float's last digit buys nothing more


def module_count(pv_kwp: float, module_watts: float) -> int:
    """Count the whole modules that make up an array.

    >>> module_count(1.2, 400), module_count(1.21, 400)
    (3, 4)
    """
    return math.ceil(1000 * pv_kwp / module_watts - _SLACK)


def inverter_size(peak_kw: float) -> float:
    """Give the usual rating, in kW, that carries a peak with headroom.

    >>> inverter_size(0.8), inverter_size(0.81), inverter_size(13)
    (1, 1.5, 20)
    """
    needed_kw = peak_kw * (1 + INVERTER_HEADROOM) - _SLACK
    for rating in _INVERTER_KW:
        if rating >= needed_kw:
            return rating
    return _LARGE_INVERTER_STEP * math.ceil(needed_kw / _LARGE_INVERTER_STEP)


def round_up(size: float, digits: int = 3) -> float:
    """Round up to some significant digits.

    >>> round_up(13.4798), round_up(0.5), round_up(0)
    (13.5, 0.5, 0)
    """
    if size == 0:
        return size
    decimals = digits - 1 - math.floor(math.log10(size))
    scale = 10**decimals
    return round(math.ceil(size * scale - _SLACK) / scale, decimals)


def annuity_factor(rate: float, years: float) -> float:
    """Give the present value of 1 at the end of each year."""
    if rate == 0:
        return years
    return (1 - (1 + rate) ** -years) / rate


def lifetime_cost(parts: Iterable[Part], rate: float, years: float) -> float:
    """Give the present value of buying the parts, keeping them up and replacing them."""
    total = 0.0
    for part in parts:
        purchase_count = math.ceil(years / part.life - _SLACK)
        purchase_years = [n * part.life for n in range(purchase_count)]
        total += sum(part.cost / (1 + rate) ** year for year in purchase_years)
        total += UPKEEP_SHARE * part.cost * annuity_factor(rate, years)
    return total
