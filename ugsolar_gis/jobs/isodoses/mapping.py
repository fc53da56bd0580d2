"""The main job: zones and a source of values in, isodoses and area tables out."""

from collections.abc import Iterable, Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError, check_exclusive, check_range, choose, listing
from ugsolar_gis.feedback import progress, recording, spelt, warn
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Survey
from ugsolar_gis.geo.polygons import EMPTY, as_array, dissolve, subtract
from ugsolar_gis.geo.tiles import cluster
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.vectors.layers import name_of
from ugsolar_gis.inputs.vectors.zones import load_districts
from ugsolar_gis.jobs.isodoses import findings, tables
from ugsolar_gis.jobs.isodoses.levels import (
    band_edges,
    band_layer,
    check_banding,
    measured_layer,
    open_ended,
)
from ugsolar_gis.jobs.isodoses.result import Run, SolarMap
from ugsolar_gis.models import calibrated
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.outputs.files.record import input_files
from ugsolar_gis.resources.regions import model_pieces
from ugsolar_gis.resources.sources import OWN_VALUES, Source, open_source, source_notes
from ugsolar_gis.solar import units
from ugsolar_gis.solar.periods import ANNUAL, Period, parse_period


def solar_map(
    *,
    model: Any = None,
    raster: Any = None,
    unit: str | None = None,
    band: str | None = None,
    boundaries: Any = None,
    name_field: str | None = None,
    region_field: str | None = None,
    layer: str | None = None,
    crs: Any = None,
    region: str | Iterable[str] | None = None,
    district: str | Iterable[str] | None = None,
    variable: str | None = None,
    period: str | None = None,
    day: int | None = None,
    resolution: float | None = None,
    bands: int | None = None,
    levels: Sequence[float] | str | None = None,
    interval: float | None = None,
    threshold: float | None = None,
    top_percent: float | None = None,
    keep_water: bool = False,
    error: float | None = None,
    tilt: float | None = None,
    azimuth: float | None = None,
    losses: float | None = None,
    air_temperature: float | None = None,
    scheduler: str | None = None,
) -> SolarMap:
    """Map the solar resource, and tabulate it by region and district.

    The keywords are the flags of ``ugsolar map``, with the same defaults: the calibrated model,
    all of Uganda, annual SPP at 0.01°, eight bands, lakes left out. ``raster`` may also be a
    DataArray, ``boundaries`` a GeoDataFrame, and ``model`` a result of ``fit``.
    """
    options = {name: value for name, value in locals().items() if value is not None}
    when, panel = (
        parse_period(period, day),
        Panel(tilt=tilt, azimuth=azimuth, losses=losses, air_temperature=air_temperature),
    )
    count, chosen_levels = check_banding(bands, levels, interval)
    _check_rule(threshold, top_percent, error)
    with recording() as warnings, cluster(scheduler):
        progress("Reading the inputs")
        zones = load_districts(
            boundaries, name_field=name_field, region_field=region_field, layer=layer,
            crs=None if boundaries is None else crs, region=region, district=district,
        )  # fmt: skip
        whole = as_array(zones.geometry)
        source = open_source(
            whole, when, panel, model=model, raster=raster, resolution=resolution,
            unit=unit, band=band, crs=crs,
            level=threshold if chosen_levels is None else float(np.median(chosen_levels)),
        )  # fmt: skip
        variable = _variable(source, variable)
        options = _defaults(source, variable, when, count) | options
        land = whole if keep_water else subtract(whole, bundle.features("lakes")[1])
        if not shapely.area(land).any():
            raise UgsolarError("The area is all lake. Give `keep_water=True` to map it.")
        progress("Computing the field")
        sheets = source.sheets(variable, when, zones["region"], land)
        field = source.dataset(variable, when, zones, sheets[0].field)
        survey = Survey(sheets, len(zones))
        if not survey.area.any():
            raise UgsolarError(
                f"{source.model.name} has no values on the land selected. Choose another area, "
                "model or raster; `keep_water=True` includes lakes."
            )

        names = sorted(set(zones["region"]), key=_region_order)
        groups = {name: np.flatnonzero(zones["region"] == name) for name in names}
        thresholds = _thresholds(survey, groups, count, threshold, top_percent)
        error, error_note = _level_error(source, field, variable, when, error)
        edges = band_edges(
            np.nanmin(survey.low), np.nanmax(survey.high), count, chosen_levels, interval
        )
        shifts = (0.0,) if error is None else (0.0, error, -error)
        banded, *peaks = survey.cut(
            [Cut(np.arange(len(zones)), open_ended(edges), split=True)]
            + [
                Cut(groups[name], np.array([level + shift, np.inf]), drawn=not i)
                for i, shift in enumerate(shifts)
                for name, level in thresholds.items()
            ]
        )

        progress("Making the tables")
        label = field[variable].attrs["units"]
        above = np.reshape([peak.areas[:, 0] for peak in peaks], (len(shifts), -1, len(zones)))
        outside = _extrapolated(source, zones, land)
        districts = tables.by_district(zones, land, survey, above.sum(axis=1), outside, label)
        lines = gpd.GeoDataFrame({"level": edges[1:-1]}, geometry=banded.lines(), crs=WGS84)
        concentrated = measured_layer(
            {"region": list(thresholds), "threshold": list(thresholds.values())},
            [peak.shapes()[0] for peak in peaks[: len(thresholds)]],
        )
        _warn_of_results(districts, survey, threshold, top_percent, label)
        findings.warn_if_flat(np.nanmin(survey.low), np.nanmax(survey.high), error, label)
        findings.warn_if_coarse(source, survey.area, "zones")
        ranked, mean = tables.ranked(districts), findings.mean_of(districts)
        alike = findings.equivalents(source, variable, when, zones["region"].to_numpy(), land, mean)
        return SolarMap(
            field=field,
            bands=band_layer(edges, banded.shapes()).assign(unit=label),
            lines=lines[~lines.is_empty].reset_index(drop=True).assign(unit=label),
            concentrated=concentrated.assign(unit=label),
            regions=tables.by_region(districts, names, thresholds, error),
            districts=ranked,
            district_bands=tables.by_band(zones, edges, banded, label),
            area_curve=tables.area_curve(survey, groups).assign(unit=label),
            variable=variable,
            unit=label,
            notes=[*source_notes(source, variable, when), error_note],
            warnings=warnings,
            _run=Run(
                options, input_files(model, raster, boundaries), _credits(source, boundaries),
                _rule(count, threshold, top_percent, label), source, when, zones, land,
                dissolve(outside), findings.Findings(mean, alike, findings.lead(ranked, error)),
            ),
        )  # fmt: skip


