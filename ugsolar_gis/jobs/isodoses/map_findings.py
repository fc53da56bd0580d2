"""What a map comes to in a few words, how sure that is, and what cannot be told apart."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import respell, warn
from ugsolar_gis.geo.spots import Spots, spread_spots
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses.result import FieldMap
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import Places, pv_yield, sky_values
from ugsolar_gis.notes import Assumption, Caution, Finding, Method
from ugsolar_gis.options.groups import Isodoses, Panel
from ugsolar_gis.resources.about import OWN_VALUES, About
from ugsolar_gis.resources.accuracy import own_error_over, season_notes
from ugsolar_gis.resources.resource import Resource, air_is_known, make_air_function, yield_note
from ugsolar_gis.solar.exceedance import REFERENCE_ERROR
from ugsolar_gis.solar.periods import ANNUAL, WORST, Period
from ugsolar_gis.solar.uncertainty import Errors
from ugsolar_gis.solar.units import SPP_NOTE, unit_of, with_unit

_MOST_NAMED = 20  # zones that are level with the first
_MOST_NAMED_IN_BRIEF = 2
_WHOLE_COVERAGE_PCT = 99.5  # of the land that has data
_THIN_COVERAGE_PCT = 50
_BEST_ZONES = 10  # those whose thin coverage is worth naming
_SHARE_TOLERANCE = 0.01  # by which the concentrated area may miss the share asked for


class MapError(NamedTuple):
    """A map's own error: its ``size`` in the map's unit if known, its shares, and its source."""

    size: float | None
    shares: Errors
    note: str


def resource_notes(resource: Resource, variable: str, period: Period) -> list[str]:
    """List what a reader must know to interpret the numbers."""
    notes = list(resource.about.notes)
    if variable == "spp":
        notes.append(SPP_NOTE)
    if variable == "pv":
        notes.append(yield_note(resource))
    notes += resource.notes(variable)
    if period != ANNUAL:
        notes += season_notes(resource.about)
    if period == WORST:
        lowest = "yield" if variable == "pv" else "irradiation"
        notes.append(Caution(f"Each place is shown in its own month of lowest {lowest}."))
    return notes


def user_error(given: float, field: xr.Dataset, variable: str, mean: float) -> MapError:
    """Take the error that the user gave, in the unit of a map whose values average ``mean``."""
    amount = with_unit(f"±{given:g}", field[variable].attrs["units"])
    note = Assumption(f"The error, {amount}, was given by the user.")
    if variable == OWN_VALUES or mean == 0:
        return MapError(given, Errors(np.nan), note)
    if variable == "rsh":
        return MapError(given, Errors(given * calibrated.KT_PER_RSH / _mean_kt(field)), note)
    return MapError(given, Errors(given / mean), note)


def resource_error(
    resource: Resource, field: xr.Dataset, variable: str, period: Period, spots: Spots
) -> MapError:
    """Work out a resource's own error over the land that ``spots`` stand for."""
    about, unit = resource.about, field[variable].attrs["units"]
    if about.error is None:
        unknown = respell("The error of these values is not known here; give it with `error`.")
        own_share = np.nan if variable == OWN_VALUES else resource.own_error
        return MapError(None, Errors(own_share), Caution(unknown))
    rmse = own_error_over(resource, spots.lat, spots.lon)
    seasonal_share = about.season_error(period)
    share = float(np.hypot(rmse / float(field["ghi"].mean()), seasonal_share))
    if variable == "rsh":
        error = share * float(field["kt"].mean()) / calibrated.KT_PER_RSH
    else:
        error = share * float(field[variable].mean())

    where = " in mountains" if rmse == about.rough_error else ""
    source = f"an RMSE of {rmse:.2g} kWh/m²/day in annual GHI{where} against {about.error_source}"
    if seasonal_share:
        source += f", and {seasonal_share:.1%} in a month, as observed at Soroti"
    amount = with_unit(f"±{error:.2g}", unit)
    note = Method(f"The error is about {amount} ({share:.1%}): {source}.")
    return MapError(error, Errors(share), note)


