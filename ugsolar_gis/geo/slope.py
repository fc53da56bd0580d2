"""Slope of an elevation grid in degrees of longitude and latitude."""

import numpy as np

from ugsolar_gis.geo.frame import Frame, Reader
from ugsolar_gis.geo.measure import km_per_degree


def slope(frame: Frame, read: Reader, rows: slice, cols: slice) -> np.ndarray:
    """Slope in percent, by central differences, or one-sided ones beside an edge or a gap."""
    spans = ((rows, frame.rows), (cols, frame.cols))
    wider = [slice(max(span.start - 1, 0), min(span.stop + 1, size)) for span, size in spans]
    beyond = [(int(span.start == 0), int(span.stop == size)) for span, size in spans]
    height = np.pad(read(*wider).astype("float32"), beyond, constant_values=np.nan)
    east_km, north_km = km_per_degree(frame.lat[rows, None])

    def rise(before: np.ndarray, after: np.ndarray) -> np.ndarray:
        back, ahead = height[1:-1, 1:-1] - before, after - height[1:-1, 1:-1]
        return np.where(np.isnan(back), ahead, np.where(np.isnan(ahead), back, (back + ahead) / 2))

    east = rise(height[1:-1, :-2], height[1:-1, 2:]) / (east_km * frame.dx)
    north = rise(height[:-2, 1:-1], height[2:, 1:-1]) / (north_km * frame.dy)
    return np.hypot(east, north) / 10  # metres per km, as a percentage
