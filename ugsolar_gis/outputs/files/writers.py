"""CSV, GeoJSON, GeoTIFF, GeoPackage and NetCDF writers."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import numpy as np
import pandas as pd
import shapely

if TYPE_CHECKING:
    import geopandas as gpd
    import xarray as xr

NODATA = -9999.0


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    risky = isinstance(value, str) and value.lstrip(" ")[:1] in tuple("=+-@\t\r")
    return f"'{value}" if risky else value


def csv_text(table: pd.DataFrame) -> str:
    plain = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    text = {c: plain[c].map(_inert) for c in plain if not pd.api.types.is_numeric_dtype(plain[c])}
    return plain.assign(**text).to_csv(index=False, float_format="%.10g", lineterminator="\n")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    path.write_text(csv_text(table), encoding="utf-8", newline="")


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """Rows as JSON-ready dictionaries, with None for gaps."""
    plain = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    return plain.astype(object).where(plain.notna(), None).to_dict("records")


def write_geojson(layer: "gpd.GeoDataFrame", path: Path) -> None:
    """RFC 7946. Coordinates keep every digit: rounding them would make thin bands invalid."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for i, (row, shape) in enumerate(zip(records(layer), layer.geometry, strict=True)):
            properties = json.dumps(row, ensure_ascii=False, allow_nan=False)
            file.write(f'{"," * bool(i)}\n{{"type":"Feature","properties":{properties},"geometry":')
            _write_geometry(shape, file)
            file.write("}")
        file.write("\n]}\n")


def _write_geometry(shape: Any, file: TextIO) -> None:
    """Always the multi-part type, as GIS programs expect one type per layer; and part by part,
    since GEOS needs ten times a geometry's size to write it."""
    kind = "MultiLineString" if shapely.get_dimensions(shape) == 1 else "MultiPolygon"
    file.write(f'{{"type":"{kind}","coordinates":[')
    for i in range(0 if shape.is_empty else shapely.get_num_geometries(shape)):
        text = shapely.to_geojson(shapely.orient_polygons(shapely.get_geometry(shape, i)))
        file.write("," * bool(i) + text[text.index("[") : text.rindex("]") + 1])
    file.write("]}")


def write_geotiff(field: "xr.DataArray", path: Path) -> None:
    """A cloud-optimised GeoTIFF, written tile by tile so that memory does not grow with it."""
    import rasterio
    import rasterio.shutil

    from ugsolar_gis.geo.frame import Frame

    frame, plain = Frame.of(field), path.with_suffix(".part")
    layout = {"width": frame.cols, "height": frame.rows, "count": 1, "dtype": "float32"}
    place = {"crs": "EPSG:4326", "transform": frame.transform, "nodata": NODATA}
    with rasterio.Env(GDAL_CACHEMAX=192 * 2**20):
        with rasterio.open(plain, "w", "GTiff", tiled=True, **layout, **place) as file:
            for rows, cols in frame.tiles(1024):
                values = np.nan_to_num(field.variable[rows, cols].to_numpy(), nan=NODATA)
                file.write(values, 1, window=((rows.start, rows.stop), (cols.start, cols.stop)))
            file.units = [field.attrs["units"]]
            file.descriptions = [field.attrs["long_name"]]
            file.update_tags(**field.attrs)
        try:
            rasterio.shutil.copy(
                plain, path, driver="COG", compress="deflate", predictor="yes", level=3,
                resampling="average", bigtiff="if_safer", num_threads="all_cpus",
            )  # fmt: skip
        finally:
            plain.unlink()


def write_geopackage(
    layers: Mapping[str, "gpd.GeoDataFrame"], styles: Mapping[str, str], path: Path
) -> None:
    """Layers with their QML styles in ``layer_styles``, where QGIS looks for a default."""
    import pyogrio

    for name, layer in layers.items():
        pyogrio.write_dataframe(
            layer, path, layer=name, promote_to_multi=True, dataset_options={"VERSION": "1.2"}
        )
    table = pd.DataFrame({"f_table_name": list(styles), "styleQML": list(styles.values())}).assign(
        f_table_catalog="", f_table_schema="", f_geometry_column="geom", styleName=list(styles),
        styleSLD="", useAsDefault=True, description="", owner="", ui="",
        update_time=pd.Timestamp.now("UTC").floor("s"),
    )  # fmt: skip
    pyogrio.write_dataframe(table, path, layer="layer_styles")


def write_monthly_netcdf(
    months: list["xr.Dataset"], attributes: dict[str, str], path: Path
) -> None:
    """Twelve monthly fields as a CF climatology, dated in a nominal year."""
    import xarray as xr

    from ugsolar_gis.inputs.crs import WGS84
    from ugsolar_gis.solar.periods import MONTHS

    limits = np.array([(month.days[0] - 1, month.days[-1]) for month in MONTHS], float)
    time = {"units": "days since 2001-01-01", "calendar": "standard", "standard_name": "time",
            "axis": "T", "climatology": "climatology_bounds"}  # fmt: skip
    dataset = xr.concat(months, "time").assign_coords(time=("time", limits.mean(axis=1), time))
    encoding: dict[Any, Any] = {}
    for name, variable in dataset.data_vars.items():
        variable.attrs["grid_mapping"] = "crs"
        variable.attrs["cell_methods"] = "time: mean within years time: mean over years"
        variable.attrs["units"] = variable.attrs["units"].replace("fraction", "1")
        encoding[name] = {"zlib": True, "complevel": 3, "_FillValue": NODATA, "dtype": "float32"}
    dataset["climatology_bounds"] = ("time", "nv"), limits
    dataset["crs"] = (), np.int32(0), WGS84.to_cf()
    encoding |= {
        name: {"_FillValue": None} for name in ("time", "lat", "lon", "climatology_bounds")
    }
    dataset.attrs = {"Conventions": "CF-1.8", **attributes}
    dataset.to_netcdf(path, engine="h5netcdf", encoding=encoding)
