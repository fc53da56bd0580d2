"""What ``run.json`` says about a run."""

import datetime
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ugsolar_gis.inputs.files import checksums
from ugsolar_gis.inputs.vectors.layers import split_layer
from ugsolar_gis.version import __version__


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, str | int | float | dict):
        return value
    return str(value) if isinstance(value, Path) else f"<{type(value).__name__}>"


def input_files(*sources: Any) -> list[Path]:
    """The files among a job's inputs, leaving out built-in names and in-memory objects."""
    named = (split_layer(source)[0] for source in sources if isinstance(source, str | Path))
    return [path for name in named if (path := Path(name).expanduser()).is_file()]


def run_record(
    job: str,
    options: Mapping[str, Any],
    inputs: Iterable[Path],
    credits: Iterable[str],
    warnings: Iterable[str],
    **more: Any,
) -> dict[str, Any]:
    return {
        "software": "ugsolar-gis",
        "version": __version__,
        "job": job,
        "created": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "options": {name: _plain(value) for name, value in options.items()},
        "inputs": [entry for path in inputs if path.is_file() for entry in checksums(path)],
        "sources": list(credits),
        "warnings": list(warnings),
        **more,
    }