def _defaults(source: Source, variable: str, period: Period, count: int) -> dict[str, Any]:
    """What options that were not given came to, for ``run.json``."""
    grid = {} if source.raster else {"model": source.model.name, "resolution": source.resolution}
    return grid | {"variable": variable, "period": period.name, "bands": count}


def _check_rule(threshold: float | None, top_percent: float | None, error: float | None) -> None:
    check_exclusive(threshold=threshold, top_percent=top_percent)
    if threshold is not None:
        check_range(threshold, -1e30, 1e30, "`threshold`")
    if top_percent is not None:
        check_range(top_percent, 0.001, 100, "`top_percent`")
    if error is not None:
        check_range(error, 0, np.inf, "`error`")


def _variable(source: Source, variable: str | None) -> str:
    if variable is None:
        return "spp" if source.raster is None else "ghi" if source.solar else OWN_VALUES
    variable = choose(variable, units.TITLES, "variable")
    if not source.solar:
        raise UgsolarError(
            f"{source.model.name} is not known to be irradiation, so {variable} cannot be derived "
            "from it. Give its `unit`, or leave out `variable` to map its own values."
        )
    return variable


def _region_order(name: str) -> tuple[int, str]:
    return ((*bundle.REGIONS, name).index(name), name)


def _thresholds(
    survey: Survey,
    groups: dict[str, np.ndarray],
    count: int,
    threshold: float | None,
    top_percent: float | None,
) -> dict[str, float]:
    """The lower bound of the concentrated area, for each region that has data."""
    if top_percent is not None:
        threshold = survey.level_for_area(survey.area.sum() * top_percent / 100)
    result = {}
    for name, members in groups.items():
        if survey.area[members].any():
            low, high = np.nanmin(survey.low[members]), np.nanmax(survey.high[members])
            result[name] = float(high - (high - low) / count if threshold is None else threshold)
    return result


