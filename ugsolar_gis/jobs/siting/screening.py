"""The criteria that take land out of consideration for a solar plant."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress, warn
from ugsolar_gis.geo import masks
from ugsolar_gis.geo.buffers import buffered, widened, within_reach
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.polygons import as_array, dissolve, parts_of, polygonal, subtract
from ugsolar_gis.geo.tiles import on_threads
from ugsolar_gis.inputs.siting.layers import Layer
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting.land import Criterion, Land, Outline, Patches, RuledOut, outlined
from ugsolar_gis.resources import fields

# The coarsest working cells, in degrees: to place plants or buffers, and only to measure areas.
_TO_PLACE, _TO_MEASURE = 0.001, 0.003
_COLUMNS = ["criterion", "excluded_km2", "alone_km2", "remaining_km2"]


class Screened(NamedTuple):
    land: Land
    rows: list[tuple[str, float, float, float]]  # of the table of exclusions
    ruled_out: list[RuledOut]  # kept only for plants, whose close-ups show them


def screen(
    mapped: IsodoseMap, exclude: list[Layer], near: list[Layer], *, plants: bool
) -> Screened:
    """Apply the criteria in turn. Ground that several rule out counts for the first."""
    area = dissolve(parts_of(mapped.concentrated.geometry))
    bounds = mapped.area.bounds if area.is_empty else area.bounds
    marks = [each.marks and each.marks(widened(bounds, each.metres or 0)) for each in exclude]
    margin = max([(each.metres or 0) / 110e3 for each in exclude if each.marks], default=0)
    coarsest = _TO_PLACE if plants or margin else _TO_MEASURE
    frame = masks.working_frame(bounds, [m.frame for m in marks if m], coarsest, margin)

    start = land = Land(Patches(parts_of(area), frame))
    total = left = start.km2
    rows = [] if (water := _lake_km2(mapped)) is None else [("lakes", water, water, total)]
    ruled_out = []
    for criterion in _criteria(exclude, marks, near, start.patches) if total else ():
        if land is start:
            land = by_itself = start.without(criterion)
        else:
            land, by_itself = on_threads(Land.without, (land, start), (criterion, criterion))
        before, left = left, land.km2
        alone = total - (left if by_itself is land else by_itself.km2)
        rows.append((criterion.name, max(before - left, 0), max(alone, 0), left))
        if plants:
            ruled_out.append(RuledOut.of(criterion, frame))
    return Screened(land, rows, ruled_out)


def outline_and_exclusions(screened: Screened, min_area: float) -> tuple[Outline, pd.DataFrame]:
    """Draw the land that is left, without its small patches, and tabulate what was removed."""
    progress("Outlining the land that is left")
    outline, rows, left = outlined(screened.land), [*screened.rows], screened.land.km2
    km2 = outline.eligible_km2(outline.shapes)
    if outline.side > 1:
        name = f"scraps in {outline.block_metres:,.0f} m blocks that are mostly excluded"
        rows.append((name, max(left - km2.sum(), 0), np.nan, km2.sum()))
    small = km2 < min_area
    rows.append((f"patches under {min_area:.3g} km2", km2[small].sum(), np.nan, km2[~small].sum()))
    kept = outline._replace(shapes=outline.shapes[~small])
    return kept, pd.DataFrame(rows, columns=_COLUMNS)


def _criteria(
    exclude: list[Layer], marks: list[masks.Marks | None], near: list[Layer], start: Patches
) -> Iterator[Criterion]:
    box = shapely.box(*shapely.total_bounds(start.shapes))
    for layer, own in zip(exclude, marks, strict=True):
        name = f"{layer.name} + {layer.metres / 1000:g} km" if layer.metres else layer.name
        progress(f"Excluding: {name}")
        if own:
            yield Criterion(name, cells=_marked(layer, own, start), protected=layer.protected)
        else:
            yield Criterion(name, _covered(layer, box), protected=layer.protected)
    for layer in near:
        if layer.metres is not None:
            name = f"over {layer.metres / 1000:g} km from {layer.name}"
            progress(f"Excluding: {name}")
            yield Criterion(name, subtract(as_array(box.buffer(0.01)), _reach(layer, box)))


def _marked(layer: Layer, marks: masks.Marks, start: Patches) -> np.ndarray:
    cells = masks.marked(marks, start.frame, layer.metres or 0)
    missing = start.km2_where(cells == masks.UNKNOWN)
    if missing > 1e-3 * Land(start).km2:
        warn(
            f"{layer.file} has no data on {missing:,.1f} km² of the area, where "
            f"'{layer.name}' is not checked."
        )
    return cells


def _covered(layer: Layer, box: shapely.Geometry) -> np.ndarray:
    if not layer.metres and (flat := shapely.get_dimensions(layer.shapes) < 2).any():
        if flat.all():
            raise UgsolarError(
                f"{layer.name} holds points or lines, which have no area. Add a buffer, as in "
                "`exclude='FILE@500m'`."
            )
        warn(f"{layer.name}: {flat.sum()} points or lines exclude nothing without a buffer.")
    return _reach(layer, box)


def _reach(layer: Layer, box: shapely.Geometry) -> np.ndarray:
    near = within_reach(layer.shapes, box.bounds, layer.metres or 0)
    if not len(near):
        warn(f"No feature of {layer.name} lies near the candidate area.")
    return parts_of(buffered(near, layer.metres or 0))


def _lake_km2(mapped: IsodoseMap) -> float | None:
    """The water that reaches its region's threshold, which the map has already left out."""
    area = mapped.area
    if area.keep_water:
        return None
    lakes = shapely.multipolygons(bundle.features("lakes")[1])
    water = polygonal(shapely.intersection(as_array(area.zones.geometry), lakes))
    if not shapely.area(water).any():
        return 0.0
    survey = fields.survey(mapped.resource, mapped.variable, mapped.period, area.regions, water)
    cuts = [
        Cut(np.flatnonzero(area.regions == row.region), np.array([row.threshold, np.inf]), False)
        for row in mapped.regions.dropna(subset="threshold").itertuples()
    ]
    return float(sum(division.areas.sum() for division in survey.cut(cuts)))
