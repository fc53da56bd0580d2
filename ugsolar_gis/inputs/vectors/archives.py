"""The vector files in a ZIP or KMZ, however deep in folders or further ZIPs they lie."""

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.files import VECTOR_SUFFIXES, is_clutter, open_zip

ARCHIVES = (".zip", ".kmz")
_DEEPEST = 4
_FEATURE_MARKS = (b'"Feature', b'"Topology"', b'"features"')


@contextmanager
def unpacked(path: Path) -> Iterator[list[Path]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder, waiting, size = Path(scratch), [(path, Path(scratch), 1)], 0
        while waiting:
            file, target, depth = waiting.pop()
            limits.check_limit(
                depth, _DEEPEST, f"archives within archives in {path.name}", "Unzip it."
            )
            with open_zip(file) as archive:
                members = [each for each in archive.infolist() if not is_clutter(each.filename)]
                size += sum(each.file_size for each in members)
                limits.check_limit(
                    size, limits.UNZIPPED_BYTES, f"unzipped bytes in {path.name}", "Unzip it."
                )
                try:
                    written = [Path(archive.extract(each, target)) for each in members]
                except (zipfile.BadZipFile, RuntimeError, NotImplementedError, OSError) as error:
                    raise UgsolarError(
                        f"{path.name} cannot be unpacked ({error}). Unzip it."
                    ) from None
            inner = [each for each in written if each.suffix.lower() in ARCHIVES and each.is_file()]
            waiting += [(each, each.with_name(f"{each.name}.files"), depth + 1) for each in inner]
        yield sorted(filter(_holds_features, folder.rglob("*")))


def _holds_features(path: Path) -> bool:
    """Downloads come with notes on themselves, some of them in JSON."""
    suffix = path.suffix.lower()
    if suffix not in VECTOR_SUFFIXES or path.is_dir() != (suffix == ".gdb"):
        return False
    if suffix != ".json":
        return True
    with path.open("rb") as stream:
        start = stream.read(100_000)
    return any(mark in start for mark in _FEATURE_MARKS)
