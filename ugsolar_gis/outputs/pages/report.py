"""``report.html``: one file that needs no network."""

from __future__ import annotations

import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis.geo.polygons import as_array
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.journal import Journal
from ugsolar_gis.outputs import context, palette, site_layers
from ugsolar_gis.outputs.figures import charts
from ugsolar_gis.outputs.pages.canvas import Canvas
from ugsolar_gis.outputs.templating import template
from ugsolar_gis.outputs.wording import averages, band_decimals, shortened, sites_title
from ugsolar_gis.solar.units import pretty
from ugsolar_gis.version import __version__

if TYPE_CHECKING:
    from ugsolar_gis.jobs.siting.siting import SitePlan

_LISTED_ZONES = 200

Columns = dict[str, tuple[str, int | None]]  # heading, and decimals or None for text


def _text(value: object, digits: int | None) -> str:
    return "–" if pd.isna(value) else str(value) if digits is None else f"{value:,.{digits}f}"


def _table(table: pd.DataFrame, columns: Columns) -> dict[str, object]:
    columns = {name: spec for name, spec in columns.items() if table[name].notna().any()}
    return {
        "head": [(heading, digits is not None) for heading, digits in columns.values()],
        "rows": [
            [
                (_text(value, digits), None if digits is None else "" if pd.isna(value) else value)
                for value, (_, digits) in zip(row, columns.values(), strict=True)
            ]
            for row in table[list(columns)].itertuples(index=False)
        ],
    }


def _resource_tables(result: IsodoseMap, km2: int) -> dict[str, dict[str, object]]:
    digits = band_decimals(result.bands)
    values: Columns = {name: (name.title(), digits) for name in ("min", "mean", "max")}
    area: Columns = {"area_km2": ("Area, km²", km2)}
    peak: Columns = {"concentrated_km2": ("Concentrated, km²", km2), "concentrated_pct": ("%", 1)}
    spread: Columns = {
        "concentrated_low_km2": ("Range from, km²", km2),
        "concentrated_high_km2": ("to, km²", km2),
    }
    names: Columns = {
        "rank": ("Rank", 0),
        "district": ("District", None),
        "region": ("Region", None),
    }
    if result.ranked_nationally:
        names = {"national_rank": ("National rank", 0), **names, "rank": ("Rank here", 0)}
    regions = result.regions.assign(region=result.regions["region"].map(result.area.label))
    threshold: Columns = {"threshold": ("Threshold", digits)}
    return {
        "regions": _table(
            regions, {"region": names["region"]} | area | values | threshold | peak | spread
        ),
        "districts": _table(
            result.districts, names | area | {"coverage_pct": ("With data, %", 0)} | values | peak
        ),
    }


def _site_tables(sites: SitePlan, km2: int) -> dict[str, dict[str, object]]:
    size: Columns = {
        "district": ("District", None),
        "area_km2": ("Area, km²", 1),
        "capacity_mw": ("MW", 0),
        "energy_gwh": ("GWh a year", 0),
        "energy_p90_gwh": ("P90, GWh", 0),
    }
    quality: Columns = {
        "ghi": ("GHI, kWh/m²/day", 2),
        "pv": ("kWh/kWp/year", 0),
        "lcoe_usd_mwh": ("USD/MWh", 1),
    }
    quality |= {f"distance_{n.key}_km": (f"km to {shortened(n.name, 14)}", 1) for n in sites.criteria.near}
    removed: Columns = {
        "criterion": ("Criterion, in the order applied", None),
        "excluded_km2": ("Removes, km²", km2),
        "alone_km2": ("By itself, km²", km2),
        "remaining_km2": ("Left, km²", km2),
    }
    place: Columns = {"rank": ("Rank", 0), "lat": ("Latitude", 4), "lon": ("Longitude", 4)}
    plant: Columns = {
        "district": size["district"],
        "town": ("Nearest town", None),
        "town_km": ("km", 0),
        "energy_gwh": ("P50, GWh", 1),
        "energy_p90_gwh": ("P90", 1),
    }
    plants = (
        {} if sites.plants is None else {"plants": _table(sites.plants, place | plant | quality)}
    )
    return plants | {
        "exclusions": _table(sites.exclusions, removed),
        "totals": _table(
            sites.districts, size | {"zones": ("Zones", 0), "best_rank": ("Best rank", 0)}
        ),
        "zones": _table(sites.zones.head(_LISTED_ZONES), place | size | quality),
    }


