"""The vector files in a ZIP or KMZ, however deep in folders or further ZIPs they lie."""

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.files import VECTOR_SUFFIXES, is_clutter, open_zip

ARCHIVE_SUFFIXES = (".zip", ".kmz")
_DEEPEST = 4  # archives within archives
_FEATURE_MARKS = (b'"Feature', b'"Topology"', b'"features"')  # of GeoJSON, TopoJSON and Esri's JSON
_JSON_START_BYTES = 100_000  # in which one of those is looked for


class _Archive(NamedTuple):
    """An archive that is still to be unpacked."""

    file: Path
    target: Path  # the folder to unpack it in
    depth: int  # 1 for the outermost


@contextmanager
def unpack_vector_files(path: Path) -> Iterator[list[Path]]:
    """Unpack an archive, and those within it, in a temporary folder. Gives its vector files."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        waiting = [_Archive(path, folder, depth=1)]
        total_bytes = 0
        while waiting:
            file, target, depth = waiting.pop()
            limits.check_limit(
                depth, _DEEPEST, f"archives within archives in {path.name}", "Unzip it."
            )
            with open_zip(file) as archive:
                members = [info for info in archive.infolist() if not is_clutter(info.filename)]
                total_bytes += sum(member.file_size for member in members)
                what = f"unzipped bytes in {path.name}"
                limits.check_limit(total_bytes, limits.UNZIPPED_BYTES, what, "Unzip it.")
                extracted = _extract(archive, members, target, path.name)
            for inner in extracted:
                if inner.suffix.lower() in ARCHIVE_SUFFIXES and inner.is_file():
                    waiting.append(
                        _Archive(inner, inner.with_name(f"{inner.name}.files"), depth + 1)
                    )
        yield sorted(file for file in folder.rglob("*") if _holds_features(file))


def _extract(
    archive: zipfile.ZipFile, members: list[zipfile.ZipInfo], target: Path, name: str
) -> list[Path]:
    """Write some members of an archive into a folder, and list their paths."""
    try:
        return [Path(archive.extract(member, target)) for member in members]
    except (zipfile.BadZipFile, RuntimeError, NotImplementedError, OSError) as error:
        raise UgsolarError(f"{name} cannot be unpacked ({error}). Unzip it.") from None


def _holds_features(path: Path) -> bool:
    """Tell a vector file from the notes that come with downloads, some of which are in JSON."""
    suffix = path.suffix.lower()
    if suffix not in VECTOR_SUFFIXES:
        return False
    if suffix == ".gdb":  # the one format that is a folder
        return path.is_dir()
    if path.is_dir():
        return False
    if suffix != ".json":
        return True
    with path.open("rb") as stream:
        start = stream.read(_JSON_START_BYTES)
    return any(mark in start for mark in _FEATURE_MARKS)
