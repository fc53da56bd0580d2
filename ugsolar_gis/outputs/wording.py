"""Figures as text, the same in the terminal, on maps and in reports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.options.groups import DEFAULT_BANDS
from ugsolar_gis.solar.units import pretty

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.siting import SitePlan


def decimals(values: Sequence[float] | np.ndarray) -> int:
    """Enough decimals to tell neighbouring levels apart."""
    levels = np.unique(np.asarray(values, float))
    levels = levels[np.isfinite(levels)]
    gaps = np.diff(levels)
    typical = float(np.median(gaps)) if gaps.size else float(np.abs(levels).sum()) / 100
    digits = int(np.clip(np.ceil(1 - np.log10(typical or 1)), 0, 8))
    return next((d for d in range(digits, 9) if len(set(levels.round(d))) == len(levels)), 8)


def band_decimals(bands: pd.DataFrame) -> int:
    return decimals([*bands["lower"], *bands["upper"]])


def search_digits(result: IsodoseMap) -> int:
    """Give the decimals of a search's values, as a map in the usual bands would have them."""
    low, high = result.districts["min"].min(), result.districts["max"].max()
    return decimals(np.linspace(low, high, DEFAULT_BANDS + 1))


def digits(result: IsodoseMap) -> int:
    """The decimals of a map's values."""
    pieces = result.district_bands
    return decimals([result.mean]) if pieces is None else band_decimals(pieces)


def averages(result: IsodoseMap) -> list[str]:
    """The area's mean, then the same as irradiation and as yield."""
    name, others = " SPP" * (result.variable == "spp"), result.equivalents.items()
    own = f"{result.mean:,.{digits(result)}f} {pretty(result.unit)}{name}"
    return [own, *(f"{float(f'{value:.3g}'):,g} {pretty(unit)}" for unit, value in others)]


def sites_title(plan: SitePlan) -> str:
    return "Buildable solar zones" if plan.plants is None else "Sites for solar plants"


def in_all(zones: pd.DataFrame) -> list[str]:
    """The totals of buildable zones, or of plants."""
    km2, megawatts, energy = zones[["area_km2", "capacity_mw", "energy_gwh"]].sum()
    return [
        f"{len(zones):,} {'plant' if 'plant' in zones else 'zone'}{'s' * (len(zones) != 1)}",
        f"{km2:,.{int(km2 < 100)}f} km²",
        f"{megawatts:,.0f} MW",
        f"{energy:,.0f} GWh a year",
    ]


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def voltages_in_words(levels: Sequence[float]) -> str:
    """Write a substation's voltages.

    >>> voltages_in_words((132, 33)), voltages_in_words(())
    ('132/33 kV', 'voltage unknown')
    """
    return f"{'/'.join(f'{kv:g}' for kv in levels)} kV" if levels else "voltage unknown"


def connection_in_words(plant: Mapping[str, Any]) -> str:
    """Say where a plant connects, from its row of the plants' table."""
    how = "a tap on the line" if plant["connection_kind"] == "line" else "a bay at the substation"
    return f"{plant['connection']}: {how}, at {plant['connection_kv']:g} kV"
