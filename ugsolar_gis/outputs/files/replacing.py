"""The one rule for a file that is in an output's way.

1. An input of this run is never touched: the run is refused.
2. So it is for a file that is plainly somebody else's.
3. A file that is provably ours and unchanged is replaced.
4. Any other is set aside under a free name, and a warning says where.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum
from itertools import count
from pathlib import Path
from xml.etree import ElementTree  # nosec B405 # reads a file beside the user's own output

from ugsolar_gis.atomic import StrPath, output_file, writing_to
from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.files import SET_ASIDE, file_and_sidecars, sha256
from ugsolar_gis.outputs.files.ledger import recorded_checksum, remember_checksum
from ugsolar_gis.paths import expand_home

_STATISTICS = ".aux.xml"  # where QGIS keeps a raster's statistics, and any metadata that is edited
_JOURNALS = ("-wal", "-journal")  # where an open GeoPackage has its latest edits
_COMPANIONS = (_STATISTICS, *_JOURNALS, "-shm")


class Standing(Enum):
    """What is known of an existing file, in the words of a message."""

    UNCHANGED = "as an earlier run left it"
    EDITED = "edited since it was written"
    UNPROVEN = "not known to be an unedited output"
    FOREIGN = "not from an earlier run"


def standing_by_checksum(path: Path, checksum: str | None) -> Standing:
    """Judge a file by the checksum that it had when we wrote it, if that is known."""
    if checksum is None:
        return Standing.UNPROVEN
    if has_edits_beside(path) or sha256(path) != checksum:
        return Standing.EDITED
    return Standing.UNCHANGED


def has_edits_beside(path: Path) -> bool:
    """Tell whether a GIS program keeps changes to the file in another one next to it."""
    journals = [_companion(path, ending) for ending in _JOURNALS]
    if any(journal.is_file() and journal.stat().st_size for journal in journals):
        return True
    notes = _companion(path, _STATISTICS)
    return notes.is_file() and not _holds_only_statistics(notes)


def _holds_only_statistics(path: Path) -> bool:
    try:
        root = ElementTree.parse(path).getroot()  # nosec B314
    except ElementTree.ParseError:
        return False
    for element in root.iter():
        is_frame = element.tag in ("PAMDataset", "PAMRasterBand", "Metadata")
        is_histogram = element.tag.startswith(("Hist", "BucketCount", "IncludeOut", "Approximate"))
        if not (is_frame or is_histogram or element.get("key", "").startswith("STATISTICS_")):
            return False
    return True


def check_not_an_input(path: Path, inputs: Iterable[Path]) -> None:
    """Refuse to touch a file that this run reads, by whatever name or link it was given."""
    parts = []
    for source in inputs:
        parts += [part for part in file_and_sidecars(source) if part.exists()]
    if path.exists() and any(path.samefile(part) for part in parts):
        raise UgsolarError(
            f"{path} is an input of this run, and would be lost. Move it, or write elsewhere."
        )


def must_be_kept(path: Path, standing: Standing, new: Path) -> bool:
    """Tell whether anything could be lost by putting ``new`` in the place of ``path``."""
    if standing is Standing.UNCHANGED:
        return False
    is_the_same = new.is_file() and standing_by_checksum(path, sha256(new)) is Standing.UNCHANGED
    return not is_the_same


def set_aside(path: Path, folder: Path) -> Path:
    """Move a file and its companions to a free name in ``folder``, and return that."""
    for number in count(1):
        new_path = folder / f"{path.stem}{SET_ASIDE}{number}{path.suffix}"
        if not any(os.path.lexists(file) for file in file_and_companions(new_path)):
            break
    _move(path, new_path)
    return new_path


def warn_of_setting_aside(folder: Path, moves: dict[str, Path], why: str) -> None:
    """Say where files have gone. ``moves`` has the new place of each old name."""
    places = join_briefly((f"{name} is now {new.name}" for name, new in moves.items()), 4)
    warn(f"Set aside {len(moves)} file(s) in {folder.absolute()}, {why}: {places}.")


def file_and_companions(path: Path) -> list[Path]:
    """List a file and those that GIS programs may keep next to it."""
    return [path, *(_companion(path, ending) for ending in _COMPANIONS)]


def _companion(path: Path, ending: str) -> Path:
    return path.with_name(path.name + ending)


def _move(source: Path, target: Path) -> None:
    for old, new in zip(file_and_companions(source), file_and_companions(target), strict=True):
        if os.path.lexists(old):
            old.replace(new)


def check_replaceable(
    target: StrPath, could_be_ours: Callable[[Path], bool], kind: str, inputs: Iterable[Path] = ()
) -> None:
    """Refuse a single file that is an input, or is not of the ``kind`` to be written."""
    path = expand_home(target)
    with writing_to(path):
        check_not_an_input(path, inputs)
        if path.is_file() and path.stat().st_size and not could_be_ours(path):
            raise UgsolarError(f"{target} is not {kind}, and would be lost. Choose another name.")


def make_content_test(*marks: bytes) -> Callable[[Path], bool]:
    """Make a test of whether a file has all of ``marks`` near its start."""

    def test(path: Path) -> bool:
        with path.open("rb") as stream:
            start = stream.read(2**16)
        return all(mark in start for mark in marks)

    return test


@contextmanager
def replacing_file(target: StrPath) -> Iterator[Path]:
    """Yield a scratch path that becomes ``target`` if the block succeeds, losing nothing."""
    path = expand_home(target)
    kept: Path | None = None
    with writing_to(path):
        if path.exists() and not path.is_file():
            raise UgsolarError(f"{target} is a folder or a device. Give the name of a file.")
    try:
        with output_file(path) as scratch:
            yield scratch
            checksum = sha256(scratch)
            if path.is_file() and path.stat().st_size:
                standing = standing_by_checksum(path, recorded_checksum(path))
                if must_be_kept(path, standing, scratch):
                    kept = set_aside(path, path.parent)
    except BaseException:
        if kept is not None and not path.exists():
            with suppress(OSError):
                _move(kept, path)
        raise
    remember_checksum(path, checksum)
    if kept is not None:
        warn_of_setting_aside(path.parent, {path.name: kept}, standing.value)
    elif not has_edits_beside(path):
        with suppress(OSError):  # they describe the old values
            _companion(path, _STATISTICS).unlink()
