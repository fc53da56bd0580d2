"""What ``run.json`` says about a run."""

import datetime
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ugsolar_gis.inputs.files import checksums
from ugsolar_gis.journal import Journal
from ugsolar_gis.version import __version__


class Run(NamedTuple):
    """How a result came about."""

    job: str
    options: Mapping[str, object]
    inputs: list[Path]
    credits: list[str]
    journal: Journal


def run_record(run: Run, **more: object) -> dict[str, object]:
    """Describe a run for ``run.json``, with any ``more`` entries that its job adds."""
    return {
        "software": "ugsolar-gis",
        "version": __version__,
        "job": run.job,
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "options": {name: _as_json_value(value) for name, value in run.options.items()},
        "sources": run.credits,
        "warnings": run.journal.warnings,
        "readings": run.journal.readings(),
        **more,
    }


def input_checksums(inputs: Iterable[Path]) -> list[dict[str, str]]:
    """List the record's ``inputs``. A large raster takes a while, so this can run meanwhile."""
    entries: list[dict[str, str]] = []
    for path in inputs:
        if path.is_file():
            entries.extend(checksums(path))
    return entries


def _as_json_value(value: object) -> object:
    """Convert an option's value for JSON. Of a table or a layer, only its type is kept."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_as_json_value(item) for item in value]
    if value is None or isinstance(value, str | int | float | dict):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return f"<{type(value).__name__}>"
