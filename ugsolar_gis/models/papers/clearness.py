"""The 91 clearness equations of the companion paper, and the audit that marks the unusable."""

from dataclasses import replace
from functools import cache

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.models.calibrated import clearness
from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.papers.printed import printed_numbers, printed_table, study_box
from ugsolar_gis.models.regression.forms import FORMS, Equation
from ugsolar_gis.models.relations import relation
from ugsolar_gis.solar.periods import MONTHS

SOURCE = (
    "Mundu, Nnamchi and Ukagwu, Algorithmized modelling, simulation and validation of "
    "clearness index in four regions of Uganda"
)
SCOPES = ("national", "northern", "eastern", "central", "western", "tororo", "mbarara")
TIMES = (*(month.name for month in MONTHS), "year")
# The two station equations hold near their stations; the paper gives them no box.
_STATIONS = {"tororo": (0.75, 34.2), "mbarara": (-0.58, 30.67)}
_STATION_REACH = 0.25  # degrees
# Sound equations agree with the relation they were fitted to within 0.03; the rest miss by more
# than 0.08.
_TOLERANCE = 0.05


def _box(scope: str) -> tuple[float, float, float, float]:
    if scope not in _STATIONS:
        return study_box(scope.title())
    (lat, lon), reach = _STATIONS[scope], _STATION_REACH
    return lon - reach, lat - reach, lon + reach, lat + reach


def _equation(scope: str, time: str) -> Equation:
    return Equation(FORMS["clearness"], printed_numbers("clearness", f"{scope}-{time}"))


@cache
def fault(scope: str, time: str) -> str:
    """Why an equation is unusable as printed, or "" if it is sound.

    It is evaluated over its latitudes and RSH from 0.3 to 0.8.
    """
    for term, text in printed_table("clearness")[f"{scope}-{time}"].items():
        try:
            float(text or 0)
        except ValueError:
            return f"its coefficient {term} is printed as '{text}', which is not a number"
    _, south, _, north = _box(scope)
    lat, rsh = np.meshgrid(np.linspace(south, north, 9), np.linspace(0.3, 0.8, 11))
    kt, expected = _equation(scope, time)({"lat": lat, "rsh": rsh}), clearness(lat, rsh)
    worst = np.unravel_index(np.abs(kt - expected).argmax(), kt.shape)
    if abs(kt[worst] - expected[worst]) <= _TOLERANCE:
        return ""
    return (
        f"it gives kT = {kt[worst]:.3g} at RSH {rsh[worst]:.2f} and latitude {lat[worst]:.2f}, "
        f"where about {expected[worst]:.2f} is right"
    )


def check_usable(scope: str, time: str) -> None:
    if why := fault(scope, time):
        others = [(scope, "year"), ("national", time), ("national", "year")]
        instead = next("-".join(other) for other in others if not fault(*other))
        raise UgsolarError(
            f"The equation clearness-{scope}-{time} is unusable as printed: {why}. "
            f"Use `model='clearness-{instead}'` instead."
        )


def clearness_model(scope: str, time: str | None = None) -> Model:
    """One equation for all periods or, with no ``time``, each period's own."""

    def solve(columns: dict[str, np.ndarray], places: Places) -> np.ndarray:
        chosen = time or TIMES[(places.period.month or 13) - 1]
        check_usable(scope, chosen)
        return _equation(scope, chosen)(columns)

    name = f"clearness-{scope}-{time}" if time else f"clearness-{scope}"
    title = f"kT from RSH and latitude, {scope.title()}, {time or 'by month'}"
    return replace(relation(name, title, SOURCE, solve), boxes={"": _box(scope)})
