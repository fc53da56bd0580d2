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
from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.tiles import map_on_threads
from ugsolar_gis.inputs.files import sha256
from ugsolar_gis.outputs.files.last_run import (
    RECORD,
    judge_last_run,
    listed_files,
)
from ugsolar_gis.outputs.files.ledger import remember_checksum
from ugsolar_gis.outputs.files.lock import folder_lock
from ugsolar_gis.outputs.files.replacing import (
    Standing,
    check_not_an_input,
    file_and_companions,
    must_be_kept,
    set_aside,
    warn_of_setting_aside,
)
from ugsolar_gis.outputs.files.run_description import input_checksums
from ugsolar_gis.paths import expand_home

FORMAT_VERSION = 1
_STAGING = ".ugsolar-staging-"


def check_writable(folder: StrPath) -> None:
    """Refuse a folder that cannot be written to, before the work is done and creating nothing."""
    path = expand_home(folder)
    with writing_to(path):
        places = [path, *path.absolute().parents]
        nearest = next(place for place in places if place.exists())
        probe = nearest / f".ugsolar-probe-{os.getpid()}"
        probe.touch()
        probe.unlink()
        if nearest == path:
            with folder_lock(path):
                for file in listed_files(path):
                    file.replace(file)  # Windows refuses if it is open


@contextmanager
def output_folder(
    target: StrPath, record: dict[str, object], inputs: Sequence[Path] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files, with ``record`` as run.json, replace the last run's.

    The last run's own run.json says which files are ours.
    """
    folder = expand_home(target)
    with writing_to(folder):
        is_new_folder = not folder.exists()
        folder.mkdir(parents=True, exist_ok=True)
        try:
            with (
                folder_lock(folder),
                _scratch_folder(folder) as scratch,
                ThreadPoolExecutor(1) as pool,
            ):
                checksums_of_inputs = pool.submit(input_checksums, inputs)
                yield scratch / "new"
                record = record | {"inputs": checksums_of_inputs.result()}
                names = _write_record(scratch / "new", record)
                _swap_in(scratch, folder, names, inputs)
                remember_checksum(folder / RECORD, sha256(folder / RECORD))
        finally:
            if is_new_folder and not any(folder.iterdir()):
                folder.rmdir()


@contextmanager
def _scratch_folder(folder: Path) -> Iterator[Path]:
    """Make a hidden folder in ``folder``, after cleaning up any that a killed run left.

    Its ``new`` holds this run's files. During the swap, ``old`` holds the earlier files that are to
    go, and ``aside`` those that must be kept.
    """
    for abandoned in folder.glob(f"{_STAGING}*"):
        _clean_up(abandoned, folder)
    scratch = folder / f"{_STAGING}{os.getpid()}"
    try:
        (scratch / "new").mkdir(parents=True)
        yield scratch
    finally:
        _clean_up(scratch, folder)


def _write_record(new: Path, record: dict[str, object]) -> list[str]:
    """Write run.json, and return the names of all the files with it last."""
    written = sorted(path.name for path in new.iterdir())
    checksums = map_on_threads(sha256, [new / name for name in written])
    document = {"format_version": FORMAT_VERSION, **record, "files": written}
    document["checksums"] = dict(zip(written, checksums, strict=True))
    text = json.dumps(document, indent=1, ensure_ascii=False, default=str)
    (new / RECORD).write_text(text + "\n", encoding="utf-8")
    return [*written, RECORD]


def _swap_in(scratch: Path, folder: Path, names: list[str], inputs: Sequence[Path]) -> None:
    """Put the new files in place of the last run's, by the rule in ``replacing``."""
    earlier = judge_last_run(folder)
    # An edited file that is not in the way stays where it is.
    staying = [name for name in earlier if earlier[name] is Standing.EDITED and name not in names]
    leaving = {name: standing for name, standing in earlier.items() if name not in staying}
    for name in (*leaving, *names):
        check_not_an_input(folder / name, inputs)
    foreign = [name for name in names if name not in earlier and os.path.lexists(folder / name)]
    if foreign:
        raise UgsolarError(
            f"{folder} holds {join_briefly(foreign)}, {Standing.FOREIGN.value}, which would be "
            "lost. Move it, or choose another folder."
        )
    if staying:
        warn(f"{folder}: kept {join_briefly(staying)}, which is an earlier run's, but edited.")

    (scratch / "aside").mkdir()
    (scratch / "old").mkdir()
    for name, standing in leaving.items():
        is_kept = must_be_kept(folder / name, standing, scratch / "new" / name)
        destination = scratch / "aside" if is_kept else scratch / "old"
        for path in file_and_companions(folder / name):
            if path.is_file():
                path.replace(destination / path.name)
    for name in names:
        (scratch / "new" / name).replace(folder / name)


def _clean_up(scratch: Path, folder: Path) -> None:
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
