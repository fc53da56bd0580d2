"""The default model: the paper's chain on GLDAS and SSE data. ``rasters/build.py`` fits it."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ugsolar_gis.bundle import bundled
from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.forms import NESTED_RSH, Equation
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTHS

DOMAIN = (29.0, -2.0, 36.0, 5.0)
CREDIT = "NASA GLDAS Noah 2010-2018 via Karin et al. (pvcz, MIT); seasons fitted to NASA SSE 6"
_DIFFUSE, _SLOPE = 0.2707, 0.52


def clearness(lat: Any, rsh: Any) -> np.ndarray:
    """The relation that the isodose paper's Table 1 reduces to."""
    return _DIFFUSE * np.cos(np.radians(lat)) + _SLOPE * rsh


def sunshine(lat: Any, kt: Any) -> np.ndarray:
    """The inverse of ``clearness``."""
    return (kt - _DIFFUSE * np.cos(np.radians(lat))) / _SLOPE


def harmonics(days: Sequence[int]) -> np.ndarray:
    """Three yearly harmonics (cosines, then sines), averaged over ``days``."""
    angle = 2 * np.pi / 365 * np.outer(days, (1, 2, 3))
    return np.hstack([np.cos(angle), np.sin(angle)]).mean(axis=0)


def position_terms(lat: Any, lon: Any) -> list[Any]:
    """A quadratic in position, from the middle of the domain."""
    y, x = (lat - 1.5) / 3.5, (lon - 32.5) / 3.5
    return [1.0, y, x, y * y, y * x, x * x]


@cache
def parameters() -> dict[str, Any]:
    return json.loads(bundled("rasters/calibrated.json").read_text(encoding="utf-8"))


@cache
def _surface(name: str) -> np.ndarray:
    with np.load(bundled("rasters/calibrated.npz")) as surfaces:
        return surfaces[name].astype(float)


def _interpolated(name: str, places: Places) -> np.ndarray:
    """Bilinear values of a bundled surface, whose nodes span the domain; NaN outside it."""
    nodes = _surface(name)
    last = len(nodes) - 1
    y = np.clip((places.lat - DOMAIN[1]) / (DOMAIN[3] - DOMAIN[1]) * last, 0, last - 1e-9)
    x = np.clip((places.lon - DOMAIN[0]) / (DOMAIN[2] - DOMAIN[0]) * last, 0, last - 1e-9)
    i, j = y.astype(int), x.astype(int)
    south = nodes[i, j] + (x - j) * (nodes[i, j + 1] - nodes[i, j])
    north = nodes[i + 1, j] + (x - j) * (nodes[i + 1, j + 1] - nodes[i + 1, j])
    return np.where(places.inside(DOMAIN), south + (y - i) * (north - south), np.nan)


def air_temperature(places: Places) -> np.ndarray:
    """Annual mean air temperature (°C); NaN outside the domain."""
    return _interpolated("air_temperature", places)


def _season(places: Places) -> Any:
    """The period's clearness over the year's, scaled so that the months' GHI sums to the year's."""
    coefficients = np.array(parameters()["seasonal"])  # harmonic × position term
    terms = position_terms(places.lat, places.lon)
    by_month = np.array([harmonics(month.days) for month in MONTHS]) @ coefficients
    energy = [sun.period_means(places.lat, m.days)[0] * len(m.days) for m in MONTHS]
    weights = np.tensordot(by_month.T, energy, axes=1) / np.sum(energy, axis=0)
    now = harmonics(places.period.days) @ coefficients
    swing, mean_swing = (sum(c * t for c, t in zip(w, terms, strict=True)) for w in (now, weights))
    return (1 + swing) / (1 + mean_swing)


def _sky(places: Places) -> tuple[Any, Any]:
    trend = Equation(NESTED_RSH, **parameters()["trend"])
    rsh = trend({"lat": places.lat, "lon": places.lon}) + _interpolated("residual", places)
    kt = clearness(places.lat, rsh)
    if places.period == ANNUAL:
        return rsh, kt
    kt = kt * _season(places)
    return sunshine(places.lat, kt), kt


@cache
def calibrated() -> Model:
    fitted = parameters()
    return Model(
        name="calibrated",
        title="The paper's chain, fitted to GLDAS and SSE data (default)",
        source=CREDIT,
        sky=_sky,
        notes=(
            "The model's real resolution is about 25 km, whatever the grid's, and its sunshine "
            "is derived from irradiation, not measured.",
        ),
        domain=DOMAIN,
        error=fitted["validation"]["calibrated_rmse"],
        seasonal_error=fitted["seasonal_relative_rmse"],
        error_source=fitted["validation"]["reference"],
    )
