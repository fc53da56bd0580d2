"""One run at a time in a folder. The lock is the system's, so it ends with a killed process."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ugsolar_gis.errors import UgsolarError

_LOCK_FILE = ".ugsolar-lock"


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Keep other runs out of ``folder`` during the block, or refuse if one is in it."""
    path = folder / _LOCK_FILE
    # A "soft" lock is a mere file, which a killed run would leave in everybody's way.
    lock = FileLock(path, blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout:
        raise UgsolarError(
            f"Another run is writing to {folder}. Wait for it, or choose another folder."
        ) from None
    except PermissionError:
        raise
    except OSError:
        pass  # Some network drives have no locks, and there a run goes ahead.
    try:
        yield
    finally:
        with suppress(OSError):  # Windows refuses, but there the release removes the file
            path.unlink()
        lock.release()
