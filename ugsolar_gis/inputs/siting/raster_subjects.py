"""Whether a raster's cells bear out what it is said to be: heights, or WorldCover's classes."""

import re
from collections import Counter
from itertools import product

import numpy as np
from pyproj import Transformer

from ugsolar_gis.errors import listing
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.quantities import ELEVATION
from ugsolar_gis.inputs.rasters.grid import Grid

LAND_COVER = "land cover"
WORLDCOVER_CLASSES = (0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100)

_OTHER_COVER = re.compile(
    r"modis|mcd12|igbp|cci|lccs|c3s|cgls|lc100|glob(e|cover|eland)|esri|dynamic.?world|nlcd|glc"
    r"|corine|africover|glad|rcmrd",
    re.IGNORECASE,
)
_DERIVED = re.compile(r"hill.?shade|shaded|rough|rugged|curvature|flow|(?<![a-z])(tpi|tri|twi)\b")
_UNITS_OF_HEIGHT = {"", "m", "metre", "metres", "meter", "meters", "masl", "ft", "feet", "foot"}
_UGANDA = 29.5, -1.5, 35.1, 4.3
_HIGHEST_SLOPE_OR_SHADE = 360  # Uganda's lowest ground is over 600 m
_WINDOW, _WINDOWS_ACROSS = 128, 4


def sample_of(grid: Grid) -> np.ndarray:
    """Read the cells with data in some windows spread over a raster; all, if it is small."""
    tops, lefts = (_starts(size) for size in grid.shape)
    found = []
    for top, left in product(tops, lefts):
        rows = slice(top, min(top + _WINDOW, grid.shape[0]))
        cols = slice(left, min(left + _WINDOW, grid.shape[1]))
        cells = grid.values(np.array([0]), rows, cols, Counter())
        found.append(cells[~np.isnan(cells)])
    return np.concatenate(found)


def _starts(size: int) -> list[int]:
    step = max(size // _WINDOWS_ACROSS, _WINDOW)
    return list(range((step - _WINDOW) // 2, size, step))


def why_not_heights(grid: Grid) -> str | None:
    """Give the evidence that a raster is no elevation model, or None if there is none."""
    if grid.quantity not in ("", ELEVATION):
        return f"it holds {grid.quantity}, by its name or description"
    if derived := _DERIVED.search(f"{grid.name} {grid.description}".lower()):
        return f"its name or description says '{derived[0]}'"
    if re.sub(r"[\W_]|above.*|amsl$", "", grid.unit.lower()) not in _UNITS_OF_HEIGHT:
        return f"its unit is {grid.unit}"
    if _is_in_uganda(grid):
        values = sample_of(grid)
        if values.size and 0 < values.max() <= _HIGHEST_SLOPE_OR_SHADE:
            return f"its values reach only {values.max():.0f}, and Uganda lies above 600 m"
    return None


def _is_in_uganda(grid: Grid) -> bool:
    t, row, col = grid.transform, grid.shape[0] / 2, grid.shape[1] / 2
    to_degrees = Transformer.from_crs(grid.crs, WGS84, always_xy=True)
    lon, lat = to_degrees.transform(t.a * col + t.b * row + t.c, t.d * col + t.e * row + t.f)
    west, south, east, north = _UGANDA
    return west < lon < east and south < lat < north


def says_it_is_worldcover(grid: Grid) -> bool:
    return bool(re.search(r"(?i)world.?cover", f"{grid.name} {grid.description}"))


def why_not_worldcover(grid: Grid) -> str | None:
    """Give the evidence that a raster's classes are not ESA WorldCover's, or None."""
    other_product = _OTHER_COVER.search(f"{grid.name} {grid.description}")
    if other_product and not says_it_is_worldcover(grid):
        return f"its name or description says '{other_product[0]}', not WorldCover"
    classes = np.unique(sample_of(grid))
    if len(foreign := np.setdiff1d(classes, [*WORLDCOVER_CLASSES, 255])):
        return f"it has classes that WorldCover lacks ({listing((f'{c:g}' for c in foreign), 4)})"
    if not says_it_is_worldcover(grid) and not ((classes >= 20) & (classes <= 100)).any():
        return "nothing shows that its classes are WorldCover's"
    return None
