"""A second process for drawing, which holds the GIL and so gains nothing from a thread.

It loads its libraries while the first process loads its own and computes. Whatever it cannot do,
for whatever reason, is done in the first, which then gives the true error.
"""

import gc
import os
import signal
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from multiprocessing.connection import Connection
    from multiprocessing.process import BaseProcess

Call = tuple[Callable[..., object], tuple[object, ...]]

_second: ContextVar["tuple[BaseProcess, Connection] | None"] = ContextVar("second", default=None)


@contextmanager
def standing_by(warm_up: str) -> Iterator[None]:
    """Start it for the block, on the function ``module:name``; unless that is "", or no help.

    Only our own command may: a new Python runs the top of the script that started it.
    """
    if not (warm_up and (os.cpu_count() or 1) > 1):
        yield
        return
    from multiprocessing import get_context

    spawning = get_context("spawn")
    ours, theirs = spawning.Pipe()
    process = spawning.Process(target=_serve, args=(theirs, warm_up), daemon=True)
    with theirs, suppress(OSError):
        process.start()
    token = _second.set((process, ours))
    try:
        yield
    finally:
        _second.reset(token)
        _stop(process)


def _serve(line: "Connection", warm_up: str) -> None:
    from pkgutil import resolve_name

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    gc.disable()
    with suppress(Exception):
        resolve_name(warm_up)()
        while True:
            function, arguments = line.recv()
            function(*arguments)
            line.send(True)


def _stop(process: "BaseProcess") -> None:
    if process.is_alive():
        process.kill()
        process.join()


@contextmanager
def elsewhere(*, worthwhile: bool = True) -> Iterator[Callable[..., None]]:
    """Yield a function that hands a call to it. On leaving, every such call has been made."""
    calls: list[Call] = []
    second = _second.get()
    if second and not worthwhile:
        _stop(second[0])
        second = None

    def hand_over(function: Callable[..., object], *arguments: object) -> None:
        calls.append((function, arguments))
        if second:
            with suppress(OSError):  # it has ended, and will not answer either
                second[1].send(calls[-1])

    try:
        yield hand_over
        with suppress(EOFError, OSError):
            while second and calls and second[1].recv():
                del calls[0]
    finally:
        if second:
            _stop(second[0])  # before its folder is moved or removed
    for function, arguments in calls:
        function(*arguments)
