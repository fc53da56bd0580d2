"""An isodose map's figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ugsolar_gis.cli.printing.endings import print_notes_of, where_saved
from ugsolar_gis.cli.printing.paragraphs import print_paragraphs
from ugsolar_gis.cli.printing.terminal_tables import BEST_ROWS, Column, print_table
from ugsolar_gis.notes import Finding, Method, notes_of_kind

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    from ugsolar_gis.api.maps import SolarMap
    from ugsolar_gis.jobs.isodoses.result import TabulatedMap

_LARGE_AREA_KM2 = 5000  # a smaller map's areas are given with decimals
_WHOLE_COVERAGE_PCT = 99.5
_RANGE = Method(
    "The range is the concentrated area with its threshold moved up and down by the error."
)


def print_map(result: SolarMap, folder: str, explain: bool) -> None:
    """Print a map's means and findings, any tables that were made, and its notes."""
    from ugsolar_gis.jobs.isodoses.result import TabulatedMap
    from ugsolar_gis.outputs.wording import headline_in_words

    job = result._job
    print_paragraphs(
        [f"On average: {headline_in_words(job)}.", *notes_of_kind(job.findings, Finding), ""]
    )
    other_notes = list(job.findings)
    if isinstance(job, TabulatedMap):
        _print_regions(job)
        _print_best_districts(job)
        if job.regions["error"].notna().any():
            other_notes.append(_RANGE)
    print_notes_of(result, explain, other_notes, job.cautions)
    print(where_saved(folder, result._kinds))


def _number_formats(job: TabulatedMap) -> tuple[str, str]:
    """Choose the formats of a map's values and of its areas."""
    from ugsolar_gis.outputs.wording import map_decimals

    is_large = job.regions["area_km2"].sum() > _LARGE_AREA_KM2
    return f",.{map_decimals(job)}f", ",.0f" if is_large else ",.2f"


def _print_regions(job: TabulatedMap) -> None:
    from ugsolar_gis.solar.units import with_unit

    value_format, km2_format = _number_formats(job)
    columns = {
        "region": Column("Region"),
        "area_km2": Column("Area\nkm²", km2_format),
        "min": Column("Min", value_format),
        "mean": Column("Mean", value_format),
        "max": Column("Max", value_format),
        "threshold": Column("Threshold", value_format),
        "concentrated_km2": Column("Concentrated\nkm²", km2_format),
        "concentrated_pct": Column("%", ".1f"),
        "concentrated_low_km2": Column("Range\nfrom", km2_format),
        "concentrated_high_km2": Column("to", km2_format),
    }
    regions = job.regions.assign(region=job.regions["region"].map(job.area.region_label))
    print_table(with_unit(job.title, job.unit, link=", in "), regions, columns)


def _print_best_districts(job: TabulatedMap) -> None:
    from ugsolar_gis.solar.sun import GHI_PER_SPP

    value_format, km2_format = _number_formats(job)
    best = job.districts.head(BEST_ROWS)
    if job.variable == "spp":
        best = best.assign(ghi=best["mean"] * GHI_PER_SPP)
    if job.ranked_nationally:
        columns = {"national_rank": Column("National\nrank", ".0f")}
    else:
        columns = {"rank": Column("Rank", "d")}
    columns |= {
        "district": Column("District"),
        "region": Column("Region"),
        "area_km2": Column("Area\nkm²", km2_format),
    }
    if (best["coverage_pct"] < _WHOLE_COVERAGE_PCT).any():
        columns["coverage_pct"] = Column("With data\n%", ".0f")
    columns |= {
        "min": Column("Min", value_format),
        "mean": Column("Mean", value_format),
        "max": Column("Max", value_format),
        "ghi": Column("Mean GHI\nkWh/m²/day", ".2f"),
        "concentrated_km2": Column("Concentrated\nkm²", km2_format),
        "concentrated_pct": Column("%", ".1f"),
    }
    print_table("Best districts", best, columns)
