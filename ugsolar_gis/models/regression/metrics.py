"""The papers' measures of fit."""

import numpy as np
from numpy.typing import ArrayLike


def metrics(
    observed: ArrayLike, predicted: ArrayLike, terms: int | None = None
) -> dict[str, float | None]:
    """Compare predictions with observations; a measure that is undefined is None.

    ``mbe`` is prediction minus observation. ``mare`` is a fraction; ``apd``, ``aape`` (two papers'
    names for one measure) and ``lpe``, the largest error, are percentages, and all four skip
    observations of zero. With ``terms``, the number of fitted coefficients, the adjusted R² and
    the standard error ``se`` are added.

    >>> metrics([1, 2, 3], [1, 2, 4])["r2"]
    0.5
    """
    observed = np.asarray(observed, float)
    error, n = np.asarray(predicted, float) - observed, observed.size
    rss, spread = float(error @ error), float(np.sum((observed - observed.mean()) ** 2))
    r2 = 1 - rss / spread if spread > 0 else None
    relative = np.abs(error[observed != 0] / observed[observed != 0])
    mare = float(relative.mean()) if relative.size else None
    result: dict[str, float | None] = {"n": n, "r2": r2}
    if terms is not None:
        free = n - terms
        result["adjusted_r2"] = 1 - (1 - r2) * (n - 1) / free if free and r2 is not None else None
        result["se"] = (rss / free) ** 0.5 if free else None
    percent = None if mare is None else 100 * mare
    return result | {
        "rss": rss,
        "rmse": (rss / n) ** 0.5,
        "mbe": float(error.mean()),
        "mare": mare,
        "apd": percent,
        "lpe": None if mare is None else 100 * float(relative.max()),
        "aape": percent,
    }
