"""Run one function over many tiles: on this machine's cores, or on a Dask cluster."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar, copy_context
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress

if TYPE_CHECKING:
    import numpy as np
    from distributed import Client

    from ugsolar_gis.geo.frame import Window

Result = TypeVar("Result")

_THREADS = min(os.cpu_count() or 1, 8)  # each holds a tile in memory
_JOBS_AHEAD_PER_THREAD = 4
_CONNECT_SECONDS = 10
_client: ContextVar["Client | None"] = ContextVar("client", default=None)


@contextmanager
def use_cluster(address: str | None) -> Iterator[None]:
    """Run the tiles of the block on the dask.distributed scheduler at ``address``, if given."""
    if address is None:
        yield
        return
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise UgsolarError(
            "`scheduler` needs Dask. In the toolkit's source folder run: pip install '.[dask]'"
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UgsolarError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Start one with 'dask scheduler', or leave out `scheduler`."
        ) from None
    token = _client.set(client)
    try:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise UgsolarError(
                f"The scheduler at {address} has no workers. Start some with 'dask worker'."
            ) from None
        yield
    except KilledWorker:
        raise UgsolarError("Workers keep dying on one tile. Give them more memory.") from None
    finally:
        _client.reset(token)
        client.close()


def run_tiles(
    function: Callable[..., Result], jobs: Sequence[tuple[object, ...]], stage: str
) -> Iterator[Result]:
    """Yield ``function(*job)`` for every job, in order, with few results in memory at once.

    Progress is reported under the name ``stage``.
    """
    with ExitStack() as stack:
        submit: Callable[..., Any]  # Dask's futures and Python's share no type
        client = _client.get()
        if client is not None:
            submit = partial(client.submit, pure=False)
            threads = sum(client.nthreads().values())
        else:
            pool = ThreadPoolExecutor(_THREADS)
            stack.callback(pool.shutdown, cancel_futures=True)
            submit = pool.submit
            threads = _THREADS
        jobs_ahead = _JOBS_AHEAD_PER_THREAD * max(threads, 1)
        running = deque(submit(function, *job) for job in jobs[:jobs_ahead])
        for done in range(len(jobs)):
            progress(stage, done / len(jobs))
            result = running.popleft().result()
            if done + jobs_ahead < len(jobs):
                running.append(submit(function, *jobs[done + jobs_ahead]))
            yield result


def fill_from_tiles(
    array: "np.ndarray",
    function: Callable[..., "np.ndarray"],
    windows: Sequence["Window"],
    jobs: Sequence[tuple[object, ...]],
    stage: str,
) -> None:
    """Fill each window of ``array`` with ``function(*job)``, for the job in the same position."""
    for window, values in zip(windows, run_tiles(function, jobs, stage), strict=True):
        array[window] = values


@contextmanager
def background_calls() -> Iterator[Callable[..., None]]:
    """Yield a function that starts a call on another thread. Leaving waits for them all.

    It pays for long calls that release the GIL, beside a main thread that holds it.
    """
    started: list[Future[object]] = []
    pool = ThreadPoolExecutor(1)

    def start(function: Callable[..., object], *arguments: object) -> None:
        started.append(pool.submit(copy_context().run, partial(function, *arguments)))

    try:
        yield start
        for future in started:
            future.result()
    finally:
        pool.shutdown(cancel_futures=True)


def map_on_threads(function: Callable[..., Result], *arguments: Iterable[object]) -> list[Result]:
    """Do as ``map``, on this machine's cores.

    It pays for the work of GEOS and NumPy, which release the GIL.
    """
    with ThreadPoolExecutor(_THREADS) as pool:
        return list(pool.map(function, *arguments))
