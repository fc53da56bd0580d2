"""An isodose map's figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ugsolar_gis.cli.printing.notes import print_paragraphs
from ugsolar_gis.cli.printing.results import print_notes_of, where_saved
from ugsolar_gis.cli.printing.tables import BEST_ROWS, print_table
from ugsolar_gis.notes import Finding, Method, of_kind

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    from ugsolar_gis.api.maps import SolarMap

_RANGE = Method(
    "The range is the concentrated area with its threshold moved up and down by the error."
)


def print_map(result: SolarMap, folder: str, explain: bool) -> None:
    from ugsolar_gis.outputs.wording import headline_means

    job = result._job
    means = ", ".join(" ".join(mean) for mean in headline_means(job))
    print_paragraphs([f"On average: {means}.", *of_kind(job.findings, Finding), ""])
    more = list(job.findings)
    if hasattr(job, "districts"):
        _map_tables(result)
        if result.regions["error"].notna().any():
            more.append(_RANGE)
    print_notes_of(result, explain, more, job.cautions)
    print(where_saved(folder, result._kinds))


def _map_tables(result: SolarMap) -> None:
    from ugsolar_gis.outputs.wording import map_decimals
    from ugsolar_gis.solar.sun import GHI_PER_SPP
    from ugsolar_gis.solar.units import with_unit

    value = f",.{map_decimals(result._job)}f"
    km2 = ",.0f" if result.regions["area_km2"].sum() > 5000 else ",.2f"
    values = {name: f"{name.title()}|{value}" for name in ("min", "mean", "max")}
    area = {"area_km2": f"Area\nkm²|{km2}"}
    peak = {"concentrated_km2": f"Concentrated\nkm²|{km2}", "concentrated_pct": "%|.1f"}
    spread = {"concentrated_low_km2": f"Range\nfrom|{km2}", "concentrated_high_km2": f"to|{km2}"}
    title = with_unit(result.field[result.variable].attrs["long_name"], result.unit, link=", in ")
    threshold = {"threshold": f"Threshold|{value}"}
    regions = result.regions.assign(region=result.regions["region"].map(result._job.area.label))
    print_table(title, regions, {"region": "Region"} | area | values | threshold | peak | spread)
    names = {"rank": "Rank|d", "district": "District", "region": "Region"}
    best = result.districts.head(BEST_ROWS)
    if result._job.ranked_nationally:
        names = {"national_rank": "National\nrank|.0f", "district": "District", "region": "Region"}
    if (best["coverage_pct"] < 99.5).any():
        area |= {"coverage_pct": "With data\n%|.0f"}
    if result.variable == "spp":
        best = best.assign(ghi=best["mean"] * GHI_PER_SPP)
    print_table(
        "Best districts", best, names | area | values | {"ghi": "Mean GHI\nkWh/m²/day|.2f"} | peak
    )
