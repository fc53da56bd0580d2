"""Readers of weather services' and loggers' own formats. Each gives a ``Sheet``."""
