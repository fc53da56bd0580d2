"""The default model: the paper's chain, on terrain and climate. ``rasters/build.py`` fits it."""

import json
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ugsolar_gis.bundle import bundled_path
from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.surfaces import (
    DOMAIN,
    Term,
    blurred_covariate,
    interpolate_surface,
    scaled_position,
)
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTHS

ATLAS = "Global Solar Atlas"
CREDIT = (
    f"Model fitted to {ATLAS} 2 (Solargis, World Bank, ESMAP; CC BY 4.0), NASA SSE 6 and the "
    "stations of Katongole et al., on NASA GLDAS, Copernicus ERA5 and pvlib's elevation; seasons "
    "also to BIOME4's sunshine normals"
)
_SUNLESS_KT = 0.2707  # the clearness of a day without sunshine, on the equator
KT_PER_RSH = 0.52
ROUGH_METRES = 100  # metres from one 5′ cell to the next: mountains and escarpments
ROUGHNESS = Term("roughness", km=7)
_DETAIL_KM = 15
_HARMONICS = 5


def clearness_from_sunshine(lat: np.ndarray, rsh: np.ndarray) -> np.ndarray:
    """Give kT from relative sunshine, by what the isodose paper's Table 1 reduces to."""
    return _SUNLESS_KT * np.cos(np.radians(lat)) + KT_PER_RSH * rsh


def sunshine_from_clearness(lat: np.ndarray, kt: np.ndarray) -> np.ndarray:
    """Give relative sunshine from kT: the inverse of ``clearness_from_sunshine``."""
    return (kt - _SUNLESS_KT * np.cos(np.radians(lat))) / KT_PER_RSH


def mean_harmonics(days: Sequence[int]) -> np.ndarray:
    """Average five yearly harmonics over ``days``: their cosines, then their sines."""
    angle = 2 * np.pi / 365 * np.outer(days, range(1, _HARMONICS + 1))
    return np.hstack([np.cos(angle), np.sin(angle)]).mean(axis=0)


def position_terms(lat: np.ndarray, lon: np.ndarray) -> list[np.ndarray | float]:
    """Give the terms of a quadratic in position, from the middle of the domain."""
    y, x = scaled_position(lat, lon)
    return [1.0, y, x, y * y, y * x, x * x]


def is_rough(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    """Tell which places are on or near mountains and escarpments."""
    places = Places(np.nan_to_num(lat), np.nan_to_num(lon), ANNUAL)
    return (
        interpolate_surface(blurred_covariate(ROUGHNESS.grid, ROUGHNESS.km), places) > ROUGH_METRES
    )


@cache
def fitted_parameters() -> dict[str, Any]:
    """Read the fitted coefficients and their errors."""
    return json.loads(bundled_path("rasters/calibrated.json").read_text(encoding="utf-8"))


@cache
def _annual_sunshine() -> np.ndarray:
    """Add up the surface of the year's relative sunshine from its fitted terms."""
    surfaces = []
    for *term_fields, coefficient in fitted_parameters()["year"]:
        surfaces.append(coefficient * Term(*term_fields).surface())
    return np.sum(surfaces, axis=0)


def _seasonal_factor(places: Places) -> np.ndarray:
    """Give the period's clearness over the year's, such that the months' GHI sums to the year's.

    Clearness swings through the year by harmonics, whose sizes are quadratics in position.
    """
    coefficients = np.array(fitted_parameters()["seasonal"])  # by harmonic and term of position
    terms = position_terms(places.lat, places.lon)

    def swing(term_weights: np.ndarray) -> np.ndarray | float:
        return sum(weight * term for weight, term in zip(term_weights, terms, strict=True))

    period_swing = swing(mean_harmonics(places.period.days) @ coefficients)

    # In the year's mean, each month counts by its energy above the air.
    weights_by_month = np.array([mean_harmonics(month.days) for month in MONTHS]) @ coefficients
    energy = [sun.period_means(places.lat, month.days).h0 * len(month.days) for month in MONTHS]
    mean_weights = np.tensordot(weights_by_month.T, energy, axes=1) / np.sum(energy, axis=0)
    mean_swing = swing(mean_weights)
    return np.divide(1 + period_swing, 1 + mean_swing)


def _sky(places: Places) -> tuple[np.ndarray, np.ndarray]:
    """Give the places' relative sunshine and clearness."""
    annual_rsh = interpolate_surface(_annual_sunshine(), places)
    annual_kt = clearness_from_sunshine(places.lat, annual_rsh)
    if places.period == ANNUAL:
        return annual_rsh, annual_kt
    kt = annual_kt * _seasonal_factor(places)
    return sunshine_from_clearness(places.lat, kt), kt


@cache
def calibrated_model() -> Model:
    """Make the calibrated model."""
    fitted = fitted_parameters()
    rough_error = fitted["held_out"]["rmse_rough"]
    return Model(
        name="calibrated",
        title=f"The paper's chain, fitted to {ATLAS} and ground stations (default)",
        source=CREDIT,
        sky=_sky,
        notes=(
            f"The model is fitted to {ATLAS}. It sees nothing finer than about {_DETAIL_KM} km, "
            f"whatever the grid, and errs more in mountains ({rough_error:.2f} kWh/m²/day). "
            "Its sunshine is derived from irradiation, not measured.",
        ),
        domain=DOMAIN,
        error=fitted["held_out"]["rmse"],
        seasonal_error=fitted["measured"]["soroti_monthly"],
        error_source=f"{ATLAS}, on land held out of the fit",
        fitted_to=ATLAS,
        rough_error=rough_error,
        detail_km=_DETAIL_KM,
    )
