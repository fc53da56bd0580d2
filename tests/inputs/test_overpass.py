"""OpenStreetMap's shapes and tags, against rectangles whose areas are known."""

import warnings

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import keeping_journal
from ugsolar_gis.inputs.vectors.overpass import COLUMNS, features_from_overpass

PARK = {"type": "boundary", "boundary": "protected_area", "name": "Park"}


def square(low, high):
    """A closed ring, in tenths of a degree."""
    corners = [(low, low), (high, low), (high, high), (low, high), (low, low)]
    return [(33 + x / 10, 2 + y / 10) for x, y in corners]


def way(points, **more):
    return {"type": "way", "geometry": [{"lon": x, "lat": y} for x, y in points], **more}


def relation(*members, tags=PARK, **more):
    return {"type": "relation", "members": list(members), "tags": tags, **more}


def read(*elements):
    with keeping_journal() as journal, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        table = features_from_overpass({"elements": list(elements)}, "reply")
    return table, " ".join(journal.warnings)


def with_node_ids(members, tags):
    """The same relation as `out body; >; out skel` gives it."""
    nodes, ways = {}, []
    for number, member in enumerate(members):
        points = [(point["lon"], point["lat"]) for point in member["geometry"]]
        ids = [nodes.setdefault(point, len(nodes)) for point in points]
        ways.append({"type": "way", "id": number, "nodes": ids})
    refs = [{"type": "way", "ref": i, "role": each["role"]} for i, each in enumerate(members)]
    bare = [{"type": "node", "id": i, "lon": x, "lat": y} for (x, y), i in nodes.items()]
    return [relation(*refs, tags=tags, id=0), *ways, *bare]


@given(st.integers(1, 5), st.randoms(use_true_random=False), st.booleans())
def test_nested_rings_alternate_however_they_are_cut_and_marked(count, random, by_ids):
    members = []
    for depth in range(count):
        ring, cut = square(depth, 10 - depth), random.randint(1, 4)
        if random.random() < 0.4:
            ring[-1] = (ring[-1][0], ring[-1][1] + 1e-4)
        for piece in (ring[: cut + 1], ring[cut:]):
            role = random.choice(["", "inner" if depth % 2 else "outer"])
            if len(piece) > 1:
                members.append(way(piece[:: random.choice([1, -1])], role=role))
    random.shuffle(members)
    table, said = read(*(with_node_ids(members, PARK) if by_ids else [relation(*members)]))
    area = sum((-1) ** depth * (1 - depth / 5) ** 2 for depth in range(count))
    assert table["name"].tolist() == ["Park"] and table.geometry[0].is_valid
    assert table.geometry[0].area == pytest.approx(area)
    assert "only part" not in said


def test_a_small_gap_is_closed_and_reported():
    ring = [*square(0, 1)[:-1], (33, 2.0002)]
    table, said = read(way(ring, tags={"leisure": "nature_reserve", "name": "Bugoma"}))
    assert table.geometry[0].area == pytest.approx(0.01)
    assert "Bugoma (closed a gap of 22 m)" in said


@pytest.mark.parametrize("role", ["inner", ""])
def test_a_ring_that_does_not_close_is_named_and_its_hole_is_no_land(role):
    members = way(square(0, 4)[:-1], role="outer"), way(square(1, 2), role=role)
    table, said = read(relation(*members, way(square(6, 7), role="outer")))
    assert table.geometry[0].area == pytest.approx(0.01)
    assert "only part" in said and "Park (133.20 km of its outline does not close)" in said
    table, said = read(relation(*members))
    assert table.empty and "left out 1" in said and "Park" in said


def test_swapped_roles_and_repeated_or_overlapping_rings():
    table, said = read(relation(way(square(0, 4), role="inner"), way(square(1, 2), role="outer")))
    assert table.geometry[0].area == pytest.approx(0.15) and "roles" in said
    outers = [way(ring, role="outer") for ring in (square(0, 2), square(0, 2), square(1, 3))]
    assert read(relation(*outers))[0].geometry[0].area == pytest.approx(0.07)
    stray = relation(way(square(0, 4), role="outer"), way(square(3, 5), role="inner"))
    assert read(stray)[0].geometry[0].area == pytest.approx(0.15)


