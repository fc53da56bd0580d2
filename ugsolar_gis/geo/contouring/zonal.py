"""Area-weighted statistics of a field within zones, and the part of each zone that has data."""

from threading import Lock
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.geo.contouring.coverage import Runs, covered_runs
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import areas, cell_area
from ugsolar_gis.geo.polygons import as_array, parts_of, polygonal, subtract
from ugsolar_gis.geo.tiles import run_tiles

_TILE = 1280
_SAMPLE_CELLS = 400_000
# rasterio hides a false "no geotransform" warning in a way that fails when two threads overlap.
_TRACING = Lock()


class Sample(NamedTuple):
    """Cells of the zones, with the km² each stands for: all of them, or evenly thinned."""

    zone: np.ndarray
    value: np.ndarray
    area: np.ndarray


class ZoneStats(NamedTuple):
    """Per zone: its part with data, the km² of that, and the cell values there (or NaN)."""

    covered: np.ndarray
    area: np.ndarray
    low: np.ndarray
    mean: np.ndarray
    high: np.ndarray
    sample: Sample


def zone_stats(field: xr.DataArray, zones: np.ndarray) -> ZoneStats:
    """Summarise a north-up field. A cell counts by the area of it that the zone covers."""
    frame = Frame.of(field)
    zones = _clipped(zones, frame)
    tree = shapely.STRtree(zones)
    thin = -(-frame.size // _SAMPLE_CELLS)
    jobs = []
    for window in frame.tiles(_TILE):
        tile = frame.crop(*window)
        if (near := np.sort(tree.query(shapely.box(*tile.bounds)))).size:
            jobs.append((field.variable[window], tile, zones[near], near, thin))

    total, weight = np.zeros((2, len(zones)))
    low, high = np.full((2, len(zones)), np.nan)
    samples, gaps = [Sample(np.empty(0, int), np.empty(0), np.empty(0))], []
    for part in run_tiles(_tile_stats, jobs, "Measuring the zones"):
        if part is not None:
            near, sums, weights, lows, highs, sample, corners = part
            total[near] += sums
            weight[near] += weights
            low[near], high[near] = np.fmin(low[near], lows), np.fmax(high[near], highs)
            samples.append(sample)
            gaps += corners
    if gaps:
        zones = subtract(zones, _snapped(as_array(gaps), frame))
    zones[weight == 0] = shapely.MultiPolygon()
    mean = np.divide(total, weight, out=np.full(len(zones), np.nan), where=weight > 0)
    pooled = Sample(*(np.concatenate(column) for column in zip(*samples, strict=True)))
    return ZoneStats(zones, areas(zones), low, mean.clip(low, high), high, pooled)


def _snapped(gaps: np.ndarray, frame: Frame) -> np.ndarray:
    """Snap to the whole grid's cell corners, so that gaps in neighbouring tiles meet exactly."""
    origin, step = (frame.west, frame.north), (frame.dx, -frame.dy)
    return shapely.transform(gaps, lambda xy: frame.to_lonlat(np.rint((xy - origin) / step)))


def _clipped(zones: np.ndarray, frame: Frame) -> np.ndarray:
    edges = shapely.bounds(zones)
    beyond = ((edges[:, :2] < frame.bounds[:2]) | (edges[:, 2:] > frame.bounds[2:])).any(axis=1)
    result = zones.copy()
    result[beyond] = polygonal(shapely.intersection(zones[beyond], shapely.box(*frame.bounds)))
    return result


def _tile_stats(
    tile: xr.Variable, frame: Frame, zones: np.ndarray, ids: np.ndarray, thin: int
) -> tuple | None:
    zones = _clipped(zones, frame)
    if shapely.is_empty(zones).all():
        return None
    runs = covered_runs(zones, frame)
    if not len(runs.zone):
        return None
    # reduceat needs an index one past the last cell.
    values = np.append(tile.to_numpy(), np.float32("nan"))
    missing = ~np.isfinite(values)
    values[missing] = np.nan
    ends = np.column_stack([runs.start, runs.start + runs.length]).ravel()
    each = runs.share * cell_area(frame.lat, frame.dx, frame.dy)[runs.start // frame.cols]

    lows, highs = np.full((2, len(zones)), np.nan)
    np.fmin.at(lows, runs.zone, np.fmin.reduceat(values, ends)[::2].astype(float))
    np.fmax.at(highs, runs.zone, np.fmax.reduceat(values, ends)[::2].astype(float))
    sums, counts, gaps = np.add.reduceat(values, ends, dtype=float)[::2], runs.length, []
    if np.isnan(sums).any():
        sums = np.add.reduceat(np.where(missing, 0, values), ends, dtype=float)[::2]
        counts = np.add.reduceat(~missing, ends, dtype=np.int32)[::2]
        gaps = cells_as_polygons(missing[:-1].reshape(frame.rows, frame.cols), frame)
    totals, weights = (np.bincount(runs.zone, each * x, len(zones)) for x in (sums, counts))
    return ids, totals, weights, lows, highs, _sample(values, runs, each, ids, thin), gaps


def _sample(values: np.ndarray, runs: Runs, each: np.ndarray, ids: np.ndarray, thin: int) -> Sample:
    passed = np.cumsum(runs.length)
    position = np.arange(0, passed[-1], thin)
    run = np.repeat(np.arange(len(passed)), np.diff(-(-passed // thin), prepend=0))
    value = values[position + (runs.start + runs.length - passed)[run]]
    good = ~np.isnan(value)
    run = run[good]
    return Sample(ids[runs.zone[run]], value[good], each[run] * thin)


def cells_as_polygons(mask: np.ndarray, frame: Frame) -> list[shapely.Polygon]:
    """The outlines of the true cells."""
    from rasterio.features import shapes

    with _TRACING:
        found = list(shapes(mask.view(np.uint8), mask=mask, transform=frame.transform))
    outlines = [shapely.geometry.shape(outline) for outline, _ in found]
    return list(parts_of(shapely.make_valid(as_array(outlines))))
