"""``report.html`` of a search for plants: the plants on one map, then a page for each."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ugsolar_gis.journal import Journal
from ugsolar_gis.outputs.files.csv_and_json import json_rows
from ugsolar_gis.outputs.pages import charts
from ugsolar_gis.outputs.pages.close_ups import draw_close_ups
from ugsolar_gis.outputs.pages.overview import sites_overview
from ugsolar_gis.outputs.pages.report_tables import exclusions_table, plants_table
from ugsolar_gis.outputs.pages.sections import page_parts
from ugsolar_gis.outputs.templating import load_template
from ugsolar_gis.outputs.wording import connection_in_words, sites_title

if TYPE_CHECKING:
    import geopandas as gpd

    from ugsolar_gis.jobs.siting.site_plan import SitePlan


class _Cost(NamedTuple):
    """One part of a plant's first cost."""

    name: str
    usd: float


def write_plants_report(
    plan: SitePlan, plants: gpd.GeoDataFrame, journal: Journal, folder: Path
) -> None:
    """Write the report of a search for plants."""
    plant_rows = json_rows(plants)
    cost_rows = json_rows(plan.cost_parts)
    pages = []
    for plant, parts, view in zip(plant_rows, cost_rows, draw_close_ups(plan), strict=True):
        costs = _first_costs(parts, plant)
        pages.append({"plant": plant, "parts": parts, "view": view, "costs": costs})
    page = load_template("plants.html").render(
        title=sites_title(plan),
        sites=plan,
        rule=plan.map.rule,
        pages=pages,
        connection_in_words=connection_in_words,
        tables={"plants": plants_table(plan), "exclusions": exclusions_table(plan)},
        supply=charts.supply_chart(plants, "Plants") if len(plants) > 1 else None,
        facts=_district_facts(plan, plants),
        **page_parts(plan.map, plan.notes, plan.credits, plan.errors, journal),
        **sites_overview(plan),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")


def _first_costs(parts: dict[str, Any], plant: dict[str, Any]) -> list[_Cost]:
    """Name the parts of one plant's first cost."""
    costs = [_Cost(f"Plant, {plant['capacity_mw']:g} MW", parts["plant_usd"])]
    if "spur_usd" in parts:
        spur = f"Spur, {parts['km']:.1f} km"
        if parts["circuits"] > 1:
            spur += f", {parts['circuits']:.0f} circuits"
        costs.append(_Cost(spur, parts["spur_usd"]))
        costs.append(_Cost("Works at the grid's end", parts["works_usd"]))
    if parts["near_usd"]:
        costs.append(_Cost("Spurs to other layers", parts["near_usd"]))
    return costs


def _district_facts(plan: SitePlan, plants: gpd.GeoDataFrame) -> list[dict[str, object]]:
    """Give what the map shows of each district on hover."""
    eligible_km2 = plan.districts.set_index("district")["area_km2"]
    plant_counts = plants["district"].value_counts()
    facts: list[dict[str, object]] = []
    for row in plan.map.districts.itertuples():
        lines = [
            ("Region", row.region),
            ("Eligible land", f"{eligible_km2.get(row.district, 0):,.0f} km²"),
            ("Plants", f"{plant_counts.get(row.district, 0)}"),
        ]
        facts.append({"name": row.district, "lines": lines})
    return facts
