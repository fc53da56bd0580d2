"""The one reader of vector files."""

import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.polygons import as_array, parts_of
from ugsolar_gis.inputs.crs import WGS84, is_wgs84, settled_crs
from ugsolar_gis.inputs.files import LAYER_MARK, existing_file, name_of, open_zip, split_layer
from ugsolar_gis.inputs.tables.headers import recognise
from ugsolar_gis.options.accepted import CrsLike, VectorLike

_IN_DEGREES = (".geojson", ".json", ".topojson", ".kml")  # by the formats' own rules
_FORMATS = (".shp", ".gpkg", ".fgb", *_IN_DEGREES)


def read_vector(
    source: VectorLike, *, layer: str | None = None, crs: CrsLike = None, polygons: bool = False
) -> gpd.GeoDataFrame:
    """Read a file or geopandas object into WGS 84, without its features that have no geometry.

    With ``polygons``, layers that hold none are passed over.
    """
    name = name_of(source)
    if isinstance(source, gpd.GeoSeries):
        source = gpd.GeoDataFrame(geometry=source)
    if isinstance(source, gpd.GeoDataFrame):
        table, in_degrees = source, False
    else:
        file, marked = split_layer(source)
        with _datasets(existing_file(file)) as paths:
            table, path = _read_layer(paths, layer or marked, name, polygons)
        in_degrees = path.suffix.lower() in _IN_DEGREES

    shapes = as_array(table.geometry)
    blank = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if blank.all():
        raise UgsolarError(f"{name} holds no features with geometry. Choose another file.")
    if blank.any():
        warn(f"{name}: left out {blank.sum()} feature(s) with no geometry.")
    vertices = shapely.get_num_coordinates(shapes).sum()
    limits.check_limit(vertices, limits.VERTICES, f"vertices in {name}", "Simplify or clip it.")

    # GDAL reports WGS 84 for any GeoJSON that names no CRS, even one in metres.
    own = None if in_degrees and table.crs is not None and is_wgs84(table.crs) else table.crs
    given = None if own is None and in_degrees and _on_earth(shapes) else crs
    found = settled_crs(own, given, name, WGS84 if in_degrees else None)
    table = table[~blank].reset_index(drop=True).set_crs(found, allow_override=True)
    table = table.set_crs(WGS84, allow_override=True) if is_wgs84(found) else table.to_crs(WGS84)
    if not _on_earth(as_array(table.geometry)):
        raise UgsolarError(
            f"The coordinates of {name} do not fit its CRS ({found.name}). "
            "Correct the file's CRS, or remove it and give the true one with `crs`."
        )
    return table


def read_points(source: VectorLike, crs: CrsLike) -> pd.DataFrame:
    """A point layer as a table of its fields, ``lat`` and ``lon``."""
    layer = read_vector(source, crs=crs)
    if (shapely.get_num_coordinates(as_array(layer.geometry)) != 1).any():
        raise UgsolarError(f"{name_of(source)} is not a layer of single points. Use centroids.")
    lon, lat = shapely.get_coordinates(as_array(layer.geometry)).T
    fields = [
        c
        for c in layer.drop(columns=layer.geometry.name)
        if (recognise(str(c)) or "?")[0] not in ("lat", "lon")
    ]
    return pd.DataFrame(layer[fields]).assign(lat=lat, lon=lon)


def _on_earth(shapes: np.ndarray) -> bool:
    return bool((np.abs(shapely.total_bounds(shapes)) <= (180.001, 90, 180.001, 90)).all())


@contextmanager
def _datasets(path: Path) -> Iterator[list[Path]]:
    """The file itself, or the vector files inside an archive."""
    if path.suffix.lower() in _FORMATS:
        yield [path]
        return
    if path.suffix.lower() not in (".zip", ".kmz"):
        raise UgsolarError(
            f"{path.name} is not a supported vector file. Use one of: "
            f"{listing((*_FORMATS, '.kmz', '.zip'), 12)}."
        )
    with open_zip(path) as archive, tempfile.TemporaryDirectory() as folder:
        try:
            archive.extractall(folder)
        except (zipfile.BadZipFile, RuntimeError, NotImplementedError) as error:
            raise UgsolarError(f"{path.name} cannot be unpacked ({error}). Unzip it.") from None
        inside = sorted(Path(folder).rglob("[!.]*"))
        yield [file for file in inside if file.suffix.lower() in _FORMATS and file.is_file()]


def _read_layer(
    paths: list[Path], layer: str | None, name: str, polygons: bool
) -> tuple[gpd.GeoDataFrame, Path]:
    found: dict[str, tuple[gpd.GeoDataFrame, Path]] = {}
    for path, title in _layers(paths, layer, name):
        with _explained(name):
            table = pyogrio.read_dataframe(path, layer=title, on_invalid="fix")
        usable = isinstance(table, gpd.GeoDataFrame) and table.geometry.notna().any()
        if usable and (not polygons or len(parts_of(table.geometry))):
            found[title or path.stem] = table, path
    if not found:
        wanted = "polygons" if polygons else "features"
        raise UgsolarError(f"{name} holds no {wanted}. Choose a file or `layer` that does.")
    tables, files = zip(*found.values(), strict=True)
    if len(tables) == 1:
        return tables[0], files[0]
    if set(files) == {files[0]} and files[0].suffix.lower() == ".kml":  # its layers are folders
        return pd.concat(tables, ignore_index=True), files[0]
    raise UgsolarError(
        f"{name} has several layers: {listing(found, 20)}. "
        f"Choose one with `layer`, or write '{name}{LAYER_MARK}NAME'."
    )


def _layers(paths: list[Path], layer: str | None, name: str) -> list[tuple[Path, str | None]]:
    """The layers to consider. Listing parses a whole GeoJSON file, which has only one anyway."""
    if layer is None and len(paths) == 1 and _is_geojson(paths[0]):
        return [(paths[0], None)]
    with _explained(name):
        every = [(p, title) for p in paths for title, kind in pyogrio.list_layers(p) if kind]
    if layer is None:
        return every
    chosen = choose(layer, [title for _, title in every], f"layer of {name}")
    return [next(entry for entry in every if entry[1] == chosen)]


def _is_geojson(path: Path) -> bool:
    with path.open("rb") as stream:
        return path.suffix.lower().endswith("json") and b'"FeatureCollection"' in stream.read(200)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    """Turn GDAL's failures into advice. Its warnings concern details that are repaired later."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (DataSourceError, DataLayerError, UnicodeDecodeError) as error:
        cause = str(error).split("; It might help")[0].split(" Set SHAPE_")[0]
        extra = ", with its .shx and .dbf beside it" if name.lower().endswith(".shp") else ""
        raise UgsolarError(
            f"{name} cannot be read as vector data: {cause}. Export or download it again{extra}."
        ) from None
