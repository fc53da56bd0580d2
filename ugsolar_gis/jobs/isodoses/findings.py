"""What a map comes to in a few words, and what in it cannot be told apart."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import cell_area
from ugsolar_gis.models.chain import Places, pv_yield, sky_values
from ugsolar_gis.models.surfaces import DOMAIN
from ugsolar_gis.resources.regions import model_regions
from ugsolar_gis.resources.resource import air_temperature
from ugsolar_gis.resources.sources import Source
from ugsolar_gis.solar.periods import Period
from ugsolar_gis.solar.units import pretty, unit_of

_SPOTS, _MOST_ACROSS = 400, 300
_TOO_MANY_SMALL = 0.1  # the share of zones; a few slivers are in most layers
_NAMED = 20


class Findings(NamedTuple):
    """The area's ``mean``, the same as irradiation and yield by unit, and who shares the lead."""

    mean: float
    equivalents: dict[str, float]
    lead: str


def mean_of(districts: pd.DataFrame) -> float:
    known = districts.dropna(subset="mean")
    return float(np.average(known["mean"], weights=known["area_km2"]))


def equivalents(
    source: Source,
    variable: str,
    period: Period,
    regions: np.ndarray,
    land: np.ndarray,
    mean: float,
) -> dict[str, float]:
    """The mean as GHI and yield, by their ratio to the variable at spots spread over the land."""
    if not source.solar:
        return {}
    lat, lon, zone = _spots(land)
    places = Places(lat, lon, period, model_regions(source.model, lat, lon, regions[zone]))
    model = source.at_points()
    values = sky_values(model.sky, places)
    if source.panel.air_temperature is not None or places.inside(DOMAIN).all():
        with suppress(UgsolarError):  # an equation is unusable in some month
            values["pv"] = pv_yield(model.sky, places, air_temperature(source.panel), source.panel)
    names = [name for name in ("ghi", "pv") if name != variable and name in values]
    spots = pd.DataFrame(values).reindex(columns=[variable, *names]).dropna()
    if not spots[variable].any():
        return {}
    ratios = spots.sum() / spots[variable].sum()
    return {unit_of(name, period): mean * ratios[name] for name in names}


def _spots(land: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Latitude, longitude and zone of evenly spaced points; one a zone if they miss them all."""
    west, south, east, north = bounds = tuple(shapely.total_bounds(land))
    even = (shapely.area(land).sum() / _SPOTS) ** 0.5
    frame = Frame.around(bounds, max(even, max(east - west, north - south) / _MOST_ACROSS))
    points = shapely.points(*np.meshgrid(frame.lon, frame.lat)).ravel()
    zone, inside = shapely.STRtree(points).query(land, predicate="contains")
    if len(inside) < _SPOTS / 10:
        zone = np.flatnonzero(~shapely.is_empty(land))
        points, inside = shapely.point_on_surface(land), zone
    lon, lat = shapely.get_coordinates(points[inside]).T
    return lat, lon, zone


def lead(ranked: pd.DataFrame, error: float | None) -> str:
    """Which districts are level with the first; nothing if there is only one."""
    ranked = ranked.dropna(subset="mean")
    first, *others = ranked["district"]
    if not others:
        return ""
    if error is None:
        return f"Whether {first} really leads cannot be told without the values' error."
    within = f"the error of ±{error:.2g} {pretty(ranked['unit'].iloc[0])}"
    level = ranked["district"][ranked["mean"] >= ranked["mean"].iloc[0] - error].tolist()[1:]
    if not level:
        return f"{first} leads by more than {within}."
    who = f"{len(level)} others are" if len(level) > 1 else "One other is"
    return (
        f"{who} level with {first} within {within}, so their order means little: "
        f"{listing(level, _NAMED)}."
    )


def warn_if_flat(low: float, high: float, error: float | None, unit: str) -> None:
    if error is not None and high - low < error:
        warn(
            f"All the bands together span {high - low:.2g} {pretty(unit)}, less than the error of "
            f"±{error:.2g}. Take the area as uniform: its bands and ranks cannot be told apart."
        )


def warn_if_coarse(source: Source, km2: np.ndarray, zones: str) -> None:
    """Warn when many ``zones``, whose areas are ``km2``, are smaller than a cell."""
    if source.raster is None:
        return
    frame = source.raster.frame
    cell = float(cell_area(frame.lat, frame.dx, frame.dy).mean())
    small = (km2 > 0) & (km2 < cell)
    if small.sum() > _TOO_MANY_SMALL * len(km2):
        warn(
            f"{source.model.name} is too coarse for the {zones}: {small.sum():,} of {len(km2):,} "
            f"are smaller than one of its cells, {cell**0.5:.3g} km across, so neighbours cannot "
            "be told apart. Use a finer raster."
        )
