"""Fitted models: their stored form (``MODEL.json``), and making a model from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.models.chain import ALL_REGIONS, Model, Places, Sky
from ugsolar_gis.models.regression.forms import NESTED, Columns, Equation, Form
from ugsolar_gis.models.regression.least_squares import plain_coefficients
from ugsolar_gis.models.relations import relation_model
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTHS

FORMAT_VERSION = 1
Entry = dict[str, Any]  # MODEL.json, or a part of it
_KNOWN_COLUMNS = ("lat", "lon", "rsh", "kt", "tmax", "rh")
_KNOWN_TARGETS = ("kt", "ghi", "sunshine_h")


def predict(stages: Sequence[Equation], columns: Columns) -> np.ndarray:
    """Run equations in turn, each one's result feeding the next."""
    known = dict(columns)
    for stage in stages:
        known[stage.form.target] = stage(known)
    return np.asarray(known[stages[-1].form.target])


def describe_equations(stages: Sequence[Equation]) -> Entry:
    """Write equations as JSON: plain coefficients to read, and scaled ones to evaluate."""
    entry: Entry = {"coefficients": plain_coefficients(stages[-1])}
    if len(stages) > 1:
        entry["rsh_coefficients"] = plain_coefficients(stages[0])
    entry["equations"] = [
        {
            "target": stage.form.target,
            "variables": list(stage.form.variables),
            "powers": [list(term) for term in stage.form.terms],
            "logarithmic": stage.form.logarithmic,
            "centre": stage.centre,
            "scale": stage.scale,
            "scaled_coefficients": stage.coefficients,
        }
        for stage in stages
    ]
    return entry


def _read_equation(form_name: str, stored: Entry) -> Equation:
    terms = tuple(tuple(map(int, term)) for term in stored["powers"])
    form = Form(
        name=form_name,
        target=stored["target"],
        variables=tuple(stored["variables"]),
        terms=terms,
        logarithmic=bool(stored["logarithmic"]),
    )
    return Equation(
        form,
        coefficients=[float(number) for number in stored["scaled_coefficients"]],
        centre=[float(number) for number in stored["centre"]],
        scale=[float(number) for number in stored["scale"]],
    )


def _read_stages(form_name: str, entry: Entry) -> list[Equation]:
    """Read and check the equations of one fit, as ``describe_equations`` wrote them."""
    stages = [_read_equation(form_name, stored) for stored in entry["equations"]]
    # Evaluating once finds an unknown variable or a list of the wrong length now, not mid-map.
    predict(stages, dict.fromkeys(_KNOWN_COLUMNS, 0.5))
    if stages[-1].form.target not in _KNOWN_TARGETS:
        raise ValueError("unknown target")
    for key, expected in describe_equations(stages).items():
        if key == "equations":
            continue
        stored_coefficients = [entry[key][term] for term in expected]
        if not np.allclose(stored_coefficients, list(expected.values()), rtol=1e-6, atol=1e-9):
            raise ValueError(f"its {key} were edited and no longer match its equations")
    return stages


def model_from_document(document: object, name: str) -> Model:
    """Make the model that a ``MODEL.json`` document describes."""
    version = document.get("format_version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise UgsolarError(
            f"{name} has format_version {version}, from a newer ugsolar-gis. Upgrade to read it."
        )
    try:
        if version != FORMAT_VERSION or not isinstance(document, dict):
            raise KeyError("format_version")
        return _build_model(document, name)
    except (KeyError, IndexError, TypeError, ValueError, AttributeError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise UgsolarError(
            f"{name} is not a usable model file: {cause}. Make one with `fit()`."
        ) from None


@dataclass(frozen=True)
class _Fits:
    """The stages of the fit to all rows, and of any fits to single months or regions."""

    pooled: list[Equation]
    by_month: dict[int | None, list[Equation]]
    by_region: dict[str, list[Equation]]

    def run(self, columns: Columns, places: Places, stage_count: int | None = None) -> np.ndarray:
        """Run the pooled fit, unless the place's month or region has one of its own.

        All its stages are run, or only the first ``stage_count``.
        """
        stages = self.by_month.get(places.period.month, self.pooled)
        result = predict(stages[:stage_count], columns)
        for region, stages in self.by_region.items():
            regional_result = predict(stages[:stage_count], columns)
            result = np.where(places.region == region, regional_result, result)
        return result


def _read_fits(document: Entry) -> _Fits:
    form_name = document["form"]
    fits = _Fits(_read_stages(form_name, document), by_month={}, by_region={})
    for label, group in document.get("groups", {}).items():
        stages = _read_stages(form_name, group)
        for month in group.get("months", ()):
            fits.by_month[month] = stages
        if document.get("by") == "region":
            fits.by_region[label] = stages
    return fits


def _build_model(document: Entry, name: str) -> Model:
    fits = _read_fits(document)
    title = f"Fitted {document['form']} model"
    source = f"Fitted to {document['data']['name']}"
    if document["form"] != NESTED:
        return _fitted_relation(fits, name, title, source)

    def sky(places: Places) -> tuple[np.ndarray, np.ndarray]:
        if fits.by_month and places.period == ANNUAL:
            return _year_from_months(sky, places)
        position = {"lat": places.lat, "lon": places.lon}
        rsh = fits.run(position, places, stage_count=1)
        kt = fits.run(position, places)
        return rsh, kt

    west, south, east, north = map(float, document["data"]["bounds"])
    error = document["metrics"].get("cv_rmse_place_mean_ghi")
    note = "This model was fitted by its user. It is a smooth trend between the stations."
    return Model(
        name=name,
        title=title,
        source=source,
        sky=sky,
        notes=(note,),
        caution=note,
        regions=tuple(fits.by_region),
        boxes={ALL_REGIONS: (west, south, east, north)},
        error=None if error is None else float(error),
        error_source=f"its own rows, held out by {document['metrics'].get('cv_by')}",
    )


def _fitted_relation(fits: _Fits, name: str, title: str, source: str) -> Model:
    """Make the model of a form that needs sunshine or clearness as its input."""
    target = fits.pooled[-1].form.target

    def solve(columns: Columns, places: Places) -> np.ndarray:
        """Predict the target, and turn it into kT or relative sunshine."""
        predicted = fits.run(columns, places)
        h0, day_length = sun.period_means(places.lat, places.period.days)
        with np.errstate(divide="ignore", invalid="ignore"):
            if target == "ghi":
                return predicted / (h0 * sun.GHI_PER_SPP)
            if target == "sunshine_h":
                return predicted / day_length
        return predicted

    inputs = fits.pooled[0].form.inputs
    takes = tuple(column for column in inputs if column not in ("lat", "lon"))
    model = relation_model(name, title, source, solve, takes)
    return replace(model, regions=tuple(fits.by_region))


def _year_from_months(sky: Sky, places: Places) -> tuple[np.ndarray, np.ndarray]:
    """Give annual sunshine and clearness such that the months' hours and energy add up."""
    sunshine_hours, daylight_hours = np.zeros(places.shape), np.zeros(places.shape)
    energy, energy_above_air = np.zeros(places.shape), np.zeros(places.shape)
    for month in MONTHS:
        rsh, kt = sky(replace(places, period=month))
        h0, day_length = sun.period_means(places.lat, month.days)
        month_daylight = day_length * len(month.days)
        month_above_air = h0 * len(month.days)
        sunshine_hours += rsh * month_daylight
        daylight_hours += month_daylight
        energy += kt * month_above_air
        energy_above_air += month_above_air
    return sunshine_hours / daylight_hours, energy / energy_above_air
