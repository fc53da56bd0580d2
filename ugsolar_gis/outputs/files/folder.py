"""Write outputs all or nothing, replacing our own earlier files and nobody else's.

Scratch paths are named here, not by tempfile: on Windows that hangs in a forbidden folder, and its
private permissions would follow the files out.
"""

import json
import os
import shutil
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from ugsolar_gis.atomic import StrPath, writing_to
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.tiles import on_threads
from ugsolar_gis.inputs.files import sha256
from ugsolar_gis.outputs.files.last_run import (
    RECORD,
    listed_files,
    standings,
)
from ugsolar_gis.outputs.files.ledger import remember_checksum
from ugsolar_gis.outputs.files.lock import locked
from ugsolar_gis.outputs.files.record import input_checksums
from ugsolar_gis.outputs.files.replacing import (
    Standing,
    check_not_an_input,
    must_be_kept,
    set_aside,
    warn_of_setting_aside,
    with_companions,
)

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
                for file in listed_files(path):
                    file.replace(file)  # Windows refuses if it is open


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
                remember_checksum(folder / RECORD, sha256(folder / RECORD))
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


def _swap(scratch: Path, folder: Path, names: list[str], inputs: Sequence[Path]) -> None:
    """Put the new files in place of the last run's, by the rule in ``replacing``."""
    found = standings(folder)
    # An edited file that is not in the way stays where it is.
    stay = [n for n in found if found[n] is Standing.EDITED and n not in names]
    leaving = {name: standing for name, standing in found.items() if name not in stay}
    for name in (*leaving, *names):
        check_not_an_input(folder / name, inputs)
    if foreign := [name for name in names if name not in found and os.path.lexists(folder / name)]:
        raise UgsolarError(
            f"{folder} holds {listing(foreign)}, {Standing.FOREIGN.value}, which would be lost. "
            "Move it, or choose another folder."
        )
    if stay:
        warn(f"{folder}: kept {listing(stay)}, which is an earlier run's, but edited.")

    (scratch / "aside").mkdir()
    (scratch / "old").mkdir()
    for name, standing in leaving.items():
        is_kept = must_be_kept(folder / name, standing, scratch / "new" / name)
        for path in with_companions(folder / name):
            if path.is_file():
                path.replace(scratch / ("aside" if is_kept else "old") / path.name)
    for name in names:
        (scratch / "new" / name).replace(folder / name)


def _restore(scratch: Path, folder: Path) -> None:
    """Remove a scratch folder, first undoing or finishing a swap, even one that was killed."""
    unfinished = scratch / "new" / RECORD  # the last file to move
    if unfinished.exists() and (scratch / "old").exists():
        for name in json.loads(unfinished.read_bytes())["files"]:
            if not (scratch / "new" / name).exists():
                (folder / name).replace(scratch / "new" / name)
        for old in (*scratch.glob("old/*"), *scratch.glob("aside/*")):
            old.replace(folder / old.name)
    moves = {}
    for path in sorted(scratch.glob("aside/*")):
        if path.exists():  # or it has gone with the file that it belongs to
            moves[path.name] = set_aside(path, folder)
    shutil.rmtree(scratch, ignore_errors=True)
    if moves:
        warn_of_setting_aside(folder, moves, "edited or not known to be unedited")
