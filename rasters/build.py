"""Rebuild the calibrated model from the sources named in README.md.

    pip download -d FOLDER --no-deps pvcz==0.3.0
    python rasters/build.py FOLDER/pvcz-0.3.0.tar.gz SSE_MONTHLY.tif GSA_ANNUAL.tif

Global Solar Atlas is read last, only to record the error of the finished model.
"""

import json
import sys
import tarfile
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
from scipy.interpolate import RBFInterpolator

from ugsolar_gis import validate
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.forms import NESTED_RSH
from ugsolar_gis.models.least_squares import solve
from ugsolar_gis.solar import pv, sun
from ugsolar_gis.solar.periods import ANNUAL, MONTHS

HERE = Path(__file__).parent
MARGIN = 0.5  # degrees of data beyond the domain, so that its edge is interpolated too
NODE_STEP = 0.025
SMOOTHINGS = 10 ** np.arange(-4, 1.1, 0.5)
BLOCK, FOLDS = 0.5, 10


def gldas_cells(archive: Path) -> pd.DataFrame:
    with tarfile.open(archive) as files:
        member = next(name for name in files.getnames() if name.endswith(".pkl"))
        table = pd.read_pickle(files.extractfile(member))
    cells = table[["lat", "lon", "GHI_mean", "T_ambient_mean"]].astype(float)
    west, south, east, north = np.add(calibrated.DOMAIN, (-MARGIN, -MARGIN, MARGIN, MARGIN))
    cells = cells[cells.lat.between(south, north) & cells.lon.between(west, east)]
    h0 = sun.period_means(cells.lat, ANNUAL.days)[0] * sun.GHI_PER_SPP
    return cells.assign(h0=h0, rsh=calibrated.sunshine(cells.lat, cells.GHI_mean / h0))


def fit_surface(cells: pd.DataFrame, smoothing: float) -> tuple[Any, RBFInterpolator]:
    """Eq. 5's trend, and a thin-plate spline through what it leaves."""
    trend = solve(NESTED_RSH, cells)
    residual = cells.rsh - trend(cells)
    return trend, RBFInterpolator(cells[["lat", "lon"]], residual, smoothing=smoothing)


def held_out_rmse(cells: pd.DataFrame, smoothing: float) -> float:
    """GHI error on blocks of cells left out together, since neighbouring cells are alike."""
    block = cells.groupby([cells.lat // BLOCK, cells.lon // BLOCK]).ngroup().to_numpy()
    fold = np.random.default_rng(0).permutation(block.max() + 1)[block] % FOLDS
    errors = []
    for k in range(FOLDS):
        trend, spline = fit_surface(cells[fold != k], smoothing)
        test = cells[fold == k]
        kt = calibrated.clearness(test.lat, trend(test) + spline(test[["lat", "lon"]]))
        errors.append(kt * test.h0 - test.GHI_mean)
    return float(np.sqrt(np.mean(np.concatenate(errors) ** 2)))


def fit_seasons(path: Path) -> tuple[np.ndarray, float]:
    """Fit each month's clearness over the year's; return 6 × 6 coefficients and relative RMSE."""
    with rasterio.open(path) as source:
        ghi = source.read(masked=True).filled(np.nan).reshape(12, -1)
        lon, lat = map(np.ravel, source.xy(*np.indices(source.shape).reshape(2, -1)))
    west, south, east, north = calibrated.DOMAIN
    use = (lon > west) & (lon < east) & (lat > south) & (lat < north) & ~np.isnan(ghi).any(axis=0)
    ghi, lat, lon = ghi[:, use], lat[use], lon[use]
    h0 = np.array([sun.period_means(lat, month.days)[0] for month in MONTHS])
    days = [len(month.days) for month in MONTHS]
    ratio = (ghi / h0 / (np.dot(days, ghi) / np.dot(days, h0))).ravel()
    design = np.kron(
        [calibrated.harmonics(month.days) for month in MONTHS],
        np.column_stack(np.broadcast_arrays(*calibrated.position_terms(lat, lon))),
    )
    coefficients = np.linalg.lstsq(design, ratio - 1, rcond=None)[0]
    misfit = (1 + design @ coefficients) / ratio - 1
    return coefficients.reshape(6, 6), float(np.sqrt(np.mean(misfit**2)))


def main(pvcz: Path, sse: Path, gsa: Path) -> None:
    cells = gldas_cells(pvcz)
    scores = {float(s): held_out_rmse(cells, s) for s in SMOOTHINGS}
    smoothing = min(scores, key=scores.__getitem__)
    trend, spline = fit_surface(cells, smoothing)
    air = RBFInterpolator(cells[["lat", "lon"]], cells.T_ambient_mean, kernel="linear")

    west, south, east, north = calibrated.DOMAIN
    count = round((east - west) / NODE_STEP) + 1
    nodes = np.mgrid[south : north : count * 1j, west : east : count * 1j].reshape(2, -1).T
    np.savez_compressed(
        HERE / "calibrated.npz",
        residual=spline(nodes).reshape(count, count).astype("float32"),
        air_temperature=air(nodes).reshape(count, count).astype("float16"),
    )
    np.save(HERE / "pv_lattice.npy", pv.default_lattice())
    seasonal, misfit = fit_seasons(sse)
    # Written twice: the model has to exist before its error can be measured.
    errors: dict[str, Any] = dict.fromkeys(("calibrated_rmse", "published_rmse"))
    document = {
        "format_version": 1,
        "trend": {key: getattr(trend, key) for key in ("coefficients", "centre", "scale")},
        "smoothing": smoothing,
        "held_out_rmse_by_smoothing": {f"{s:.2g}": round(e, 5) for s, e in scores.items()},
        "seasonal": seasonal.round(6).tolist(),
        "seasonal_relative_rmse": round(misfit, 4),
        "validation": errors | {"reference": "Global Solar Atlas, on land"},
    }
    target = HERE / "calibrated.json"
    target.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")
    for row in validate(gsa, model=["calibrated", "published"]).metrics.itertuples():
        errors[f"{row.model}_rmse"] = round(row.rmse, 3)
    document["validation"] = errors | {"reference": "Global Solar Atlas, on land"}
    target.write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")
    print(f"{len(cells)} cells, smoothing {smoothing:.2g}, seasonal misfit {misfit:.1%}, {errors}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
