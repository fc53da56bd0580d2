"""The figures of single places."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ugsolar_gis.cli.printing.endings import print_file_saved, print_notes_of
from ugsolar_gis.cli.printing.paragraphs import print_notes, print_paragraphs
from ugsolar_gis.cli.printing.terminal_tables import (
    Column,
    print_rows,
    print_table,
    uncertain_figures,
)

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    import pandas as pd

    from ugsolar_gis.api.places.briefs import Brief


_PLACE = {
    "name": Column("Site"),
    "lat": Column("Lat", ".4f"),
    "lon": Column("Lon", ".4f"),
    "district": Column("District"),
    "region": Column("Region"),
    "placed_by": Column("Placed by"),
}


def print_points(rows: pd.DataFrame, style: str, path: str | None, explain: bool) -> None:
    """Print the sunshine, irradiation and yield of places, rounded to their uncertainty."""
    if style != "table":
        print_rows(rows, style, rows.attrs["notes"], explain)
        return
    columns = {
        "period": Column("Period"),
        "worst_month": Column("Lowest\nGHI in"),
        "rsh": Column("RSH", ".2f"),
        "sunshine_h": Column("Sun\nh/day", ".1f"),
        "kt": Column("kT", ".2f"),
        "spp": Column("SPP\nW/m²", "s"),
        "ghi": Column("GHI\nkWh/m²/day", "s"),
        "pv": Column("PV\nkWh/kWp", "s"),
        "per": Column("per"),
        "pv_p90": Column("P90", "s"),
        "pv_worst_month": Column("Lowest\nPV in"),
    }
    ghi_share = rows["ghi_uncertainty"] / rows["ghi"]
    pv_share = rows["pv_uncertainty"] / rows["pv"]
    shown = rows.assign(
        spp=uncertain_figures(rows["spp"], ghi_share, bare=True),
        ghi=uncertain_figures(rows["ghi"], ghi_share),
        pv=uncertain_figures(rows["pv"], pv_share),
        per=rows["pv_unit"].str.split("/").str[-1],  # the last part of kWh/kWp/year, say
        pv_p90=uncertain_figures(rows["pv_p90"], pv_share, bare=True),
    )
    model = f"Model: {rows['model'].iloc[0]}"
    places = rows.filter(list(_PLACE)).drop_duplicates()
    if len(places) == 1:
        print_paragraphs([_place_in_words(places.iloc[0])])
        print_table(model, shown, columns)
    else:
        print_table(model, shown, _PLACE | columns)
    print_notes(rows.attrs["notes"], explain)
    print_file_saved(path)


def _place_in_words(place: pd.Series) -> str:
    """Say in one line what would otherwise make the table wider than a terminal."""
    facts = []
    for name, value in place.dropna().items():
        column = _PLACE[str(name)]
        facts.append(f"{column.heading}: {column.write(value)}")
    return "; ".join(facts)


def print_brief(result: Brief, folder: str, explain: bool) -> None:
    """Print a brief's headline, findings and notes."""
    print_paragraphs([f"{result.place}: {result._job.headline}.", *result.findings, ""])
    print_notes_of(result, explain)
    print(f"\nSaved in {folder}: print brief.pdf.")
