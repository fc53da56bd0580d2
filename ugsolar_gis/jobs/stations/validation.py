"""Compare models with a station table or a reference raster."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.api.models import load_model
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, recording, warn
from ugsolar_gis.geo.polygons import as_array, subtract
from ugsolar_gis.inputs.rasters.grids import is_raster
from ugsolar_gis.inputs.tables.checks import require, without_gaps
from ugsolar_gis.inputs.tables.table import read_table
from ugsolar_gis.inputs.vectors.zones import load_districts
from ugsolar_gis.jobs.observations import row_places, with_sun
from ugsolar_gis.models.chain import Model, sky_values
from ugsolar_gis.models.papers.printed import printed_table
from ugsolar_gis.models.regression.metrics import metrics
from ugsolar_gis.options.groups import Panel, Station, TableFile
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.files.record import input_files, run_record
from ugsolar_gis.outputs.files.tables import write_csv
from ugsolar_gis.resources.model import ModelResource
from ugsolar_gis.resources.regions import districts_at, looks_swapped, outside_error
from ugsolar_gis.resources.sources import Source, open_source
from ugsolar_gis.solar.periods import ANNUAL, MONTHS
from ugsolar_gis.solar.units import GHI_UNIT, pretty

_UNITS = {"ghi": GHI_UNIT, "sunshine_h": "h/day"}
_MOST_CELLS = 50_000
_DISTRICT_CELLS = 250  # across the zones, for the models' district means


@dataclass(frozen=True, repr=False, eq=False)
class Validation:
    """The result of ``validate``: one row of ``metrics`` per model, the same ``by_region``, and
    the ``pairs`` of observed and predicted values behind them."""

    metrics: pd.DataFrame
    by_region: pd.DataFrame
    pairs: pd.DataFrame
    warnings: list[str]
    _record: dict[str, Any]
    _inputs: list[Path]

    def save(self, folder: StrPath) -> Path:
        """Write the three tables and the plots, all or nothing."""
        from ugsolar_gis.outputs.figures.comparisons import draw_validation

        with output_folder(folder, self._record, self._inputs) as scratch:
            for name in ("metrics", "by_region", "pairs"):
                write_csv(getattr(self, name), scratch / f"{name}.csv")
            progress("Drawing the plots")
            draw_validation(self, scratch)
        return Path(folder)


def validate(
    reference: Any,
    model: Any = None,
    *,
    boundaries: Any = None,
    keep_water: bool = False,
    lat: float | None = None,
    lon: float | None = None,
    unit: str | None = None,
    band: str | None = None,
    crs: Any = None,
    column: dict[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> Validation:
    """Measure one model, or a list of them, against station records or a raster.

    The keywords are the flags of ``ugsolar validate``. Without ``model``, the calibrated and
    published models are tried, and the classical relations too if sunshine was measured.
    """
    options = {name: value for name, value in locals().items() if value is not None}
    names = list(model) if isinstance(model, list | tuple) else [model] if model else []
    with recording() as warnings:
        models, grid = [load_model(name) for name in names], None
        if is_raster(reference):
            zones = load_districts(boundaries, crs=None if boundaries is None else crs)
            land = as_array(zones.geometry)
            land = land if keep_water else subtract(land, bundle.features("lakes")[1])
            grid = open_source(
                land, ANNUAL, Panel(), raster=reference, unit=unit, band=band, crs=crs
            )
            table = _cells(grid, zones["region"].to_numpy(), land)
        else:
            table = _stations(read_table(
                reference, TableFile(unit=unit, column=column, sheet=sheet,
                encoding=encoding, date_order=date_order), Station(lat=lat, lon=lon),
            ))  # fmt: skip
        if not models:
            classical = list(printed_table("classical")) if {"rsh", "ghi"} <= set(table) else []
            located = ["calibrated", "published"] if "lon" in table or not classical else []
            models = [load_model(name) for name in (*located, *classical)]
        compared = _compare_all(models, table)
        pairs = pd.concat([rows for _, rows in compared], ignore_index=True)
        # A raster's months are plotted, but its metrics are the year's.
        scored = pairs[pairs["month"].isna()] if grid else pairs
        overall = _metrics(scored, ["model"])
        if grid:
            truth = pd.Series(grid.survey("ghi", ANNUAL, zones["region"], land).mean)
            overall["district_rank_correlation"] = [
                _rank_correlation(each, truth, zones["region"], land) for each, _ in compared
            ]
            overall = overall.join(_dependence([each for each, _ in compared], grid.model.name))
    inputs = input_files(reference, boundaries, *names)
    record = run_record("validate", options, inputs, [m.source for m, _ in compared], warnings)
    by_region = _metrics(scored[scored["region"] != ""], ["model", "region"])
    return Validation(overall, by_region, pairs, warnings, record, inputs)


def _stations(table: pd.DataFrame) -> pd.DataFrame:
    if not {"ghi", "kt", "sunshine_h", "rsh"} & set(table):
        require(table, "ghi", "sunshine_h")
    require(table, "lat")
    table = with_sun(without_gaps(table, ["lat"]))
    if "lon" in table:
        lat, lon = table["lat"].to_numpy(), table["lon"].to_numpy()
        if looks_swapped(lat, lon).any():
            warn(f"{table.attrs['source']}: latitude and longitude look swapped.")
        if "region" not in table:
            table["region"] = districts_at(lat, lon)[1]
    return table


def _cells(source: Source, regions: np.ndarray, land: np.ndarray) -> pd.DataFrame:
    """The raster's cells whose centres are in the zones, evenly thinned if there are many."""
    if source.raster is None or not source.solar:
        raise UgsolarError(f"{source.model.name} is not known to be irradiation. Give its `unit`.")
    frame = source.raster.frame
    step = int(np.ceil((frame.size / _MOST_CELLS) ** 0.5))
    lon, lat = (axis.ravel() for axis in np.meshgrid(frame.lon[::step], frame.lat[::step]))
    zone, cell = shapely.STRtree(shapely.points(lon, lat)).query(land, predicate="contains")
    tables = []
    for period in (ANNUAL, *MONTHS) if source.seasonal else (ANNUAL,):
        ghi = source.field("ghi", period, frame)[::step, ::step].to_numpy().ravel()[cell]
        place = {"lat": lat[cell], "lon": lon[cell], "region": regions[zone]}
        tables.append(
            pd.DataFrame(place | {"month": period.month or np.nan, "ghi": ghi.astype(float)})
        )
    table = pd.concat(tables, ignore_index=True).dropna(subset="ghi")
    if table.empty:
        raise UgsolarError(
            f"{source.model.name} has no cell centre on the land. Give `boundaries`."
        )
    table.attrs = {"source": source.model.name, "headers": ["ghi"]}
    return with_sun(table)


