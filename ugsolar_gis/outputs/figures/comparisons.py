"""Plots of models against observations."""

import math
from itertools import cycle
from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from ugsolar_gis.jobs.stations.fitting import FittedModel
from ugsolar_gis.jobs.stations.validation import Comparison
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.figures.drawing import new_figure, users_axes
from ugsolar_gis.outputs.wording import shorten_text
from ugsolar_gis.solar.periods import MONTH_NAMES
from ugsolar_gis.solar.units import pretty_unit

_VARIABLE_NAMES = {"ghi": "GHI", "sunshine_h": "sunshine"}
_TARGET_LABELS = {
    "kt": "clearness index",
    "ghi": "GHI, kWh/m²/day",
    "sunshine_h": "sunshine, h/day",
}
_MOST_DOTS = 5000
_MOST_LARGE_DOTS = 199
_CLEARNESS_BINS = 50  # from 0 to 1
_DPI = 140


def write_validation(result: Comparison, folder: Path) -> None:
    """Write scatter.png, and monthly.png and clearness.png where the data allow."""
    pairs = result.pairs
    scored_pairs = _scored_pairs(result)
    colours = _model_colours(result)
    _write_scatter(scored_pairs, result.metrics, colours, folder / "scatter.png")
    if pairs["month"].notna().any():
        _write_means(pairs, pairs["month"], "Mean by month", colours, folder / "monthly.png")
    if scored_pairs["kt"].notna().any():
        bins = (scored_pairs["kt"] * _CLEARNESS_BINS).round() / _CLEARNESS_BINS
        title = "Mean by observed clearness index"
        _write_means(scored_pairs, bins, title, colours, folder / "clearness.png")


def plot_validation(result: Comparison, axes: Axes | None) -> Axes:
    """Plot predictions against observations, for the models of the same variable as the first."""
    scored_pairs = _scored_pairs(result)
    scored_pairs = scored_pairs[scored_pairs["variable"] == scored_pairs["variable"].iloc[0]]
    colours = _model_colours(result)
    with users_axes(axes, 5, 5) as axes:
        for model, rows in scored_pairs.groupby("model", sort=False):
            _draw_dots(axes, rows, colours[model], _model_label(model))
        _make_square(axes, scored_pairs, _variable_label(scored_pairs))
        axes.set_title(f"Against {shorten_text(result.reference, 40)}")
        axes.legend(markerscale=2)
        return axes


def plot_fit(result: FittedModel, axes: Axes | None) -> Axes:
    """Plot a fitted model's predictions against the observations that it was fitted to."""
    rows = pd.DataFrame(
        {"observed": result.scored_fit.observed, "predicted": result.scored_fit.fitted}
    )
    with users_axes(axes, 5, 5) as axes:
        _draw_dots(axes, rows, palette.SERIES[0])
        margin = 0.03 * rows["observed"].max()
        _make_square(axes, rows, _TARGET_LABELS[result.target], margin)
        axes.set_title(f"{result.form}, on the rows that it was fitted to")
        return axes


def _scored_pairs(result: Comparison) -> pd.DataFrame:
    """Select the annual pairs if there are any, or else all."""
    annual = result.pairs[result.pairs["month"].isna()]
    return annual if len(annual) else result.pairs


def _model_colours(result: Comparison) -> dict[str, str]:
    colours = palette.SERIES[:-1]  # the last is black, which is kept for the observations
    return dict(zip(result.metrics["model"], cycle(colours), strict=False))


def _model_label(model: str) -> str:
    # Without the space, matplotlib would leave a name that starts with "_" out of the legend.
    return f" {shorten_text(model, 30)}"


def _variable_label(rows: pd.DataFrame) -> str:
    name = _VARIABLE_NAMES[rows["variable"].iloc[0]]
    unit = pretty_unit(rows["unit"].iloc[0])
    return f"{name}, {unit}"


def _draw_dots(axes: Axes, rows: pd.DataFrame, colour: str, label: str = "") -> None:
    """Draw a dot for each row, or for an even sample of very many."""
    step = math.ceil(len(rows) / _MOST_DOTS)
    shown = rows.iloc[::step]
    if len(shown) <= _MOST_LARGE_DOTS:
        size, alpha = 18, 0.8
    else:
        size, alpha = 5, 0.35
    axes.scatter(
        shown["observed"], shown["predicted"], size, colour, alpha=alpha, linewidth=0, label=label
    )


def _make_square(axes: Axes, rows: pd.DataFrame, label: str, margin: float = 0.2) -> None:
    """Set equal axes around the rows, and draw the line of agreement."""
    values = rows[["observed", "predicted"]]
    span = [values.min(axis=None) - margin, values.max(axis=None) + margin]
    axes.plot(span, span, color=palette.MUTED, linewidth=0.8)
    axes.set(xlim=span, ylim=span, aspect="equal")
    axes.set(xlabel=f"Observed {label}", ylabel=f"Predicted {label}")


def _write_scatter(
    pairs: pd.DataFrame, metrics: pd.DataFrame, colours: dict[str, str], path: Path
) -> None:
    """Save predictions against observations, in a panel for each model."""
    panels_across = 2 if len(metrics) == 4 else min(len(metrics), 3)
    panels_down = math.ceil(len(metrics) / panels_across)
    with new_figure(4.2 * panels_across, 4.7 * panels_down, constrained=True) as fig:
        for i, score in enumerate(metrics.itertuples(), 1):
            axes = fig.add_subplot(panels_down, panels_across, i)
            rows = pairs[pairs["model"] == score.model]
            _draw_dots(axes, rows, colours[score.model])
            _make_square(axes, pairs[pairs["variable"] == score.variable], _variable_label(rows))
            axes.set_title(shorten_text(score.model, 36), weight="bold")
            summary = f"RMSE {score.rmse:.3f}\nbias {score.mbe:+.3f}\nn = {score.n:,}"
            fitted_to = getattr(score, "fitted_to", None)
            if fitted_to:
                summary += f"\nFitted to {fitted_to},\nwhich cannot test it"
            axes.text(0.04, 0.96, summary, transform=axes.transAxes, va="top")
        fig.savefig(path, dpi=_DPI)


def _write_means(
    pairs: pd.DataFrame, bins: pd.Series, title: str, colours: dict[str, str], path: Path
) -> None:
    """Save the mean prediction and observation in each bin, in a panel for each variable."""
    variables = pairs.groupby("variable", sort=False)
    with new_figure(8, 4.2 * len(variables), constrained=True) as fig:
        for i, (_, rows) in enumerate(variables, 1):
            axes = fig.add_subplot(len(variables), 1, i, title=title, ylabel=_variable_label(rows))
            for model, model_rows in rows.groupby("model", sort=False):
                predicted = model_rows["predicted"].groupby(bins).mean()
                axes.plot(predicted, ".-", color=colours[model], label=_model_label(model))
            model_with_most_rows = rows["model"].mode()[0]
            observed = rows.loc[rows["model"] == model_with_most_rows, "observed"]
            axes.plot(observed.groupby(bins).mean(), "o", color="black", label=" observed")
            if bins.name == "month":
                axes.set_xticks(range(1, 13), [name[:3] for name in MONTH_NAMES])
            axes.grid(alpha=0.25)
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        fig.savefig(path, dpi=_DPI)
