"""Fit one form and measure it, on its own rows and on rows held out."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.models.regression.fitted import predict
from ugsolar_gis.models.regression.forms import Equation, Form
from ugsolar_gis.models.regression.least_squares import solve
from ugsolar_gis.models.regression.metrics import metrics

_MOST_FOLDS = 40


class Scored(NamedTuple):
    stages: list[Equation]
    metrics: Mapping[str, float | str | None]
    observed: np.ndarray
    fitted: np.ndarray


def _solve(forms: tuple[Form, ...], rows: pd.DataFrame) -> list[Equation]:
    # The second stage sees only what the first predicts, so dependent terms do no harm there.
    return [solve(form, rows, drop_dependent=i > 0) for i, form in enumerate(forms)]


def score(forms: tuple[Form, ...], rows: pd.DataFrame, holdout: str | None) -> Scored:
    """Fit a chain of forms, and score what the whole chain predicts."""
    stages, target = _solve(forms, rows), forms[-1].target
    names = zip(forms[-1].term_names, stages[-1].coefficients, strict=True)
    if len(forms) > 1 and (dropped := [name for name, value in names if value == 0]):
        warn(f"The kT equation is rank deficient: the other terms explain {listing(dropped)}.")
    observed, fitted = rows[target].to_numpy(), predict(stages, rows)
    result: dict[str, float | str | None] = {**metrics(observed, fitted, len(forms[-1].terms))}
    by, fold = _folds(rows, holdout)
    held_out = np.empty(len(rows))
    try:
        for k in np.unique(fold):
            held_out[fold == k] = predict(_solve(forms, rows[fold != k]), rows[fold == k])
    except UgsolarError:
        warn(f"{forms[0].name}: no cross-validated error, as too little is left without one {by}.")
        return Scored(stages, result | {"cv_by": by, "cv_rmse": None}, observed, fitted)

    checked = metrics(observed, held_out)
    result |= {"cv_by": by, **{f"cv_{key}": checked[key] for key in ("rmse", "mbe", "r2")}}
    if target == "ghi" or (target == "kt" and "h0" in rows):
        error = (held_out - observed) * (rows["h0"].to_numpy() if target == "kt" else 1)
        result["cv_rmse_ghi"] = float(np.sqrt(np.mean(error**2)))
        if len(forms) > 1:  # what a map is off by: weather averages out at each place
            means = pd.Series(error, rows.index).groupby([rows["lat"], rows["lon"]]).mean()
            result["cv_rmse_place_mean_ghi"] = float(np.sqrt(np.mean(means**2)))
    return Scored(stages, result, observed, fitted)


def _folds(rows: pd.DataFrame, holdout: str | None) -> tuple[str, np.ndarray]:
    """Hold out whole stations if there are several, else years, else months, else rows."""
    place = [c for c in ("lat", "lon") if c in rows and rows[c].nunique() > 1]
    keys = {"station": place or ["name"], "year": ["year"], "month": ["month"]}
    for by in [holdout] if holdout else keys:
        group = rows.reindex(columns=keys[by]).fillna(0).groupby(keys[by]).ngroup().to_numpy()
        if group.max(initial=0) > 0:
            return by, group % _MOST_FOLDS
    if holdout:
        raise UgsolarError(f"`holdout='{holdout}'` needs more than one {holdout}. Leave it out.")
    return "row", np.arange(len(rows)) % _MOST_FOLDS
