"""An area from the pieces of its outline, which may have gaps, and roles that are absent or wrong.

Rings are shells or holes by how they nest, as in OpenStreetMap's own tools. Roles settle only
what nesting cannot.
"""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import GeometryType

from ugsolar_gis.geo.polygons import EMPTY, parts_of

_METRES = 111_000  # in a degree, near enough for gaps
# A gap is small if it is under this share of the outline's length, within these bounds in metres.
_GAP_SHARE, _ALWAYS_SMALL, _NEVER_SMALL = 0.01, 50, 1000


class Piece(NamedTuple):
    """A line of an outline, or a ring as the polygon that it encloses."""

    shape: shapely.Geometry
    role: str | None  # outer or inner


class Area(NamedTuple):
    shape: shapely.Geometry
    widest_gap: float  # metres, of those that were closed
    open_length: float  # metres of outline that form no ring
    roles_disagree: bool


def build_area(pieces: list[Piece]) -> Area:
    """Join the pieces into rings, close small gaps, and nest the rings."""
    rings = [Piece(_inside(line), role) for line, role in pieces if line.is_closed]
    loose: list[shapely.Geometry] = []
    for role in ("outer", "inner", None):
        lines = [line for line, own in pieces if own == role and not line.is_closed]
        faces, rest = _rings_and_rest(lines)
        rings += [Piece(face, role) for face in faces]
        loose += rest

    length = _METRES * sum(line.length for line, _ in pieces)
    small_gap = float(np.clip(_GAP_SHARE * length, _ALWAYS_SMALL, _NEVER_SMALL))
    bridges = _bridges(loose, small_gap / _METRES)
    faces, loose = _rings_and_rest(loose + bridges)
    rings += [Piece(face, None) for face in faces]

    open_length = _METRES * sum(line.length for line in loose)
    if rings and open_length < _ALWAYS_SMALL:  # ends that overshoot a corner
        loose, open_length = [], 0
    shape, roles_disagree = _nest(rings, shapely.convex_hull(shapely.union_all(loose)))
    widest_gap = _METRES * max((bridge.length for bridge in bridges), default=0)
    return Area(shape, widest_gap, open_length, roles_disagree)


def _inside(ring: shapely.Geometry) -> shapely.Geometry:
    if len(ring.coords) < 4:
        return EMPTY
    return shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)


def _rings_and_rest(lines: list[shapely.Geometry]) -> tuple[list, list]:
    """Return what each ring among the lines encloses, and the lines that are in no ring."""
    if not lines:
        return [], []
    faces, *rest = shapely.polygonize_full(shapely.get_parts(shapely.union_all(lines)))
    rings = [shapely.Polygon(face.exterior) for face in parts_of(faces)]
    return rings, list(parts_of(rest, GeometryType.LINESTRING))


def _bridges(lines: list[shapely.Geometry], widest: float) -> list[shapely.Geometry]:
    """Draw a line across each gap between two loose ends, the narrowest first."""
    if not lines:
        return []
    chains = parts_of(shapely.line_merge(shapely.union_all(lines)), GeometryType.LINESTRING)
    ends = np.concatenate([shapely.get_point(chains, 0), shapely.get_point(chains, -1)])
    first, second = shapely.STRtree(ends).query(ends, predicate="dwithin", distance=widest)
    gaps = shapely.distance(ends[first], ends[second])
    bridges, used = [], set()
    for gap, one, other in sorted(zip(gaps, first, second, strict=True)):
        if one >= other or one in used or other in used:
            continue
        same_chain = other - one == len(chains)
        if same_chain and gap > chains[one].length / 2:  # a short piece between two gaps
            continue
        used |= {one, other}
        if gap > 0:
            bridges.append(shapely.LineString([ends[one], ends[other]]))
    return bridges


def _nest(rings: list[Piece], unclosed: shapely.Geometry) -> tuple[shapely.Geometry, bool]:
    """Cut holes from shells, and put islands in holes. Also says if any role is at odds.

    ``unclosed`` is the ground around outlines that form no ring. Their holes are not shells.
    """
    rings = [ring for ring in rings if not ring.shape.is_empty]
    rings.sort(key=lambda ring: -ring.shape.area)
    tree = shapely.STRtree([ring.shape for ring in rings])
    depths: list[int] = []
    roles_disagree = False
    for ring in rings:
        larger = [i for i in tree.query(ring.shape) if i < len(depths)]
        around = [depths[i] for i in larger if _lies_in(ring, rings[i])]
        if around:
            depth = max(around) + 1
        elif _has_lost_its_shell(ring, unclosed):
            depth = 1
        else:
            depth = 0
        depths.append(depth)
        roles_disagree |= ring.role == ("outer" if depth % 2 else "inner")

    shape = EMPTY
    for depth in sorted(set(depths)):
        level = [ring.shape for ring, own in zip(rings, depths, strict=True) if own == depth]
        ground = shapely.union_all(level)
        shape = shape.difference(ground) if depth % 2 else shape.union(ground)
    return shape, roles_disagree


def _has_lost_its_shell(ring: Piece, unclosed: shapely.Geometry) -> bool:
    if ring.role is None:
        return unclosed.contains(ring.shape)
    return ring.role == "inner" and not unclosed.is_empty


def _lies_in(ring: Piece, larger: Piece) -> bool:
    """Tell whether a ring is within another. One marked as a hole may stray over its edge."""
    if ring.shape.equals(larger.shape):  # listed twice
        return False
    if larger.shape.covers(ring.shape):
        return True
    is_hole = ring.role == "inner" and larger.role != "inner"
    return is_hole and larger.shape.overlaps(ring.shape)
