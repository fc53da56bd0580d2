"""Cut zones by the contours of a field, tile by tile."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis import limits
from ugsolar_gis.geo.contouring.contour import fill_gaps, just_below
from ugsolar_gis.geo.contouring.marching import filled_bands
from ugsolar_gis.geo.contouring.seams import TilePolygons, sort_by_rim, stitch
from ugsolar_gis.geo.contouring.zonal import ZoneStats
from ugsolar_gis.geo.frame import Frame, Window
from ugsolar_gis.geo.measure import areas_km2
from ugsolar_gis.geo.polygons import EMPTY, as_geometry_array, dissolve
from ugsolar_gis.geo.tiles import map_on_threads, run_tiles

# Small tiles keep each overlay short; large ones mean fewer seams and calls.
_TILE = 512


class Cut(NamedTuple):
    """A request: divide the zones ``members`` at ``edges``, and outline the bands if ``drawn``.

    The first and last edges may be infinite. With ``split``, each zone's piece of each band is
    kept too.
    """

    members: np.ndarray
    edges: np.ndarray
    drawn: bool = True
    split: bool = False

    @property
    def band_count(self) -> int:
        """The number of bands between the edges."""
        return len(self.edges) - 1


class Bands(NamedTuple):
    """The answer to a cut."""

    areas: np.ndarray  # km², by zone and band
    shapes: np.ndarray  # each band's outline
    pieces: dict[tuple[int, int], shapely.Geometry]  # by zone and band, if the cut is split


class _BandTask(NamedTuple):
    """One band of one cut, to be made in one tile."""

    cut: int
    band: int
    lower: float
    upper: float
    is_measured: np.ndarray  # for each zone of the tile, whether its share is wanted
    is_drawn: bool
    is_split: bool
    clip: shapely.Geometry | None  # None where the tile needs no clipping


class _TileJob(NamedTuple):
    """All that is needed to make the bands of one tile."""

    cells: xr.Variable  # those of the field that the tile and its neighbouring cells need
    frame: Frame  # of the whole field
    window: Window  # the cells between whose centres the tile lies
    background: float  # the value for gaps that are far from any data
    zone_ids: np.ndarray
    zones: np.ndarray
    tasks: list[_BandTask]


class _BandInTile(NamedTuple):
    """One band of one cut, as it was found in one tile."""

    cut: int
    band: int
    zone_ids: np.ndarray
    km2: np.ndarray  # in each of those zones
    polygons: dict[int | None, TilePolygons]  # by zone, and under None for all zones together


def cut_zones(field: xr.DataArray, stats: ZoneStats, cuts: Sequence[Cut]) -> list[Bands]:
    """Make all ``cuts`` in one pass over a north-up field whose zones ``stats`` describes."""
    largest_value = np.nan_to_num(np.fmax.reduce(np.abs([stats.low, stats.high]), axis=None))
    cuts = [
        cut._replace(edges=just_below(np.asarray(cut.edges, float), largest_value)) for cut in cuts
    ]
    results = [
        Bands(np.zeros((len(stats.area), cut.band_count)), np.full(cut.band_count, EMPTY), {})
        for cut in cuts
    ]

    # By cut, band and zone; the zone is None for a band's outline over all zones.
    to_stitch: dict[tuple[int, int, int | None], list[TilePolygons]] = defaultdict(list)
    vertex_count = 0
    jobs = [(job,) for job in _tile_jobs(field, stats, cuts)]
    for bands_in_tile in run_tiles(_cut_tile, jobs, "Contouring"):
        for found in bands_in_tile:
            results[found.cut].areas[found.zone_ids, found.band] += found.km2
            for zone, polygons in found.polygons.items():
                to_stitch[found.cut, found.band, zone].append(polygons)
                if zone is None:
                    vertex_count += polygons.vertex_count
        advice = "Ask for fewer bands, or smooth or coarsen the raster."
        limits.check_limit(vertex_count, limits.CONTOUR_VERTICES, "contour vertices", advice)

    shapes = map_on_threads(stitch, to_stitch.values())
    for (cut_number, band, zone), shape in zip(to_stitch, shapes, strict=True):
        if zone is None:
            results[cut_number].shapes[band] = shape
        else:
            results[cut_number].pieces[zone, band] = shape
    return results


def _tile_jobs(field: xr.DataArray, stats: ZoneStats, cuts: Sequence[Cut]) -> list[_TileJob]:
    """Divide the field into tiles, and give each the bands of the cuts whose zones it meets."""
    frame, zones = Frame.of(field), stats.covered
    # Tiles run from cell centre to cell centre and share their rims. A ring of made-up cells
    # around the field carries the contours out past its edge.
    west, north = frame.west - frame.dx / 2, frame.north + frame.dy / 2
    squares = Frame(west, north, frame.dx, frame.dy, frame.rows + 1, frame.cols + 1)
    windows = list(squares.tiles(_TILE))
    boxes = shapely.box(*np.transpose([squares.crop(*window).bounds for window in windows]))
    met_tile, met_zone = shapely.STRtree(zones).query(boxes, predicate="intersects")
    zones_of_tile = {tile: met_zone[met_tile == tile] for tile in np.unique(met_tile)}

    drawn_zones = [zones[cut.members] if cut.drawn else EMPTY for cut in cuts]
    outlines = map_on_threads(dissolve, drawn_zones)
    tasks_of_tile: dict[int, list[_BandTask]] = {tile: [] for tile in zones_of_tile}
    for number, (cut, outline) in enumerate(zip(cuts, outlines, strict=True)):
        is_member = np.isin(np.arange(len(zones)), cut.members)
        inner_tiles = set(shapely.STRtree(boxes).query(outline, predicate="contains_properly"))
        for tile, zone_ids in zones_of_tile.items():
            is_measured = is_member[zone_ids]
            if not is_measured.any():
                continue
            clip = outline if cut.drawn and tile not in inner_tiles else None
            for band, (lower, upper) in enumerate(pairwise(cut.edges)):
                tasks_of_tile[tile].append(
                    _BandTask(number, band, lower, upper, is_measured, cut.drawn, cut.split, clip)
                )

    background = np.nan_to_num(np.fmin.reduce(stats.low))
    jobs = []
    for tile, tasks in tasks_of_tile.items():
        if tasks:
            rows, cols = windows[tile]
            cells = field.variable[_span_to_read(rows), _span_to_read(cols)]
            corners = slice(rows.start - 1, rows.stop), slice(cols.start - 1, cols.stop)
            zone_ids = zones_of_tile[tile]
            jobs.append(
                _TileJob(cells, frame, corners, background, zone_ids, zones[zone_ids], tasks)
            )
    return jobs


def _span_to_read(squares: slice) -> slice:
    """Give the cells at the corners of some squares, and their neighbours, along one axis."""
    return slice(max(squares.start - 2, 0), squares.stop + 1)


def _tile_values(job: _TileJob) -> np.ndarray:
    """Read the values of a tile's window. Its gaps, and cells beyond the field, are made up."""
    values = job.cells.to_numpy()
    padding = []
    for span, count in zip(job.window, job.frame.shape, strict=True):
        # Filling gaps needs one more cell on each side.
        lacking_before = max(1 - span.start, 0)
        lacking_after = max(span.stop + 1 - count, 0)
        padding.append((lacking_before, lacking_after))
    if np.any(padding):
        values = np.pad(values.astype(float), padding, constant_values=np.nan)
    return fill_gaps(values, job.background)


