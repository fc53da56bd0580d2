"""A raster with a rule, such as ``cover.tif|values=50,90``, as marked cells."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

import numpy as np

from ugsolar_gis.errors import UgsolarError, choose
from ugsolar_gis.geo.frame import Bounds, Reader
from ugsolar_gis.geo.masks import Marks
from ugsolar_gis.inputs.crs import is_wgs84
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.rasters.opening import open_grid
from ugsolar_gis.inputs.rasters.resample import lonlat_view
from ugsolar_gis.options.accepted import CrsLike, RasterLike

Rule = Mapping[str, list[float]]  # a cell is marked if it meets any part

_TESTS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "values": np.isin,
    "above": np.greater,
    "below": np.less,
}
HOW = "Write FILE|values=50,90, FILE|above=300 or FILE|below=2, in quotes."


def parsed(parts: list[str]) -> tuple[Rule, str | None]:
    """The rule and any band.

    >>> parsed(["values=50, 90", "band=2"])
    ({'values': [50.0, 90.0]}, '2')
    """
    rule, band = {}, None
    for part in parts:
        word, _, text = part.partition("=")
        if (word := choose(word, (*_TESTS, "band"), "raster rule")) == "band":
            band = text.strip()
            continue
        try:
            numbers = [float(number) for number in text.split(",")]
        except ValueError:
            numbers = [np.nan]
        if word in rule or not np.isfinite(numbers).all() or (word != "values" and numbers[1:]):
            raise UgsolarError(f"'{part}' is not a rule for a raster. {HOW}")
        rule[word] = numbers
    return rule, band


def in_words(rule: Rule) -> str:
    return " or ".join(f"{word} {','.join(f'{n:g}' for n in rule[word])}" for word in rule)


def marker(
    source: RasterLike | list[Path], rule: Rule, band: str | None, crs: CrsLike
) -> Callable[[Bounds], Marks]:
    """Open the raster now, so that a bad one fails early, and read it once the area is known."""
    grid = open_grid(source, crs, band)
    if len(grid.stamps) > 1:
        raise UgsolarError(f"{grid.name} has several bands. Add one to its rule, as in |band=1.")
    return partial(marks_of, grid, partial(_tested, grid, rule))


def marks_of(grid: Grid, read: Reader, bounds: Bounds) -> Marks:
    """Lay out in degrees the marks that ``read`` makes on a raster's own cells."""
    if (found := lonlat_view(grid, bounds, nearest=True)) is None:
        raise UgsolarError(f"{grid.name} does not overlap the area searched. Check its CRS.")
    frame, view = found
    moved = not is_wgs84(grid.crs) or grid.transform.b or grid.transform.d
    return Marks(frame, partial(view, read), int(bool(moved)))


def _tested(grid: Grid, rule: Rule, rows: slice, cols: slice) -> np.ndarray:
    values = grid.values(np.array([0]), rows, cols, Counter())[0]
    met = np.any([_TESTS[word](values, np.array(rule[word], "float32")) for word in rule], axis=0)
    return np.where(np.isnan(values), values, met)
