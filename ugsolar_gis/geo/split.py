"""Split large polygons into compact, connected pieces of about equal area."""

import numpy as np
import shapely

from ugsolar_gis.geo.measure import areas, km_per_degree
from ugsolar_gis.geo.polygons import intersections

SLIVER_KM2 = 1e-6  # rounding left where two borders nearly coincide
_NEAR_ENOUGH, _MOST_TRIES = 5e-4, 12  # for the share of the area on each side of a cut


def split(shapes: np.ndarray, largest: float) -> tuple[np.ndarray, np.ndarray]:
    """Cut polygons across their longer sides until no piece exceeds ``largest`` km².

    Returns the pieces, without slivers, and the position of the polygon that each is from.
    """
    owners = np.arange(len(shapes))
    done_pieces, done_owners = [shapes[:0]], [owners[:0]]
    while len(shapes):
        km2 = areas(shapes)
        is_large = km2 > largest
        is_done = ~is_large & (km2 > SLIVER_KM2)
        done_pieces.append(shapes[is_done])
        done_owners.append(owners[is_done])
        large, counts = shapes[is_large], np.ceil(km2[is_large] / largest)
        sides = np.reshape([_sides(*each) for each in zip(large, counts, strict=True)], (-1, 4))
        halves = intersections(large.repeat(2), shapely.box(*sides.T))
        shapes, half = shapely.get_parts(halves, return_index=True)
        owners = owners[is_large][half // 2]
    return np.concatenate(done_pieces), np.concatenate(done_owners)


def _sides(shape: shapely.Geometry, count: float) -> tuple[list[float], list[float]]:
    """Give the bounds on each side of the first cut of a polygon into ``count`` pieces."""
    west, south, east, north = shape.bounds
    east_km, north_km = km_per_degree((south + north) / 2)
    axis = 0 if (east - west) * east_km > (north - south) * north_km else 1
    first = [west - 1, south - 1, east + 1, north + 1]
    second = first.copy()
    first[axis + 2] = second[axis] = _cut_position(shape, axis, (count // 2) / count)
    return first, second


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
