"""GeoJSON, GeoPackage and KML."""

import json
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from itertools import islice, pairwise
from pathlib import Path

import geopandas as gpd
import numpy as np
import orjson
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ugsolar_gis.atomic import why_unwritten
from ugsolar_gis.outputs.files.tables import records
from ugsolar_gis.outputs.templating import template
from ugsolar_gis.outputs.wording import connection_in_words


def write_geojson(
    layer: gpd.GeoDataFrame, path: Path, members: Mapping[str, object] | None = None
) -> None:
    """RFC 7946. Coordinates keep every digit: rounding them would make thin bands invalid."""
    with path.open("wb") as file:
        start = {"type": "FeatureCollection", **(members or {}), "features": []}
        file.write(json.dumps(start, separators=(",", ":")).removesuffix("]}").encode())
        for i, (row, shape) in enumerate(zip(records(layer), layer.geometry, strict=True)):
            properties = json.dumps(row, ensure_ascii=False, allow_nan=False)
            head = f'{"," * bool(i)}\n{{"type":"Feature","properties":{properties},"geometry":'
            file.writelines([head.encode(), _geometry(shape), b"}"])
        file.write(b"\n]}\n")


def _geometry(shape: shapely.Geometry) -> bytes:
    """Always the multi-part type, as GIS programs expect one type per layer.

    orjson writes numbers four times as fast as GEOS, which also needs ten times their memory.
    """
    dimensions = shapely.get_dimensions(shape)
    parts = shapely.get_parts(shapely.orient_polygons(shape))[: 0 if shape.is_empty else None]
    if dimensions == 0:
        kind, nested = "MultiPoint", list(shapely.get_coordinates(parts))
    elif dimensions == 1:
        kind, nested = "MultiLineString", _coordinates(parts)
    else:
        rings = iter(_coordinates(shapely.get_rings(parts)))
        counts = shapely.get_num_interior_rings(parts) + 1
        kind, nested = "MultiPolygon", [list(islice(rings, count)) for count in counts.tolist()]
    return orjson.dumps({"type": kind, "coordinates": nested}, option=orjson.OPT_SERIALIZE_NUMPY)


def _coordinates(lines: np.ndarray) -> list:
    points, ends = shapely.get_coordinates(lines), np.cumsum(shapely.get_num_coordinates(lines))
    return [points[start:end] for start, end in pairwise([0, *ends.tolist()])]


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
    text = template("plants.kml").render(
        plants=records(plants),
        lines=lines,
        credits=credits,
        connection_in_words=connection_in_words,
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
