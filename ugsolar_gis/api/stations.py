"""The public functions ``fit`` and ``validate``, and their results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis.api.keywords import takes_options
from ugsolar_gis.api.models import load_models
from ugsolar_gis.api.results import Glance, Result, public_fields
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.feedback import keeping_journal
from ugsolar_gis.inputs.files import files_among, plain_files
from ugsolar_gis.inputs.rasters.raster_reader import read_raster
from ugsolar_gis.inputs.rasters.raster_sources import is_raster
from ugsolar_gis.inputs.tables.standard_columns import read_table
from ugsolar_gis.inputs.vectors.zones import read_area
from ugsolar_gis.jobs.stations import fitting, validation
from ugsolar_gis.jobs.stations.fitting import FitTables, FittedModel, fit_forms
from ugsolar_gis.jobs.stations.validation import (
    Comparison,
    Scores,
    compare_with_raster,
    compare_with_stations,
)
from ugsolar_gis.options.by_job import FitOptions, ValidateOptions
from ugsolar_gis.options.groups import Panel, Zones
from ugsolar_gis.outputs.files.model_file import save_model
from ugsolar_gis.outputs.files.run_description import Run
from ugsolar_gis.resources.raster_resource import RasterResource

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ugsolar_gis.options.accepted import ModelLike


@dataclass(frozen=True, repr=False, eq=False)
class Fit(FitTables, Result):
    """The result of ``fit``, which describes it."""

    _job: FittedModel

    def save(self, path: StrPath) -> Path:
        """Write ``MODEL.json``, which reloads to identical predictions."""
        save_model(self._job, self._run, path)
        return Path(path)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw fitted against observed values on matplotlib axes, and return them."""
        from ugsolar_gis.outputs.figures.comparisons import plot_fit

        return plot_fit(self._job, ax)

    def _glance(self) -> Glance:
        row_count = self.metrics["n"]
        rmse = self.metrics["rmse"]
        held_out_rmse = self.metrics["cv_rmse"]
        title = f"{self.form} for {self.target}, {row_count:,} rows, fitted RMSE {rmse:.3g}"
        table = pd.DataFrame(self.coefficients.items(), columns=["term", "fitted coefficient"])
        notes = []
        if held_out_rmse is not None:
            notes.append(f"Held out by {self.metrics['cv_by']}, the RMSE is {held_out_rmse:.3g}.")
        return Glance(title, table, notes)


@takes_options(FitOptions)
def fit(options: FitOptions) -> Fit:
    """Fit a form to station records by least squares.

    With ``form="all"``, every form that the columns allow is fitted to the same rows, and the one
    with the least held-out error is returned, refitted to all the rows that it can use.

    Parameters
    ----------
    {options}

    Returns
    -------
    Fit
        ``coefficients`` and ``metrics`` are those of one fit to all rows, in the unit of
        ``target``; ``groups`` holds the same for each group of ``by``, and ``ranking`` compares the
        forms tried. It has ``plot()`` and ``save(path)``, and serves wherever a ``model`` is taken.

    Examples
    --------
    >>> import pandas as pd, ugsolar_gis as ug
    >>> rows = pd.DataFrame({"rsh": [0.2, 0.4, 0.6, 0.8], "kt": [0.35, 0.45, 0.55, 0.65]})
    >>> round(ug.fit(rows).coefficients["rsh"], 3)
    0.5
    """
    with keeping_journal() as journal:
        needed, spare = fitting.measures_for(options.form, options.terms)
        table = read_table(options.table, options, options, needed, spare=spare)
        job = fit_forms(table, options.form, options)
    given = {name: value for name, value in options.given_values().items() if name != "table"}
    run = Run("fit", given, files_among(options.table), [], journal)
    return Fit(**public_fields(job, FitTables), _run=run, _job=job)


@dataclass(frozen=True, repr=False, eq=False)
class Validation(Scores, Result):
    """The result of ``validate``, which describes it."""

    _job: Comparison

    def save(self, folder: StrPath) -> Path:
        """Write the three tables and the plots, all or nothing."""
        from ugsolar_gis.outputs.saving import save_validation

        save_validation(self._job, self._run, folder)
        return Path(folder)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw predicted against observed values on matplotlib axes, and return them."""
        from ugsolar_gis.outputs.figures.comparisons import plot_validation

        return plot_validation(self._job, ax)

    def _glance(self) -> Glance:
        title = f"{len(self.metrics)} model(s) against {self._job.reference}"
        return Glance(title, self.metrics.drop(columns=["rss", "mare", "aape", "lpe"]), [])


@takes_options(ValidateOptions)
def validate(options: ValidateOptions) -> Validation:
    """Measure one model, or a list of them, against station records or a raster.

    Parameters
    ----------
    {options}

    Returns
    -------
    Validation
        ``metrics`` has a row for each model, in its ``unit``; ``by_region`` the same by region; and
        ``pairs`` the observed and predicted values. It has ``plot()`` and ``save(folder)``.

    Examples
    --------
    >>> import pandas as pd, ugsolar_gis as ug
    >>> rows = pd.DataFrame({"month": [1, 7], "ghi (kWh/m2/day)": [6.1, 4.8]})
    >>> ug.validate(rows, "calibrated", lat=1.72, lon=33.62).metrics["n"].item()
    2
    """
    wanted_models = _as_list_of_models(options.model)
    with keeping_journal() as journal:
        models = load_models(wanted_models)
        if is_raster(options.reference):
            zones = Zones(boundaries=options.boundaries, crs=options.crs)
            area = read_area(zones, options.keep_water)
            raster = read_raster(options.reference, area.bounds, options)
            job = compare_with_raster(models, RasterResource(raster, Panel()), area)
        else:
            needed, spare = validation.measures_for(models)
            table = read_table(
                options.reference, options, options, needed, spare=spare, crs=options.crs
            )
            job = compare_with_stations(models, table)
    inputs = files_among(options.reference, options.boundaries) + plain_files(*wanted_models)
    run = Run("validate", options.given_values(), inputs, job.credits, journal)
    return Validation(**public_fields(job, Scores), _run=run, _job=job)


def _as_list_of_models(given: ModelLike | Sequence[ModelLike] | None) -> list[ModelLike]:
    if isinstance(given, Sequence) and not isinstance(given, str):
        return list(given)
    if given:
        return [given]
    return []
