"""Write one file all or nothing. Outputs and the cache both do."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.paths import Problem, expand_home, problem_behind, problem_with_path

StrPath = str | os.PathLike[str]


@contextmanager
def writing_to(target: Path) -> Iterator[None]:
    """Refuse a path that cannot be, and word the system's errors inside the block for the user."""
    if problem := problem_with_path(target):
        raise _cannot_write(target, problem)
    try:
        yield
    except OSError as error:
        raise _cannot_write(target, problem_behind(error, target)) from None


def _cannot_write(target: Path, problem: Problem) -> UgsolarError:
    return UgsolarError(
        f"Cannot write to {target}: {problem.cause}. Earlier outputs are as they were. "
        f"{problem.fix}."
    )


def find_write_error(path: Path) -> OSError:
    """Find out why a library left a file incomplete. GDAL and SQLite do not pass the cause on."""
    try:
        with path.open("ab") as file:
            file.write(os.urandom(2**23))  # random, or a compressing drive would take it
    except OSError as error:
        return error
    return OSError(errno.ENOSPC, f"or so it seems, as {path.name} came out incomplete")


@contextmanager
def output_file(target: StrPath) -> Iterator[Path]:
    """Yield a scratch path that becomes ``target`` only if the block succeeds."""
    path = expand_home(target)
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{os.getpid()}.part.{path.name}")
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
