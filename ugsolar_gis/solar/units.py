"""The variables that are mapped, and the units that irradiation arrives in."""

import re
import unicodedata

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.notes import Caution
from ugsolar_gis.solar.periods import ANNUAL, WORST, Period
from ugsolar_gis.solar.sun import GHI_PER_SPP

GHI_UNIT = "kWh/m2/day"
TITLES = {
    "spp": "Solar power potential",
    "ghi": "Global horizontal irradiation",
    "kt": "Clearness index",
    "rsh": "Relative sunshine",
    "pv": "PV specific yield",
}
SPP_NOTE = Caution(
    "SPP is the peak of a 12-hour half-sine day with the same energy, not a 24-hour mean: "
    "GHI in kWh/m²/day = SPP × 24/π / 1000.",
    "SPP is the peak of a 12-hour half-sine day, not a 24-hour mean: 131 W/m² is 1 kWh/m²/day.",
)
UNIT_CHOICES = "kWh/m2/day, kWh/m2/year, MJ/m2/day, Wh/m2/day, W/m2 (a 24-hour mean), spp"

TYPICAL_GHI = (0.7, 9.5)  # kWh/m²/day: the range that a typical value lies in
HIGHEST_GHI = 13.5  # kWh/m²/day: no daily total on Earth is higher

# The kWh/m² in each unit of energy.
_KWH_PER = {
    "kwh/m2": 1.0,
    "wh/m2": 1e-3,
    "mwh/m2": 1e3,
    "mj/m2": 1 / 3.6,
    "kj/m2": 1 / 3600,
    "j/m2": 1 / 3.6e6,
    "j/cm2": 1 / 360,
    "cal/cm2": 0.041840 / 3.6,
    "ly": 0.041840 / 3.6,
}
_DAYS_PER = {"day": 1.0, "month": 365 / 12, "year": 365.0, "hour": 1 / 24}
# The kWh/m²/day in each unit of power.
GHI_PER_POWER_UNIT = {"w/m2": 0.024, "kw/m2": 24.0, "spp": GHI_PER_SPP}
_SPAN_SPELLINGS = {
    "d": "day",
    "mo": "month",
    "y": "year",
    "yr": "year",
    "a": "year",
    "annum": "year",
    "h": "hour",
    "hr": "hour",
}


def unit_of(variable: str, period: Period) -> str:
    """Give the unit that a variable is reported in: plain ASCII, which any spreadsheet opens."""
    if variable == "spp":
        return "W/m2"
    if variable == "ghi":
        return GHI_UNIT
    if variable != "pv":
        return "fraction"
    if period == WORST or len(period.days) == 1:
        return "kWh/kWp/day"
    if period == ANNUAL:
        return "kWh/kWp/year"
    return "kWh/kWp/month"


def pretty_unit(unit: str) -> str:
    """Write a unit for people to read."""
    return unit.replace("m2", "m²")


def with_unit(words: str, unit: str, link: str = " ") -> str:
    """Follow a figure or a title with its unit, if that is one that people would say.

    >>> with_unit("5.9", "kWh/m2/day"), with_unit("Clearness", "fraction", link=", in ")
    ('5.9 kWh/m²/day', 'Clearness')
    """
    if unit in ("fraction", "unknown"):
        return words
    return f"{words}{link}{pretty_unit(unit)}"


def irradiation_unit(text: str) -> str | None:
    """Give the standard spelling of a unit of irradiation, or None if it is no such unit.

    >>> [irradiation_unit(u) for u in ("kW-hr/m^2/day", "MJ m-2 d-1", "W m**-2", "metres")]
    ['kwh/m2/day', 'mj/m2/day', 'w/m2', None]
    """
    words = _unit_words(text)
    spans = [word for word in words if word in _DAYS_PER]
    base = "/".join(word for word in words if word not in _DAYS_PER)
    if base in ("kwh", "wh", "mj", "kj"):  # column names such as ghi_mj leave out the area
        base += "/m2"
    if base in GHI_PER_POWER_UNIT and not spans:
        return base
    if base in _KWH_PER and len(spans) <= 1:
        return "/".join([base, *spans])
    return None


def _unit_words(text: str) -> list[str]:
    """Split a unit into its words, each in its standard spelling.

    >>> _unit_words("kW-hr per sq m per yr")
    ['kwh', 'm2', 'year']
    """
    plain = unicodedata.normalize("NFKC", text).lower().replace("−", "-")  # also m² to m2
    plain = re.sub(r"[\^*{}]", "", plain)  # m^2, m**2, m^{2}
    plain = re.sub(r"w[-. ]?h(ours?|rs?)?\b", "wh", plain)  # W-hr, W hours
    plain = re.sub(r"langleys?", "ly", plain)
    plain = re.sub(r"sq\.? ?m", "m2", plain)
    plain = re.sub(r"(c?m)-2", r" \g<1>2 ", plain)  # MJm-2
    plain = plain.replace("-1", " ")  # d-1
    words = re.split(r"[\s/_.·()\[\]]+", plain)
    return [_SPAN_SPELLINGS.get(word, word) for word in words if word not in ("", "per")]


def yield_unit(text: str) -> str | None:
    """Give the unit of irradiation that has the same numbers as a unit of PV yield, or None.

    >>> yield_unit("kWh/kWp/year"), yield_unit("kWh/m2")
    ('kwh/m2/year', None)
    """
    per_kilowatt = r"(?i)(?<=h)\W*(per )?kW(p|-1)?\b"  # after kWh: /kWp, per kW, kW-1
    per_square_metre, replacements = re.subn(per_kilowatt, "/m2", text)
    if replacements == 0:
        return None
    return irradiation_unit(per_square_metre)


def require_known_unit(unit: str, what: str) -> str:
    """Give the standard spelling of the unit of ``what``, and refuse an unknown one."""
    standard = irradiation_unit(unit)
    if standard is None:
        raise UgsolarError(f"Unknown unit '{unit}' for {what}. Give `unit`: {UNIT_CHOICES}.")
    return standard


def is_energy(standard: str) -> bool:
    """Tell whether a standard unit, such as kWh/m², leaves its span of time open."""
    return standard in _KWH_PER


def implausible_unit_error(what: str, unit: str, stored: float, daily: float) -> UgsolarError:
    """Make the error for ``stored`` values whose unit gives an unlikely ``daily`` GHI."""
    return UgsolarError(
        f"The values of {what} are around {stored:.4g}, which is not plausible in {unit} "
        f"({daily:.3g} {GHI_UNIT}). Give the true unit with `unit`: {UNIT_CHOICES}."
    )


def ghi_factor(
    standard: str, month_days: np.ndarray | float = _DAYS_PER["month"]
) -> np.ndarray | float:
    """Give the factor that turns values in a standard unit into kWh/m²/day.

    >>> round(19.8 * ghi_factor("mj/m2/day"), 6)
    5.5
    """
    if standard in GHI_PER_POWER_UNIT:
        return GHI_PER_POWER_UNIT[standard]
    energy, _, span = standard.rpartition("/")
    days = month_days if span == "month" else _DAYS_PER[span]
    return _KWH_PER[energy] / days
