"""What could change a decision on the systems that were sized, the most important first."""

import pandas as pd

from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import respell
from ugsolar_gis.inputs.profiles.presets import HEALTH_AUTONOMY, PRESETS
from ugsolar_gis.inputs.profiles.profile import EVEN, Profile
from ugsolar_gis.inputs.profiles.profile_sources import PROFILE_NAMES
from ugsolar_gis.jobs.offgrid.system import LOAD_GROWTH, least_autonomy
from ugsolar_gis.notes import Assumption, Caution, Method
from ugsolar_gis.options.groups import OffGrid

_NEAR_GRID_KM = 5.0  # within this, GIZ's programme for Ugandan institutions gave no solar
_WASTEFUL_YIELD_RATIO = 5  # times the load, made by the array
_ROUNDING_DAYS = 1e-9

_COST_CAUTION = Caution(
    "Costs are of modules, battery and inverter only, at assumed prices. Left out are "
    "diesel, cabling, pumps, pipes and tanks, mounting, a separate charge controller, "
    "transport, installation and taxes. Ageing and motors' surges are not modelled.",
    "Prices are assumed, and leave out diesel, cabling, pipes, mounting and installation.",
)
_SHORT_DAYS_METHOD = Method(
    "A short day is one on which any load goes unmet. Short days are for the load as "
    "given, on the array that is needed; whole modules can only do better. The battery "
    "figure is usable energy, and the nominal one is what to buy."
)


def notes_on_systems(rows: pd.DataFrame, profiles: list[Profile], options: OffGrid) -> list[str]:
    """List the cautions on the sized ``rows``, then the method and the loads assumed."""
    systems = rows.dropna(subset="pv_kwp")
    cautions = [
        _given_system_caution(systems, options),
        _small_battery_caution(systems, profiles, options),
        _near_grid_caution(rows),
        _wasted_yield_caution(systems),
    ]
    notes = [caution for caution in cautions if caution is not None]
    notes += _load_cautions(profiles, options)
    notes += [_COST_CAUTION, _SHORT_DAYS_METHOD]
    for profile in profiles:
        if profile.name not in PRESETS:
            notes.append(Assumption(f"The load is {profile.description}."))
    return notes


def _given_system_caution(systems: pd.DataFrame, options: OffGrid) -> str | None:
    """Say how often a system falls short, if the user gave its sizes and none was found."""
    battery_was_found = options.battery is None and systems["battery_kwh"].any()
    if options.pv is None or battery_was_found:
        return None
    short_pct = systems["short_days_pct"].max()
    short_after_growth_pct = systems["short_days_plus20_pct"].max()
    subject = "This system is" if len(systems) == 1 else "At worst, it is"
    return Caution(
        f"{subject} short on {short_pct:.1f}% of days, and on {short_after_growth_pct:.1f}% with "
        f"{LOAD_GROWTH:.0%} more load."
    )


def _small_battery_caution(
    systems: pd.DataFrame, profiles: list[Profile], options: OffGrid
) -> str | None:
    """Say if a battery holds fewer days of load than its profile calls for."""
    days_by_profile = {profile.name: least_autonomy(profile, options) for profile in profiles}
    wanted_days = systems["profile"].map(days_by_profile)
    is_small = systems["autonomy_days"] < wanted_days - _ROUNDING_DAYS
    if not is_small.any():
        return None
    where = "" if len(systems) == 1 else f" at {is_small.sum():,} site(s)"
    return Caution(
        f"The battery holds less than the {wanted_days[is_small].max():g} days of load that are "
        f"called for{where}."
    )


def _near_grid_caution(rows: pd.DataFrame) -> str | None:
    """Say how many sites are so near the grid that a connection may be cheaper."""
    if "distance_grid_km" not in rows:
        return None
    near_count = (rows["distance_grid_km"] < _NEAR_GRID_KM).sum()
    if near_count == 0:
        return None
    measured_count = rows["distance_grid_km"].count()
    fact = (
        f"{near_count:,} of {measured_count:,} site(s) lie within {_NEAR_GRID_KM:g} km of the grid"
    )
    return Caution(
        f"{fact}, where a connection may beat any system. The distance is straight, to a line or "
        "substation of any voltage: a transmission line cannot be tapped for a small load.",
        f"{fact}: a connection may be cheaper.",
    )


def _wasted_yield_caution(systems: pd.DataFrame) -> str | None:
    """Say if an even load with no battery needs a far larger array, as it may be a pump's."""
    yield_ratio = (systems["yield_kwh"] / systems["load_kwh"]).max()
    has_battery = systems["battery_kwh"].any()
    has_even_load = (systems["profile"] == EVEN).any()
    if yield_ratio < _WASTEFUL_YIELD_RATIO or has_battery or not has_even_load:
        return None
    fact = f"With no battery, the array makes {yield_ratio:.0f} times the load."
    return Caution(respell(f"{fact} For water, use `profile='pump'`."))


def _load_cautions(profiles: list[Profile], options: OffGrid) -> list[str]:
    """Say how real loads differ from these ``profiles``."""
    cautions: list[str] = []
    preset_names = [profile.name for profile in profiles if profile.name in PRESETS]
    if preset_names:
        cautions.append(
            Caution(
                "The presets are assumed lists of appliances, not surveys: "
                f"{join_briefly(preset_names)}. Survey or meter a site before buying for it.",
                "Presets are assumed loads, not surveys: check each site's before buying.",
            )
        )

    if any(profile.name == EVEN for profile in profiles):
        text = "An even load has no peaks, so a real one needs a larger inverter. Give a `profile`."
        cautions.append(Caution(respell(text)))
    elif any(not profile.has_varying_days and not profile.stores_water for profile in profiles):
        cautions.append(
            Caution("Your load is repeated unchanged. Real ones vary by about 30% from day to day.")
        )

    if "health-centre-2" in preset_names or "health-centre-3" in preset_names:
        cautions.append(Caution("Presets II and III have no oxygen concentrator or steriliser."))

    users_profiles = [profile for profile in profiles if profile.name not in PROFILE_NAMES]
    if any(least_autonomy(profile, options) == 0 for profile in users_profiles):
        text = (
            f"No least autonomy is set. For a health facility, give `autonomy={HEALTH_AUTONOMY:g}`."
        )
        cautions.append(Caution(respell(text)))

    if any(profile.stores_water for profile in profiles):
        cautions.append(
            Caution(
                "A pump's autonomy is its tank's, and its inverter is its drive. The pump is taken "
                "to use any power that the array gives, which a real one does not at dawn.",
                "A pump's autonomy is its tank's. The pump and the tank are not costed.",
            )
        )
    return cautions
