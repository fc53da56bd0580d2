"""Gridded files. ``grids`` opens them, ``resample`` lays them out, ``raster`` gives values."""
