"""Cut zones by the contours of a field, tile by tile."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis import limits
from ugsolar_gis.geo.contouring.contour import extended, just_below
from ugsolar_gis.geo.contouring.marching import filled_bands
from ugsolar_gis.geo.contouring.seams import Piece, piece_of, stitch
from ugsolar_gis.geo.contouring.zonal import ZoneStats
from ugsolar_gis.geo.frame import Frame, Window
from ugsolar_gis.geo.measure import areas
from ugsolar_gis.geo.polygons import EMPTY, as_array, dissolve
from ugsolar_gis.geo.tiles import on_threads, run_tiles

# Small tiles keep each overlay short; large ones mean fewer seams and calls.
_TILE = 512
_WHOLE = -1  # in place of a zone's number, for a band over all zones


class Cut(NamedTuple):
    """A request: divide the zones ``members`` at ``edges``, and outline the bands if ``drawn``.

    The first and last edges may be infinite. With ``split``, each zone's piece of each band is
    kept too.
    """

    members: np.ndarray
    edges: np.ndarray
    drawn: bool = True
    split: bool = False


class Bands(NamedTuple):
    """The answer: km² by zone and band, each band's outline, and any pieces by zone and band."""

    areas: np.ndarray
    shapes: np.ndarray
    pieces: dict[tuple[int, int], shapely.Geometry]


class _Order(NamedTuple):
    """One band of one cut, in one tile."""

    key: tuple[int, int]
    limits: np.ndarray
    measure: np.ndarray  # for each zone of the tile, whether its share is wanted
    drawn: bool
    split: bool
    outline: shapely.Geometry | None  # None where the tile needs no clipping


def cut_zones(field: xr.DataArray, stats: ZoneStats, cuts: Sequence[Cut]) -> list[Bands]:
    """Make all ``cuts`` in one pass over a north-up field whose zones ``stats`` describes."""
    scale = np.nan_to_num(np.fmax.reduce(np.abs([stats.low, stats.high]), axis=None))
    cuts = [cut._replace(edges=just_below(np.asarray(cut.edges, float), scale)) for cut in cuts]
    tables = [np.zeros((len(stats.area), len(cut.edges) - 1)) for cut in cuts]
    pieces: dict[tuple[int, int, int], list[Piece]] = defaultdict(list)  # by cut, band and zone
    vertices = 0
    for found in run_tiles(_cut_tile, _jobs(field, stats, cuts), "Contouring"):
        for (i, band), ids, km2, drawn in found:
            tables[i][ids, band] += km2
            for zone, piece in drawn.items():
                pieces[i, band, zone].append(piece)
                vertices += piece.vertices * (zone == _WHOLE)
        fix = "Ask for fewer bands, or smooth or coarsen the raster."
        limits.check_limit(vertices, limits.CONTOUR_VERTICES, "contour vertices", fix)

    results = [Bands(table, np.full(len(table.T), EMPTY), {}) for table in tables]
    shapes = iter(on_threads(stitch, pieces.values()))
    for i, band, zone in pieces:
        if zone == _WHOLE:
            results[i].shapes[band] = next(shapes)
        else:
            results[i].pieces[zone, band] = next(shapes)
    return results


def _jobs(field: xr.DataArray, stats: ZoneStats, cuts: Sequence[Cut]) -> list[tuple]:
    frame, zones = Frame.of(field), stats.covered
    background = np.nan_to_num(np.fmin.reduce(stats.low))
    # Tiles run from cell centre to cell centre and share their rims. A ring of made-up cells
    # around the field carries the contours out past its edge.
    west, north = frame.west - frame.dx / 2, frame.north + frame.dy / 2
    between = Frame(west, north, frame.dx, frame.dy, frame.rows + 1, frame.cols + 1)
    windows = list(between.tiles(_TILE))
    boxes = shapely.box(*np.transpose([between.crop(*window).bounds for window in windows]))
    tile_of, zone_of = shapely.STRtree(zones).query(boxes, predicate="intersects")
    nearby = {tile: zone_of[tile_of == tile] for tile in np.unique(tile_of)}

    orders: dict[int, list[_Order]] = {tile: [] for tile in nearby}
    outlines = on_threads(dissolve, [zones[cut.members if cut.drawn else []] for cut in cuts])
    for i, (cut, outline) in enumerate(zip(cuts, outlines, strict=True)):
        member = np.isin(np.arange(len(zones)), cut.members)
        inner = set(shapely.STRtree(boxes).query(outline, predicate="contains_properly"))
        for tile, ids in nearby.items():
            clip = outline if cut.drawn and tile not in inner else None
            orders[tile] += [
                _Order(
                    (i, band), cut.edges[band : band + 2], member[ids], cut.drawn, cut.split, clip
                )
                for band in range(len(cut.edges) - 1 if member[ids].any() else 0)
            ]

    def cells(window: Window) -> xr.Variable:
        return field.variable[tuple(slice(max(s.start - 2, 0), s.stop + 1) for s in window)]

    return [
        (cells(windows[tile]), frame, windows[tile], background, ids, zones[ids], orders[tile])
        for tile, ids in nearby.items()
        if orders[tile]
    ]


def _cut_tile(
    cells: xr.Variable,
    frame: Frame,
    window: Window,
    background: float,
    ids: np.ndarray,
    zones: np.ndarray,
    orders: list[_Order],
) -> list[tuple]:
    values, (rows, cols) = cells.to_numpy(), window
    beyond = [
        (max(2 - span.start, 0), max(span.stop + 1 - size, 0))
        for span, size in ((rows, frame.rows), (cols, frame.cols))
    ]
    if np.any(beyond):
        values = np.pad(values.astype(float), beyond, constant_values=np.nan)
    values = extended(values, background)
    tile = frame.crop(slice(rows.start - 1, rows.stop), slice(cols.start - 1, cols.stop))
    low, high = np.transpose(
        [_extremes(values[tile.window(box, 1)]) for box in shapely.bounds(zones).tolist()]
    )

    # A band is contoured, and intersected with a zone, only where the zone's values can reach it.
    reach = [(order.limits[0] < high) & (order.limits[1] >= low) for order in orders]
    orders = [
        order._replace(measure=order.measure & reached)
        for order, reached in zip(orders, reach, strict=True)
        if (reached if order.drawn else order.measure & reached).any()
    ]
    ranges = np.reshape([order.limits for order in orders], (-1, 2))
    present, shapes = filled_bands(values, ranges, frame, (rows.start - 1, cols.start - 1))
    orders = [orders[i] for i in present]
    band, zone = np.nonzero(np.reshape([order.measure for order in orders], (-1, len(zones))))
    shares = shapely.intersection(shapes[band], zones[zone])
    km2 = areas(shares)
    outlines = as_array([order.outline for order in orders])
    shapes = np.where(shapely.is_missing(outlines), shapes, shapely.intersection(shapes, outlines))
    inner = tile.crop(slice(1, tile.rows - 1), slice(1, tile.cols - 1)).bounds
    results = []
    for i, order in enumerate(orders):
        mine = (band == i) & (km2 > 0)
        drawn = {_WHOLE: shapes[i]} if order.drawn else {}
        drawn |= dict(zip(ids[zone[mine]], shares[mine], strict=True)) if order.split else {}
        pieces = {key: piece_of(shape, inner) for key, shape in drawn.items()}
        results.append((order.key, ids[zone[mine]], km2[mine], pieces))
    return results


def _extremes(values: np.ndarray) -> tuple[float, float]:
    return values.min(initial=np.inf), values.max(initial=-np.inf)
