"""Models, their fits and scores, and the paper's reproduction."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ugsolar_gis.cli.printing.endings import print_notes_of
from ugsolar_gis.cli.printing.paragraphs import print_paragraphs
from ugsolar_gis.cli.printing.terminal_tables import Column, print_rows, print_table

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    import pandas as pd

    from ugsolar_gis.api.reproduction import Reproduction
    from ugsolar_gis.api.stations import Fit, Validation

_METRICS = {
    "n": Column("n", ",d"),
    "r2": Column("R²", ".3f"),
    "adjusted_r2": Column("Adj. R²", ".3f"),
    "se": Column("Se", ".4f"),
    "rss": Column("RSS", ".4g"),
    "rmse": Column("RMSE", ".4f"),
    "mbe": Column("MBE", "+z.4f"),
    "mare": Column("MARE", ".4f"),
    "apd": Column("APD %", ".2f"),
    "lpe": Column("LPE %", ".1f"),
    "aape": Column("AAPE %", ".2f"),
    "cv_rmse": Column("CV RMSE", ".4f"),
}


def _metric_columns(*names: str) -> dict[str, Column]:
    return {name: _METRICS[name] for name in names}


def print_fit(result: Fit, path: str | None, explain: bool) -> None:
    """Print the forms that were tried, and the coefficients and errors of the best."""
    import pandas as pd

    if len(result.ranking) > 1:
        columns = {
            "rank": Column("Rank", "d"),
            "form": Column("Form"),
            "target": Column("Predicts"),
            **_metric_columns("adjusted_r2", "rmse", "cv_rmse"),
            "cv_rmse_ghi": Column("CV RMSE\nkWh/m²/day", ".4f"),
        }
        print_table("Forms, by held-out error", result.ranking, columns)
    overall = {
        "coefficients": result.coefficients,
        "rsh_coefficients": result.rsh_coefficients,
        "metrics": result.metrics,
    }
    fits: dict[str, Any] = {"all rows": overall, **result.groups}
    for key, subject in (("rsh_coefficients", "rsh"), ("coefficients", result.target)):
        if overall[key]:
            by_fit = pd.DataFrame({label: fit[key] for label, fit in fits.items()})
            _print_coefficients(f"Fitted coefficients of {result.form}, for {subject}", by_fit)
    scores = pd.DataFrame([{"fit": label} | fit["metrics"] for label, fit in fits.items()])
    columns = {"fit": Column("Fit"), **_METRICS, "cv_by": Column("Held out")}
    print_table(f"Error in {result.target}", scores, columns)
    print_notes_of(result, explain)
    print(f"Saved in {path}." if path else "Give -o MODEL.json to save the model.")


def _print_coefficients(title: str, by_fit: pd.DataFrame) -> None:
    """Print a single fit with a row for each term, or several with a row for each fit."""
    if len(by_fit.columns) == 1:
        table = by_fit
        columns = {"row": Column("Term"), by_fit.columns[0]: Column("Value", ".7g")}
    else:
        table = by_fit.T
        columns = {"row": Column("Fit")} | {term: Column(term, ".7g") for term in table.columns}
    print_table(title, table.rename_axis(index="row").reset_index(), columns)


def print_validation(result: Validation, folder: str, style: str, explain: bool) -> None:
    """Print each model's errors against the reference, in all and by region."""
    if style != "table":
        print_rows(result.metrics, style, result._notes_with_kinds(), explain)
        return
    columns = {
        "model": Column("Model"),
        "region": Column("Region"),
        "variable": Column("Of"),
        "unit": Column("Unit"),
        **_metric_columns("n", "r2", "rmse", "mbe", "mare", "apd", "lpe"),
        "monthly_rmse": Column("RMSE of\nmonthly means", ".3f"),
    }
    overall_columns = columns | {
        "district_rank_correlation": Column("District rank\ncorrelation", ".3f"),
        "fitted_to": Column("Fitted to"),
        "held_out_rmse": Column("Held-out\nRMSE", ".3f"),
    }
    print_table("Against the reference", result.metrics, overall_columns)
    if len(result.by_region) > len(result.metrics):
        print_table("By region", result.by_region.sort_values(["model", "region"]), columns)
    print_notes_of(result, explain)
    print(f"Tables and plots are in {folder}.")


def print_reproduction(result: Reproduction, folder: str, explain: bool) -> None:
    """Print the verdict, and the paper's two tables beside ours."""
    print_paragraphs([*result.findings, ""])
    columns = {
        "region": Column("Region"),
        "method": Column("Method"),
        "level": Column("Level\nW/m²", ".2f"),
        "area_km2": Column("Area\nkm²", ",.1f"),
        "published_km2": Column("Printed\nkm²", ",.1f"),
        "deviation_pct": Column("Deviation\n%", "+z,.1f"),
        "lat_min": Column("South", ".2f"),
        "lat_max": Column("North", ".2f"),
        "note": Column(""),
    }
    table3 = result.table3.assign(note=result.table3["fitted"].map({True: "fitted", False: ""}))
    print_table("Table 3: concentrated areas", table3, columns)
    _print_districts_found(result.table4)
    print_notes_of(result, explain)
    print(f"Tables, polygons and figures are in {folder}.")


def _print_districts_found(table4: pd.DataFrame) -> None:
    """Count, by region and rule, the paper's districts that are found, and the others."""
    import pandas as pd

    rules = table4.columns.drop(["region", "district", "published"])
    rows = []
    for region, districts in table4.groupby("region", sort=False):
        is_printed = districts["published"]
        row = {"region": region, "printed": is_printed.sum()}
        for rule in rules:
            is_found = districts[rule]
            row[rule] = f"{(is_found & is_printed).sum()}, +{(is_found & ~is_printed).sum()}"
        rows.append(row)
    columns = {"region": Column("Region"), "printed": Column("Printed", "d")}
    columns |= {rule: Column(rule, "s") for rule in rules}
    print_table("Table 4: printed districts found, +others", pd.DataFrame(rows), columns)


def print_models(table: pd.DataFrame, style: str) -> None:
    """Print the built-in models, the single equations, and why some are unusable."""
    if style != "table":
        print_rows(table, style, [], explain=False)
        return
    is_equation = table["name"].str.count("-") == 2  # clearness-SCOPE-MONTH
    columns = {"name": Column("Name"), "title": Column("What it is"), "bounds": Column("Bounds")}
    print_table("Models", table[~is_equation], columns)
    _print_equations(table[is_equation])
    columns = {"name": Column("Name"), "reason": Column("Reason")}
    print_table("Why they are unusable", table[~table["usable"]], columns)


def _print_equations(equations: pd.DataFrame) -> None:
    """Print which equations are usable, with a row for each scope and a column for each month."""
    marks = equations["name"].str.split("-", expand=True)
    marks.columns = ["family", "scope", "month"]
    marks["mark"] = equations["usable"].map({True: "ok", False: "X"})
    scopes, months = marks["scope"].unique(), marks["month"].unique()
    grid = marks.pivot(index="scope", columns="month", values="mark").loc[scopes, months]
    title = f"The {len(equations)} equations named clearness-SCOPE-MONTH (X: unusable as printed)"
    columns = {"scope": Column("Scope")} | {month: Column(month) for month in months}
    print_table(title, grid.reset_index(names="scope"), columns)