def _site_parts(sites: SitePlan, canvas: Canvas) -> dict[str, object]:
    """What the map of sites adds, and the supply curves."""
    offered = {"Plants": sites.plants, "Zones": sites.zones}
    return {
        "ground": [(each, canvas.path(each.shapes)) for each in site_layers.ground(sites)],
        "networks": [(each, canvas.strokes(each.shapes)) for each in site_layers.networks(sites)],
        "marks": canvas.marks(site_layers.best(sites)),
        "supply": [
            charts.supply_chart(table, label)
            for label, table in offered.items()
            if table is not None and table["lcoe_usd_mwh"].notna().any()
        ],
    }


def _facts(
    result: IsodoseMap, sites: SitePlan | None, profile: pd.DataFrame | None, km2: int
) -> list[dict[str, object]]:
    """What the map shows of each district on hover."""
    unit, digits = pretty(result.unit), band_decimals(result.bands)
    totals = {} if sites is None else {row.district: row for row in sites.districts.itertuples()}
    facts: list[dict[str, object]] = []
    for row in result.districts.itertuples():
        lines = [
            ("Region", row.region),
            ("Rank", f"{_text(row.rank, 0)} of {len(result.districts):,}"),
            ("Mean", f"{_text(row.mean, digits)} {unit}"),
            ("Range", f"{_text(row.min, digits)} – {_text(row.max, digits)}"),
            ("Area", f"{_text(row.area_km2, km2)} km²"),
            ("Concentrated", f"{_text(row.concentrated_km2, km2)} km²"),
        ]
        if result.ranked_nationally:
            country = len(result.districts) + len(result.area.others)
            lines[1] = ("National rank", f"{_text(row.national_rank, 0)} of {country}")
        if profile is not None and (months := profile.loc[row.district]).notna().all():
            lines.append(("Lowest month", f"{months.idxmin()[:3]}, {months.min():.2f} kWh/m²/day"))
        if sites is not None:
            own = totals.get(row.district)
            built = f"{own.capacity_mw:,.0f} MW, {own.energy_gwh:,.0f} GWh/yr" if own else "none"
            lines.append(("Buildable", built))
        facts.append({"name": row.district, "lines": lines})
    return facts


def write_report(
    result: IsodoseMap,
    sites: SitePlan | None,
    journal: Journal,
    profile: pd.DataFrame | None,
    folder: Path,
) -> None:
    area, canvas = result.area, Canvas(result.area.bounds)
    km2 = 0 if result.regions["area_km2"].sum() > 5000 else 2
    if sites is None:
        shades, shapes = palette.band_shades(result.bands)[::-1], as_array(result.bands.geometry)
    else:
        shades, shapes = palette.cost_shades(sites.zones), as_array(sites.zones.geometry)
    page = template("report.html").render(
        title=sites_title(sites) if sites else result.title,
        resource=result.title,
        place=area.name,
        source=result.about.name,
        version=__version__,
        date=datetime.date.today().isoformat(),
        unit=pretty(result.unit),
        rule=result.rule,
        averages=averages(result),
        lead=result.lead,
        sites=sites,
        result=result,
        digits=band_decimals(result.bands),
        palette=palette,
        size=(canvas.width, canvas.height),
        fills=[(shade, canvas.path(shapes[shade.rows])) for shade in shades],
        lakes=canvas.path(area.lakes.geometry),
        land=canvas.path(area.land),
        concentrated=canvas.path(result.concentrated.geometry),
        borders=[canvas.path(shape) for shape in result.districts.geometry],
        facts=_facts(result, sites, profile, km2),
        tables=_resource_tables(result, km2) | (_site_tables(sites, km2) if sites else {}),
        monthly=None if profile is None else charts.monthly_chart(result, profile),
        curve=charts.area_chart(result),
        notes=(sites or result).notes,
        warnings=journal.warnings,
        readings=journal.readings(),
        credits=(sites or result).credits,
        scale=canvas.scale_bar(),
        neighbours=canvas.path(context.neighbours(area, canvas.bounds).geometry),
        towns=canvas.towns(area),
        water_kept=area.keep_water,
        **(_site_parts(sites, canvas) if sites else {}),
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
