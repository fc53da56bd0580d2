"""What one overhead circuit can carry, by its heat and by the voltage that a plant raises.

The conductors are assumptions: docs/methods.md gives them with the limits that they lead to.
"""

import math
from typing import NamedTuple

from ugsolar_gis.inputs.siting.voltages import TRANSMISSION_KV

USUAL_KV = 33.0
_BUNDLED_FROM_KV = 200


class _Conductor(NamedTuple):
    ohms_per_km: float
    rated_amperes: float


def _assumed_conductor(kv: float) -> _Conductor:
    if kv < TRANSMISSION_KV:
        return _Conductor(ohms_per_km=0.33, rated_amperes=300)
    if kv < _BUNDLED_FROM_KV:
        return _Conductor(ohms_per_km=0.16, rated_amperes=450)
    return _Conductor(ohms_per_km=0.08, rated_amperes=900)  # two of the last in a bundle


def heat_limit_mw(kv: float) -> float:
    """Compute the power that heats a circuit to its rating.

    >>> [round(heat_limit_mw(kv), 1) for kv in (11, 33, 132)]
    [5.7, 17.1, 102.9]
    """
    amperes = _assumed_conductor(kv).rated_amperes
    three_phase_kw = math.sqrt(3) * kv * amperes
    return three_phase_kw / 1000


def rise_limit_mw_km(kv: float, rise_pct: float) -> float:
    """Compute the product of power and distance that raises the voltage by ``rise_pct``.

    >>> [round(rise_limit_mw_km(kv, 5)) for kv in (11, 33, 132)]
    [18, 165, 5445]
    """
    # At unity power factor, the rise as a share of the voltage is P·R / V², in MW, ohms and kV.
    rise_share = rise_pct / 100
    ohms_per_km = _assumed_conductor(kv).ohms_per_km
    return rise_share * kv**2 / ohms_per_km


def most_circuits(kv: float) -> int:
    """Give the most circuits side by side that a spur or a substation is taken to have."""
    return 2 if kv < TRANSMISSION_KV else 4


def substation_limit_mw(kv: float) -> float:
    """Compute the power that all of a substation's circuits at one voltage can carry."""
    return most_circuits(kv) * heat_limit_mw(kv)
