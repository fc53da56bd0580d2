"""The Ångström-type relations that the papers compare theirs with.

The Ugandan papers' own tables reduce to one of them, Glover and McCulloch's, with 0.2707 in place
of its 0.29: kT = 0.2707 cos φ + 0.52 RSH. That is ``calibrated.clearness_from_sunshine``.
"""

from typing import NamedTuple

import numpy as np

from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.papers.printed_tables import printed_table
from ugsolar_gis.models.relations import relation_model


class _Coefficients(NamedTuple):
    """The coefficients of kT's terms, named as the columns of ``data/classical.csv`` are."""

    intercept: float
    cos_lat: float
    rsh: float
    rsh2: float


def _coefficients(name: str) -> _Coefficients:
    row = printed_table("classical")[name]
    return _Coefficients(*(float(row[column]) for column in _Coefficients._fields))


def classical_model(name: str) -> Model:
    """Make one of the Ångström-type relations of ``data/classical.csv``."""
    coefficients = _coefficients(name)
    symbols = ("", " cos φ", " RSH", " RSH²")
    terms = [
        f"{coefficient:g}{symbol}"
        for coefficient, symbol in zip(coefficients, symbols, strict=True)
        if coefficient != 0
    ]
    title = "kT = " + " + ".join(terms)

    def clearness(columns: dict[str, np.ndarray], places: Places) -> np.ndarray:
        rsh = columns["rsh"]
        sunless_kt = coefficients.intercept + coefficients.cos_lat * np.cos(np.radians(places.lat))
        kt_per_rsh = coefficients.rsh + coefficients.rsh2 * rsh
        return sunless_kt + kt_per_rsh * rsh

    return relation_model(name, title, printed_table("classical")[name]["source"], clearness)


def mubiru_inverse() -> Model:
    """Make Mubiru's quadratic, solved for sunshine: Eqs. 5-7 of the sunshine paper."""
    mubiru = _coefficients("mubiru")
    a, b, c = mubiru.intercept, mubiru.rsh, mubiru.rsh2  # kT = a + b RSH + c RSH²

    def sunshine(columns: dict[str, np.ndarray], places: Places) -> np.ndarray:
        discriminant = b * b + 4 * c * (columns["kt"] - a)
        return (np.sqrt(np.maximum(discriminant, 0)) - b) / (2 * c)

    title = "Sunshine from clearness: Mubiru's quadratic, inverted"
    source = printed_table("classical")["mubiru"]["source"]
    return relation_model("mubiru-inverse", title, source, sunshine, takes=("kt",))
