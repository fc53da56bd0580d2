"""Every value that off-grid systems were designed and costed with, and where it comes from."""

from typing import NamedTuple

from ugsolar_gis.inputs.profiles import presets
from ugsolar_gis.inputs.profiles.profile import ApplianceUse, Profile
from ugsolar_gis.jobs.offgrid.system import battery_price, least_autonomy
from ugsolar_gis.options.by_job import SizeOptions
from ugsolar_gis.options.declaring import declared_options
from ugsolar_gis.options.groups import OffGrid
from ugsolar_gis.solar import equipment

# Where a value comes from, as the user reads it.
_YOURS = "yours"
_OURS = "assumed"
_ROUND_FIGURE = "a round assumption"
_STUDY = "assumed, as by Columbia University's Sustainable Engineering Lab for a Ugandan mini-grid"


class AssumedValue(NamedTuple):
    """One value that a design rests on. Its ``basis`` says where it comes from."""

    item: str
    value: float
    unit: str
    basis: str

    def in_words(self) -> str:
        """Write the value as a sentence."""
        space = "" if self.unit.startswith("%") else " "
        return f"{self.item}: {self.value:,.10g}{space}{self.unit} ({self.basis})."


class DesignBasis(NamedTuple):
    """What a purchase list needs besides the rows."""

    module_watts: float
    chemistry: str
    assumed_values: list[AssumedValue]
    appliances: dict[str, tuple[ApplianceUse, ...]]  # by profile


def design_basis(profiles: list[Profile], options: SizeOptions) -> DesignBasis:
    """Gather the equipment, the assumed values and the appliances behind the designs."""
    appliances = {profile.name: profile.appliances for profile in profiles if profile.appliances}
    return DesignBasis(
        module_watts=options.module_watts,
        chemistry=options.chemistry,
        assumed_values=_assumed_values(profiles, options),
        appliances=appliances,
    )


def _assumed_values(profiles: list[Profile], options: SizeOptions) -> list[AssumedValue]:
    """List the values that bear on systems for these ``profiles``."""
    defaults = {option.name: option.default for option in declared_options(OffGrid)}

    def from_option(name: str, item: str, unit: str, basis: str = _OURS) -> AssumedValue:
        value = getattr(options, name)
        is_default = value == defaults[name]
        return AssumedValue(item, value, unit, basis if is_default else _YOURS)

    values = [
        from_option(
            "margin", "Margin on the load, for sizes found", "%", "USAID's Powering Health"
        ),
        from_option("short_days", "Days on which any load may go unmet", "%"),
    ]
    for profile in profiles:
        values += _profile_values(profile, options)
    values += [
        _losses_value(options.losses),
        from_option("module_watts", "Module", "Wp"),
        from_option("pv_price", "Price of the array", "USD/kWp", _ROUND_FIGURE),
        AssumedValue("Life of the array", equipment.ARRAY_LIFE, "years", _OURS),
    ]
    only_pumps = all(profile.stores_water for profile in profiles)
    if not only_pumps:
        values += _battery_values(options)
    headroom_pct = 100 * equipment.INVERTER_HEADROOM
    upkeep_pct = 100 * equipment.UPKEEP_SHARE
    values += [
        AssumedValue("Inverter's headroom over the peak", headroom_pct, "%", _OURS),
        from_option("inverter_price", "Price of the inverter", "USD/kW", _STUDY),
        AssumedValue("Life of the inverter", equipment.INVERTER_LIFE, "years", _STUDY),
        AssumedValue("Upkeep", upkeep_pct, "% of the first cost a year", _OURS),
        from_option(
            "lifetime", "Span of the lifetime cost, with no value left at its end", "years"
        ),
        from_option("discount_rate", "Real discount rate, on costs and energy", "%"),
    ]
    return values


def _profile_values(profile: Profile, options: OffGrid) -> list[AssumedValue]:
    """List a preset's daily load, and the days that a profile's battery or tank must hold."""
    values = []
    if profile.name in presets.PRESETS:
        daily_kwh = round(profile.daily_kwh or 0, 2)
        unit = f"kWh a day, varying by {presets.DAILY_SPREAD:.0%}"
        description = profile.description.rstrip(".")
        values.append(AssumedValue(f"Load of {profile.name}", daily_kwh, unit, description))

    autonomy_days = least_autonomy(profile, options)
    if autonomy_days:
        store = "Tank" if profile.stores_water else f"Least battery for {profile.name}"
        if options.autonomy is not None:
            basis = _YOURS
        elif profile.stores_water:
            basis = _OURS
        else:
            basis = presets.HEALTH_GUIDELINE
        values.append(AssumedValue(store, autonomy_days, "days of the load with its margin", basis))
    return values


def _losses_value(given_pct: float | None) -> AssumedValue:
    item = "Losses besides heat, reflection and the battery's"
    if given_pct is not None:
        return AssumedValue(item, given_pct, "%", _YOURS)
    parts = ", ".join(f"{name} {loss}%" for name, loss in equipment.LOSSES.items())
    return AssumedValue(item, round(equipment.OFF_GRID_LOSSES, 1), "%", f"{_OURS}: {parts}")


def _battery_values(options: OffGrid) -> list[AssumedValue]:
    chemistry = equipment.CHEMISTRIES[options.chemistry]
    battery = f"a {options.chemistry} battery"
    price_usd_per_kwh = battery_price(options)
    price_basis = _ROUND_FIGURE if options.battery_price is None else _YOURS
    return [
        AssumedValue(f"Usable share of {battery}", 100 * chemistry.usable_share, "%", _STUDY),
        AssumedValue(f"Energy that {battery} returns", 100 * chemistry.round_trip, "%", _STUDY),
        AssumedValue(f"Life of {battery}", chemistry.life, "years", _STUDY),
        AssumedValue(f"Price of {battery}", price_usd_per_kwh, "USD a usable kWh", price_basis),
    ]
