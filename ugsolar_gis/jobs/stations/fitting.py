"""Fit the papers' forms to a user's records."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, check_range, join_briefly, match_name
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.tables.checks import require_columns, without_gaps
from ugsolar_gis.jobs.observations import (
    AMOUNT_OF_RATIO,
    WantedMeasures,
    optional_column,
    with_sun_columns,
)
from ugsolar_gis.jobs.stations.scoring import ScoredFit, fit_and_score
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import Model
from ugsolar_gis.models.regression import fitted
from ugsolar_gis.models.regression.fitted import Entry
from ugsolar_gis.models.regression.forms import (
    FORMS,
    GENERAL,
    NESTED,
    NESTED_KT,
    NESTED_RSH,
    Form,
    general_form,
)
from ugsolar_gis.models.regression.metrics import measures_of_fit
from ugsolar_gis.options.groups import Fitting
from ugsolar_gis.resources.regions import districts_at, looks_swapped
from ugsolar_gis.solar.periods import MONTHS

_DRY_MONTHS = (11, 12, 1, 2, 3, 4)  # the Nigerian paper's
_EVERY_FORM = "all"
_FORM_CHOICES = [*FORMS, GENERAL, NESTED, _EVERY_FORM]

Chain = tuple[Form, ...]  # forms that are applied in turn
Months = str | Iterable[int] | None


@dataclass(frozen=True, repr=False, eq=False)
class FitTables:
    """What users see of a fit. Only the nested form has ``rsh_coefficients``."""

    form: str
    target: str
    coefficients: dict[str, float]
    rsh_coefficients: dict[str, float]
    metrics: Entry
    groups: dict[str, Entry]
    ranking: pd.DataFrame
    model: Model


@dataclass(frozen=True, repr=False, eq=False)
class FittedModel(FitTables):
    """A fit, with the ``document`` that is saved and the values that are plotted."""

    document: Entry
    scored_fit: ScoredFit


class _Group(NamedTuple):
    """Rows that get a fit of their own."""

    is_member: pd.Series
    months: list[int] | None = None  # those that it applies to, if it is a month or a season


def measures_for(form: str, terms: str | Sequence[str] | None) -> WantedMeasures:
    """List the measures to read for fitting a form."""
    form = match_name(form, _FORM_CHOICES, "form")
    if form == GENERAL:
        inputs = general_form(terms).inputs
    elif form in FORMS:
        inputs = FORMS[form].inputs
    else:
        inputs = NESTED_KT.inputs
    weather = ["tmax", "rh"]
    needed = ["sunshine_h", "rsh", "ghi", "kt"]
    needed += [name for name in weather if name in inputs]
    spare = weather if form == _EVERY_FORM else []
    return WantedMeasures(needed, spare)


def fit_forms(table: pd.DataFrame, form: str, options: Fitting) -> FittedModel:
    """Fit one form, or every one that the columns allow, and give the best."""
    form = match_name(form, _FORM_CHOICES, "form")
    rows = _prepare_rows(table)
    if form == NESTED:
        _derive_missing_ratio(rows)
    chains = _chains_to_fit(form, options.terms, rows)
    common_rows = _usable_rows(rows, chains)
    scores = _score_all(chains, common_rows, options.holdout)
    ranking = _rank_forms(scores)

    best = ranking["form"].iloc[0]
    best_chain = chains[best]
    # The winner keeps the rows that only other forms could not use, such as sunless days.
    rows = _usable_rows(rows, {best: best_chain})
    if len(rows) > len(common_rows):
        scored_fit = fit_and_score(best_chain, rows, options.holdout)
    else:
        scored_fit = scores[best]

    document = _model_document(best, scored_fit, rows)
    if options.by:
        document |= _fit_each_group(best_chain, rows, options.by, options)
    return FittedModel(
        form=best,
        target=document["target"],
        coefficients=document["coefficients"],
        rsh_coefficients=document.get("rsh_coefficients", {}),
        metrics=document["metrics"],
        groups=document.get("groups", {}),
        ranking=ranking,
        model=fitted.model_from_document(document, f"fitted {best}"),
        document=document,
        scored_fit=scored_fit,
    )


def _prepare_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """Check the table, and add what the sun's geometry gives if it has or needs latitudes."""
    source = rows.attrs["source"]
    if "day" not in rows:
        require_columns(rows, "sunshine_h", "ghi")
    if "lon" in rows and "lat" in rows and looks_swapped(rows["lat"], rows["lon"]).any():
        warn(f"{source}: latitude and longitude look swapped; exchanged, they would be in Uganda.")
    has_both_ratios = "rsh" in rows and "kt" in rows
    if has_both_ratios and "lat" not in rows:
        return rows
    require_columns(rows, "lat")
    if rows["month"].isna().all() and not has_both_ratios:
        warn(f"{source} has no date or month column, so each row is taken as an annual mean.")
    return with_sun_columns(without_gaps(rows, ["lat"]))


