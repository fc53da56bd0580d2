"""From the concentrated area to ranked, buildable zones."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle, limits
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError, check_range
from ugsolar_gis.feedback import progress, recording, warn
from ugsolar_gis.geo.buffers import distances_km
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.measure import areas
from ugsolar_gis.geo.polygons import as_array, dissolve, parts_of, polygonal, subtract
from ugsolar_gis.geo.split import split
from ugsolar_gis.geo.tiles import cluster
from ugsolar_gis.jobs.isodoses import findings
from ugsolar_gis.jobs.isodoses.mapping import solar_map
from ugsolar_gis.jobs.isodoses.result import (
    SolarMap,
    check_formats,
    lakes_near,
    monthly_profile,
    write_layers,
)
from ugsolar_gis.jobs.siting import screening
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.files.record import input_files, run_record
from ugsolar_gis.outputs.files.tables import write_csv
from ugsolar_gis.solar.exceedance import p90_note, p90_share
from ugsolar_gis.solar.periods import ANNUAL
from ugsolar_gis.solar.pv import describe

_SLIVER_KM2 = 1e-6  # rounding left where two borders nearly coincide
_RANGES = {
    "max_slope": (0.01, 1000), "min_area": (0, np.inf), "max_area": (0.01, np.inf),
    "density": (0.01, 1000), "land_use": (0.01, 100), "capex": (0, np.inf), "opex": (0, np.inf),
    "connection_cost": (0, np.inf), "discount_rate": (0, 100), "lifetime": (1, 100),
}  # fmt: skip


@dataclass(frozen=True, repr=False, eq=False)
class Sites:
    """The result of ``sites``. ``resource`` is the solar map that it started from."""

    zones: gpd.GeoDataFrame
    districts: pd.DataFrame
    exclusions: pd.DataFrame
    resource: SolarMap
    notes: list[str]
    warnings: list[str]
    _options: dict[str, Any]
    _inputs: list[Path]
    _near: dict[str, np.ndarray]

    @property
    def parks_excluded(self) -> bool:
        """Whether an excluded layer was recognised, by its name, as protected areas."""
        return not any(w.startswith("PARKS ARE NOT") for w in self.warnings)

    def save(self, folder: StrPath, format: str | Iterable[str] = ()) -> Path:
        """Write every output, all or nothing. ``format="gpkg"`` adds a GeoPackage."""
        from ugsolar_gis.outputs.figures import maps
        from ugsolar_gis.outputs.files import styles
        from ugsolar_gis.outputs.pages import report

        run, extra = self.resource._run, check_formats(format, ("gpkg",))
        record = run_record(
            "sites", self._options, self._inputs, run.credits, self.warnings,
            title="Buildable solar zones", notes=self.notes,
        )  # fmt: skip
        layers = {
            "zones": self.zones, "concentrated": self.resource.concentrated,
            "districts": self.resource.districts, "lakes": lakes_near(run),
        }  # fmt: skip
        tables = {
            "zones": self.zones,
            "district_totals": self.districts,
            "exclusions": self.exclusions,
        }
        with output_folder(folder, record, self._inputs) as scratch:
            progress("Writing the layers and tables")
            write_layers(layers, styles.site_styles(self), scratch, "gpkg" in extra and "sites")
            for name, table in tables.items():
                write_csv(table, scratch / f"{name}.csv")
            progress("Drawing the map")
            maps.draw_sites(self, layers["lakes"], scratch / "map.png")
            progress("Writing the report")
            report.write_report(self.resource, self, layers["lakes"], monthly_profile(run), scratch)
        return Path(folder)


def sites(
    *,
    exclude: Any = None,
    near: Any = None,
    dem: Any = None,
    max_slope: float = 20.0,
    min_area: float = 2.0,
    max_area: float = 100.0,
    density: float = 33.0,
    land_use: float = 10.0,
    capex: float = 900.0,
    opex: float = 15.0,
    connection_cost: float = 100_000.0,
    discount_rate: float = 10.0,
    lifetime: float = 25.0,
    **map_options: Any,
) -> Sites:
    """Find and rank buildable zones within the concentrated area of ``solar_map(**map_options)``.

    Parameters
    ----------
    exclude, near
        Lists of ``"FILE"``, ``"FILE@2km"``, a GeoDataFrame, or ``(GeoDataFrame, metres)``.
    dem, max_slope
        An elevation raster in metres, and the slope (%) from which land is excluded.
    min_area, max_area
        The smallest patch kept and the largest zone, km².
    density, land_use
        MW per km² of plant, and the share (%) of suitable land that is built on.
    capex, opex, connection_cost, discount_rate, lifetime
        USD/kW, USD/kW/year, USD per km to each ``near`` layer, % and years, for the LCOE.
    """
    settings = {name: value for name, value in locals().items() if name in _RANGES}
    for name, (low, high) in _RANGES.items():
        check_range(settings[name], low, high, f"`{name}`")
    crs = map_options.get("crs")
    with recording() as warnings:
        progress("Reading the layers")
        barred, wanted = (screening.read_layers(layers, crs) for layers in (exclude, near))
        if not any(layer.protected for layer in barred):
            warn(screening.PARKS_WARNING)
        resource = solar_map(**map_options)
        run = resource._run
        if not run.source.solar:
            raise UgsolarError(
                f"Yield needs irradiation. Give the `unit` of {run.source.model.name}."
            )
        if run.source.raster is not None:
            run.source.raster.check_period(ANNUAL)
        with cluster(map_options.get("scheduler")):
            rules = screening.criteria(barred, wanted, dem, crs, max_slope)
            patches, exclusions = _screen(resource, rules, min_area)
            zones = _valued(_zoned(patches, run.zones, max_area), resource, wanted, settings)
        findings.warn_if_coarse(run.source, zones["area_km2"].to_numpy(), "buildable zones")
        if zones.empty:
            warn("No land meets every criterion. Lower the threshold or relax a criterion.")

    sources = [layer.source for layer in (*barred, *wanted)]
    p90 = [p90_note(_own_error(resource, zones["ghi"].mean()))] if len(zones) else []
    panel = describe(run.source.panel)
    notes = [*dict.fromkeys([*_assumptions(settings), panel, *p90, *resource.notes])]
    options = run.options | settings | {"exclude": exclude, "near": near, "dem": dem}
    inputs, lines = run.inputs + input_files(dem, *sources), {n.name: n.shapes for n in wanted}
    return Sites(
        zones, _totals(zones), exclusions, resource, notes, warnings, options, inputs, lines
    )


def _screen(
    resource: SolarMap, criteria: list[screening.Criterion], min_area: float
) -> tuple[np.ndarray, pd.DataFrame]:
    """Apply the criteria in turn. Ground that several rule out counts for the first."""
    area = dissolve(parts_of(resource.concentrated.geometry))
    start = patches = parts_of(area)
    total, water = areas(start).sum(), _lake_km2(resource)
    rows = [] if water is None else [("lakes", water, water, total)]
    for i, (name, ruled_out) in enumerate(criteria if total else ()):
        progress(f"Excluding: {name}", i / len(criteria))
        holes, before = ruled_out(area), areas(patches).sum()
        patches = parts_of(subtract(patches, holes))
        left, alone = areas(patches).sum(), total - areas(subtract(start, holes)).sum()
        rows.append((name, max(before - left, 0), max(alone, 0), left))
    km2 = areas(patches)
    small = km2 < min_area
    rows.append((f"patches under {min_area:g} km2", km2[small].sum(), np.nan, km2[~small].sum()))
    columns = ["criterion", "excluded_km2", "alone_km2", "remaining_km2"]
    return patches[~small], pd.DataFrame(rows, columns=columns)


def _lake_km2(resource: SolarMap) -> float | None:
    """The water that reaches its region's threshold, which the map has already left out."""
    run = resource._run
    if run.options["keep_water"]:
        return None
    lakes = shapely.multipolygons(bundle.features("lakes")[1])
    water = polygonal(shapely.intersection(as_array(run.zones.geometry), lakes))
    if not shapely.area(water).any():
        return 0.0
    survey = run.source.survey(resource.variable, run.period, run.zones["region"], water)
    cuts = [
        Cut(
            np.flatnonzero(run.zones["region"] == row.region),
            np.array([row.threshold, np.inf]),
            False,
        )
        for row in resource.regions.dropna(subset="threshold").itertuples()
    ]
    return float(sum(division.areas.sum() for division in survey.cut(cuts)))


