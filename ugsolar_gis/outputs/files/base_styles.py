"""QGIS styles of what every map has around its subject: borders, lakes, towns and names."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from ugsolar_gis.outputs import lettering, look, palette
from ugsolar_gis.outputs.files import qml
from ugsolar_gis.outputs.files.qml import Label, Part, Placement, Rule
from ugsolar_gis.outputs.look import Pen

if TYPE_CHECKING:
    import geopandas as gpd

    Layers = Mapping[str, gpd.GeoDataFrame]

# The scales at which a few names have room, and at which all have.
_WIDE_VIEW = "@map_scale < 4000000"
CLOSE_VIEW = "@map_scale < 1600000"
_FEW_DISTRICTS = 45
_FEW_REGIONS = 10


class _Key(NamedTuple):
    """A kind of feature's name in the legend, and its symbol."""

    label: str
    parts: list[Part]


# Both regions draw the border that they share, and together they give the pen's opacity.
_REGION = look.REGION._replace(opacity=1 - (1 - look.REGION.opacity) ** 0.5)
_NEIGHBOUR = [qml.fill(palette.NEIGHBOUR), qml.line(Pen("", palette.FAINT, 0.4))]
_AREA_KEYS = {
    "extrapolated": _Key("Extrapolated", [qml.stipple(palette.STIPPLE)]),
    "no_data": _Key("No solar data", [qml.fill(palette.UNKNOWN)]),
    "set_aside": _Key("Set aside: less sunny", [qml.fill(palette.SET_ASIDE)]),
    "region": _Key(_REGION.label, [qml.line(_REGION)]),
    "border": _Key(look.OUTLINE.label, [qml.line(look.OUTLINE)]),
    "neighbour": _Key("Not selected", _NEIGHBOUR),
    "outside": _Key("Outside the area", [qml.fill("#ffffff")]),
}
_LANDMARK_KEYS = {
    "summit": _Key("Summit", [qml.marker("triangle", 2, lettering.SUMMIT.colour)]),
    "lake": _Key("Lakes' names", [qml.NO_MARKER]),
    "country": _Key("Countries' names", [qml.NO_MARKER]),
}


def base_styles(layers: Layers) -> dict[str, str]:
    """Style the layers that every map has, by name."""
    lake = [qml.fill(palette.WATER), qml.line(Pen("", palette.SHORE, 0.35))]
    town = qml.marker("circle", 1.3, "#ffffff", outline=palette.INK)
    town_name = Label("town", lettering.TOWN, Placement.AROUND, priority=9, distance=1, repels=10)
    return {
        "ground": _areas_style(layers["ground"]),
        "outlines": _areas_style(layers["outlines"]),
        "lakes": qml.single_symbol("fill", lake),
        "towns": qml.single_symbol("marker", [town], [town_name]),
        "landmarks": _landmarks_style(layers["landmarks"]),
    }


def district_labels(layers: Layers, numbered: int = 0) -> list[Label]:
    """Name the districts, but for those whose town is named.

    The best ``numbered`` also show their ranks. A name beside a number could be taken for a
    neighbour's, so their names stay wholly inside.
    """
    is_named = _WIDE_VIEW if len(layers["districts"]) <= _FEW_DISTRICTS else CLOSE_VIEW
    if not layers["towns"].empty:
        towns = ", ".join(qml.quote(town) for town in layers["towns"]["town"])
        is_named += f' AND "district" NOT IN ({towns})'
    name = Label("district", lettering.DISTRICT, Placement.INSIDE, priority=5)
    return [
        name._replace(condition=f'{is_named} AND "rank" <= {numbered}', must_fit=True),
        name._replace(condition=f'{is_named} AND coalesce("rank" > {numbered}, true)'),
    ]


def _areas_style(layer: gpd.GeoDataFrame) -> str:
    neighbour_name = Label(
        "name",
        lettering.NEIGHBOUR,
        Placement.INSIDE,
        priority=1,
        condition=f"{_kind_is('neighbour')} AND {CLOSE_VIEW}",
        must_fit=True,
    )
    # The border has no name, but the isodoses' numbers would cut gaps in it.
    border_guard = Label(
        "name",
        lettering.REGION,
        Placement.INSIDE,
        priority=0,
        condition=_kind_is("border"),
        repels=0.3,
    )
    region_name = Label(
        'upper("name")',
        lettering.REGION,
        Placement.INSIDE,
        priority=6,
        condition=_kind_is("region"),
    )
    labels = [neighbour_name, border_guard]
    region_count = len(layer[layer["kind"] == "region"])
    if region_count <= _FEW_REGIONS:
        labels.append(region_name)
    return qml.by_rules("fill", _rules_by_kind(layer, _AREA_KEYS), labels)


def _landmarks_style(layer: gpd.GeoDataFrame) -> str:
    summit = Label(
        "name",
        lettering.SUMMIT,
        Placement.AROUND,
        priority=5,
        condition=_kind_is("summit"),
        distance=1,
        repels=10,
    )
    lake = Label(
        "name",
        lettering.LAKE,
        Placement.CENTRED,
        priority=7,
        condition=_kind_is("lake"),
        expressions={"LabelRotation": '-"angle"'},  # QGIS turns clockwise
    )
    country = Label(
        "name", lettering.COUNTRY, Placement.CENTRED, priority=7, condition=_kind_is("country")
    )
    return qml.by_rules("marker", _rules_by_kind(layer, _LANDMARK_KEYS), [summit, lake, country])


def _rules_by_kind(layer: gpd.GeoDataFrame, keys: dict[str, _Key]) -> list[Rule]:
    """Give a rule, and so a key, to each kind of feature that a layer holds."""
    kinds_held = set(layer["kind"])
    return [
        Rule(kind, key.label, _kind_is(kind), key.parts)
        for kind, key in keys.items()
        if kind in kinds_held
    ]


def _kind_is(kind: str) -> str:
    """Write the condition that picks one kind of feature."""
    return f'"kind" = {qml.quote(kind)}'