def _derive_missing_ratio(rows: pd.DataFrame) -> None:
    """Add RSH from kT, or kT from RSH, as the calibrated model does. The nested form needs both."""
    if "kt" in rows and "rsh" not in rows:
        missing = "rsh"
        derived = calibrated.sunshine_from_clearness(rows["lat"], rows["kt"])
    elif "rsh" in rows and "kt" not in rows:
        missing = "kt"
        derived = calibrated.clearness_from_sunshine(rows["lat"], rows["rsh"])
    else:
        return
    source = rows.attrs["source"]
    warn(f"{source} gives no {missing}, so it is derived by kT = 0.2707 cos φ + 0.52 RSH.")
    rows[missing] = derived


def _chains_to_fit(
    form: str, terms: str | Sequence[str] | None, rows: pd.DataFrame
) -> dict[str, Chain]:
    """Give the form asked for, or all that the columns allow, by name."""
    if terms is not None and form not in (GENERAL, _EVERY_FORM):
        raise UgsolarError(f"`terms` belongs to `form='{GENERAL}'`. Give that, or leave it out.")
    chains: dict[str, Chain] = {name: (single,) for name, single in FORMS.items()}
    chains[NESTED] = (NESTED_RSH, NESTED_KT)
    if form == GENERAL or terms is not None:
        chains[GENERAL] = (general_form(terms),)
    if form != _EVERY_FORM:
        return {form: chains[form]}

    allowed = {}
    for name, chain in chains.items():
        if all(column in rows for column in _columns_used(chain)):
            allowed[name] = chain
    if not allowed:  # the simplest form will say which column is missing
        return {"angstrom": chains["angstrom"]}
    return allowed


def _columns_used(*chains: Chain) -> list[str]:
    """List the inputs and targets of some chains, each once."""
    columns: list[str] = []
    for chain in chains:
        for form in chain:
            columns += [*form.inputs, form.target]
    return list(dict.fromkeys(columns))


def _usable_rows(rows: pd.DataFrame, chains: dict[str, Chain]) -> pd.DataFrame:
    """Keep the rows that every form can use, so that their scores compare."""
    needed = _columns_used(*chains.values())
    asked_for = [name if name in rows else AMOUNT_OF_RATIO.get(name, name) for name in needed]
    require_columns(rows, *asked_for)
    rows = without_gaps(rows, needed)
    for chain in chains.values():
        form = chain[0]
        if not form.logarithmic:
            continue
        is_positive = (rows[[*form.inputs, form.target]] > 0).all(axis=1)
        dropped_count = np.count_nonzero(~is_positive)
        if dropped_count:
            warn(f"Dropped {dropped_count} row(s) with a zero: {form.name} takes logarithms.")
        rows = rows[is_positive]
    if NESTED in chains and rows["lat"].min() < 0 < rows["lat"].max():
        warn("The nested form uses cos φ, so it gives equal values north and south of the equator.")
    return rows


def _score_all(
    chains: dict[str, Chain], rows: pd.DataFrame, holdout: str | None
) -> dict[str, ScoredFit]:
    """Fit and score each form. One that cannot be fitted is left out, unless none can."""
    scores = {}
    errors = {}
    for i, (name, chain) in enumerate(chains.items()):
        progress("Fitting", i / len(chains))
        try:
            scores[name] = fit_and_score(chain, rows, holdout)
        except UgsolarError as error:
            errors[name] = error
    if not scores:
        raise next(iter(errors.values()))
    if errors:
        warn(f"Left out {join_briefly(errors, 20)}: the rows are too few or vary too little.")
    return scores


