"""Area-weighted statistics of a field within zones, and the part of each zone that has data."""

import math
from collections.abc import Sequence
from threading import Lock
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.geo.contouring.coverage import CoveredRuns, covered_runs
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import areas_km2, cell_area_km2
from ugsolar_gis.geo.polygons import (
    as_geometry_array,
    keep_polygons,
    parts_of,
    reaches_beyond,
    subtract,
)
from ugsolar_gis.geo.tiles import run_tiles

_TILE = 1280  # cells a side
_SAMPLE_CELLS = 400_000  # at most
# rasterio hides a false "no geotransform" warning in a way that fails when two threads overlap.
_TRACING = Lock()


class Sample(NamedTuple):
    """Cells of the zones, with the km² each stands for: all of them, or evenly thinned."""

    zone: np.ndarray
    value: np.ndarray
    area: np.ndarray


class ZoneStats(NamedTuple):
    """The statistics of each zone. Its values are NaN if it has no data."""

    covered: np.ndarray  # its part with data
    area: np.ndarray  # the km² of that
    low: np.ndarray
    mean: np.ndarray
    high: np.ndarray
    sample: Sample


class _TileStats(NamedTuple):
    """The statistics of the zones ``zone_ids`` within one tile."""

    zone_ids: np.ndarray
    weighted_sum: np.ndarray  # of the values, each times its km²
    km2: np.ndarray
    low: np.ndarray
    high: np.ndarray
    sample: Sample
    gaps: list[shapely.Polygon]  # the cells without data, if any lie in a zone


def pool_samples(samples: Sequence[Sample]) -> Sample:
    """Join samples into one."""
    return Sample(
        zone=np.concatenate([sample.zone for sample in samples]),
        value=np.concatenate([sample.value for sample in samples]),
        area=np.concatenate([sample.area for sample in samples]),
    )


def zone_stats(field: xr.DataArray, zones: np.ndarray) -> ZoneStats:
    """Summarise a north-up field. A cell counts by the area of it that the zone covers.

    The lowest and highest values are of all the cells that a zone touches, however little. A cell
    without data is dropped whole from every zone's area.
    """
    frame = Frame.of(field)
    zones = _clip_to_frame(zones, frame)
    tree = shapely.STRtree(zones)
    sample_step = math.ceil(frame.size / _SAMPLE_CELLS)
    jobs = []
    for window in frame.tiles(_TILE):
        tile = frame.crop(*window)
        zone_ids = np.sort(tree.query(shapely.box(*tile.bounds)))
        if zone_ids.size > 0:
            jobs.append((field.variable[window], tile, zones[zone_ids], zone_ids, sample_step))

    weighted_sum, km2 = np.zeros(len(zones)), np.zeros(len(zones))
    low, high = np.full(len(zones), np.nan), np.full(len(zones), np.nan)
    samples = [Sample(zone=np.empty(0, int), value=np.empty(0), area=np.empty(0))]
    gaps = []
    for in_tile in run_tiles(_tile_stats, jobs, "Measuring the zones"):
        if in_tile is None:
            continue
        zone_ids = in_tile.zone_ids
        weighted_sum[zone_ids] += in_tile.weighted_sum
        km2[zone_ids] += in_tile.km2
        low[zone_ids] = np.fmin(low[zone_ids], in_tile.low)
        high[zone_ids] = np.fmax(high[zone_ids], in_tile.high)
        samples.append(in_tile.sample)
        gaps.extend(in_tile.gaps)

    if gaps:
        zones = subtract(zones, _snap_to_corners(as_geometry_array(gaps), frame))
    zones[km2 == 0] = shapely.MultiPolygon()
    mean = np.divide(weighted_sum, km2, out=np.full(len(zones), np.nan), where=km2 > 0)
    return ZoneStats(
        zones, areas_km2(zones), low, mean.clip(low, high), high, pool_samples(samples)
    )


