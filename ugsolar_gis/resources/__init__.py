"""Where irradiation comes from: a model or the user's raster."""
