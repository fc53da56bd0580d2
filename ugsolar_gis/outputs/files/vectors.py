"""GeoJSON and GeoPackage."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TextIO

import geopandas as gpd
import pandas as pd
import pyogrio
import shapely

from ugsolar_gis.outputs.files.tables import records


def write_geojson(layer: gpd.GeoDataFrame, path: Path) -> None:
    """RFC 7946. Coordinates keep every digit: rounding them would make thin bands invalid."""
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for i, (row, shape) in enumerate(zip(records(layer), layer.geometry, strict=True)):
            properties = json.dumps(row, ensure_ascii=False, allow_nan=False)
            file.write(f'{"," * bool(i)}\n{{"type":"Feature","properties":{properties},"geometry":')
            _write_geometry(shape, file)
            file.write("}")
        file.write("\n]}\n")


def _write_geometry(shape: shapely.Geometry, file: TextIO) -> None:
    """Always the multi-part type, as GIS programs expect one type per layer; and part by part,
    since GEOS needs ten times a geometry's size to write it."""
    kind = "MultiLineString" if shapely.get_dimensions(shape) == 1 else "MultiPolygon"
    file.write(f'{{"type":"{kind}","coordinates":[')
    for i in range(0 if shape.is_empty else shapely.get_num_geometries(shape)):
        text = shapely.to_geojson(shapely.orient_polygons(shapely.get_geometry(shape, i)))
        file.write("," * bool(i) + text[text.index("[") : text.rindex("]") + 1])
    file.write("]}")


def write_geopackage(
    layers: Mapping[str, gpd.GeoDataFrame], styles: Mapping[str, str], path: Path
) -> None:
    """Layers with their QML styles in ``layer_styles``, where QGIS looks for a default."""
    for name, layer in layers.items():
        pyogrio.write_dataframe(
            layer, path, layer=name, promote_to_multi=True, dataset_options={"VERSION": "1.2"}
        )
    table = pd.DataFrame({"f_table_name": list(styles), "styleQML": list(styles.values())}).assign(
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
    pyogrio.write_dataframe(table, path, layer="layer_styles")
