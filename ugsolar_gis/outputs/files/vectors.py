"""GeoJSON, GeoPackage and KML."""

import json
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import TextIO

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ugsolar_gis.atomic import why_unwritten
from ugsolar_gis.outputs.files.tables import records
from ugsolar_gis.outputs.templating import template


def write_geojson(
    layer: gpd.GeoDataFrame, path: Path, members: Mapping[str, object] | None = None
) -> None:
    """RFC 7946. Coordinates keep every digit: rounding them would make thin bands invalid."""
    with path.open("w", encoding="utf-8", newline="") as file:
        start = {"type": "FeatureCollection", **(members or {}), "features": []}
        file.write(json.dumps(start, separators=(",", ":")).removesuffix("]}"))
        for i, (row, shape) in enumerate(zip(records(layer), layer.geometry, strict=True)):
            properties = json.dumps(row, ensure_ascii=False, allow_nan=False)
            file.write(f'{"," * bool(i)}\n{{"type":"Feature","properties":{properties},"geometry":')
            _write_geometry(shape, file)
            file.write("}")
        file.write("\n]}\n")


def _write_geometry(shape: shapely.Geometry, file: TextIO) -> None:
    """Always the multi-part type, as GIS programs expect one type per layer; and part by part,
    since GEOS needs ten times a geometry's size to write it."""
    kind = {0: "MultiPoint", 1: "MultiLineString"}.get(
        shapely.get_dimensions(shape), "MultiPolygon"
    )
    file.write(f'{{"type":"{kind}","coordinates":[')
    for i in range(0 if shape.is_empty else shapely.get_num_geometries(shape)):
        text = shapely.to_geojson(shapely.orient_polygons(shapely.get_geometry(shape, i)))
        file.write("," * bool(i) + text[text.index("[") : text.rindex("]") + 1])
    file.write("]}")


def write_kml(plants: gpd.GeoDataFrame, credits: list[str], path: Path) -> None:
    """A pin and an outline for each plant. Phones' map apps read this much of KML."""
    rings = [shapely.get_coordinates(shape) for shape in plants.geometry]
    text = template("plants.kml").render(
        plants=zip(records(plants), rings, strict=True), credits=credits
    )
    path.write_text(text, encoding="utf-8")


def write_geopackage(
    layers: Mapping[str, gpd.GeoDataFrame], styles: Mapping[str, str], path: Path
) -> None:
    """Layers with their QML styles in ``layer_styles``, where QGIS looks for a default."""
    tables = {**layers, **({"layer_styles": _style_table(styles)} if styles else {})}
    try:
        for name, table in tables.items():
            several = name in layers and "Point" not in set(table.geom_type)
            pyogrio.write_dataframe(
                table,
                path,
                name,
                "GPKG",
                promote_to_multi=several,
                dataset_options={"VERSION": "1.2"},
            )
        whole = _is_whole(path, tables)
    except (DataSourceError, DataLayerError, sqlite3.Error):
        whole = False
    if not whole:
        raise why_unwritten(path)


def _is_whole(path: Path, tables: Mapping[str, pd.DataFrame]) -> bool:
    """GDAL commits the last rows and the index as it closes, where a failure is only logged."""
    with closing(sqlite3.connect(path)) as database:
        names = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
        queries = [f'SELECT count(*) FROM "{name}"' for name in tables]  # nosec B608 # our names
        counts = [database.execute(query).fetchone()[0] for query in queries]
        sound = database.execute("PRAGMA quick_check").fetchone() == ("ok",)
    indexed = all(f"rtree_{name}_geom" in names for name in tables if name != "layer_styles")
    return sound and indexed and counts == [len(table) for table in tables.values()]


def _style_table(styles: Mapping[str, str]) -> pd.DataFrame:
    return pd.DataFrame({"f_table_name": list(styles), "styleQML": list(styles.values())}).assign(
        f_table_catalog="",
        f_table_schema="",
        f_geometry_column="geom",
        styleName=list(styles),
        styleSLD="",
        useAsDefault=True,
        description="",
        owner="",
        ui="",
        update_time=pd.Timestamp.now("UTC").floor("s"),
    )
