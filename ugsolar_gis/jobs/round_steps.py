"""Round steps, for bands, isodoses, the axes of charts and scale bars."""

import numpy as np

_ROUND_FACTORS = (1, 2, 5)  # of a power of ten
_LESS_ROUND_FACTORS = (2.5, 3, 4)
_LONGEST_BAR_FITS = 5  # times across its map


def nearest_round_step(ideal: float, edges: np.ndarray | None = None) -> float:
    """Find the round step nearest ``ideal``.

    Where the bands' ``edges`` are round too, prefer a near step that they are all multiples of.

    >>> nearest_round_step(23), nearest_round_step(23, np.array([725, 750]))
    (20.0, 25.0)
    """
    round_steps = _steps_near(ideal, _ROUND_FACTORS)
    if edges is not None and len(edges) > 1:
        less_round_steps = _steps_near(ideal, _LESS_ROUND_FACTORS)
        for step in [*round_steps[:2], *less_round_steps[:2]]:
            if np.allclose(edges / step, np.rint(edges / step), rtol=0, atol=1e-6):
                return float(step)
    return float(round_steps[0])


def largest_round_step(most: float, factors: tuple[float, ...]) -> float:
    """Choose the largest of ``factors`` times a power of ten that is no more than ``most``.

    >>> [largest_round_step(most, (1, 2, 2.5, 5)) for most in (48.5, 0.1, 0.0199)]
    [25.0, 0.1, 0.01]
    """
    # Going through text gives each step as it would be typed, without a product's rounding error.
    steps = [float(f"{step:.12g}") for step in _steps_near(most, factors)]
    return max(step for step in steps if step <= most)


def scale_bar_km(map_width_km: float) -> float:
    """Choose a round length for a map's scale bar.

    >>> scale_bar_km(600), scale_bar_km(140)
    (100.0, 20.0)
    """
    return largest_round_step(map_width_km / _LONGEST_BAR_FITS, _ROUND_FACTORS)


def _steps_near(value: float, factors: tuple[float, ...]) -> np.ndarray:
    """List ``factors`` times the three powers of ten around a value, the nearest to it first."""
    powers = 10 ** (np.floor(np.log10(value)) + np.array([-1, 0, 1]))
    steps = np.outer(powers, factors).ravel()
    distances = np.abs(np.log(steps / value))
    return steps[np.argsort(distances)]
