"""Cut zones by the contours of a field, tile by tile."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis import limits
from ugsolar_gis.geo.contour import Contours, extended, just_below
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.measure import areas
from ugsolar_gis.geo.polygons import as_array, dissolve, parts_of
from ugsolar_gis.geo.tiles import on_threads, run_tiles
from ugsolar_gis.geo.zonal import ZoneStats

# Small tiles skip most levels and keep overlays short; large ones keep a huge job's count down.
_TILE, _LARGE_TILE, _LARGE_FIELD = 256, 512, 20_000_000


class Cut(NamedTuple):
    """A request: divide the zones ``members`` at ``edges``, and outline the bands if ``drawn``.

    The first and last edges may be infinite.
    """

    members: np.ndarray
    edges: np.ndarray
    drawn: bool = True


class Bands(NamedTuple):
    """The answer: km² by zone and band, and each band's outline over the members."""

    areas: np.ndarray
    shapes: np.ndarray


def cut_zones(field: xr.DataArray, stats: ZoneStats, cuts: Sequence[Cut]) -> list[Bands]:
    """Make all ``cuts`` in one pass over a north-up field whose zones ``stats`` describes."""
    frame, zones = Frame.of(field), stats.covered
    scale = np.nan_to_num(np.fmax.reduce(np.abs([stats.low, stats.high]), axis=None))
    background = np.nan_to_num(np.fmin.reduce(stats.low))
    edges = [just_below(np.asarray(cut.edges, float), scale) for cut in cuts]
    outlines = [dissolve(zones[cut.members]) if cut.drawn else None for cut in cuts]
    member = [np.isin(np.arange(len(zones)), cut.members) for cut in cuts]

    # Tiles run from cell centre to cell centre and share their rims. A ring of made-up cells
    # around the field carries the contours out past its edge.
    corners = Frame(
        frame.west - frame.dx / 2, frame.north + frame.dy / 2, frame.dx, frame.dy,
        frame.rows + 1, frame.cols + 1,
    )  # fmt: skip
    windows = list(corners.tiles(_LARGE_TILE if frame.size > _LARGE_FIELD else _TILE))
    boxes = shapely.box(*np.transpose([corners.crop(*window).bounds for window in windows]))
    tile_of, zone_of = shapely.STRtree(zones).query(boxes, predicate="intersects")
    within = [_within(boxes, outline) for outline in outlines]
    jobs = []
    for tile in np.unique(tile_of):
        near = zone_of[tile_of == tile]
        orders = [
            _Order(
                i, ids, zones[ids], edges[i], cut.drawn, None if within[i][tile] else outlines[i]
            )
            for i, cut in enumerate(cuts)
            if (ids := near[member[i][near]]).size
        ]
        rows, cols = windows[tile]
        if orders:
            read = tuple(slice(max(span.start - 2, 0), span.stop + 1) for span in (rows, cols))
            jobs.append((field.variable[read], frame, rows, cols, background, orders))

    tables = [np.zeros((len(zones), len(cut.edges) - 1)) for cut in cuts]
    pieces: list[list[list]] = [[[] for _ in cut.edges[1:]] for cut in cuts]
    vertices = 0
    for found in run_tiles(_cut_tile, jobs, "Contouring"):
        for i, band, ids, km2, piece in found:
            tables[i][ids, band] += km2
            if piece is not None:
                pieces[i][band].append(piece)
                vertices += shapely.get_num_coordinates(piece)
        fix = "Ask for fewer bands, or smooth or coarsen the raster."
        limits.check_limit(vertices, limits.CONTOUR_VERTICES, "contour vertices", fix)
    shapes = iter(on_threads(_stitch, [band for cut in pieces for band in cut]))
    return [Bands(table, as_array([next(shapes) for _ in table.T])) for table in tables]


def _within(boxes: np.ndarray, outline: shapely.Geometry | None) -> np.ndarray:
    inside = np.zeros(len(boxes), bool)
    inside[shapely.STRtree(boxes).query(outline, predicate="contains_properly")] = True
    return inside


class _Order(NamedTuple):
    cut: int
    ids: np.ndarray
    zones: np.ndarray
    edges: np.ndarray
    drawn: bool
    outline: shapely.Geometry | None  # None where the tile needs no clipping


def _cut_tile(
    tile: xr.Variable,
    frame: Frame,
    rows: slice,
    cols: slice,
    background: float,
    orders: list[_Order],
) -> list[tuple]:
    values = tile.to_numpy()
    beyond = [
        (max(2 - span.start, 0), max(span.stop + 1 - size, 0))
        for span, size in ((rows, frame.rows), (cols, frame.cols))
    ]
    if np.any(beyond):
        values = np.pad(values.astype(float), beyond, constant_values=np.nan)
    contours = Contours(extended(values, background), frame, rows.start - 1, cols.start - 1)
    found, overlaps = [], []
    for order in orders:
        for band in range(len(order.edges) - 1):
            if (shape := contours.between(*order.edges[band : band + 2])) is None:
                continue
            overlaps.append(shapely.intersection(shape, order.zones))
            if order.drawn and order.outline is not None:
                shape = shapely.intersection(shape, order.outline)
            found.append((order.cut, band, order.ids, shape if order.drawn else None))
    if not found:
        return []
    km2 = np.split(areas(np.concatenate(overlaps)), np.cumsum([len(part) for part in overlaps]))
    return [(*what, km2[i], shape) for i, (*what, shape) in enumerate(found)]


def _stitch(pieces: list) -> shapely.Geometry:
    """Join one band's tiles, emptying the list so that their memory is freed band by band."""
    parts = parts_of(pieces)
    pieces.clear()
    return dissolve(parts)
