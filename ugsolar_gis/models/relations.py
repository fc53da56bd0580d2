"""Models that turn sunshine into clearness or back, and so need one of the two as input."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.models.calibrated import ATLAS, DOMAIN, calibrated
from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.papers.printed import printed_table

_DERIVED_NOTE = (
    "Where no measurement is given, this model takes its input from the calibrated model: "
    f"fitted to {ATLAS}, not measured."
)


def relation(
    name: str,
    title: str,
    source: str,
    solve: Callable[[dict[str, Any], Places], Any],
    takes: tuple[str, ...] = ("rsh",),
    **details: Any,
) -> Model:
    """A model whose ``solve`` gives rsh if it takes kt, and otherwise kt.

    The calibrated model stands in for sunshine or clearness that was not measured.
    """
    given = "kt" if "kt" in takes else "rsh"

    def sky(places: Places) -> tuple[Any, Any]:
        columns = {"lat": places.lat, "lon": places.lon, **places.measured}
        if given not in columns:
            columns[given] = calibrated().sky(places)[1 if given == "kt" else 0]
        if missing := [column for column in takes if column not in columns]:
            raise UgsolarError(
                f"The model {name} needs {' and '.join(missing)} at every place, so it cannot "
                "be mapped. Use it with `validate()` or `point()` and a table that has them."
            )
        solved = solve(columns, places)
        return (solved, columns["kt"]) if given == "kt" else (columns["rsh"], solved)

    predicts = "sunshine_h" if given == "kt" else "ghi"
    return Model(
        name, title, source, sky, (_DERIVED_NOTE,), DOMAIN,
        takes=takes, predicts=predicts, fitted_to=ATLAS, **details,
    )  # fmt: skip


def _coefficients(name: str) -> tuple[float, ...]:
    row = printed_table("classical")[name]
    return tuple(float(row[term]) for term in ("intercept", "cos_lat", "rsh", "rsh2"))


def classical(name: str) -> Model:
    """One of the Ångström-type relations of ``papers/data/classical.csv``."""
    a, g, b, c = _coefficients(name)
    terms = zip((a, g, b, c), ("", " cos φ", " RSH", " RSH²"), strict=True)
    title = "kT = " + " + ".join(f"{value:g}{term}" for value, term in terms if value)

    def solve(columns: dict[str, Any], places: Places) -> Any:
        return a + g * np.cos(np.radians(places.lat)) + (b + c * columns["rsh"]) * columns["rsh"]

    return relation(name, title, printed_table("classical")[name]["source"], solve)


def mubiru_inverse() -> Model:
    """Mubiru's quadratic solved for sunshine: Eqs. 5-7 of the sunshine paper."""
    a, _, b, c = _coefficients("mubiru")

    def solve(columns: dict[str, Any], places: Places) -> Any:
        return (np.sqrt(np.maximum(b * b + 4 * c * (columns["kt"] - a), 0)) - b) / (2 * c)

    title = "Sunshine from clearness: Mubiru's quadratic, inverted"
    return relation("mubiru-inverse", title, classical("mubiru").source, solve, ("kt",))