@pytest.mark.parametrize(
    "tags",
    [{"waterway": "river"}, {"railway": "rail"}, {"proposed:power": "line"}, {"foo": "bar"}],
)
def test_open_ways_stay_lines(tags):
    table, said = read(way(square(0, 1)[:-1], tags=tags))
    assert table.geometry[0].geom_type == "LineString" and not said
    assert table.geometry[0].length == pytest.approx(0.3)


@pytest.mark.parametrize(
    "tags", [{"type": "waterway", "waterway": "river"}, {"type": "route", "route": "power"}]
)
def test_relations_of_lines_stay_lines_even_in_a_loop(tags):
    ring = square(0, 1)
    table, _ = read(*with_node_ids([way(ring[:3], role=""), way(ring[2:], role="")], tags))
    assert table.geom_type.tolist() == ["MultiLineString"]
    assert table.geometry[0].length == pytest.approx(0.4)


def test_a_line_is_not_drawn_across_nodes_that_the_reply_lacks():
    line = way([(33, 2), (33.1, 2), (0, 0), (33.5, 2), (33.6, 2)], id=7, tags={"power": "line"})
    line["geometry"][2] = None
    table, said = read(line)
    assert table.geometry[0].length == pytest.approx(0.2) and "way 7 lacks 1 node" in said


def test_members_that_are_relations():
    def member(number, role=""):
        return {"type": "relation", "ref": number, "role": role}

    ring, bare = square(0, 4), {"type": "multipolygon"}
    table, said = read(
        relation(way(ring[:3]), member(2), member(3), member(4, "inner"), member(9), id=1),
        relation(way(ring[2:]), member(1), tags=bare, id=2),
        relation(way(square(6, 7)), tags=bare, id=3),
        relation(way(square(1, 3)), tags=bare, id=4),
    )
    assert table.area.tolist() == pytest.approx([0.16 + 0.01 - 0.04])
    assert "relation 9 is not in the reply" in said


def test_a_centre_stands_for_a_way_without_coordinates():
    centre = {"type": "way", "nodes": [1, 2], "center": {"lon": 33, "lat": 2}}
    table, said = read(centre | {"tags": {"power": "substation"}})
    assert table.geometry[0] == shapely.Point(33, 2) and not said


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("waterway=river boundary=administrative", "waterway river "),
        ("building=yes power=substation", "power substation "),
        ("power=construction construction=line", "power line construction"),
        ("power=proposed proposed:power=substation", "power substation proposed"),
        ("power=proposed", "power proposed proposed"),
        ("landuse=construction construction:power=substation", "power substation construction"),
        ("power=line disused=yes", "power line disused"),
        ("power=line status=Under_construction", "power line construction"),
        ("power=line operational_status=planned", "power line planned"),
        ("power=line disused=no", "power line "),
        ("abandoned:railway=rail highway=track", "highway track "),
        ("name=X source=survey geological=outcrop", "geological outcrop "),
    ],
)
def test_the_main_tag_and_status(tags, expected):
    node = {"type": "node", "lat": 2, "lon": 33, "tags": dict(t.split("=") for t in tags.split())}
    row = features_from_overpass({"elements": [node]}, "reply").iloc[0]
    assert " ".join(row[["tag", "kind", "status"]]) == expected


def test_other_tags_are_fields():
    tags = {"power": "line", "voltage": "132000;33000", "operator": "UETCL", "geometry": "x"}
    table, _ = read(way(square(0, 1), tags=tags))
    assert table.columns[:6].tolist() == COLUMNS and table.geom_type[0] == "LineString"
    assert table.loc[0, ["kv", "voltage", "operator"]].tolist() == [132, "132000;33000", "UETCL"]


@pytest.mark.parametrize("elements", [[3], [{"lat": "x", "lon": 1}], [{"members": 3}], None])
def test_a_damaged_reply_is_refused(elements):
    with pytest.raises(UgsolarError, match="Download it again"):
        features_from_overpass({"elements": elements}, "reply")


def test_the_hole_of_an_outline_that_the_reply_lacks_is_no_park():
    lacking = {"type": "way", "ref": 1, "role": "outer"}
    table, said = read(relation(lacking, way(square(1, 2), role="inner")))
    assert table.empty and "left out 1" in said
