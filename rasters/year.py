"""Fit annual relative sunshine to Global Solar Atlas, and measure it on cells held out."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import rasterio
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.models import calibrated, surfaces
from ugsolar_gis.models.chain import Places
from ugsolar_gis.models.surfaces import Term
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL

# No blur is finer than its grid can bear. GLDAS's irradiation is built on 1° blocks, and the lakes
# would draw their shores into the field.
BLURS = {
    "elevation": (6, 20, 50, 100),
    "high_ground": (6, 15),
    "ridges": (6, 15),
    "roughness": (7, 15, 30),
    "lakes": (15, 25, 50, 100),
    "lakeside": (12, 25),
    "irradiation": (50, 100),
    "wind": (25, 60),
    "warmth": (15, 30, 60),
    "warmth_swing": (25, 60),
    "rain": (15, 30, 60),
    "rain_swing": (25, 60),
}
SLOPES = {"elevation": (8, 20, 40), "lakes": (15, 25, 50)}
CANDIDATES = [
    *(Term(north=i, east=j) for i in range(4) for j in range(4 - i)),
    *(Term(grid, km) for grid, blurs in BLURS.items() for km in blurs),
    *(Term(g, km, way) for g, blurs in SLOPES.items() for km in blurs for way in ("north", "east")),
    *(Term(grid, 6, north=i, east=1 - i) for grid in ("elevation", "ridges") for i in (0, 1)),
]
COEFFICIENTS = 32
BLOCK, FOLDS = 0.5, 10  # neighbouring cells are alike, so whole blocks are held out
RIDGE = 1e-4  # keeps terms that are nearly alike from growing large and cancelling
NEAR, ABROAD = 0.5, 0.05  # the weights of cells on lakes or by the border, and of those beyond
_SPOTS = (np.arange(6) - 2.5) / 6  # where the model is averaged across a cell


class Year(NamedTuple):
    coefficients: dict[Term, float]
    scores: dict[str, float]


def atlas_cells(path: Path) -> tuple[pd.DataFrame, float]:
    """The atlas's cells in the domain, and their size."""
    with rasterio.open(path) as source:
        ghi, size = source.read(1, masked=True).filled(np.nan).ravel(), source.res[0]
        lon, lat = map(np.ravel, source.xy(*np.indices(source.shape).reshape(2, -1)))
    cells = pd.DataFrame({"lat": lat, "lon": lon, "ghi": ghi.astype(float)})
    cells = cells[Places(lat, lon, ANNUAL).is_inside(surfaces.DOMAIN)].dropna(ignore_index=True)
    country, lakes = (shapely.union_all(bundle.features(n)[1]) for n in ("districts", "lakes"))
    land, near = (
        shapely.contains_xy(shape, cells.lon, cells.lat)
        for shape in (country - lakes, country.buffer(0.2))
    )
    return cells.assign(land=land, weight=np.where(land, 1, np.where(near, NEAR, ABROAD))), size


def cell_means(terms: list[Term], cells: pd.DataFrame, size: float) -> np.ndarray:
    lat, lon = (cells[axis].to_numpy()[:, None, None] for axis in ("lat", "lon"))
    spots = Places(lat + size * _SPOTS[:, None], lon + size * _SPOTS, ANNUAL)
    return np.column_stack(
        [surfaces.interpolate_surface(term.surface(), spots).mean(axis=(1, 2)) for term in terms]
    )


