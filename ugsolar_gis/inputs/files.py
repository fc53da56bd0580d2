"""Checks that every reader makes before it opens a user's file."""

import glob
import hashlib
import json
import os
import re
import zipfile
from pathlib import Path, PurePath
from typing import Any, NamedTuple, TypeAlias

from ugsolar_gis import limits
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.paths import (
    Problem,
    expand_home,
    problem_behind,
    problem_with_name,
    problem_with_place,
)

Json: TypeAlias = Any  # whatever a file or a service holds
# Formats that hold their own features. A VRT or WFS file could reach for the network.
VECTOR_SUFFIXES = (
    *(".shp", ".gpkg", ".fgb", ".gdb", ".sqlite", ".tab", ".mif", ".gml", ".dxf", ".kml", ".gpx"),
    *(".geojson", ".json", ".topojson", ".geojsonl", ".geojsons"),
)
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")  # that may hold points
RASTER_SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".hgt", ".nc", ".nc4")
SET_ASIDE = ".set-aside-"  # and a number, in the name of a file that a new output displaced
LAYER_MARK = "|layername="  # as QGIS writes it
_FILTER = re.compile(
    r"\| *(?:where|subset)=(?P<condition>.*?)(?=\|layername=|$)", re.IGNORECASE | re.DOTALL
)


class FileAndLayer(NamedTuple):
    """An input, which may be an object in memory, and the layer that was named in it."""

    file: object
    layer: str | None


def split_layer(source: object) -> FileAndLayer:
    """Separate ``FILE|layername=NAME`` into the file and the layer. A filter is dropped."""
    if not isinstance(source, str):
        return FileAndLayer(source, None)
    file, _, layer = _FILTER.sub("", source).partition(LAYER_MARK)
    return FileAndLayer(file, layer or None)


def filter_of(source: object) -> str | None:
    """Find the condition in ``FILE|where=CONDITION``.

    >>> filter_of("a.gpkg|where=kv > 33|layername=lines"), filter_of("a.gpkg")
    ('kv > 33', None)
    """
    found = _FILTER.search(source) if isinstance(source, str) else None
    if found is None:
        return None
    condition = found["condition"].strip()
    if not condition:
        raise UgsolarError(f"{source} has an empty filter. Write it as |where=Status='Planned'.")
    return condition


def input_path(source: StrPath) -> Path:
    """Give the path of a user's file, folder or pattern, refusing one that cannot be reached."""
    path = expand_home(source)
    if problem := problem_with_place(path):
        raise _cannot_read(path, problem)
    return path


def _path_of(source: object) -> Path | None:
    file = split_layer(source).file
    return input_path(file) if isinstance(file, str | os.PathLike) else None


def name_of(source: object) -> str:
    """Name a file or an in-memory layer, for a message."""
    path = _path_of(source)
    return "the layer" if path is None else path.name


def is_pattern(path: Path) -> bool:
    """Tell whether a path stands for the files that match it, as ``tiles/*.tif`` does."""
    return "*" in str(path) and not path.exists()


def matching_files(pattern: Path) -> list[Path]:
    """List the files that a pattern matches, but none set aside unless it asks for those."""
    # The folders that exist are no part of the pattern, even one called "maps [2024]".
    folder = next((parent for parent in pattern.parents if parent.is_dir()), None)
    if folder is None:
        return []
    names = glob.glob(str(pattern.relative_to(folder)), root_dir=folder)  # noqa: PTH207
    matches = [folder / name for name in names]
    files = sorted(path for path in matches if path.is_file())
    return [file for file in files if SET_ASIDE not in file.name or SET_ASIDE in pattern.name]


def plain_files(*sources: object) -> list[Path]:
    """Select the sources that name one file each, leaving out built-in names and objects."""
    return [path for path in map(_path_of, sources) if path and path.is_file()]


def files_among(*sources: object) -> list[Path]:
    """List the files behind a job's inputs, also those of a pattern, a folder or a list."""
    files: list[Path] = []
    for source in sources:
        path = _path_of(source)
        if isinstance(source, list | tuple):
            files += files_among(*source)
        elif path is None or not str(source):
            continue
        elif path.is_dir() and path.suffix.lower() == ".gdb":  # a file geodatabase
            files += matching_files(path / "*")
        elif path.is_dir():
            files += rasters_in(path)
        elif is_pattern(path):
            files += matching_files(path)
        elif path.is_file():
            files.append(path)
    return files


def rasters_in(folder: Path) -> list[Path]:
    """List the rasters in a folder and in those below it."""
    rasters = (path for path in folder.rglob("*") if path.suffix.lower() in RASTER_SUFFIXES)
    return sorted(path for path in rasters if not is_clutter(path.relative_to(folder)))


def file_and_sidecars(path: Path) -> list[Path]:
    """List a file and, for a shapefile, the others that belong with it."""
    if path.suffix.lower() != ".shp":
        return [path]
    parts = (path.with_suffix(end) for end in (".dbf", ".prj", ".shx", ".cpg"))
    return [path, *(part for part in parts if part.exists())]


def existing_file(source: object) -> Path:
    """Give the path of a file, refusing one that is not local, readable and with contents."""
    if not isinstance(source, str | os.PathLike):
        raise UgsolarError(f"Expected the path of a file, not a {type(source).__name__}.")
    if "://" in str(source):
        raise UgsolarError(f"{source} is a web address. Download the file and give its path.")
    path = input_path(source)
    if problem := problem_with_name(path):
        raise _cannot_read(path, problem)
    try:
        if path.is_dir():
            raise UgsolarError(f"{path} is a folder. Give the file inside it.")
        with path.open("rb") as stream:
            empty = not stream.read(1)
    except FileNotFoundError:
        raise UgsolarError(f"The file {path} does not exist. Check its name and folder.") from None
    except OSError as error:
        raise _cannot_read(path, problem_behind(error, path)) from None
    if empty:
        raise UgsolarError(f"{path.name} is empty. Export or download it again.")
    return path


def _cannot_read(path: Path, problem: Problem) -> UgsolarError:
    return UgsolarError(f"{path} cannot be read: {problem.cause}. {problem.fix}.")


def is_clutter(inside: str | PurePath) -> bool:
    """Tell whether a path in an archive or folder is hidden, set aside, or one of macOS's own."""
    parts = PurePath(inside).parts
    return any(part.startswith((".", "__MACOSX")) or SET_ASIDE in part for part in parts)


def open_zip(path: Path, *, unpacked: bool = True) -> zipfile.ZipFile:
    """Open an archive that is intact and, if it is to be ``unpacked``, of a sane size."""
    try:
        archive = zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        raise UgsolarError(f"{path.name} is damaged or misnamed. Save it again.") from None
    if not unpacked:
        return archive
    size = sum(member.file_size for member in archive.infolist())
    if size > limits.UNZIPPED_BYTES:
        archive.close()
    fix = "Unpack it and give the one file that you need."
    limits.check_limit(size, limits.UNZIPPED_BYTES, f"unzipped bytes in {path.name}", fix)
    return archive


def read_json(path: Path) -> Json:
    """Read a JSON file, with a clear error if it is not valid."""
    try:
        return json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise UgsolarError(f"{path.name} is not valid JSON ({error}). Save it again.") from None


def checksums(source: StrPath) -> list[dict[str, str]]:
    """List the path and SHA-256 of an input, and of the files that belong with a shapefile."""
    parts = file_and_sidecars(expand_home(source))
    return [{"path": str(part), "sha256": sha256(part)} for part in parts]


def sha256(path: Path) -> str:
    """Compute a file's checksum."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
