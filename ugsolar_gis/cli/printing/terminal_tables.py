"""Tables on standard output: aligned, or as CSV or JSON."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ugsolar_gis.cli.printing.paragraphs import print_notes_aside, without_control_codes

if TYPE_CHECKING:  # these are slow to load, and --help has no need of them
    import pandas as pd

BEST_ROWS = 10
_CONSOLE_WIDTH = 1000  # characters; so wide that no table is cut


class Column(NamedTuple):
    """How a column is printed. One with a ``format`` holds figures, and is aligned right."""

    heading: str
    format: str | None = None

    def write(self, value: object) -> str:
        """Give one of its values as text."""
        return format(value, self.format or "")


def print_table(title: str, table: pd.DataFrame, columns: Mapping[str, Column]) -> None:
    """Print those of ``columns`` that have values. Nothing is ever cut to fit the terminal."""
    from rich import box
    from rich.console import Console
    from rich.table import Table

    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    cells_by_column = []
    for name, column in columns.items():
        if name in table and table[name].notna().any():
            shown.add_column(column.heading, justify="left" if column.format is None else "right")
            cells_by_column.append(_write_cells(table[name], column))
    for row in zip(*cells_by_column, strict=True):
        shown.add_row(*row)
    print(title)
    Console(width=_CONSOLE_WIDTH, markup=False, emoji=False, highlight=False).print(shown)
    print()


def _write_cells(values: pd.Series, column: Column) -> list[str]:
    """Give a column's values as text, with a dash for each that is missing."""
    import pandas as pd

    return [
        "-" if pd.isna(value) else without_control_codes(column.write(value)) for value in values
    ]


def print_rows(table: pd.DataFrame, style: str, notes: Sequence[str], explain: bool) -> None:
    """Print a table as JSON or CSV, and its notes on standard error."""
    from ugsolar_gis.outputs.files.csv_and_json import csv_text, given_columns, json_rows

    print_notes_aside(notes, explain)
    if style == "json":
        print(json.dumps(json_rows(table), indent=1, default=str))
    else:
        print(csv_text(table, exact=given_columns(table)), end="")


def uncertain_figures(
    values: pd.Series, shares: pd.Series | float, *, bare: bool = False
) -> list[str | None]:
    """Write figures rounded to their uncertainties, with those unless they are to be ``bare``."""
    import numpy as np

    from ugsolar_gis.solar.uncertainty import format_with_uncertainty, round_to_uncertainty

    write = round_to_uncertainty if bare else format_with_uncertainty
    pairs = zip(values, np.broadcast_to(shares, len(values)), strict=True)
    return [None if np.isnan(value) else write(value, share) for value, share in pairs]
