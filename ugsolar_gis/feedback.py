"""Warnings, readings and progress, passed up from any layer without extra arguments."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ugsolar_gis.errors import UgsolarWarning
from ugsolar_gis.journal import Journal, Use

Listener = Callable[[str, float], None]

_journals: ContextVar[tuple[Journal, ...]] = ContextVar("journals", default=())
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_speller: ContextVar[Callable[[str], str]] = ContextVar("speller", default=str)


def respell(message: str) -> str:
    """Name the options in a message as the user's front end names them."""
    return _speller.get()(message)


@contextmanager
def respelling_with(speller: Callable[[str], str]) -> Iterator[None]:
    """Have ``speller`` respell the warnings and notes made inside the block."""
    token = _speller.set(speller)
    try:
        yield
    finally:
        _speller.reset(token)


def warn(message: str) -> None:
    """Issue a warning, once per job, and record it for the job's ``run.json``."""
    journals = _journals.get()
    message = respell(message)
    if not any(message in journal.warnings for journal in journals):
        warnings.warn(message, UgsolarWarning, stacklevel=2)
    for journal in journals:
        if message not in journal.warnings:
            journal.warnings.append(message)


def report_use(source: str, part: str | None, meaning: str, unit: str | None = None) -> None:
    """Record that a ``part`` of the input ``source``, or all of it, was taken for ``meaning``."""
    use = Use(part, meaning, unit)
    for journal in _journals.get():
        uses = journal.uses.setdefault(source, [])
        if use not in uses:
            uses.append(use)


def report_parts(source: str, parts: Iterable[str]) -> None:
    """Record an input's columns, fields or files, so that those never used can be named."""
    names = list(parts)
    for journal in _journals.get():
        journal.parts[source] = names


@contextmanager
def keeping_journal() -> Iterator[Journal]:
    """Collect the warnings and readings reported inside the block."""
    journal = Journal()
    token = _journals.set((*_journals.get(), journal))
    try:
        yield journal
    finally:
        _journals.reset(token)


def progress(stage: str, fraction: float = 0.0) -> None:
    """Tell the listener, if there is one, how far a stage has come."""
    if listener := _listener.get():
        listener(stage, fraction)


@contextmanager
def sending_progress_to(listener: Listener) -> Iterator[None]:
    """Send the progress made inside the block to ``listener``."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def without_feedback() -> Iterator[None]:
    """Silence the warnings and readings of a block that repeats work already reported on."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UgsolarWarning)
        token = _journals.set(())
        try:
            yield
        finally:
            _journals.reset(token)
