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
from ugsolar_gis.geo.buffers import buffer_shapes, clip_to_reach, widen_bounds
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.frame import Bounds, Frame
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, keep_polygons, parts_of, subtract
from ugsolar_gis.geo.tiles import map_on_threads
from ugsolar_gis.inputs.siting.siting_layers import Layer
from ugsolar_gis.jobs.isodoses.levels import concentrated_edges
from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.siting.land import (
    Criterion,
    Land,
    Outline,
    PackedCriterion,
    Patches,
    outline_land,
)
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.resources import fields

# The coarsest working cells, in degrees: to place plants or buffers, and only to measure areas.
_CELL_TO_PLACE = 0.001
_CELL_TO_MEASURE = 0.003
_METRES_A_DEGREE = 110e3  # rounded down, so that a margin in degrees is wide enough
_RIM_DEGREES = 0.01  # by which the land that is too far away reaches past the candidate area
_NOTABLE_GAP = 1e-3  # the share of the area on which a raster may lack data without a warning


class Exclusion(NamedTuple):
    """A row of the table of exclusions."""

    criterion: str
    excluded_km2: float  # of what the earlier criteria left
    alone_km2: float  # if it were the only criterion
    remaining_km2: float


class Screened(NamedTuple):
    """The land that the criteria leave, and what each of them removed."""

    land: Land
    exclusions: list[Exclusion]
    ruled_out: list[PackedCriterion]  # kept only for plants, whose close-ups show them


def screen_land(
    search_map: IsodoseMap, exclude: list[Layer], near: list[Layer], options: SitesOptions
) -> Screened:
    """Apply the criteria in turn. Ground that several rule out counts for the first."""
    for_plants = bool(options.plant_mw)
    concentrated = dissolve(parts_of(search_map.concentrated.geometry))
    bounds = search_map.area.bounds if concentrated.is_empty else concentrated.bounds
    marks = [_marks_around(layer, bounds) for layer in exclude]
    frame = _working_frame(bounds, exclude, marks, for_plants=for_plants)
    candidate = Land(Patches(parts_of(concentrated), frame))
    candidate_km2 = candidate.km2

    exclusions = []
    if not search_map.area.keep_water:
        lake_km2 = _lake_km2(search_map, options)
        exclusions.append(Exclusion("lakes", lake_km2, lake_km2, candidate_km2))
    if candidate_km2 == 0:
        return Screened(candidate, exclusions, [])

    land, km2_left = candidate, candidate_km2
    ruled_out = []
    for criterion in _criteria(exclude, marks, near, candidate.patches):
        km2_before = km2_left
        if land is candidate:
            land = candidate.without(criterion)
            km2_left = km2_left_by_it_alone = land.km2
        else:
            land, left_by_it_alone = map_on_threads(
                Land.without, (land, candidate), (criterion, criterion)
            )
            km2_left, km2_left_by_it_alone = land.km2, left_by_it_alone.km2
        excluded_km2 = max(km2_before - km2_left, 0)
        alone_km2 = max(candidate_km2 - km2_left_by_it_alone, 0)
        exclusions.append(Exclusion(criterion.name, excluded_km2, alone_km2, km2_left))
        if for_plants:
            ruled_out.append(PackedCriterion.from_criterion(criterion, frame))
    return Screened(land, exclusions, ruled_out)


def outline_and_exclusions(screened: Screened, min_area: float) -> tuple[Outline, pd.DataFrame]:
    """Draw the land that is left, without its small patches, and tabulate what was removed."""
    progress("Outlining the land that is left")
    outline = outline_land(screened.land)
    patch_km2 = outline.eligible_km2(outline.shapes)
    exclusions = list(screened.exclusions)
    if outline.block_side > 1:
        name = f"scraps in {outline.block_metres:,.0f} m blocks that are mostly excluded"
        scrap_km2 = max(screened.land.km2 - patch_km2.sum(), 0)
        exclusions.append(Exclusion(name, scrap_km2, np.nan, patch_km2.sum()))
    is_small = patch_km2 < min_area
    name = f"patches under {min_area:.3g} km2"
    small_km2, large_km2 = patch_km2[is_small].sum(), patch_km2[~is_small].sum()
    exclusions.append(Exclusion(name, small_km2, np.nan, large_km2))
    return outline._replace(shapes=outline.shapes[~is_small]), pd.DataFrame(exclusions)


