"""The levels of the bands and of the concentrated area, and the layers made from them."""

import geopandas as gpd
import numpy as np
from numpy.typing import ArrayLike

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.contouring.survey import Survey
from ugsolar_gis.geo.measure import area_and_perimeter
from ugsolar_gis.geo.polygons import Shapes, as_geometry_array
from ugsolar_gis.geo.tiles import map_on_threads
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.jobs.round_steps import largest_round_step
from ugsolar_gis.options.groups import DEFAULT_BANDS, Banding, Isodoses
from ugsolar_gis.solar.units import with_unit

_FLOAT32_SLACK = 1e-7  # as a share of the values: a float32 cell of 5.3 is on the level 5.3
_UNIFORM_SPAN = 1e-6  # as a share of the values: a field that spans no more has one band
_INTERVAL_FACTORS = (1, 2, 2.5, 5)  # a round interval is one of these times a power of ten


def chosen_levels(banding: Banding) -> np.ndarray | None:
    """Read and check the levels that the user gave, if any."""
    levels = banding.levels
    if levels is None:
        return None
    refusal = f"`levels` must be rising numbers between commas, such as 5,5.5,6; not {levels!r}."
    try:
        numbers = np.array(levels.split(",") if isinstance(levels, str) else levels, float, ndmin=1)
    except (TypeError, ValueError):
        raise UgsolarError(refusal) from None
    is_list_of_numbers = numbers.ndim == 1 and numbers.size > 0 and np.isfinite(numbers).all()
    if not (is_list_of_numbers and all(np.diff(numbers) > 0)):
        raise UgsolarError(refusal)
    limits.check_limit(numbers.size, limits.ISODOSE_BANDS + 1, "levels", "Give fewer.")
    return numbers


def round_levels(low: float, high: float, interval: float) -> np.ndarray:
    """List the multiples of ``interval`` that span ``low`` to ``high``.

    >>> round_levels(5.25, 5.5, 0.1).tolist()
    [5.2, 5.3, 5.4, 5.5]
    """
    slack = _FLOAT32_SLACK * max(abs(low), abs(high))
    first = np.floor((low + slack) / interval)
    last = max(np.ceil((high - slack) / interval), first + 1)
    fix = f"Give a larger `interval`: the values run from {low:.4g} to {high:.4g}."
    limits.check_limit(last - first, limits.ISODOSE_BANDS, "bands", fix)
    if last - first == 1:
        warn(f"No multiple of `interval={interval:g}` lies within {low:.4g} to {high:.4g}.")
    return np.array([float(f"{step * interval:.12g}") for step in np.arange(first, last + 1)])


def band_edges(low: float, high: float, banding: Banding, make_round: bool = False) -> np.ndarray:
    """Choose edges whose bands cover ``low`` to ``high``.

    >>> band_edges(3, 7, Banding(levels=[4, 5, 9])).tolist()
    [3.0, 4.0, 5.0, 9.0]
    """
    levels = chosen_levels(banding)
    if banding.interval is not None:
        return round_levels(low, high, banding.interval)
    if levels is not None:
        return _extend_levels(levels, low, high)
    count = banding.bands or DEFAULT_BANDS
    varies = high - low > _UNIFORM_SPAN * abs(high)
    if not varies:
        return np.linspace(low, high, 2)
    if make_round:  # which can double the bands, and add one at each end
        count = min(count, limits.ISODOSE_BANDS // 2 - 1)
        interval = largest_round_step((high - low) / max(count, 2), _INTERVAL_FACTORS)
        return round_levels(low, high, interval)
    return np.linspace(low, high, count + 1)


def _extend_levels(levels: np.ndarray, low: float, high: float) -> np.ndarray:
    """Add a band at each end where the values go beyond the user's levels."""
    if levels[-1] < low or levels[0] > high:
        warn(f"No level lies within the values, {low:.4g} to {high:.4g}. Check their unit.")
    slack = _FLOAT32_SLACK * max(abs(low), abs(high))
    edges = list(levels)
    if low < levels[0] - slack:
        edges.insert(0, low)
    if high > levels[-1] + slack:
        edges.append(high)
    if len(edges) == 1:  # all the values are on the one level
        edges.append(edges[0])
    return np.array(edges, float)


def region_thresholds(
    survey: Survey, zones_by_region: dict[str, np.ndarray], options: Isodoses
) -> dict[str, float]:
    """Find the lower bound of the concentrated area, for each region that has data."""
    common_threshold = options.threshold
    if options.top_percent is not None:
        common_threshold = survey.level_for_area(survey.area.sum() * options.top_percent / 100)
    band_count = options.bands or DEFAULT_BANDS
    thresholds = {}
    for region, zones in zones_by_region.items():
        if not survey.area[zones].any():
            continue
        if common_threshold is None:
            low, high = np.nanmin(survey.low[zones]), np.nanmax(survey.high[zones])
            thresholds[region] = float(high - (high - low) / band_count)
        else:
            thresholds[region] = float(common_threshold)
    return thresholds


def keeps_all_land(options: Isodoses) -> bool:
    """Tell whether all the land counts as concentrated, whatever its values."""
    return options.top_percent == 100


def concentrated_edges(threshold: float, options: Isodoses) -> np.ndarray:
    """Give the edges of the one band that holds whatever ground counts as concentrated.

    Where that is all of it, ``threshold`` is only the lowest of the land's own cells. Values can
    fall below that at a border, by interpolation, and over a lake.
    """
    lower = -np.inf if keeps_all_land(options) else threshold
    return np.array([lower, np.inf])


def rule_in_words(options: Isodoses, unit: str) -> str:
    """Say which land counts as concentrated."""
    if options.threshold is not None:
        return with_unit(f"at or above {options.threshold:g}", unit)
    if keeps_all_land(options):
        return "all the land"
    if options.top_percent is not None:
        return f"the best {options.top_percent:g}% of the area"
    return f"the top 1/{options.bands or DEFAULT_BANDS} of each region's range"


def open_outer_edges(edges: np.ndarray) -> np.ndarray:
    """Make the first and last edges infinite.

    The outer bands then also take what interpolation carries past the zones' own cell values.
    """
    return np.array([-np.inf, *edges[1:-1], np.inf])


def layer_with_areas(columns: dict[str, ArrayLike], shapes: Shapes) -> gpd.GeoDataFrame:
    """Make a layer of polygons with their areas and perimeters, leaving out the empty ones."""
    shapes = as_geometry_array(shapes)
    measures = map_on_threads(area_and_perimeter, shapes[:, None])
    area_km2, perimeter_km = np.reshape(measures, (-1, 2)).T
    sizes = {"area_km2": area_km2, "perimeter_km": perimeter_km}
    layer = gpd.GeoDataFrame(columns | sizes, geometry=shapes, crs=WGS84)
    return layer[area_km2 > 0].reset_index(drop=True)


def band_layer(edges: np.ndarray, shapes: np.ndarray) -> gpd.GeoDataFrame:
    """Make a layer of the bands between ``edges``, with their areas and perimeters."""
    return layer_with_areas({"lower": edges[:-1], "upper": edges[1:]}, shapes)
