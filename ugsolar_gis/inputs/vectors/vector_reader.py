"""The one reader of vector files."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, join_briefly, match_name
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.geo.polygons import as_geometry_array, parts_of
from ugsolar_gis.inputs.crs import WGS84, choose_crs, is_wgs84
from ugsolar_gis.inputs.files import (
    LAYER_MARK,
    TABLE_SUFFIXES,
    VECTOR_SUFFIXES,
    existing_file,
    filter_of,
    input_path,
    name_of,
    read_json,
    split_layer,
)
from ugsolar_gis.inputs.vectors.archives import ARCHIVE_SUFFIXES, unpack_vector_files
from ugsolar_gis.inputs.vectors.exact_fields import with_exact_fields
from ugsolar_gis.inputs.vectors.filters import bad_filter_error, matching_rows, no_match_error
from ugsolar_gis.inputs.vectors.overpass import features_from_overpass, is_overpass_reply
from ugsolar_gis.options.accepted import CrsLike, VectorLike

Want = Literal["polygons", "points", "features"]

_FORMATS_IN_DEGREES = (".geojson", ".json", ".topojson", ".geojsonl", ".geojsons", ".kml", ".gpx")
# A KML's layers are its folders, and a GPX's its kinds of feature: parts of one whole.
_FORMATS_OF_ONE_LAYER = (".kml", ".gpx")
_VERTICES_OF_LINES = ("route_points", "track_points")  # GPX lists those again as layers
_OPEN_OPTIONS = {".gml": {"DOWNLOAD_SCHEMA": "NO", "WRITE_GFS": "NO"}}  # no network, no new files
_FARTHEST_DEGREES = (180.001, 90, 180.001, 90)  # of a shape's west, south, east and north
_GEOJSON_START_BYTES = 200


class _StoredLayer(NamedTuple):
    """Where a layer is stored."""

    path: Path
    title: str | None  # None for the only layer of a file


class _Part(NamedTuple):
    """The features of one stored layer. Parts that share a title are one layer to the user."""

    title: str
    features: gpd.GeoDataFrame


def read_vector(
    source: VectorLike, *, layer: str | None = None, crs: CrsLike = None, want: Want = "features"
) -> gpd.GeoDataFrame:
    """Read a file or geopandas object into WGS 84.

    Layers that hold nothing of what is wanted are passed over. Features without geometry are left
    out, except among "points", where every row counts. "polygons" are indexed by their positions
    in the source.
    """
    name = name_of(source)
    if isinstance(source, gpd.GeoSeries):
        source = gpd.GeoDataFrame(geometry=source)
    if isinstance(source, gpd.GeoDataFrame):
        table = _to_wgs84(source, crs, name, in_degrees=False)
    else:
        file, layer_in_name = split_layer(source)
        table = _read_source(file, layer or layer_in_name, filter_of(source), crs, want)
    table = table.reset_index(drop=True)
    shapes = as_geometry_array(table.geometry)
    is_blank = shapely.is_missing(shapes) | shapely.is_empty(shapes)
    if is_blank.all():
        raise UgsolarError(f"{name} holds no features with geometry. Choose another file.")
    vertices = shapely.get_num_coordinates(shapes).sum()
    limits.check_limit(vertices, limits.VERTICES, f"vertices in {name}", "Simplify or clip it.")
    if is_blank.any() and want != "points":
        warn(f"{name}: left out {is_blank.sum()} feature(s) with no geometry.")
        table = table[~is_blank]
    where = filter_of(source)
    if where:
        report_use(name, where, "the filter")
    return table if want == "polygons" else table.reset_index(drop=True)


def _read_source(
    file: object, layer: str | None, where: str | None, crs: CrsLike, want: Want
) -> gpd.GeoDataFrame:
    """Read a reply from Overpass, a table with coordinates, or a file that GDAL reads."""
    path = input_path(str(file))
    if is_overpass_reply(path):
        table = features_from_overpass(read_json(existing_file(path)), path.name)
    elif path.suffix.lower() in TABLE_SUFFIXES and want != "polygons":
        from ugsolar_gis.inputs.vectors.from_table import points_of_table  # slow to load

        table = points_of_table(existing_file(file), layer, crs)
    else:
        return _read_file(_existing_vector_file(file), layer, where, crs, want)
    if where is None:
        return table
    return table.iloc[matching_rows(table.drop(columns="geometry"), where, path.name)]


def _existing_vector_file(file: object) -> Path:
    """Check that a file is there, and is of a known format. A geodatabase is a folder."""
    folder = input_path(str(file))
    if folder.suffix.lower() == ".gdb" and folder.is_dir():
        return folder
    path = existing_file(file)
    known = (*VECTOR_SUFFIXES, *ARCHIVE_SUFFIXES)
    if path.suffix.lower() not in known:
        raise UgsolarError(
            f"{path.name} is not a supported vector file. Use: {join_briefly(known, 20)}."
        )
    return path


def _read_file(
    path: Path, layer: str | None, where: str | None, crs: CrsLike, want: Want
) -> gpd.GeoDataFrame:
    """Read the one layer of a file or archive that holds what is wanted.

    Layers of one title are parts of a whole. So are all those of an archive of any features.
    """
    is_archive = path.suffix.lower() in ARCHIVE_SUFFIXES
    with unpack_vector_files(path) if is_archive else nullcontext([path]) as files:
        parts = list(_read_parts(files, layer, where, crs, path.name, want))
    if not parts and where is not None:
        raise no_match_error(where, path.name)
    if not parts:
        raise UgsolarError(f"{path.name} holds no {want}. Choose a file or `layer` that does.")
    titles = list(dict.fromkeys(part.title for part in parts))
    takes_all_layers = is_archive and want == "features"
    if len(titles) > 1 and not takes_all_layers:
        fix = "Write" if want == "features" else "Choose one with `layer`, or write"
        raise UgsolarError(
            f"{path.name} has several layers: {join_briefly(titles, 20)}. "
            f"{fix} '{path.name}{LAYER_MARK}NAME'."
        )
    if len(parts) == 1:
        return parts[0].features
    table = _join_parts(parts)
    if is_archive and len(files) > 1:
        warn(f"{path.name}: read {len(table):,} features in all, from {len(parts)} layers.")
    return table


def _join_parts(parts: list[_Part]) -> gpd.GeoDataFrame:
    """Join parts, less any shape that an earlier one has: a layer in two formats counts once."""
    table = pd.concat([part.features for part in parts], keys=range(len(parts)))
    part_of_row = pd.Series(table.index.get_level_values(0))
    shape_of_row = table.geometry.to_wkb().fillna(b"").to_numpy()
    first_part_with_shape = part_of_row.groupby(shape_of_row).transform("min")
    is_first = (part_of_row == first_part_with_shape).to_numpy()
    return table[is_first | table.geometry.isna().to_numpy()]


def _read_parts(
    files: list[Path], layer: str | None, where: str | None, crs: CrsLike, name: str, want: Want
) -> Iterator[_Part]:
    """Read into WGS 84 each layer of some files that holds what is wanted."""
    stored_layers = _list_layers(files, layer, name)
    for path, title in stored_layers:
        suffix = path.suffix.lower()
        with _explain_gdal_errors(name):
            table = _read_layer(path, title, where, name, exact=want == "points")
        if not isinstance(table, gpd.GeoDataFrame):
            continue
        own_title = title or path.stem
        part_title = own_title
        if suffix in _FORMATS_OF_ONE_LAYER:
            table = _tidy_placemarks(table)
            part_title = path.stem
        if want == "features" and len(stored_layers) > 1:
            table = table.assign(source_layer=own_title)  # a folder may be called 'Proposed'
        if _holds_wanted(table, want):
            in_degrees = suffix in _FORMATS_IN_DEGREES
            yield _Part(part_title, _to_wgs84(table, crs, name, in_degrees=in_degrees))


def _holds_wanted(table: gpd.GeoDataFrame, want: Want) -> bool:
    """Tell whether a layer has at least one shape of the kind that is wanted."""
    if want == "polygons":
        return len(parts_of(table.geometry, shapely.GeometryType.POLYGON)) > 0
    if want == "points":
        return len(parts_of(table.geometry, shapely.GeometryType.POINT)) > 0
    return bool(table.geometry.notna().any())


def _read_layer(
    path: Path, title: str | None, where: str | None, name: str, *, exact: bool
) -> pd.DataFrame:
    """Read one layer with GDAL. With ``exact``, its fields keep their stored values and types."""
    options = _OPEN_OPTIONS.get(path.suffix.lower(), {})
    if exact and _is_geojson(path):
        options = {"DATE_AS_STRING": "YES"}
    read = partial(pyogrio.read_dataframe, path, layer=title, where=where, **options)
    try:
        table = read(on_invalid="fix", fid_as_index=exact)
    except (ValueError, DataLayerError, DataSourceError) as error:
        if where is None or "SQL" not in str(error):
            raise
        fields = pyogrio.read_info(path, title, **options)["fields"]
        raise bad_filter_error(where, name, fields) from None
    if not exact or not isinstance(table, gpd.GeoDataFrame):
        return table
    about = pyogrio.read_info(path, title, **options)
    types = dict(zip(about["fields"], about["dtypes"], strict=True))
    return with_exact_fields(table, types, partial(read, fid_as_index=True))


def _tidy_placemarks(table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Drop the many fields that GDAL adds to a KML or GPX file, and any pictures.

    A picture laid over the ground is read as a polygon with an icon, and is no feature.
    """
    if "icon" in table:
        table = table[table["icon"].isna()]
    empty_columns = table.columns[table.isna().all()]
    empty_fields = [column for column in empty_columns if column != table.geometry.name]
    unused = ["tessellate", "extrude", "visibility", *empty_fields]
    return table.drop(columns=unused, errors="ignore")


