"""The files of each result. Every function writes all of them or none.

Writers are imported where they are used: they are slow to load, and a run may need few of them.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, cast

from ugsolar_gis.feedback import progress
from ugsolar_gis.geo.tiles import background_calls
from ugsolar_gis.jobs.isodoses.seasons import monthly_profile
from ugsolar_gis.outputs import footers, handed_over
from ugsolar_gis.outputs.captions import Caption, map_caption, sites_caption
from ugsolar_gis.outputs.files.csv_and_json import write_csv
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.files.run_description import Run, run_record
from ugsolar_gis.outputs.wording import exclusions_sentence, rule_sentence
from ugsolar_gis.second_process import in_second_process

if TYPE_CHECKING:
    import geopandas as gpd
    import xarray as xr

    from ugsolar_gis.atomic import StrPath
    from ugsolar_gis.jobs.isodoses.result import FieldMap, IsodoseMap
    from ugsolar_gis.jobs.paper_tables import RecomputedPaper
    from ugsolar_gis.jobs.places.place_brief import PlaceBrief
    from ugsolar_gis.jobs.siting.site_plan import SitePlan
    from ugsolar_gis.jobs.stations.validation import Comparison
    from ugsolar_gis.outputs.shading import Shading

_BAR_FIGURES_APART = 0.045  # of the length of a colour bar that runs across an A4 page
_BAR_COLOUR_STEP = 4  # the record keeps one in so many of the bar's colours
_FIRST_PAPER_FIGURE = 4  # the number, in the paper, of the first region's figure
_MOST_VERTICES_TO_SEND = 1_000_000  # a second process would hold them all a second time


def save_map(
    result: FieldMap,
    run: Run,
    folder: StrPath,
    kinds: Collection[str],
    formats: Collection[str],
    months: Iterator[xr.Dataset] | None,
) -> None:
    """Write the ``kinds`` of a map's outputs. The map must have been taken as far as they need."""
    finished = cast("IsodoseMap", result)  # as it is for the vectors and the report
    record = _map_record(result, run)
    shading = None
    is_worth_sending = False
    if "report" in kinds:
        from ugsolar_gis.outputs.shading import make_shading

        shading = make_shading(finished)
        record["footer"] = footers.map_footer(finished, shading)
        record["colour_bar"] = _colour_bar_record(finished, shading)
        is_worth_sending = finished.bands.count_coordinates().sum() < _MOST_VERTICES_TO_SEND

    with (
        output_folder(folder, record, run.inputs) as scratch,
        background_calls() as start_on_thread,
        in_second_process(worthwhile=is_worth_sending) as hand_over,
    ):
        if shading is not None:
            hand_over(
                handed_over.write_picture, finished.for_drawing(), shading, scratch / "map.png"
            )
        if "rasters" in kinds:
            _write_rasters(result, scratch, start_on_thread)
        if months is not None:
            _write_months(result, months, scratch)
        if "vectors" in kinds:
            package = "isodoses.gpkg" if "gpkg" in formats else None
            _write_map_layers(finished, shading, scratch, package)
        if "tables" in kinds:
            _write_tables(result, ("regions", "districts", "district_bands", "area_curve"), scratch)
        if shading is None:
            progress("Finishing the files")
        else:  # here, while the second process is still drawing
            progress("Drawing the map and report")
            from ugsolar_gis.outputs.pages.report import write_report

            write_report(finished, shading, run.journal, monthly_profile(finished), scratch)


def _map_record(result: FieldMap, run: Run) -> dict[str, object]:
    findings = [rule_sentence(result)]
    if result.lead:
        findings.append(result.lead)
    caption = map_caption(result)
    return run_record(
        run,
        variable=result.variable,
        unit=result.unit,
        notes=result.notes,
        title=caption.title,
        **_caption_record(caption),
        findings=findings,
    )


def _caption_record(caption: Caption) -> dict[str, object]:
    """Give what the QGIS plugin prints around any map, besides its title."""
    return {
        "area": caption.area,
        "summary": f"{', '.join(caption.figures)} · {caption.source}",
        "credits": caption.credits,
    }


