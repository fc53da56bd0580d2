"""Settle what a raster's values are, and in which unit."""

from dataclasses import replace

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.quantities import GHI, NOT_SOLAR, PV
from ugsolar_gis.inputs.rasters.period_means import Raster
from ugsolar_gis.inputs.rasters.probing import Probe
from ugsolar_gis.inputs.time import rates
from ugsolar_gis.inputs.time.stamps_in_names import is_season
from ugsolar_gis.solar import units

NO_UNIT = "none"  # the `unit` that asks for the values as they are
_ATLAS_TOTALS = ((1, 9), (365, 3300))  # the range of kWh/m² in a day, and in a year
_MOST_TOO_HIGH = 0.05  # the share of a raster of irradiation that may be impossibly high


def settle_unit(raster: Raster, given: str | None, probe: Probe, level: float | None) -> Raster:
    """Give a raster its quantity and, if that is GHI or PV yield, its ``rates``.

    The unit is the one ``given`` by the user, or else the file's, or else what the values suggest.
    """
    grid = raster.grid
    if given:
        unit = given
    elif grid.description.startswith(units.TITLES["spp"]):
        unit = "spp"
    else:
        unit = grid.unit
    quantity = _settle_quantity(raster, unit)
    has_foreign_unit = bool(unit) and not given and not _is_solar_unit(unit, quantity)
    if quantity not in (GHI, PV) or has_foreign_unit:
        return _as_plain_values(raster, quantity, unit)

    if quantity == PV:
        unit = _unit_of_yield(unit)
    elif not unit:
        likely_unit = _likely_unit(raster, probe, level)
        if likely_unit is None:
            report_use(grid.name, None, "plain values")
            return replace(raster, quantity=None)
        unit = likely_unit
    elif not given and grid.quantity is None and units.irradiation_unit(unit) == "w/m2":
        warn(
            f"{grid.name} is taken for irradiation only by its unit, {unit}, which other fluxes "
            "share."
        )

    lat = float(raster.frame.lat.mean()) if quantity == GHI else np.nan
    is_era5 = grid.variable == "ssrd" and not given
    daily_rates = rates.find_rates(
        raster.steps, probe.step_values, unit, grid.name, lat, era5=is_era5
    )
    shown_unit = unit.replace("m2", "kWp") if quantity == PV else unit
    report_use(grid.name, None, quantity, shown_unit)
    return replace(raster, quantity=quantity, rates=daily_rates)


def _settle_quantity(raster: Raster, unit: str) -> str:
    """Tell what the values are, by their unit and the file's words. GHI is the default."""
    grid = raster.grid
    quantity = PV if units.yield_unit(unit) else (grid.quantity or GHI)
    if quantity in NOT_SOLAR and units.irradiation_unit(unit) and not grid.from_atlas:
        warn(
            f"{grid.name} is {quantity} by its name or description, but is read by its unit, "
            f"{unit}."
        )
        quantity = GHI
    is_one_undated_band = len(raster.steps) == 1 and raster.steps["month"].isna().all()
    if is_one_undated_band and is_season(f"{grid.description} {grid.name}"):
        return "a mean over part of the year"
    return quantity


def _is_solar_unit(unit: str, quantity: str) -> bool:
    """Tell whether a unit is one of irradiation or, for a raster of PV yield, of that."""
    return bool(units.irradiation_unit(unit) or (quantity == PV and units.yield_unit(unit)))


def _as_plain_values(raster: Raster, quantity: str, unit: str) -> Raster:
    """Leave a raster that is not of sunshine, or not in a unit of it, as it is, and say so."""
    name = raster.grid.name
    what = f"in {unit}" if quantity == GHI else f"{quantity}, by its name or description"
    warn(f"{name} is {what}. It is not taken for global irradiation, but used as it is.")
    report_use(name, None, "plain values", unit or None)
    other_quantity = None if quantity in (GHI, PV) else quantity
    return replace(raster, quantity=other_quantity, unit=unit or "unknown")


def _unit_of_yield(unit: str) -> str:
    """Give the unit of irradiation that converts as a yield's does: kWh/m2 for kWh/kWp."""
    like_irradiation = units.yield_unit(unit)
    if like_irradiation:
        return like_irradiation
    return unit if units.irradiation_unit(unit) else "kWh/m2"


def _likely_unit(raster: Raster, probe: Probe, level: float | None) -> str | None:
    """Infer the unit of a raster that states none. None if it is to be used as it is."""
    name = raster.grid.name
    typical_rate = rates.typical_rate(raster.steps, probe.step_values)
    values = np.concatenate(list(probe.cells_by_band.values()))
    if raster.grid.from_atlas:
        return _atlas_unit(raster, typical_rate, values)
    _, highest_typical = units.TYPICAL_GHI
    is_too_large = typical_rate > highest_typical
    is_near_level = level is not None and typical_rate / 2 < level < 2 * typical_rate
    if is_too_large and not is_near_level:
        raise UgsolarError(
            f"{name} states no unit, and values around {typical_rate:.4g} could be in several. "
            f"Give `unit`: {units.UNIT_CHOICES}; or {NO_UNIT} to map the values as they are."
        )
    if is_too_large or typical_rate < 1 or _has_impossible_light(values) or raster.is_sub_daily:
        warn(f"{name} states no unit and is used as it is. Give `unit` if it is irradiation.")
        return None
    warn(f"{name} states no unit. Its values fit {units.GHI_UNIT}; give `unit` if not.")
    return units.GHI_UNIT


def _has_impossible_light(values: np.ndarray) -> bool:
    """Tell whether values cannot be a day's GHI. One negative value may be only a fill."""
    different_negatives = np.unique(values[values < 0]).size
    share_too_high = np.mean(values > units.HIGHEST_GHI)
    return bool(different_negatives > 1 or share_too_high > _MOST_TOO_HIGH)


def _atlas_unit(raster: Raster, typical_rate: float, values: np.ndarray) -> str | None:
    """Give the unit of the atlas's irradiation, or None for its other layers, which share its tags.

    It comes as a day's or a year's total. Temperatures fit neither, and tilts and heights are
    whole numbers.
    """
    name = raster.grid.name
    is_named_ghi = raster.grid.quantity == GHI
    is_dated = raster.steps["month"].notna().all()
    could_be_total = is_dated or any(low <= typical_rate <= high for low, high in _ATLAS_TOTALS)
    has_fractions = (values % 1 > 0).any()
    if not could_be_total or not (has_fractions or is_named_ghi):
        warn(
            f"{name} is from Global Solar Atlas, but its values, around {typical_rate:.4g}, are "
            "not like its irradiation. They are used as they are."
        )
        return None
    if not is_named_ghi:
        warn(f"{name} does not say which layer of Global Solar Atlas it is. It is taken for GHI.")
    return "kWh/m2"
