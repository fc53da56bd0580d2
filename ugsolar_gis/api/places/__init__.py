"""The public functions for places: ``point``, ``brief``, ``size`` and ``hourly``."""
