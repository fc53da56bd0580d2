"""Fit the papers' forms to a user's records."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ugsolar_gis.atomic import StrPath, output_file
from ugsolar_gis.errors import UgsolarError, check_range, choose, listing
from ugsolar_gis.feedback import progress, recording, warn
from ugsolar_gis.inputs.tables.checks import require, without_gaps
from ugsolar_gis.inputs.tables.table import read_table
from ugsolar_gis.jobs.observations import with_sun
from ugsolar_gis.jobs.stations.scoring import Scored, score
from ugsolar_gis.models import calibrated
from ugsolar_gis.models.chain import Model
from ugsolar_gis.models.regression import fitted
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
from ugsolar_gis.options.groups import Station, TableFile
from ugsolar_gis.outputs.files.record import input_files, run_record
from ugsolar_gis.resources.regions import districts_at, looks_swapped
from ugsolar_gis.solar.periods import MONTHS

_DRY_MONTHS = (11, 12, 1, 2, 3, 4)  # the Nigerian paper's
_ASKED_AS = {"rsh": "sunshine_h", "kt": "ghi"}  # the column that users usually have


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """The result of ``fit``. Pass it wherever a ``model`` is taken.

    ``coefficients`` and ``metrics`` are those of one fit to all rows; ``groups`` holds the same
    for each group of ``by``. ``ranking`` compares the forms that were tried.
    """

    form: str
    coefficients: dict[str, float]
    metrics: dict[str, Any]
    groups: dict[str, dict[str, Any]]
    ranking: pd.DataFrame
    model: Model
    warnings: list[str]
    _document: dict[str, Any]
    _inputs: list[Path]

    def __repr__(self) -> str:
        return f"<Fit {self.form}: {self.coefficients}>"

    def save(self, path: StrPath) -> Path:
        """Write ``MODEL.json``, which reloads to identical predictions."""
        if Path(path).expanduser().resolve() in [source.resolve() for source in self._inputs]:
            raise UgsolarError(f"{path} is the input file. Choose another name.")
        with output_file(path) as scratch:
            text = json.dumps(self._document, indent=1, ensure_ascii=False, allow_nan=False)
            scratch.write_text(text + "\n", encoding="utf-8")
        return Path(path)


def fit(
    table: Any,
    form: str = "angstrom",
    *,
    terms: str | Sequence[str] | None = None,
    by: str | None = None,
    dry_months: str | Iterable[int] | None = None,
    holdout: str | None = None,
    lat: float | None = None,
    lon: float | None = None,
    unit: str | None = None,
    column: dict[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    date_order: str | None = None,
) -> Fit:
    """Fit a form by least squares to a file or DataFrame of station records.

    The keywords are the flags of ``ugsolar fit``. With ``form="all"``, every form that the
    columns allow is fitted to the same rows, and the one with the least held-out error is
    returned, refitted to all the rows that it can use.
    """
    options = {k: v for k, v in locals().items() if v is not None and k != "table"}
    form = choose(form, [*FORMS, GENERAL, NESTED, "all"], "form")
    if terms is not None and form not in (GENERAL, "all"):
        raise UgsolarError(f"`terms` belongs to `form='{GENERAL}'`. Give that, or leave it out.")
    by = by and choose(by, ("year", "month", "season", "region"), "`by` value")
    holdout = holdout and choose(holdout, ("station", "year"), "`holdout` value")
    forms: dict[str, tuple[Form, ...]] = {name: (shape,) for name, shape in FORMS.items()}
    forms[NESTED] = NESTED_RSH, NESTED_KT
    if form == GENERAL or terms is not None:
        forms[GENERAL] = (general_form(terms),)

    with recording() as warnings:
        rows = read_table(
            table, TableFile(unit=unit, column=column, sheet=sheet,
                encoding=encoding, date_order=date_order), Station(lat=lat, lon=lon),
        )  # fmt: skip
        rows = _prepared(rows, derive=form == NESTED)
        if form == "all":
            allowed = {n: f for n, f in forms.items() if all(c in rows for c in _columns(f))}
            forms = allowed or {"angstrom": forms["angstrom"]}
        else:
            forms = {form: forms[form]}
        common = _usable(rows, forms)
        scores = _score_all(forms, common, holdout)
        ranking = _ranking(scores)
        best = ranking["form"].iloc[0]
        # The winner keeps the rows that only other forms could not use, such as sunless days.
        rows = _usable(rows, {best: forms[best]})
        if len(rows) > len(common):
            scores[best] = score(forms[best], rows, holdout)
        groups = _groups(rows, by, dry_months) if by else {}
        parts = {label: _score_group(forms[best], rows[members], holdout, label)
                 for label, (members, _) in groups.items()}  # fmt: skip

    inputs = input_files(table)
    record = run_record("fit", options, inputs, [], warnings)
    document: dict[str, Any] = {"format_version": fitted.FORMAT_VERSION, "form": best}
    document |= _entry(scores[best]) | {"target": forms[best][-1].target, "fitted": True}
    document["data"] = {"name": rows.attrs["source"], "rows": len(rows), "bounds": _bounds(rows)}
    if by:
        document["by"] = by
        document["groups"] = {label: groups[label][1] | _entry(s) for label, s in parts.items()}
        pooled = (
            np.concatenate([getattr(s, k) for s in parts.values()]) for k in ("observed", "fitted")
        )
        document["metrics_of_groups"] = metrics(next(pooled), next(pooled))
    document["run"] = {
        key: record[key] for key in ("software", "version", "options", "inputs", "warnings")
    }
    model = fitted.model_from(document, f"fitted {best}")
    return Fit(
        best, document["coefficients"], document["metrics"], document.get("groups", {}),
        ranking, model, warnings, document, inputs,
    )  # fmt: skip


def _columns(stages: tuple[Form, ...]) -> list[str]:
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
        rows = with_sun(without_gaps(rows, ["lat"]))
    # The nested chain needs both; one alone is completed as the calibrated model does it.
    for known, other, convert in (
        ("kt", "rsh", calibrated.sunshine),
        ("rsh", "kt", calibrated.clearness),
    ):
        if derive and known in rows and other not in rows:
            warn(f"{source} gives no {other}, so it is derived by kT = 0.2707 cos φ + 0.52 RSH.")
            rows[other] = convert(rows["lat"], rows[known])
    return rows


def _usable(rows: pd.DataFrame, forms: dict[str, tuple[Form, ...]]) -> pd.DataFrame:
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
    forms: dict[str, tuple[Form, ...]], rows: pd.DataFrame, holdout: str | None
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
        {"form": name, "target": s.stages[-1].form.target} | s.metrics for name, s in scores.items()
    )
    key = "cv_rmse_ghi" if "cv_rmse_ghi" in table else "cv_rmse"
    table = table.sort_values(key, key=pd.to_numeric, kind="stable", ignore_index=True)
    table.insert(0, "rank", range(1, len(table) + 1))
    return table


def _groups(rows: pd.DataFrame, by: str, dry_months: Any) -> dict[str, tuple[Any, dict[str, Any]]]:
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


def _dry(months: Any) -> list[int]:
    given = months.split(",") if isinstance(months, str) else months or _DRY_MONTHS
    chosen: list[Any] = [int(month) if str(month).strip().isdigit() else month for month in given]
    for month in chosen:
        check_range(month, 1, 12, "Each of `dry_months`", whole=True)
    return chosen


def _score_group(stages: tuple[Form, ...], rows: pd.DataFrame, holdout: Any, label: str) -> Scored:
    try:
        return score(stages, rows, holdout)
    except UgsolarError as error:
        raise UgsolarError(f"In the group '{label}': {error}") from None


def _entry(scored: Scored) -> dict[str, Any]:
    described = fitted.describe(scored.stages)
    return {"coefficients": described["coefficients"], "metrics": scored.metrics} | described


def _bounds(rows: pd.DataFrame) -> list[float] | None:
    if "lon" not in rows or "lat" not in rows or rows["lon"].isna().all():
        return None
    return [float(end(rows[axis].dropna())) for end in (min, max) for axis in ("lon", "lat")]
