"""The report's charts, as ``macros.html`` draws them. Matplotlib took a tenth of a map's time."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.round_steps import nearest_round_step
from ugsolar_gis.outputs import palette
from ugsolar_gis.outputs.wording import shorten_text
from ugsolar_gis.solar.units import with_unit

# Of the plot, in SVG units.
_WIDTH = 400
_HEIGHT = 200
_STEPS_ON_AN_AXIS = 4.5  # about so many


class Axis(NamedTuple):
    """One axis of a chart, with the text of each tick."""

    title: str
    low: float
    high: float
    ticks: dict[float, str]

    def share(self, values: np.ndarray | float) -> np.ndarray:
        """Tell how far along it values lie, from 0 to 1."""
        return (np.asarray(values, float) - self.low) / (self.high - self.low)


class Curve(NamedTuple):
    """One line of a chart, with its name in the legend."""

    name: str
    colour: str
    points: np.ndarray  # rows of x and y, as are the next two
    dots: np.ndarray = np.empty((0, 2))
    stretch: np.ndarray = np.empty((0, 2))  # a part to draw thick


class Chart(NamedTuple):
    """Some curves on one pair of axes."""

    x: Axis
    y: Axis
    curves: list[Curve]
    width: int = _WIDTH
    height: int = _HEIGHT

    def positions(self, points: np.ndarray) -> list[tuple[float, float]]:
        """Place the points that have values, from the plot's upper left corner."""
        x, y = points[np.isfinite(points).all(axis=1)].T
        across = self.width * self.x.share(x)
        down = self.height * (1 - self.y.share(y))
        return list(zip(across.round(1).tolist(), down.round(1).tolist(), strict=True))


def _round_axis(title: str, low: float, high: float) -> Axis:
    """Make an axis with a few round ticks."""
    has_length = high - low > 1e-6 * abs(high)
    if not has_length:
        margin = 1 if high == 0 else 0.05 * abs(high)
        low, high = low - margin, high + margin
    step = nearest_round_step((high - low) / _STEPS_ON_AN_AXIS)
    ticks = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    _, _, step_decimals = f"{step:.12f}".rstrip("0").partition(".")
    digits = len(step_decimals)
    # The "z" writes a negative zero as 0.
    return Axis(title, low, high, {tick: f"{tick:z,.{digits}f}" for tick in ticks.tolist()})


def _region_colours(result: IsodoseMap) -> dict[str, str]:
    """Colour the largest regions, as many as there are colours."""
    regions = result.regions.nlargest(len(palette.SERIES), "area_km2").sort_index()
    names = regions.loc[regions["area_km2"] > 0, "region"]
    return dict(zip(names, palette.SERIES, strict=False))


def _region_label(result: IsodoseMap, region: str) -> str:
    return shorten_text(result.area.region_label(region), 24)


def monthly_chart(result: IsodoseMap, profile: pd.DataFrame) -> Chart:
    """Chart each region's irradiation by month. ``profile`` has a row for each district."""
    curves = []
    all_means = []
    for region, colour in _region_colours(result).items():
        districts = result.districts[result.districts["region"] == region]
        ghi = np.ma.masked_invalid(profile.loc[districts["district"]].to_numpy())
        means = np.ma.average(ghi, axis=0, weights=districts["area_km2"].to_numpy())
        means = np.ma.filled(means, np.nan)
        points = np.column_stack([np.arange(12), means])
        curves.append(Curve(_region_label(result, region), colour, points, dots=points))
        all_means.append(means)
    months = Axis("", -0.4, 11.4, {i: month[:3] for i, month in enumerate(profile.columns)})
    lowest, highest = np.nanmin(all_means), np.nanmax(all_means)
    return Chart(months, _round_axis("GHI, kWh/m²/day", lowest - 0.1, highest + 0.1), curves)


def supply_chart(sites: pd.DataFrame, label: str) -> Chart:
    """Chart cost against the capacity that is available at or below it."""
    cheapest_first = sites.dropna(subset="lcoe_usd_mwh").sort_values("lcoe_usd_mwh")
    cumulative_mw = np.append(0, cheapest_first["capacity_mw"].cumsum())
    # The last hundredth is scraps, whose spurs cost more than their plants.
    count = max(int(np.searchsorted(cumulative_mw, 0.99 * cumulative_mw[-1])), 1)
    costs = cheapest_first["lcoe_usd_mwh"].to_numpy()[:count]
    # Each site is a level step, from the capacity before it to that with it.
    step_ends_mw = np.column_stack([cumulative_mw[:count], cumulative_mw[1 : count + 1]]).ravel()
    points = np.column_stack([step_ends_mw, costs.repeat(2)])
    return Chart(
        _round_axis("Cumulative capacity, MW", 0, cumulative_mw[count]),
        _round_axis("LCOE, USD/MWh", 0.95 * costs[0], 1.05 * costs[-1]),
        [Curve(label, palette.SERIES[0], points)],
    )


def area_chart(result: IsodoseMap) -> Chart:
    """Chart each region's area at or above a level, thick within the error of its threshold."""
    regions = result.regions.set_index("region")
    curves = []
    all_points = []
    for region, colour in _region_colours(result).items():
        row = regions.loc[region]
        curve = result.area_curve[result.area_curve["region"] == region]
        points = curve[["level", "area_km2"]].to_numpy()
        dot = np.array([[row["threshold"], row["concentrated_km2"]]])
        is_within_error = np.abs(curve["level"].to_numpy() - row["threshold"]) <= row["error"]
        name = _region_label(result, region)
        curves.append(Curve(name, colour, points, dots=dot, stretch=points[is_within_error]))
        all_points += [points, dot]
    levels, km2 = np.concatenate(all_points).T
    level_title = with_unit("Level", result.unit, link=", ")
    return Chart(
        _round_axis(level_title, np.nanmin(levels), np.nanmax(levels)),
        _round_axis("Area at or above it, km²", 0, 1.05 * np.nanmax(km2)),
        curves,
    )
