"""Write one file all or nothing. Outputs and the cache both do."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ugsolar_gis.errors import UgsolarError

StrPath = str | os.PathLike[str]

_FULL = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))


@contextmanager
def writing_to(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause, fix = error.strerror or error, "Close its files in other programs"
        if error.errno in _FULL:
            cause, fix = f"disk full ({error.strerror})", "Free some space"
        raise UgsolarError(
            f"Cannot write to {target}: {cause}. Earlier outputs are as they were. {fix}, or "
            "choose another place."
        ) from None


def why_unwritten(path: Path) -> OSError:
    """The cause of a file that a library left incomplete. GDAL and SQLite do not pass it on."""
    try:
        with path.open("ab") as file:
            file.write(os.urandom(2**23))  # random, or a compressing drive would take it
    except OSError as error:
        return error
    return OSError(errno.ENOSPC, f"or so it seems, as {path.name} came out incomplete")


@contextmanager
def output_file(target: StrPath) -> Iterator[Path]:
    """Yield a scratch path that becomes ``target`` only if the block succeeds."""
    path = Path(target).expanduser()
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_name(f".{os.getpid()}.part.{path.name}")
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