def _colour_bar_record(result: IsodoseMap, shading: Shading) -> dict[str, object]:
    """Describe the picture's colour bar, for the QGIS plugin to draw across a page."""
    from ugsolar_gis.outputs.colour_bar import lay_out_colour_bar

    bar = lay_out_colour_bar(result, shading, _BAR_FIGURES_APART)
    axes = []
    for side in (bar.own, bar.other):
        if side is not None:
            ticks = {tick.text: round(tick.place, 4) for tick in side.ticks}
            axes.append({"title": side.heading, "ticks": ticks})
    return {
        "colours": bar.colours[::_BAR_COLOUR_STEP],
        "edges": [round(line.place, 4) for line in bar.lines if line.is_heavy],
        "axes": axes,
    }


def _source_tags(result: FieldMap) -> dict[str, str]:
    """Give the tags by which a grid's file says where its values came from."""
    return {"source": result.about.credit, "notes": " ".join(result.about.notes)}


def _write_rasters(result: FieldMap, folder: Path, start_on_thread: Callable[..., None]) -> None:
    """Write a GeoTIFF of each variable that has a unit."""
    from ugsolar_gis.outputs.files.geotiff import write_geotiff

    for name, values in result.field.data_vars.items():
        if "units" in values.attrs:
            tagged = values.assign_attrs(_source_tags(result))
            write_geotiff(tagged, folder / f"{name}.tif", start_on_thread)


def _write_months(result: FieldMap, months: Iterator[xr.Dataset], folder: Path) -> None:
    from ugsolar_gis.outputs.files.monthly_netcdf import write_monthly_netcdf

    tags = {"title": f"Monthly means, {result.about.name}", **_source_tags(result)}
    write_monthly_netcdf(months, tags, folder / "monthly.nc")


def _write_map_layers(
    result: IsodoseMap, shading: Shading | None, folder: Path, package: str | None
) -> None:
    """Write the layers, with the picture's round isodoses if a picture is made."""
    from ugsolar_gis.outputs.files.styles import map_styles
    from ugsolar_gis.outputs.surroundings import layers_around_map

    layers = {
        "isodose_bands": result.bands,
        "isodose_lines": result.lines,
        "concentrated": result.concentrated,
        "districts": result.districts,
        "district_bands": result.district_bands,
        **layers_around_map(result),
    }
    if shading is not None:
        colours = shading.scale.colours(shading.isodoses["level"])
        layers["contours"] = shading.isodoses.assign(colour=colours)
    styles = map_styles(result, shading, layers)
    _write_layers(layers, styles, folder, package)
    (folder / f"{result.variable}.qml").write_text(styles[result.variable], encoding="utf-8")


def save_sites(
    plan: SitePlan, run: Run, folder: StrPath, kinds: Collection[str], formats: Collection[str]
) -> None:
    """Write the ``kinds`` of a search's outputs."""
    caption = sites_caption(plan)
    record = run_record(
        run,
        title=caption.title,
        notes=[*plan.findings, *plan.notes],
        **_caption_record(caption),
        findings=[exclusions_sentence(plan)],
        footer=footers.sites_footer(plan),
    )
    with output_folder(folder, record, run.inputs) as scratch:
        if "vectors" in kinds:
            _write_site_layers(plan, scratch, "sites.gpkg" if "gpkg" in formats else None)
        if "tables" in kinds:
            _write_tables(plan, ("zones", "exclusions"), scratch)
            if plan.plants is not None:
                write_csv(plan.plants, scratch / "plants.csv")
            write_csv(plan.districts, scratch / "district_totals.csv")
        if "report" in kinds:
            progress("Drawing the map and report")
            _write_site_report(plan, run, scratch)


