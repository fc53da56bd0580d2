"""The figures for one place's brief."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError, ordinal
from ugsolar_gis.geo.polygons import as_geometry_array
from ugsolar_gis.geo.spots import spread_spots
from ugsolar_gis.inputs.places.place import Place
from ugsolar_gis.inputs.places.place_names import DISTRICT, ZONE, standard_district
from ugsolar_gis.inputs.vectors.zones import BORDER_DOUBT_DEGREES
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.places.point_values import values_at
from ugsolar_gis.models.chain import ALL_REGIONS
from ugsolar_gis.notes import Caution, Finding, Method, brief_forms
from ugsolar_gis.resources.accuracy import (
    NOTABLE_SHARE,
    local_cautions,
    own_error_over,
    season_notes,
)
from ugsolar_gis.resources.fields import survey_shapes
from ugsolar_gis.resources.resource import yield_note
from ugsolar_gis.solar.exceedance import p90_note, p90_share
from ugsolar_gis.solar.periods import ANNUAL, MONTH_DAYS, MONTHS, Period
from ugsolar_gis.solar.uncertainty import (
    Errors,
    format_with_uncertainty,
    round_to_uncertainty,
    uncertainty_notes,
)

# The lamps that put a yield into everyday terms.
_LAMP_KW = 0.010
_LAMP_HOURS = 6  # a night
_LAMP_COUNT_STEP = 5
_DELIVERED_SHARE = 0.8  # a fifth is lost in a battery and inverter


class _PeriodMeans(NamedTuple):
    ghi: float  # kWh/m²/day
    pv: float  # kWh/kWp, in the whole period


@dataclass(frozen=True, repr=False, eq=False)
class BriefTables:
    """The figures of a brief that users see."""

    place: str
    ghi: float
    pv: float
    pv_p90: float
    national_rank: int
    months: pd.DataFrame
    findings: list[str]
    notes: list[str]


@dataclass(frozen=True, repr=False, eq=False)
class PlaceBrief(BriefTables):
    """A brief, with what its page needs besides the public figures."""

    found_place: Place
    remarks: list[str]  # those of the notes that are about how the place was found
    districts: list[str]  # its own, or the one that it lies in
    national_map: IsodoseMap  # of annual GHI
    worst_month: str  # the month of least yield
    errors: Errors  # of the year

    @property
    def headline(self) -> str:
        """The year's irradiation and yield, each with its whole uncertainty."""
        ghi = format_with_uncertainty(self.ghi, self.errors.ghi)
        pv = format_with_uncertainty(self.pv, self.errors.pv)
        figures = f"{ghi} kWh/m²/day, {pv} kWh/kWp a year"
        if np.isnan(self.pv_p90):
            return figures
        return f"{figures} (P90 {round_to_uncertainty(self.pv_p90, self.errors.pv)})"

    @property
    def cautions(self) -> list[str]:
        """What could change a decision, each in about a line, most important first."""
        return brief_forms(self.notes, Caution)


def make_brief(place: Place, national_map: IsodoseMap, remarks: list[str]) -> PlaceBrief:
    """Work out a place's figures, and where it stands among the districts of ``national_map``."""
    resource = national_map.resource
    ranking = national_map.districts.dropna(subset="mean")
    district_names = _districts_of(place, national_map)
    own_districts = ranking[ranking["district"].isin(district_names)]
    # A user's zone may straddle regions, whose borders then choose a model's equations.
    region = ALL_REGIONS if place.kind == ZONE else own_districts["region"].iloc[0]

    year, *monthly_means = _year_and_month_means(place, region, national_map)
    months = pd.DataFrame(monthly_means, columns=["ghi", "pv"])
    months["pv"] /= np.array(MONTH_DAYS)  # to kWh/kWp a day
    months.insert(0, "month", [month.label for month in MONTHS])
    worst_month = months.loc[months["pv"].idxmin()]

    if len(district_names) == 1:
        rank = int(own_districts["rank"].iloc[0])
    else:
        sunnier_count = int(np.count_nonzero(ranking["mean"] > year.ghi))
        rank = sunnier_count + 1

    lat, lon = _spots_of(place)
    ghi_error = own_error_over(resource, lat, lon)  # kWh/m²/day
    errors = Errors(ghi_error / year.ghi)
    methods = [
        Method(note) for note in national_map.source_notes if note not in resource.about.notes
    ]
    notes = [
        *remarks,
        *resource.about.notes,
        *methods,
        *uncertainty_notes(errors),
        *local_cautions(resource.about, lat, lon, NOTABLE_SHARE),
        yield_note(resource),
        p90_note(errors.own),
        *season_notes(resource.about),
    ]
    standing = _describe_rank(place, own_districts, rank, ghi_error, national_map)
    comparison = (
        f"The national mean is {national_map.mean:.2f} kWh/m²/day, against {year.ghi:.2f} here."
    )
    return PlaceBrief(
        place=place.title,
        ghi=year.ghi,
        pv=year.pv,
        pv_p90=float(year.pv * p90_share(errors.own)),
        national_rank=rank,
        months=months,
        findings=[_describe_yield(year.pv, worst_month), Finding(f"{standing} {comparison}")],
        notes=notes,
        found_place=place,
        remarks=remarks,
        districts=district_names,
        national_map=national_map,
        worst_month=worst_month["month"],
        errors=errors,
    )