def _compare_all(models: Iterable[Model], table: pd.DataFrame) -> list[tuple[Model, pd.DataFrame]]:
    compared, failures = [], []
    for model in {model.name: model for model in models}.values():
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
    predicted = np.empty(len(table))
    for places, rows in row_places(ModelResource(model, Panel()), table.reset_index()):
        predicted[rows] = sky_values(model.sky, places)[str(variable)]
    if (blank := np.isnan(predicted)).all():
        raise outside_error(model, f"Every place in {table.attrs['source']}")
    if blank.any():
        warn(f"{model.name} has no value for {blank.sum()} of {len(blank)} rows; left out.")
    about = table.reindex(columns=["name", "region", "lat", "lon", "year", "month", "day", "kt"])
    return about.fillna({"region": ""}).assign(
        model=model.name, variable=variable, unit=_UNITS[str(variable)],
        observed=table[variable], predicted=predicted,
    )[~blank]  # fmt: skip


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


def _rank_correlation(model: Model, truth: pd.Series, regions: Any, land: np.ndarray) -> float:
    """Spearman's correlation of the zones' area-weighted means."""
    west, south, east, north = shapely.total_bounds(land)
    source = Source(model, Panel(), resolution=max(east - west, north - south) / _DISTRICT_CELLS)
    means = pd.Series(source.survey("ghi", ANNUAL, regions, land).mean)
    return float(means.corr(truth, method="spearman", min_periods=3))
