"""The main job: zones and a resource in, isodoses and area tables out."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Division, Survey
from ugsolar_gis.geo.polygons import dissolve
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses import findings, levels, tables
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.options.groups import Isodoses
from ugsolar_gis.resources import fields
from ugsolar_gis.resources.resource import Resource, require
from ugsolar_gis.solar.periods import Period


class _Cuts(NamedTuple):
    banded: Division
    peaks: list[Division]  # each region's concentrated area
    above: np.ndarray  # km² by zone: at the threshold and, given an error, at it raised and lowered


def make_map(resource: Resource, area: Area, period: Period, options: Isodoses) -> IsodoseMap:
    variable = options.variable or resource.variables[0]
    require(resource, variable)
    field, survey = _surveyed(resource, variable, period, area)
    unit, groups = field[variable].attrs["units"], area.by_region()
    low, high = np.nanmin(survey.low), np.nanmax(survey.high)
    edges = levels.band_edges(low, high, options, options.round_levels)
    thresholds = levels.thresholds(survey, groups, options)
    error, error_note = findings.known_error(resource.about, field, variable, period, options.error)
    # At a border, interpolation can fall below the lowest of the zones' own cells.
    floors = dict.fromkeys(thresholds, -np.inf) if options.top_percent == 100 else thresholds
    cuts = _cut(survey, groups, edges, floors, error)

    progress("Making the tables")
    outside = resource.extrapolated_land(area.regions, area.land)
    districts = tables.by_district(area, survey, cuts.above, outside, unit)
    ranked, mean = tables.ranked(districts), findings.mean_of(districts)
    findings.warn_of_results(resource, districts, options, error)
    return IsodoseMap(
        field=field,
        bands=levels.band_layer(edges, cuts.banded.shapes()).assign(unit=unit),
        lines=tables.isodose_lines(edges, cuts.banded).assign(unit=unit),
        concentrated=tables.concentrated(thresholds, cuts.peaks).assign(unit=unit),
        regions=tables.by_region(districts, list(groups), thresholds, error),
        districts=ranked,
        district_bands=tables.by_band(area.zones, edges, cuts.banded, unit),
        area_curve=tables.area_curve(survey, groups).assign(unit=unit),
        variable=variable,
        unit=unit,
        notes=[*findings.notes(resource, variable, period), error_note],
        resource=resource,
        period=period,
        area=area,
        rule=levels.rule(options, unit),
        extrapolated=dissolve(outside),
        mean=mean,
        equivalents=findings.equivalents(resource, variable, period, area, mean),
        lead=findings.lead(ranked, error),
    )


def _surveyed(
    resource: Resource, variable: str, period: Period, area: Area
) -> tuple[xr.Dataset, Survey]:
    progress("Computing the field")
    sheets = fields.sheets(resource, variable, period, area.regions, area.land)
    field = fields.dataset(resource, variable, period, area.zones, sheets[0].field)
    survey = Survey(sheets, len(area.zones))
    if not survey.area.any():
        raise UgsolarError(
            f"{resource.about.name} has no values on the land selected. Choose another area, "
            "model or raster; `keep_water=True` includes lakes."
        )
    return field, survey


def _cut(
    survey: Survey,
    groups: dict[str, np.ndarray],
    edges: np.ndarray,
    thresholds: dict[str, float],
    error: float | None,
) -> _Cuts:
    """All of a map's contours, in one pass over the field."""
    zones, shifts = np.arange(len(survey.area)), (0.0,) if error is None else (0.0, error, -error)
    concentrated = [
        Cut(groups[name], np.array([level + shift, np.inf]), drawn=not i)
        for i, shift in enumerate(shifts)
        for name, level in thresholds.items()
    ]
    banded, *peaks = survey.cut([Cut(zones, levels.open_ended(edges), split=True), *concentrated])
    above = np.reshape([peak.areas[:, 0] for peak in peaks], (len(shifts), -1, len(zones)))
    return _Cuts(banded, peaks[: len(thresholds)], above.sum(axis=1))
