"""Off-grid systems as they are bought, in the rounded figures of the terminal and the workbook."""

import numpy as np
import pandas as pd

from ugsolar_gis.jobs.offgrid.design_assumptions import DesignBasis

_SUMMED_COLUMNS = (
    "load_kwh",
    "pv_kwp",
    "modules",
    "installed_kwp",
    "battery_kwh",
    "battery_nominal_kwh",
    "inverter_kw",
    "cost_usd",
    "lifetime_usd",
)


def purchase_table(rows: pd.DataFrame, basis: DesignBasis) -> pd.DataFrame:
    """Round the figures: costs to 10 USD, and batteries up. Also name each ``site``."""
    table = pd.DataFrame(rows).reset_index(drop=True)
    table.attrs = {}
    modules = table["modules"].astype(float)
    return table.assign(
        site=_site_names(table),
        modules=modules,
        installed_kwp=modules * basis.module_watts / 1000,
        battery_nominal_kwh=_round_up_to_tenths(table["battery_nominal_kwh"]),
        cost_usd=table["cost_usd"].round(-1),
        lifetime_usd=table["lifetime_usd"].round(-1),
    )


def _site_names(table: pd.DataFrame) -> pd.Series:
    """Call each site by its name, or else by its coordinates, or else None."""
    coordinates = [f"{lat:.4f}, {lon:.4f}" for lat, lon in table[["lat", "lon"]].to_numpy()]
    names = table["name"] if "name" in table else pd.Series("", table.index)
    has_name = names.fillna("") != ""
    return names.where(has_name, pd.Series(coordinates)).replace("nan, nan", None)


def _round_up_to_tenths(values: pd.Series) -> pd.Series:
    tenths = np.ceil(values * 10 - 1e-9)  # an exact tenth stays, in spite of binary fractions
    return tenths.abs() / 10  # or zero would be written as -0.0


def purchase_totals(table: pd.DataFrame) -> dict[str, object]:
    """Add up the rows that have a system. The cost of a kWh is that of all their energy."""
    systems = table.dropna(subset="pv_kwp")
    sums = {name: float(systems[name].sum()) for name in _SUMMED_COLUMNS}
    lifetime_kwh = (systems["lifetime_usd"] / systems["usd_per_kwh"]).sum()
    usd_per_kwh = float(systems["lifetime_usd"].sum() / lifetime_kwh) if lifetime_kwh else None
    return {"site": f"Total of {len(systems):,} system(s)", **sums, "usd_per_kwh": usd_per_kwh}
