"""Split large polygons into compact, connected pieces of about equal area."""

import numpy as np
import shapely

from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.geo.measure import areas_km2, km_per_degree
from ugsolar_gis.geo.polygons import intersections

_SLIVER_KM2 = 1e-6  # rounding left where two borders nearly coincide
_SHARE_TOLERANCE = 5e-4  # for the share of the area on each side of a cut
_MOST_TRIES = 12  # to reach that


def split_polygons(shapes: np.ndarray, largest: float) -> tuple[np.ndarray, np.ndarray]:
    """Cut polygons across their longer sides until no piece exceeds ``largest`` km².

    Returns the pieces, without slivers, and the position of the polygon that each is from.
    """
    owners = np.arange(len(shapes))
    done_pieces = [np.empty(0, object)]
    done_owners = [np.empty(0, int)]
    while len(shapes) > 0:
        km2 = areas_km2(shapes)
        is_large = km2 > largest
        is_done = ~is_large & (km2 > _SLIVER_KM2)
        done_pieces.append(shapes[is_done])
        done_owners.append(owners[is_done])

        large_shapes = shapes[is_large]
        piece_counts = np.ceil(km2[is_large] / largest)
        sides: list[Bounds] = []  # two for each large shape
        for shape, piece_count in zip(large_shapes, piece_counts, strict=True):
            sides.extend(_sides_of_first_cut(shape, piece_count))
        boxes = shapely.box(*np.reshape(sides, (-1, 4)).T)
        halves = intersections(large_shapes.repeat(2), boxes)
        shapes, half_of_shape = shapely.get_parts(halves, return_index=True)
        owners = owners[is_large].repeat(2)[half_of_shape]
    return np.concatenate(done_pieces), np.concatenate(done_owners)


def _sides_of_first_cut(shape: shapely.Geometry, piece_count: float) -> tuple[Bounds, Bounds]:
    """Give the bounds on each side of a cut that leaves half of the pieces on either side.

    The cut's position is found by interpolating between one that is too low and one too high.
    """
    west, south, east, north = shape.bounds
    east_km, north_km = km_per_degree((south + north) / 2)
    is_wide = (east - west) * east_km > (north - south) * north_km

    def sides_at(position: float) -> tuple[Bounds, Bounds]:
        left, bottom, right, top = west - 1, south - 1, east + 1, north + 1  # clear of the shape
        if is_wide:
            return (left, bottom, position, top), (position, bottom, right, top)
        return (left, bottom, right, position), (left, position, right, top)

    wanted_share = (piece_count // 2) / piece_count  # of the area, on the first side
    whole_area = shape.area
    low, high = (west, east) if is_wide else (south, north)
    share_at_low, share_at_high = 0.0, 1.0
    for _ in range(_MOST_TRIES):
        step = (high - low) * (wanted_share - share_at_low) / (share_at_high - share_at_low)
        position = low + step
        first_side, second_side = sides_at(position)
        share = shapely.clip_by_rect(shape, *first_side).area / whole_area
        if abs(share - wanted_share) < _SHARE_TOLERANCE:
            break
        if share < wanted_share:
            low, share_at_low = position, share
        else:
            high, share_at_high = position, share
    return first_side, second_side
