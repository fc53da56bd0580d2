"""Compare models with a station table or a reference raster."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.tables.checks import require, require_dates, without_gaps
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.observations import places_by_period, with_sun_columns
from ugsolar_gis.models.catalogue import model_named
from ugsolar_gis.models.chain import Model, sky_values
from ugsolar_gis.models.papers.printed import printed_table
from ugsolar_gis.models.regression.metrics import metrics
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources import fields
from ugsolar_gis.resources import resource as resources
from ugsolar_gis.resources.model import ModelResource
from ugsolar_gis.resources.raster import RasterResource
from ugsolar_gis.resources.regions import districts_at, looks_swapped, outside_error
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, Period
from ugsolar_gis.solar.units import GHI_UNIT, pretty

_UNITS = {"ghi": GHI_UNIT, "sunshine_h": "h/day"}
_MOST_CELLS = 50_000
_DISTRICT_CELLS = 250  # across the zones, for the models' district means


@dataclass(frozen=True, repr=False, eq=False)
class Scores:
    """What users see: ``metrics`` by model, the same ``by_region``, and the ``pairs`` of values."""

    metrics: pd.DataFrame
    by_region: pd.DataFrame
    pairs: pd.DataFrame


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(Scores):
    reference: str
    models: list[Model]

    @property
    def credits(self) -> list[str]:
        return [model.source for model in self.models]


def measures_for(models: list[Model]) -> tuple[list[str], list[str]]:
    """The measures that testing the models needs, and those that it can do without."""
    used = {name for model in models for name in (*model.takes, model.predicts)}
    sunshine, weather = ["sunshine_h", "rsh"], [name for name in ("tmax", "rh") if name in used]
    if used & set(sunshine):
        return ["ghi", "kt", *sunshine, *weather], []
    return ["ghi", "kt", *weather], sunshine


def against_stations(models: list[Model], table: pd.DataFrame) -> Comparison:
    return _compared(models, _stations(table, measures_for(models)[1]), year_only=False)


def against_raster(models: list[Model], reference: RasterResource, area: Area) -> Comparison:
    """A raster's months are plotted, but its metrics are the year's if it has one."""
    resources.require(reference, "ghi")
    periods = [period for period in (ANNUAL, *MONTHS) if reference.raster.has(period)]
    result = _compared(models, _cells(reference, periods, area), year_only=ANNUAL in periods)
    truth = _district_means(reference, periods[0], area)
    west, south, east, north = shapely.total_bounds(area.land)
    step = max(east - west, north - south) / _DISTRICT_CELLS
    means = (
        _district_means(ModelResource(model, Panel(), step), periods[0], area)
        for model in result.models
    )
    ranks = [each.corr(truth, method="spearman", min_periods=3) for each in means]
    overall = result.metrics.assign(district_rank_correlation=ranks)
    return replace(result, metrics=overall.join(_dependence(result.models, result.reference)))


def _compared(models: list[Model], table: pd.DataFrame, *, year_only: bool) -> Comparison:
    compared = _compare_all(models or _usual_models(table), table)
    pairs = pd.concat([rows for _, rows in compared], ignore_index=True)
    scored = pairs[pairs["month"].isna()] if year_only else pairs
    overall = _metrics(scored, ["model"])
    by_region = _metrics(scored[scored["region"] != ""], ["model", "region"])
    return Comparison(overall, by_region, pairs, table.attrs["source"], [m for m, _ in compared])


def _usual_models(table: pd.DataFrame) -> list[Model]:
    classical = list(printed_table("classical")) if {"rsh", "ghi"} <= set(table) else []
    located = ["calibrated", "published"] if "lon" in table or not classical else []
    return [model_named(name) for name in (*located, *classical)]


def _stations(table: pd.DataFrame, spare: list[str]) -> pd.DataFrame:
    if not {"ghi", "kt", "sunshine_h", "rsh"} & set(table):
        require(table, "ghi", "sunshine_h")
    require(table, "lat")
    require_dates(table)
    table = with_sun_columns(without_gaps(table, ["lat"]), spare=spare)
    if "lon" in table:
        lat, lon = table["lat"].to_numpy(), table["lon"].to_numpy()
        if looks_swapped(lat, lon).any():
            warn(f"{table.attrs['source']}: latitude and longitude look swapped.")
        if "region" not in table:
            table["region"] = districts_at(lat, lon)[1]
    return table


def _cells(source: RasterResource, periods: list[Period], area: Area) -> pd.DataFrame:
    """The raster's cells whose centres are in the zones, evenly thinned if there are many."""
    frame = source.raster.frame
    step = int(np.ceil((frame.size / _MOST_CELLS) ** 0.5))
    lon, lat = (axis.ravel() for axis in np.meshgrid(frame.lon[::step], frame.lat[::step]))
    zone, cell = shapely.STRtree(shapely.points(lon, lat)).query(area.land, predicate="contains")
    tables = []
    for period in periods:
        ghi = fields.field(source, "ghi", period, frame)[::step, ::step].to_numpy().ravel()[cell]
        place = {"lat": lat[cell], "lon": lon[cell], "region": area.regions[zone]}
        tables.append(
            pd.DataFrame(place | {"month": period.month or np.nan, "ghi": ghi.astype(float)})
        )
    table = pd.concat(tables, ignore_index=True).dropna(subset="ghi")
    if table.empty:
        raise UgsolarError(
            f"{source.about.name} has no cell centre on the land. Give `boundaries`."
        )
    table.attrs = {"source": source.about.name, "headers": ["ghi"]}
    return with_sun_columns(table)


