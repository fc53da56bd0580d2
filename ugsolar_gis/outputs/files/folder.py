"""Write outputs all or nothing, replacing our own earlier files and nobody else's.

Scratch paths are named here, not by tempfile: on Windows that hangs in a forbidden folder, and its
private permissions would follow the files out.
"""

import json
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from ugsolar_gis.atomic import StrPath, writing_to
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.tiles import on_threads
from ugsolar_gis.inputs.files import sha256
from ugsolar_gis.outputs.files.lock import locked
from ugsolar_gis.outputs.files.record import input_checksums

RECORD = "run.json"
FORMAT_VERSION = 1
_STAGING = ".ugsolar-staging-"


def check_writable(folder: StrPath) -> None:
    """Fail before the work is done, not after, and create nothing."""
    path = Path(folder).expanduser()
    with writing_to(path):
        nearest = next(place for place in (path, *path.absolute().parents) if place.exists())
        probe = nearest / f".ugsolar-probe-{os.getpid()}"
        probe.touch()
        probe.unlink()
        if nearest == path:
            with locked(path):
                for name in _listed(path).keys() & {file.name for file in path.iterdir()}:
                    (path / name).replace(path / name)  # Windows refuses if it is open


@contextmanager
def output_folder(
    target: StrPath, record: dict[str, object], inputs: Sequence[Path] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files, with ``record`` as run.json, replace the last run's.

    The last run's own run.json says which files are ours.
    """
    folder = Path(target).expanduser()
    with writing_to(folder):
        fresh = not folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        try:
            with locked(folder), _staged(folder) as scratch, ThreadPoolExecutor(1) as pool:
                read = pool.submit(input_checksums, inputs)
                yield scratch / "new"
                record = record | {"inputs": read.result()}
                _swap(scratch, folder, _recorded(scratch / "new", record), inputs)
        finally:
            if fresh and not any(folder.iterdir()):
                folder.rmdir()


@contextmanager
def _staged(folder: Path) -> Iterator[Path]:
    for abandoned in folder.glob(f"{_STAGING}*"):
        _restore(abandoned, folder)
    scratch = folder / f"{_STAGING}{os.getpid()}"
    try:
        (scratch / "new").mkdir(parents=True)
        yield scratch
    finally:
        _restore(scratch, folder)


def _recorded(new: Path, record: dict[str, object]) -> list[str]:
    """Write run.json, and return the names of all the files with it last."""
    written = sorted(path.name for path in new.iterdir())
    document = {"format_version": FORMAT_VERSION, **record, "files": written}
    document["checksums"] = dict(
        zip(written, on_threads(sha256, map(new.joinpath, written)), strict=True)
    )
    text = json.dumps(document, indent=1, ensure_ascii=False, default=str)
    (new / RECORD).write_text(text + "\n", encoding="utf-8")
    return [*written, RECORD]


def _listed(folder: Path) -> dict[str, str | None]:
    """The last run's files, with their checksums. Early runs kept none."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        names = [RECORD, *record["files"]] if record["software"] == "ugsolar-gis" else []
        return {name: dict(record.get("checksums", {})).get(name) for name in names}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _last_run(folder: Path) -> tuple[set[str], set[str]]:
    """Its files that are as it left them, and those edited since."""
    listed = _listed(folder)
    present = {path.name: path.stat().st_size for path in folder.iterdir() if path.is_file()}
    edited = {
        name
        for name in present.keys() & listed.keys()
        # An open GeoPackage has its latest edits in a file beside it.
        if listed[name] and (present.get(f"{name}-wal") or sha256(folder / name) != listed[name])
    }
    names = listed.keys() - edited
    names |= {f"{name}.aux.xml" for name in names}  # QGIS's statistics of the old values
    return names & present.keys(), edited


def _swap(scratch: Path, folder: Path, names: list[str], inputs: Iterable[StrPath]) -> None:
    ours, edited = _last_run(folder)
    read = {Path(path).expanduser().resolve() for path in inputs}
    taken = {name for name in names if name not in ours and os.path.lexists(folder / name)}
    for why, lost in (
        ("edited since the last run", taken & edited),
        ("not from an earlier run", taken),
        ("an input of this run", {name for name in ours if (folder / name).resolve() in read}),
    ):
        if lost:
            raise UgsolarError(
                f"{folder} holds {listing(sorted(lost))}, {why}, which would be lost. "
                "Move it, or choose another folder."
            )
    if edited:
        warn(f"{folder}: kept {listing(sorted(edited))}, which is an earlier run's, but edited.")
    (scratch / "old").mkdir()
    for name in ours:
        (folder / name).replace(scratch / "old" / name)
    for name in names:
        (scratch / "new" / name).replace(folder / name)


def _restore(scratch: Path, folder: Path) -> None:
    """Remove a scratch folder, first undoing a swap that was cut short, even by a kill."""
    unfinished = scratch / "new" / RECORD  # the last file to move
    if unfinished.exists() and (scratch / "old").exists():
        for name in json.loads(unfinished.read_bytes())["files"]:
            if not (scratch / "new" / name).exists():
                (folder / name).replace(scratch / "new" / name)
        for old in (scratch / "old").iterdir():
            old.replace(folder / old.name)
    shutil.rmtree(scratch, ignore_errors=True)
