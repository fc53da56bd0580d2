"""Land, and the one kind of criterion that takes some of it away."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from ugsolar_gis.geo import masks
from ugsolar_gis.geo.contouring.zonal import cells_as_polygons
from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.geo.measure import areas_km2, cell_area_km2
from ugsolar_gis.geo.polygons import as_geometry_array, remaining_parts
from ugsolar_gis.geo.runs import Runs, find_runs

_MOST_CORNERS = 120_000  # more would take minutes to cut into zones, and no map could show them
_NEARBY_CELLS = 32


class Criterion(NamedTuple):
    """What a vector, a raster, a slope or a distance rules out: polygons, or working cells."""

    name: str
    shapes: np.ndarray = as_geometry_array([])
    cells: np.ndarray | None = None
    protected: bool = False


class PackedCriterion(NamedTuple):
    """A criterion as it is kept for drawing: any cells of ``frame`` are packed, eight to a byte."""

    name: str
    protected: bool
    shapes: np.ndarray
    frame: Frame
    packed_cells: np.ndarray | None

    @classmethod
    def from_criterion(cls, criterion: Criterion, frame: Frame) -> "PackedCriterion":
        """Pack a criterion whose cells, if it has any, are those of ``frame``."""
        packed_cells = None
        if criterion.cells is not None:
            packed_cells = np.packbits(criterion.cells == masks.OUT, axis=1)
        return cls(criterion.name, criterion.protected, criterion.shapes, frame, packed_cells)

    def cells_in(self, bounds: Bounds) -> tuple[Frame, np.ndarray] | None:
        """Unpack the cells that lie in ``bounds``. There are none if it is of polygons."""
        if self.packed_cells is None:
            return None
        rows, cols = self.frame.window(bounds)
        whole_rows = np.unpackbits(self.packed_cells[rows], axis=1)
        return self.frame.crop(rows, cols), whole_rows[:, cols]


@dataclass(frozen=True, eq=False)
class Patches:
    """Polygons on the working grid."""

    shapes: np.ndarray
    frame: Frame

    @cached_property
    def covered_cells(self) -> np.ndarray:
        """Which cells have their centre in the polygons."""
        return masks.rasterize_shapes(self.shapes, self.frame)

    @cached_property
    def runs(self) -> Runs:
        """Those cells, as runs along the rows."""
        return find_runs(self.shapes, self.frame)

    @cached_property
    def km2(self) -> float:
        """The polygons' exact area."""
        return float(areas_km2(self.shapes).sum())

    def without(self, holes: np.ndarray) -> "Patches":
        """Cut some polygons out of these."""
        if len(holes) == 0 or len(self.shapes) == 0:
            return self
        return Patches(remaining_parts(self.shapes, holes), self.frame)

    def km2_where(self, mask: np.ndarray) -> float:
        """Measure the part of the patches where ``mask`` is true.

        The cells give the share, and the polygons the area that it is a share of.
        """
        runs, frame = self.runs, self.frame
        cell_km2_by_run = cell_area_km2(frame.lat, frame.dx, frame.dy)[runs.row]
        true_cells_km2 = runs.count_true(mask) @ cell_km2_by_run
        all_cells_km2 = runs.length @ cell_km2_by_run
        if all_cells_km2 == 0:
            return 0.0
        return self.km2 * true_cells_km2 / all_cells_km2


class Land(NamedTuple):
    """Exact patches, less the ``cells`` that rasters rule out."""

    patches: Patches
    cells: np.ndarray | None = None

    @property
    def km2(self) -> float:
        """The area that is left."""
        if self.cells is None:
            return self.patches.km2
        ruled_out_km2 = self.patches.km2_where(self.cells == masks.OUT)
        return max(self.patches.km2 - ruled_out_km2, 0)

    def without(self, criterion: Criterion) -> "Land":
        """Take away what a criterion rules out."""
        if criterion.cells is None:
            cells = self.cells
        elif self.cells is None:
            cells = criterion.cells
        else:
            cells = np.maximum(self.cells, criterion.cells)  # the stricter mark is the higher
        return Land(self.patches.without(criterion.shapes), cells)


class Outline(NamedTuple):
    """Land as polygons alone, drawn in blocks of ``block_side`` cells. Those of 1 are exact."""

    shapes: np.ndarray
    land: Land
    block_side: int = 1

    @property
    def block_metres(self) -> float:
        """The height of a block."""
        cell_height_metres, _ = masks.cell_metres(self.land.patches.frame)
        return self.block_side * cell_height_metres

    def eligible_km2(self, shapes: np.ndarray) -> np.ndarray:
        """Measure parts of the outline, without the specks that it does not show."""
        if self.block_side == 1 or self.land.cells is None:
            return areas_km2(shapes)
        is_ruled_out = self.land.cells == masks.OUT
        ruled_out_shares = masks.shares_in_mask(shapes, self.land.patches.frame, is_ruled_out)
        return areas_km2(shapes) * (1 - ruled_out_shares)


def outline_land(land: Land) -> Outline:
    """Turn land into polygons, by cutting out the smallest blocks of cells that can be drawn."""
    patches = land.patches
    frame = patches.frame
    if land.cells is None or len(patches.shapes) == 0:
        return Outline(patches.shapes, land)
    is_ruled_out = (land.cells == masks.OUT) & _cells_near(patches.covered_cells)
    for step in count():
        block_side = round(1.5**step + 0.1 * step)  # 1, 2, 2, 4, 5, 8, 12 and so on
        blocks = _blocks_mostly_true(is_ruled_out, block_side)
        if _count_corners(blocks) <= _MOST_CORNERS:
            break
    block_frame = Frame(
        frame.west, frame.north, block_side * frame.dx, block_side * frame.dy, *blocks.shape
    )
    holes = as_geometry_array(cells_as_polygons(blocks, block_frame))
    return Outline(patches.without(holes).shapes, land, block_side)


def _blocks_mostly_true(mask: np.ndarray, block_side: int) -> np.ndarray:
    """Tell which square blocks of ``block_side`` cells are true in more than half of them."""
    if block_side == 1:
        return mask
    true_counts = masks.reduce_blocks(np.add, mask, block_side)
    return true_counts > block_side**2 // 2


def _cells_near(inside: np.ndarray) -> np.ndarray:
    """Mark the cells anywhere near the land, in large blocks that add few corners of their own."""
    from scipy.ndimage import maximum_filter  # slow to load

    rows, cols = inside.shape
    blocks_with_land = masks.reduce_blocks(np.maximum, inside, _NEARBY_CELLS) > 0
    blocks_near_land = maximum_filter(blocks_with_land, size=3)
    at_full_width = blocks_near_land.repeat(_NEARBY_CELLS, axis=1)[:, :cols]
    return at_full_width.repeat(_NEARBY_CELLS, axis=0)[:rows]


def _count_corners(mask: np.ndarray) -> int:
    """Count the corners of a mask's outline: where an edge between rows starts or stops."""
    edges = np.diff(mask.view("int8"), axis=0)
    return int(np.count_nonzero(np.diff(edges, axis=1)))