def _mean_kt(field: xr.Dataset) -> float:
    """Give the mean clearness of a map of sunshine. A raster's map holds none."""
    if "kt" in field:
        return float(field["kt"].mean())
    return float(
        calibrated.clearness_from_sunshine(
            field["lat"].mean().to_numpy(), field["rsh"].mean().item()
        )
    )


def uncertainty_cautions(errors: Errors, variable: str) -> list[str]:
    """Say which error serves to compare places, and which holds for the value at one."""
    if not errors.own > 0:  # which is so of NaN too
        return []
    if variable == "pv":
        subject, whole = "yield", errors.pv
    else:
        subject, whole = "irradiation", errors.ghi
    return [
        Caution(
            f"To compare places, the error of {errors.own:.1%} serves. The {subject} at any one "
            f"place is uncertain by {whole:.1%} (one standard deviation), as the satellite "
            f"reference is itself uncertain by {REFERENCE_ERROR:.1%}.",
            f"The {subject} is good to ±{errors.own:.1%} between places, but only ±{whole:.0%} at "
            "any one.",
        )
    ]


def small_zone_cautions(about: About, km2: np.ndarray) -> list[str]:
    """Say when most zones, whose areas are ``km2``, are smaller than what a model sees."""
    if about.detail_km is None or np.median(km2) >= about.detail_km**2:
        return []
    return [
        Caution(
            f"The model sees nothing finer than about {about.detail_km:g} km, so it cannot tell "
            "small neighbouring zones apart."
        )
    ]


def equivalent_means(result: FieldMap) -> dict[str, float]:
    """Give a map's mean as GHI and as yield, by unit.

    Each comes from its ratio to the map's variable at spots spread over the land.
    """
    resource, variable, area = result.resource, result.variable, result.area
    if "ghi" not in resource.variables:
        return {}
    spots = spread_spots(area.land)
    regions = resource.regions_at(spots.lat, spots.lon, area.regions[spots.zone])
    places = Places(spots.lat, spots.lon, result.period, regions)
    sky, panel = resource.sky(), resource.panel
    values = sky_values(sky, places)
    if air_is_known(places, panel):
        with suppress(UgsolarError):  # an equation is unusable in some month
            values["pv"] = pv_yield(sky, places, make_air_function(panel), panel)
    others = [name for name in ("ghi", "pv") if name != variable and name in values]
    table = pd.DataFrame(values).reindex(columns=[variable, *others]).dropna()
    if not table[variable].any():
        return {}
    ratios = table.sum() / table[variable].sum()
    return {unit_of(name, result.period): result.mean * ratios[name] for name in others}


def lead_findings(ranking: pd.DataFrame, error: float | None, zone_word: str) -> list[str]:
    """Say which districts are level with the first; nothing if there is only one."""
    ranking = ranking.dropna(subset="mean")
    first, *others = ranking["district"]
    if not others:
        return []
    if error is None:
        return [Caution(f"Whether {first} really leads cannot be told without the values' error.")]
    the_error = with_unit(f"the error of ±{error:.2g}", ranking["unit"].iloc[0])
    is_level = ranking["mean"] >= ranking["mean"].iloc[0] - error
    rivals = ranking["district"][is_level].tolist()[1:]
    if not rivals:
        return [Finding(f"{first} leads by more than {the_error}.")]
    if len(rivals) == 1:
        subject = f"One other {zone_word} is"
    else:
        subject = f"{len(rivals)} other {zone_word}s are"
    gist = f"{subject} level with {first} within {the_error}, so their order means little"
    brief = f"{gist}." if len(rivals) > _MOST_NAMED_IN_BRIEF else None
    return [Caution(f"{gist}: {join_briefly(rivals, _MOST_NAMED)}.", brief)]


