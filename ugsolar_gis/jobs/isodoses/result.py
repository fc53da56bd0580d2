"""A finished solar map, and saving it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis import bundle
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.feedback import progress, quietly
from ugsolar_gis.jobs.isodoses.findings import Findings
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.files.rasters import write_geotiff, write_monthly_netcdf
from ugsolar_gis.outputs.files.record import run_record
from ugsolar_gis.outputs.files.tables import write_csv
from ugsolar_gis.outputs.files.vectors import write_geojson, write_geopackage
from ugsolar_gis.resources.sources import Source
from ugsolar_gis.solar.periods import MONTHS, Period

_PROFILE_RESOLUTION = 0.05  # degrees; regional monthly means need no finer grid


class Run(NamedTuple):
    """What a map was made from. Internal: the figures and the siting job need it."""

    options: dict[str, Any]
    inputs: list[Path]
    credits: list[str]
    rule: str
    source: Source
    period: Period
    zones: gpd.GeoDataFrame
    land: np.ndarray
    extrapolated: shapely.Geometry
    findings: Findings


@dataclass(frozen=True, repr=False, eq=False)
class SolarMap:
    """The result of ``solar_map``. Its tables have the columns of the saved files."""

    field: xr.Dataset
    bands: gpd.GeoDataFrame
    lines: gpd.GeoDataFrame
    concentrated: gpd.GeoDataFrame
    regions: pd.DataFrame
    districts: gpd.GeoDataFrame
    district_bands: gpd.GeoDataFrame
    area_curve: pd.DataFrame
    variable: str
    unit: str
    notes: list[str]
    warnings: list[str]
    _run: Run

    def __repr__(self) -> str:
        return f"<SolarMap of {self.variable} ({self.unit}) over {len(self.districts)} zones>"

    def save(self, folder: StrPath, format: str | Iterable[str] = ()) -> Path:
        """Write every output, all or nothing. ``format`` adds "gpkg", "netcdf" or both."""
        from ugsolar_gis.outputs.figures import maps
        from ugsolar_gis.outputs.files import styles
        from ugsolar_gis.outputs.pages import report

        run, extra = self._run, check_formats(format, ("gpkg", "netcdf"))
        if "netcdf" in extra and not run.source.seasonal:
            raise UgsolarError("`format='netcdf'` needs a model, or a raster of twelve months.")
        about = {"variable": self.variable, "unit": self.unit, "notes": self.notes,
                 "title": self.field[self.variable].attrs["long_name"]}  # fmt: skip
        record = run_record("map", run.options, run.inputs, run.credits, self.warnings, **about)
        layers = {
            "isodose_bands": self.bands, "isodose_lines": self.lines,
            "concentrated": self.concentrated, "districts": self.districts,
            "district_bands": self.district_bands, "lakes": lakes_near(run),
        }  # fmt: skip
        tables = ("regions", "districts", "district_bands", "area_curve")
        with output_folder(folder, record, run.inputs) as scratch:
            progress("Writing the rasters")
            tags = {"source": run.source.model.source, "notes": " ".join(run.source.model.notes)}
            for name, values in self.field.data_vars.items():
                if "units" in values.attrs:
                    write_geotiff(values.assign_attrs(tags), scratch / f"{name}.tif")
            progress("Writing the layers and tables")
            write_layers(layers, styles.map_styles(self), scratch, "gpkg" in extra and "isodoses")
            for name in tables:
                write_csv(getattr(self, name), scratch / f"{name}.csv")
            if "netcdf" in extra:
                self._write_months(scratch / "monthly.nc", {"title": about["title"], **tags})
            progress("Drawing the map")
            maps.draw_map(self, layers["lakes"], scratch / "map.png")
            progress("Writing the report")
            report.write_report(self, None, layers["lakes"], monthly_profile(run), scratch)
        return Path(folder)

    def _write_months(self, path: Path, attributes: dict[str, Any]) -> None:
        run, months = self._run, []
        for i, month in enumerate(MONTHS):
            progress("Computing the months", i / 12)
            with quietly():
                values = run.source.dataset(self.variable, month, run.zones).reset_coords(drop=True)
            values = values.drop_vars("extrapolated", errors="ignore").astype("float32")
            for variable in values.data_vars.values():
                variable.attrs["long_name"] = variable.attrs["long_name"].rpartition(",")[0]
            months.append(values)
        title = f"Monthly means, {run.source.model.name}"
        write_monthly_netcdf(months, attributes | {"title": title}, path)


def check_formats(formats: str | Iterable[str], known: tuple[str, ...]) -> set[str]:
    names = formats.split(",") if isinstance(formats, str) else formats
    return {choose(name, known, f"format (choose from {listing(known)})") for name in names}


def write_layers(
    layers: Mapping[str, gpd.GeoDataFrame], styles: Mapping[str, str], folder: Path, package: Any
) -> None:
    """GeoJSON with a QML file beside it, which QGIS applies; and all in ``package``.gpkg."""
    for name, layer in layers.items():
        write_geojson(layer, folder / f"{name}.geojson")
        (folder / f"{name}.qml").write_text(styles[name], encoding="utf-8")
    if package:
        chosen = {name: styles[name] for name in layers}
        write_geopackage(layers, chosen, folder / f"{package}.gpkg")


def lakes_near(run: Run) -> gpd.GeoDataFrame:
    """The lakes to draw: those in and around the zones, unless the map covers them."""
    west, south, east, north = run.zones.total_bounds
    view = shapely.box(west, south, east, north).buffer(0.2 * max(east - west, north - south))
    lakes = gpd.GeoSeries(bundle.features("lakes")[1], crs=run.zones.crs).intersection(
        view.envelope
    )
    if run.options["keep_water"]:
        lakes = lakes.difference(run.zones.union_all())
    return gpd.GeoDataFrame({"source": bundle.LAKES_CREDIT}, lakes.index, geometry=lakes)[
        shapely.area(lakes.to_numpy()) > 0
    ]


def monthly_profile(run: Run) -> pd.DataFrame | None:
    """Each zone's mean GHI by month; None where the source has no twelve usable months."""
    if not run.source.seasonal:
        return None
    west, south, east, north = run.zones.total_bounds
    coarse = min(_PROFILE_RESOLUTION, max(east - west, north - south) / 20)
    source = replace(run.source, resolution=max(run.source.resolution, coarse))
    land = shapely.simplify(run.land, coarse / 20)
    try:
        means = {m.label: source.survey("ghi", m, run.zones["region"], land).mean for m in MONTHS}
    except UgsolarError:  # a clearness equation is unusable in some month
        return None
    return pd.DataFrame(means, index=run.zones["district"])