def _compare_all(models: Iterable[Model], table: pd.DataFrame) -> list[tuple[Model, pd.DataFrame]]:
    compared, failures = [], []
    for model in models:
        progress(f"Running {model.name}")
        try:
            compared.append((model, _compare(model, table)))
        except UgsolarError as error:
            failures.append(error)
    if not compared:
        raise failures[0]
    for failure in failures:
        warn(f"A model is left out. {failure}")
    return compared


def _compare(model: Model, table: pd.DataFrame) -> pd.DataFrame:
    # Never score a model on the very column that it is given.
    given = {"rsh": "sunshine_h", "kt": "ghi"}
    inputs = [given[name] for name in model.takes if name in given and name in table]
    variable = next((v for v in (model.predicts, *_UNITS) if v in table and v not in inputs), None)
    if variable is None:
        require(table, model.predicts)
    if not inputs:
        require(table, "lon")
    table = without_gaps(table, [str(variable), *(name for name in model.takes if name in table)])
    predicted = pd.Series(np.nan, table.index)
    for places, rows in places_by_period(ModelResource(model, Panel()), table):
        predicted.loc[rows] = sky_values(model.sky, places)[str(variable)]
    if (blank := np.isnan(predicted)).all():
        raise outside_error(model, f"Every place in {table.attrs['source']}")
    if blank.any():
        warn(f"{model.name} has no value for {blank.sum()} of {len(blank)} rows; left out.")
    about = table.reindex(columns=["name", "region", "lat", "lon", "year", "month", "day", "kt"])
    return about.assign(
        region=about["region"].astype(object).fillna(""),
        model=model.name,
        variable=variable,
        unit=_UNITS[str(variable)],
        observed=table[variable],
        predicted=predicted,
    )[~blank]


def _metrics(pairs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    keys = [*keys, "variable", "unit"]
    rows = [
        dict(zip(keys, key, strict=True))
        | metrics(part["observed"], part["predicted"])
        | _monthly(part)
        for key, part in pairs.groupby(keys, sort=False)
    ]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=keys)


def _dependence(models: list[Model], reference: str) -> pd.DataFrame:
    """Say what each model was fitted to. No file can be relied on to show that it is the atlas."""
    rows = [(m.fitted_to, m.error if m.fitted_to else None) for m in models]
    for model, (source, error) in zip(models, rows, strict=True):
        if source:
            instead = f" Quote its held-out RMSE, {error:.3f} {pretty(GHI_UNIT)}." if error else ""
            warn(
                f"{model.name} rests on a fit to {source}. If {reference} comes from there or from "
                f"Solargis, this is NOT an independent test, and its scores flatter.{instead}"
            )
    return pd.DataFrame(rows, columns=["fitted_to", "held_out_rmse"]).astype(
        {"held_out_rmse": float}
    )


def _monthly(pairs: pd.DataFrame) -> dict[str, float]:
    """The RMSE of each place's mean for each calendar month, where weather averages out."""
    dated = pairs.dropna(subset="month")
    miss = dated["predicted"] - dated["observed"]
    means = miss.groupby([dated[key] for key in ("lat", "lon", "month")], dropna=False).mean()
    return {"monthly_rmse": float((means**2).mean() ** 0.5)} if len(means) else {}


def _district_means(resource: Resource, period: Period, area: Area) -> pd.Series:
    return pd.Series(fields.survey(resource, "ghi", period, area.regions, area.land).mean)
