"""Compare models with a station table or a reference raster."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.tables.checks import require_columns, require_dates, without_gaps
from ugsolar_gis.inputs.vectors.zones import Area
from ugsolar_gis.jobs.observations import (
    AMOUNT_OF_RATIO,
    WantedMeasures,
    has_sun_measure,
    places_by_period,
    with_sun_columns,
)
from ugsolar_gis.models.catalogue import model_named
from ugsolar_gis.models.chain import Model, sky_values
from ugsolar_gis.models.papers.printed_tables import printed_table
from ugsolar_gis.models.regression.metrics import measures_of_fit
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources import fields
from ugsolar_gis.resources import resource as resources
from ugsolar_gis.resources.model_resource import ModelResource
from ugsolar_gis.resources.raster_resource import RasterResource
from ugsolar_gis.resources.regions import districts_at, looks_swapped, outside_error
from ugsolar_gis.resources.resource import Resource
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, Period
from ugsolar_gis.solar.units import GHI_UNIT, pretty_unit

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
    """The scores, with the name of the ``reference`` and the ``models`` that could be tested."""

    reference: str
    models: list[Model]

    @property
    def credits(self) -> list[str]:
        """The source of each model."""
        return [model.source for model in self.models]


class _Trial(NamedTuple):
    """One model, with its predictions beside the observations."""

    model: Model
    pairs: pd.DataFrame


def measures_for(models: list[Model]) -> WantedMeasures:
    """List the measures to read for testing some models."""
    used = set()
    for model in models:
        used |= {*model.takes, model.predicts}
    sunshine = ["sunshine_h", "rsh"]
    weather = [name for name in ("tmax", "rh") if name in used]
    if any(name in used for name in sunshine):
        return WantedMeasures(needed=["ghi", "kt", *sunshine, *weather], spare=[])
    return WantedMeasures(needed=["ghi", "kt", *weather], spare=sunshine)


def compare_with_stations(models: list[Model], table: pd.DataFrame) -> Comparison:
    """Test models, or the usual ones if none is given, against station records."""
    observations = _station_observations(table, measures_for(models).spare)
    return _compare_models(models, observations, score_year_only=False)


def compare_with_raster(models: list[Model], reference: RasterResource, area: Area) -> Comparison:
    """Test models, or the usual ones if none is given, against a raster's cells in an area.

    A raster's months are plotted, but its metrics are the year's if it has one.
    """
    resources.require_variable(reference, "ghi")
    periods = [period for period in (ANNUAL, *MONTHS) if reference.raster.has_period(period)]
    observations = _raster_observations(reference, periods, area)
    comparison = _compare_models(models, observations, score_year_only=ANNUAL in periods)

    correlations = _district_rank_correlations(comparison.models, reference, periods[0], area)
    _warn_of_dependence(comparison.models, comparison.reference)
    held_out_rmse = [model.error if model.fitted_to else None for model in comparison.models]
    with_extras = comparison.metrics.assign(
        district_rank_correlation=correlations,
        fitted_to=[model.fitted_to for model in comparison.models],
        held_out_rmse=np.array(held_out_rmse, float),
    )
    return replace(comparison, metrics=with_extras)


def _station_observations(table: pd.DataFrame, spare: list[str]) -> pd.DataFrame:
    """Check station records, and add their regions and what the sun's geometry gives."""
    if not has_sun_measure(table):
        require_columns(table, "ghi", "sunshine_h")
    require_columns(table, "lat")
    require_dates(table)
    table = with_sun_columns(without_gaps(table, ["lat"]), spare=spare)
    if "lon" in table:
        lat = table["lat"].to_numpy()
        lon = table["lon"].to_numpy()
        if looks_swapped(lat, lon).any():
            warn(f"{table.attrs['source']}: latitude and longitude look swapped.")
        if "region" not in table:
            _, regions = districts_at(lat, lon)
            table["region"] = regions
    return table


def _raster_observations(source: RasterResource, periods: list[Period], area: Area) -> pd.DataFrame:
    """List the raster's cells whose centres are in the zones, evenly thinned if there are many."""
    frame = source.raster.frame
    step = int(np.ceil((frame.size / _MOST_CELLS) ** 0.5))
    lon_grid, lat_grid = np.meshgrid(frame.lon[::step], frame.lat[::step])
    lon = lon_grid.ravel()
    lat = lat_grid.ravel()
    centres = shapely.STRtree(shapely.points(lon, lat))
    zones, cells = centres.query(area.land, predicate="contains")

    tables = []
    for period in periods:
        thinned_field = fields.make_field(source, "ghi", period, frame)[::step, ::step]
        ghi = thinned_field.to_numpy().ravel()
        columns = {
            "lat": lat[cells],
            "lon": lon[cells],
            "region": area.regions[zones],
            "month": np.nan if period.month is None else period.month,
            "ghi": ghi[cells].astype(float),
        }
        tables.append(pd.DataFrame(columns))
    table = pd.concat(tables, ignore_index=True).dropna(subset="ghi")
    if table.empty:
        raise UgsolarError(
            f"{source.about.name} has no cell centre on the land. Give `boundaries`."
        )
    table.attrs = {"source": source.about.name, "headers": ["ghi"]}
    return with_sun_columns(table)


