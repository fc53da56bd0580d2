"""A second process for drawing, which holds the GIL and so gains nothing from a thread.

It loads its libraries while the first process loads its own and computes. Whatever it cannot do,
for whatever reason, is done in the first, which then gives the true error. So it has nothing to
tell the user, and its standard error goes nowhere: not even the traceback of a Ctrl+C, which a
console sends to both processes, can be seen.
"""

import pickle  # nosec B403 # only between our own two processes
import subprocess  # nosec B404 # starts only this same Python
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pkgutil import resolve_name
from typing import IO, NamedTuple, cast

# Its arguments are the function to warm up with, and then the first process's import path.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from ugsolar_gis.second_process import serve; serve(sys.argv[1])"
)
_DONE = b"done\n"


class _Call(NamedTuple):
    function: Callable[..., object]
    arguments: tuple[object, ...]

    def make(self) -> None:
        self.function(*self.arguments)


class _SecondProcess:
    """Takes calls on its standard input, and answers on its standard output as each is made."""

    def __init__(self, warm_up: str) -> None:
        python = [sys.executable, "-X", f"utf8={sys.flags.utf8_mode}"]
        if sys.flags.isolated:  # as under QGIS, whose own Python's settings must not reach it
            python.append("-I")
        self._process = subprocess.Popen(  # nosec B603
            [*python, "-c", _PROGRAM, warm_up, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._calls = cast(IO[bytes], self._process.stdin)
        self._answers = cast(IO[bytes], self._process.stdout)
        self._is_stopped = False

    def send(self, call: _Call) -> None:
        """Ask for a call to be made."""
        if self._is_stopped:
            return
        with suppress(OSError):  # it has ended, and will not answer either
            pickle.dump(call, self._calls)
            self._calls.flush()

    def wait_for_call(self) -> bool:
        """Wait for the oldest call that is not yet answered, and tell whether it was made."""
        return not self._is_stopped and self._answers.readline() == _DONE

    def stop(self) -> None:
        """End the process, and wait until it can write no more."""
        if self._is_stopped:
            return
        self._is_stopped = True
        self._process.kill()
        with suppress(OSError):  # part of a call may be left unsent
            self._calls.close()
        # On Windows, what was killed may be a virtual environment's launcher, whose Python ends
        # a moment later. The pipe closes only then.
        self._answers.read()
        self._answers.close()
        self._process.wait()


_second_process: ContextVar[_SecondProcess | None] = ContextVar("second_process", default=None)


@contextmanager
def keep_second_process(warm_up: str) -> Iterator[None]:
    """Keep a second process for the block. It begins with the function ``module:name``."""
    try:
        second = _SecondProcess(warm_up)
    except OSError:  # the first process then does everything
        second = None
    token = _second_process.set(second)
    try:
        yield
    finally:
        _second_process.reset(token)
        if second is not None:
            second.stop()


@contextmanager
def in_second_process(*, worthwhile: bool = True) -> Iterator[Callable[..., None]]:
    """Yield a function that hands a call to any second process. On leaving, all have been made.

    The process serves one such block. If that is not ``worthwhile``, it is ended at once.
    """
    second = _second_process.get()
    if second is not None and not worthwhile:
        second.stop()
    unmade: deque[_Call] = deque()

    def hand_over(function: Callable[..., object], *arguments: object) -> None:
        call = _Call(function, arguments)
        unmade.append(call)
        if second is not None:
            second.send(call)

    try:
        yield hand_over
        while unmade and second is not None and second.wait_for_call():
            unmade.popleft()
    finally:
        if second is not None:
            second.stop()  # before its folder is moved or removed
    for call in unmade:
        call.make()


def serve(warm_up: str) -> None:
    """Be the second process: make calls until one fails, or the first process has gone."""
    resolve_name(warm_up)()
    while True:
        pickle.load(sys.stdin.buffer).make()  # nosec B301
        sys.stdout.buffer.write(_DONE)
        sys.stdout.buffer.flush()