def _zoned(patches: np.ndarray, districts: gpd.GeoDataFrame, max_area: float) -> gpd.GeoDataFrame:
    """Cut patches at district borders, then into pieces of at most ``max_area``."""
    fix = "Raise `max_area` or the threshold."
    limits.check_limit(areas(patches).sum() / max_area, limits.SITE_ZONES, "zones", fix)
    borders = as_array(districts.geometry)
    district, patch = shapely.STRtree(patches).query(borders, predicate="intersects")
    shared = polygonal(shapely.intersection(borders[district], patches[patch]))
    parts, pair = shapely.get_parts(shared, return_index=True)
    owners, shapes = [], []
    for i, (part, km2) in enumerate(zip(parts, areas(parts), strict=True)):
        progress("Splitting into zones", i / len(parts))
        pieces = split(part, km2, max_area) if km2 > _SLIVER_KM2 else []
        shapes += pieces
        owners += [district[pair[i]]] * len(pieces)
    names = districts[["district", "region"]].iloc[owners].reset_index(drop=True)
    return gpd.GeoDataFrame(names, geometry=shapes, crs=districts.crs)


def _valued(
    zones: gpd.GeoDataFrame, resource: SolarMap, near: list[screening.Layer], s: dict[str, float]
) -> gpd.GeoDataFrame:
    """Add capacity, energy, distances and cost, and put the cheapest first."""
    progress("Computing the yield")
    shapes, source = as_array(zones.geometry), resource._run.source
    km2 = areas(shapes)
    ghi, pv = (
        source.survey(variable, ANNUAL, zones["region"], shapes).mean if len(zones) else km2
        for variable in ("ghi", "pv")
    )
    megawatts = km2 * s["density"] * s["land_use"] / 100
    centres = shapely.point_on_surface(shapes)
    distances = {f"distance_{layer.key}_km": distances_km(centres, layer.shapes) for layer in near}
    rate, years = s["discount_rate"] / 100, s["lifetime"]
    annuity = rate / (1 - (1 + rate) ** -years) if rate else 1 / years
    per_kw = s["capex"] + s["connection_cost"] * sum(distances.values()) / (1000 * megawatts)
    table = zones.assign(
        area_km2=km2, capacity_mw=megawatts, energy_gwh=megawatts * pv / 1000, ghi=ghi, pv=pv,
        lcoe_usd_mwh=1000 * (per_kw * annuity + s["opex"]) / pv, **distances,
        # The offcut of a patch that crosses a district border is no site by itself.
        offcut=km2 < min(s["min_area"], s["max_area"] / 2),
        energy_p90_gwh=megawatts * pv / 1000 * p90_share(_own_error(resource, ghi)),
    ).sort_values(["offcut", "lcoe_usd_mwh"], ignore_index=True)  # fmt: skip
    table.insert(0, "rank", np.arange(1, len(table) + 1))
    table.insert(0, "zone", [f"Z{rank:04}" for rank in table["rank"]])
    return table[[*table.columns.drop("geometry"), "geometry"]]