def _rank_forms(scores: dict[str, ScoredFit]) -> pd.DataFrame:
    """Rank forms by held-out error in GHI. The sunshine form predicts none, so it comes last."""
    table = pd.DataFrame(
        {"form": name, "target": _target_of(scored_fit), **scored_fit.metrics}
        for name, scored_fit in scores.items()
    )
    error_column = "cv_rmse_ghi" if "cv_rmse_ghi" in table else "cv_rmse"
    table = table.sort_values(error_column, key=pd.to_numeric, kind="stable", ignore_index=True)
    table.insert(0, "rank", range(1, len(table) + 1))
    return table


def _target_of(scored_fit: ScoredFit) -> str:
    return scored_fit.stages[-1].form.target


def _fit_each_group(chain: Chain, rows: pd.DataFrame, by: str, options: Fitting) -> Entry:
    """Fit each group of the rows by itself, and give the document's entries for that."""
    entries: dict[str, Entry] = {}
    fits = []
    for label, group in _split_into_groups(rows, by, options.dry_months).items():
        try:
            scored_fit = fit_and_score(chain, rows[group.is_member], options.holdout)
        except UgsolarError as error:
            raise UgsolarError(f"In the group '{label}': {error}") from None
        fits.append(scored_fit)
        if group.months is None:
            entries[label] = _fit_entry(scored_fit)
        else:
            entries[label] = {"months": group.months, **_fit_entry(scored_fit)}
    observed = np.concatenate([scored_fit.observed for scored_fit in fits])
    predicted = np.concatenate([scored_fit.fitted for scored_fit in fits])
    return {"by": by, "groups": entries, "metrics_of_groups": measures_of_fit(observed, predicted)}


def _split_into_groups(rows: pd.DataFrame, by: str, dry_months: Months) -> dict[str, _Group]:
    """Group the rows by region, year, month or season, and give the groups by label."""
    if by == "region" and "region" not in rows and "lat" in rows and "lon" in rows:
        _, regions = districts_at(rows["lat"].to_numpy(), rows["lon"].to_numpy())
        rows = rows.assign(region=regions)
    column = "month" if by == "season" else by
    values = optional_column(rows, column).replace("", np.nan).dropna()
    if values.empty:
        raise UgsolarError(f"`by='{by}'` needs a {column} for the rows. Add a {column} column.")

    if by == "region":
        return {region: _Group(rows["region"] == region) for region in sorted(set(values))}
    if by == "year":
        return {f"{year:.0f}": _Group(rows["year"] == year) for year in sorted(set(values))}
    if by == "season":
        dry = _read_dry_months(dry_months)
        wet = [month for month in range(1, 13) if month not in dry]
        months_by_label = {"dry": dry, "wet": wet}
    else:
        months_by_label = {month.name: [number] for number, month in enumerate(MONTHS, start=1)}

    groups = {}
    for label, months in months_by_label.items():
        is_member = rows["month"].isin(months)
        if is_member.any():
            groups[label] = _Group(is_member, months)
    return groups


def _read_dry_months(months: Months) -> list[int]:
    """Read and check months that are given as numbers, or as text such as "12,1,2"."""
    given: Iterable[int | str]
    if isinstance(months, str):
        given = months.split(",")
    elif months:
        given = months
    else:
        given = _DRY_MONTHS
    numbers = []
    for month in given:
        if str(month).strip().isdigit():
            month = int(month)
        check_range(month, 1, 12, "Each of `dry_months`", whole=True)
        numbers.append(int(month))
    return numbers


def _model_document(form: str, scored_fit: ScoredFit, rows: pd.DataFrame) -> Entry:
    """Give what ``MODEL.json`` holds of the fit to all rows."""
    return {
        "format_version": fitted.FORMAT_VERSION,
        "form": form,
        **_fit_entry(scored_fit),
        "target": _target_of(scored_fit),
        "fitted": True,
        "data": {"name": rows.attrs["source"], "rows": len(rows), "bounds": _bounds_of(rows)},
    }


def _fit_entry(scored_fit: ScoredFit) -> Entry:
    """Describe one fit for the document, with its coefficients and metrics first."""
    description = fitted.describe_equations(scored_fit.stages)
    return {
        "coefficients": description["coefficients"],
        "metrics": scored_fit.metrics,
    } | description


def _bounds_of(rows: pd.DataFrame) -> list[float] | None:
    """Give the rows' west, south, east and north, if they have coordinates."""
    if "lon" not in rows or "lat" not in rows or rows["lon"].isna().all():
        return None
    lon = rows["lon"]
    lat = rows["lat"]
    return [float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())]
