"""The papers' regression forms, each a table of terms."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ugsolar_gis.errors import UgsolarError

Term = tuple[int, ...]
Columns = Mapping[str, np.ndarray | float]

# Variables that are functions of a column; the others are columns themselves.
_DERIVED: dict[str, tuple[str, Callable[[np.ndarray], np.ndarray]]] = {
    "cos_lat": ("lat", lambda lat: np.cos(np.radians(lat))),
    "sin_lon": ("lon", lambda lon: np.sin(np.radians(lon))),
    **{f"ln_{name}": (name, np.log) for name in ("rsh", "tmax", "rh")},
}


@dataclass(frozen=True)
class Form:
    """``target`` as a sum of terms, each a product of powers of ``variables``."""

    name: str
    target: str
    variables: tuple[str, ...]
    terms: tuple[Term, ...]
    logarithmic: bool = False

    @property
    def inputs(self) -> tuple[str, ...]:
        """The columns that the form reads."""
        return tuple(_DERIVED.get(name, (name,))[0] for name in self.variables)

    @property
    def term_names(self) -> list[str]:
        def factor(variable: str, power: int) -> str:
            return variable if power == 1 else f"{variable}^{power}"

        return [
            "*".join(factor(v, p) for v, p in zip(self.variables, term, strict=True) if p)
            or "intercept"
            for term in self.terms
        ]

    def values(self, columns: Columns) -> list[np.ndarray]:
        """The variables' values, in float64: Eq. 5's coefficients cancel from 3e5 to 0.5."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return [
                _DERIVED.get(name, (name, np.asarray))[1](np.asarray(columns[source], float))
                for name, source in zip(self.variables, self.inputs, strict=True)
            ]


@dataclass(frozen=True)
class Equation:
    """A form with coefficients, which apply to ``(variable - centre) / scale``."""

    form: Form
    coefficients: Sequence[float]
    centre: Sequence[float] | None = None
    scale: Sequence[float] | None = None

    def __call__(self, columns: Columns) -> np.ndarray:
        values = self.form.values(columns)
        if self.centre is not None and self.scale is not None:
            values = [(v - c) / s for v, c, s in zip(values, self.centre, self.scale, strict=True)]
        total = np.zeros(())
        with np.errstate(invalid="ignore", over="ignore"):
            for coefficient, term in zip(self.coefficients, self.form.terms, strict=True):
                total = total + coefficient * product(values, term)
            return np.exp(total) if self.form.logarithmic else total


def product(values: Sequence[np.ndarray], term: Term) -> np.ndarray:
    """One term's value."""
    result = np.ones(())
    for value, power in zip(values, term, strict=True):
        if power:
            result = result * value**power
    return result


def _form(name: str, target: str, variables: str, terms: str, logarithmic: bool = False) -> Form:
    """Build a form from terms written as digits, one power per variable; drop unused variables."""
    powers = np.array([[int(digit) for digit in term] for term in terms.split()])
    used = np.flatnonzero(powers.any(axis=0))
    names = tuple(variables.split()[i] for i in used)
    return Form(name, target, names, tuple(map(tuple, powers[:, used].tolist())), logarithmic)


_WEATHER = "rsh tmax rh"
_NIGERIAN = {
    1: "000 100 010 102 462",
    2: "000 100 010 001 101 241",
    3: "000 100 010 001 103 241 305",
    4: "000 100 010 001 103 241 305 618",
    5: "000 110",
    6: "000 001 110",
    7: "000 100 010 001",
    8: "000 100 010 001",
    9: "000 100 010 110 011 111",
    10: "000 100 010 001 110 101 011 111",
}
NESTED, GENERAL = "nested", "nigeria-11"
# Eqs. 5 and 4 of the isodose paper; Eq. 4 with the two terms that only its Eq. 6 shows.
NESTED_RSH = _form(NESTED, "rsh", "cos_lat sin_lon", "00 10 01 11 20 02")
NESTED_KT = _form(NESTED, "kt", "cos_lat sin_lon rsh", "000 100 010 001 110 101 011 200 020 002")
FORMS = {
    form.name: form
    for form in (
        _form("angstrom", "kt", "rsh", "0 1"),
        _form("quadratic", "kt", "rsh", "0 1 2"),
        _form("clearness", "kt", "cos_lat rsh", "00 10 01 11 20 02 21 12 30 03"),
        _form(
            "sunshine",
            "sunshine_h",
            "lat kt",
            "00 10 01 11 20 02 21 12 30 03 31 13 40 04 41 14 50 05",
        ),
        *(
            _form("nigeria-8", "ghi", "ln_rsh ln_tmax ln_rh", terms, logarithmic=True)
            if number == 8
            else _form(f"nigeria-{number}", "kt", _WEATHER, terms)
            for number, terms in _NIGERIAN.items()
        ),
    )
}


def general_form(terms: str | Sequence[str] | None) -> Form:
    """Eq. 11 of Eyube, Najoji and Haruna, with the chosen subscripts and an intercept.

    >>> general_form("100,012").term_names
    ['intercept', 'rsh', 'tmax*rh^2']
    """
    chosen = re.split(r"[\s,]+", terms.strip()) if isinstance(terms, str) else list(terms or ())
    if not set(chosen) - {"000"} or not all(re.fullmatch("[0-8]{3}", term) for term in chosen):
        raise UgsolarError(
            f"{GENERAL} needs `terms`: for each term three digits from 0 to 8, the powers of "
            "relative sunshine, maximum temperature and humidity. Example: `terms='100,010,102'`"
        )
    return _form(GENERAL, "kt", _WEATHER, " ".join(dict.fromkeys(["000", *chosen])))
