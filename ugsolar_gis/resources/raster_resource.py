"""A user's raster as a resource."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Patch, Window
from ugsolar_gis.geo.measure import cell_area_km2
from ugsolar_gis.geo.polygons import EMPTY
from ugsolar_gis.inputs import credits
from ugsolar_gis.inputs.quantities import GHI, PV
from ugsolar_gis.inputs.rasters.period_means import Raster
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import ALL_REGIONS, Places, Sky
from ugsolar_gis.notes import Caution
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.about import OWN_VALUES, About
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, Period

_MOST_SMALL_SHARE = 0.1  # of zones that may be smaller than a cell; most layers have slivers


@dataclass(frozen=True)
class RasterResource:
    """A raster, on its own cells. ``Resource`` describes the members."""

    raster: Raster
    panel: Panel

    def __post_init__(self) -> None:
        changed_options = self.panel.changed_panel_options()
        if self.raster.quantity == PV and changed_options:
            options = join_briefly(f"`{name}`" for name in changed_options)
            raise UgsolarError(
                f"{self.about.name} holds {PV} already, so {options} cannot change it. "
                "Give a raster of GHI."
            )

    own_error = 0.0  # it is its own reference
    takes = ()

    @property
    def about(self) -> About:
        grid, quantity = self.raster.grid, self.raster.quantity
        credit = f"Raster: {grid.name}"
        if grid.variable == power.GHI_PARAMETER.lower():
            credit += f", from {credits.POWER}"
        elif grid.from_atlas:
            credit += f", from {credits.ATLAS}"
        yield_note = None
        if quantity == PV:
            yield_note = (
                f"PV yield is that of {grid.name}, for the panels and losses that its maker "
                "assumed."
            )
        return About(
            name=grid.name,
            label=grid.name,
            credit=credit,
            other_quantity=None if quantity == GHI else quantity,
            yield_note=yield_note,
            follows_atlas=bool(grid.from_atlas) and quantity in (GHI, PV),
        )

    @property
    def has_all_months(self) -> bool:
        return self.raster.rates is not None and self.raster.has_all_months

    @property
    def variables(self) -> tuple[str, ...]:
        if self.raster.quantity == GHI:
            return ("ghi", "spp", "kt", "rsh", "pv")
        if self.raster.quantity == PV:
            return ("pv",)
        return (OWN_VALUES,)

    @property
    def usual_period(self) -> Period:
        return self.raster.default_period

    def sky(self, window: Window | None = None) -> Sky:
        last_read: dict[tuple, np.ndarray] = {}
        return partial(self._sky, window, last_read)

    def _sky(
        self, window: Window | None, last_read: dict[tuple, np.ndarray], places: Places
    ) -> tuple[np.ndarray, np.ndarray]:
        """Derive relative sunshine and clearness from the raster's irradiation.

        One band's clearness holds for every month, so ``last_read`` keeps it from month to month.
        """
        if self.raster.quantity != GHI:
            return np.full(places.shape, np.nan), np.full(places.shape, np.nan)
        period = self._period_held_for(places.period)
        key = period, places.lat.tobytes(), places.lon.tobytes()
        if key not in last_read:
            last_read.clear()
            if window is None:
                last_read[key] = self.raster.read_at(period, places.lat, places.lon)
            else:
                last_read[key] = self.raster.read(period, *window)
        ghi = last_read[key]  # kWh/m²/day
        h0 = sun.period_means(places.lat, period.days).h0
        with np.errstate(divide="ignore", invalid="ignore"):
            kt = ghi / (h0 * sun.GHI_PER_SPP)
        rsh = calibrated.sunshine_from_clearness(places.lat, kt).clip(0, 1)
        return rsh, kt

    def _period_held_for(self, period: Period) -> Period:
        """Give the period itself if the raster has it, and else the year."""
        return period if self.raster.has_period(period) else ANNUAL

    def regions_at(self, lat: np.ndarray, lon: np.ndarray, named: np.ndarray) -> np.ndarray:
        return named

    def patches(self, regions: np.ndarray, shapes: np.ndarray) -> list[Patch]:
        return [Patch(self.raster.frame, ALL_REGIONS, np.arange(len(shapes)), shapes)]

    def is_extrapolated(self, places: Places) -> np.ndarray:
        return np.zeros(places.shape, bool)

    def extrapolated_land(self, regions: np.ndarray, shapes: np.ndarray) -> np.ndarray:
        return np.full(len(shapes), EMPTY)

    def no_finer_than(self, resolution: float) -> "RasterResource":
        return self

    def stored_yields(self, places: Places) -> list[np.ndarray] | None:
        if self.raster.quantity != PV:
            return None
        periods = [self._period_held_for(part) for part in places.period.parts]
        yields = {}
        for period in periods:
            if period not in yields:  # one band may serve every month
                yields[period] = self.raster.read_at(period, places.lat, places.lon)
        return [yields[period] for period in periods]

    def notes(self, variable: str) -> list[str]:
        if variable == "rsh":
            return [Caution("Sunshine is derived from the raster's irradiation, not measured.")]
        if variable == "pv" and self.raster.quantity == GHI and not self.raster.months:
            return [
                Caution(
                    "The raster has one band, so its clearness is taken to hold in every month."
                )
            ]
        return []

    def check_period(self, period: Period) -> None:
        self.raster.check_period(period)

    def warn_if_coarse(self, km2: np.ndarray, zones: str) -> None:
        frame = self.raster.frame
        cell_km2 = float(cell_area_km2(frame.lat, frame.dx, frame.dy).mean())
        small_count = np.count_nonzero((km2 > 0) & (km2 < cell_km2))
        if small_count > _MOST_SMALL_SHARE * len(km2):
            warn(
                f"{self.about.name} is too coarse for the {zones}: {small_count:,} of "
                f"{len(km2):,} are smaller than one of its cells, {cell_km2**0.5:.3g} km across, "
                "so neighbours cannot be told apart. Use a finer raster."
            )

    def no_data_error(self, where: str) -> UgsolarError:
        return UgsolarError(f"{where}: {self.about.name} has no data there.")
