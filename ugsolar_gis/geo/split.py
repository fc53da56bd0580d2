"""Split large polygons into compact, connected pieces of about equal area."""

import math

import shapely

from ugsolar_gis.geo.measure import areas, km_per_degree
from ugsolar_gis.geo.polygons import parts_of

SLIVER_KM2 = 1e-6  # rounding left where two borders nearly coincide


def split(shape: shapely.Geometry, km2: float, largest: float) -> list[shapely.Geometry]:
    """Cut a polygon of ``km2`` across its longer side until no piece exceeds ``largest`` km²."""
    if km2 <= largest:
        return [shape]
    count = math.ceil(km2 / largest)
    west, south, east, north = shape.bounds
    east_km, north_km = km_per_degree((south + north) / 2)
    axis = 0 if (east - west) * east_km > (north - south) * north_km else 1
    first = [west - 1, south - 1, east + 1, north + 1]
    second = list(first)
    low, high = shape.bounds[axis], shape.bounds[axis + 2]
    wanted = shape.area * (count // 2) / count
    for _ in range(12):
        first[axis + 2] = second[axis] = middle = (low + high) / 2
        short = shapely.clip_by_rect(shape, *first).area < wanted
        low, high = (middle, high) if short else (low, middle)
    parts = parts_of(shapely.intersection(shape, [shapely.box(*first), shapely.box(*second)]))
    return [
        piece
        for part, area in zip(parts, areas(parts), strict=True)
        if area > SLIVER_KM2
        for piece in split(part, area, largest)
    ]
