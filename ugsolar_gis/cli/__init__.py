"""The ``ugsolar`` command: parse, call one job, print."""

from ugsolar_gis.cli.commands import app


def main() -> None:
    app(prog_name="ugsolar")
