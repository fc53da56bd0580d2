"""Split large polygons into compact, connected pieces of about equal area."""

import math

import shapely

from ugsolar_gis.geo.measure import areas, km_per_degree
from ugsolar_gis.geo.polygons import parts_of

SLIVER_KM2 = 1e-6  # rounding left where two borders nearly coincide
_NEAR_ENOUGH, _MOST_TRIES = 5e-4, 12  # for the share of the area on each side of a cut


def split(shape: shapely.Geometry, km2: float, largest: float) -> list[shapely.Geometry]:
    """Cut a polygon of ``km2`` across its longer side until no piece exceeds ``largest`` km²."""
    if km2 <= largest:
        return [shape]
    count = math.ceil(km2 / largest)
    west, south, east, north = shape.bounds
    east_km, north_km = km_per_degree((south + north) / 2)
    axis = 0 if (east - west) * east_km > (north - south) * north_km else 1
    first, second = (
        [west - 1, south - 1, east + 1, north + 1],
        [west - 1, south - 1, east + 1, north + 1],
    )
    first[axis + 2] = second[axis] = _cut_position(shape, axis, (count // 2) / count)
    parts = parts_of(shapely.intersection(shape, [shapely.box(*first), shapely.box(*second)]))
    return [
        piece
        for part, area in zip(parts, areas(parts), strict=True)
        if area > SLIVER_KM2
        for piece in split(part, area, largest)
    ]


def _cut_position(shape: shapely.Geometry, axis: int, share: float) -> float:
    """Find where a cut across ``axis`` leaves ``share`` of the area before it, by interpolation."""
    west, south, east, north = bounds = shape.bounds
    before, whole = [west - 1, south - 1, east + 1, north + 1], shape.area
    low, high, share_low, share_high = bounds[axis], bounds[axis + 2], 0.0, 1.0
    for _ in range(_MOST_TRIES):
        position = low + (high - low) * (share - share_low) / (share_high - share_low)
        before[axis + 2] = position
        found = shapely.clip_by_rect(shape, *before).area / whole
        if abs(found - share) < _NEAR_ENOUGH:
            break
        if found < share:
            low, share_low = position, found
        else:
            high, share_high = position, found
    return position
