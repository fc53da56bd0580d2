"""Plots of models against observations."""

from itertools import cycle
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from ugsolar_gis.jobs.stations.fitting import FittedModel
from ugsolar_gis.jobs.stations.validation import Comparison
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import figure, users_axes
from ugsolar_gis.outputs.wording import shortened
from ugsolar_gis.solar.periods import MONTH_NAMES
from ugsolar_gis.solar.units import pretty

_NAMES = {"ghi": "GHI", "sunshine_h": "sunshine"}
_TARGETS = {"kt": "clearness index", "ghi": "GHI, kWh/m²/day", "sunshine_h": "sunshine, h/day"}
_MOST_POINTS = 5000


def write_validation(result: Comparison, folder: Path) -> None:
    """Write scatter.png, and monthly.png and clearness.png where the data allow."""
    pairs, (scored, colours) = result.pairs, _scored(result)
    _scatter(scored, result.metrics, colours, folder / "scatter.png")
    if pairs["month"].notna().any():
        _by(pairs, pairs["month"], "Mean by month", colours, folder / "monthly.png")
    if scored["kt"].notna().any():
        steps = (scored["kt"] * 50).round() / 50
        _by(scored, steps, "Mean by observed clearness index", colours, folder / "clearness.png")


def plot_validation(result: Comparison, axes: Axes | None) -> Axes:
    """The models that predict the same variable as the first."""
    scored, colours = _scored(result)
    scored = scored[scored["variable"] == scored["variable"].iloc[0]]
    with users_axes(axes, 5, 5) as axes:
        for model, rows in scored.groupby("model", sort=False):
            _dots(axes, rows, colours[model], f" {shortened(model, 30)}")
        _square(axes, scored, _label(scored))
        axes.set_title(f"Against {shortened(result.reference, 40)}")
        axes.legend(markerscale=2)
        return axes


def plot_fit(result: FittedModel, axes: Axes | None) -> Axes:
    rows = pd.DataFrame({"observed": result.scored.observed, "predicted": result.scored.fitted})
    with users_axes(axes, 5, 5) as axes:
        _dots(axes, rows, palette.SERIES[0])
        _square(axes, rows, _TARGETS[result.target], margin=0.03 * rows["observed"].max())
        axes.set_title(f"{result.form}, on the rows that it was fitted to")
        return axes


def _scored(result: Comparison) -> tuple[pd.DataFrame, dict[str, str]]:
    """The annual pairs if there are any, and each model's colour."""
    annual = result.pairs[result.pairs["month"].isna()]
    colours = dict(zip(result.metrics["model"], cycle(palette.SERIES[:-1]), strict=False))
    return annual if len(annual) else result.pairs, colours


def _dots(axes: Axes, rows: pd.DataFrame, colour: str, label: str = "") -> None:
    shown = rows.iloc[:: -(-len(rows) // _MOST_POINTS)]
    size, alpha = (18, 0.8) if len(shown) < 200 else (5, 0.35)
    axes.scatter(
        shown["observed"], shown["predicted"], size, colour, alpha=alpha, lw=0, label=label
    )


def _square(axes: Axes, rows: pd.DataFrame, label: str, margin: float = 0.2) -> None:
    """Equal axes around the rows, with the line of agreement."""
    values = rows[["observed", "predicted"]]
    span = [values.min(axis=None) - margin, values.max(axis=None) + margin]
    axes.plot(span, span, color=palette.MUTED, linewidth=0.8)
    axes.set(xlim=span, ylim=span, aspect="equal")
    axes.set(xlabel=f"Observed {label}", ylabel=f"Predicted {label}")


def _label(rows: pd.DataFrame) -> str:
    return f"{_NAMES[rows['variable'].iloc[0]]}, {pretty(rows['unit'].iloc[0])}"


def _scatter(
    pairs: pd.DataFrame, metrics: pd.DataFrame, colours: dict[str, str], path: Path
) -> None:
    across = 2 if len(metrics) == 4 else min(len(metrics), 3)
    down = -(-len(metrics) // across)
    with figure(4.2 * across, 4.7 * down, constrained=True) as fig:
        for i, row in enumerate(metrics.itertuples(), 1):
            axes, rows = fig.add_subplot(down, across, i), pairs[pairs["model"] == row.model]
            _dots(axes, rows, colours[row.model])
            _square(axes, pairs[pairs["variable"] == row.variable], _label(rows))
            axes.set_title(shortened(row.model, 36), weight="bold")
            summary = f"RMSE {row.rmse:.3f}\nbias {row.mbe:+.3f}\nn = {row.n:,}"
            if source := getattr(row, "fitted_to", ""):
                summary += f"\nFitted to {source},\nwhich cannot test it"
            axes.text(0.04, 0.96, summary, transform=axes.transAxes, va="top")
        fig.savefig(path, dpi=140)


def _by(
    pairs: pd.DataFrame, key: pd.Series, title: str, colours: dict[str, str], path: Path
) -> None:
    """Mean prediction and observation against ``key``, one panel per variable."""
    variables = pairs.groupby("variable", sort=False)
    with figure(8, 4.2 * len(variables), constrained=True) as fig:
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
