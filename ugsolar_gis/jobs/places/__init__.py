"""Answers for places: values, a brief and off-grid sizes."""
