"""A result at a glance, for a notebook."""

from collections.abc import Sequence

import pandas as pd

from ugsolar_gis.outputs.templating import load_template

_MOST_ROWS = 10


def summary_html(title: str, table: pd.DataFrame, remarks: Sequence[str], more: str) -> str:
    """Show a table's first rows with some remarks. ``more`` names the result's attributes."""
    shown = pd.DataFrame(table.head(_MOST_ROWS)).dropna(axis="columns", how="all")
    return load_template("summary.html").render(
        title=title,
        table=shown.to_html(index=False, border=0, na_rep="–", float_format=_figure_text),
        hidden=len(table) - len(shown),
        remarks=remarks,
        more=more,
    )


def _figure_text(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