def _to_wgs84(
    table: gpd.GeoDataFrame, crs: CrsLike, name: str, *, in_degrees: bool
) -> gpd.GeoDataFrame:
    """Reproject a layer from its own CRS or, if it has none, from the user's ``crs``.

    ``in_degrees`` marks the formats whose own rules make WGS 84 the default.
    """
    own_crs = table.crs
    if in_degrees and own_crs is not None and is_wgs84(own_crs):
        own_crs = None  # GDAL reports WGS 84 for any GeoJSON that names no CRS, even one in metres
    if in_degrees and own_crs is None and _could_be_degrees(table):
        crs = None  # the format's default fits, so the user's is meant for another file
    true_crs = choose_crs(own_crs, crs, name, WGS84 if in_degrees else None)
    table = table.set_crs(WGS84 if is_wgs84(true_crs) else true_crs, allow_override=True)
    table = table.to_crs(WGS84)
    if not _could_be_degrees(table):
        raise UgsolarError(
            f"The coordinates of {name} do not fit its CRS ({true_crs.name}). "
            "Correct the file's CRS, or remove it and give the true one with `crs`."
        )
    return table


def _could_be_degrees(table: gpd.GeoDataFrame) -> bool:
    """Tell whether every shape is within the range of longitudes and latitudes."""
    bounds = shapely.bounds(as_geometry_array(table.geometry))
    return not (np.abs(bounds) > _FARTHEST_DEGREES).any()


