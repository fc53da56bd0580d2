"""Off-grid systems and years of hours on standard output."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from ugsolar_gis.cli.printing.endings import print_file_saved
from ugsolar_gis.cli.printing.paragraphs import print_notes, print_notes_aside, print_paragraphs
from ugsolar_gis.cli.printing.terminal_tables import Column, print_rows, print_table
from ugsolar_gis.cli.session import is_for_a_program
from ugsolar_gis.notes import Caution, brief_forms

if TYPE_CHECKING:  # it is slow to load, and --help has no need of it
    import pandas as pd

_MOST_SYSTEMS = 50
_MOST_SYSTEMS_BY_MONTH = 10
_MOST_PLACES = 8  # of a year of hours, each in a column
_DAILY_KWH_PER_MEAN_WATT = 24 / 1000


def print_systems(rows: pd.DataFrame, style: str, path: str | None, explain: bool) -> None:
    """Print off-grid systems: their design, what to buy, and their short days."""
    if style != "table":
        print_rows(rows, style, rows.attrs["notes"], explain)
        return
    import pandas as pd

    from ugsolar_gis.outputs.purchases import purchase_table, purchase_totals
    from ugsolar_gis.solar.periods import MONTHS

    basis = rows.attrs["basis"]
    table = purchase_table(rows, basis)
    shown = table.head(_MOST_SYSTEMS)
    load_format = ",.1f" if table["load_kwh"].min() >= 1 else ".3g"
    design = {
        "site": Column("Site"),
        "district": Column("District"),
        "placed_by": Column("Placed by"),
        "profile": Column("Profile"),
        "load_kwh": Column("Load\nkWh/day", load_format),
        "pv_kwp": Column("Array\nkWp", ",g"),
        "battery_kwh": Column("Battery\nusable kWh", ",g"),
        "short_days_pct": Column("Short\ndays %", ".1f"),
        "short_days_plus20_pct": Column("At 20%\nmore load", ".1f"),
        "distance_grid_km": Column("Grid\nkm", ",.1f"),
        "why_blank": Column("Why blank"),
    }
    purchase = {
        "site": Column("Site"),
        "modules": Column(f"Modules\n{basis.module_watts:g} Wp", ",.0f"),
        "battery_nominal_kwh": Column(f"{basis.chemistry.capitalize()}\nnominal kWh", ",.1f"),
        "inverter_kw": Column("Inverter\nkW", ",g"),
        "autonomy_days": Column("Autonomy\ndays", ".1f"),
        "cost_usd": Column("First cost\nUSD", ",.0f"),
        "lifetime_usd": Column("Lifetime\nUSD", ",.0f"),
        "usd_per_kwh": Column("USD\na kWh", ".2f"),
    }
    print_table("Off-grid systems", shown, design)
    bought = shown.dropna(subset="pv_kwp")
    if len(table) > 1:
        bought = pd.DataFrame([*bought.to_dict("records"), purchase_totals(table)])
    print_table("To buy", bought, purchase)
    if len(table) > len(shown):
        print(f"The first {len(shown)} of {len(table):,} rows are shown. -o FILE.xlsx saves all.\n")
    if len(table) <= _MOST_SYSTEMS_BY_MONTH and table["short_days_pct"].any():
        months = {f"short_{month.name}_pct": Column(month.name.title(), ".1f") for month in MONTHS}
        print_table("Short days by month, %", table, {"site": Column("Site")} | months)
    print_notes(rows.attrs["notes"], explain)
    print_file_saved(path)


def print_hours(rows: pd.DataFrame, style: str, path: str | None, explain: bool) -> None:
    """Print a year of hours: as a table of its months, or whole as CSV, JSON or SAM's file."""
    from ugsolar_gis.outputs.files.hours_file import sam_text, with_time_as_text

    notes = rows.attrs["notes"]
    if style == "table" or (style == "sam" and path):
        _print_months(rows)
        print_notes(notes, explain)
        print_file_saved(path)
        if not path:
            print("For the 8,760 hours, add -o FILE.csv or --format csv.")
        return
    if not (explain or is_for_a_program()):  # where the hours come from must not go unsaid
        print_paragraphs(brief_forms(notes, Caution)[:1], sys.stderr)
    if style == "sam":
        print_notes_aside(notes, explain)
        print(sam_text(rows), end="")
    else:
        print_rows(with_time_as_text(rows), style, notes, explain)


def _print_months(rows: pd.DataFrame) -> None:
    """Sum up the hours of one place, or the yield of several, by month and for the year."""
    import pandas as pd

    from ugsolar_gis.solar.periods import MONTH_NAMES

    hours = rows.drop(columns="time")
    months = rows["time"].dt.month.to_numpy()
    monthly_means = hours.groupby(months).mean().to_numpy()
    annual_means = hours.mean().to_numpy()
    table = pd.DataFrame([*monthly_means, annual_means]).set_axis(hours.columns, axis=1)
    hour_counts = [*pd.Series(months).value_counts().sort_index(), len(months)]

    columns = {"time": Column("Month")}
    if rows.attrs["site"] is not None:
        title = f"{rows.attrs['label']} hours, by month"
        for name in ("ghi", "dni", "dhi"):
            table[name] *= _DAILY_KWH_PER_MEAN_WATT
            columns[name] = Column(f"{name.upper()}\nkWh/m²/day", ".2f")
        table["pv"] *= hour_counts
        columns["air_temperature"] = Column("Air\n°C", ".1f")
        columns["pv"] = Column("PV\nkWh/kWp", ",.0f")
    else:
        place_count = len(hours.columns)
        first = hours.columns[:_MOST_PLACES]
        title = f"Generated hours of {place_count:,} places: kWh/kWp at the first {len(first)}"
        table = table.mul(hour_counts, axis=0)
        columns |= {name: Column(name.replace("|", " "), ",.0f") for name in first}
    print_table(title, table.assign(time=[*MONTH_NAMES, "Year"]), columns)