def warn_of_results(resource: Resource, districts: pd.DataFrame, options: Isodoses) -> None:
    """Warn of gaps in the data, of a concentrated area unlike that asked for, and of coarseness."""
    _warn_of_gaps(districts)
    _warn_of_concentrated_area(districts, options)
    resource.warn_if_coarse(districts["area_km2"].to_numpy(), "zones")


def _warn_of_gaps(districts: pd.DataFrame) -> None:
    by_coverage = districts.sort_values("coverage_pct")
    with_gaps = by_coverage[by_coverage["coverage_pct"] < _WHOLE_COVERAGE_PCT]
    if len(with_gaps):
        shares = (f"{row.district} {row.coverage_pct:.0f}%" for row in with_gaps.itertuples())
        warn(f"Only part of {len(with_gaps)} zone(s) has data: {join_briefly(shares, 5)}.")


def _warn_of_concentrated_area(districts: pd.DataFrame, options: Isodoses) -> None:
    found_pct = 100 * districts["concentrated_km2"].sum() / districts["area_km2"].sum()
    if options.threshold is not None:
        low, high = districts["min"].min(), districts["max"].max()
        span = with_unit(f"the values run from {low:.4g} to {high:.4g}", districts["unit"].iloc[0])
        asked = f"`threshold={options.threshold:g}`"
        if found_pct == 0:
            warn(f"Nothing reaches {asked}, so the concentrated area is empty: {span}.")
        elif options.threshold < low / 2:
            warn(f"Everything is far above {asked}: {span}. See `variable`.")
    asked_pct = options.top_percent
    if asked_pct is not None and abs(found_pct / asked_pct - 1) > _SHARE_TOLERANCE:
        warn(f"Many cells share one value, so the best {asked_pct:g}% comes to {found_pct:.3g}%.")


def uniformity_cautions(span: float, error: float | None, unit: str) -> list[str]:
    """Caution, and warn, if all the values lie within their error of each other."""
    if error is not None and span < error:
        text = (
            f"All the bands together span {with_unit(f'{span:.2g}', unit)}, less than the error of "
            f"±{error:.2g}. Take the area as uniform: its bands and ranks cannot be told apart."
        )
    elif span == 0:
        text = "All the values are the same. Take the area as uniform: its ranks mean nothing."
    else:
        return []
    warn(text)
    return [Caution(text, "Take the area as uniform: its bands and ranks cannot be told apart.")]


def coverage_cautions(ranking: pd.DataFrame, land_km2: float) -> list[str]:
    """Caution if some land has no data, and name the best zones that are ranked on little."""
    covered_pct = 100 * ranking["area_km2"].sum() / land_km2
    if covered_pct >= _WHOLE_COVERAGE_PCT:
        return []
    text = f"The figures are for the {covered_pct:.2g}% of the land that has data."
    best = ranking.dropna(subset="mean").head(_BEST_ZONES)
    thinly_covered = best["district"][best["coverage_pct"] < _THIN_COVERAGE_PCT]
    if len(thinly_covered):
        text += f" Ranked on under half their land: {join_briefly(thinly_covered, 3)}."
    return [Caution(text)]


def equator_cautions(panel: Panel, variable: str, period: Period, area: Area) -> list[str]:
    """Caution of the step in a season's yield where panels that face the equator meet."""
    _, south, _, north = area.bounds
    faces_the_equator = panel.azimuth is None and panel.tilt != 0 and not panel.tracker
    spans_the_equator = south < 0 < north
    is_seasonal_yield = variable == "pv" and period != ANNUAL
    if not (is_seasonal_yield and faces_the_equator and spans_the_equator):
        return []
    step = "Panels face the equator, so yields jump there"
    fix = respell("To compare north with south, give one `azimuth`.")
    return [Caution(f"{step}. {fix}", f"{step}: do not compare north with south.")]
