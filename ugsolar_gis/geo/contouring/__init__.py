"""Measure zones on a field and cut them at its contours. Start at ``survey``."""
