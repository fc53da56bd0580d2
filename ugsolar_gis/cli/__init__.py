"""The ``ugsolar`` command: parse, call one job, print."""

import sys

from ugsolar_gis.cli.commands import app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # pipes on Windows default to a legacy code page
            stream.reconfigure(encoding="utf-8", errors="replace")
    app(prog_name="ugsolar")
