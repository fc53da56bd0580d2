"""A map's field as a picture needs it: a small grid of values, and the isodoses on that."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import contourpy
import geopandas as gpd
import numpy as np
import shapely
from PIL import Image

from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, parts_of
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.models.chain import ALL_REGIONS
from ugsolar_gis.outputs import look, palette
from ugsolar_gis.outputs.wording import band_decimals

if TYPE_CHECKING:
    import xarray as xr

Tracer = Callable[[float], np.ndarray]  # gives the lines at a level

# Along the longer side of the grid.
_FEWEST_CELLS = 400
_MOST_CELLS = 800
_SMOOTHING_CELLS = (4, 7, 12, 18)  # tried in turn on a rough field
_MOST_LOOPS = 120  # small closed isodoses; more would read as noise
_LEVELS_A_TRIAL = 4  # the loops are counted on one level in so many
# Lengths, as shares of the grid's longer side.
_SMALL_LOOP = 0.08
_SPECK = 0.012
_MOST_HEAVY_ISODOSES = 16
_COLOUR_COUNT = 160
_NO_DATA_COLOUR = _COLOUR_COUNT  # its number in the image's palette, after the ramp's


class Shading(NamedTuple):
    """A map's field at the size of a picture, with its colour scale and its isodoses.

    ``values`` lie on ``frame``, and are NaN where there are none.

    ``isodoses`` are lines on the land, with their ``level``, its ``label``, and whether it
    ``is_edge`` of a band. Those of a rough field are of its smoothed values.
    """

    frame: Frame
    values: np.ndarray
    scale: look.Scale
    isodoses: gpd.GeoDataFrame
    is_smoothed: bool

    def is_heavy(self, is_edge: bool) -> bool:
        """Tell whether an isodose stands out. Bands' edges do, unless there are very many."""
        return bool(is_edge and self.isodoses["is_edge"].sum() <= _MOST_HEAVY_ISODOSES)

    def lines_by_pen(self) -> list[tuple[look.Pen, np.ndarray]]:
        """List the heavy isodoses and the thin ones, where there are any, each with their pen."""
        is_heavy = np.array([self.is_heavy(is_edge) for is_edge in self.isodoses["is_edge"]], bool)
        all_lines = self.isodoses.geometry.to_numpy()
        groups = [(look.BAND_EDGE, all_lines[is_heavy]), (look.ISODOSE, all_lines[~is_heavy])]
        return [(pen, lines) for pen, lines in groups if len(lines)]

    def image(self) -> Image.Image:
        """Colour the cells, leaving those without a value clear."""
        numbers = np.rint(self.scale.place(self.values) * (_COLOUR_COUNT - 1))
        numbers = np.where(np.isnan(self.values), _NO_DATA_COLOUR, numbers)
        image = Image.fromarray(numbers.astype("uint8"))
        colours = [*palette.sun_colours(np.linspace(0, 1, _COLOUR_COUNT)), palette.NO_DATA]
        image.putpalette(bytes.fromhex("".join(colours).replace("#", "")))
        image.info["transparency"] = _NO_DATA_COLOUR
        return image


def make_shading(result: IsodoseMap) -> Shading:
    """Reduce a map's field, however large, to what a picture can show."""
    from ugsolar_gis.jobs.isodoses.thinning import thin_field  # a drawing process needs none

    return _shade_field(
        field=thin_field(result, _MOST_CELLS),
        land=dissolve(result.area.land),
        scale=look.colour_scale(result),
        edges=result.lines["level"].to_numpy(float),
        edge_digits=band_decimals(result.bands),
    )


def make_shading_within(result: IsodoseMap, view: Bounds) -> Shading:
    """Shade a part of a map by its own values, with round isodoses alone."""
    whole_field = result.field[result.variable]
    field = whole_field[Frame.of(whole_field).window(view, margin=1)]
    is_in_view = shapely.intersects(result.area.land, shapely.box(*view))
    land = dissolve(result.area.land[is_in_view])
    lon, lat = np.meshgrid(field["lon"], field["lat"])
    values = field.to_numpy()
    values_on_land = values[shapely.intersects_xy(land, lon, lat)]
    if np.isfinite(values_on_land).any():
        values = values_on_land
    scale = look.colour_scale_of_cells(values, result.regions["error"].max())
    return _shade_field(field, land, scale, edges=np.empty(0), edge_digits=0)


def _shade_field(
    field: xr.DataArray,
    land: shapely.Geometry,
    scale: look.Scale,
    edges: np.ndarray,
    edge_digits: int,
) -> Shading:
    """Resample a field, and trace its isodoses at the bands' ``edges`` and at round levels."""
    frame = _picture_frame(Frame.of(field))
    sheets = [_resample(sheet, (frame.rows, frame.cols)) for sheet in _continuous_sheets(field)]
    levels = np.union1d(edges, look.round_isodose_levels(scale, edges))
    shapely.prepare(land)
    lines, is_smoothed = _legible_contours(frame, sheets, levels, land)
    is_edge = np.isin(levels, edges)
    labels = _level_labels(levels, is_edge, edge_digits)
    columns = {"level": levels, "label": labels, "is_edge": is_edge}
    isodoses = gpd.GeoDataFrame(columns, geometry=_cut_to_land(lines, land), crs=WGS84)
    isodoses = isodoses[~isodoses.is_empty].reset_index(drop=True)
    values = np.fmax.reduce(sheets)  # from whichever sheet has one
    return Shading(frame, values, scale, isodoses, is_smoothed)


