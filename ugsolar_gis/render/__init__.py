"""Figures, QGIS styles and the HTML report."""