def fit(terms: np.ndarray, rsh: np.ndarray, weight: np.ndarray, fold: np.ndarray) -> np.ndarray:
    """A coefficient for every column of ``terms``, the first of which is 1; most are zero.

    Terms are taken one by one, each time the one that best predicts folds that it has not seen.
    """
    mean, spread = np.append(0, terms.mean(axis=0)[1:]), np.append(1, terms.std(axis=0)[1:])
    table = np.column_stack([(terms - mean) / spread, rsh]) * np.sqrt(weight)[:, None]
    products = np.array([table[fold == k].T @ table[fold == k] for k in np.unique(fold)])
    total = products.sum(axis=0)
    penalty = np.diag([0, *[RIDGE * weight.sum()] * (len(total) - 1)])

    def solved(seen: np.ndarray, chosen: list[int]) -> np.ndarray:
        return np.linalg.solve((seen + penalty)[:, chosen][:, :, chosen], seen[:, chosen, -1:])

    def error(chosen: list[int]) -> float:
        both = [*chosen, -1]
        miss = np.insert(solved(total - products, chosen)[..., 0], len(chosen), -1, axis=1)
        return float(np.einsum("ki,kij,kj", miss, products[:, both][:, :, both], miss))

    chosen = [0]
    while len(chosen) < COEFFICIENTS:
        chosen = min(([*chosen, i] for i in range(len(mean)) if i not in chosen), key=error)
    coefficients = np.zeros(len(mean))
    coefficients[chosen] = solved(total[None], chosen).ravel() / spread[chosen]
    coefficients[0] -= coefficients @ mean
    return coefficients


def district_means(cells: pd.DataFrame, size: float, columns: list[str]) -> pd.DataFrame:
    """Means over each district's land, weighted by the area that it takes of each cell."""
    lakes = shapely.union_all(bundle.features("lakes")[1])
    land = shapely.difference(bundle.features("districts")[1], lakes)
    squares = shapely.buffer(shapely.points(cells[["lon", "lat"]]), size / 2, cap_style="square")
    zone, cell = shapely.STRtree(squares).query(land, predicate="intersects")
    area = pd.Series(shapely.area(shapely.intersection(land[zone], squares[cell])))
    values = cells[columns].iloc[cell].reset_index(drop=True).mul(area, axis=0)
    return values.groupby(zone).sum().div(area.groupby(zone).sum(), axis=0)


def fit_year(atlas: Path) -> Year:
    """The held-out scores repeat the whole fit, the choice of terms too, without each fold."""
    cells, size = atlas_cells(atlas)
    lat, weight = cells["lat"].to_numpy(), cells["weight"].to_numpy()
    h0 = sun.period_means(lat, ANNUAL.days)[0] * sun.GHI_PER_SPP
    terms = cell_means(CANDIDATES, cells, size)
    rsh = calibrated.sunshine_from_clearness(lat, cells["ghi"].to_numpy() / h0)
    block = cells.groupby([cells.lat // BLOCK, cells.lon // BLOCK]).ngroup().to_numpy()
    fold = np.random.default_rng(0).permutation(block.max() + 1)[block] % FOLDS
    held_out = np.empty(len(cells))
    for unseen in (fold == k for k in range(FOLDS)):
        held_out[unseen] = terms[unseen] @ fit(*(a[~unseen] for a in (terms, rsh, weight, fold)))
    cells["held_out"] = calibrated.clearness_from_sunshine(lat, held_out) * h0

    miss, land = cells["held_out"] - cells["ghi"], cells["land"]
    rough = cell_means([calibrated.ROUGHNESS], cells, size)[:, 0] > calibrated.ROUGH_METRES
    parts = {"": land, "_rough": land & rough, "_level": land & ~rough, "_abroad": weight == ABROAD}
    scores = {f"rmse{name}": (miss[part] ** 2).mean() ** 0.5 for name, part in parts.items()}
    districts = district_means(cells, size, ["ghi", "held_out"])
    scores |= {
        "bias": miss[land].mean(),
        "worst_cell": miss[land].abs().max(),
        "district_rmse": ((districts["held_out"] - districts["ghi"]) ** 2).mean() ** 0.5,
        "district_rank_correlation": districts.corr(method="spearman").iloc[0, 1],
        "land_cells": land.sum(),
        "rough_cells": (land & rough).sum(),
    }
    found = zip(CANDIDATES, fit(terms, rsh, weight, fold), strict=True)
    return Year(
        {term: float(value) for term, value in found if value},
        {name: round(value.item(), 3) for name, value in scores.items()},
    )
