"""The built-in appliance lists, with days that vary as a real site's do."""

import re
from functools import cache
from pathlib import Path

import numpy as np

from ugsolar_gis.feedback import without_feedback
from ugsolar_gis.inputs.profiles.appliance_columns import appliance_columns
from ugsolar_gis.inputs.profiles.appliances import read_appliances
from ugsolar_gis.inputs.profiles.profile import Profile
from ugsolar_gis.inputs.profiles.profile_sheet import open_profile_sheet
from ugsolar_gis.options.groups import TableFile
from ugsolar_gis.solar.weather import YEARS, persistent_series

PRESETS = ("health-centre-2", "health-centre-3", "health-centre-4", "school", "village")
HEALTH_AUTONOMY = 2.0  # days
HEALTH_GUIDELINE = (
    "Harper et al., Requirements and Guidelines for Installation of Off-Grid Solar Systems for "
    "Public Facilities (World Bank, 2020); not checked against its text"
)
# The daily totals of a year at a Ugandan mini-grid: their spread over their mean, and the
# correlation of one day with the next.
DAILY_SPREAD = 0.33
DAILY_PERSISTENCE = 0.48
_SEED = 2
# Such as 'HC III', 'H/C 2' or 'Health Centre Level IV'. People also type 1 for I.
_LEVEL = re.compile(
    r"(?<![a-z])(?:h\W?c|health\W*(?:cent(?:re|er)|ctr))[\W_]*(?:level\W*)?"
    r"(iv|iii|ii|111|11|1v|[234])(?![a-z\d])",
    re.IGNORECASE,
)
_NUMERALS = {"ii": "2", "11": "2", "iii": "3", "111": "3", "iv": "4", "1v": "4"}


def preset_of_level(text: str, *, alone: bool = False) -> str | None:
    """Name the preset for the level of health centre that a text holds, or is ``alone``.

    A text with two levels, such as an old and a new one, names none.

    >>> [preset_of_level(text) for text in ("Awach HC IV", "Health Centre III", "H/C 2", "Clinic")]
    ['health-centre-4', 'health-centre-3', 'health-centre-2', None]
    """
    text = text.replace("_", " ").strip(" .")
    if alone and not _LEVEL.fullmatch(text):
        return None
    levels = {_NUMERALS.get(numeral.lower(), numeral) for numeral in _LEVEL.findall(text)}
    return f"health-centre-{levels.pop()}" if len(levels) == 1 else None


@cache
def read_preset(name: str) -> Profile:
    """Read a built-in appliance list, and repeat its week over years of days that vary."""
    with without_feedback():
        sheet = open_profile_sheet(Path(__file__).parent / "data" / f"{name}.csv", TableFile())
        week = read_appliances(sheet, appliance_columns(sheet) or {}, night_share=None)
    factors = _daily_factors()
    shares = np.resize(week.shares, (len(factors), 24)) * factors[:, None]
    shares /= shares.sum() / len(shares)
    return week._replace(
        name=name,
        shares=shares,
        peak=max(week.peak, shares.max()),
        description=" ".join(sheet.title),
        least_autonomy=HEALTH_AUTONOMY if name.startswith("health") else 0,
    )


def _daily_factors() -> np.ndarray:
    """Make each day's load over the mean: a seeded, log-normal, autoregressive series."""
    series = persistent_series(np.random.default_rng(_SEED), 365 * YEARS, DAILY_PERSISTENCE)
    return np.exp(np.sqrt(np.log(1 + DAILY_SPREAD**2)) * series)
