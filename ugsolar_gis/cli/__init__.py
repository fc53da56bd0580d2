"""The ``ugsolar`` command: parse, call one job, print."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy

import typer

from ugsolar_gis.cli.commands import app
from ugsolar_gis.second_process import standing_by


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # pipes on Windows default to a legacy code page
            stream.reconfigure(encoding="utf-8", errors="replace")
    with _lean_process(sys.argv[1:]):
        # On Windows, Typer would expand * and $ in what was typed, even inside quotes.
        _trimmed(app, sys.argv[1:])(prog_name="ugsolar", windows_expand_args=False)


@contextmanager
def _lean_process(words: list[str]) -> Iterator[None]:
    """Savings that only a program that owns its process may make."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our own threads fill the cores
    gc.set_threshold(100_000)  # imports make many objects and no garbage
    typed = " ".join(words)  # a wrong guess only costs time
    drawn = words[:1] == ["map"] and ("--only" not in typed or "report" in typed)
    try:
        with standing_by("ugsolar_gis.outputs.printed:warm_up" * (drawn and "--help" not in words)):
            yield
    finally:
        gc.freeze()  # or the exit would search them all again


def _trimmed(group: typer.Typer, words: list[str]) -> typer.Typer:
    """A copy in which the commands not typed have no flags, which are slow to build."""
    lean = copy(group)
    lean.registered_commands = [copy(command) for command in group.registered_commands]
    for command in lean.registered_commands:
        name = command.name or getattr(command.callback, "__name__", "")
        if name not in words:
            command.name, command.help = name, command.help or command.callback.__doc__
            command.callback = lambda: None
    lean.registered_groups = [copy(inner) for inner in group.registered_groups]
    for inner in lean.registered_groups:
        inner.typer_instance = inner.typer_instance and _trimmed(inner.typer_instance, words)
    return lean
