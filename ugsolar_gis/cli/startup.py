"""Four savings of time that only a program that owns its process may make.

Each saves over a tenth of an everyday command. ``docs/performance.md`` has the figures.
"""

import gc
import os
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar

from ugsolar_gis.second_process import keep_second_process

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # Python's own is 700 or 2,000
_owns_process: ContextVar[bool] = ContextVar("owns_process", default=False)


@contextmanager
def own_process() -> Iterator[None]:
    """Run the whole program inside this block, which must begin before NumPy is imported."""
    # OpenBLAS starts a thread for each core, and they spin while they wait for work. Our matrices
    # are small, and our own threads fill the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and geometries make many objects and little garbage, so look for it less often.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    token = _owns_process.set(True)
    try:
        yield
    finally:
        _owns_process.reset(token)
        # On exit, Python would search all the libraries' objects for garbage, several times.
        gc.freeze()


def drawing_process(kinds: Collection[str]) -> AbstractContextManager[None]:
    """Keep a second process ready to draw a map's picture, if the ``kinds`` of output have one.

    It loads Matplotlib while the map is computed, and draws while the other files are written.
    """
    has_second_core = (os.cpu_count() or 1) > 1
    if "report" in kinds and has_second_core and _owns_process.get():
        return keep_second_process("ugsolar_gis.outputs.handed_over:warm_up")
    return nullcontext()
