"""What outputs say of a resource, whichever kind it is."""

from typing import NamedTuple

from ugsolar_gis.solar.periods import ANNUAL, Period

OWN_VALUES = "value"  # the variable of a raster that is not irradiation


class About(NamedTuple):
    """A resource's name, credit, notes and errors."""

    name: str
    label: str  # the name in a title
    credit: str
    notes: tuple[str, ...] = ()
    error: float | None = None  # RMSE of annual GHI, kWh/m²/day
    seasonal_error: float = 0.0  # further relative RMSE of anything shorter than the year
    error_source: str = ""
    other_quantity: str | None = None  # what a raster holds, if that is known not to be GHI
    yield_note: str | None = None  # how its own yields were made, if it holds any
    rough_error: float | None = None  # ``error`` on mountains and escarpments, if that differs
    detail_km: float | None = None  # the finest that a model sees
    follows_atlas: bool = False  # whether it is the Global Solar Atlas, or fitted to that

    def season_error(self, period: Period) -> float:
        """Give the further relative RMSE of a period. The year has none."""
        return 0.0 if period == ANNUAL else self.seasonal_error
