"""QML, the format of QGIS's styles: symbols, labels, and the ways to give them to a layer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import Literal, NamedTuple

from ugsolar_gis.outputs.lettering import Face
from ugsolar_gis.outputs.look import Pen
from ugsolar_gis.outputs.palette import Shade
from ugsolar_gis.outputs.templating import load_template

Kind = Literal["fill", "line", "marker"]


class Part(NamedTuple):
    """One layer of a symbol, with QGIS's names for its class and its options."""

    name: str
    options: Mapping[str, object]
    inner: Part | None = None  # what a pattern repeats
    inner_kind: Kind = "marker"
    expressions: Mapping[str, str] = {}  # that override options, feature by feature


class Rule(NamedTuple):
    """The symbol of the features that meet a condition, and its name in the legend."""

    key: str
    label: str
    condition: str
    parts: Sequence[Part]


class Placement(Enum):
    """Where a label goes beside its feature, by QGIS's numbers."""

    AROUND = 0
    CENTRED = 1
    ALONG = 2
    INSIDE = 4


class Label(NamedTuple):
    """How the features that meet a condition are labelled."""

    text: str  # a field or an expression
    face: Face
    placement: Placement
    priority: int  # from 0 to 10; at 10 it is never left out
    condition: str = "true"
    expressions: Mapping[str, str] = {}  # that set QGIS's properties, feature by feature
    disc: str | None = None  # the colour of a disc behind it
    leader: bool = False  # whether a line joins it to its feature
    distance: float = 0  # mm from its point
    least_mm: float = 0  # the size of the smallest feature that gets one
    must_fit: bool = False  # within its polygon
    repels: float = 0  # labels of a lower priority keep off its feature's point or outline


NO_MARKER = Part("SimpleMarker", {"color": "0,0,0,0", "outline_style": "no"})  # for a name alone


def fill(colour: str, opacity: float = 1) -> Part:
    """Fill polygons, with no outline."""
    return Part("SimpleFill", {"color": _rgba(colour, opacity), "outline_style": "no"})


def line(pen: Pen) -> Part:
    """Draw a line, or a polygon's outline."""
    width = {"line_width": pen.points, "line_width_unit": "Point", "joinstyle": "round"}
    return Part("SimpleLine", {"line_color": _rgba(pen.colour, pen.opacity), **width})


def marker(shape: str, mm: float, colour: str, outline: str = "#ffffff") -> Part:
    """Mark points with one of QGIS's simple shapes, ``mm`` across."""
    colours = {"color": _rgba(colour), "outline_color": _rgba(outline)}
    return Part("SimpleMarker", {"name": shape, "size": mm, "outline_width": 0.25, **colours})


def hatch(pen: Pen, points_apart: float) -> Part:
    """Fill polygons with diagonal lines."""
    options = {"angle": 45, "distance": points_apart, "distance_unit": "Point"}
    return Part("LinePatternFill", options, inner=line(pen), inner_kind="line")


def stipple(colour: str) -> Part:
    """Fill polygons with fine dots, in staggered rows."""
    options = {"distance_x": 1.8, "distance_y": 1.1, "displacement_x": 0.9}
    return Part("PointPatternFill", options, inner=marker("circle", 0.15, colour, colour))


def marker_at_centre(mark: Part) -> Part:
    """Put a marker at the centre of each polygon."""
    return Part("CentroidFill", {}, inner=mark)


def line_on_ground(pen: Pen, ground: str) -> list[Part]:
    """Outline polygons with a pale pen. Its key, which belongs to no feature, gets a ground."""
    only_in_key = {"enabled": "$id IS NULL"}
    outline = line(pen)
    key_ground = fill(ground)._replace(expressions=only_in_key)
    key_inset = outline._replace(
        options={**outline.options, "offset": 0.7}, expressions=only_in_key
    )
    return [key_ground, key_inset, outline]


def fill_without_key(colour: str) -> Part:
    """Fill polygons on the map, but not their key, which belongs to no feature."""
    on_features = {"fillColor": f"if($id IS NULL, NULL, {quote(colour)})"}
    return fill(colour, opacity=0)._replace(expressions=on_features)


def quote(text: str) -> str:
    """Write text as a constant of an expression.

    >>> print(quote("Murchison's"))
    'Murchison''s'
    """
    return "'" + text.replace("\\", "\\\\").replace("'", "''") + "'"


def single_symbol(kind: Kind, parts: Sequence[Part], labels: Sequence[Label] = ()) -> str:
    """Write a style that draws every feature alike."""
    return _render(kind=kind, parts=parts, labels=labels)


def by_rules(kind: Kind, rules: Sequence[Rule], labels: Sequence[Label] = ()) -> str:
    """Write a style that draws each feature by the rules that it meets."""
    return _render(kind=kind, rules=rules, labels=labels)


def by_ranges(
    attribute: str, shades: Sequence[Shade], outline: Pen | None, labels: Sequence[Label] = ()
) -> str:
    """Write a style that fills polygons by the shade in which an expression falls."""
    edge = [] if outline is None else [line(outline)]
    symbols = [[fill(shade.colour), *edge] for shade in shades]
    return _render(kind="fill", attribute=attribute, ranges=shades, symbols=symbols, labels=labels)


def colour_ramp(stops: Sequence[tuple[float, str]], ends: tuple[str, str]) -> str:
    """Write a style that shades a raster between pairs of a value and a colour.

    ``ends`` are the legend's texts for the lowest and the highest value.
    """
    return _render(stops=stops, ends=ends)


def _render(**given: object) -> str:
    """Fill in the template, which takes the first it has of stops, ranges, rules and parts."""
    defaults = {"kind": "fill", "stops": (), "ranges": (), "rules": (), "parts": (), "labels": ()}
    return load_template("style.qml").render(defaults | given, rgba=_rgba)


def _rgba(colour: str, opacity: float = 1) -> str:
    """Write a colour such as "#ff8000" as QGIS does: "255,128,0,255"."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"{red},{green},{blue},{round(255 * opacity)}"
