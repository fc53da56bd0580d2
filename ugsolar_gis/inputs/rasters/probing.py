"""Read a sample of a raster's stored values, by which to judge its unit."""

import math
from typing import NamedTuple

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.rasters.period_means import Raster
from ugsolar_gis.inputs.time.intervals import DATE_COLUMNS
from ugsolar_gis.inputs.time.means import Gaps

PROBE_CELLS = 1_000_000  # a window of up to this many cells is not sampled by single rows
_MOST_STEPS = 12  # that are looked at, where they are a day or longer
_MOST_VALUES = _MOST_STEPS * PROBE_CELLS
_DAYS_IN_A_ROW = 5  # that are looked at, where the steps are shorter
_SPREAD_ROWS = 24
_TALLEST_STRIP = 256  # rows


class Probe(NamedTuple):
    """What was seen of a raster."""

    step_values: np.ndarray  # a typical value for each step, and NaN for those not looked at
    cells_by_band: dict[int, np.ndarray]  # the cells seen of each step that was looked at


def probe_raster(raster: Raster, gaps: Gaps) -> Probe:
    """Read some steps in strips across the window, and count their fill values in ``gaps``."""
    bands = _bands_to_probe(raster)
    cells = _cells_with_data(raster, bands, gaps)
    step_values = np.full(len(raster.steps), np.nan)
    if raster.is_sub_daily:
        # Take the series of a cell that has data and the usual amount of light.
        totals = np.nansum(cells.clip(min=0), axis=0)
        upper_quartile_cell = np.argsort(totals)[len(totals) * 3 // 4]
        step_values[bands] = cells[:, upper_quartile_cell]
    else:
        step_values[bands] = [_median_above_zero(band_cells) for band_cells in cells]
    return Probe(step_values, dict(zip(bands.tolist(), cells, strict=True)))


def _bands_to_probe(raster: Raster) -> np.ndarray:
    """Choose steps spread through time, or whole days from the start, middle and end."""
    in_time_order = raster.steps.sort_values([*DATE_COLUMNS, "hour"]).index.to_numpy()
    if not raster.is_sub_daily:
        stride = math.ceil(len(in_time_order) / _MOST_STEPS)
        return np.sort(in_time_order[::stride])
    steps_in_a_row = round(_DAYS_IN_A_ROW / raster.steps["days"].median())
    last_start = max(len(in_time_order) - steps_in_a_row, 0)
    starts = np.linspace(0, last_start, 3).astype(int)
    return np.unique([in_time_order[start : start + steps_in_a_row] for start in starts])


def _cells_with_data(raster: Raster, bands: np.ndarray, gaps: Gaps) -> np.ndarray:
    """Gather stored cells that have data, as a row for each band and a column for each cell."""
    frame = raster.frame
    all_cols = slice(0, frame.cols)
    seen: list[np.ndarray] = []

    def read_and_keep(rows: slice, cols: slice) -> np.ndarray:
        """Keep the stored cells that the view asks for. What it makes of them is not needed."""
        values = raster.grid.values(bands, rows, cols, gaps)
        has_data = ~np.isnan(values).all(axis=0)
        seen.append(values[:, has_data])
        return values[0]

    def count_seen() -> int:
        return sum(part.size for part in seen)

    if frame.size > PROBE_CELLS:  # a few rows spread over a large window are usually enough
        for top in range(0, frame.rows, math.ceil(frame.rows / _SPREAD_ROWS)):
            raster.view(read_and_keep, slice(top, top + 1), all_cols)
    if count_seen() == 0:
        height = int(np.clip(_MOST_VALUES // (len(bands) * frame.cols), 1, _TALLEST_STRIP))
        for top in range(0, frame.rows, height):
            raster.view(read_and_keep, slice(top, min(top + height, frame.rows)), all_cols)
            if count_seen() > _MOST_VALUES:
                break
    if count_seen() == 0:
        raise UgsolarError(
            f"{raster.grid.name} has no data in the area asked for. Choose another area."
        )
    return np.concatenate(seen, axis=1)


def _median_above_zero(cells: np.ndarray) -> float:
    """Give the median of the positive cells, or 0 if there are none."""
    positive = cells[cells > 0]
    return float(np.median(positive)) if positive.size else 0.0
