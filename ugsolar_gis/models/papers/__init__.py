"""The models that the papers print, with their coefficients in ``data``."""
