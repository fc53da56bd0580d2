"""Zones and plants, and the data that was fetched for them."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ugsolar_gis.cli.printing.endings import print_notes_of, where_saved
from ugsolar_gis.cli.printing.paragraphs import print_paragraphs
from ugsolar_gis.cli.printing.terminal_tables import (
    BEST_ROWS,
    Column,
    print_table,
    uncertain_figures,
)
from ugsolar_gis.notes import Finding, notes_of_kind

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    import pandas as pd

    from ugsolar_gis.api.siting import Sites

_CONNECTION = {
    "connection": Column("Connects to"),
    "connection_kind": Column("Kind"),
    "connection_kv": Column("kV", "g"),
    "connection_km": Column("Spur\nkm", ".1f"),
}
_ENERGY = {"energy_gwh": Column("GWh/year", "s"), "energy_p90_gwh": Column("P90", "s")}
_WORTH = {"pv": Column("kWh/kWp", "s"), "lcoe_usd_mwh": Column("USD/MWh", "s")}
_LONGEST_LAYER_NAME = 12  # characters, in a heading
_PRICES = " (prices are assumed; ± is from the yield's whole uncertainty)"


def print_sites(result: Sites, folder: str, explain: bool) -> None:
    """Print a search's zones or plants, its findings, what was excluded, and its notes."""
    plan = result._job
    if result.plants is None:
        _print_zones(result)
    elif len(result.plants):
        _print_plants(result.plants)
    findings = notes_of_kind(plan.findings, Finding)
    if findings:
        print_paragraphs([*findings, ""])
    columns = {
        "criterion": Column("Criterion"),
        "excluded_km2": Column("Removes km²", ",.1f"),
        "alone_km2": Column("By itself", ",.1f"),
        "remaining_km2": Column("Left", ",.1f"),
    }
    print_table("Exclusions, in order", result.exclusions, columns)
    print_notes_of(result, explain, plan.findings, plan.cautions)
    closing = [where_saved(folder, result._kinds)]
    if result.plants is not None and len(result.plants) and "vectors" in result._kinds:
        closing.append("Send plants.kml to a phone.")
    if not result.parks_excluded:
        closing.append("PARKS ARE NOT EXCLUDED: see the warning.")
    print(*closing)


def _print_zones(result: Sites) -> None:
    from ugsolar_gis.solar.uncertainty import format_with_uncertainty, round_to_uncertainty

    zones = result.zones
    share = result._job.errors.pv  # of the energy, by which it is uncertain
    km2, megawatts, energy, p90 = zones[["area_km2", "capacity_mw", *_ENERGY]].sum()
    p90_aside = f" (P90 {round_to_uncertainty(p90, share)})" if p90 else ""
    print(
        f"In all: {len(zones):,} zones, {km2:,.0f} km², {megawatts:,.0f} MW, "
        f"{format_with_uncertainty(energy, share)} GWh a year{p90_aside}.\n"
    )
    if zones.empty:
        return
    size = {
        "district": Column("District"),
        "area_km2": Column("km²", ",.1f"),
        "capacity_mw": Column("MW", ",.0f"),
    } | _ENERGY
    place = {"zone": Column("Zone"), "lat": Column("Lat", ".4f"), "lon": Column("Lon", ".4f")}
    columns = place | size | {"ghi": Column("GHI", ".2f")} | _WORTH | _CONNECTION
    print_table(f"Best zones{_PRICES}", _with_figures_as_text(zones.head(BEST_ROWS)), columns)
    districts = result.districts.head(BEST_ROWS)
    energies = {name: uncertain_figures(districts[name], share, bare=True) for name in _ENERGY}
    columns = size | {"zones": Column("Zones", "d")}
    print_table("Districts with most capacity", districts.assign(**energies), columns)


def _with_figures_as_text(sites: pd.DataFrame) -> pd.DataFrame:
    """Round the energy, yield and cost of zones or plants to their uncertainty."""
    share = sites["uncertainty_pct"] / 100
    return sites.assign(
        energy_gwh=uncertain_figures(sites["energy_gwh"], share),
        energy_p90_gwh=uncertain_figures(sites["energy_p90_gwh"], share, bare=True),
        pv=uncertain_figures(sites["pv"], share, bare=True),
        lcoe_usd_mwh=uncertain_figures(sites["lcoe_usd_mwh"], share),
    )


def _print_plants(plants: pd.DataFrame) -> None:
    columns = {
        "rank": Column("Rank", "d"),
        "lat": Column("Lat", ".4f"),
        "lon": Column("Lon", ".4f"),
        "district": Column("District"),
    }
    distances = [name for name in plants if name.startswith("distance_")]
    if "connection" in plants:
        columns |= _CONNECTION
        distances = [name for name in distances if name != "distance_grid_km"]
    else:
        columns |= {"town": Column("Nearest town"), "town_km": Column("km", ".0f")}
    columns |= _ENERGY | _WORTH
    for name in distances:
        layer = name.removeprefix("distance_").removesuffix("_km")
        columns[name] = Column(f"km to\n{layer[:_LONGEST_LAYER_NAME]}", ".1f")
    title = f"Plants of {plants['capacity_mw'].iloc[0]:g} MW, cheapest first{_PRICES}"
    print_table(title, _with_figures_as_text(plants), columns)


def print_fetched(files: pd.DataFrame) -> None:
    """Print the files that were downloaded, their credits, and how to use them."""
    if len(files):
        print_table(
            "Saved",
            files,
            {"dataset": Column("Data"), "file": Column("File"), "size_mb": Column("MB", ",.1f")},
        )
        print_paragraphs(f"Credit: {credit}." for credit in files["credit"].unique())
        folder = Path(files["file"].iloc[0]).parent
        print(f'\nNext: ugsolar sites --data "{folder}" --plant-mw 20')