def _tasks_within_reach(job: _TileJob, values: np.ndarray) -> list[_BandTask]:
    """Keep each band only for the zones whose values can reach it, and drop it if none can."""
    tile = job.frame.crop(*job.window)
    lowest, highest = np.empty(len(job.zones)), np.empty(len(job.zones))
    for zone, bounds in enumerate(shapely.bounds(job.zones).tolist()):
        near_values = values[tile.window(bounds, margin=1)]
        lowest[zone] = near_values.min(initial=np.inf)
        highest[zone] = near_values.max(initial=-np.inf)

    tasks = []
    for task in job.tasks:
        is_reached = (task.lower < highest) & (task.upper >= lowest)
        is_measured = task.is_measured & is_reached
        if is_measured.any() or (task.is_drawn and is_reached.any()):
            tasks.append(task._replace(is_measured=is_measured))
    return tasks


def _cut_tile(job: _TileJob) -> list[_BandInTile]:
    """Contour one tile, and intersect its bands with its zones."""
    rows, cols = job.window
    values = _tile_values(job)
    tasks = _tasks_within_reach(job, values)
    ranges = np.reshape([(task.lower, task.upper) for task in tasks], (-1, 2))
    present, bands = filled_bands(values, ranges, job.frame, rows.start, cols.start)
    tasks = [tasks[i] for i in present]

    # A piece is one zone's part of one band.
    is_measured = np.reshape([task.is_measured for task in tasks], (-1, len(job.zones)))
    task_of_piece, zone_of_piece = np.nonzero(is_measured)
    pieces = shapely.intersection(bands[task_of_piece], job.zones[zone_of_piece])
    km2 = areas_km2(pieces)

    clips = as_geometry_array([task.clip for task in tasks])
    outlines = np.where(shapely.is_missing(clips), bands, shapely.intersection(bands, clips))

    inside_the_rim = job.frame.crop(rows, cols).pad(-1).bounds
    results = []
    for i, task in enumerate(tasks):
        is_own = (task_of_piece == i) & (km2 > 0)
        zone_ids = job.zone_ids[zone_of_piece[is_own]]
        polygons: dict[int | None, TilePolygons] = {}
        if task.is_drawn:
            polygons[None] = sort_by_rim(outlines[i], inside_the_rim)
        if task.is_split:
            for zone, piece in zip(zone_ids, pieces[is_own], strict=True):
                polygons[zone] = sort_by_rim(piece, inside_the_rim)
        results.append(_BandInTile(task.cut, task.band, zone_ids, km2[is_own], polygons))
    return results
