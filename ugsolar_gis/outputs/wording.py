"""Figures as text, the same in the terminal, on maps and in reports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.jobs.isodoses.result import FieldMap, TabulatedMap
from ugsolar_gis.options.groups import DEFAULT_BANDS
from ugsolar_gis.solar.uncertainty import format_with_uncertainty
from ugsolar_gis.solar.units import GHI_UNIT, TITLES, pretty_unit

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.site_plan import SitePlan

_MOST_DECIMALS = 8
_SMALL_AREA_KM2 = 100  # a smaller total is given to a tenth


class Amount(NamedTuple):
    """A number as text, and its unit."""

    number: str
    unit: str


def decimals_to_tell_apart(values: Sequence[float] | np.ndarray) -> int:
    """Count the decimals that tell neighbouring levels apart."""
    levels = np.unique(np.asarray(values, float))
    levels = levels[np.isfinite(levels)]
    if len(levels) > 1:
        typical_gap = float(np.median(np.diff(levels)))
    else:
        typical_gap = float(np.abs(levels).sum()) / 100
    if typical_gap == 0:
        typical_gap = 1
    # Enough to give the typical gap two figures, and more if two levels would still look alike.
    fewest = int(np.clip(np.ceil(1 - np.log10(typical_gap)), 0, _MOST_DECIMALS))
    for count in range(fewest, _MOST_DECIMALS):
        if len(set(levels.round(count))) == len(levels):
            return count
    return _MOST_DECIMALS


def band_decimals(bands: pd.DataFrame) -> int:
    """Count the decimals that tell the edges of bands apart."""
    return decimals_to_tell_apart([*bands["lower"], *bands["upper"]])


def search_decimals(result: TabulatedMap) -> int:
    """Give the decimals of a search's values, as a map in the usual bands would have them."""
    low, high = result.districts["min"].min(), result.districts["max"].max()
    return decimals_to_tell_apart(np.linspace(low, high, DEFAULT_BANDS + 1))


def map_decimals(result: FieldMap) -> int:
    """Count the decimals of a map's values: by its bands or, if it has none, by its mean."""
    if isinstance(result, TabulatedMap):
        return band_decimals(result.district_bands)
    return decimals_to_tell_apart([result.mean])


def averages_in_words(result: FieldMap) -> list[str]:
    """Write the area's mean, then the same as irradiation and as yield."""
    texts = [f"{result.mean:,.{map_decimals(result)}f} {_unit_in_words(result)}"]
    for unit, value in result.equivalents.items():
        to_three_figures = float(f"{value:.3g}")
        texts.append(f"{to_three_figures:,g} {pretty_unit(unit)}")
    return texts


def headline_means(result: FieldMap) -> list[Amount]:
    """Write the means of ``averages_in_words``, with their whole uncertainty where it is known."""
    errors = result.errors
    if result.variable == "rsh" or np.isnan(errors.own):  # a share of kT is not one of sunshine
        mean = f"{result.mean:,.{map_decimals(result)}f}"
    else:
        mean = format_with_uncertainty(
            result.mean, errors.pv if result.variable == "pv" else errors.ghi
        )
    figures = [Amount(mean, _unit_in_words(result))]
    for unit, value in result.equivalents.items():
        share = errors.ghi if unit == GHI_UNIT else errors.pv
        figures.append(Amount(format_with_uncertainty(value, share), pretty_unit(unit)))
    return figures


def headline_in_words(result: FieldMap) -> str:
    """Write the headline means in one line."""
    return ", ".join(f"{mean.number} {mean.unit}" for mean in headline_means(result))


def _unit_in_words(result: FieldMap) -> str:
    if result.variable in ("kt", "rsh"):
        return TITLES[result.variable].lower()
    return (
        f"{pretty_unit(result.unit)} SPP" if result.variable == "spp" else pretty_unit(result.unit)
    )


def sites_title(plan: SitePlan) -> str:
    """Give the title of a search's outputs."""
    return "Buildable solar zones" if plan.plants is None else "Sites for solar plants"


def rule_sentence(result: FieldMap) -> str:
    """Say which land counts as a map's concentrated area."""
    return f"The concentrated area is {result.rule}."


def exclusions_sentence(plan: SitePlan, most_characters: int | None = None) -> str:
    """Say what a search excluded, with the list cut to ``most_characters`` if that is given."""
    criteria = "; ".join(plan.exclusions["criterion"])
    if most_characters is not None:
        criteria = shorten_text(criteria, most_characters)
    return f"Excluded: {criteria}."


def totals_in_words(sites: pd.DataFrame, uncertainty: float | None = None) -> list[str]:
    """Write the totals of buildable zones, or plants. ``uncertainty`` is a share of the energy."""
    km2, megawatts, energy = sites[["area_km2", "capacity_mw", "energy_gwh"]].sum()
    noun = "plant" if "plant" in sites else "zone"
    gwh = f"{energy:,.0f}" if uncertainty is None else format_with_uncertainty(energy, uncertainty)
    return [
        f"1 {noun}" if len(sites) == 1 else f"{len(sites):,} {noun}s",
        f"{km2:,.1f} km²" if km2 < _SMALL_AREA_KM2 else f"{km2:,.0f} km²",
        f"{megawatts:,.0f} MW",
        f"{gwh} GWh a year",
    ]


def shorten_text(text: str, most: int) -> str:
    """Cut a text to at most so many characters, ending in an ellipsis if it was cut."""
    return text if len(text) <= most else text[: most - 1] + "…"


def voltages_in_words(levels: Sequence[float]) -> str:
    """Write a substation's voltages.

    >>> voltages_in_words((132, 33)), voltages_in_words(())
    ('132/33 kV', 'voltage unknown')
    """
    if not levels:
        return "voltage unknown"
    return "/".join(f"{kv:g}" for kv in levels) + " kV"


def connection_in_words(plant: Mapping[str, Any]) -> str:
    """Say where a plant connects, from its row of the plants' table."""
    how = "a tap on the line" if plant["connection_kind"] == "line" else "a bay at the substation"
    return f"{plant['connection']}: {how}, at {plant['connection_kv']:g} kV"
