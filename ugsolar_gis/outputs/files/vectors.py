"""Layers as GeoJSON, GeoPackage and KML files."""

import json
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import geopandas as gpd
import numpy as np
import orjson
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ugsolar_gis.atomic import find_write_error
from ugsolar_gis.outputs.files.csv_and_json import json_rows
from ugsolar_gis.outputs.templating import load_template
from ugsolar_gis.outputs.wording import connection_in_words

_STYLE_TABLE = "layer_styles"  # where QGIS looks in a GeoPackage for a layer's default style


def write_geojson(
    layer: gpd.GeoDataFrame, path: Path, members: Mapping[str, object] | None = None
) -> None:
    """Write a layer as GeoJSON (RFC 7946), with any more ``members`` of its collection.

    Coordinates keep every digit: rounding them would make thin bands invalid.
    """
    collection = {"type": "FeatureCollection", **(members or {}), "features": []}
    opening = json.dumps(collection, separators=(",", ":")).removesuffix("]}")
    with path.open("wb") as file:
        file.write(opening.encode())
        for i, (row, shape) in enumerate(zip(json_rows(layer), layer.geometry, strict=True)):
            if i > 0:
                file.write(b",")
            properties = json.dumps(row, ensure_ascii=False, allow_nan=False)
            head = f'\n{{"type":"Feature","properties":{properties},"geometry":'
            file.writelines([head.encode(), _geometry_json(shape), b"}"])
        file.write(b"\n]}\n")


def _geometry_json(shape: shapely.Geometry) -> bytes:
    """Write a geometry, always as the multi-part type: GIS programs expect one type per layer.

    orjson writes numbers four times as fast as GEOS, which also needs ten times their memory.
    """
    dimensions = shapely.get_dimensions(shape)
    if shape.is_empty:
        parts = np.empty(0, object)
    else:
        parts = shapely.get_parts(shapely.orient_polygons(shape))
    if dimensions == 0:
        geometry = {"type": "MultiPoint", "coordinates": list(shapely.get_coordinates(parts))}
    elif dimensions == 1:
        geometry = {"type": "MultiLineString", "coordinates": _points_by_line(parts)}
    else:
        geometry = {"type": "MultiPolygon", "coordinates": _rings_by_polygon(parts)}
    return orjson.dumps(geometry, option=orjson.OPT_SERIALIZE_NUMPY)


def _points_by_line(lines: np.ndarray) -> list:
    return _split(shapely.get_coordinates(lines), shapely.get_num_coordinates(lines))


def _rings_by_polygon(polygons: np.ndarray) -> list:
    rings = _points_by_line(shapely.get_rings(polygons))
    return _split(rings, shapely.get_num_interior_rings(polygons) + 1)


def _split(items: np.ndarray | list, counts: np.ndarray) -> list:
    """Split items into runs of so many each."""
    ends = np.cumsum(counts).tolist()
    return [items[start:end] for start, end in pairwise([0, *ends])]


def write_kml(
    plants: gpd.GeoDataFrame, spurs: np.ndarray | None, credits: list[str], path: Path
) -> None:
    """Write a pin, an outline and any spur for each plant, each as a placemark of its own.

    OsmAnd imports only a placemark's own point or line, and Organic Maps drops a polygon from a
    MultiGeometry.
    """
    lines = []
    for i, (rank, footprint) in enumerate(zip(plants["rank"], plants.geometry, strict=True)):
        lines.append((f"Plant {rank}: footprint", "plant", shapely.get_coordinates(footprint)))
        if spurs is not None:
            lines.append((f"Plant {rank}: spur", "spur", shapely.get_coordinates(spurs[i])))
    text = load_template("plants.kml").render(
        plants=json_rows(plants),
        lines=lines,
        credits=credits,
        connection_in_words=connection_in_words,
    )
    path.write_text(text, encoding="utf-8")


def write_geopackage(
    layers: Mapping[str, gpd.GeoDataFrame], styles: Mapping[str, str], path: Path
) -> None:
    """Write layers into one GeoPackage, with their QML styles as their defaults in QGIS."""
    tables = dict(layers)
    if styles:
        tables[_STYLE_TABLE] = _style_table(styles)
    try:
        for name, table in tables.items():
            is_multi_part = name in layers and "Point" not in set(table.geom_type)
            pyogrio.write_dataframe(
                table,
                path,
                name,
                "GPKG",
                promote_to_multi=is_multi_part,
                dataset_options={"VERSION": "1.2"},
            )
        is_whole = _is_whole(path, tables)
    except (DataSourceError, DataLayerError, sqlite3.Error):
        is_whole = False
    if not is_whole:
        raise find_write_error(path)


def _is_whole(path: Path, tables: Mapping[str, pd.DataFrame]) -> bool:
    """Tell whether a GeoPackage is sound, and has every row and every layer's index.

    GDAL commits the last rows and the index as it closes, where a failure is only logged.
    """
    with closing(sqlite3.connect(path)) as database:
        names = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
        queries = [f'SELECT count(*) FROM "{name}"' for name in tables]  # nosec B608 # our names
        counts = [database.execute(query).fetchone()[0] for query in queries]
        is_sound = database.execute("PRAGMA quick_check").fetchone() == ("ok",)
    is_indexed = all(f"rtree_{name}_geom" in names for name in tables if name != _STYLE_TABLE)
    has_every_row = counts == [len(table) for table in tables.values()]
    return is_sound and is_indexed and has_every_row


def _style_table(styles: Mapping[str, str]) -> pd.DataFrame:
    table = pd.DataFrame({"f_table_name": list(styles), "styleQML": list(styles.values())})
    return table.assign(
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
