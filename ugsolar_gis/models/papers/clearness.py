"""The 91 clearness equations of the companion paper, and the audit that marks the unusable."""

from dataclasses import replace
from functools import cache

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.models.calibrated import clearness_from_sunshine
from ugsolar_gis.models.chain import ALL_REGIONS, Box, Model, Places
from ugsolar_gis.models.papers.printed_tables import printed_numbers, printed_table, study_box
from ugsolar_gis.models.regression.forms import FORMS, Equation
from ugsolar_gis.models.relations import relation_model
from ugsolar_gis.solar.periods import MONTHS

SOURCE = (
    "Mundu, Nnamchi and Ukagwu, Algorithmized modelling, simulation and validation of "
    "clearness index in four regions of Uganda"
)
SCOPES = ("national", "northern", "eastern", "central", "western", "tororo", "mbarara")
TIMES = (*(month.name for month in MONTHS), "year")
# The two station equations hold near their stations; the paper gives them no box.
_STATIONS = {"tororo": (0.75, 34.2), "mbarara": (-0.58, 30.67)}  # latitude and longitude
_STATION_REACH = 0.25  # degrees
# Sound equations agree with the relation they were fitted to within 0.03; the rest miss by more
# than 0.08.
_KT_TOLERANCE = 0.05


def _fitted_box(scope: str) -> Box:
    if scope not in _STATIONS:
        return study_box(scope.title())
    lat, lon = _STATIONS[scope]
    return lon - _STATION_REACH, lat - _STATION_REACH, lon + _STATION_REACH, lat + _STATION_REACH


def _printed_equation(scope: str, time: str) -> Equation:
    return Equation(FORMS["clearness"], printed_numbers("clearness", f"{scope}-{time}"))


@cache
def why_unusable(scope: str, time: str) -> str | None:
    """Say why an equation is unusable as printed. None if it is sound.

    It is evaluated over its latitudes and RSH from 0.3 to 0.8.
    """
    for term, text in printed_table("clearness")[f"{scope}-{time}"].items():
        try:
            float(text or 0)
        except ValueError:
            return f"its coefficient {term} is printed as '{text}', which is not a number"
    _, south, _, north = _fitted_box(scope)
    lat, rsh = np.meshgrid(np.linspace(south, north, 9), np.linspace(0.3, 0.8, 11))
    equation = _printed_equation(scope, time)
    kt = equation({"lat": lat, "rsh": rsh})
    expected_kt = clearness_from_sunshine(lat, rsh)
    miss = np.abs(kt - expected_kt)
    worst = np.unravel_index(miss.argmax(), miss.shape)
    if miss[worst] <= _KT_TOLERANCE:
        return None
    return (
        f"it gives kT = {kt[worst]:.3g} at RSH {rsh[worst]:.2f} and latitude {lat[worst]:.2f}, "
        f"where about {expected_kt[worst]:.2f} is right"
    )


def check_usable(scope: str, time: str) -> None:
    """Refuse an equation that is unusable as printed, and name the nearest sound one."""
    reason = why_unusable(scope, time)
    if reason is None:
        return
    alternatives = [(scope, "year"), ("national", time), ("national", "year")]
    other_scope, other_time = next(other for other in alternatives if why_unusable(*other) is None)
    raise UgsolarError(
        f"The equation clearness-{scope}-{time} is unusable as printed: {reason}. "
        f"Use `model='clearness-{other_scope}-{other_time}'` instead."
    )


def clearness_model(scope: str, time: str | None = None) -> Model:
    """Make a model of one equation for all periods or, with no ``time``, of each period's own."""

    def solve(columns: dict[str, np.ndarray], places: Places) -> np.ndarray:
        if time is not None:
            equation_time = time
        elif places.period.month is None:
            equation_time = "year"
        else:
            equation_time = MONTHS[places.period.month - 1].name
        check_usable(scope, equation_time)
        equation = _printed_equation(scope, equation_time)
        return equation(columns)

    name = f"clearness-{scope}" if time is None else f"clearness-{scope}-{time}"
    title = f"kT from RSH and latitude, {scope.title()}, {time or 'by month'}"
    model = relation_model(name, title, SOURCE, solve)
    return replace(model, boxes={ALL_REGIONS: _fitted_box(scope)})