def _marks_around(layer: Layer, bounds: Bounds) -> masks.Marks | None:
    """Give a raster layer's marks as far from ``bounds`` as its buffer; None for a vector."""
    if layer.marks is None:
        return None
    return layer.marks(widen_bounds(bounds, layer.metres or 0))


def _working_frame(
    bounds: Bounds, exclude: list[Layer], marks: list[masks.Marks | None], *, for_plants: bool
) -> Frame:
    """Choose the grid of cells on which the rasters are laid, with room for their buffers."""
    buffers_m = [layer.metres or 0 for layer in exclude if layer.marks is not None]
    margin_degrees = max(buffers_m, default=0) / _METRES_A_DEGREE
    coarsest = _CELL_TO_PLACE if for_plants or margin_degrees > 0 else _CELL_TO_MEASURE
    raster_frames = [layer_marks.frame for layer_marks in marks if layer_marks is not None]
    return masks.working_frame(bounds, raster_frames, coarsest, margin_degrees)


def _criteria(
    exclude: list[Layer], marks: list[masks.Marks | None], near: list[Layer], candidate: Patches
) -> Iterator[Criterion]:
    """Work out what each layer rules out, one at a time."""
    box = shapely.box(*shapely.total_bounds(candidate.shapes))
    for layer, layer_marks in zip(exclude, marks, strict=True):
        name = f"{layer.name} + {layer.metres / 1000:g} km" if layer.metres else layer.name
        progress(f"Excluding: {name}")
        if layer_marks is None:
            yield Criterion(name, _excluded_shapes(layer, box), protected=layer.is_protected)
        else:
            cells = _excluded_cells(layer, layer_marks, candidate)
            yield Criterion(name, cells=cells, protected=layer.is_protected)
    for layer in near:
        if layer.metres is not None:
            name = f"over {layer.metres / 1000:g} km from {layer.name}"
            progress(f"Excluding: {name}")
            everywhere = as_geometry_array(box.buffer(_RIM_DEGREES))
            yield Criterion(name, subtract(everywhere, _buffer_features(layer, box)))


def _excluded_cells(layer: Layer, marks: masks.Marks, candidate: Patches) -> np.ndarray:
    """Mark the working cells that a raster rules out, and warn of where it has no data."""
    cells = masks.cell_states(marks, candidate.frame, layer.metres or 0)
    missing_km2 = candidate.km2_where(cells == masks.UNKNOWN)
    if missing_km2 > _NOTABLE_GAP * Land(candidate).km2:
        warn(
            f"{layer.source_name} has no data on {missing_km2:,.1f} km² of the area, where "
            f"'{layer.name}' is not checked."
        )
    return cells


def _excluded_shapes(layer: Layer, box: shapely.Geometry) -> np.ndarray:
    """Give the polygons that a vector layer rules out. Its points and lines need a buffer."""
    if not layer.metres:
        has_no_area = shapely.get_dimensions(layer.shapes) < 2
        count = has_no_area.sum()
        if count > 0 and has_no_area.all():
            raise UgsolarError(
                f"{layer.name} holds points or lines, which have no area. Add a buffer, as in "
                "`exclude='FILE@500m'`."
            )
        if count > 0:
            warn(f"{layer.name}: {count} points or lines exclude nothing without a buffer.")
    return _buffer_features(layer, box)


def _buffer_features(layer: Layer, box: shapely.Geometry) -> np.ndarray:
    """Buffer those features of a layer that can reach ``box``."""
    nearby = clip_to_reach(layer.shapes, box.bounds, layer.metres or 0)
    if len(nearby) == 0:
        warn(f"No feature of {layer.name} lies near the candidate area.")
    return parts_of(buffer_shapes(nearby, layer.metres or 0))


def _lake_km2(search_map: IsodoseMap, options: SitesOptions) -> float:
    """Measure the water that would count as concentrated, had the map not left it out."""
    area = search_map.area
    _, lake_shapes = bundle.features("lakes")
    lakes = shapely.multipolygons(lake_shapes)
    water = keep_polygons(shapely.intersection(as_geometry_array(area.zones.geometry), lakes))
    if not shapely.area(water).any():
        return 0.0
    survey = fields.survey_shapes(
        search_map.resource, search_map.variable, search_map.period, area.regions, water
    )
    cuts = []
    for row in search_map.regions.dropna(subset="threshold").itertuples():
        zones = np.flatnonzero(area.regions == row.region)
        cuts.append(Cut(zones, concentrated_edges(row.threshold, options), drawn=False))
    return float(sum(division.areas.sum() for division in survey.cut(cuts)))
