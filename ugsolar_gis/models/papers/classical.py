"""The Ångström-type relations that the papers compare theirs with."""

import numpy as np

from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.papers.printed import printed_table
from ugsolar_gis.models.relations import relation


def _coefficients(name: str) -> tuple[float, ...]:
    row = printed_table("classical")[name]
    return tuple(float(row[term]) for term in ("intercept", "cos_lat", "rsh", "rsh2"))


def classical(name: str) -> Model:
    """One of the Ångström-type relations of ``data/classical.csv``."""
    a, g, b, c = _coefficients(name)
    terms = zip((a, g, b, c), ("", " cos φ", " RSH", " RSH²"), strict=True)
    title = "kT = " + " + ".join(f"{value:g}{term}" for value, term in terms if value)

    def solve(columns: dict[str, np.ndarray], places: Places) -> np.ndarray:
        return a + g * np.cos(np.radians(places.lat)) + (b + c * columns["rsh"]) * columns["rsh"]

    return relation(name, title, printed_table("classical")[name]["source"], solve)


def mubiru_inverse() -> Model:
    """Mubiru's quadratic solved for sunshine: Eqs. 5-7 of the sunshine paper."""
    a, _, b, c = _coefficients("mubiru")

    def solve(columns: dict[str, np.ndarray], places: Places) -> np.ndarray:
        return (np.sqrt(np.maximum(b * b + 4 * c * (columns["kt"] - a), 0)) - b) / (2 * c)

    title = "Sunshine from clearness: Mubiru's quadratic, inverted"
    return relation("mubiru-inverse", title, classical("mubiru").source, solve, ("kt",))
