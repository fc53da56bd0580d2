"""``report.html``: one file that needs no network."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import km_per_degree
from ugsolar_gis.geo.polygons import Shapes, as_array
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting.siting import SitePlan
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures import charts
from ugsolar_gis.outputs.figures.drawing import outlines, shortened
from ugsolar_gis.outputs.templating import template
from ugsolar_gis.outputs.wording import averages, band_decimals
from ugsolar_gis.solar.units import pretty
from ugsolar_gis.version import __version__

_MAP_WIDTH = 4000  # SVG units, so that whole numbers are precise enough
_LISTED_ZONES = 200

Columns = dict[str, tuple[str, int | None]]  # heading, and decimals or None for text


class _Canvas:
    """Turns geometries into SVG paths."""

    def __init__(self, bounds: Bounds) -> None:
        west, south, east, north = bounds
        east_km, north_km = km_per_degree((south + north) / 2)
        across = max(east - west, (north - south) * north_km / east_km)
        self.scale = 0.96 * _MAP_WIDTH / across * np.array([1, -north_km / east_km])
        self.height = round(-(north - south) * self.scale[1] + 0.04 * _MAP_WIDTH)
        self.centre = (west + east) / 2, (south + north) / 2

    def path(self, shapes: Shapes) -> str:
        parts = []
        for line in outlines(shapes, 1.2 / self.scale[0]):
            points = np.rint((line - self.centre) * self.scale + (_MAP_WIDTH / 2, self.height / 2))
            steps = np.diff(points, axis=0, prepend=0).astype(int).ravel().tolist()
            parts.append(f"M{steps[0]} {steps[1]}l{' '.join(map(str, steps[2:]))}")
        return "".join(parts)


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
    threshold: Columns = {"threshold": ("Threshold", digits)}
    return {
        "regions": _table(
            result.regions, {"region": names["region"]} | area | values | threshold | peak | spread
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
    quality |= {f"distance_{n.key}_km": (f"km to {shortened(n.name, 14)}", 1) for n in sites.near}
    removed: Columns = {
        "criterion": ("Criterion, in the order applied", None),
        "excluded_km2": ("Removes, km²", km2),
        "alone_km2": ("By itself, km²", km2),
        "remaining_km2": ("Left, km²", km2),
    }
    return {
        "exclusions": _table(sites.exclusions, removed),
        "totals": _table(
            sites.districts, size | {"zones": ("Zones", 0), "best_rank": ("Best rank", 0)}
        ),
        "zones": _table(sites.zones.head(_LISTED_ZONES), {"rank": ("Rank", 0)} | size | quality),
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
    warnings: list[str],
    profile: pd.DataFrame | None,
    folder: Path,
) -> None:
    area, canvas = result.area, _Canvas(result.area.bounds)
    km2 = 0 if result.regions["area_km2"].sum() > 5000 else 2
    if sites is None:
        shades, shapes = palette.band_shades(result.bands)[::-1], as_array(result.bands.geometry)
    else:
        shades, shapes = palette.cost_shades(sites.zones), as_array(sites.zones.geometry)
    page = template("report.html").render(
        title="Buildable solar zones" if sites else result.title,
        resource=result.title,
        place=area.name,
        source=result.resource.about.name,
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
        size=(_MAP_WIDTH, canvas.height),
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
        warnings=warnings,
        credits=result.credits,
        water_kept=area.keep_water,
    )
    (folder / "report.html").write_text(page, encoding="utf-8")
