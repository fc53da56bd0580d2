"""The ``ugsolar`` command: parse, call one job, print."""

import sys

from ugsolar_gis.cli.commands import app
from ugsolar_gis.cli.startup import own_process


def main() -> None:
    """Run the command that was typed, and exit."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # pipes on Windows default to a legacy code page
            stream.reconfigure(encoding="utf-8", errors="replace")
    with own_process():
        # On Windows, Typer would expand * and $ in what was typed, even inside quotes.
        app(prog_name="ugsolar", windows_expand_args=False)
