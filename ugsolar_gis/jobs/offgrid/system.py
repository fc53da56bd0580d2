"""One off-grid system: its sizes, how often it falls short, and what to buy."""

from typing import NamedTuple

import numpy as np

from ugsolar_gis.inputs.profiles.profile import Profile
from ugsolar_gis.options.groups import OffGrid
from ugsolar_gis.solar import equipment, size_search
from ugsolar_gis.solar.balance import Duty, make_duty, unmet_energy
from ugsolar_gis.solar.equipment import CHEMISTRIES, Part, round_up
from ugsolar_gis.solar.periods import MONTHS
from ugsolar_gis.solar.size_search import Sizes, Target

LOAD_GROWTH = 0.2  # the share of extra load with which every system is tried again
_MONTH_COLUMNS = [f"short_{month.name}_pct" for month in MONTHS]
SYSTEM_COLUMNS = (
    "pv_kwp",
    "battery_kwh",
    "short_days_pct",
    "cost_usd",
    "yield_kwh",
    *_MONTH_COLUMNS,
    "modules",
    "inverter_kw",
    "battery_nominal_kwh",
    "autonomy_days",
    "unmet_pct",
    "short_days_plus20_pct",
    "lifetime_usd",
    "usd_per_kwh",
)


class Demand(NamedTuple):
    """One site's load."""

    profile: Profile
    daily_kwh: float
    shares: np.ndarray  # of ``daily_kwh``, by day and hour, beside the weather's days


def battery_price(options: OffGrid) -> float:
    """Give the price of a usable kWh in USD: the user's, or else the chemistry's."""
    if options.battery_price is not None:
        return options.battery_price
    return CHEMISTRIES[options.chemistry].price


def least_autonomy(profile: Profile, options: OffGrid) -> float:
    """Give the days of load, with its margin, that a store that is found must hold."""
    if options.autonomy is not None:
        return options.autonomy
    return profile.least_autonomy


def size_system(
    pv: np.ndarray, months: np.ndarray, demand: Demand, options: OffGrid
) -> dict[str, float] | None:
    """Size, test and cost one system, and give its ``SYSTEM_COLUMNS``. None if none will do.

    ``pv`` is in kWh/kWp by day and hour, and ``months`` has each day's month, from 1 to 12.
    """
    weather_runs = len(demand.shares) // len(pv)
    if weather_runs > 1:
        pv = np.tile(pv, (weather_runs, 1))
        months = np.tile(months, weather_runs)

    is_pump = demand.profile.stores_water
    round_trip = 1 if is_pump else CHEMISTRIES[options.chemistry].round_trip
    duty = make_duty(pv, demand.shares, round_trip)
    sizes = _find_sizes(duty, demand, options)
    if sizes is None:
        return None

    performance = _performance(duty, sizes, demand.daily_kwh, months)
    served_share = 1 - performance["unmet_pct"] / 100
    served_daily_kwh = demand.daily_kwh * served_share
    if is_pump:  # its store is a tank, and its drive takes all that the array gives
        battery_kwh = 0.0
        peak_kw = sizes.pv_kwp * float(pv.max())
    else:
        battery_kwh = sizes.store_kwh
        margin_factor = 1 + options.margin / 100
        peak_kw = demand.profile.peak * demand.daily_kwh * margin_factor
    purchase = _parts_and_costs(sizes.pv_kwp, battery_kwh, peak_kw, served_daily_kwh, options)
    return performance | purchase


