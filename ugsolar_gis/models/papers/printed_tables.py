"""The papers' tables, as printed."""

import csv
from functools import cache
from pathlib import Path

from ugsolar_gis.models.chain import Box


@cache
def printed_table(name: str) -> dict[str, dict[str, str]]:
    """Read a table of ``data``, keyed by its first column. Lines that start with # are notes."""
    text = (Path(__file__).parent / "data" / f"{name}.csv").read_text(encoding="utf-8")
    lines = [line for line in text.splitlines() if not line.startswith("#")]
    header, *rows = csv.reader(lines)
    columns = header[1:]
    return {key: dict(zip(columns, cells, strict=True)) for key, *cells in rows}


def printed_numbers(name: str, key: str, prefix: str = "") -> list[float]:
    """Read one row's numbers in the columns that start with ``prefix``. A blank is a term of 0."""
    row = printed_table(name)[key]
    return [float(value or 0) for column, value in row.items() if column.startswith(prefix)]


def study_box(scope: str) -> Box:
    """Give the box that the papers use for the nation or a region."""
    west, south, east, north = printed_numbers("study_boxes", scope)
    return west, south, east, north
