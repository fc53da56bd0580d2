"""Grids, contours, overlay and geodesic measures. Knows nothing of the sun."""
