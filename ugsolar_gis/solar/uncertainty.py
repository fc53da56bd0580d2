"""The two errors of a figure, and the figure rounded to what is known of it."""

import math
from typing import NamedTuple

import numpy as np

from ugsolar_gis.notes import Caution
from ugsolar_gis.solar.exceedance import REFERENCE_ERROR, SIMULATION_ERROR

_FIGURES_IF_UNKNOWN = 3


class Errors(NamedTuple):
    """Standard deviations, each as a share of its figure. NaN is unknown."""

    own: float  # the model's against the satellite reference, which serves to compare places

    @property
    def ghi(self) -> float:
        """The whole uncertainty of irradiation, SPP or clearness."""
        return float(ghi_uncertainty(self.own))

    @property
    def pv(self) -> float:
        """The whole uncertainty of a yield, and so of a plant's energy and its cost a kWh."""
        return float(yield_uncertainty(self.own))


def ghi_uncertainty(own_error: np.ndarray | float) -> np.ndarray:
    """Add the reference's error to a model's own. Both are shares, and taken as independent."""
    return np.hypot(own_error, REFERENCE_ERROR)


def yield_uncertainty(own_error: np.ndarray | float) -> np.ndarray:
    """Add the simulation's error too. One year's weather is no part of a long-term mean."""
    return np.hypot(ghi_uncertainty(own_error), SIMULATION_ERROR)


def format_with_uncertainty(value: float, share: float) -> str:
    """Write a figure and its uncertainty, which is a ``share`` of it, both rounded to that.

    >>> format_with_uncertainty(5.93, 0.063), format_with_uncertainty(1726.3, 0.075)
    ('5.9 ± 0.4', '1,730 ± 130')
    >>> format_with_uncertainty(1726.3, float("nan"))
    '1,730'
    """
    figure = round_to_uncertainty(value, share)
    error = abs(value) * share
    if math.isnan(error) or error <= 0:
        return figure
    return f"{figure} ± {_write_to_decimals(error, _known_decimals(value, share))}"


def round_to_uncertainty(value: float, share: float) -> str:
    """Write a figure alone, rounded to an uncertainty that is a ``share`` of it.

    >>> [round_to_uncertainty(value, 0.075) for value in (35.52, 35_450, float("nan"))]
    ['36', '35,000', '-']
    """
    if not math.isfinite(value):
        return "-"
    return _write_to_decimals(value, _known_decimals(value, share))


def _known_decimals(value: float, share: float) -> int:
    """Count the decimals that leave the error one figure, or two if the first is a 1."""
    if value == 0:
        return 0
    if math.isnan(share) or share <= 0:
        return _FIGURES_IF_UNKNOWN - 1 - math.floor(math.log10(abs(value)))
    error = abs(value) * share
    return -math.floor(math.log10(error / 2))


def _write_to_decimals(value: float, decimals: int) -> str:
    """Write a rounded number. Decimals below zero round it to tens, hundreds and so on."""
    return f"{round(value, decimals):,.{max(decimals, 0)}f}"


def uncertainty_notes(errors: Errors) -> list[str]:
    """Say what the ± of a figure holds; nothing, if the error is unknown."""
    if math.isnan(errors.own):
        return []
    source = "assumed of the raster" if errors.own == 0 else "the satellite data's"
    chiefly = f", mostly {source}" if errors.own < REFERENCE_ERROR else ""
    return [
        Caution(
            f"The whole uncertainty, as one standard deviation of the long-term mean, is "
            f"{errors.ghi:.1%} for irradiation and {errors.pv:.1%} for yield, energy and its cost. "
            f"Of that, {REFERENCE_ERROR:.1%} is {source}, which nearby places share, so it does "
            "not change their order. Measure on the site before a large investment.",
            f"± is the whole uncertainty{chiefly}. Measure on the site before investing.",
        )
    ]
