"""Whether a raster's cells bear out what it is said to be: heights, or WorldCover's classes."""

import re
from itertools import product

import numpy as np
from pyproj import Transformer

from ugsolar_gis.errors import join_briefly
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.quantities import ELEVATION
from ugsolar_gis.inputs.rasters.stored_grid import Grid, apply_transform

LAND_COVER = "land cover"

_WORLDCOVER_CLASSES = (0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 100)
_NO_CLASS = 255  # the usual nodata value of bytes
# The names of other maps of land cover, and of their makers.
_OTHER_COVER = re.compile(
    r"modis|mcd12|igbp|cci|lccs|c3s|cgls|lc100|glob(e|cover|eland)|esri|dynamic.?world|nlcd|glc"
    r"|corine|africover|glad|rcmrd",
    re.IGNORECASE,
)
# What is made from heights: hillshade, roughness, flow, and the indices TPI, TRI and TWI.
_DERIVED = re.compile(r"hill.?shade|shaded|rough|rugged|curvature|flow|(?<![a-z])(tpi|tri|twi)\b")
# What to drop from a unit such as 'm a.s.l.', 'metres above sea level' or 'm amsl'.
_BESIDE_UNIT = re.compile(r"[\W_]|above.*|amsl$")
_UNITS_OF_HEIGHT = {"", "m", "metre", "metres", "meter", "meters", "masl", "ft", "feet", "foot"}
_UGANDA_BOUNDS = 29.5, -1.5, 35.1, 4.3
_HIGHEST_SLOPE_OR_SHADE = 360  # Uganda's lowest ground is over 600 m
_WINDOW_CELLS = 128  # across each window of a sample
_WINDOWS_ACROSS = 4


def _sample_cells(grid: Grid) -> np.ndarray:
    """Read the cells with data in some windows spread over a raster; all, if it is small."""
    height, width = grid.shape
    samples = []
    for rows, cols in product(_sample_spans(height), _sample_spans(width)):
        cells = grid.first_band(rows, cols)
        samples.append(cells[~np.isnan(cells)])
    return np.concatenate(samples)


def _sample_spans(size: int) -> list[slice]:
    """Spread the windows of a sample evenly over a raster's rows, or over its columns."""
    step = max(size // _WINDOWS_ACROSS, _WINDOW_CELLS)
    first = (step - _WINDOW_CELLS) // 2
    return [slice(start, min(start + _WINDOW_CELLS, size)) for start in range(first, size, step)]


def why_not_heights(grid: Grid) -> str | None:
    """Give the evidence that a raster is no elevation model, or None if there is none."""
    if grid.quantity not in (None, ELEVATION):
        return f"it holds {grid.quantity}, by its name or description"
    derived = _DERIVED.search(f"{grid.name} {grid.description}".lower())
    if derived is not None:
        return f"its name or description says '{derived.group()}'"
    if _BESIDE_UNIT.sub("", grid.unit.lower()) not in _UNITS_OF_HEIGHT:
        return f"its unit is {grid.unit}"
    if _is_in_uganda(grid):
        values = _sample_cells(grid)
        if values.size > 0 and 0 < values.max() <= _HIGHEST_SLOPE_OR_SHADE:
            return f"its values reach only {values.max():.0f}, and Uganda lies above 600 m"
    return None


def _is_in_uganda(grid: Grid) -> bool:
    """Tell whether a raster's centre is within the box around Uganda."""
    height, width = grid.shape
    x, y = apply_transform(grid.transform, width / 2, height / 2)
    lon, lat = Transformer.from_crs(grid.crs, WGS84, always_xy=True).transform(x, y)
    west, south, east, north = _UGANDA_BOUNDS
    return west < lon < east and south < lat < north


def says_it_is_worldcover(grid: Grid) -> bool:
    """Tell whether a raster's name or description speaks of WorldCover."""
    return bool(re.search(r"(?i)world.?cover", f"{grid.name} {grid.description}"))


def why_not_worldcover(grid: Grid) -> str | None:
    """Give the evidence that a raster's classes are not ESA WorldCover's, or None."""
    is_named = says_it_is_worldcover(grid)
    other_product = _OTHER_COVER.search(f"{grid.name} {grid.description}")
    if other_product is not None and not is_named:
        return f"its name or description says '{other_product.group()}', not WorldCover"
    classes = np.unique(_sample_cells(grid))
    foreign_classes = np.setdiff1d(classes, [*_WORLDCOVER_CLASSES, _NO_CLASS])
    if foreign_classes.size > 0:
        examples = join_briefly((f"{code:g}" for code in foreign_classes), 4)
        return f"it has classes that WorldCover lacks ({examples})"
    has_telling_class = ((classes >= 20) & (classes <= 100)).any()  # any map may have 0 and 10
    if not is_named and not has_telling_class:
        return "nothing shows that its classes are WorldCover's"
    return None
