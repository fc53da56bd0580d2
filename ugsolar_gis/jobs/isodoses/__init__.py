"""From a resource and zones to isodoses and area tables. Start at ``mapping``."""
