"""The shapes of OpenStreetMap's nodes, ways and relations.

GDAL's OSM driver reads XML and PBF but not Overpass's JSON, and osm2geojson drops an area whose
rings have no roles.
"""

from dataclasses import dataclass, field

import shapely

from ugsolar_gis.geo.polygons import parts_of
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.vectors.osm_rings import Piece, build_area
from ugsolar_gis.inputs.vectors.osm_tags import is_area, is_line

Key = tuple[str, object]  # an element's type and id

_AREA_RELATIONS = ("multipolygon", "boundary")
_LINE_RELATIONS = ("route", "superroute", "route_master", "waterway", "multilinestring")
_NOT_OF_THE_OUTLINE = ("subarea", "label", "admin_centre")
_ROLES = {"outer": "outer", "exclave": "outer", "inner": "inner", "enclave": "inner"}


@dataclass
class BuildLog:
    """The reply's elements, and what was lost or mended while building one feature from them."""

    elements: dict[Key, Json]
    losses: list[str] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    visited: set[Key] = field(default_factory=set)  # a relation may be its own member


def build_shape(element: Json, log: BuildLog) -> shapely.Geometry | None:
    """Build an element's shape. Its centre will do if the reply gives nothing more."""
    if "lat" in element:
        return shapely.Point(element["lon"], element["lat"])
    if "members" in element:
        log.visited.add(("relation", element.get("id")))
        shape = _build_relation(element, log)
    else:
        shape = _build_way(element, log)
    if shape is not None and not shape.is_empty:
        return shape
    if "center" in element:
        log.losses.clear()
        return build_shape(element["center"], log)
    return None


def _build_way(way: Json, log: BuildLog) -> shapely.Geometry | None:
    """Build a way as an area or as a line, by its tags and by whether it closes."""
    lines = _trace_way(way, log)
    tags = way.get("tags", {})
    if not lines:
        return None
    is_ring = len(lines) == 1 and lines[0].is_closed
    if is_area(tags) or (is_ring and not is_line(tags)):
        return _build_polygons([Piece(line, None) for line in lines], log)
    return lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)


def _trace_way(way: Json, log: BuildLog) -> list[shapely.Geometry]:
    """Trace a way, in several lines if the reply lacks some of its nodes."""
    nodes = way.get("geometry")
    if nodes is None:
        nodes = [log.elements.get(("node", number)) for number in way.get("nodes", ())]
    runs: list[list[tuple[float, float]]] = [[]]  # of nodes with coordinates, between the gaps
    missing_count = 0
    for node in nodes:
        if node and "lat" in node:
            runs[-1].append((node["lon"], node["lat"]))
        else:
            missing_count += 1
            runs.append([])
    lines = [shapely.LineString(run) for run in runs if len(set(run)) > 1]
    if not lines:
        log.losses.append(f"{label_of(way)} has no coordinates")
    elif missing_count:
        log.losses.append(f"{label_of(way)} lacks {missing_count} node(s)")
    return lines


def _build_relation(relation: Json, log: BuildLog) -> shapely.Geometry | None:
    """Build a relation as an area, as lines, or failing those as its members together."""
    tags = relation.get("tags", {})
    relation_type = tags.get("type")
    if relation_type in _AREA_RELATIONS:
        return _build_relation_area(relation, log)
    if relation_type in _LINE_RELATIONS or is_line(tags):
        return shapely.MultiLineString([piece.shape for piece in _pieces_of(relation, log)])
    if relation_type is None and (is_area(tags) or _has_ring_roles(relation)):
        return _build_relation_area(relation, log)
    if is_area(tags) and any(member.get("type") != "node" for member in relation["members"]):
        return _build_relation_area(relation, log)
    return _unite_members(relation, log)


def _unite_members(relation: Json, log: BuildLog) -> shapely.Geometry:
    """Unite the members that are areas; or if none is, the lines; or else the points."""
    shapes = [build_shape(member, log) for member in _members_of(relation, log)]
    shapes = [shape for shape in shapes if shape is not None]
    highest_dimension = max(shapely.get_dimensions(shapes), default=0)
    highest = [shape for shape in shapes if shapely.get_dimensions(shape) == highest_dimension]
    return shapely.union_all(highest)


def _has_ring_roles(relation: Json) -> bool:
    return any(member.get("role") in _ROLES for member in relation["members"])


def _members_of(relation: Json, log: BuildLog) -> list[Json]:
    """List the members with what the reply gives of them elsewhere, each relation only once."""
    members = []
    for member in relation["members"]:
        key = (member.get("type"), member.get("ref"))
        if member.get("role") in _NOT_OF_THE_OUTLINE or key in log.visited:
            continue
        whole = log.elements.get(key, {}) | member
        if member.get("type") == "relation":
            log.visited.add(key)
            if "members" not in whole:
                log.losses.append(f"{label_of(whole)} is not in the reply")
                continue
        members.append(whole)
    return members


def _pieces_of(element: Json, log: BuildLog) -> list[Piece]:
    """Collect the lines of a way, or of all the ways under a relation."""
    if "members" in element:
        pieces = []
        for member in _members_of(element, log):
            pieces += _pieces_of(member, log)
        return pieces
    if element.get("type") == "node":
        return []
    role = _ROLES.get(element.get("role"))
    return [Piece(line, role) for line in _trace_way(element, log)]


def _build_relation_area(relation: Json, log: BuildLog) -> shapely.Geometry:
    """Build an area. A member relation is an area of its own, or else a stretch of the outline."""
    outline, sectors, holes = [], [], []
    for member in _members_of(relation, log):
        pieces = _pieces_of(member, log)
        is_area_itself = "members" in member and not build_area(pieces).unclosed_metres
        if not is_area_itself:
            outline += pieces
        elif _ROLES.get(member.get("role")) == "inner":
            holes.append(_build_polygons(pieces, log))
        else:
            sectors.append(_build_polygons(pieces, log))
    if log.losses and all(piece.role == "inner" for piece in outline):
        outline = []  # the holes of an outline that the reply lacks
    shape = _build_polygons(outline, log)
    if sectors or holes:
        shape = shapely.union_all([shape, *sectors]).difference(shapely.union_all(holes))
    return shape


def _build_polygons(pieces: list[Piece], log: BuildLog) -> shapely.Geometry:
    """Build an area from pieces of outline, and log what was lost or mended."""
    area = build_area(pieces)
    if area.unclosed_metres:
        log.losses.append(f"{area.unclosed_metres / 1000:,.2f} km of its outline does not close")
    elif area.widest_gap_metres:
        log.repairs.append(f"closed a gap of {max(area.widest_gap_metres, 1):,.0f} m")
    if area.roles_disagree:
        log.repairs.append("took its holes from how its rings nest, against their roles")
    polygons = list(parts_of(area.shape))
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def label_of(element: Json) -> str:
    """Name an element or a member as openstreetmap.org does, such as 'way 12'."""
    number = element.get("id", element.get("ref"))
    kind = element.get("type", "element")
    return f"a {kind}" if number is None else f"{kind} {number}"