def _write_site_report(plan: SitePlan, run: Run, folder: Path) -> None:
    """Write a search's picture, and the report on its plants or else on its zones."""
    from ugsolar_gis.outputs.figures.site_maps import write_sites
    from ugsolar_gis.outputs.pages.plants_report import write_plants_report
    from ugsolar_gis.outputs.pages.report import write_report

    write_sites(plan, folder / "map.png")
    if plan.plants is None:
        write_report(plan.map, plan, run.journal, monthly_profile(plan.map), folder)
    else:
        write_plants_report(plan, plan.plants, run.journal, folder)


def _write_site_layers(plan: SitePlan, folder: Path, package: str | None) -> None:
    from ugsolar_gis.outputs.files.styles import site_styles
    from ugsolar_gis.outputs.files.vectors import write_kml
    from ugsolar_gis.outputs.site_layers import context_layers
    from ugsolar_gis.outputs.surroundings import layers_around_sites

    layers = {} if plan.plants is None else {"plants": plan.plants}
    layers |= {
        "zones": plan.zones,
        "concentrated": plan.map.concentrated,
        "districts": plan.map.districts,
        **layers_around_sites(plan.map),
        **context_layers(plan),
    }
    _write_layers(layers, site_styles(plan, layers), folder, package)
    if plan.plants is not None:
        write_kml(plan.plants, plan.spurs, plan.credits, folder / "plants.kml")


def save_brief(result: PlaceBrief, run: Run, folder: StrPath) -> None:
    """Write a place's page and its table of months."""
    from ugsolar_gis.outputs.figures import brief_page

    record = run_record(run, title=result.place, notes=[*result.findings, *result.notes])
    with output_folder(folder, record, run.inputs) as scratch:
        _write_tables(result, ("months",), scratch)
        progress("Drawing the page")
        brief_page.write_brief(result, scratch / "brief.pdf")


def save_validation(result: Comparison, run: Run, folder: StrPath) -> None:
    """Write the tables and plots of models against a reference."""
    from ugsolar_gis.outputs.figures import comparisons

    with output_folder(folder, run_record(run), run.inputs) as scratch:
        _write_tables(result, ("metrics", "by_region", "pairs"), scratch)
        progress("Drawing the plots")
        comparisons.write_validation(result, scratch)


def save_reproduction(result: RecomputedPaper, run: Run, folder: StrPath) -> None:
    """Write the paper's tables, and each region's polygons and figure."""
    from ugsolar_gis.outputs.figures import paper
    from ugsolar_gis.outputs.files.vectors import write_geojson

    record = run_record(run, findings=result.findings, notes=result.notes)
    with output_folder(folder, record, run.inputs) as scratch:
        _write_tables(result, ("table3", "table4"), scratch)
        for i, (region, study) in enumerate(result.studies.items()):
            progress("Drawing the figures", i / len(result.studies))
            name = region.lower()
            write_geojson(study.isodoses, scratch / f"isodoses_{name}.geojson")
            write_geojson(study.bands, scratch / f"bands_{name}.geojson")
            picture = scratch / f"fig{_FIRST_PAPER_FIGURE + i}_{name}.png"
            paper.write_study(region, study, result.zones, picture)


def _write_tables(result: object, names: tuple[str, ...], folder: Path) -> None:
    """Write each of a result's tables ``names`` to a CSV file of that name."""
    for name in names:
        write_csv(getattr(result, name), folder / f"{name}.csv")


def _write_layers(
    layers: Mapping[str, gpd.GeoDataFrame],
    qml: Mapping[str, str],
    folder: Path,
    package: str | None,
) -> None:
    """Write each layer as GeoJSON, with a QML file beside it that QGIS applies.

    ``package`` names a GeoPackage to hold them all as well.
    """
    from ugsolar_gis.outputs.files.vectors import write_geojson, write_geopackage

    progress("Writing the layers")
    for name, layer in layers.items():
        write_geojson(layer, folder / f"{name}.geojson")
        (folder / f"{name}.qml").write_text(qml[name], encoding="utf-8")
    if package is not None:
        write_geopackage(layers, {name: qml[name] for name in layers}, folder / package)
