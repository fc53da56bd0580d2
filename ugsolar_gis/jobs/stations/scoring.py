"""Fit one form and measure it, on its own rows and on rows held out."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.models.regression.fitted import predict
from ugsolar_gis.models.regression.forms import Equation, Form
from ugsolar_gis.models.regression.least_squares import fit_form
from ugsolar_gis.models.regression.metrics import measures_of_fit

_MOST_FOLDS = 40


class ScoredFit(NamedTuple):
    """A fitted chain of equations, its metrics, and the values that it was fitted to and gives."""

    stages: list[Equation]
    metrics: Mapping[str, float | str | None]
    observed: np.ndarray
    fitted: np.ndarray


def fit_and_score(forms: tuple[Form, ...], rows: pd.DataFrame, holdout: str | None) -> ScoredFit:
    """Fit a chain of forms, and score what the whole chain predicts."""
    stages = _solve_chain(forms, rows)
    last_form = forms[-1]
    if len(forms) > 1:
        terms = zip(last_form.term_names, stages[-1].coefficients, strict=True)
        dropped = [name for name, coefficient in terms if coefficient == 0]
        if dropped:
            warn(
                "The kT equation is rank deficient: the other terms explain "
                f"{join_briefly(dropped)}."
            )

    observed = rows[last_form.target].to_numpy()
    fitted = predict(stages, rows)
    fit_metrics = measures_of_fit(observed, fitted, len(last_form.terms))
    held_out_metrics = _cross_validate(forms, rows, holdout)
    return ScoredFit(stages, {**fit_metrics, **held_out_metrics}, observed, fitted)


def _solve_chain(forms: tuple[Form, ...], rows: pd.DataFrame) -> list[Equation]:
    """Fit each form of a chain by least squares."""
    # The second stage sees only what the first predicts, so dependent terms do no harm there.
    return [fit_form(form, rows, drop_dependent=i > 0) for i, form in enumerate(forms)]


def _cross_validate(
    forms: tuple[Form, ...], rows: pd.DataFrame, holdout: str | None
) -> dict[str, float | str | None]:
    """Predict each fold of the rows from a fit to the others, and give the ``cv_`` metrics."""
    held_out_by, fold_of_row = _split_into_folds(rows, holdout)
    predicted = np.empty(len(rows))
    try:
        for fold in np.unique(fold_of_row):
            is_held_out = fold_of_row == fold
            stages = _solve_chain(forms, rows[~is_held_out])
            predicted[is_held_out] = predict(stages, rows[is_held_out])
    except UgsolarError:
        warn(
            f"{forms[0].name}: no cross-validated error, as too little is left without one "
            f"{held_out_by}."
        )
        return {"cv_by": held_out_by, "cv_rmse": None}

    target = forms[-1].target
    observed = rows[target].to_numpy()
    scores = measures_of_fit(observed, predicted)
    result: dict[str, float | str | None] = {
        "cv_by": held_out_by,
        "cv_rmse": scores["rmse"],
        "cv_mbe": scores["mbe"],
        "cv_r2": scores["r2"],
    }

    if target == "ghi":
        ghi_errors = predicted - observed
    elif target == "kt" and "h0" in rows:
        ghi_errors = (predicted - observed) * rows["h0"].to_numpy()
    else:
        return result
    result["cv_rmse_ghi"] = _root_mean_square(ghi_errors)
    if len(forms) > 1:  # what a map is off by: weather averages out at each place
        by_place = pd.Series(ghi_errors, index=rows.index).groupby([rows["lat"], rows["lon"]])
        result["cv_rmse_place_mean_ghi"] = _root_mean_square(by_place.mean())
    return result


def _root_mean_square(errors: np.ndarray | pd.Series) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _split_into_folds(rows: pd.DataFrame, holdout: str | None) -> tuple[str, np.ndarray]:
    """Say what is held out, and give each row's fold.

    Unless ``holdout`` chooses, it is whole stations if there are several, else years, else months,
    else rows.
    """
    varying_axes = [axis for axis in ("lat", "lon") if axis in rows and rows[axis].nunique() > 1]
    columns_of = {"station": varying_axes or ["name"], "year": ["year"], "month": ["month"]}
    choices = [holdout] if holdout else list(columns_of)
    for choice in choices:
        columns = columns_of[choice]
        keys = rows.reindex(columns=columns).fillna(0)  # grouping would drop blanks
        group_of_row = keys.groupby(columns).ngroup().to_numpy()
        has_several_groups = group_of_row.max(initial=0) > 0
        if has_several_groups:
            return choice, group_of_row % _MOST_FOLDS
    if holdout:
        raise UgsolarError(f"`holdout='{holdout}'` needs more than one {holdout}. Leave it out.")
    return "row", np.arange(len(rows)) % _MOST_FOLDS
