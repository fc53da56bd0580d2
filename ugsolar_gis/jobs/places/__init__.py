"""Answers for places: values at points, and a brief."""
