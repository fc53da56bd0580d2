"""A user's raster as clean values on longitude and latitude, by period."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.inputs.rasters.resample import View
from ugsolar_gis.inputs.rasters.stored_grid import Grid
from ugsolar_gis.inputs.time.means import Gaps, average_by_day, without_impossible_light
from ugsolar_gis.inputs.time.rates import Rates
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, WORST, Period

_WHOLE_YEAR = 0  # in place of a month's number
_VALUES_AT_ONCE = 4_000_000  # how many are read in one go, to bound the memory used
_TILE_CELLS = 256  # across the tiles by which scattered points are read


class _Spans(NamedTuple):
    """Stretches of time of a day or more, each with a window of mean values."""

    days: np.ndarray
    means: np.ndarray


@dataclass(frozen=True, eq=False)
class Raster:
    """The window of a raster around some zones.

    With ``rates`` it is read as an amount a day: kWh/m² of GHI, or kWh/kWp. Otherwise it is read
    as it is, in ``unit``.
    """

    grid: Grid
    frame: Frame
    view: View
    steps: pd.DataFrame  # the time and length of each band
    quantity: str | None = None  # None for plain values of an unknown kind
    unit: str = "unknown"
    rates: Rates | None = None
    ready_means: Mapping[int, np.ndarray] = field(default_factory=dict)  # by month, if a series

    @property
    def is_sub_daily(self) -> bool:
        """Whether its usual step is shorter than a day."""
        return bool(self.steps["days"].median() < 1)

    @cached_property
    def runs_by_month(self) -> dict[int, list[np.ndarray]]:
        """The steps of each month, and of whole years, in a run for each year."""
        steps = self.steps.fillna({"year": 0, "month": _WHOLE_YEAR})
        # The lone stamp that ends a month's last hour is not the next month.
        fewest_steps = 2 if self.is_sub_daily else 1
        runs: dict[int, list[np.ndarray]] = {}
        for (month, _year), run in steps.groupby(["month", "year"]).indices.items():
            if len(run) >= fewest_steps:
                runs.setdefault(int(month), []).append(run)
        return runs

    @property
    def months(self) -> list[Period]:
        """The months for which it has values."""
        return [month for month in MONTHS if month.month in self.runs_by_month]

    @property
    def has_all_months(self) -> bool:
        """Whether it has all twelve months."""
        return len(self.months) == 12

    @property
    def default_period(self) -> Period:
        """What it is read for when no period is asked: the year, or its only month."""
        has_only_one_month = len(self.months) == 1 and _WHOLE_YEAR not in self.runs_by_month
        return self.months[0] if has_only_one_month else ANNUAL

    def has_period(self, period: Period) -> bool:
        """Tell whether it has values for a period."""
        if self.has_all_months and len(period.days) > 1:  # twelve months give all but a single day
            return True
        if period == ANNUAL:
            return _WHOLE_YEAR in self.runs_by_month
        return period in self.months

    def check_period(self, period: Period) -> None:
        """Raise an error if it has no values for a period."""
        if not self.has_period(period):
            names = join_briefly((month.name for month in self.months), 12)
            fix = f"Use `period` with one of: {names}." if names else "Leave it out."
            raise UgsolarError(
                f"{self.grid.name} has no values for the period '{period.name}'. {fix}"
            )

    def read(self, period: Period, rows: slice, cols: slice) -> np.ndarray:
        """Read the period's mean in a window of the frame."""
        if period.month is not None:
            return self.month_mean(period.month, rows, cols)
        if not self.has_all_months:
            return self.month_mean(_WHOLE_YEAR, rows, cols)
        if period == WORST:
            lowest = np.array(np.inf)
            for month in MONTHS:
                lowest = np.minimum(lowest, self.read(month, rows, cols))
            return lowest
        annual_mean = np.array(0.0)
        for month in MONTHS:
            annual_mean = annual_mean + self.read(month, rows, cols) * len(month.days) / 365
        return annual_mean

    def read_at(self, period: Period, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """Read the period's mean in the cells that hold some points, tile by tile; NaN outside."""
        row, col = self.frame.cells_at(lat, lon)
        is_inside = row >= 0
        tile_of_point = row // _TILE_CELLS * self.frame.cols + col // _TILE_CELLS
        values = np.full(len(row), np.nan)
        for tile in np.unique(tile_of_point[is_inside]):
            in_tile = is_inside & (tile_of_point == tile)
            rows, cols = row[in_tile], col[in_tile]
            top, left = rows.min(), cols.min()
            window = self.read(period, slice(top, rows.max() + 1), slice(left, cols.max() + 1))
            values[in_tile] = window[rows - top, cols - left]
        return values

    def month_mean(
        self, month: int, rows: slice, cols: slice, gaps: Gaps | None = None
    ) -> np.ndarray:
        """Read a month's mean over all its years, and count what is left out in any ``gaps``."""
        if month in self.ready_means:
            return self.ready_means[month][rows, cols]
        if gaps is None:
            gaps = Counter()
        return self.view(partial(self._mean_of_own_cells, month, gaps), rows, cols)

    def _mean_of_own_cells(self, month: int, gaps: Gaps, rows: slice, cols: slice) -> np.ndarray:
        """Average a month in a window of the grid's own cells, weighting each span by its days."""
        runs = self.runs_by_month[month]
        if len(runs) == 1 and len(runs[0]) == 1:  # one step is its own mean
            return self._read_spans(runs[0], rows, cols, gaps).means[0]
        height = rows.stop - rows.start
        width = cols.stop - cols.start
        total = np.zeros((height, width))
        days_with_data = np.zeros((height, width))
        for run in runs:
            strip_height = max(_VALUES_AT_ONCE // (len(run) * width), 1)
            for top in range(0, height, strip_height):
                bottom = min(top + strip_height, height)
                strip = slice(rows.start + top, rows.start + bottom)
                days, means = self._read_spans(run, strip, cols, gaps)
                total[top:bottom] += np.tensordot(days, np.nan_to_num(means), axes=1)
                days_with_data[top:bottom] += np.tensordot(days, ~np.isnan(means), axes=1)
        return total / np.where(days_with_data == 0, np.nan, days_with_data)

    def _read_spans(self, run: np.ndarray, rows: slice, cols: slice, gaps: Gaps) -> _Spans:
        """Read a run of steps as whole days, or as they are if they are a day or longer."""
        read = partial(self.grid.values, rows=rows, cols=cols, gaps=gaps)
        values = read(run) if self.rates is None else self.rates.read_rates(read, run)
        step_days = self.steps["days"].to_numpy()[run]
        if step_days[0] >= 1:
            if self.rates is not None:
                values = without_impossible_light(values, gaps)
            return _Spans(step_days, values)
        means = average_by_day(
            self.steps.iloc[run], values, "state" if self.rates is None else "light", gaps
        )
        return _Spans(np.ones(len(means)), means)