def _spots_of(place: Place) -> tuple[np.ndarray, np.ndarray]:
    """Give the latitudes and longitudes that stand for a place."""
    if place.spot:
        return np.array([place.spot.y]), np.array([place.spot.x])
    spots = spread_spots(as_geometry_array(place.land))
    return spots.lat, spots.lon


def _districts_of(place: Place, national_map: IsodoseMap) -> list[str]:
    """Name the map's districts that a place is made of or lies in; failing those, the nearest."""
    zones = national_map.area.zones
    names = [name for name in zones["district"] if standard_district(name) in place.districts]
    if names:
        return names
    degrees_away = shapely.distance(zones.geometry.to_numpy(), place.point)
    if degrees_away.min() > BORDER_DOUBT_DEGREES:
        raise UgsolarError(
            f"{place.name} is not in Uganda. Give the latitude first; for elsewhere see `point()`."
        )
    return [zones["district"].iloc[degrees_away.argmin()]]


def _year_and_month_means(
    place: Place, region: str, national_map: IsodoseMap
) -> list[_PeriodMeans]:
    """Give GHI and yield of the year, then of each month: at a spot, or as means over the land."""
    resource = national_map.resource
    if place.spot:
        spot = pd.DataFrame({"lat": [place.spot.y], "lon": [place.spot.x], "model_region": region})
        rows = values_at(resource, spot, ANNUAL, monthly=True, rsh=None)
        return [_PeriodMeans(ghi, pv) for ghi, pv in zip(rows["ghi"], rows["pv"], strict=True)]

    regions = np.array([region], object)
    land = as_geometry_array(place.land)

    def mean_over_land(variable: str, period: Period) -> float:
        measured = survey_shapes(resource, variable, period, regions, land)
        return float(np.average(measured.mean, weights=measured.area))

    return [
        _PeriodMeans(ghi=mean_over_land("ghi", period), pv=mean_over_land("pv", period))
        for period in (ANNUAL, *MONTHS)
    ]


def _describe_yield(annual_kwh: float, worst_month: pd.Series) -> str:
    """Say in everyday terms what 1 kWp gives."""
    mean_daily_kwh = annual_kwh / 365
    worst_daily_kwh = worst_month["pv"]
    delivered_kwh = _DELIVERED_SHARE * worst_daily_kwh
    lamp_nightly_kwh = _LAMP_KW * _LAMP_HOURS
    lamps = delivered_kwh / lamp_nightly_kwh
    round_lamps = _LAMP_COUNT_STEP * int(lamps / _LAMP_COUNT_STEP)
    return Finding(
        f"1 kWp of panels, about 5 m², gives {mean_daily_kwh:.1f} units (kWh) of electricity on an "
        f"average day here, and {worst_daily_kwh:.1f} in {worst_month['month']}, the poorest "
        f"month. Through a battery, that would light about {round_lamps} lamps of 10 W for six "
        "hours a night. The dullest days give under half as much."
    )


def _describe_rank(
    place: Place, own_districts: pd.DataFrame, rank: int, ghi_error: float, national_map: IsodoseMap
) -> str:
    """Say where a place stands among the districts. ``own_districts`` come best first."""
    ranking = national_map.districts
    best = own_districts.iloc[0]
    position = f"{ordinal(rank)} of Uganda's {len(ranking)} districts"
    if len(own_districts) > 1:
        last = own_districts.iloc[-1]
        return (
            f"As one district it would rank {position}. Its districts run from "
            f"{best['district']}, {ordinal(best['rank'])}, to {last['district']}, "
            f"{ordinal(last['rank'])}."
        )

    subject = best["district"] if place.kind == DISTRICT else f"Its district, {best['district']},"
    text = f"{subject} ranks {position}."
    is_within_error = (ranking["mean"] - best["mean"]).abs() <= ghi_error
    ties = ranking["rank"][is_within_error]
    if ghi_error > 0 and len(ties) > 1:
        text += f" Ranks {ties.min()} to {ties.max()} are level with it, within the error."
    return text
