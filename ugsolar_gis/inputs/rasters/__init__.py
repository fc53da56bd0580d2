"""Rasters: opened as they are stored, laid out in degrees, and read by period and unit."""
