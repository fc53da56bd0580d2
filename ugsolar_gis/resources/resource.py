"""What jobs ask of a resource, and the air temperature that its yields are for."""

from typing import Protocol

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Patch, Window
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.models import air
from ugsolar_gis.models.chain import Air, Places, Sky
from ugsolar_gis.models.surfaces import DOMAIN
from ugsolar_gis.notes import Assumption
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.about import About
from ugsolar_gis.solar.array import describe_array
from ugsolar_gis.solar.periods import Period

FALLBACK_AIR = 25.0  # °C


class Resource(Protocol):
    """Irradiation for places and a period: a ``ModelResource`` or a ``RasterResource``."""

    @property
    def about(self) -> About:
        """What outputs say of it."""

    @property
    def panel(self) -> Panel:
        """The array that its yields are for."""

    @property
    def has_all_months(self) -> bool:
        """Whether it has all twelve months."""

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables that it can give, its default first."""

    @property
    def usual_period(self) -> Period:
        """The year, unless it is for one month only."""

    @property
    def own_error(self) -> float:
        """Its RMSE against the satellite reference, in kWh/m²/day; NaN if that is unknown."""

    @property
    def takes(self) -> tuple[str, ...]:
        """The measured columns that it uses."""

    def sky(self, window: Window | None = None) -> Sky:
        """Give its sunshine and clearness: at scattered places, or over a window of its patch."""

    def regions_at(self, lat: np.ndarray, lon: np.ndarray, named: np.ndarray) -> np.ndarray:
        """Say whose equation applies at each place."""

    def patches(self, regions: np.ndarray, shapes: np.ndarray) -> list[Patch]:
        """Give the grids, each without jumps, that cover ``shapes`` in the named ``regions``."""

    def is_extrapolated(self, places: Places) -> np.ndarray:
        """Tell which places lie outside what it was fitted to."""

    def extrapolated_land(self, regions: np.ndarray, shapes: np.ndarray) -> np.ndarray:
        """Give the part of each shape that lies outside what it was fitted to."""

    def no_finer_than(self, resolution: float) -> "Resource":
        """Give the same resource on cells no finer than ``resolution``, if it can choose them."""

    def stored_yields(self, places: Places) -> list[np.ndarray] | None:
        """Give the kWh/kWp/day in each part of the period. None unless it holds yields."""

    def notes(self, variable: str) -> list[str]:
        """Say what a reader must know of one variable, beyond ``about.notes``."""

    def check_period(self, period: Period) -> None:
        """Refuse a period that it has no values for."""

    def warn_if_coarse(self, km2: np.ndarray, zones: str) -> None:
        """Warn when many ``zones``, whose areas are ``km2``, are smaller than a cell."""

    def no_data_error(self, where: str) -> UgsolarError:
        """Make the error for places that all lack a value."""


def require_variable(resource: Resource, variable: str) -> None:
    """Refuse a resource that cannot give ``variable``."""
    if variable in resource.variables:
        return
    name, quantity = resource.about.name, resource.about.other_quantity
    if quantity is not None:
        raise UgsolarError(
            f"{name} holds {quantity}, not {GHI}, so it gives no {variable}. Use a raster of GHI. "
            "This one can only be mapped as it is."
        )
    raise UgsolarError(
        f"{name} is not known to be irradiation, so it gives no {variable}. Give its `unit`. "
        "Without that it can only be mapped as it is."
    )


def yield_note(resource: Resource) -> str:
    """Say what array a resource's yields are for."""
    own_note = resource.about.yield_note
    return Assumption(describe_array(resource.panel) if own_note is None else own_note)


def make_air_function(panel: Panel) -> Air:
    """Make the function for places' mean air °C: that given, the bundled, or the fallback."""
    given = panel.air_temperature
    if given is not None:
        return lambda places: given
    return lambda places: np.nan_to_num(air.air_temperature(places), nan=FALLBACK_AIR)


def air_is_known(places: Places, panel: Panel) -> bool:
    """Tell whether the air's temperature was given, or is bundled for all the places."""
    return panel.air_temperature is not None or bool(places.is_inside(DOMAIN).all())


def warn_of_fallback_air(places: Places, panel: Panel) -> None:
    """Warn if any place's yield rests on the fallback temperature."""
    if not air_is_known(places, panel):
        warn(
            f"Outside Uganda no air temperature is bundled, so PV yield assumes "
            f"{FALLBACK_AIR:g} °C. Give the annual mean with `air_temperature`."
        )
