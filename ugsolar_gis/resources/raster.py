"""A user's raster as a resource."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Patch, Window
from ugsolar_gis.geo.measure import cell_area
from ugsolar_gis.geo.polygons import EMPTY
from ugsolar_gis.inputs.rasters.raster import Raster
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import Places, Sky
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.about import OWN_VALUES, About
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, Period

_TOO_MANY_SMALL = 0.1  # the share of zones; a few slivers are in most layers


@dataclass(frozen=True)
class RasterResource:
    """The members are described in ``resource.Resource``."""

    raster: Raster
    panel: Panel

    own_error = 0.0  # it is its own reference
    takes = ()

    @property
    def about(self) -> About:
        name = self.raster.grid.name
        return About(name, name, f"Raster: {name}")

    @property
    def solar(self) -> bool:
        return self.raster.stored_unit is not None

    @property
    def seasonal(self) -> bool:
        return self.solar and self.raster.monthly

    @property
    def default_variable(self) -> str:
        return "ghi" if self.solar else OWN_VALUES

    def sky(self, window: Window | None = None) -> Sky:
        return partial(self._sky, window, {})

    def _sky(
        self, window: Window | None, seen: dict[tuple, np.ndarray], places: Places
    ) -> tuple[np.ndarray, np.ndarray]:
        """One band's clearness holds for every month, so it is read only once."""
        raster = self.raster
        own = raster.monthly or places.period.month in raster.grid.months
        period = places.period if own else ANNUAL
        key = period, places.lat.tobytes(), places.lon.tobytes()
        if key not in seen:
            seen.clear()
            scattered = partial(raster.read_at, period, places.lat, places.lon)
            seen[key] = raster.read(period, *window) if window else scattered()
        h0 = sun.period_means(places.lat, period.days)[0]
        with np.errstate(divide="ignore", invalid="ignore"):
            kt = seen[key] / (h0 * sun.GHI_PER_SPP)
        return calibrated.sunshine(places.lat, kt).clip(0, 1), kt

    def regions_at(self, lat: np.ndarray, lon: np.ndarray, named: np.ndarray) -> np.ndarray:
        return named

    def patches(self, regions: np.ndarray, shapes: np.ndarray) -> list[Patch]:
        return [Patch(self.raster.frame, "", np.arange(len(shapes)), shapes)]

    def extrapolated(self, places: Places) -> np.ndarray:
        return np.zeros(places.shape, bool)

    def extrapolated_land(self, regions: np.ndarray, shapes: np.ndarray) -> np.ndarray:
        return np.full(len(shapes), EMPTY)

    def coarsened(self, resolution: float) -> "RasterResource":
        return self

    def notes(self, variable: str) -> list[str]:
        if variable == "rsh":
            return ["Sunshine is derived from the raster's irradiation, not measured."]
        if variable == "pv" and not self.seasonal:
            return ["The raster has one band, so its clearness is taken to hold in every month."]
        return []

    def check_period(self, period: Period) -> None:
        self.raster.check_period(period)

    def warn_if_coarse(self, km2: np.ndarray, zones: str) -> None:
        frame = self.raster.frame
        cell = float(cell_area(frame.lat, frame.dx, frame.dy).mean())
        if (small := ((km2 > 0) & (km2 < cell)).sum()) > _TOO_MANY_SMALL * len(km2):
            warn(
                f"{self.about.name} is too coarse for the {zones}: {small:,} of {len(km2):,} are "
                f"smaller than one of its cells, {cell**0.5:.3g} km across, so neighbours cannot "
                "be told apart. Use a finer raster."
            )

    def nothing_at(self, where: str) -> UgsolarError:
        return UgsolarError(f"{where}: {self.about.name} has no data there.")