def _own_error(resource: SolarMap, ghi: Any) -> Any:
    """The irradiation's relative error against its reference; a raster is its own reference."""
    run = resource._run
    if (given := run.options.get("error")) is not None:
        return given / run.findings.mean
    return 0.0 if run.source.raster else (run.source.model.error or np.nan) / ghi


def _totals(zones: gpd.GeoDataFrame) -> pd.DataFrame:
    sums = {column: (column, "sum") for column in ("area_km2", "capacity_mw", "energy_gwh")}
    totals = zones.groupby(["district", "region"], as_index=False).agg(
        zones=("zone", "size"), **sums, best_rank=("rank", "min"),
        best_lcoe_usd_mwh=("lcoe_usd_mwh", "first"),
        energy_p90_gwh=("energy_p90_gwh", partial(pd.Series.sum, min_count=1)),
    )  # fmt: skip
    return pd.DataFrame(totals).sort_values("capacity_mw", ascending=False, ignore_index=True)


def _assumptions(s: dict[str, float]) -> list[str]:
    return [
        f"Capacity is {s['density']:g} MW/km² on {s['land_use']:g}% of each zone. Zones are at "
        f"most {s['max_area']:g} km².",
        f"LCOE assumes {s['capex']:,g} USD/kW, {s['opex']:,g} USD/kW a year, "
        f"{s['connection_cost']:,.0f} USD/km to each layer that a zone must be near, "
        f"{s['discount_rate']:g}% and {s['lifetime']:g} years. It ranks zones; it is not a price.",
    ]
