"""One least-squares engine for every form."""

from itertools import product as combinations
from math import comb, prod

import numpy as np

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.models.regression.forms import Columns, Equation, Form, product

_DEPENDENT = 1e-9  # a unit column with less than this left, after the earlier ones, adds nothing


def solve(form: Form, columns: Columns, *, drop_dependent: bool = False) -> Equation:
    """Fit ``form`` to rows without gaps.

    Variables are centred and scaled first: near the equator 1, cos φ and cos² φ agree to six
    digits. A term that the earlier ones already explain is refused or, with ``drop_dependent``,
    given a coefficient of zero.
    """
    values, target = form.values(columns), np.asarray(columns[form.target], float)
    if target.size <= len(form.terms):
        raise UgsolarError(
            f"Too few rows: {form.name} has {len(form.terms)} coefficients and needs at least "
            f"{len(form.terms) + 1} complete rows, but there are {target.size}. "
            "Add data or choose a form with fewer terms."
        )
    centred = _keeps_its_terms_when_shifted(form)
    centre = [float(v.mean()) if centred else 0.0 for v in values]
    scale = [float(np.abs(v - c).max()) for v, c in zip(values, centre, strict=True)]
    # A constant variable's rounding noise must not be scaled up into a signal.
    scale = [s if s > 1e-12 * max(abs(c), 1) else 1.0 for s, c in zip(scale, centre, strict=True)]
    scaled = [((v - c) / s).round(14) for v, c, s in zip(values, centre, scale, strict=True)]
    design = np.column_stack([product(scaled, term) + 0 * target for term in form.terms])
    size = np.linalg.norm(design, axis=0)
    design /= np.where(size > 0, size, 1)

    kept = _independent(design)
    if len(kept) < len(form.terms) and not drop_dependent:
        lost = [name for i, name in enumerate(form.term_names) if i not in kept]
        flat = [name for name, v in zip(form.inputs, values, strict=True) if np.ptp(v) < 1e-12]
        cause = f"{listing(flat)} does not vary" if flat else "the rows vary too little"
        raise UgsolarError(
            f"The fit of {form.name} is rank deficient: {cause}, so the data cannot tell "
            f"{listing(lost)} from the other terms. Add stations at other places or choose a "
            "simpler form."
        )
    coefficients = np.zeros(len(form.terms))
    wanted = np.log(target) if form.logarithmic else target
    coefficients[kept] = np.linalg.lstsq(design[:, kept], wanted, rcond=None)[0] / size[kept]
    return Equation(form, coefficients.tolist(), centre, scale)


def _independent(design: np.ndarray) -> list[int]:
    triangle = np.asarray(np.linalg.qr(design, mode="r"))
    kept: list[int] = []
    for column in range(design.shape[1]):
        if abs(np.linalg.qr(triangle[:, [*kept, column]]).R[-1, -1]) > _DEPENDENT:
            kept.append(column)
    return kept


def _lower_terms(term: tuple[int, ...]) -> list[tuple[int, ...]]:
    return list(combinations(*(range(power + 1) for power in term)))


def _keeps_its_terms_when_shifted(form: Form) -> bool:
    return all(lower in form.terms for term in form.terms for lower in _lower_terms(term))


def plain_coefficients(equation: Equation) -> dict[str, float]:
    """The coefficients of the unscaled variables, as a paper would print them."""
    form = equation.form
    centre = equation.centre or [0.0] * len(form.variables)
    scale = equation.scale or [1.0] * len(form.variables)
    plain = dict.fromkeys(form.terms, 0.0)
    for coefficient, term in zip(equation.coefficients, form.terms, strict=True):
        for lower in plain.keys() & _lower_terms(term):
            plain[lower] += coefficient * prod(
                comb(p, k) * (-c) ** (p - k) / s**p
                for p, k, c, s in zip(term, lower, centre, scale, strict=True)
            )
    return dict(zip(form.term_names, plain.values(), strict=True))