def _compare_models(
    models: list[Model], table: pd.DataFrame, *, score_year_only: bool
) -> Comparison:
    """Run the models on a table of observations, and score each overall and by region."""
    trials = _run_models(models or _usual_models(table), table)
    pairs = pd.concat([trial.pairs for trial in trials], ignore_index=True)
    scored_pairs = pairs[pairs["month"].isna()] if score_year_only else pairs
    has_region = scored_pairs["region"] != ""
    return Comparison(
        metrics=_metrics_by(scored_pairs, ["model"]),
        by_region=_metrics_by(scored_pairs[has_region], ["model", "region"]),
        pairs=pairs,
        reference=table.attrs["source"],
        models=[trial.model for trial in trials],
    )


def _usual_models(table: pd.DataFrame) -> list[Model]:
    """Choose the models that a table's columns can test."""
    can_test_classical = "rsh" in table and "ghi" in table
    names = []
    if "lon" in table or not can_test_classical:
        names += ["calibrated", "published"]
    if can_test_classical:
        names += list(printed_table("classical"))
    return [model_named(name) for name in names]


def _run_models(models: Iterable[Model], table: pd.DataFrame) -> list[_Trial]:
    """Run each model on the table. One that cannot run is left out, unless none can."""
    trials = []
    failures = []
    for model in models:
        progress(f"Running {model.name}")
        try:
            trials.append(_Trial(model, _pair_predictions(model, table)))
        except UgsolarError as error:
            failures.append(error)
    if not trials:
        raise failures[0]
    for failure in failures:
        warn(f"A model is left out. {failure}")
    return trials


def _pair_predictions(model: Model, table: pd.DataFrame) -> pd.DataFrame:
    """Give the model's prediction beside the observation, for each row that has both."""
    input_columns = [name for name in model.takes if name in table]
    given_amounts = [AMOUNT_OF_RATIO[name] for name in input_columns if name in AMOUNT_OF_RATIO]
    variable = _variable_to_score(model, table, given_amounts)
    if not given_amounts:  # then the model has only the place to go by
        require_columns(table, "lon")
    table = without_gaps(table, [variable, *input_columns])

    predicted = pd.Series(np.nan, index=table.index)
    for places, labels in places_by_period(ModelResource(model, Panel()), table):
        predicted.loc[labels] = sky_values(model.sky, places)[variable]
    is_blank = np.isnan(predicted)
    if is_blank.all():
        raise outside_error(model, f"Every place in {table.attrs['source']}")
    if is_blank.any():
        warn(f"{model.name} has no value for {is_blank.sum()} of {len(table)} rows; left out.")

    pairs = table.reindex(columns=["name", "region", "lat", "lon", "year", "month", "day", "kt"])
    pairs = pairs.assign(
        region=pairs["region"].astype(object).fillna(""),
        model=model.name,
        variable=variable,
        unit=_UNITS[variable],
        observed=table[variable],
        predicted=predicted,
    )
    return pairs[~is_blank]


def _variable_to_score(model: Model, table: pd.DataFrame, given_amounts: list[str]) -> str:
    """Choose the column to score a model on: never the very one that it is given."""
    for variable in (model.predicts, *_UNITS):
        if variable in table and variable not in given_amounts:
            return variable
    require_columns(table, model.predicts)
    raise UgsolarError(f"{model.name} is given every measure that it could be scored on.")


def _metrics_by(pairs: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Give a row of metrics for each group of the pairs."""
    keys = [*keys, "variable", "unit"]
    rows = []
    for key_values, group in pairs.groupby(keys, sort=False):
        row = dict(zip(keys, key_values, strict=True))
        row |= measures_of_fit(group["observed"], group["predicted"])
        monthly_rmse = _monthly_rmse(group)
        if monthly_rmse is not None:
            row["monthly_rmse"] = monthly_rmse
        rows.append(row)
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=keys)


def _monthly_rmse(pairs: pd.DataFrame) -> float | None:
    """Give the RMSE of each place's mean for each calendar month, where weather averages out."""
    dated = pairs.dropna(subset="month")
    if dated.empty:
        return None
    errors = dated["predicted"] - dated["observed"]
    mean_errors = errors.groupby([dated["lat"], dated["lon"], dated["month"]], dropna=False).mean()
    return float((mean_errors**2).mean() ** 0.5)


def _district_rank_correlations(
    models: list[Model], reference: RasterResource, period: Period, area: Area
) -> list[float]:
    """Measure how well each model puts the districts in the reference's order."""
    reference_means = _district_means(reference, period, area)
    west, south, east, north = shapely.total_bounds(area.land)
    cell_degrees = max(east - west, north - south) / _DISTRICT_CELLS
    correlations = []
    for model in models:
        means = _district_means(ModelResource(model, Panel(), cell_degrees), period, area)
        correlations.append(means.corr(reference_means, method="spearman", min_periods=3))
    return correlations


def _district_means(resource: Resource, period: Period, area: Area) -> pd.Series:
    return pd.Series(fields.survey_shapes(resource, "ghi", period, area.regions, area.land).mean)


def _warn_of_dependence(models: list[Model], reference: str) -> None:
    """Say what each model was fitted to. No file can be relied on to show that it is the atlas."""
    for model in models:
        if not model.fitted_to:
            continue
        message = (
            f"{model.name} rests on a fit to {model.fitted_to}. If {reference} comes from there or "
            "from Solargis, this is NOT an independent test, and its scores flatter."
        )
        if model.error:
            message += f" Quote its held-out RMSE, {model.error:.3f} {pretty_unit(GHI_UNIT)}."
        warn(message)
