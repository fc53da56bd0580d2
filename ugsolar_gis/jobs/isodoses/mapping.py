"""The main job: zones and a resource in, isodoses and area tables out.

``survey_field`` comes first. Then ``tabulate_map``, ``make_map`` or ``make_search_map`` cuts the
survey at its levels, in one pass over the field.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Division, Survey
from ugsolar_gis.geo.measure import areas_km2
from ugsolar_gis.geo.polygons import dissolve
from ugsolar_gis.geo.spots import spread_spots
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.isodoses import area_tables, levels, map_findings
from ugsolar_gis.jobs.isodoses.result import AnyTabulated, FieldMap, IsodoseMap, TabulatedMap
from ugsolar_gis.options.groups import Isodoses
from ugsolar_gis.resources import fields
from ugsolar_gis.resources.accuracy import NOTABLE_SHARE, local_cautions
from ugsolar_gis.resources.resource import Resource, require_variable
from ugsolar_gis.solar.periods import Period


class SurveyedField(NamedTuple):
    """A field with its zones measured on it, ready to be cut at any levels."""

    map: FieldMap
    survey: Survey
    error: float | None  # of the values, in their unit, if it is known

    @property
    def low(self) -> float:
        """The lowest value on the land."""
        return np.nanmin(self.survey.low)

    @property
    def high(self) -> float:
        """The highest value on the land."""
        return np.nanmax(self.survey.high)


class _Contours(NamedTuple):
    """What one pass over the field finds."""

    edges: np.ndarray  # of the bands
    bands: Division
    thresholds: dict[str, float]  # by region
    concentrated: list[Division]  # one for each of those regions
    concentrated_km2: area_tables.ConcentratedAreas
    extrapolated_land: np.ndarray  # by zone


def survey_field(
    resource: Resource, area: Area, period: Period, options: Isodoses
) -> SurveyedField:
    """Compute the field, measure the zones on it, and work out its error and notes."""
    variable = options.variable or resource.variables[0]
    require_variable(resource, variable)
    progress("Computing the field")
    sheets, field = fields.sheets_and_dataset(
        resource, variable, period, area.zones, area.regions, area.land
    )
    survey = Survey(sheets, len(area.zones))
    if not survey.area.any():
        raise UgsolarError(
            f"{resource.about.name} has no values on the land selected. Choose another area, "
            "model or raster; `keep_water=True` includes lakes."
        )

    unit = field[variable].attrs["units"]
    mean = float(np.average(np.nan_to_num(survey.mean), weights=survey.area))
    spots = spread_spots(area.land)
    if options.error is None:
        error = map_findings.resource_error(resource, field, variable, period, spots)
    else:
        error = map_findings.user_error(options.error, field, variable, mean)
    source_notes = [
        *map_findings.equator_cautions(resource.panel, variable, period, area),
        *map_findings.resource_notes(resource, variable, period),
        error.note,
    ]
    area_notes = [
        *map_findings.uncertainty_cautions(error.shares, variable),
        *map_findings.small_zone_cautions(resource.about, survey.area),
        *local_cautions(resource.about, spots.lat, spots.lon, NOTABLE_SHARE),
    ]
    field_map = FieldMap(
        field=field,
        variable=variable,
        unit=unit,
        title=field[variable].attrs["long_name"],
        about=resource.about,
        resource=resource,
        period=period,
        area=area,
        rule=levels.rule_in_words(options, unit),
        mean=mean,
        errors=error.shares,
        equivalents={},
        findings=[],
        notes=[*source_notes, *area_notes],
        source_notes=source_notes,
    )
    return SurveyedField(field_map, survey, error.size)


def add_equivalents(surveyed: SurveyedField) -> SurveyedField:
    """Add the mean as irradiation and as yield, which a report gives beside the map's own."""
    equivalents = map_findings.equivalent_means(surveyed.map)
    return surveyed._replace(map=replace(surveyed.map, equivalents=equivalents))


def tabulate_map(surveyed: SurveyedField, options: Isodoses) -> TabulatedMap:
    """Measure the bands and the concentrated areas. This is quicker than outlining them too."""
    edges = levels.band_edges(surveyed.low, surveyed.high, options, options.round_levels)
    contours = _contour(surveyed, edges, options, outline=False, by_district=False)
    return _add_band_cautions(_add_tables(surveyed, contours, options), surveyed)


def make_map(surveyed: SurveyedField, options: Isodoses, *, by_district: bool) -> IsodoseMap:
    """Measure and outline the bands and the concentrated areas.

    ``by_district`` also outlines each district's piece of each band.
    """
    edges = levels.band_edges(surveyed.low, surveyed.high, options, options.round_levels)
    contours = _contour(surveyed, edges, options, outline=True, by_district=by_district)
    result = _add_outlines(_add_tables(surveyed, contours, options), contours)
    return _add_band_cautions(result, surveyed)


