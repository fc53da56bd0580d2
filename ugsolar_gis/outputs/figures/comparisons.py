"""Plots of models against observations."""

from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import figure, shortened
from ugsolar_gis.solar.periods import MONTH_NAMES
from ugsolar_gis.solar.units import pretty

if TYPE_CHECKING:
    from ugsolar_gis.jobs.stations.validation import Validation

_NAMES = {"ghi": "GHI", "sunshine_h": "sunshine"}
_MOST_POINTS = 5000


def draw_validation(result: "Validation", folder: Path) -> None:
    """Write scatter.png, and monthly.png and clearness.png where the data allow."""
    pairs = result.pairs
    colours = dict(zip(result.metrics["model"], cycle(palette.SERIES[:-1]), strict=False))
    annual = pairs[pairs["month"].isna()]
    scored = annual if len(annual) else pairs
    _scatter(scored, result.metrics, colours, folder / "scatter.png")
    if pairs["month"].notna().any():
        _by(pairs, pairs["month"], "Mean by month", colours, folder / "monthly.png")
    if scored["kt"].notna().any():
        steps = (scored["kt"] * 50).round() / 50
        _by(scored, steps, "Mean by observed clearness index", colours, folder / "clearness.png")


def _label(rows: pd.DataFrame) -> str:
    return f"{_NAMES[rows['variable'].iloc[0]]}, {pretty(rows['unit'].iloc[0])}"


def _scatter(
    pairs: pd.DataFrame, metrics: pd.DataFrame, colours: dict[Any, str], path: Path
) -> None:
    across = 2 if len(metrics) == 4 else min(len(metrics), 3)
    down = -(-len(metrics) // across)
    with figure(4.2 * across, 4.7 * down, layout="constrained") as fig:
        for i, row in enumerate(metrics.itertuples(), 1):
            axes, rows = fig.add_subplot(down, across, i), pairs[pairs["model"] == row.model]
            shown = rows.iloc[:: -(-len(rows) // _MOST_POINTS)]
            size, alpha = (18, 0.8) if len(shown) < 200 else (5, 0.35)
            axes.scatter(
                shown["observed"], shown["predicted"], size, colours[row.model], alpha=alpha, lw=0
            )
            alike = pairs.loc[pairs["variable"] == row.variable, ["observed", "predicted"]]
            span = [alike.min(axis=None) - 0.2, alike.max(axis=None) + 0.2]
            axes.plot(span, span, color=palette.MUTED, linewidth=0.8)
            axes.set(xlim=span, ylim=span, aspect="equal")
            axes.set(xlabel=f"Observed {_label(rows)}", ylabel=f"Predicted {_label(rows)}")
            axes.set_title(shortened(row.model, 36), weight="bold")
            summary = f"RMSE {row.rmse:.3f}\nbias {row.mbe:+.3f}\nn = {row.n:,}"
            if source := getattr(row, "fitted_to", ""):
                summary += f"\nFitted to {source},\nwhich cannot test it"
            axes.text(0.04, 0.96, summary, transform=axes.transAxes, va="top")
        fig.savefig(path, dpi=140)


def _by(
    pairs: pd.DataFrame, key: pd.Series, title: str, colours: dict[Any, str], path: Path
) -> None:
    """Mean prediction and observation against ``key``, one panel per variable."""
    variables = pairs.groupby("variable", sort=False)
    with figure(8, 4.2 * len(variables), layout="constrained") as fig:
        for i, (_, rows) in enumerate(variables, 1):
            axes = fig.add_subplot(len(variables), 1, i, title=title, ylabel=_label(rows))
            for model, own in rows.groupby("model", sort=False):
                means = own["predicted"].groupby(key).mean()
                axes.plot(means, ".-", color=colours[model], label=f" {shortened(model, 30)}")
            fullest = rows[rows["model"] == rows["model"].mode()[0]]
            axes.plot(fullest["observed"].groupby(key).mean(), "ko", label=" observed")
            if key.name == "month":
                axes.set_xticks(range(1, 13), [name[:3] for name in MONTH_NAMES])
            axes.grid(alpha=0.25)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        fig.savefig(path, dpi=140)
