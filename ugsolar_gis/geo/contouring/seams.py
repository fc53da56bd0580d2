"""Join the polygons of neighbouring tiles into seamless ones."""

from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.polygons import EMPTY, dissolve, parts_of, reaches_beyond


class TilePolygons(NamedTuple):
    """A tile's part of a band: the polygons that are complete, and those that reach its rim."""

    complete: np.ndarray
    unfinished: np.ndarray

    @property
    def vertex_count(self) -> int:
        """The number of vertices in all the polygons."""
        in_complete = shapely.get_num_coordinates(self.complete).sum()
        in_unfinished = shapely.get_num_coordinates(self.unfinished).sum()
        return int(in_complete + in_unfinished)


def sort_by_rim(shape: shapely.Geometry, inner: Bounds) -> TilePolygons:
    """Sort a tile's polygons by whether they stay within ``inner``, a box just inside its rim."""
    parts = parts_of(shape)
    reaches_rim = reaches_beyond(parts, inner)
    return TilePolygons(complete=parts[~reaches_rim], unfinished=parts[reaches_rim])


def stitch(tiles: list[TilePolygons]) -> shapely.Geometry:
    """Join one band's polygons from all tiles. The list is emptied, to free memory band by band.

    Only shells that reach a rim go through GEOS, whose time and memory grow steeply with the
    number of rings. Their holes are put back afterwards.
    """
    if not tiles:
        return EMPTY
    complete = np.concatenate([tile.complete for tile in tiles])
    unfinished = np.concatenate([tile.unfinished for tile in tiles])
    tiles.clear()

    rings, shell_of_ring = shapely.get_rings(unfinished, return_index=True)
    is_hole = np.diff(shell_of_ring, prepend=-1) == 0  # all but a polygon's first ring
    holes = rings[is_hole]
    shells = shapely.polygons(rings[~is_hole])
    del unfinished, rings
    joined = parts_of(dissolve(shells))
    if holes.size > 0:
        joined = _put_holes_back(joined, holes, shells, shell_of_hole=shell_of_ring[is_hole])

    parts = np.concatenate([joined, complete])
    if len(parts) == 0:
        return EMPTY
    if len(parts) == 1:
        return parts[0]
    return shapely.multipolygons(parts)


def _put_holes_back(
    polygons: np.ndarray, holes: np.ndarray, shells: np.ndarray, shell_of_hole: np.ndarray
) -> np.ndarray:
    """Give each hole to the polygon that its shell has become a part of."""
    holed_shells, holed_shell_of_hole = np.unique(shell_of_hole, return_inverse=True)
    points_in_shells = shapely.STRtree(shapely.point_on_surface(shells[holed_shells]))
    polygon, holed_shell = points_in_shells.query(polygons, predicate="contains")
    polygon_of_hole = polygon[np.argsort(holed_shell)][holed_shell_of_hole]

    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    rings = np.concatenate([rings, holes])
    polygon_of_ring = np.concatenate([polygon_of_ring, polygon_of_hole])
    order = np.argsort(polygon_of_ring, kind="stable")
    return shapely.polygons(rings[order], indices=polygon_of_ring[order])
