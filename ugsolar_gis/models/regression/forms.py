"""The papers' regression forms, each a table of terms."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ugsolar_gis.errors import UgsolarError

Term = tuple[int, ...]  # the power of each of a form's variables
Columns = Mapping[str, np.ndarray | float]


class _Variable(NamedTuple):
    """The column that a variable comes from, and the function that makes it of that."""

    column: str
    function: Callable[[np.ndarray], np.ndarray]


_DERIVED_VARIABLES = {
    "cos_lat": _Variable("lat", lambda lat: np.cos(np.radians(lat))),
    "sin_lon": _Variable("lon", lambda lon: np.sin(np.radians(lon))),
    "ln_rsh": _Variable("rsh", np.log),
    "ln_tmax": _Variable("tmax", np.log),
    "ln_rh": _Variable("rh", np.log),
}


def _variable_named(name: str) -> _Variable:
    """Find a derived variable. Any other is a column itself."""
    return _DERIVED_VARIABLES.get(name, _Variable(name, np.asarray))


@dataclass(frozen=True)
class Form:
    """``target`` as a sum of terms, each a product of powers of ``variables``."""

    name: str
    target: str
    variables: tuple[str, ...]
    terms: tuple[Term, ...]
    logarithmic: bool = False  # whether the sum is the target's logarithm

    @property
    def inputs(self) -> tuple[str, ...]:
        """The columns that the form reads."""
        return tuple(_variable_named(name).column for name in self.variables)

    @property
    def term_names(self) -> list[str]:
        """The terms in words, such as ``tmax*rh^2``."""
        return [self._term_name(term) for term in self.terms]

    def _term_name(self, term: Term) -> str:
        factors = []
        for variable, power in zip(self.variables, term, strict=True):
            if power == 1:
                factors.append(variable)
            elif power != 0:
                factors.append(f"{variable}^{power}")
        return "*".join(factors) if factors else "intercept"

    def values(self, columns: Columns) -> list[np.ndarray]:
        """Give the variables' values, in float64: Eq. 5's coefficients cancel from 3e5 to 0.5."""
        values = []
        with np.errstate(divide="ignore", invalid="ignore"):
            for name in self.variables:
                variable = _variable_named(name)
                values.append(variable.function(np.asarray(columns[variable.column], float)))
        return values


@dataclass(frozen=True)
class Equation:
    """A form with coefficients, which apply to ``(variable - centre) / scale``."""

    form: Form
    coefficients: Sequence[float]
    centre: Sequence[float] | None = None
    scale: Sequence[float] | None = None

    def __call__(self, columns: Columns) -> np.ndarray:
        """Predict the form's target from columns."""
        values = self.form.values(columns)
        if self.centre is not None and self.scale is not None:
            values = [
                (value - centre) / scale
                for value, centre, scale in zip(values, self.centre, self.scale, strict=True)
            ]
        total = np.zeros(())
        with np.errstate(invalid="ignore", over="ignore"):
            for coefficient, term in zip(self.coefficients, self.form.terms, strict=True):
                total = total + coefficient * term_value(values, term)
            return np.exp(total) if self.form.logarithmic else total


def term_value(values: Sequence[np.ndarray], term: Term) -> np.ndarray:
    """Multiply the variables' values, each raised to its power in one term."""
    result = np.ones(())
    for value, power in zip(values, term, strict=True):
        if power != 0:
            result = result * value**power
    return result


def _form(name: str, target: str, variables: str, terms: str, logarithmic: bool = False) -> Form:
    """Build a form from terms written as digits, one power per variable; drop unused variables.

    >>> _form("example", "kt", "rsh tmax rh", "000 100 102").term_names
    ['intercept', 'rsh', 'rsh*rh^2']
    """
    powers = np.array([list(map(int, term)) for term in terms.split()])  # by term and variable
    used = np.flatnonzero(powers.any(axis=0))
    used_variables = tuple(variables.split()[i] for i in used)
    used_powers = tuple(tuple(term) for term in powers[:, used].tolist())
    return Form(name, target, used_variables, used_powers, logarithmic)


NESTED = "nested"
GENERAL = "nigeria-11"
# Eqs. 5 and 4 of the isodose paper; Eq. 4 with the two terms that only its Eq. 6 shows.
NESTED_RSH = _form(NESTED, "rsh", "cos_lat sin_lon", "00 10 01 11 20 02")
NESTED_KT = _form(NESTED, "kt", "cos_lat sin_lon rsh", "000 100 010 001 110 101 011 200 020 002")

_WEATHER = "rsh tmax rh"
_SUNSHINE_TERMS = "00 10 01 11 20 02 21 12 30 03 31 13 40 04 41 14 50 05"
_FIXED_FORMS = (
    _form("angstrom", "kt", "rsh", "0 1"),
    _form("quadratic", "kt", "rsh", "0 1 2"),
    _form("clearness", "kt", "cos_lat rsh", "00 10 01 11 20 02 21 12 30 03"),
    _form("sunshine", "sunshine_h", "lat kt", _SUNSHINE_TERMS),
    _form("nigeria-1", "kt", _WEATHER, "000 100 010 102 462"),
    _form("nigeria-2", "kt", _WEATHER, "000 100 010 001 101 241"),
    _form("nigeria-3", "kt", _WEATHER, "000 100 010 001 103 241 305"),
    _form("nigeria-4", "kt", _WEATHER, "000 100 010 001 103 241 305 618"),
    _form("nigeria-5", "kt", _WEATHER, "000 110"),
    _form("nigeria-6", "kt", _WEATHER, "000 001 110"),
    _form("nigeria-7", "kt", _WEATHER, "000 100 010 001"),
    _form("nigeria-8", "ghi", "ln_rsh ln_tmax ln_rh", "000 100 010 001", logarithmic=True),
    _form("nigeria-9", "kt", _WEATHER, "000 100 010 110 011 111"),
    _form("nigeria-10", "kt", _WEATHER, "000 100 010 001 110 101 011 111"),
)
FORMS = {form.name: form for form in _FIXED_FORMS}
_INTERCEPT = "000"


def general_form(terms: str | Sequence[str] | None) -> Form:
    """Build Eq. 11 of Eyube, Najoji and Haruna, with the chosen subscripts and an intercept.

    >>> general_form("100,012").term_names
    ['intercept', 'rsh', 'tmax*rh^2']
    """
    if isinstance(terms, str):
        terms = re.split(r"[\s,]+", terms.strip())
    chosen = [term for term in terms or () if term != _INTERCEPT]
    if not chosen or not all(re.fullmatch("[0-8]{3}", term) for term in chosen):
        raise UgsolarError(
            f"{GENERAL} needs `terms`: for each term three digits from 0 to 8, the powers of "
            "relative sunshine, maximum temperature and humidity. Example: `terms='100,010,102'`"
        )
    distinct_terms = dict.fromkeys([_INTERCEPT, *chosen])  # in their order
    return _form(GENERAL, "kt", _WEATHER, " ".join(distinct_terms))