def _level_labels(levels: np.ndarray, is_edge: np.ndarray, edge_digits: int) -> list[str]:
    """Write round levels with the decimals that they need, and other edges as the bands do."""
    digits_between = _exact_decimals(levels[~is_edge], most=12)
    digits_at_edges = max(_exact_decimals(levels[is_edge], most=edge_digits), digits_between)
    all_digits = np.where(is_edge, digits_at_edges, digits_between)
    return [f"{level:,.{digits}f}" for level, digits in zip(levels, all_digits, strict=True)]


def _exact_decimals(values: np.ndarray, most: int) -> int:
    """Count the decimals that write all the values exactly, up to ``most``."""
    for digits in range(most):
        if np.allclose(values, values.round(digits), rtol=1e-9, atol=0):
            return digits
    return most


def _picture_frame(frame: Frame) -> Frame:
    """Divide a grid's extent into as many cells as a picture needs."""
    longer_side = max(frame.rows, frame.cols)
    zoom = min(np.ceil(_FEWEST_CELLS / longer_side), _MOST_CELLS / longer_side)
    rows = max(round(zoom * frame.rows), 2)
    cols = max(round(zoom * frame.cols), 2)
    dx = frame.dx * frame.cols / cols
    dy = frame.dy * frame.rows / rows
    return Frame(frame.west, frame.north, dx, dy, rows, cols)


def _continuous_sheets(field: xr.DataArray) -> Iterator[np.ndarray]:
    """Yield a field's values as one grid, or as one for each region if it jumps at borders."""
    values = field.to_numpy().astype("float32")
    if "model_region" not in field.coords:
        yield values
        return
    regions = field["model_region"].to_numpy()
    for region in sorted(set(regions.ravel()) - {ALL_REGIONS}):
        yield np.where(regions == region, values, np.nan)


def _resize(
    values: np.ndarray,
    shape: tuple[int, ...],
    method: Image.Resampling = Image.Resampling.BILINEAR,
) -> np.ndarray:
    """Resize a grid that has no gaps, as an image is resized."""
    rows, cols = shape
    image = Image.fromarray(values.astype("float32"))
    return np.asarray(image.resize((cols, rows), method))


def _resample(values: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """Interpolate between cell centres, or average cells. Gaps stay, and do not darken the rest."""
    if values.shape == shape:
        return values
    is_known = np.isfinite(values)
    total = _resize(np.where(is_known, values, 0), shape)
    weight = _resize(is_known, shape)
    has_data = _resize(is_known, shape, Image.Resampling.BOX) > 0
    return total / np.where(has_data, weight, np.nan)


def _smooth(values: np.ndarray, cells: int) -> np.ndarray:
    """Average away what is smaller than so many cells."""
    coarse_shape = tuple(max(side // cells, 1) for side in values.shape)

    def blur(grid: np.ndarray) -> np.ndarray:
        return _resize(_resize(grid, coarse_shape), values.shape, Image.Resampling.BICUBIC)

    is_known = np.isfinite(values)
    total = blur(np.where(is_known, values, 0))
    weight = blur(is_known)
    return total / np.where(is_known & (weight > 0.05), weight, np.nan)


def _legible_contours(
    frame: Frame, sheets: list[np.ndarray], levels: np.ndarray, land: shapely.Geometry
) -> tuple[list[np.ndarray], bool]:
    """Trace each level's lines, smoothing a rough field until they can be read. Tell if it was."""
    longer_side = max(frame.rows * frame.dy, frame.cols * frame.dx)
    first_trial = (len(levels) // 2) % _LEVELS_A_TRIAL  # so that the middle level is tried
    trial_levels = levels[first_trial::_LEVELS_A_TRIAL]

    def is_noisy(lines_at: Tracer) -> bool:
        lines = as_geometry_array([line for level in trial_levels for line in lines_at(level)])
        is_small = shapely.length(lines) < _SMALL_LOOP * longer_side
        loops = lines[shapely.is_closed(lines) & is_small]
        loops_on_land = shapely.intersects(land, shapely.get_point(loops, 0)).sum()
        return bool(loops_on_land * len(levels) > _MOST_LOOPS * len(trial_levels))

    lines_at = _make_tracer(frame, sheets)
    if not is_noisy(lines_at):
        return [lines_at(level) for level in levels], False
    for cells in _SMOOTHING_CELLS:
        lines_at = _make_tracer(frame, [_smooth(sheet, cells) for sheet in sheets])
        if not is_noisy(lines_at):
            break
    without_specks = []
    for level in levels:
        lines = lines_at(level)
        without_specks.append(lines[shapely.length(lines) > _SPECK * longer_side])
    return without_specks, True


def _make_tracer(frame: Frame, sheets: list[np.ndarray]) -> Tracer:
    """Make a function that gives the lines of some grids at a level, tracing each level once."""
    generators = [
        contourpy.contour_generator(frame.lon, frame.lat, np.ma.masked_invalid(values))
        for values in sheets
    ]

    @cache
    def lines_at(level: float) -> np.ndarray:
        lines = [line for generator in generators for line in generator.lines(level)]
        return as_geometry_array([shapely.linestrings(line) for line in lines])

    return lines_at


def _cut_to_land(
    lines_by_level: list[np.ndarray], land: shapely.Geometry
) -> list[shapely.MultiLineString]:
    """Cut each level's lines at the shore and the border.

    One overlay serves them all: a line carries the number of its level through it as its height.
    """
    numbered_lines = []
    for number, lines in enumerate(lines_by_level):
        numbered_lines.extend(shapely.force_3d(lines, z=number))
    on_land = shapely.intersection(shapely.MultiLineString(numbered_lines), land)
    parts = parts_of(on_land, shapely.GeometryType.LINESTRING)
    numbers = np.rint(shapely.get_z(shapely.get_point(parts, 0)))
    flat_parts = shapely.force_2d(parts)
    return [
        shapely.MultiLineString(list(flat_parts[numbers == number]))
        for number in range(len(lines_by_level))
    ]
