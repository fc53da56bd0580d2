"""Write one file all or nothing. Outputs and the download cache both do."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ugsolar_gis.errors import UgsolarError

StrPath = str | os.PathLike[str]


@contextmanager
def writing_to(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UgsolarError(
            f"Cannot write to {target}: {error.strerror or error}. Close its files in other "
            "programs, free some space, or choose another place."
        ) from None


@contextmanager
def output_file(target: StrPath) -> Iterator[Path]:
    """Yield a scratch path that becomes ``target`` only if the block succeeds."""
    path = Path(target).expanduser()
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{path.name}.{os.getpid()}.part")
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
