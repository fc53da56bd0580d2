"""Warnings and progress, passed up from any layer without extra arguments."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ugsolar_gis.errors import UgsolarWarning

Listener = Callable[[str, float], None]

_logs: ContextVar[tuple[list[str], ...]] = ContextVar("logs", default=())
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_speller: ContextVar[Callable[[str], str]] = ContextVar("speller", default=str)


def spelt(message: str) -> str:
    """A message with its options named as the user's front end names them."""
    return _speller.get()(message)


@contextmanager
def spelling(speller: Callable[[str], str]) -> Iterator[None]:
    """Have ``speller`` respell the warnings and notes made inside the block."""
    token = _speller.set(speller)
    try:
        yield
    finally:
        _speller.reset(token)


def warn(message: str) -> None:
    """Issue a warning, once per job, and record it for the job's ``run.json``."""
    logs, message = _logs.get(), spelt(message)
    if not any(message in log for log in logs):
        warnings.warn(message, UgsolarWarning, stacklevel=2)
    for log in logs:
        if message not in log:
            log.append(message)


@contextmanager
def recording() -> Iterator[list[str]]:
    """Collect the warnings issued inside the block."""
    log: list[str] = []
    token = _logs.set((*_logs.get(), log))
    try:
        yield log
    finally:
        _logs.reset(token)


def progress(stage: str, fraction: float = 0.0) -> None:
    """Tell the listener, if there is one, how far a stage has come."""
    if listener := _listener.get():
        listener(stage, fraction)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the progress made inside the block to ``listener``."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def quietly() -> Iterator[None]:
    """Silence the warnings of a block that repeats work already reported on."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UgsolarWarning)
        token = _logs.set(())
        try:
            yield
        finally:
            _logs.reset(token)
