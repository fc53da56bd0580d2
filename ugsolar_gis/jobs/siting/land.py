"""Land, and the one kind of criterion that takes some of it away."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from ugsolar_gis.geo import masks
from ugsolar_gis.geo.contouring.zonal import cells_as_polygons
from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.geo.measure import areas, cell_area
from ugsolar_gis.geo.polygons import as_array, remainder
from ugsolar_gis.geo.runs import Runs, runs_of

_MOST_CORNERS = 120_000  # more would take minutes to cut into zones, and no map could show them
_NEARBY = 32  # cells


class Criterion(NamedTuple):
    """What a vector, a raster, a slope or a distance rules out: polygons, or working cells."""

    name: str
    shapes: np.ndarray = as_array([])
    cells: np.ndarray | None = None
    protected: bool = False


class RuledOut(NamedTuple):
    """A criterion as it is kept for drawing: any cells of ``frame`` are packed, eight to a byte."""

    name: str
    protected: bool
    shapes: np.ndarray
    frame: Frame
    packed_cells: np.ndarray | None

    @classmethod
    def of(cls, criterion: Criterion, frame: Frame) -> "RuledOut":
        name, shapes, cells, protected = criterion
        packed = None if cells is None else np.packbits(cells == masks.OUT, axis=1)
        return cls(name, protected, shapes, frame, packed)

    def cells_in(self, bounds: Bounds) -> tuple[Frame, np.ndarray] | None:
        """Unpack the cells that lie in ``bounds``. There are none if it is of polygons."""
        if self.packed_cells is None:
            return None
        rows, cols = self.frame.window(bounds)
        return self.frame.crop(rows, cols), np.unpackbits(self.packed_cells[rows], axis=1)[:, cols]


@dataclass(frozen=True, eq=False)
class Patches:
    """Polygons on the working grid."""

    shapes: np.ndarray
    frame: Frame

    @cached_property
    def inside(self) -> np.ndarray:
        return masks.cells_of(self.shapes, self.frame)

    @cached_property
    def runs(self) -> Runs:
        return runs_of(self.shapes, self.frame)

    @cached_property
    def km2(self) -> float:
        return float(areas(self.shapes).sum())

    def without(self, holes: np.ndarray) -> "Patches":
        if not (len(holes) and len(self.shapes)):
            return self
        return Patches(remainder(self.shapes, holes), self.frame)

    def km2_where(self, mask: np.ndarray) -> float:
        """The cells give the share, and the polygons the area that it is a share of."""
        runs, frame = self.runs, self.frame
        cell_km2 = cell_area(frame.lat, frame.dx, frame.dy)[runs.row]
        return self.km2 * (runs.count_true(mask) @ cell_km2) / (runs.length @ cell_km2 or 1)


class Land(NamedTuple):
    """Exact patches, less the ``cells`` that rasters rule out."""

    patches: Patches
    cells: np.ndarray | None = None

    @property
    def km2(self) -> float:
        barred = 0 if self.cells is None else self.patches.km2_where(self.cells == masks.OUT)
        return max(self.patches.km2 - barred, 0)

    def without(self, criterion: Criterion) -> "Land":
        cells = self.cells if criterion.cells is None else criterion.cells
        if self.cells is not None and criterion.cells is not None:
            cells = np.maximum(self.cells, criterion.cells)
        return Land(self.patches.without(criterion.shapes), cells)


class Outline(NamedTuple):
    """Land as polygons alone, drawn in blocks of ``side`` cells. Those of 1 are exact."""

    shapes: np.ndarray
    land: Land
    side: int = 1

    @property
    def block_metres(self) -> float:
        return self.side * masks.cell_metres(self.land.patches.frame)[0]

    def eligible_km2(self, shapes: np.ndarray) -> np.ndarray:
        """The areas of parts of the outline, without the specks that it does not show."""
        if self.side == 1 or self.land.cells is None:
            return areas(shapes)
        barred = masks.shares(shapes, self.land.patches.frame, self.land.cells == masks.OUT)
        return areas(shapes) * (1 - barred)


def outlined(land: Land) -> Outline:
    """Cut out the smallest blocks that can be drawn. A block goes if most of it is ruled out."""
    patches, frame = land.patches, land.patches.frame
    if land.cells is None or not len(patches.shapes):
        return Outline(patches.shapes, land)
    barred = (land.cells == masks.OUT) & _around(patches.inside)
    for step in count():
        side = round(1.5**step + 0.1 * step)
        blocks = barred if side == 1 else masks.by_blocks(np.add, barred, side) > side**2 // 2
        if _corners(blocks) <= _MOST_CORNERS:
            break
    coarse = Frame(frame.west, frame.north, side * frame.dx, side * frame.dy, *blocks.shape)
    return Outline(patches.without(as_array(cells_as_polygons(blocks, coarse))).shapes, land, side)


def _around(inside: np.ndarray) -> np.ndarray:
    """The cells anywhere near the land, with few corners of their own."""
    from scipy.ndimage import maximum_filter

    near = maximum_filter(masks.by_blocks(np.maximum, inside, _NEARBY) > 0, 3)
    return near.repeat(_NEARBY, 1)[:, : inside.shape[1]].repeat(_NEARBY, 0)[: len(inside)]


def _corners(mask: np.ndarray) -> int:
    """Where an edge between rows starts or stops."""
    steps = np.diff(mask.view("int8"), axis=0)
    return int(np.count_nonzero(np.diff(steps, axis=1)))