def layer_names(path: Path) -> list[str]:
    """List the layers of a file that have geometry."""
    return [stored.title for stored in _list_layers([path], None, path.name) if stored.title]


def _list_layers(paths: list[Path], layer: str | None, name: str) -> list[_StoredLayer]:
    """List the layers with geometry in some files: all, or those called ``layer``."""
    if layer is None and len(paths) == 1 and _is_geojson(paths[0]):
        # Listing parses a whole GeoJSON file, which has only one layer anyway.
        return [_StoredLayer(paths[0], None)]
    layers = []
    with _explain_gdal_errors(name):
        for path in paths:
            for title, geometry_type in pyogrio.list_layers(path):
                if geometry_type:
                    layers.append(_StoredLayer(path, title))
    if layer is None:
        return [stored for stored in layers if stored.title not in _VERTICES_OF_LINES]
    titles = dict.fromkeys(str(stored.title) for stored in layers)
    chosen = match_name(layer, titles, f"layer of {name}")
    return [stored for stored in layers if stored.title == chosen]


def _is_geojson(path: Path) -> bool:
    if not path.suffix.lower().endswith("json"):
        return False
    with path.open("rb") as stream:
        return b'"FeatureCollection"' in stream.read(_GEOJSON_START_BYTES)


@contextmanager
def _explain_gdal_errors(name: str) -> Iterator[None]:
    """Turn GDAL's failures into advice. Its warnings concern details that are repaired later."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (DataSourceError, DataLayerError, UnicodeDecodeError) as error:
        cause = str(error)
        for advice_to_programmers in ("; It might help", " Set SHAPE_"):
            cause, _, _ = cause.partition(advice_to_programmers)
        extra = ", with its .shx and .dbf beside it" if name.lower().endswith(".shp") else ""
        raise UgsolarError(
            f"{name} cannot be read as vector data: {cause}. Export or download it again{extra}."
        ) from None
