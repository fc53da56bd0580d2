"""``report.html``: one file that needs no network."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.journal import Journal
from ugsolar_gis.outputs.pages import charts, report_tables
from ugsolar_gis.outputs.pages.overview import sites_overview, solar_overview
from ugsolar_gis.outputs.pages.report_tables import cell_text
from ugsolar_gis.outputs.pages.sections import page_parts
from ugsolar_gis.outputs.shading import Shading
from ugsolar_gis.outputs.templating import load_template
from ugsolar_gis.outputs.wording import (
    band_decimals,
    headline_means,
    rule_sentence,
    search_decimals,
    sites_title,
)
from ugsolar_gis.solar.units import with_unit

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.site_plan import SitePlan


def write_report(
    result: IsodoseMap,
    content: Shading | SitePlan,
    journal: Journal,
    profile: pd.DataFrame | None,
    folder: Path,
) -> None:
    """Write the report of a map, or of a search for zones.

    ``profile`` is each district's irradiation by month, where that is known.
    """
    if isinstance(content, Shading):
        sites = None
        title = result.title
        decimals = band_decimals(result.bands)
        overview = solar_overview(result, content)
    else:
        sites = content
        title = sites_title(sites)
        decimals = search_decimals(result)
        overview = sites_overview(sites)
    subject = result if sites is None else sites
    page = load_template("report.html").render(
        title=title,
        resource=with_unit(result.title, result.unit, link=", in "),
        error=with_unit(f"{result.regions['error'].max():.2g}", result.unit),
        rule=result.rule,
        rule_sentence=rule_sentence(result),
        means=headline_means(result),
        lead=result.lead,
        sites=sites,
        result=result,
        facts=_district_facts(result, sites, profile, decimals),
        tables=_report_tables(result, sites, decimals),
        supply=_supply_chart(sites),
        monthly=None if profile is None else charts.monthly_chart(result, profile),
        curve=charts.area_chart(result),
        water_kept=result.area.keep_water,
        **page_parts(result, subject.notes, subject.credits, subject.errors, journal),
        **overview,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _report_tables(
    result: IsodoseMap, sites: SitePlan | None, decimals: int
) -> dict[str, report_tables.Table]:
    by_name = {
        "regions": report_tables.regions_table(result, decimals),
        "districts": report_tables.districts_table(result, decimals),
    }
    if sites is not None:
        by_name["exclusions"] = report_tables.exclusions_table(sites)
        by_name["totals"] = report_tables.totals_table(sites)
        by_name["zones"] = report_tables.zones_table(sites)
    return by_name


def _supply_chart(sites: SitePlan | None) -> charts.Chart | None:
    """Chart the zones' capacity by cost, if any has a cost."""
    if sites is None or sites.zones["lcoe_usd_mwh"].isna().all():
        return None
    return charts.supply_chart(sites.zones, "Zones")


def _district_facts(
    result: IsodoseMap, sites: SitePlan | None, profile: pd.DataFrame | None, decimals: int
) -> list[dict[str, object]]:
    """Give what the map shows of each district on hover."""
    area_decimals = report_tables.km2_decimals(result)
    buildable = {} if sites is None else _buildable_by_district(sites)
    lowest_months = {} if profile is None else _lowest_month_by_district(profile.dropna())
    facts: list[dict[str, object]] = []
    for row in result.districts.itertuples():
        if result.ranked_nationally:
            in_country = len(result.districts) + len(result.area.unselected_zones)
            rank = ("National rank", f"{cell_text(row.national_rank, 0)} of {in_country}")
        else:
            rank = ("Rank", f"{cell_text(row.rank, 0)} of {len(result.districts):,}")
        lines = [
            ("Region", row.region),
            rank,
            ("Mean", with_unit(cell_text(row.mean, decimals), result.unit)),
            ("Range", f"{cell_text(row.min, decimals)} – {cell_text(row.max, decimals)}"),
            ("Area", f"{cell_text(row.area_km2, area_decimals)} km²"),
            ("Concentrated", f"{cell_text(row.concentrated_km2, area_decimals)} km²"),
        ]
        if row.district in lowest_months:
            lines.append(("Lowest month", lowest_months[row.district]))
        if sites is not None:
            lines.append(("Buildable", buildable.get(row.district, "none")))
        facts.append({"name": row.district, "lines": lines})
    return facts


def _buildable_by_district(sites: SitePlan) -> dict[str, str]:
    return {
        row.district: f"{row.capacity_mw:,.0f} MW, {row.energy_gwh:,.0f} GWh/yr"
        for row in sites.districts.itertuples()
    }


def _lowest_month_by_district(profile: pd.DataFrame) -> dict[str, str]:
    rows = zip(profile.index, profile.idxmin(axis=1), profile.min(axis=1), strict=True)
    return {district: f"{month[:3]}, {ghi:.2f} kWh/m²/day" for district, month, ghi in rows}
