"""What a map comes to in a few words, how sure that is, and what cannot be told apart."""

from contextlib import suppress

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import spelt, warn
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import Places, pv_yield, sky_values
from ugsolar_gis.notes import Assumption, Caution
from ugsolar_gis.options.groups import Isodoses
from ugsolar_gis.resources.about import About
from ugsolar_gis.resources.resource import Resource, air_is_known, air_temperature, yield_note
from ugsolar_gis.solar.periods import WORST, Period
from ugsolar_gis.solar.units import SPP_NOTE, pretty, unit_of

_SPOTS, _MOST_ACROSS = 400, 300
_NAMED = 20


def notes(resource: Resource, variable: str, period: Period) -> list[str]:
    """What a reader must know to interpret the numbers."""
    found = list(resource.about.notes)
    if variable == "spp":
        found.append(Caution(SPP_NOTE))
    if variable == "pv":
        found.append(yield_note(resource))
    found += resource.notes(variable)
    if period == WORST:
        lowest = "yield" if variable == "pv" else "irradiation"
        found.append(Caution(f"Each place is shown in its own month of lowest {lowest}."))
    return found


def known_error(
    about: About, field: xr.Dataset, variable: str, period: Period, given: float | None
) -> tuple[float | None, str]:
    """The known error in the variable's unit, and a sentence on where it comes from."""
    unit = pretty(field[variable].attrs["units"])
    if given is not None:
        return given, Assumption(f"The error, ±{given:g} {unit}, was given by the user.")
    if about.error is None:
        unknown = spelt("The error of these values is not known here; give it with `error`.")
        return None, Caution(unknown)
    seasonal = about.season_error(period)
    relative = np.hypot(about.error / float(field["ghi"].mean()), seasonal)
    error = relative * float(field["kt" if variable == "rsh" else variable].mean())
    if variable == "rsh":
        error = error / calibrated.KT_PER_RSH
    extra = f", and {seasonal:.1%} in a month, as observed at Soroti" if seasonal else ""
    return float(error), Caution(
        f"The error is about ±{error:.2g} {unit} ({relative:.1%}): an RMSE of {about.error:.2g} "
        f"kWh/m²/day in annual GHI against {about.error_source}{extra}."
    )


def equivalents(
    resource: Resource, variable: str, period: Period, area: Area, mean: float
) -> dict[str, float]:
    """The mean as GHI and yield, by their ratio to the variable at spots spread over the land."""
    if "ghi" not in resource.variables:
        return {}
    lat, lon, zone = _spots(area.land)
    places = Places(lat, lon, period, resource.regions_at(lat, lon, area.regions[zone]))
    sky, panel = resource.sky(), resource.panel
    values = sky_values(sky, places)
    if air_is_known(places, panel):
        with suppress(UgsolarError):  # an equation is unusable in some month
            values["pv"] = pv_yield(sky, places, air_temperature(panel), panel)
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


def warn_of_results(resource: Resource, districts: pd.DataFrame, options: Isodoses) -> None:
    partial = districts.sort_values("coverage_pct").query("coverage_pct < 99.5")
    if len(partial):
        shares = (f"{row.district} {row.coverage_pct:.0f}%" for row in partial.itertuples())
        warn(f"Only part of {len(partial)} zone(s) has data: {listing(shares, 5)}.")
    low, high, unit = districts["min"].min(), districts["max"].max(), districts["unit"].iloc[0]
    share = 100 * districts["concentrated_km2"].sum() / districts["area_km2"].sum()
    span, best = f"the values run from {low:.4g} to {high:.4g} {unit}", options.top_percent
    if options.threshold is not None:
        asked = f"`threshold={options.threshold:g}`"
        if not share:
            warn(f"Nothing reaches {asked}, so the concentrated area is empty: {span}.")
        elif options.threshold < low / 2:
            warn(f"Everything is far above {asked}: {span}. See `variable`.")
    if best is not None and abs(share / best - 1) > 0.01:
        warn(f"Many cells share one value, so the best {best:g}% comes to {share:.3g}%.")
    resource.warn_if_coarse(districts["area_km2"].to_numpy(), "zones")


def warn_if_uniform(span: float, error: float | None, unit: str) -> None:
    if error is not None and span < error:
        warn(
            f"All the bands together span {span:.2g} {pretty(unit)}, less than the error of "
            f"±{error:.2g}. Take the area as uniform: its bands and ranks cannot be told apart."
        )
