"""The files of each result. Every function writes all of them or none."""

from collections.abc import Collection, Mapping
from pathlib import Path

import geopandas as gpd
import pandas as pd
import xarray as xr

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.feedback import progress
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.places.brief import PlaceBrief
from ugsolar_gis.jobs.reproduction import Recomputed
from ugsolar_gis.jobs.siting.siting import SitePlan
from ugsolar_gis.jobs.stations.validation import Comparison
from ugsolar_gis.outputs import context, site_layers
from ugsolar_gis.outputs.figures import brief, comparisons, maps, paper, site_maps
from ugsolar_gis.outputs.files import styles
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.files.rasters import write_geotiff, write_monthly_netcdf
from ugsolar_gis.outputs.files.record import Run, run_record
from ugsolar_gis.outputs.files.tables import write_csv
from ugsolar_gis.outputs.files.vectors import write_geojson, write_geopackage, write_kml
from ugsolar_gis.outputs.pages import report
from ugsolar_gis.outputs.wording import averages, in_all, sites_title


def save_map(
    result: IsodoseMap,
    run: Run,
    folder: StrPath,
    formats: Collection[str],
    profile: pd.DataFrame | None,
    months: list[xr.Dataset],
) -> None:
    about = result.resource.about
    tags = {"source": about.credit, "notes": " ".join(about.notes)}
    record = run_record(
        run,
        variable=result.variable,
        unit=result.unit,
        notes=result.notes,
        title=result.title,
        **_captions(result, f"on average {', '.join(averages(result))}"),
        findings=[f"The concentrated area is {result.rule}.", *filter(None, [result.lead])],
    )
    layers = {
        "isodose_bands": result.bands,
        "isodose_lines": result.lines,
        "concentrated": result.concentrated,
        "districts": result.districts,
        "district_bands": result.district_bands,
        "lakes": result.area.lakes,
        "towns": context.towns_layer(result.area),
    }
    with output_folder(folder, record, run.inputs) as scratch:
        progress("Writing the rasters")
        for name, values in result.field.data_vars.items():
            if "units" in values.attrs:
                write_geotiff(values.assign_attrs(tags), scratch / f"{name}.tif")
        if months:
            title = {"title": f"Monthly means, {about.name}"}
            write_monthly_netcdf(months, title | tags, scratch / "monthly.nc")
        _write_layers(layers, styles.map_styles(result), scratch, "isodoses" * ("gpkg" in formats))
        _write_tables(result, ("regions", "districts", "district_bands", "area_curve"), scratch)
        progress("Drawing the map")
        maps.write_map(result, scratch / "map.png")
        progress("Writing the report")
        report.write_report(result, None, run.warnings, profile, scratch)


def save_sites(
    plan: SitePlan,
    run: Run,
    folder: StrPath,
    formats: Collection[str],
    profile: pd.DataFrame | None,
) -> None:
    totals = ", ".join(in_all(plan.zones if plan.plants is None else plan.plants))
    record = run_record(
        run,
        title=sites_title(plan),
        notes=[*plan.findings, *plan.notes],
        **_captions(plan.map, totals),
        findings=[f"Excluded: {'; '.join(plan.exclusions['criterion'])}."],
    )
    layers = {} if plan.plants is None else {"plants": plan.plants}
    layers |= {
        "zones": plan.zones,
        "concentrated": plan.map.concentrated,
        "districts": plan.map.districts,
        "lakes": plan.map.area.lakes,
        "towns": context.towns_layer(plan.map.area),
        **site_layers.context_layers(plan),
    }
    with output_folder(folder, record, run.inputs) as scratch:
        _write_layers(layers, styles.site_styles(plan), scratch, "sites" * ("gpkg" in formats))
        _write_tables(plan, ("zones", "exclusions"), scratch)
        write_csv(plan.districts, scratch / "district_totals.csv")
        if plan.plants is not None:
            write_csv(plan.plants, scratch / "plants.csv")
            write_kml(plan.plants, plan.credits, scratch / "plants.kml")
        progress("Drawing the map")
        site_maps.write_sites(plan, scratch / "map.png")
        progress("Writing the report")
        report.write_report(plan.map, plan, run.warnings, profile, scratch)


def save_brief(result: PlaceBrief, run: Run, folder: StrPath) -> None:
    record = run_record(run, title=result.place, notes=[*result.findings, *result.notes])
    with output_folder(folder, record, run.inputs) as scratch:
        _write_tables(result, ("months",), scratch)
        progress("Drawing the page")
        brief.write_brief(result, scratch / "brief.pdf")


def save_validation(result: Comparison, run: Run, folder: StrPath) -> None:
    with output_folder(folder, run_record(run), run.inputs) as scratch:
        _write_tables(result, ("metrics", "by_region", "pairs"), scratch)
        progress("Drawing the plots")
        comparisons.write_validation(result, scratch)


def save_reproduction(result: Recomputed, run: Run, folder: StrPath) -> None:
    with output_folder(folder, run_record(run), run.inputs) as scratch:
        _write_tables(result, ("table3", "table4"), scratch)
        for i, (region, study) in enumerate(result.studies.items()):
            progress("Drawing the figures", i / len(result.studies))
            name = region.lower()
            write_geojson(study.isodoses, scratch / f"isodoses_{name}.geojson")
            write_geojson(study.bands, scratch / f"bands_{name}.geojson")
            paper.write_study(region, study, result.zones, scratch / f"fig{i + 4}_{name}.png")


def _captions(mapped: IsodoseMap, summary: str) -> dict[str, str]:
    return {"area": mapped.area.name, "summary": f"{mapped.resource.about.label} · {summary}"}


def _write_tables(result: object, names: tuple[str, ...], folder: Path) -> None:
    for name in names:
        write_csv(getattr(result, name), folder / f"{name}.csv")


def _write_layers(
    layers: Mapping[str, gpd.GeoDataFrame], qml: Mapping[str, str], folder: Path, package: str
) -> None:
    """GeoJSON with a QML file beside it, which QGIS applies; and all in any ``package``.gpkg."""
    progress("Writing the layers and tables")
    for name, layer in layers.items():
        write_geojson(layer, folder / f"{name}.geojson")
        (folder / f"{name}.qml").write_text(qml[name], encoding="utf-8")
    if package:
        write_geopackage(layers, {name: qml[name] for name in layers}, folder / f"{package}.gpkg")
