"""One least-squares engine for every form."""

from itertools import product
from math import comb, prod

import numpy as np

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.models.regression.forms import Columns, Equation, Form, Term, term_value

_DEPENDENT = 1e-9  # a unit column with less than this left, after the earlier ones, adds nothing
_NOISE = 1e-12  # a variable that spreads less than this is constant
_SCALED_DECIMALS = 14


def fit_form(form: Form, columns: Columns, *, drop_dependent: bool = False) -> Equation:
    """Fit ``form`` to rows without gaps.

    Variables are centred and scaled first: near the equator 1, cos φ and cos² φ agree to six
    digits. A term that the earlier ones already explain is refused or, with ``drop_dependent``,
    given a coefficient of zero.
    """
    values = form.values(columns)
    target = np.asarray(columns[form.target], float)
    if target.size <= len(form.terms):
        raise UgsolarError(
            f"Too few rows: {form.name} has {len(form.terms)} coefficients and needs at least "
            f"{len(form.terms) + 1} complete rows, but there are {target.size}. "
            "Add data or choose a form with fewer terms."
        )
    may_centre = _keeps_its_terms_when_shifted(form)
    centres, scales, scaled_values = [], [], []
    for value in values:
        centre = float(value.mean()) if may_centre else 0.0
        spread = float(np.abs(value - centre).max())
        # A constant variable's rounding noise must not be scaled up into a signal.
        scale = spread if spread > _NOISE * max(abs(centre), 1) else 1.0
        centres.append(centre)
        scales.append(scale)
        scaled_values.append(((value - centre) / scale).round(_SCALED_DECIMALS))

    # The design matrix has a row for each observation and, for each term, a column of length 1.
    design = np.empty((target.size, len(form.terms)))
    for column, term in enumerate(form.terms):
        design[:, column] = term_value(scaled_values, term)
    column_lengths = np.linalg.norm(design, axis=0)
    design /= np.where(column_lengths > 0, column_lengths, 1)

    kept = _independent_columns(design)
    if len(kept) < len(form.terms) and not drop_dependent:
        raise _rank_error(form, values, kept)
    observed = np.log(target) if form.logarithmic else target
    solution, *_ = np.linalg.lstsq(design[:, kept], observed, rcond=None)
    coefficients = np.zeros(len(form.terms))
    coefficients[kept] = solution / column_lengths[kept]
    return Equation(form, coefficients.tolist(), centres, scales)


def _independent_columns(design: np.ndarray) -> list[int]:
    """List the columns that each add something to those listed before them."""
    triangle = np.asarray(np.linalg.qr(design, mode="r"))  # the same columns, in fewer rows
    kept: list[int] = []
    for column in range(len(triangle.T)):
        unexplained = abs(np.linalg.qr(triangle[:, [*kept, column]]).R[-1, -1])
        if unexplained > _DEPENDENT:
            kept.append(column)
    return kept


def _rank_error(form: Form, values: list[np.ndarray], kept: list[int]) -> UgsolarError:
    """Make the error for a fit in which only the terms ``kept`` can be told apart."""
    lost_terms = [name for i, name in enumerate(form.term_names) if i not in kept]
    constant_inputs = [
        name for name, value in zip(form.inputs, values, strict=True) if np.ptp(value) < _NOISE
    ]
    if constant_inputs:
        cause = f"{join_briefly(constant_inputs)} does not vary"
    else:
        cause = "the rows vary too little"
    return UgsolarError(
        f"The fit of {form.name} is rank deficient: {cause}, so the data cannot tell "
        f"{join_briefly(lost_terms)} from the other terms. Add stations at other places or choose "
        "a simpler form."
    )


def _lower_terms(term: Term) -> list[Term]:
    """List the terms that a term expands into when its variables are shifted.

    >>> _lower_terms((1, 1))
    [(0, 0), (0, 1), (1, 0), (1, 1)]
    """
    return list(product(*(range(power + 1) for power in term)))


def _keeps_its_terms_when_shifted(form: Form) -> bool:
    return all(lower in form.terms for term in form.terms for lower in _lower_terms(term))


def plain_coefficients(equation: Equation) -> dict[str, float]:
    """Give the coefficients of the unscaled variables, as a paper would print them."""
    form = equation.form
    centres = equation.centre or [0.0] * len(form.variables)
    scales = equation.scale or [1.0] * len(form.variables)
    plain = dict.fromkeys(form.terms, 0.0)
    for coefficient, term in zip(equation.coefficients, form.terms, strict=True):
        for lower_term in plain.keys() & _lower_terms(term):
            # By the binomial theorem, each is the coefficient of x^k in ((x - centre) / scale)^n.
            factors = [
                comb(n, k) * (-centre) ** (n - k) / scale**n
                for n, k, centre, scale in zip(term, lower_term, centres, scales, strict=True)
            ]
            plain[lower_term] += coefficient * prod(factors)
    return dict(zip(form.term_names, plain.values(), strict=True))
