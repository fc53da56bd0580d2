"""An area from the pieces of its outline, which may have gaps, and roles that are absent or wrong.

Rings are shells or holes by how they nest, as in OpenStreetMap's own tools. Roles settle only
what nesting cannot.
"""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import GeometryType

from ugsolar_gis.geo.polygons import EMPTY, parts_of

_METRES_PER_DEGREE = 111_000  # near enough for gaps
# A gap is small if it is under this share of the outline's length, within these bounds.
_SMALL_GAP_SHARE = 0.01
_ALWAYS_SMALL_METRES = 50
_NEVER_SMALL_METRES = 1000
_FEWEST_RING_POINTS = 4  # a triangle, with its first point repeated


class Piece(NamedTuple):
    """A line of an outline, or a ring as the polygon that it encloses."""

    shape: shapely.Geometry
    role: str | None  # outer or inner


class Area(NamedTuple):
    """An area, and what was amiss with the outline that it was built from."""

    shape: shapely.Geometry
    widest_gap_metres: float  # of those that were closed
    unclosed_metres: float  # of outline that forms no ring
    roles_disagree: bool  # with how the rings nest


def build_area(pieces: list[Piece]) -> Area:
    """Join the pieces into rings, close small gaps, and nest the rings."""
    rings = [Piece(_fill_ring(line), role) for line, role in pieces if line.is_closed]
    loose_lines: list[shapely.Geometry] = []
    for role in ("outer", "inner", None):
        lines = [line for line, own_role in pieces if own_role == role and not line.is_closed]
        polygons, left_over = _find_rings(lines)
        rings += [Piece(polygon, role) for polygon in polygons]
        loose_lines += left_over

    outline_metres = _METRES_PER_DEGREE * sum(piece.shape.length for piece in pieces)
    small_gap_metres = float(
        np.clip(_SMALL_GAP_SHARE * outline_metres, _ALWAYS_SMALL_METRES, _NEVER_SMALL_METRES)
    )
    bridges = _bridge_gaps(loose_lines, small_gap_metres / _METRES_PER_DEGREE)
    polygons, loose_lines = _find_rings(loose_lines + bridges)
    rings += [Piece(polygon, None) for polygon in polygons]

    unclosed_metres = _METRES_PER_DEGREE * sum(line.length for line in loose_lines)
    if rings and unclosed_metres < _ALWAYS_SMALL_METRES:  # ends that overshoot a corner
        loose_lines = []
        unclosed_metres = 0
    unclosed_ground = shapely.convex_hull(shapely.union_all(loose_lines))

    rings = [ring for ring in rings if not ring.shape.is_empty]
    rings.sort(key=lambda ring: -ring.shape.area)
    depths = _nesting_depths(rings, unclosed_ground)
    return Area(
        shape=_combine_rings(rings, depths),
        widest_gap_metres=_METRES_PER_DEGREE * max((line.length for line in bridges), default=0),
        unclosed_metres=unclosed_metres,
        roles_disagree=any(map(_role_disagrees, rings, depths)),
    )


def _fill_ring(ring: shapely.Geometry) -> shapely.Geometry:
    """Give the valid polygon that a closed line encloses."""
    if len(ring.coords) < _FEWEST_RING_POINTS:
        return EMPTY
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


def _find_rings(lines: list[shapely.Geometry]) -> tuple[list, list]:
    """Return what each ring among the lines encloses, and the lines that are in no ring."""
    if not lines:
        return [], []
    faces, *left_over = shapely.polygonize_full(shapely.get_parts(shapely.union_all(lines)))
    polygons = [shapely.Polygon(face.exterior) for face in parts_of(faces)]
    return polygons, list(parts_of(left_over, GeometryType.LINESTRING))


def _bridge_gaps(lines: list[shapely.Geometry], widest_degrees: float) -> list[shapely.Geometry]:
    """Draw a line across each gap between two loose ends, the narrowest first."""
    if not lines:
        return []
    chains = parts_of(shapely.line_merge(shapely.union_all(lines)), GeometryType.LINESTRING)
    # The first point of every chain, and then the last point of every chain.
    ends = np.concatenate([shapely.get_point(chains, 0), shapely.get_point(chains, -1)])
    tree = shapely.STRtree(ends)
    from_ends, to_ends = tree.query(ends, predicate="dwithin", distance=widest_degrees)
    gaps = shapely.distance(ends[from_ends], ends[to_ends])

    bridges = []
    used_ends = set()
    for gap, one, other in sorted(zip(gaps, from_ends, to_ends, strict=True)):
        if one >= other:  # each pair is found both ways round, and each end with itself
            continue
        if one in used_ends or other in used_ends:
            continue
        is_same_chain = other - one == len(chains)
        if is_same_chain and gap > chains[one].length / 2:  # a short piece between two gaps
            continue
        used_ends |= {one, other}
        if gap > 0:
            bridges.append(shapely.LineString([ends[one], ends[other]]))
    return bridges


def _nesting_depths(rings: list[Piece], unclosed_ground: shapely.Geometry) -> list[int]:
    """Give each ring's depth: 0 for a shell, 1 for a hole, 2 for an island in that, and so on.

    The rings come largest first. ``unclosed_ground`` lies around the outlines that form no ring,
    whose holes are not shells.
    """
    tree = shapely.STRtree([ring.shape for ring in rings])
    depths: list[int] = []
    for index, ring in enumerate(rings):
        larger = [i for i in tree.query(ring.shape) if i < index]
        depths_around = [depths[i] for i in larger if _lies_in(ring, rings[i])]
        if depths_around:
            depths.append(max(depths_around) + 1)
        elif _has_lost_its_shell(ring, unclosed_ground):
            depths.append(1)
        else:
            depths.append(0)
    return depths


def _is_hole(depth: int) -> bool:
    return depth % 2 == 1


def _role_disagrees(ring: Piece, depth: int) -> bool:
    wrong_role = "outer" if _is_hole(depth) else "inner"
    return ring.role == wrong_role


def _combine_rings(rings: list[Piece], depths: list[int]) -> shapely.Geometry:
    """Cut holes from shells, and put islands in holes."""
    shape = EMPTY
    for depth in sorted(set(depths)):
        level = [ring.shape for ring, own in zip(rings, depths, strict=True) if own == depth]
        ground = shapely.union_all(level)
        shape = shape.difference(ground) if _is_hole(depth) else shape.union(ground)
    return shape


def _has_lost_its_shell(ring: Piece, unclosed_ground: shapely.Geometry) -> bool:
    """Tell whether a ring that lies in no other is the hole of an outline that does not close."""
    if ring.role is None:
        return unclosed_ground.contains(ring.shape)
    return ring.role == "inner" and not unclosed_ground.is_empty


def _lies_in(ring: Piece, larger: Piece) -> bool:
    """Tell whether a ring is within another. One marked as a hole may stray over its edge."""
    if ring.shape.equals(larger.shape):  # listed twice
        return False
    if larger.shape.covers(ring.shape):
        return True
    is_marked_as_hole = ring.role == "inner" and larger.role != "inner"
    return is_marked_as_hole and larger.shape.overlaps(ring.shape)
