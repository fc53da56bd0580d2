"""A raster with a rule, such as ``cover.tif|values=50,90``, as marked cells."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np

from ugsolar_gis.errors import UgsolarError, match_name
from ugsolar_gis.geo.frame import Bounds, WindowReader
from ugsolar_gis.geo.masks import Marks
from ugsolar_gis.inputs.rasters.raster_sources import open_grid
from ugsolar_gis.inputs.rasters.resample import lonlat_view
from ugsolar_gis.inputs.rasters.stored_grid import Grid
from ugsolar_gis.options.accepted import CrsLike, RasterLike

Rule = Mapping[str, list[float]]  # a cell is marked if it meets any part

_TESTS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "values": np.isin,
    "above": np.greater,
    "below": np.less,
}
HOW_TO_WRITE = "Write FILE|values=50,90, FILE|above=300 or FILE|below=2, in quotes."


def parse_rule(parts: list[str]) -> tuple[Rule, str | None]:
    """Read the parts that follow a raster's name, as a rule and any band.

    >>> parse_rule(["values=50, 90", "band=2"])
    ({'values': [50.0, 90.0]}, '2')
    """
    rule = {}
    band = None
    for part in parts:
        typed_word, _, text = part.partition("=")
        word = match_name(typed_word, (*_TESTS, "band"), "raster rule")
        if word == "band":
            band = text.strip()
            continue
        numbers = _parse_numbers(text)
        if word in rule or numbers is None or (word != "values" and len(numbers) > 1):
            raise UgsolarError(f"'{part}' is not a rule for a raster. {HOW_TO_WRITE}")
        rule[word] = numbers
    return rule, band


def _parse_numbers(text: str) -> list[float] | None:
    """Read finite numbers with commas between them. None if the text holds anything else."""
    try:
        numbers = [float(number) for number in text.split(",")]
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


def rule_in_words(rule: Rule) -> str:
    """Word a rule, as in 'values 50,90 or above 300'."""
    phrases = []
    for word, numbers in rule.items():
        listed = ",".join(f"{number:g}" for number in numbers)
        phrases.append(f"{word} {listed}")
    return " or ".join(phrases)


def open_with_rule(
    source: RasterLike | list[Path], rule: Rule, band: str | None, crs: CrsLike
) -> Callable[[Bounds], Marks]:
    """Open a raster, and give the function that marks its cells within some bounds.

    It is opened now, so that a bad one fails early, and read once the area is known.
    """
    grid = open_grid(source, crs, band)
    if len(grid.stamps) > 1:
        raise UgsolarError(f"{grid.name} has several bands. Add one to its rule, as in |band=1.")
    return partial(lay_out_marks, grid, partial(_mark_by_rule, grid, rule))


def lay_out_marks(grid: Grid, read: WindowReader, bounds: Bounds) -> Marks:
    """Lay out in degrees the marks that ``read`` makes on a raster's own cells."""
    layout = lonlat_view(grid, bounds, nearest=True)
    if layout is None:
        raise UgsolarError(f"{grid.name} does not overlap the area searched. Check its CRS.")
    slack_cells = 0 if grid.is_plain_lonlat else 1  # resampling may move an edge
    return Marks(layout.frame, partial(layout.view, read), slack_cells)


def _mark_by_rule(grid: Grid, rule: Rule, rows: slice, cols: slice) -> np.ndarray:
    """Give a window's cells 1 where they meet the rule, 0 where not, and NaN where unknown."""
    values = grid.first_band(rows, cols)
    meets_rule = np.zeros(values.shape, bool)
    for word, numbers in rule.items():
        meets_rule |= _TESTS[word](values, np.array(numbers, "float32"))
    return np.where(np.isnan(values), values, meets_rule)
