"""The shapes of OpenStreetMap's nodes, ways and relations.

GDAL's OSM driver reads XML and PBF but not Overpass's JSON, and osm2geojson drops an area whose
rings have no roles.
"""

from dataclasses import dataclass, field
from itertools import groupby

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
class Build:
    """The reply's elements, and what was lost or mended while building one feature from them."""

    elements: dict[Key, Json]
    losses: list[str] = field(default_factory=list)
    repairs: list[str] = field(default_factory=list)
    visited: set[Key] = field(default_factory=set)  # a relation may be its own member


def shape_of(element: Json, build: Build) -> shapely.Geometry | None:
    """Build an element's shape. Its centre will do if the reply gives nothing more."""
    if "lat" in element:
        return shapely.Point(element["lon"], element["lat"])
    if "members" in element:
        build.visited.add(("relation", element.get("id")))
        shape = _relation_shape(element, build)
    else:
        shape = _way_shape(element, build)
    if shape is not None and not shape.is_empty:
        return shape
    if "center" in element:
        build.losses.clear()
        return shape_of(element["center"], build)
    return None


def _way_shape(way: Json, build: Build) -> shapely.Geometry | None:
    lines, tags = _lines_of(way, build), way.get("tags", {})
    if not lines:
        return None
    is_ring = len(lines) == 1 and lines[0].is_closed
    if is_area(tags) or (is_ring and not is_line(tags)):
        return _area([Piece(line, None) for line in lines], build)
    return lines[0] if len(lines) == 1 else shapely.MultiLineString(lines)


def _lines_of(way: Json, build: Build) -> list[shapely.Geometry]:
    """Trace a way, in several lines if the reply lacks some of its nodes."""
    points = way.get("geometry")
    if points is None:
        points = [build.elements.get(("node", node)) for node in way.get("nodes", ())]
    known = [(p["lon"], p["lat"]) if p and "lat" in p else None for p in points]
    runs = [list(run) for absent, run in groupby(known, lambda xy: xy is None) if not absent]
    lines = [shapely.LineString(run) for run in runs if len(set(run)) > 1]
    if not lines:
        build.losses.append(f"{label_of(way)} has no coordinates")
    elif None in known:
        build.losses.append(f"{label_of(way)} lacks {known.count(None)} node(s)")
    return lines


def _relation_shape(relation: Json, build: Build) -> shapely.Geometry | None:
    tags = relation.get("tags", {})
    if tags.get("type") in _AREA_RELATIONS:
        return _relation_area(relation, build)
    if tags.get("type") in _LINE_RELATIONS or is_line(tags):
        return shapely.MultiLineString([piece.shape for piece in _pieces_of(relation, build)])
    if tags.get("type") is None and (is_area(tags) or _has_ring_roles(relation)):
        return _relation_area(relation, build)
    if is_area(tags) and any(member.get("type") != "node" for member in relation["members"]):
        return _relation_area(relation, build)
    shapes = [shape_of(member, build) for member in _members_of(relation, build)]
    shapes = [shape for shape in shapes if shape is not None]
    dimensions = shapely.get_dimensions(shapes)
    return shapely.union_all([s for s in shapes if shapely.get_dimensions(s) == dimensions.max()])


def _has_ring_roles(relation: Json) -> bool:
    return any(member.get("role") in _ROLES for member in relation["members"])


def _members_of(relation: Json, build: Build) -> list[Json]:
    """List the members with what the reply gives of them elsewhere, each relation only once."""
    members = []
    for member in relation["members"]:
        key = (member.get("type"), member.get("ref"))
        if member.get("role") in _NOT_OF_THE_OUTLINE or key in build.visited:
            continue
        whole = build.elements.get(key, {}) | member
        if key[0] == "relation":
            build.visited.add(key)
            if "members" not in whole:
                build.losses.append(f"{label_of(whole)} is not in the reply")
                continue
        members.append(whole)
    return members


def _pieces_of(element: Json, build: Build) -> list[Piece]:
    """Collect the lines of a way, or of all the ways under a relation."""
    if "members" in element:
        members = _members_of(element, build)
        return [piece for member in members for piece in _pieces_of(member, build)]
    if element.get("type") == "node":
        return []
    role = _ROLES.get(element.get("role"))
    return [Piece(line, role) for line in _lines_of(element, build)]


def _relation_area(relation: Json, build: Build) -> shapely.Geometry:
    """Build an area. A member relation is an area of its own, or else a stretch of the outline."""
    outline, sectors, holes = [], [], []
    for member in _members_of(relation, build):
        pieces = _pieces_of(member, build)
        if "members" not in member or build_area(pieces).open_length:
            outline += pieces
        elif _ROLES.get(member.get("role")) == "inner":
            holes.append(_area(pieces, build))
        else:
            sectors.append(_area(pieces, build))
    if build.losses and all(piece.role == "inner" for piece in outline):
        outline = []  # the holes of an outline that the reply lacks
    shape = _area(outline, build)
    if sectors or holes:
        shape = shapely.union_all([shape, *sectors]).difference(shapely.union_all(holes))
    return shape


def _area(pieces: list[Piece], build: Build) -> shapely.Geometry:
    area = build_area(pieces)
    if area.open_length:
        build.losses.append(f"{area.open_length / 1000:,.2f} km of its outline does not close")
    elif area.widest_gap:
        build.repairs.append(f"closed a gap of {max(area.widest_gap, 1):,.0f} m")
    if area.roles_disagree:
        build.repairs.append("took its holes from how its rings nest, against their roles")
    polygons = list(parts_of(area.shape))
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def label_of(element: Json) -> str:
    """Name an element or a member as openstreetmap.org does, such as 'way 12'."""
    number = element.get("id", element.get("ref"))
    kind = element.get("type", "element")
    return f"a {kind}" if number is None else f"{kind} {number}"
