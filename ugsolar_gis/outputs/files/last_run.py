"""Which files in a folder are the last run's, and whether they are as it left them."""

import datetime
import json
from pathlib import Path
from typing import NamedTuple

from ugsolar_gis.inputs.files import Json
from ugsolar_gis.outputs.files.ledger import recorded_checksum
from ugsolar_gis.outputs.files.replacing import Standing, has_edits_beside, standing_by_checksum

RECORD = "run.json"

# Seconds. A run stamps its record as ``created``, writes its files, and writes the record last.
_CLOCK_STEP = 2  # FAT drives and ZIP files keep times no finer
_UNTIL_FIRST_FILE = 30
_UNTIL_RECORD = 600
_AT_ONCE = 0.25  # a copy is made faster than maps are drawn


class _Span(NamedTuple):
    start: float
    end: float


def listed_files(folder: Path) -> list[Path]:
    """List the last run's files that are still there, its record among them."""
    return _files_present(folder, _read_record(folder))


def judge_last_run(folder: Path) -> dict[str, Standing]:
    """Judge each of the last run's files by its checksum or, in release 0.1's, by its time."""
    record = _read_record(folder)
    files = _files_present(folder, record)
    if not files:
        return {}
    checksums = record.get("checksums")
    if not isinstance(checksums, dict):
        return _standings_by_time(files, folder / RECORD, record.get("created"))
    found = {file.name: standing_by_checksum(file, checksums.get(file.name)) for file in files}
    found[RECORD] = _standing_of_record(folder / RECORD)
    return found


def _standing_of_record(path: Path) -> Standing:
    """Judge the record, which cannot hold its own checksum. Without one, it is trusted."""
    checksum = recorded_checksum(path)
    return Standing.UNCHANGED if checksum is None else standing_by_checksum(path, checksum)


def _read_record(folder: Path) -> Json:
    """Read the folder's record; None if it has none of ours."""
    try:
        record = json.loads((folder / RECORD).read_bytes())
        is_ours = record["software"] == "ugsolar-gis" and isinstance(record["files"], list)
    except (OSError, ValueError, KeyError, TypeError):
        return None
    return record if is_ours else None


def _files_present(folder: Path, record: Json) -> list[Path]:
    if record is None:
        return []
    names = [RECORD, *record["files"]]
    return [path for path in sorted(folder.iterdir()) if path.name in names and path.is_file()]


def _standings_by_time(files: list[Path], record: Path, created: Json) -> dict[str, Standing]:
    """Take a file that was last changed during the run for unchanged."""
    times = {file: file.stat().st_mtime for file in files}
    span = _time_of_run(created, min(times.values()), times[record])
    found = {}
    for file, time in times.items():
        during_run = span is not None and span.start <= time <= span.end
        unchanged = during_run and not has_edits_beside(file)
        found[file.name] = Standing.UNCHANGED if unchanged else Standing.UNPROVEN
    return found


def _time_of_run(created: Json, first: float, last: float) -> _Span | None:
    """Give the run's start and end; None if the files' times are those of a later copy."""
    try:
        start = datetime.datetime.fromisoformat(created).timestamp()
    except (TypeError, ValueError):
        return None
    if not -_CLOCK_STEP <= last - start <= _UNTIL_RECORD or first - start > _UNTIL_FIRST_FILE:
        return None
    if last - start > _CLOCK_STEP and last - first < _AT_ONCE:
        return None
    return _Span(start - _CLOCK_STEP, last)