def make_search_map(surveyed: SurveyedField, options: Isodoses) -> IsodoseMap:
    """Map only what a search for sites starts from. Its one band is the land that has data."""
    edges = np.array([surveyed.low, surveyed.high])
    contours = _contour(surveyed, edges, options, outline=True, by_district=False)
    result = _add_outlines(_add_tables(surveyed, contours, options), contours)
    if levels.keeps_all_land(options):  # no land is set aside on a difference within the error
        return result
    span = surveyed.high - surveyed.low
    cautions = map_findings.uniformity_cautions(span, surveyed.error, result.unit)
    return replace(result, findings=[*cautions, *result.findings])


def _contour(
    surveyed: SurveyedField,
    edges: np.ndarray,
    options: Isodoses,
    *,
    outline: bool,
    by_district: bool,
) -> _Contours:
    """Make all of a map's contours, in one pass over the field."""
    survey, error = surveyed.survey, surveyed.error
    area = surveyed.map.area
    zones_by_region = area.zones_by_region()
    thresholds = levels.region_thresholds(survey, zones_by_region, options)

    def concentrated_cuts(shift: float, *, drawn: bool) -> list[Cut]:
        return [
            Cut(zones_by_region[region], levels.concentrated_edges(level + shift, options), drawn)
            for region, level in thresholds.items()
        ]

    all_zones = np.arange(len(survey.area))
    cuts = [Cut(all_zones, levels.open_outer_edges(edges), outline, by_district)]
    cuts += concentrated_cuts(0.0, drawn=outline)
    if error is not None:
        cuts += concentrated_cuts(error, drawn=False)
        cuts += concentrated_cuts(-error, drawn=False)
    bands, *others = survey.cut(cuts)

    count = len(thresholds)
    concentrated, raised, lowered = others[:count], others[count : 2 * count], others[2 * count :]
    concentrated_km2 = area_tables.ConcentratedAreas(_km2_by_zone(concentrated))
    if error is not None:
        concentrated_km2 = concentrated_km2._replace(
            low=_km2_by_zone(raised), high=_km2_by_zone(lowered)
        )
    progress("Making the tables")
    extrapolated_land = surveyed.map.resource.extrapolated_land(area.regions, area.land)
    return _Contours(edges, bands, thresholds, concentrated, concentrated_km2, extrapolated_land)


def _km2_by_zone(divisions: list[Division]) -> np.ndarray:
    """Add up the areas of cuts that each have one band."""
    return np.sum([division.areas[:, 0] for division in divisions], axis=0)


def _add_tables(surveyed: SurveyedField, contours: _Contours, options: Isodoses) -> TabulatedMap:
    """Tabulate a field's contours, and warn of what is odd in the tables."""
    field_map, survey, error = surveyed.map, surveyed.survey, surveyed.error
    area, unit = field_map.area, field_map.unit
    zones_by_region = area.zones_by_region()
    districts = area_tables.district_table(
        area, survey, contours.concentrated_km2, contours.extrapolated_land, unit
    )
    ranking = area_tables.rank_districts(districts)
    map_findings.warn_of_results(field_map.resource, districts, options)
    field_map = replace(
        field_map, findings=map_findings.lead_findings(ranking, error, area.zone_word)
    )
    return TabulatedMap(
        **vars(field_map),
        regions=area_tables.region_table(
            districts, list(zones_by_region), contours.thresholds, error
        ),
        districts=ranking,
        district_bands=area_tables.district_band_table(
            area.zones, contours.edges, contours.bands, unit
        ),
        area_curve=area_tables.area_curve(survey, zones_by_region).assign(unit=unit),
    )


def _add_outlines(tabulated: TabulatedMap, contours: _Contours) -> IsodoseMap:
    bands = levels.band_layer(contours.edges, contours.bands.shapes())
    lines = area_tables.isodose_lines(contours.edges, contours.bands)
    concentrated = area_tables.concentrated_layer(contours.thresholds, contours.concentrated)
    return IsodoseMap(
        **vars(tabulated),
        bands=bands.assign(unit=tabulated.unit),
        lines=lines.assign(unit=tabulated.unit),
        concentrated=concentrated.assign(unit=tabulated.unit),
        extrapolated=dissolve(contours.extrapolated_land),
    )


def _add_band_cautions(result: AnyTabulated, surveyed: SurveyedField) -> AnyTabulated:
    """Put first in the findings that some land has no data, or that the bands are all alike."""
    span = surveyed.high - surveyed.low
    cautions = [
        *map_findings.coverage_cautions(result.districts, areas_km2(result.area.land).sum()),
        *map_findings.uniformity_cautions(span, surveyed.error, result.unit),
    ]
    return replace(result, findings=[*cautions, *result.findings])
