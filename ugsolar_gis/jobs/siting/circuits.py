"""What one overhead circuit can carry, by its heat and by the voltage that a plant raises.

The conductors are assumptions: docs/methods.md gives them with the limits that they lead to.
"""

import math

from ugsolar_gis.inputs.siting.voltages import TRANSMISSION_KV

USUAL_KV = 33.0


def _conductor(kv: float) -> tuple[float, float]:
    """Give the ohms per km and the amperes assumed at a voltage."""
    if kv < TRANSMISSION_KV:
        return 0.33, 300
    if kv < 200:
        return 0.16, 450
    return 0.08, 900  # two of the last in a bundle


def heat_limit_mw(kv: float) -> float:
    """Compute the power that heats a circuit to its rating.

    >>> [round(heat_limit_mw(kv), 1) for kv in (11, 33, 132)]
    [5.7, 17.1, 102.9]
    """
    _, amperes = _conductor(kv)
    return math.sqrt(3) * kv * amperes / 1000


def rise_limit_mw_km(kv: float, rise_pct: float) -> float:
    """Compute the product of power and distance that raises the voltage by ``rise_pct``.

    >>> [round(rise_limit_mw_km(kv, 5)) for kv in (11, 33, 132)]
    [18, 165, 5445]
    """
    ohms_per_km, _ = _conductor(kv)
    return rise_pct / 100 * kv**2 / ohms_per_km


def most_circuits(kv: float) -> int:
    """Give the most circuits side by side that a spur or a substation is taken to have."""
    return 2 if kv < TRANSMISSION_KV else 4
