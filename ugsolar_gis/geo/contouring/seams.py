"""Join the polygons of neighbouring tiles into seamless ones."""

from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.polygons import EMPTY, dissolve, parts_of


class Piece(NamedTuple):
    """A tile's part of a band: the polygons that are complete, and those that reach its rim."""

    complete: np.ndarray
    unfinished: np.ndarray

    @property
    def vertices(self) -> int:
        return sum(int(shapely.get_num_coordinates(part).sum()) for part in self)


def piece_of(shape: shapely.Geometry, inner: Bounds) -> Piece:
    """Sort a tile's polygons by whether they stay within ``inner``, a box just inside its rim."""
    parts = parts_of(shape)
    edges = shapely.bounds(parts)
    reaches = ((edges[:, :2] < inner[:2]) | (edges[:, 2:] > inner[2:])).any(axis=1)
    return Piece(parts[~reaches], parts[reaches])


def stitch(pieces: list[Piece]) -> shapely.Geometry:
    """One band's geometry. The list is emptied, so that memory is freed band by band.

    Only shells that reach a rim go through GEOS, whose time and memory grow steeply with the
    number of rings. Their holes are put back afterwards.
    """
    if not pieces:
        return EMPTY
    complete, unfinished = (np.concatenate(parts) for parts in zip(*pieces, strict=True))
    pieces.clear()
    rings, owner = shapely.get_rings(unfinished, return_index=True)
    is_hole = np.diff(owner, prepend=-1) == 0
    holes, shells = rings[is_hole], shapely.polygons(rings[~is_hole])
    del unfinished, rings
    joined = parts_of(dissolve(shells))
    if holes.size:
        holed, which = np.unique(owner[is_hole], return_inverse=True)
        inside = shapely.STRtree(shapely.point_on_surface(shells[holed]))
        polygon, shell = inside.query(joined, predicate="contains")
        rings, parent = shapely.get_rings(joined, return_index=True)
        parent = np.concatenate([parent, polygon[np.argsort(shell)][which]])
        order = np.argsort(parent, kind="stable")
        joined = shapely.polygons(np.concatenate([rings, holes])[order], indices=parent[order])
    parts = np.concatenate([joined, complete])
    return parts[0] if len(parts) == 1 else shapely.multipolygons(parts) if len(parts) else EMPTY
