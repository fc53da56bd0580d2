"""Where places are, for a model: their district and region, and the model's domain."""

from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.polygons import EMPTY, dissolve, keep_polygons, subtract
from ugsolar_gis.inputs.places.borders import bundled_borders
from ugsolar_gis.models.chain import ALL_REGIONS, Model, Places
from ugsolar_gis.models.surfaces import DOMAIN
from ugsolar_gis.solar.periods import ANNUAL

_BORDER_SLACK = 0.15  # degrees; the bundled border is approximate
_LEAST_PIECE = 1e-14  # square degrees; a smaller piece of a zone is rounding


class RegionPieces(NamedTuple):
    """The pieces of zones to which one region's equation applies."""

    region: str
    ids: np.ndarray  # the numbers of the zones
    pieces: np.ndarray


def districts_at(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Find the bundled district and region of each point. Outside Uganda they are blank."""
    return bundled_borders().districts_at(lat, lon)


@cache
def _region_shapes() -> dict[str, shapely.Geometry]:
    """Outline the four regions, reaching a little beyond the border, without overlaps."""
    properties, districts = bundle.features("districts")
    region_of_district = np.array([feature["region"] for feature in properties])
    shapes = {name: dissolve(districts[region_of_district == name]) for name in bundle.REGIONS}
    for name in bundle.REGIONS:  # each takes the ground near it that none has taken yet
        others = [shapes[other] for other in bundle.REGIONS if other != name]
        shapes[name] = shapes[name].buffer(_BORDER_SLACK).difference(shapely.union_all(others))
    return shapes


def model_regions(model: Model, lat: np.ndarray, lon: np.ndarray, named: ArrayLike) -> np.ndarray:
    """Say whose equation applies at each place.

    That is the region ``named``, if the model has it, and else the bundled region there.
    """
    if not model.regions:
        return np.array(ALL_REGIONS)
    lat, lon, named = np.broadcast_arrays(lat, lon, np.asarray(named, dtype=object))
    regions = np.where(np.isin(named, model.regions), named, ALL_REGIONS)
    if not (regions == ALL_REGIONS).any():
        return regions
    for name, shape in _region_shapes().items():
        is_unplaced = regions == ALL_REGIONS
        is_in_shape = shapely.intersects_xy(shape, lon[is_unplaced], lat[is_unplaced])
        regions[is_unplaced] = np.where(is_in_shape, name, ALL_REGIONS)
    return regions


def model_pieces(model: Model, regions: np.ndarray, shapes: np.ndarray) -> list[RegionPieces]:
    """Group zones by whose equation applies, as ``model_regions`` does for points."""
    # Each region gets a piece of every zone, which is mostly empty.
    pieces_by_region = {name: np.where(regions == name, shapes, EMPTY) for name in model.regions}
    is_unplaced = ~np.isin(regions, model.regions)
    left_over = np.where(is_unplaced, shapes, EMPTY)

    # Zones that name none of the model's regions are cut along the bundled regions' borders.
    bundled_names = [name for name in bundle.REGIONS if name in model.regions]
    if is_unplaced.any() and bundled_names:
        unplaced = shapes[is_unplaced]
        outlines = [_region_shapes()[name] for name in bundled_names]
        for name, outline in zip(bundled_names, outlines, strict=True):
            pieces_by_region[name][is_unplaced] = keep_polygons(
                shapely.intersection(unplaced, outline)
            )
        left_over[is_unplaced] = subtract(unplaced, outlines)
    pieces_by_region[ALL_REGIONS] = left_over

    groups = []
    for name, pieces in pieces_by_region.items():
        ids = np.flatnonzero(shapely.area(pieces) > _LEAST_PIECE)
        if ids.size > 0:
            groups.append(RegionPieces(name, ids, pieces[ids]))
    return groups


def looks_swapped(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Tell which places would lie in Uganda with their latitude and longitude exchanged."""
    return Places(lat=np.asarray(lon), lon=np.asarray(lat), period=ANNUAL).is_inside(DOMAIN)


def outside_error(model: Model, what: str) -> UgsolarError:
    """Make the error for ``what``, which lies outside a model's domain."""
    if model.name == "published":
        coverage = "Uganda"
    else:
        west, south, east, north = model.domain or (-180, -90, 180, 90)
        coverage = f"latitudes {south:g} to {north:g} and longitudes {west:g} to {east:g}"
    return UgsolarError(
        f"{what} is outside the {model.name} model, which covers {coverage}. "
        "Elsewhere use `raster`, or fit a model of your own with `fit()`."
    )
