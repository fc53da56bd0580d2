"""One run at a time in a folder. The lock is the system's, so it ends with a killed process."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ugsolar_gis.errors import UgsolarError

_LOCK = ".ugsolar-lock"
_HELD = (errno.EAGAIN, errno.EACCES, errno.EDEADLK)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    path = folder / _LOCK
    with path.open("ab") as file:
        # The last holder may have removed this file between our opening and our locking it.
        if not (
            _take(file.fileno())
            and path.exists()
            and os.path.samestat(os.fstat(file.fileno()), path.stat())
        ):
            raise UgsolarError(
                f"Another run is writing to {folder}. Wait for it, or choose another folder."
            )
        try:
            yield
        finally:
            if sys.platform == "win32":  # which cannot remove an open file
                file.close()
            with suppress(OSError):
                path.unlink()


def _take(descriptor: int) -> bool:
    """Some network drives have no locks, and there a run goes ahead."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in _HELD
    return True