def _rule(count: int, threshold: float | None, top_percent: float | None, unit: str) -> str:
    if threshold is not None:
        return f"at or above {threshold:g} {units.pretty(unit)}"
    if top_percent is not None:
        return f"the best {top_percent:g}% of the area"
    return f"the top 1/{count} of each region's range"


def _level_error(
    source: Source, field: xr.Dataset, variable: str, period: Period, given: float | None
) -> tuple[float | None, str]:
    """The known error in the variable's unit, and a sentence on where it comes from."""
    model, unit = source.model, units.pretty(field[variable].attrs["units"])
    if given is not None:
        return given, f"The error, ±{given:g} {unit}, was given by the user."
    if model.error is None:
        return None, spelt("The error of these values is not known here; give it with `error`.")
    seasonal = 0.0 if period == ANNUAL else model.seasonal_error
    relative = np.hypot(model.error / float(field["ghi"].mean()), seasonal)
    error = relative * float(field["kt" if variable == "rsh" else variable].mean())
    if variable == "rsh":
        error = float(calibrated.sunshine(0, error) - calibrated.sunshine(0, 0))
    extra = f", and {seasonal:.1%} in a month, as observed at Soroti" if seasonal else ""
    return float(error), (
        f"The error is about ±{error:.2g} {unit} ({relative:.1%}): an RMSE of {model.error:.2g} "
        f"kWh/m²/day in annual GHI against {model.error_source}{extra}."
    )


def _extrapolated(source: Source, zones: gpd.GeoDataFrame, land: np.ndarray) -> np.ndarray:
    """Each zone's land outside the box that its equation was fitted in."""
    outside = np.full(len(land), EMPTY)
    boxes = source.model.boxes
    for region, ids, pieces in model_pieces(source.model, zones["region"].to_numpy(), land):
        if box := boxes.get(region) or boxes.get(""):
            outside[ids] = shapely.union(outside[ids], subtract(pieces, shapely.box(*box)))
    return outside


def _credits(source: Source, boundaries: Any) -> list[str]:
    borders = bundle.DISTRICTS_CREDIT if boundaries is None else f"Zones: {name_of(boundaries)}"
    return [source.model.source, borders, bundle.LAKES_CREDIT]


def _warn_of_results(
    districts: Any, survey: Survey, threshold: float | None, top_percent: float | None, unit: str
) -> None:
    partial = districts.sort_values("coverage_pct").query("coverage_pct < 99.5")
    if len(partial):
        shares = (f"{row.district} {row.coverage_pct:.0f}%" for row in partial.itertuples())
        warn(f"Only part of {len(partial)} zone(s) has data: {listing(shares, 5)}.")
    share = 100 * districts["concentrated_km2"].sum() / survey.area.sum()
    span = f"the values run from {np.nanmin(survey.low):.4g} to {np.nanmax(survey.high):.4g} {unit}"
    if threshold is not None and not share:
        warn(
            f"Nothing reaches `threshold={threshold:g}`, so the concentrated area is empty: {span}."
        )
    elif threshold is not None and threshold < np.nanmin(survey.low) / 2:
        warn(f"Everything is far above `threshold={threshold:g}`: {span}. See `variable`.")
    if top_percent is not None and abs(share / top_percent - 1) > 0.01:
        warn(f"Many cells share one value, so the best {top_percent:g}% comes to {share:.3g}%.")