def _snap_to_corners(gaps: np.ndarray, frame: Frame) -> np.ndarray:
    """Snap to the whole grid's cell corners, so that gaps in neighbouring tiles meet exactly."""

    def nearest_corners(lonlat: np.ndarray) -> np.ndarray:
        pixels = (lonlat - (frame.west, frame.north)) / (frame.dx, -frame.dy)
        return frame.to_lonlat(np.rint(pixels))

    return shapely.transform(gaps, nearest_corners)


def _clip_to_frame(zones: np.ndarray, frame: Frame) -> np.ndarray:
    sticks_out = reaches_beyond(zones, frame.bounds)
    box = shapely.box(*frame.bounds)
    clipped = zones.copy()
    clipped[sticks_out] = keep_polygons(shapely.intersection(zones[sticks_out], box))
    return clipped


def _tile_stats(
    tile: xr.Variable, frame: Frame, zones: np.ndarray, zone_ids: np.ndarray, sample_step: int
) -> _TileStats | None:
    """Summarise one tile, run of cells by run. None if the zones cover none of it."""
    zones = _clip_to_frame(zones, frame)
    if shapely.is_empty(zones).all():
        return None
    runs = covered_runs(zones, frame)
    if len(runs.zone) == 0:
        return None
    values = np.append(tile.to_numpy(), np.float32("nan"))  # flat, and a run may end on this one
    is_missing = ~np.isfinite(values)
    values[is_missing] = np.nan
    starts_and_ends = np.column_stack([runs.start, runs.start + runs.length]).ravel()

    def over_runs(combine: np.ufunc, cells: np.ndarray, dtype: type | None = None) -> np.ndarray:
        # Every second result is for the stretch from one run's end to the next one's start.
        return combine.reduceat(cells, starts_and_ends, dtype=dtype)[::2]

    low, high = np.full(len(zones), np.nan), np.full(len(zones), np.nan)
    np.fmin.at(low, runs.zone, over_runs(np.fmin, values).astype(float))
    np.fmax.at(high, runs.zone, over_runs(np.fmax, values).astype(float))

    run_sums = over_runs(np.add, values, float)
    known_counts = runs.length
    gaps = []
    if np.isnan(run_sums).any():
        run_sums = over_runs(np.add, np.where(is_missing, 0, values), float)
        known_counts = over_runs(np.add, ~is_missing, np.int32)
        gaps = cells_as_polygons(is_missing[:-1].reshape(frame.shape), frame)

    row_of_run = runs.start // frame.cols
    km2_per_cell = runs.share * cell_area_km2(frame.lat, frame.dx, frame.dy)[row_of_run]
    weighted_sum = np.bincount(runs.zone, km2_per_cell * run_sums, minlength=len(zones))
    km2 = np.bincount(runs.zone, km2_per_cell * known_counts, minlength=len(zones))
    sample = _sample_runs(values, runs, km2_per_cell, zone_ids, sample_step)
    return _TileStats(zone_ids, weighted_sum, km2, low, high, sample, gaps)


def _sample_runs(
    values: np.ndarray, runs: CoveredRuns, km2_per_cell: np.ndarray, zone_ids: np.ndarray, step: int
) -> Sample:
    """Lay the runs end to end, and take one cell in every ``step``, if it has a value."""
    run_ends = np.cumsum(runs.length)
    run_starts = run_ends - runs.length
    places = np.arange(0, run_ends[-1], step)
    taken_by_run_end = (run_ends + step - 1) // step
    taken_in_run = np.diff(taken_by_run_end, prepend=0)
    run = np.repeat(np.arange(len(run_ends)), taken_in_run)
    value = values[places + (runs.start - run_starts)[run]]
    is_known = ~np.isnan(value)
    run = run[is_known]
    return Sample(zone_ids[runs.zone[run]], value[is_known], km2_per_cell[run] * step)


def cells_as_polygons(mask: np.ndarray, frame: Frame) -> list[shapely.Polygon]:
    """Trace the outlines of the true cells."""
    from rasterio.features import shapes

    with _TRACING:
        traced = list(shapes(mask.view(np.uint8), mask=mask, transform=frame.transform))
    outlines = [shapely.geometry.shape(outline) for outline, _ in traced]
    return list(parts_of(shapely.make_valid(as_geometry_array(outlines))))
