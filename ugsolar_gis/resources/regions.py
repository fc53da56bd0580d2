"""Where places are, for a model: their district and region, and the model's domain."""

from functools import cache

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.polygons import EMPTY, dissolve, polygonal, subtract
from ugsolar_gis.inputs.places.borders import bundled_borders
from ugsolar_gis.models.chain import Model, Places
from ugsolar_gis.models.surfaces import DOMAIN
from ugsolar_gis.solar.periods import ANNUAL

_BORDER_SLACK = 0.15  # degrees; the bundled border is approximate


def districts_at(lat: np.ndarray, lon: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The bundled district and region of each point; "" outside Uganda."""
    return bundled_borders().districts_at(lat, lon)


@cache
def region_shapes() -> dict[str, shapely.Geometry]:
    """The four regions, reaching a little beyond the border, without overlaps."""
    properties, shapes = bundle.features("districts")
    regions = np.array([feature["region"] for feature in properties])
    result = {region: dissolve(shapes[regions == region]) for region in bundle.REGIONS}
    for region, shape in result.items():
        others = [other for name, other in result.items() if name != region]
        result[region] = shape.buffer(_BORDER_SLACK).difference(shapely.union_all(others))
    return result


def model_regions(model: Model, lat: np.ndarray, lon: np.ndarray, region: ArrayLike) -> np.ndarray:
    """Whose equation applies at each place: the region named, if the model has it, else ours."""
    if not model.regions:
        return np.array("")
    lat, lon, region = np.broadcast_arrays(lat, lon, np.asarray(region, dtype=object))
    result = np.where(np.isin(region, model.regions), region, "")
    for name, shape in region_shapes().items() if (result == "").any() else ():
        open_ = result == ""
        result[open_] = np.where(shapely.intersects_xy(shape, lon[open_], lat[open_]), name, "")
    return result


def model_pieces(
    model: Model, regions: np.ndarray, shapes: np.ndarray
) -> list[tuple[str, np.ndarray, np.ndarray]]:
    """Group zones by whose equation applies, as ``model_regions`` does for points.

    Returns each region's name, zone numbers and pieces of those zones.
    """
    groups = {name: np.where(regions == name, shapes, EMPTY) for name in model.regions}
    loose = ~np.isin(regions, model.regions)
    rest = np.where(loose, shapes, EMPTY)
    if loose.any() and (known := [name for name in bundle.REGIONS if name in groups]):
        for name in known:
            groups[name][loose] = polygonal(
                shapely.intersection(shapes[loose], region_shapes()[name])
            )
        rest[loose] = subtract(shapes[loose], [region_shapes()[name] for name in known])
    found = [
        (name, np.flatnonzero(shapely.area(p) > 1e-14), p)
        for name, p in (groups | {"": rest}).items()
    ]
    return [(name, ids, pieces[ids]) for name, ids, pieces in found if ids.size]


def looks_swapped(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Whether places would lie in Uganda with their latitude and longitude exchanged."""
    return Places(lat=np.asarray(lon), lon=np.asarray(lat), period=ANNUAL).inside(DOMAIN)


def outside_error(model: Model, what: str) -> UgsolarError:
    west, south, east, north = model.domain or (-180, -90, 180, 90)
    reach = f"latitudes {south:g} to {north:g} and longitudes {west:g} to {east:g}"
    return UgsolarError(
        f"{what} is outside the {model.name} model, which covers "
        f"{'Uganda' if model.name == 'published' else reach}. "
        "Elsewhere use `raster`, or fit a model of your own with `fit()`."
    )
