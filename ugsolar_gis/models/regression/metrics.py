"""The papers' measures of fit."""

import numpy as np
from numpy.typing import ArrayLike


def measures_of_fit(
    observed: ArrayLike, predicted: ArrayLike, terms: int | None = None
) -> dict[str, float | None]:
    """Compare predictions with observations; a measure that is undefined is None.

    ``mbe`` is prediction minus observation. ``mare`` is a fraction; ``apd``, ``aape`` (two papers'
    names for one measure) and ``lpe``, the largest error, are percentages, and all four skip
    observations of zero. With ``terms``, the number of fitted coefficients, the adjusted R² and
    the standard error ``se`` are added.

    >>> measures_of_fit([1, 2, 3], [1, 2, 4])["r2"]
    0.5
    """
    observed = np.asarray(observed, float)
    error = np.asarray(predicted, float) - observed
    n = observed.size
    rss = float(error @ error)  # the residual sum of squares
    tss = float(np.sum((observed - observed.mean()) ** 2))  # and the total
    r2 = 1 - rss / tss if tss > 0 else None
    measures: dict[str, float | None] = {"n": n, "r2": r2}

    if terms is not None:
        degrees_of_freedom = n - terms
        adjusted_r2, standard_error = None, None
        if degrees_of_freedom != 0:
            standard_error = (rss / degrees_of_freedom) ** 0.5
            if r2 is not None:
                adjusted_r2 = 1 - (1 - r2) * (n - 1) / degrees_of_freedom
        measures |= {"adjusted_r2": adjusted_r2, "se": standard_error}

    is_nonzero = observed != 0
    relative_error = np.abs(error[is_nonzero] / observed[is_nonzero])
    mare, mean_percent, largest_percent = None, None, None
    if relative_error.size > 0:
        mare = float(relative_error.mean())
        mean_percent = 100 * mare
        largest_percent = 100 * float(relative_error.max())
    return measures | {
        "rss": rss,
        "rmse": (rss / n) ** 0.5,
        "mbe": float(error.mean()),
        "mare": mare,
        "apd": mean_percent,
        "lpe": largest_percent,
        "aape": mean_percent,
    }