def _find_sizes(duty: Duty, demand: Demand, options: OffGrid) -> Sizes | None:
    """Keep the sizes given, and find the rest for the load with its margin.

    The duty is for a unit load of 1 kWh a day, and sizes are in proportion to the load.
    """
    design_daily_kwh = demand.daily_kwh * (1 + options.margin / 100)
    target = Target(duty, options.short_days / 100)
    least_days = least_autonomy(demand.profile, options)

    pv_kwp = options.pv
    store_kwh = options.battery
    if demand.profile.stores_water:  # a tank's size is never sought
        store_kwh = least_days * design_daily_kwh

    if pv_kwp is not None and store_kwh is not None:
        return Sizes(pv_kwp, store_kwh)

    if store_kwh is not None:
        unit_pv_kwp = size_search.least_array(target, store_kwh / design_daily_kwh)
        if unit_pv_kwp is None:
            return None
        return Sizes(round_up(unit_pv_kwp * design_daily_kwh), store_kwh)

    if pv_kwp is not None:
        unit_store_kwh = size_search.least_store(target, pv_kwp / design_daily_kwh, least_days)
        if unit_store_kwh is None:
            return None
        return Sizes(pv_kwp, round_up(unit_store_kwh * design_daily_kwh))

    unit_sizes = size_search.cheapest_pair(
        target, options.pv_price, battery_price(options), least_days
    )
    if unit_sizes is None:
        return None
    pv_kwp = round_up(unit_sizes.pv_kwp * design_daily_kwh)
    store_kwh = round_up(unit_sizes.store_kwh * design_daily_kwh)
    return Sizes(pv_kwp, store_kwh)


def _performance(
    duty: Duty, sizes: Sizes, daily_kwh: float, months: np.ndarray
) -> dict[str, float]:
    """Run a system through the weather, and say how often and by how much it falls short."""

    def unmet_by_day(load_kwh: float) -> np.ndarray:
        return unmet_energy(duty, sizes.pv_kwp / load_kwh, sizes.store_kwh / load_kwh)

    unmet = unmet_by_day(daily_kwh)
    is_short = unmet > 0
    is_short_after_growth = unmet_by_day(daily_kwh * (1 + LOAD_GROWTH)) > 0

    short_days_by_month = np.bincount(months - 1, weights=is_short, minlength=12)
    days_by_month = np.bincount(months - 1, minlength=12)
    days_or_nan = np.where(days_by_month > 0, days_by_month, np.nan)  # a record may lack months
    short_pct_by_month = 100 * short_days_by_month / days_or_nan
    return {
        "short_days_pct": 100 * float(is_short.mean()),
        **dict(zip(_MONTH_COLUMNS, short_pct_by_month, strict=True)),
        "unmet_pct": 100 * float(unmet.mean()) / duty.daily_load,
        "short_days_plus20_pct": 100 * float(is_short_after_growth.mean()),
        "yield_kwh": sizes.pv_kwp * duty.daily_yield,
        "autonomy_days": sizes.store_kwh / daily_kwh,
    }


def _parts_and_costs(
    pv_kwp: float, battery_kwh: float, peak_kw: float, served_daily_kwh: float, options: OffGrid
) -> dict[str, float]:
    """Count and cost the parts. An array that was found is bought in whole modules."""
    chemistry = CHEMISTRIES[options.chemistry]
    module_count = equipment.module_count(pv_kwp, options.module_watts)
    whole_modules_kwp = module_count * options.module_watts / 1000
    bought_kwp = whole_modules_kwp if options.pv is None else pv_kwp
    inverter_kw = equipment.inverter_size(peak_kw)

    array_usd = bought_kwp * options.pv_price
    battery_usd = battery_kwh * battery_price(options)
    inverter_usd = inverter_kw * options.inverter_price
    parts = [
        Part(array_usd, equipment.ARRAY_LIFE),
        Part(battery_usd, chemistry.life),
        Part(inverter_usd, equipment.INVERTER_LIFE),
    ]

    discount_rate = options.discount_rate / 100
    lifetime_usd = equipment.lifetime_cost(parts, discount_rate, options.lifetime)
    yearly_kwh = 365 * served_daily_kwh
    discounted_kwh = yearly_kwh * equipment.annuity_factor(discount_rate, options.lifetime)
    return {
        "pv_kwp": pv_kwp,
        "battery_kwh": battery_kwh,
        "modules": module_count,
        "inverter_kw": inverter_kw,
        "battery_nominal_kwh": battery_kwh / chemistry.usable_share,
        "cost_usd": sum(part.cost for part in parts),
        "lifetime_usd": lifetime_usd,
        "usd_per_kwh": lifetime_usd / discounted_kwh if discounted_kwh > 0 else np.nan,
    }
