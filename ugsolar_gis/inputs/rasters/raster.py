"""A user's raster as clean values on longitude and latitude, by period."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.rasters.resample import View
from ugsolar_gis.inputs.time.means import Gaps, daily, sound_light
from ugsolar_gis.inputs.time.rates import Rates
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, WORST, Period

_YEAR = 0  # in place of a month's number
_AT_ONCE = 4_000_000  # values


@dataclass(frozen=True, eq=False)
class Raster:
    """The window of a raster around some zones.

    With ``rates`` it is read as an amount a day: kWh/m² of GHI, or kWh/kWp. Otherwise it is read
    as it is, in ``unit``.
    """

    grid: Grid
    frame: Frame
    view: View
    steps: pd.DataFrame
    quantity: str = ""
    unit: str = "unknown"
    rates: Rates | None = None
    kept: Mapping[int, np.ndarray] = field(default_factory=dict)  # means worked out ahead, by month

    @cached_property
    def parts(self) -> dict[int, list[np.ndarray]]:
        """The steps of each month, and of whole years under 0, in runs that are read together."""
        steps = self.steps.fillna({"year": 0, "month": _YEAR})
        within = steps["days"].median() < 1
        runs: dict[int, list[np.ndarray]] = {}
        for (month, _), rows in steps.groupby(["month", "year"]).indices.items():
            if len(rows) > within:  # the stamp that ends a month's last hour is not the next month
                runs.setdefault(int(month), []).append(rows)
        return runs

    @property
    def months(self) -> list[Period]:
        return [month for month in MONTHS if month.month in self.parts]

    @property
    def monthly(self) -> bool:
        return len(self.months) == 12

    @property
    def own_period(self) -> Period:
        """What it is read for when no period is asked: the year, or its only month."""
        return self.months[0] if len(self.parts) == len(self.months) == 1 else ANNUAL

    def has(self, period: Period) -> bool:
        whole = self.monthly and len(period.days) > 1
        return whole or period in self.months or (period == ANNUAL and _YEAR in self.parts)

    def check_period(self, period: Period) -> None:
        if not self.has(period):
            names = listing((month.name for month in self.months), 12)
            fix = f"Use `period` with one of: {names}." if names else "Leave it out."
            raise UgsolarError(
                f"{self.grid.name} has no values for the period '{period.name}'. {fix}"
            )

    def read(self, period: Period, rows: slice, cols: slice) -> np.ndarray:
        """The period's mean."""
        if period.month is not None or not self.monthly:
            return self.mean(period.month or _YEAR, rows, cols)
        result = np.array(np.inf if period == WORST else 0.0)
        for month in MONTHS:
            values = self.read(month, rows, cols)
            mean = result + values * len(month.days) / 365
            result = np.minimum(result, values) if period == WORST else mean
        return result

    def read_at(self, period: Period, lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
        """The same for the cells that hold some points, tile by tile; NaN outside."""
        row, col = self.frame.cells_at(lat, lon)
        tile = np.where(row < 0, -1, row // 256 * self.frame.cols + col // 256)
        values = np.full(len(row), np.nan)
        for number in np.unique(tile[tile >= 0]):
            r, c = row[tile == number], col[tile == number]
            window = self.read(period, slice(r.min(), r.max() + 1), slice(c.min(), c.max() + 1))
            values[tile == number] = window[r - r.min(), c - c.min()]
        return values

    def mean(self, month: int, rows: slice, cols: slice, gaps: Gaps | None = None) -> np.ndarray:
        if month in self.kept:
            return self.kept[month][rows, cols]
        counts = Counter[str]() if gaps is None else gaps
        return self.view(partial(self._stored_mean, month, counts), rows, cols)

    def _stored_mean(self, month: int, gaps: Gaps, rows: slice, cols: slice) -> np.ndarray:
        runs = self.parts[month]
        if len(runs) == len(runs[0]) == 1:
            return self._spans(runs[0], rows, cols, gaps)[1][0]
        total, days = np.zeros((2, rows.stop - rows.start, cols.stop - cols.start))
        for run in runs:
            height = max(_AT_ONCE // (len(run) * total.shape[1]), 1)
            for top in range(0, len(total), height):
                strip = slice(rows.start + top, min(rows.start + top + height, rows.stop))
                lengths, means = self._spans(run, strip, cols, gaps)
                total[top : top + height] += np.tensordot(lengths, np.nan_to_num(means), 1)
                days[top : top + height] += np.tensordot(lengths, ~np.isnan(means), 1)
        return total / np.where(days, days, np.nan)

    def _spans(
        self, run: np.ndarray, rows: slice, cols: slice, gaps: Gaps
    ) -> tuple[np.ndarray, np.ndarray]:
        """The lengths and means of a run's days, or of its steps if those are longer."""
        read = partial(self.grid.values, rows=rows, cols=cols, gaps=gaps)
        values = self.rates.of(read, run) if self.rates else read(run)
        lengths = self.steps["days"].to_numpy()[run]
        if lengths[0] >= 1:
            return lengths, sound_light(values, gaps) if self.rates else values
        means = daily(self.steps.iloc[run], values, "light" if self.rates else "state", gaps)
        return np.ones(len(means)), means
