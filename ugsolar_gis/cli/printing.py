"""Results on standard output."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis.cli.notes import (
    print_notes,
    print_notes_aside,
    print_paragraphs,
    without_control_codes,
)
from ugsolar_gis.notes import Method

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    import pandas as pd

    from ugsolar_gis.api.maps import SolarMap
    from ugsolar_gis.api.places.briefs import Brief
    from ugsolar_gis.api.reproduction import Reproduction
    from ugsolar_gis.api.siting import Sites
    from ugsolar_gis.api.stations import Fit, Validation

Columns = dict[str, str]  # column name to "Heading|format"

_BEST = 10
_CONNECTION = {
    "connection": "Connects to",
    "connection_kind": "Kind",
    "connection_kv": "kV|g",
    "connection_km": "Spur\nkm|.1f",
}
_RANGE = Method(
    "The range is the concentrated area with its threshold moved up and down by that error."
)
_METRICS = {
    "n": "n|,d",
    "r2": "R²|.3f",
    "adjusted_r2": "Adj. R²|.3f",
    "se": "Se|.4f",
    "rss": "RSS|.4g",
    "rmse": "RMSE|.4f",
    "mbe": "MBE|+z.4f",
    "mare": "MARE|.4f",
    "apd": "APD %|.2f",
    "lpe": "LPE %|.1f",
    "aape": "AAPE %|.2f",
    "cv_rmse": "CV RMSE|.4f",
}


def _table(title: str, table: pd.DataFrame, columns: Columns) -> None:
    """Print the columns that have values. Nothing is ever cut to fit the terminal."""
    import pandas as pd
    from rich import box
    from rich.console import Console
    from rich.table import Table

    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    cells = []
    for name, spec in columns.items():
        if name in table and table[name].notna().any():
            heading, _, style = spec.partition("|")
            shown.add_column(heading, justify="right" if style else "left")
            cells.append(
                [
                    "-" if pd.isna(v) else without_control_codes(format(v, style))
                    for v in table[name]
                ]
            )
    for row in zip(*cells, strict=True):
        shown.add_row(*row)
    print(title)
    Console(width=1000, markup=False, emoji=False, highlight=False).print(shown)
    print()


def _rows(table: pd.DataFrame, style: str, notes: Sequence[str], explain: bool) -> None:
    from ugsolar_gis.outputs.files.tables import csv_text, given_columns, records

    print_notes_aside(notes, explain)
    if style == "json":
        print(json.dumps(records(table), indent=1, default=str))
    else:
        print(csv_text(table, exact=given_columns(table)), end="")


def _print_file_saved(path: str | None) -> None:
    if path:
        print(f"Saved in {path}.")


def _saved(folder: str, kinds: frozenset[str]) -> str:
    return f"\nSaved in {folder}{': open report.html or map.png' * ('report' in kinds)}."


def solar_map(result: SolarMap, folder: str, explain: bool) -> None:
    print(result.findings[0], end="\n\n")
    notes = result._notes_with_kinds()
    if hasattr(result, "districts"):
        _map_tables(result)
        if result.regions["error"].notna().any():
            notes = [*notes, _RANGE]
    print_notes(notes, explain)
    print(_saved(folder, result._job.kinds))


def _map_tables(result: SolarMap) -> None:
    from ugsolar_gis.outputs.wording import digits
    from ugsolar_gis.solar.sun import GHI_PER_SPP
    from ugsolar_gis.solar.units import pretty

    value = f",.{digits(result._job)}f"
    km2 = ",.0f" if result.regions["area_km2"].sum() > 5000 else ",.2f"
    values = {name: f"{name.title()}|{value}" for name in ("min", "mean", "max")}
    area = {"area_km2": f"Area\nkm²|{km2}"}
    peak = {"concentrated_km2": f"Concentrated\nkm²|{km2}", "concentrated_pct": "%|.1f"}
    spread = {"concentrated_low_km2": f"Range\nfrom|{km2}", "concentrated_high_km2": f"to|{km2}"}
    title = f"{result.field[result.variable].attrs['long_name']}, in {pretty(result.unit)}"
    threshold = {"threshold": f"Threshold|{value}"}
    lead = result.findings[1:]
    regions = result.regions.assign(region=result.regions["region"].map(result._job.area.label))
    _table(title, regions, {"region": "Region"} | area | values | threshold | peak | spread)
    names = {"rank": "Rank|d", "district": "District", "region": "Region"}
    best = result.districts.head(_BEST)
    if result._job.ranked_nationally:
        names = {"national_rank": "National\nrank|.0f", "district": "District", "region": "Region"}
    if (best["coverage_pct"] < 99.5).any():
        area |= {"coverage_pct": "With data\n%|.0f"}
    if result.variable == "spp":
        best = best.assign(ghi=best["mean"] * GHI_PER_SPP)
    _table(
        "Best districts", best, names | area | values | {"ghi": "Mean GHI\nkWh/m²/day|.2f"} | peak
    )
    if lead:
        print_paragraphs([*lead, ""])


def sites(result: Sites, folder: str, explain: bool) -> None:
    removed = {
        "excluded_km2": "Removes km²|,.1f",
        "alone_km2": "By itself|,.1f",
        "remaining_km2": "Left|,.1f",
    }
    _table("Exclusions, in order", result.exclusions, {"criterion": "Criterion"} | removed)
    size = {
        "district": "District",
        "area_km2": "km²|,.1f",
        "capacity_mw": "MW|,.0f",
        "energy_gwh": "GWh/year|,.0f",
        "energy_p90_gwh": "P90|,.0f",
    }
    quality = {"ghi": "GHI|.2f", "pv": "kWh/kWp|,.0f", "lcoe_usd_mwh": "USD/MWh|.1f"}
    zones = result.zones
    place = {"lat": "Lat|.4f", "lon": "Lon|.4f"}
    if result.plants is not None and len(result.plants):
        _plants_table(result.plants)
    elif result.plants is None and len(zones):
        best = {"zone": "Zone"} | place | size | quality | _CONNECTION
        _table("Best zones", zones.head(_BEST), best)
        _table(
            "Districts with most capacity",
            result.districts.head(_BEST),
            size | {"zones": "Zones|d"},
        )
    low = zones["energy_p90_gwh"].sum()
    p90 = f" (P90 {low:,.0f})" if low else ""
    if result.plants is None:
        print(
            f"In all: {len(zones):,} zones, {zones['area_km2'].sum():,.0f} km², "
            f"{zones['capacity_mw'].sum():,.0f} MW, {zones['energy_gwh'].sum():,.0f} GWh a "
            f"year{p90}.\n"
        )
    if result.findings:
        print_paragraphs([*result.findings, ""])
    print_notes(result._notes_with_kinds(), explain)
    if not result.parks_excluded:
        print("PARKS ARE NOT EXCLUDED: see the warning.")
    phone = result.plants is not None and "vectors" in result._kinds
    print(_saved(folder, result._kinds) + " Send plants.kml to a phone." * phone)


def _plants_table(plants: pd.DataFrame) -> None:
    columns = {"rank": "Rank|d", "lat": "Lat|.4f", "lon": "Lon|.4f", "district": "District"}
    distances = [name for name in plants if name.startswith("distance_")]
    if "connection" in plants:
        columns |= _CONNECTION
        distances = [name for name in distances if name != "distance_grid_km"]
    else:
        columns |= {"town": "Nearest town", "town_km": "km|.0f"}
    columns |= {"energy_gwh": "GWh/year\nP50|,.1f", "energy_p90_gwh": "P90|,.1f"}
    columns |= {"pv": "kWh/kWp|,.0f", "lcoe_usd_mwh": "USD/MWh|.1f"}
    for name in distances:
        layer = name.removeprefix("distance_").removesuffix("_km")
        columns[name] = f"km to\n{layer[:12]}|.1f"
    _table(f"Plants of {plants['capacity_mw'].iloc[0]:g} MW, cheapest first", plants, columns)


def fetched(files: pd.DataFrame) -> None:
    if len(files):
        _table("Saved", files, {"dataset": "Data", "file": "File", "size_mb": "MB|,.1f"})
        print_paragraphs(f"Credit: {credit}." for credit in files["credit"].unique())
        folder = Path(files["file"].iloc[0]).parent
        print(f'\nNext: ugsolar sites --data "{folder}" --plant-mw 20')


def points(rows: pd.DataFrame, style: str, path: str | None, explain: bool) -> None:
    if style != "table":
        return _rows(rows, style, rows.attrs["notes"], explain)
    columns = {
        "name": "Site",
        "lat": "Lat|.4f",
        "lon": "Lon|.4f",
        "district": "District",
        "region": "Region",
        "placed_by": "Placed by",
        "period": "Period",
        "worst_month": "Lowest\nGHI in",
        "rsh": "RSH|.3f",
        "sunshine_h": "Sun\nh/day|.2f",
        "kt": "kT|.3f",
        "spp": "SPP\nW/m²|.1f",
        "ghi": "GHI\nkWh/m²/day|.2f",
        "ghi_error": "±|.2f",
        "pv": "PV\nkWh/kWp|,.1f",
        "per": "per",
        "pv_p90": "P90|,.0f",
        "pv_worst_month": "Lowest\nPV in",
    }
    shown = rows.assign(per=rows["pv_unit"].str.rpartition("/")[2])
    _table(f"Model: {rows['model'].iloc[0]}", shown, columns)
    print_notes(rows.attrs["notes"], explain)
    return _print_file_saved(path)


def brief(result: Brief, folder: str, explain: bool) -> None:
    year = f"{result.pv:,.0f} kWh/kWp a year (P90 {result.pv_p90:,.0f})".removesuffix(" (P90 nan)")
    headline = f"{result.place}: {result.ghi:.2f} kWh/m²/day, {year}."
    print_paragraphs([headline, *result.findings, ""])
    print_notes(result._notes_with_kinds(), explain)
    print(f"\nSaved in {folder}: print brief.pdf.")


def sizes(rows: pd.DataFrame, style: str, path: str | None, explain: bool) -> None:
    if style != "table":
        return _rows(rows, style, rows.attrs["notes"], explain)
    columns = {
        "name": "Site",
        "district": "District",
        "placed_by": "Placed by",
        "load_kwh": "Load\nkWh/day|,.4g",
        "pv_kwp": "PV\nkWp|,.3f",
        "battery_kwh": "Usable battery\nkWh|,.2f",
        "yield_kwh": "Mean yield\nkWh/day|,.2f",
        "short_days_pct": "Short days\n%|.1f",
        "cost_usd": "Cost\nUSD|,.0f",
    }
    _table("Off-grid systems", rows, columns)
    from ugsolar_gis.solar.periods import MONTHS

    months = {f"short_{m.name}_pct": f"{m.name.title()}|.1f" for m in MONTHS}
    if len(rows) <= _BEST:
        _table("Short days by month, %", rows, {"name": "Site"} | months)
    print_notes(rows.attrs["notes"], explain)
    return _print_file_saved(path)


def fit(result: Fit, path: str | None, explain: bool) -> None:
    import pandas as pd

    if len(result.ranking) > 1:
        columns = {"rank": "Rank|d", "form": "Form", "target": "Predicts"}
        columns |= {key: _METRICS[key] for key in ("adjusted_r2", "rmse", "cv_rmse")}
        _table(
            "Forms, by held-out error",
            result.ranking,
            columns | {"cv_rmse_ghi": "CV RMSE\nkWh/m²/day|.4f"},
        )
    names = "coefficients", "rsh_coefficients", "metrics"
    fits = {"all rows": {name: getattr(result, name) for name in names}, **result.groups}
    target = result.target
    for key, subject in (("rsh_coefficients", "rsh"), ("coefficients", target)):
        if getattr(result, key):
            table = pd.DataFrame({label: entry[key] for label, entry in fits.items()})
            table = (table.T if result.groups else table).rename_axis(index="row").reset_index()
            columns = {"row": "Fit" if result.groups else "Term"}
            columns |= {
                name: f"{name if result.groups else 'Value'}|.7g" for name in table.columns[1:]
            }
            _table(f"Fitted coefficients of {result.form}, for {subject}", table, columns)
    scores = pd.DataFrame([{"fit": label} | entry["metrics"] for label, entry in fits.items()])
    _table(f"Error in {target}", scores, {"fit": "Fit"} | _METRICS | {"cv_by": "Held out"})
    print_notes(result._notes_with_kinds(), explain)
    print(f"Saved in {path}." if path else "Give -o MODEL.json to save the model.")


def validation(result: Validation, folder: str, style: str, explain: bool) -> None:
    readings = result._notes_with_kinds()
    if style != "table":
        return _rows(result.metrics, style, readings, explain)
    columns = {"model": "Model", "region": "Region", "variable": "Of", "unit": "Unit"}
    columns |= {key: _METRICS[key] for key in ("n", "r2", "rmse", "mbe", "mare", "apd", "lpe")}
    columns["monthly_rmse"] = "RMSE of\nmonthly means|.3f"
    fitted = {"fitted_to": "Fitted to", "held_out_rmse": "Held-out\nRMSE|.3f"}
    _table(
        "Against the reference",
        result.metrics,
        columns | {"district_rank_correlation": "District rank\ncorrelation|.3f"} | fitted,
    )
    if len(result.by_region) > len(result.metrics):
        _table("By region", result.by_region.sort_values(["model", "region"]), columns)
    print_notes(readings, explain)
    return print(f"Tables and plots are in {folder}.")


def reproduction(result: Reproduction, folder: str, explain: bool) -> None:
    import pandas as pd

    columns = {
        "region": "Region",
        "method": "Method",
        "level": "Level\nW/m²|.2f",
        "area_km2": "Area\nkm²|,.1f",
        "published_km2": "Printed\nkm²|,.1f",
        "deviation_pct": "Deviation\n%|+z,.1f",
        "lat_min": "South|.2f",
        "lat_max": "North|.2f",
        "note": "",
    }
    table3 = result.table3.assign(note=result.table3["fitted"].map({True: "fitted", False: ""}))
    _table("Table 3: concentrated areas", table3, columns)
    rules = result.table4.columns[3:]
    summary = pd.DataFrame(
        {"region": region, "printed": own["published"].sum()}
        | {
            r: f"{(own[r] & own['published']).sum()}, +{(own[r] & ~own['published']).sum()}"
            for r in rules
        }
        for region, own in result.table4.groupby("region", sort=False)
    )
    columns = {"region": "Region", "printed": "Printed|d"} | {rule: f"{rule}|s" for rule in rules}
    _table("Table 4: printed districts found, +others", summary, columns)
    print_notes(result._notes_with_kinds(), explain)
    print(f"Tables, polygons and figures are in {folder}.")


def models(table: pd.DataFrame, style: str) -> None:
    if style != "table":
        return _rows(table, style, [], explain=False)
    single = table["name"].str.count("-") == 2
    _table("Models", table[~single], {"name": "Name", "title": "What it is", "bounds": "Bounds"})
    equations = table[single]
    parts = equations["name"].str.split("-", expand=True)
    marks = parts.assign(mark=equations["usable"].map({True: "ok", False: "X"}))
    grid = marks.pivot(index=1, columns=2, values="mark").loc[parts[1].unique(), parts[2].unique()]
    title = f"The {len(equations)} equations named clearness-SCOPE-MONTH (X: unusable as printed)"
    _table(title, grid.reset_index(names="scope"), {"scope": "Scope"} | {c: c for c in grid})
    return _table(
        "Why they are unusable", table[~table["usable"]], {"name": "Name", "reason": "Reason"}
    )
