"""``point``, ``brief`` and ``size``."""
