"""Fit the papers' forms to a user's records."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, check_range, choose, listing
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.inputs.tables.checks import require, without_gaps
from ugsolar_gis.jobs.observations import with_sun_columns
from ugsolar_gis.jobs.stations.scoring import Scored, score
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
from ugsolar_gis.models.regression.metrics import metrics
from ugsolar_gis.options.groups import Fitting
from ugsolar_gis.resources.regions import districts_at, looks_swapped
from ugsolar_gis.solar.periods import MONTHS

_DRY_MONTHS = (11, 12, 1, 2, 3, 4)  # the Nigerian paper's
_ASKED_AS = {"rsh": "sunshine_h", "kt": "ghi"}  # the column that users usually have


Chain = tuple[Form, ...]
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
    document: Entry
    scored: Scored


def measures_for(form: str, terms: str | Sequence[str] | None) -> tuple[list[str], list[str]]:
    """The measures that a form needs, and those that it can do without."""
    form, weather = choose(form, [*FORMS, GENERAL, NESTED, "all"], "form"), ["tmax", "rh"]
    inputs = general_form(terms).inputs if form == GENERAL else FORMS.get(form, NESTED_KT).inputs
    needed = ["sunshine_h", "rsh", "ghi", "kt", *(name for name in weather if name in inputs)]
    return needed, weather if form == "all" else []


def fit_forms(table: pd.DataFrame, form: str, options: Fitting) -> FittedModel:
    form = choose(form, [*FORMS, GENERAL, NESTED, "all"], "form")
    rows = _prepared(table, derive=form == NESTED)
    forms = _candidates(form, options.terms, rows)
    common = _usable(rows, forms)
    scores = _score_all(forms, common, options.holdout)
    ranking = _ranking(scores)
    best = ranking["form"].iloc[0]
    # The winner keeps the rows that only other forms could not use, such as sunless days.
    rows = _usable(rows, {best: forms[best]})
    scored = score(forms[best], rows, options.holdout) if len(rows) > len(common) else scores[best]
    document = _document(best, scored, rows) | _by_group(forms[best], rows, options)
    return FittedModel(
        form=best,
        target=document["target"],
        coefficients=document["coefficients"],
        rsh_coefficients=document.get("rsh_coefficients", {}),
        metrics=document["metrics"],
        groups=document.get("groups", {}),
        ranking=ranking,
        model=fitted.model_from(document, f"fitted {best}"),
        document=document,
        scored=scored,
    )


def _candidates(
    form: str, terms: str | Sequence[str] | None, rows: pd.DataFrame
) -> dict[str, Chain]:
    """The form asked for, or all that the columns allow."""
    if terms is not None and form not in (GENERAL, "all"):
        raise UgsolarError(f"`terms` belongs to `form='{GENERAL}'`. Give that, or leave it out.")
    forms: dict[str, Chain] = {name: (shape,) for name, shape in FORMS.items()}
    forms[NESTED] = NESTED_RSH, NESTED_KT
    if form == GENERAL or terms is not None:
        forms[GENERAL] = (general_form(terms),)
    if form != "all":
        return {form: forms[form]}
    allowed = {name: each for name, each in forms.items() if set(_columns(each)) <= set(rows)}
    return allowed or {"angstrom": forms["angstrom"]}


def _document(form: str, scored: Scored, rows: pd.DataFrame) -> Entry:
    return {
        "format_version": fitted.FORMAT_VERSION,
        "form": form,
        **_entry(scored),
        "target": scored.stages[-1].form.target,
        "fitted": True,
        "data": {"name": rows.attrs["source"], "rows": len(rows), "bounds": _bounds(rows)},
    }


def _by_group(stages: Chain, rows: pd.DataFrame, options: Fitting) -> Entry:
    if not options.by:
        return {}
    groups, parts = _groups(rows, options.by, options.dry_months), []
    entries = {}
    for label, (members, about) in groups.items():
        try:
            parts.append(score(stages, rows[members], options.holdout))
        except UgsolarError as error:
            raise UgsolarError(f"In the group '{label}': {error}") from None
        entries[label] = about | _entry(parts[-1])
    observed, predicted = np.concatenate([(part.observed, part.fitted) for part in parts], axis=1)
    return {"by": options.by, "groups": entries, "metrics_of_groups": metrics(observed, predicted)}


def _columns(stages: Chain) -> list[str]:
    return list(dict.fromkeys(c for stage in stages for c in (*stage.inputs, stage.target)))


def _prepared(rows: pd.DataFrame, *, derive: bool) -> pd.DataFrame:
    source = rows.attrs["source"]
    if "day" not in rows:
        require(rows, "sunshine_h", "ghi")
    if "lon" in rows and "lat" in rows and looks_swapped(rows["lat"], rows["lon"]).any():
        warn(f"{source}: latitude and longitude look swapped; exchanged, they would be in Uganda.")
    if "lat" in rows or not {"rsh", "kt"} <= set(rows):
        require(rows, "lat")
        if rows["month"].isna().all() and not {"rsh", "kt"} <= set(rows):
            warn(f"{source} has no date or month column, so each row is taken as an annual mean.")
        rows = with_sun_columns(without_gaps(rows, ["lat"]))
    # The nested chain needs both; one alone is completed as the calibrated model does it.
    for known, other, convert in (
        ("kt", "rsh", calibrated.sunshine),
        ("rsh", "kt", calibrated.clearness),
    ):
        if derive and known in rows and other not in rows:
            warn(f"{source} gives no {other}, so it is derived by kT = 0.2707 cos φ + 0.52 RSH.")
            rows[other] = convert(rows["lat"], rows[known])
    return rows


def _usable(rows: pd.DataFrame, forms: dict[str, Chain]) -> pd.DataFrame:
    """The rows that every form can use, so that their scores compare."""
    needed = list(dict.fromkeys(c for stages in forms.values() for c in _columns(stages)))
    require(rows, *(c if c in rows else _ASKED_AS.get(c, c) for c in needed))
    rows = without_gaps(rows, needed)
    for stage in (stages[0] for stages in forms.values() if stages[0].logarithmic):
        positive = (rows[[*stage.inputs, stage.target]] > 0).all(axis=1)
        if not positive.all():
            warn(f"Dropped {(~positive).sum()} row(s) with a zero: {stage.name} takes logarithms.")
        rows = rows[positive]
    if NESTED in forms and rows["lat"].min() < 0 < rows["lat"].max():
        warn("The nested form uses cos φ, so it gives equal values north and south of the equator.")
    return rows


def _score_all(
    forms: dict[str, Chain], rows: pd.DataFrame, holdout: str | None
) -> dict[str, Scored]:
    scores, refused = {}, {}
    for i, (name, stages) in enumerate(forms.items()):
        progress("Fitting", i / len(forms))
        try:
            scores[name] = score(stages, rows, holdout)
        except UgsolarError as error:
            refused[name] = error
    if not scores:
        raise next(iter(refused.values()))
    if refused:
        warn(f"Left out {listing(refused, 20)}: the rows are too few or vary too little.")
    return scores


def _ranking(scores: dict[str, Scored]) -> pd.DataFrame:
    """By held-out error in GHI; the sunshine form predicts something else and comes last."""
    table = pd.DataFrame(
        {"form": name, "target": s.stages[-1].form.target, **s.metrics}
        for name, s in scores.items()
    )
    key = "cv_rmse_ghi" if "cv_rmse_ghi" in table else "cv_rmse"
    table = table.sort_values(key, key=pd.to_numeric, kind="stable", ignore_index=True)
    table.insert(0, "rank", range(1, len(table) + 1))
    return table


def _groups(rows: pd.DataFrame, by: str, dry_months: Months) -> dict[str, tuple[pd.Series, Entry]]:
    """Each group's rows, and the months that it applies to."""
    if by == "region" and "region" not in rows and {"lat", "lon"} <= set(rows):
        rows = rows.assign(region=districts_at(rows["lat"].to_numpy(), rows["lon"].to_numpy())[1])
    key = "month" if by == "season" else by
    labels = rows[key].replace("", np.nan).dropna() if key in rows else ()
    if not len(labels):
        raise UgsolarError(f"`by='{by}'` needs a {key} for the rows. Add a {key} column.")
    if by in ("year", "region"):
        return {
            v if by == "region" else f"{v:.0f}": (rows[key] == v, {}) for v in sorted(set(labels))
        }
    seasons = {month.name: [month.month] for month in MONTHS}
    if by == "season":
        dry = _dry(dry_months)
        seasons = {"dry": [*dry], "wet": [month for month in range(1, 13) if month not in dry]}
    found = {
        label: (rows["month"].isin(months), {"months": months}) for label, months in seasons.items()
    }
    return {label: group for label, group in found.items() if group[0].any()}


def _dry(months: Months) -> list[int]:
    given = months.split(",") if isinstance(months, str) else months or _DRY_MONTHS
    chosen = [int(month) if str(month).strip().isdigit() else month for month in given]
    for month in chosen:
        check_range(month, 1, 12, "Each of `dry_months`", whole=True)
    return [int(month) for month in chosen]


def _entry(scored: Scored) -> Entry:
    described = fitted.describe(scored.stages)
    return {"coefficients": described["coefficients"], "metrics": scored.metrics} | described


def _bounds(rows: pd.DataFrame) -> list[float] | None:
    if "lon" not in rows or "lat" not in rows or rows["lon"].isna().all():
        return None
    return [float(end(rows[axis].dropna())) for end in (min, max) for axis in ("lon", "lat")]
