"""What every model is, and the chain from its sunshine and clearness to SPP, GHI and PV yield."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ugsolar_gis.options.groups import Panel
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import MONTHS, WORST, Period
from ugsolar_gis.solar.pv import daily_yield

Box = tuple[float, float, float, float]  # west, south, east, north
ALL_REGIONS = ""  # in place of a region's name, for an equation that is no one region's own
_ROUNDING_DEGREES = 1e-9  # a place this near to a box is in it


@dataclass(frozen=True)
class Places:
    """Where and when to evaluate. ``lat``, ``lon`` and ``region`` broadcast together.

    ``measured`` holds the user's own columns (rsh, kt, tmax, rh), for models that take them.
    """

    lat: np.ndarray
    lon: np.ndarray
    period: Period
    region: np.ndarray | str = ALL_REGIONS
    measured: Mapping[str, np.ndarray] = field(default_factory=dict)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of an array with one value for each place."""
        return np.broadcast_shapes(np.shape(self.lat), np.shape(self.lon))

    def is_inside(self, box: Box) -> np.ndarray:
        """Tell which places lie in a box."""
        west, south, east, north = box
        west, south = np.subtract([west, south], _ROUNDING_DEGREES)
        east, north = np.add([east, north], _ROUNDING_DEGREES)
        return (self.lon >= west) & (self.lon <= east) & (self.lat >= south) & (self.lat <= north)


Sky = Callable[[Places], tuple[np.ndarray, np.ndarray]]  # rsh and kt; NaN where unknown
Air = Callable[[Places], np.ndarray | float]  # mean °C over a day or a month


@dataclass(frozen=True)
class Model:
    """A source of relative sunshine and clearness. Get one from ``load_model``."""

    name: str
    title: str
    source: str
    sky: Sky
    notes: tuple[str, ...] = ()
    domain: Box | None = None  # where it works without measured inputs; None for anywhere
    regions: tuple[str, ...] = ()  # those with an equation of their own, if it jumps at borders
    boxes: Mapping[str, Box] = field(default_factory=dict)  # fitted extents, by region
    takes: tuple[str, ...] = ()  # measured columns that it uses
    predicts: str = "ghi"
    error: float | None = None  # validated RMSE of annual GHI, kWh/m²/day
    seasonal_error: float = 0.0  # further relative RMSE of a single month
    error_source: str = ""
    fitted_to: str = ""  # a raster that cannot test it, where it is given no measurements
    rough_error: float | None = None  # ``error`` on mountains and escarpments, if that differs
    detail_km: float | None = None  # the finest that it sees
    caution: str | None = None  # the notes in one line, if they could change a decision

    def __repr__(self) -> str:
        return f"<Model {self.name}: {self.title}>"


def is_extrapolated(model: Model, places: Places) -> np.ndarray:
    """Tell which places lie outside the box that their equation was fitted in."""
    is_outside = np.zeros(places.shape, bool)
    for region, box in model.boxes.items():
        if region == ALL_REGIONS:
            is_outside |= ~places.is_inside(box)
        else:
            is_outside |= ~places.is_inside(box) & (places.region == region)
    return is_outside


def sky_values(sky: Sky, places: Places) -> dict[str, np.ndarray]:
    """Derive every variable from a sky's sunshine and clearness.

    Physically impossible results become NaN, and are marked ``impossible``.
    """
    if places.period == WORST:
        return _worst_month_values(sky, places)
    rsh, kt = _sunshine_and_clearness(sky, places)
    is_impossible = _is_impossible(rsh, kt)
    rsh = np.where(is_impossible, np.nan, rsh)
    kt = np.where(is_impossible, np.nan, kt)
    h0, day_length = sun.period_means(places.lat, places.period.days)
    return {
        "rsh": rsh,
        "sunshine_h": rsh * day_length,  # hours a day
        "kt": kt,
        "spp": kt * h0,  # W/m²
        "ghi": kt * (h0 * sun.GHI_PER_SPP),  # kWh/m²/day
        "impossible": is_impossible,
    }


def _sunshine_and_clearness(sky: Sky, places: Places) -> tuple[np.ndarray, np.ndarray]:
    """Ask a sky for its values, and give every place its own."""
    rsh, kt = sky(places)
    return np.broadcast_to(rsh, places.shape), np.broadcast_to(kt, places.shape)


def _is_impossible(rsh: np.ndarray, kt: np.ndarray) -> np.ndarray:
    return (rsh < 0) | (rsh > 1) | (kt < 0) | (kt > 1)


def _possible_clearness(sky: Sky, places: Places) -> np.ndarray:
    """Give the ``kt`` of ``sky_values`` alone, for a month or a day."""
    rsh, kt = _sunshine_and_clearness(sky, places)
    return np.where(_is_impossible(rsh, kt), np.nan, kt)


def _worst_month_values(sky: Sky, places: Places) -> dict[str, np.ndarray]:
    """Give every variable in the month of each place's lowest GHI; NaN if any month is unknown."""

    def values_in(month: Period) -> dict[str, np.ndarray]:
        values = sky_values(sky, replace(places, period=month))
        values["month"] = np.where(np.isnan(values["ghi"]), np.nan, MONTHS.index(month) + 1)
        return values

    january, *later_months = MONTHS
    worst = values_in(january)
    for month in later_months:
        values = values_in(month)
        is_worse = (values["ghi"] < worst["ghi"]) | np.isnan(values["ghi"])
        worst = {name: np.where(is_worse, values[name], worst[name]) for name in values}
    return worst


def daily_yields(sky: Sky, places: Places, air: Air, panel: Panel) -> list[np.ndarray]:
    """Give the kWh/kWp/day in each month of the period, or on its one day."""
    yields = []
    for part in places.period.parts:
        places_then = replace(places, period=part)
        kt = _possible_clearness(sky, places_then)
        yields.append(daily_yield(places.lat, kt, air(places_then), part, panel))
    return yields


def period_yield(daily: list[np.ndarray], period: Period) -> np.ndarray:
    """Add up daily yields to the period's kWh/kWp. For the worst month, give the lowest of them."""
    if period == WORST:
        return np.min(daily, axis=0)
    total = np.zeros(())
    for per_day, part in zip(daily, period.parts, strict=True):
        total = total + per_day * len(part.days)
    return total


def pv_yield(sky: Sky, places: Places, air: Air, panel: Panel) -> np.ndarray:
    """Give the specific yield in kWh/kWp over the places' period; per day for the worst month."""
    return period_yield(daily_yields(sky, places, air, panel), places.period)
