"""The papers' tables, as printed."""

import csv
from functools import cache
from pathlib import Path

from ugsolar_gis.models.chain import Box


@cache
def printed_table(name: str) -> dict[str, dict[str, str]]:
    """A table of ``data``, keyed by its first column. Lines that start with # are notes."""
    text = (Path(__file__).parent / "data" / f"{name}.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    return {row[0]: dict(zip(header[1:], row[1:], strict=True)) for row in rows}


def printed_numbers(name: str, key: str, prefix: str = "") -> list[float]:
    """The numbers of one row whose columns start with ``prefix``; blanks are absent terms."""
    row = printed_table(name)[key]
    return [float(value or 0) for column, value in row.items() if column.startswith(prefix)]


def study_box(scope: str) -> Box:
    """The lat/lon box that the papers use for the nation or a region."""
    west, south, east, north = printed_numbers("study_boxes", scope)
    return west, south, east, north
